// Running the day: reports, the planner's changes, and taking them back.

import assert from 'node:assert/strict';
import { scenario } from './support/scenario.js';
import { MILL } from './support/site.js';
import { becomes, gone, shows } from './support/wait.js';

scenario('a breakdown is shown, reported, listed and undone', {}, async ({ site, board, page }) => {
  await board.click('Report Mill down or slow');
  await board.click('4 h', board.dialog);
  await board.click('Show the effect');
  await shows(board.proposal, 'Mill', 'Late: B by 1 h 30 min');
  assert.deepEqual((await board.ripple()).moved, [
    'A Mill 07:00',
    'B Mill 15:00',
    'B Paint 18:00',
    'C Mill 18:00',
    'D Mill 21:00',
  ]);
  assert.equal(await site.queue(), MILL);

  await board.click('Report it');
  await becomes(() => board.queue(), 'A 07:00-15:00, B 15:00-18:00, C 18:00-21:00, D 21:00-23:00');
  await shows(page.getByRole('list', { name: 'Machines' }), 'Mill Down');
  await board.openTab('History');
  await shows(board.panel.getByRole('listitem').first(), 'Mill is down', 'local', '5 steps moved');

  await board.click('Undo', page.getByRole('banner'));
  await board.click('Undo it');
  await becomes(() => board.queue(), MILL);
  await shows(board.panel.getByRole('listitem').nth(1), 'Mill', 'undone');
});

scenario('a step is reported as running over, finished and started', {}, async ({ site, board }) => {
  await board.choose('A');
  await board.click('Running over…');
  await board.dialog.getByLabel('More time needed').fill('90m');
  await board.click('Show the effect');
  await board.click('Report it');
  await becomes(() => board.queue(), 'A 07:00-12:30, B 12:30-15:30, C 15:30-18:30, D 20:00-22:00');

  await board.click('Finished');
  await shows(board.panel, 'Really finished Mon 1 Mar 08:00');
  await becomes(() => board.queue(), MILL.replace('11:00', '08:00'));

  await board.choose('B');
  await board.click('Started');
  await shows(board.panel, 'Really started Mon 1 Mar 08:00');
  assert.match(await site.queue(), /^A 07:00-08:00, B 08:00-11:00/);
});

scenario('a pinned step is quoted around, until the pin is undone', {}, async ({ site, board }) => {
  await board.choose('B');
  await board.click('Pin');
  await shows(board.panel, 'Pinned');
  await board.openTab('Quote');
  await board.quote('Mill', '2h');
  await shows(board.panel, 'Done Mon 1 Mar 20:00', 'Nothing else moves');
  await board.click('Undo', board.toast);
  await becomes(async () => Boolean((await site.step('B')).pinned), false);
});

scenario('a dragged step shows its ripple before it is moved', {}, async ({ site, board, page }) => {
  const ripple = ['B Mill 14:00', 'B Paint 17:00', 'C Mill 17:00'];
  const drag = async () => {
    await page.mouse.move(...(await board.point('Mill', '2027-03-01T13:00+01:00')));
    await page.mouse.down();
    await page.mouse.move(...(await board.point('Mill', '2027-03-01T15:00+01:00')), { steps: 4 });
    await becomes(async () => (await board.ripple())?.moved, ripple);
    await page.mouse.up();
    await shows(board.proposal, 'Late: B by 30 min');
    assert.equal(await site.queue(), MILL);
  };
  await drag();
  await board.click('Discard');
  await gone(board.proposal);
  assert.equal(await board.ripple(), null);

  await drag();
  await board.click('Move it');
  await becomes(() => board.queue(), 'A 07:00-11:00, B 14:00-17:00, C 17:00-20:00, D 20:00-22:00');
});

scenario('late orders are listed, the latest first, and lead to their steps', {}, async ({ site, board }) => {
  await board.openTab('Late orders');
  await shows(board.panel, 'E 1 h late', 'due Mon 1 Mar 10:00');
  await site.overrun('A', '5h');
  await shows(board.panel, /B 2 h 30 min late.*E 1 h late/);
  await board.panel.getByRole('button', { name: /^B/ }).click();
  await becomes(() => board.read(({ chain }) => chain.map((step) => step.machine)), ['Mill', 'Paint']);
});

scenario(
  'shifts and rates are edited, and a bad shift loses nothing',
  { refusals: [422] },
  async ({ site, board }) => {
    await board.click('Shifts and rates');
    const [hold, shifts] = [/^Hold/, /^Shifts/].map((name) => board.dialog.getByRole('textbox', { name }));
    await hold.fill('5');
    await board.dialog.getByLabel('Settings of').selectOption('Mill');
    await shifts.fill('Mon-Fri early');
    await board.click('Show the effect');
    await shows(board.dialog.getByRole('alert'), 'early');
    assert.equal(await hold.inputValue(), '5');

    await shifts.fill('Mon-Fri 06:00-21:00');
    await board.click('Show the effect');
    await board.proposal.waitFor();
    assert.equal(await site.queue(), MILL);
    await board.click('Save the settings');
    await becomes(() => site.queue(), MILL.replace('22:00', '07:00'));
    await board.quote('Mill', '1h');
    await shows(board.panel, 'The rush order waits 15');
  },
);

scenario(
  "a machine's page shows what is next, and takes reports by touch",
  { browser: { viewport: { width: 820, height: 1180 }, hasTouch: true } },
  async ({ site, board, page }) => {
    await page.getByRole('link', { name: 'Mill' }).tap();
    await shows(board.main, /Now .*A Mon 1 Mar 07:00.*Next .*B Mon 1 Mar 12:00.*After that .*C .*D /i);
    assert.ok((await board.button('Finished: A').boundingBox()).height >= 44);
    await board.button('Finished: A').tap();
    await gone(board.button('Finished: A'));
    await board.button('Started: B').tap();
    await board.button('1 h more: B').tap();
    await becomes(() => site.queue(), 'A 07:00-08:00, B 08:00-12:00, C 15:00-18:00, D 20:00-22:00');

    await board.button('Machine down…').tap();
    await board.button('Report it').tap();
    await shows(board.main, 'Down until Mon 1 Mar 10:00');

    await page.emulateMedia({ media: 'print' });
    await shows(board.main, 'Mill', /Next .*C /i);
    await gone(page.getByRole('button'));
  },
);
