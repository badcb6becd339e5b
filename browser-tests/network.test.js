// Two sites on one nats-server.

import assert from 'node:assert/strict';
import { findings } from './support/axe.js';
import { noNats, startNats } from './support/nats.js';
import { scenario } from './support/scenario.js';
import { MILL, Site } from './support/site.js';
import { becomes, gone, shows } from './support/wait.js';

/** B is set to be five hours late. */
const book = `order,machine,start,duration,due
A,Mill,2027-03-01 07:00,6h,
B,Mill,2027-03-01 13:00,3h,2027-03-01 11:00
P,Paint,2027-03-01 20:00,1h,
`;
const southBook = 'order,machine,start,duration\nS,Router,2027-03-01 20:00,1h\n';

async function join(site, name, url, shop) {
  await site.stop();
  site.flags.push('--nats', url, '--site', name);
  await site.start();
  const request = {
    method: 'PUT',
    body: `timezone = "Europe/Berlin"\n${shop}`,
    headers: { 'Content-Type': 'application/toml' },
  };
  assert.equal((await fetch(`${site.url}api/v1/shop`, request)).status, 200);
}

scenario('a server that is no site shows nothing of a network', {}, async ({ site, board, page }) => {
  await board.quote('Mill', '1h');
  await shows(board.panel, 'Accept and book it');
  await gone(board.button('Ask all sites'));
  await board.openTab('Late orders');
  await shows(board.panel, 'Replan…');
  await gone(board.button('Offer to other sites'));
  await gone(page.getByText(/sites? live|working alone/));
  assert.equal(await site.queue(), MILL);
});

scenario(
  'sites bid for an order, the cheapest books it, and a late order is handed over',
  { book, browser: null, skip: noNats, refusals: [503] },
  async ({ site, open, t }) => {
    const [nats, south] = [await startNats(), new Site({ book: southBook })];
    t.after(() => Promise.all([south.remove(), nats.stop()]));
    const transport = '[transport]\ntime = "30m"\ncost = 1\n';
    await join(south, 'south', nats.url, `${transport}[machines.Router]\nprocesses = ["milling"]\n`);
    await join(site, 'north', nats.url, '[machines.Mill]\nprocesses = ["milling"]\n');
    const board = await open(site.url);
    const { page, dialog } = board;
    await shows(page.getByRole('banner'), 'north', '2 sites live');

    await board.quote('Paint', '1h');
    await board.click('Ask all sites');
    await shows(dialog, 'north (here)', 'south declined: it has no machine for "Paint"');
    await board.click('Close');

    await board.quote('Mill', '1h');
    await board.click('Ask all sites');
    await shows(dialog, /south .*09:30 1 north \(here\)/);
    assert.deepEqual(await findings(page), []);
    await dialog.getByLabel('Name of the order').fill('A');
    await board.click('Award');
    await shows(dialog, 'north (here) already had an order named A', 'Nothing new is booked');
    await dialog.getByLabel('Name of the order').fill('<b>R/1');
    await board.click('Award');
    await shows(dialog, '<b>R/1 is placed at south', 'at a cost of 1');
    assert.deepEqual(await findings(page), []);
    assert.equal(await south.queue('Router'), '<b>R/1 08:00-09:00, S 20:00-21:00');
    assert.equal((await site.api(`awards/${encodeURIComponent('<b>R/1')}`)).winner, 'south');
    await board.click('Close');

    await board.openTab('Late orders');
    await board.click('Offer to other sites');
    await shows(dialog, 'Saving here', 'at south');
    assert.deepEqual(await findings(page), []);
    assert.equal(await site.queue(), 'A 07:00-13:00, B 13:00-16:00');
    await board.click('Hand over B to south');
    await shows(dialog, 'B has moved to south', 'No other site bids less');
    await board.click('Close');
    await becomes(() => board.queue(), 'A 07:00-13:00');
    assert.equal((await south.step('B')).machine, 'Router');

    // A site that has just gone is waited for, and the caller hangs up meanwhile.
    await south.stop();
    const body = JSON.stringify({ name: 'Z', steps: [{ options: [{ machine: 'Mill', duration: '1h' }] }] });
    const signal = AbortSignal.timeout(1500);
    await assert.rejects(fetch(`${site.url}api/v1/awards`, { method: 'POST', body, signal }), {
      name: 'TimeoutError',
    });
    await becomes(async () => (await site.api('awards/Z')).winner, 'north');

    await nats.stop();
    await shows(page.getByRole('banner'), 'working alone');
    await board.openTab('Quote');
    await board.quote('Mill', '1h');
    await board.click('Ask all sites');
    await shows(dialog, 'Cannot reach NATS');
  },
);

// A site cannot be made to fall silent between its bid and its award, so these answers are stand-ins.
scenario('what is pending, not placed or on offer says so', {}, async ({ board, page }) => {
  const answer = (path, json) => page.route(`**/api/v1/${path}`, (route) => route.fulfill({ json }));
  const on_offer = ['D', 'E'].map((order) => ({ order, site: 'south' }));
  await answer('network', { site: 'north', connected: true, sites: ['north'], on_offer, machines: [] });
  const bids = [{ site: 'south', cost: 2, finish: '2027-03-01T12:00:00+01:00' }];
  const round = { bids, declined: [], silent: ['west'], holders: [], withdrawn: [], winner: null };
  await answer('bids', { ...round, status: 'bid' });
  await answer('awards', { ...round, status: 'pending', pending: 'south' });
  await answer('awards/R', { status: 'not_placed', winner: null });
  await page.reload();

  await board.quote('Mill', '1h');
  await board.click('Ask all sites');
  await board.dialog.getByLabel('Name of the order').fill('R');
  await board.click('Award');
  await shows(board.dialog, 'west did not answer in time', 'R is pending at south');
  await gone(board.button('Award'));
  assert.deepEqual(await findings(page), []);
  await board.click('Check again');
  await shows(board.dialog, 'R is not placed', 'Name of the order');
  await board.click('Close');

  await board.openTab('Late orders');
  await shows(board.panel, 'E On offer to south', 'D On offer to south');
  assert.deepEqual(await findings(page), []);
  await board.choose('D');
  await shows(board.panel, 'On offer to south');
  for (const width of [768, 1024]) {
    await page.setViewportSize({ width, height: 900 });
    assert.equal(await page.getByRole('banner').evaluate((it) => it.scrollWidth), width);
  }
});
