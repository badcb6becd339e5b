// Fetches the part of the book that is in view.

import { api } from '../api.js';
import { rfc3339 } from '../time.js';

/** @import { Book, Machine, Step } from '../types.js' */
/** @typedef {{ from: number, to: number, machines: Machine[], steps: Step[], total: number }} Window */

/** More than a screen can tell apart. Past this, the chart asks to be zoomed in. */
const MOST_STEPS = 30_000;

/**
 * One request gives all the steps, so that they are of one version.
 * @param {number} from
 * @param {number} to
 * @param {AbortSignal} signal
 * @returns {Promise<Window>}
 */
export async function fetchWindow(from, to, signal) {
  const query = { from: rfc3339(from), to: rfc3339(to + 1000) };
  /** @type {[Book, { machines: Machine[] }]} */
  const [book, { machines }] = await Promise.all([
    api('book', { query: { ...query, sort: 'start', limit: MOST_STEPS }, signal }),
    api('machines', { query, signal }),
  ]);
  return { from, to, machines, steps: book.schedule, total: book.total };
}
