// Whatever a name holds, it stays text.

import assert from 'node:assert/strict';
import { scenario } from './support/scenario.js';
import { shows } from './support/wait.js';

const [ORDER, MACHINE, NOTE, RUSH] = ['order', 'mill', 'note', 'rush'].map(
  (name) => `<img src=x onerror=alert('${name}')>&amp;#/?%`,
);
const SHEET = `order,machine,start,duration,due,<blink>Zzz</blink>
${ORDER},${MACHINE},2027-03-01 09:00,8h,2027-03-01 10:00,${NOTE}
`;

scenario('markup in names stays text on every screen', { book: null }, async ({ site, board, page }) => {
  const showsAsText = async (place, ...names) => {
    await shows(place, ...names);
    assert.equal(await page.locator('img[src=x], blink').count(), 0);
  };
  await board.upload('Choose a file…', site.write('names.csv', SHEET));
  await showsAsText(board.dialog, ORDER, MACHINE, '<blink>Zzz</blink>');
  await board.click('Import', board.dialog);
  await showsAsText(page.getByRole('list', { name: 'Machines' }), MACHINE);

  await page.mouse.move(...(await board.point(MACHINE, '2027-03-01T12:00+01:00')));
  await showsAsText(page.locator('.tip'), ORDER, MACHINE);
  await board.find(ORDER);
  await showsAsText(board.panel, ORDER, MACHINE, NOTE);
  await board.click('Cancel order…');
  await showsAsText(board.proposal, ORDER);
  await board.click('Discard');
  await board.openTab('Late orders');
  await showsAsText(board.panel, ORDER);

  await board.openTab('Quote');
  await board.panel.getByText('Name, deadline and more').click();
  await board.panel.getByRole('textbox', { name: 'Name' }).fill(RUSH);
  await board.quote(MACHINE, '65m');
  await showsAsText(board.panel, ORDER, MACHINE);
  await board.click('Accept and book it');
  await showsAsText(board.toast, RUSH);
  await board.openTab('History');
  await showsAsText(board.panel, RUSH);

  await page.getByRole('link', { name: MACHINE }).click();
  await showsAsText(page.getByRole('heading', { level: 1 }), MACHINE);
  await showsAsText(board.main, ORDER, RUSH, NOTE);
});
