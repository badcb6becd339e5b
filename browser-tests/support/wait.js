// Assertions that wait for the page to catch up.

import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';

/** Only a failing test waits this long. */
export const PATIENCE = Number(process.env.SLOTWISE_PATIENCE_MS ?? 30_000);

/** Tries `check` until it throws no more, and gives its result. */
export async function eventually(check) {
  for (const end = Date.now() + PATIENCE; ; await setTimeout(25)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

export function becomes(read, expected) {
  return eventually(async () => assert.deepEqual(await read(), expected));
}

/** Waits until the visible text holds each part, a string or a pattern. White space counts as one blank. */
export function shows(locator, ...parts) {
  return eventually(async () => {
    const text = (await locator.filter({ visible: true }).allInnerTexts()).join(' ').replace(/\s+/g, ' ');
    for (const part of parts)
      assert.ok(part.test?.(text) ?? text.includes(part), `"${part}" is not in "${text}"`);
  });
}

export function gone(locator) {
  return becomes(() => locator.filter({ visible: true }).count(), 0);
}
