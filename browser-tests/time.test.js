// Times are the plant's, wherever the browser is.

import assert from 'node:assert/strict';
import { scenario } from './support/scenario.js';
import { becomes, shows } from './support/wait.js';

for (const timezoneId of ['America/Los_Angeles', 'Asia/Kathmandu']) {
  scenario(
    `a browser in ${timezoneId} reads and types the plant's times`,
    { browser: { timezoneId } },
    async ({ site, board, page }) => {
      assert.notEqual(await page.evaluate(() => new Date('2027-03-01').getTimezoneOffset()), -60);
      await shows(page.getByRole('banner'), 'Mon 1 Mar 08:00', 'Europe/Berlin');
      await board.quote('Mill', '1h');
      await shows(board.panel, 'Done Mon 1 Mar 12:00');
      await board.choose('D');
      await shows(board.panel, 'Mon 1 Mar 20:00 – 22:00');
      await board.click('Move…');
      assert.equal(await board.dialog.getByLabel('Start').inputValue(), '2027-03-01T20:00');
      await board.dialog.getByLabel('Start').fill('2027-03-02T00:30');
      await board.click('Show the effect');
      await board.click('Move it');
      await becomes(async () => (await site.step('D')).start, '2027-03-02T00:30:00+01:00');
    },
  );
}

// New York changes its clocks on other days than Berlin.
const CHANGES = [
  { way: 'forward', day: '2027-03-28', said: 'Sun 28 Mar', finish: '06:00', back: '05:30', offset: '+02:00' },
  { way: 'back', day: '2027-10-31', said: 'Sun 31 Oct', finish: '04:00', back: '03:30', offset: '+01:00' },
];

for (const { way, day, said, finish, back, offset } of CHANGES) {
  const book = `order,machine,start,duration\nA,Mill,${day} 01:00,4h\nB,Mill,${day} 10:00,4h\n`;
  const settings = { book, now: `${day} 00:30`, browser: { timezoneId: 'America/New_York' } };

  scenario(`times hold over the night when the clocks go ${way}`, settings, async ({ site, board, page }) => {
    await board.choose('A');
    await shows(board.panel, `${said} 01:00 – ${finish}`);
    const [first, second] = await board.read(({ chart: { rows, view } }) =>
      rows.list[0].bars.map((bar) => Math.round(view.x(bar.to) - view.x(bar.from))),
    );
    assert.equal(first, second, 'both steps take four hours');

    await page.mouse.move(...(await board.point('Mill', `${day}T11:00${offset}`)));
    await page.mouse.down();
    await page.mouse.move(...(await board.point('Mill', `${day}T14:00${offset}`)), { steps: 3 });
    await page.mouse.up();
    await board.click('Move it');
    await becomes(async () => (await site.step('B')).start, `${day}T13:00:00${offset}`);

    await board.click('Report Mill down or slow');
    await board.click('4 h', board.dialog);
    assert.equal(await board.dialog.getByLabel('Expected back').inputValue(), `${day}T${back}`);
  });
}
