// The board with no mouse.

import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { scenario } from './support/scenario.js';
import { becomes, eventually, shows } from './support/wait.js';

const hasFocus = (target) => target.evaluate((element) => element === document.activeElement);

async function tabTo(target, key = 'Tab') {
  await target.waitFor();
  for (let presses = 0; !(await hasFocus(target)); presses++) {
    assert.ok(presses < 80, `${key} does not reach ${target}`);
    await target.page().keyboard.press(key);
  }
}

scenario('an order is quoted, booked and undone by keyboard', {}, async ({ site, board, page }) => {
  await tabTo(page.getByLabel('Step 1 duration'));
  await page.keyboard.type('2h');
  await shows(board.panel.getByRole('status'), 'Done Mon 1 Mar 13:00');
  await tabTo(page.getByRole('button', { name: /13:00, costs/ }));
  await page.keyboard.press('ArrowRight');
  await tabTo(board.button('Accept and book it'));
  await page.keyboard.press('Enter');
  await eventually(async () => assert.match(await site.queue(), /Rush 15:00-17:00/));

  await becomes(() => hasFocus(board.canvas), true);
  await page.keyboard.press('Control+z');
  await becomes(() => hasFocus(board.button('Undo it')), true);
  await page.keyboard.press('Enter');
  await eventually(async () => assert.doesNotMatch(await site.queue(), /Rush/));
});

scenario('steps are found, read out and pinned by keyboard', {}, async ({ site, board, page }) => {
  await board.queue();
  await tabTo(board.canvas);
  for (const [key, said] of [
    ['ArrowDown', 'A on Mill, Mon 1 Mar 07:00 – 11:00. Running'],
    ['ArrowRight', 'B on Mill, Mon 1 Mar 12:00 – 15:00. Waiting'],
    ['ArrowDown', 'B on Paint'],
    ['ArrowLeft', /E on Paint.*Late/],
  ]) {
    await page.keyboard.press(key);
    await eventually(async () =>
      assert.equal(await page.getByRole('status').filter({ hasText: said }).count(), 1),
    );
  }
  await page.keyboard.type('/D');
  await shows(page.getByRole('listbox'), 'D');
  await page.keyboard.press('Enter');
  await shows(board.panel, 'D on Mill', 'Done Mon 1 Mar 22:00');
  await tabTo(board.button('Pin'));
  await page.keyboard.press('Space');
  await becomes(async () => (await site.step('D')).pinned, true);
  await becomes(() => hasFocus(board.button('Unpin')), true);

  await tabTo(page.getByRole('tab', { name: 'Step' }), 'Shift+Tab');
  await page.keyboard.press('ArrowRight');
  await shows(board.panel, 'E 1 h late');
});

scenario('Enter straight after a name finds the order, even on a slow line', {}, async ({ board, page }) => {
  await board.queue();
  await page.route(/orders\?search/, (route) => setTimeout(400).then(() => route.continue()));
  await page.keyboard.type('/D\n');
  await shows(board.panel, 'D on Mill', 'Done Mon 1 Mar 22:00');
});
