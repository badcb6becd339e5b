// Repairing the plan after trouble.

import assert from 'node:assert/strict';
import { findings } from './support/axe.js';
import { scenario } from './support/scenario.js';
import { becomes, gone, shows } from './support/wait.js';

/** After four hours down, only swapping B and C gets both done in time. */
const book = `order,machine,start,duration,due
A,Mill,2027-03-01 07:00,4h,
B,Mill,2027-03-01 12:00,3h,2027-03-01 21:00
C,Mill,2027-03-01 15:00,3h,2027-03-01 18:00
`;

scenario(
  'a breakdown offers a replan, which is shown and accepted',
  { book },
  async ({ site, board, page }) => {
    await board.click('Report Mill down or slow');
    await board.click('4 h', board.dialog);
    await board.click('Show the effect');
    await board.click('Report it');
    await board.click('Replan…', board.toast);
    await board.dialog.getByLabel('Price of a move').fill('100');
    await board.click('Find a better plan');
    await shows(board.dialog, 'No better plan was found', '1 late order');
    assert.deepEqual(await findings(page), []);

    await board.dialog.getByLabel('Price of a move').fill('');
    await board.click('Find a better plan');
    await shows(board.proposal, '1 fewer late order, 3 h less lateness', 'On time again: C');
    assert.deepEqual((await board.ripple()).moved, ['B Mill 18:00', 'C Mill 15:00']);
    assert.deepEqual(await findings(page), []);
    assert.equal(await site.queue(), 'A 07:00-15:00, B 15:00-18:00, C 18:00-21:00');

    // A change meanwhile discards it.
    await board.choose('A');
    await board.click('Pin');
    await gone(board.proposal);
    await board.openTab('Late orders');
    await board.click('Replan…', board.panel);
    await board.click('Find a better plan');
    await shows(board.proposal, 'On time again: C');
    await board.click('Accept the new plan');
    await becomes(async () => (await site.step('C')).start.slice(11, 16), '15:00');
    await board.openTab('Late orders');
    await shows(board.panel, 'No order is late');
  },
);
