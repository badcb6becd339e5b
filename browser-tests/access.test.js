// Signing in, and what each role is offered.

import assert from 'node:assert/strict';
import { scenario } from './support/scenario.js';
import { MILL } from './support/site.js';
import { shows } from './support/wait.js';

scenario(
  'a token signs in, lasts over a reload, and signs out',
  { browser: null, refusals: [401] },
  async ({ site, open }) => {
    const token = await site.addToken('office', 'planner');
    const board = await open();
    await board.signIn('not-the-token');
    await shows(board.main.getByRole('alert'), 'does not know that token');
    await board.signIn(token);
    assert.equal(await board.queue(), MILL);

    await board.page.reload();
    await board.choose('B');
    await board.click('Pin');
    await board.openTab('History');
    await shows(board.panel.getByRole('listitem').first(), 'Pin', 'office');
    assert.ok(!board.page.url().includes(token));

    await board.click('Sign out');
    await board.page.reload();
    await shows(board.main, 'Sign in');
  },
);

scenario(
  'a revoked token leads back to the sign-in',
  { browser: null, refusals: [401] },
  async ({ site, open }) => {
    const token = await site.addToken('office', 'planner');
    const board = await open();
    await board.signIn(token);
    assert.equal(await board.queue(), MILL);
    site.run('token', 'revoke', 'plant.db', 'office');
    await shows(board.main, 'Your token is no longer accepted');
  },
);

const FLOOR = [
  'Report Mill down or slow',
  'Started',
  'Finished',
  'Running over…',
  'Started: B',
  'Machine down…',
];
const SALES = ['Quote one like it'];
const PLANNER = ['Undo', 'Import', 'Shifts and rates', 'Pin', 'Move…', 'Cancel order…', 'Accept and book it'];
const EVERYTHING = ['Export', ...FLOOR, ...SALES, ...PLANNER];
const OFFERS = {
  view: ['Export'],
  floor: ['Export', ...FLOOR],
  sales: ['Export', ...SALES],
  planner: EVERYTHING,
};

for (const [role, expected] of Object.entries(OFFERS)) {
  scenario(`the role ${role} is offered only what it may do`, { browser: null }, async ({ site, open }) => {
    const token = await site.addToken('tested', role);
    const board = await open();
    const offered = new Set();
    const look = async () => {
      for (const name of EVERYTHING) if (await board.button(name).count()) offered.add(name);
    };
    await board.signIn(token);
    await board.choose('B');
    await shows(board.panel, 'Due Mon 1 Mar 18:30');
    await look();

    const quotes = role === 'sales' || role === 'planner';
    assert.equal(await board.page.getByRole('tab', { name: 'Quote' }).count(), Number(quotes));
    if (quotes) {
      await board.openTab('Quote');
      await board.quote('Mill', '1h');
      await shows(board.panel, 'Done Mon 1 Mar 12:00');
      await look();
    }

    await board.page.getByRole('link', { name: 'Mill' }).click();
    await shows(board.main, /After that/i);
    await look();
    assert.deepEqual(offered, new Set(expected));
  });
}
