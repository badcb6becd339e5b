// The chart by keyboard.

import { select } from '../day/selection.js';
import { now, state } from '../state.js';
import { describe } from '../words.js';

/** @import { Chart } from './chart.js' */
/** @import { Bar, Row } from './rows.js' */

/**
 * @param {Chart} chart
 * @returns {void}
 */
export function listenToKeys(chart) {
  const { view } = chart;
  /** @type {Record<string, () => unknown>} */
  const actions = {
    '+': () => view.zoom(2 / 3),
    '=': () => view.zoom(2 / 3),
    '-': () => view.zoom(3 / 2),
    PageUp: () => view.pan(-0.8),
    PageDown: () => view.pan(0.8),
    Home: () => chart.goToNow(),
    Escape: () => select(null),
    Enter: () => document.getElementById('panel-step')?.focus(),
    ArrowLeft: () => along(chart, -1),
    ArrowRight: () => along(chart, 1),
    ArrowUp: () => across(chart, -1),
    ArrowDown: () => across(chart, 1),
  };
  chart.canvas.addEventListener('keydown', (event) => {
    const action = Object.hasOwn(actions, event.key) ? actions[event.key] : undefined;
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

/**
 * @param {Chart} chart
 * @returns {Bar | undefined}
 */
function chosen(chart) {
  return chart.rows.bars.get(state.selected?.id ?? -1);
}

/**
 * To the next step on the same machine, panning on where that has not been fetched.
 * @param {Chart} chart
 * @param {1 | -1} way
 * @returns {Promise<void>}
 */
async function along(chart, way) {
  const neighbour = () => {
    const bar = chosen(chart);
    return bar?.row.bars[bar.row.bars.indexOf(bar) + way];
  };
  const bar = chosen(chart);
  if (!bar) return across(chart, 1);
  if (!neighbour()) {
    chart.view.show(way > 0 ? bar.to : bar.from, undefined, way > 0 ? 1 / 8 : 7 / 8);
    await chart.load(2);
  }
  reach(chart, neighbour(), `No ${way > 0 ? 'later' : 'earlier'} step nearby on this machine.`);
}

/**
 * To the nearest step on the next machine that has any.
 * @param {Chart} chart
 * @param {1 | -1} way
 * @returns {void}
 */
function across(chart, way) {
  const [bar, { from, to }] = [chosen(chart), chart.view];
  const rows = way > 0 ? chart.rows.list : chart.rows.list.toReversed();
  const row = rows.slice(bar ? rows.indexOf(bar.row) + 1 : 0).find((row) => row.bars.length > 0);
  const time = bar ? (bar.from + bar.to) / 2 : Math.min(Math.max(now(), from), to);
  reach(chart, row && nearest(row, time), 'No other machine has a step here.');
}

/**
 * @param {Row} row
 * @param {number} time
 * @returns {Bar}
 */
function nearest(row, time) {
  /** @type {(bar: Bar) => number} */
  const distance = (bar) => Math.max(bar.from - time, time - bar.to, 0);
  return row.bars.reduce((best, bar) => (distance(bar) < distance(best) ? bar : best));
}

/**
 * @param {Chart} chart
 * @param {Bar | undefined} bar
 * @param {string} otherwise
 * @returns {void}
 */
function reach(chart, bar, otherwise) {
  chart.voice.textContent = bar ? describe(bar.step) : otherwise;
  if (!bar) return;
  select(bar.step);
  chart.reveal([bar.step]);
}
