// axe-core's rules on each screen, in light and in dark.

import assert from 'node:assert/strict';
import { findings } from './support/axe.js';
import { scenario } from './support/scenario.js';
import { BOOK } from './support/site.js';
import { shows } from './support/wait.js';

for (const colorScheme of ['light', 'dark']) {
  const settings = { book: null, browser: { colorScheme }, refusals: [0, 401, 422] };

  scenario(
    `axe finds nothing serious on any screen in ${colorScheme}`,
    settings,
    async ({ site, board, page, open }) => {
      const found = [];
      const check = async (screen, place, text) => {
        await shows(place, text);
        found.push(...(await findings(place.page())).map((finding) => `${screen}: ${finding}`));
      };
      await check('first visit', board.main, 'Drop your schedule here');
      await board.upload(
        'Choose a file…',
        site.write('book.csv', BOOK.replaceAll('2027-03-01', '01/03/2027')),
      );
      await check('question', board.dialog, 'Which comes first');
      await board.click('Day first (31/12)');
      await check('import', board.dialog, '6 steps');
      await board.click('Import', board.dialog);
      await check('board', board.panel, 'When can we deliver it?');

      await board.panel.getByText('Name, deadline and more').click();
      await board.quote('Mill', '2h');
      await check('quote', board.panel, 'What each finish costs');
      await site.overrun('A', '1h');
      await check('stale quote', board.panel, 'no longer holds');
      await page.getByRole('combobox', { name: 'Find an order' }).fill('E');
      await check('search', page.getByRole('listbox'), 'Late');
      await board.find('E');
      await check('step', board.panel, 'Late by');
      await board.openTab('Late orders');
      await check('late orders', board.panel, '1 h late');
      await board.click('Report Mill down or slow');
      await check('breakdown', board.dialog, 'Expected back');
      await board.click('Show the effect');
      await board.openTab('History');
      await check('history and a change to confirm', board.proposal, 'Late: B');
      await board.click('Report it');
      await board.click('Shifts and rates');
      await check('settings', board.dialog, 'Resume time');
      await board.click('Close', board.dialog);
      await page.getByRole('link', { name: 'Mill' }).click();
      await check('machine', board.main, 'Down until');

      await site.addToken('office', 'view');
      await check('connection lost', page.getByRole('alert'), 'The connection is lost');
      await page.close();
      const locked = await open(site.url, { colorScheme });
      await locked.signIn('not-the-token');
      await check('sign-in', locked.main, 'does not know that token');
      assert.deepEqual(found, []);
    },
  );
}
