// Quotes with confidence, the risk panel, and tuned buffers.

import assert from 'node:assert/strict';
import { findings } from './support/axe.js';
import { scenario } from './support/scenario.js';
import { MILL } from './support/site.js';
import { becomes, eventually, shows } from './support/wait.js';

/** `Mon 1 Mar 13:07` for a time of that day, put off to the next minute. */
function byMinute(time) {
  const wall = Math.ceil(Date.parse(`${time.slice(0, 19)}Z`) / 60_000) * 60_000;
  return `Mon 1 Mar ${new Date(wall).toISOString().slice(11, 16)}`;
}

scenario(
  'confidence adds the date that holds, and whose risk rises',
  { refusals: [422] },
  async ({ site, board, page }) => {
    await board.quote('Mill', '1h');
    await page.getByLabel('Confidence').selectOption('90%');
    await shows(board.panel.getByRole('alert'), 'overruns cannot be learned', 'Assume a spread');
    await board.panel.getByLabel('Steps overrun').selectOption('0.3');

    const steps = [{ options: [{ machine: 'Mill', duration: '1h' }] }];
    const { finish, raised } = (await site.api('quotes', { steps, spread: 0.3 })).best.confidence;
    const [was, is] = [raised[0].before, raised[0].after].map((it) => Math.round(it.on_time * 100));
    await shows(board.panel, 'Done Mon 1 Mar 12:00', `90% sure by ${byMinute(finish)}`, 'Nothing else moves');
    await shows(board.panel, /Whose risk rises/i, `${was}% → ${is}%`, 'with a spread of 0.3');
    assert.deepEqual([raised[0].order, await findings(page)], ['B', []]);

    await board.click('Accept and book it');
    await becomes(() => page.getByLabel('Step 1 duration').inputValue(), '');
    assert.equal(await page.getByLabel('Confidence').inputValue(), '90%');
  },
);

scenario(
  'the risk panel follows the book, and tunes its buffers',
  { refusals: [422] },
  async ({ site, board, page }) => {
    const chanceOfB = async () => {
      const { orders } = await site.api('risk?spread=0.3');
      return `B ${Math.round(orders.find((it) => it.order === 'B').on_time * 100)}% on time`;
    };
    await board.openTab('Risk');
    await shows(board.panel.getByRole('alert'), 'overruns cannot be learned');
    await board.panel.getByLabel('Steps overrun').selectOption('0.3');
    const before = await chanceOfB();
    await shows(board.panel, /E \d% on time/, before, /What one more hour would cost/i);
    assert.deepEqual(await findings(page), []);

    await board.click('Tune the buffers…');
    await shows(board.proposal, 'The expected cost falls by');
    assert.equal(await site.queue(), MILL);
    await board.click('Accept the buffers');
    await eventually(async () => assert.notEqual(await chanceOfB(), before));
    await shows(board.panel, await chanceOfB());
  },
);
