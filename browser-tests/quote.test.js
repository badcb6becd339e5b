// Quoting a rush order, and booking it.

import assert from 'node:assert/strict';
import { scenario } from './support/scenario.js';
import { MILL } from './support/site.js';
import { becomes, eventually, gone, shows } from './support/wait.js';

const ACCEPT = 'Accept and book it';

scenario('the answer comes as the order is typed, and accept books it', {}, async ({ site, board, page }) => {
  const gap = () => board.colour('Mill', '2027-03-01T11:30+01:00');
  const idle = await gap();
  await board.quote('Mill', '1h');
  await shows(board.panel, 'Done Mon 1 Mar 12:00', 'Nothing else moves', 'Cost 3');
  await eventually(async () => assert.notDeepEqual(await gap(), idle));

  await page.getByLabel('Step 1 duration').pressSequentially('30m');
  await shows(board.panel, 'Done Mon 1 Mar 12:30');

  // It waits 3 h at 1, two orders slip 1 h at 2, and three steps move at 0.1.
  await board.quote('Mill', '2h');
  await shows(board.panel, 'Done Mon 1 Mar 13:00', '2 orders slip, by 1 h at most', /Why this date/i);
  await shows(board.panel, 'The rush order waits 3', 'Other orders slip 4', 'Steps moved 0.3', 'Total 7.3');
  assert.deepEqual(await board.ripple(), {
    added: ['Rush Mill 11:00'],
    moved: ['B Mill 13:00', 'B Paint 16:00', 'C Mill 16:00'],
  });
  assert.equal(await site.queue(), MILL);

  await board.click(ACCEPT);
  await becomes(
    () => board.queue(),
    'A 07:00-11:00, Rush 11:00-13:00, B 13:00-16:00, C 16:00-19:00, D 20:00-22:00',
  );
  await becomes(() => board.ripple(), null);
});

scenario(
  'a duration that is none gets a reason, and nothing to accept',
  { refusals: [422] },
  async ({ board }) => {
    await board.quote('Mill', '2h');
    await board.button(ACCEPT).waitFor();
    await board.quote('Mill', 'soon');
    await shows(board.panel.getByRole('alert'), 'soon');
    await gone(board.button(ACCEPT));
    assert.equal(await board.ripple(), null);
  },
);

scenario('the routing of an order can be copied', {}, async ({ site, board, page }) => {
  await board.find('B', 'Copy the routing of an order');
  const typed = ['1 machine', '1 duration', '2 machine', '2 duration'].map((it) =>
    page.getByLabel(`Step ${it}`),
  );
  await becomes(() => Promise.all(typed.map((it) => it.inputValue())), ['Mill', '3h', 'Paint', '2h']);
  await board.click(ACCEPT);
  await eventually(async () => {
    const { schedule } = await site.api('book?order=Rush');
    const route = schedule.map((it) => `${it.machine} ${it.duration_seconds / 3600}`);
    assert.deepEqual(route, ['Mill 3', 'Paint 2']);
  });
});

scenario('accept books the date that was clicked on the price curve', {}, async ({ site, board, page }) => {
  await board.quote('Mill', '2h');
  // The middle point is neither the cheapest option nor one of the alternatives.
  const curve = page.getByRole('group', { name: 'Price of a date' });
  await curve.getByRole('button', { name: /17:00, costs the other orders 4.1/ }).click();
  await shows(board.panel, 'Done Mon 1 Mar 17:00', 'Total 11.1');
  assert.deepEqual(await board.ripple(), { added: ['Rush Mill 15:00'], moved: ['C Mill 17:00'] });
  await board.click(ACCEPT);
  await becomes(
    () => site.queue(),
    'A 07:00-11:00, B 12:00-15:00, Rush 15:00-17:00, C 17:00-20:00, D 20:00-22:00',
  );
});

async function takeTheFreshQuote({ site, board }) {
  await shows(board.panel.getByRole('alert'), 'no longer holds', 'Mon 1 Mar 12:30');
  await gone(board.button(ACCEPT));
  assert.doesNotMatch(await site.queue(), /Rush/);
  await board.click('Show the fresh quote');
  await board.click(ACCEPT);
  await eventually(async () => assert.match(await site.queue(), /Rush 11:30-12:30/));
}

scenario('a stale quote says so, and offers the fresh one', {}, async ({ site, board }) => {
  await board.quote('Mill', '1h');
  await shows(board.panel, 'Done Mon 1 Mar 12:00');
  await site.overrun('A', '30m');
  await takeTheFreshQuote({ site, board });
});

scenario(
  'so does one that goes stale as it is accepted',
  { refusals: [409] },
  async ({ site, board, page }) => {
    await board.quote('Mill', '1h');
    const overtake = (route) => site.overrun('A', '30m').then(() => route.continue());
    await page.route('**/accept', overtake, { times: 1 });
    await board.click(ACCEPT);
    await takeTheFreshQuote({ site, board });
  },
);
