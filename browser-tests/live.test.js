// Following the book as others change it, and as the server comes and goes.

import assert from 'node:assert/strict';
import { proxy } from './support/proxy.js';
import { scenario } from './support/scenario.js';
import { MILL } from './support/site.js';
import { becomes, gone, shows } from './support/wait.js';

const BOOKED = MILL.replace('B 12', 'Rush 11:00-12:00, B 12');

scenario('other browsers follow a change', {}, async ({ site, board, open }) => {
  const [second, tablet] = [await open(), await open(`${site.url}#machine=Mill`)];
  assert.equal(await second.queue(), MILL);
  await shows(tablet.main, /Next Waiting B /i);
  await board.quote('Mill', '1h');
  await board.click('Accept and book it');
  await becomes(() => second.queue(), BOOKED);
  await shows(tablet.main, /Next Waiting Rush /i);
});

scenario(
  'a lost connection is shown, and the board catches up after it',
  { browser: null, refusals: [0] },
  async ({ site, open, t }) => {
    const board = await open(await proxy(t, site));
    const lost = board.page.getByRole('alert').getByText('The connection is lost');
    assert.equal(await board.queue(), MILL);
    await gone(lost);

    await site.stop();
    await lost.waitFor();
    site.run(
      'import',
      '--store',
      'plant.db',
      site.write('fresh.csv', 'order,machine,start,duration\nF,Mill,2027-03-01 13:00,1h'),
      '--yes',
      '--now',
      '2027-03-01 08:00',
    );
    await site.start();
    await gone(lost);
    await becomes(() => board.queue(), 'F 13:00-14:00');
  },
);

scenario('the board works under a path prefix', { browser: null }, async ({ site, open, t }) => {
  const board = await open(await proxy(t, site, '/plant/one/'));
  await board.quote('Mill', '1h');
  await board.click('Accept and book it');
  await becomes(() => board.queue(), BOOKED);
  await board.page.getByRole('link', { name: 'Paint' }).click();
  await shows(board.main, 'Mon 1 Mar 09:00 – 11:00');
  await site.overrun('E', '1h');
  await shows(board.main, 'Mon 1 Mar 09:00 – 12:00');
});
