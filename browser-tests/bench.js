// Times a week of the chart on a short book and a long one. See docs/benchmarks/board.md.

import assert from 'node:assert/strict';
import { Board } from './support/board.js';
import { launch } from './support/browser.js';
import { firstLoad, plant } from './support/plant.js';
import { Site } from './support/site.js';

const SIZES = [10_000, 100_000];
const [WARM_UP, ROUNDS] = [3, 21];

/**
 * Runs in the page. Shows the week at this share of the book's length, and times that.
 * Reading a pixel back makes the browser paint what it has only noted so far.
 */
async function showWeek({ chart, book }, share) {
  const WEEK = 7 * 86_400_000;
  const paint = () => chart.canvas.getContext('2d').getImageData(0, 0, 1, 1);
  const [first, last] = [book.now, book.last].map(Date.parse);
  // A pan would first wait a fixed time to see whether the user pans on, which flatters the ratio.
  chart.view.changed = () => {};
  chart.view.show(first + share * (last - WEEK - first), WEEK);
  const asked = performance.now();
  await chart.load(0);
  paint();
  const drawn = performance.now();
  for (let frames = 0; frames < 5; frames++) {
    chart.draw();
    paint();
  }
  return { whole: drawn - asked, frame: (performance.now() - drawn) / 5, steps: chart.rows.bars.size };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const browser = await launch();
const books = SIZES.map((size) => ({ size, site: new Site(plant(size)), weeks: [] }));
try {
  for (const book of books) {
    await book.site.start();
    assert.equal((await book.site.api('book?limit=1')).steps, book.size);
    book.board = new Board(await browser.newPage({ viewport: { width: 1440, height: 900 } }));
    book.load = await firstLoad(book.board, book.site.url);
  }
  // The books take turns, so that a busy moment slows both.
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    for (const { board, weeks } of round % 2 ? books : books.toReversed()) {
      const week = await board.read(showWeek, Math.abs(round) / ROUNDS);
      assert.ok(week.steps > 1000, 'the week is full');
      if (round >= 0) weeks.push(week);
    }
  }
} finally {
  await browser.close();
  for (const { site } of books) await site.remove();
}

console.log(`| | ${SIZES.map((size) => `${size.toLocaleString('en')} steps`).join(' | ')} | Ratio |`);
console.log('|---|---|---|---|');
for (const [name, read] of Object.entries({
  'Steps in the week': ({ weeks }) => median(weeks.map((week) => week.steps)),
  'One frame, ms': ({ weeks }) => median(weeks.map((week) => week.frame)),
  'From asking to drawn, ms': ({ weeks }) => median(weeks.map((week) => week.whole)),
  'First load: steps in view': ({ load }) => load.inView,
  'First load: steps fetched': ({ load }) => load.steps,
  'First load: kB of JSON': ({ load }) => load.bytes / 1000,
})) {
  const [short, long] = books.map(read);
  const said = [short, long].map((value) => value.toLocaleString('en', { maximumFractionDigits: 1 }));
  console.log(`| ${name} | ${said.join(' | ')} | ${(long / short).toFixed(2)} |`);
}
