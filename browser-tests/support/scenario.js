// A test with its own server and browser profile, which fails on any fault that the page shows.

import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { Board } from './board.js';
import { launch, watch } from './browser.js';
import { Site } from './site.js';
import { PATIENCE } from './wait.js';

let browser;
after(async () => (await browser)?.close());

/**
 * Runs `body({ site, board, page, open, t })`. `open(url, options)` opens one more browser.
 * The settings are those of `Site`, and:
 * - `browser`: options of Playwright's context, or null to open none at first
 * - `refusals`: the statuses that the test provokes
 * - `skip`: why it cannot run
 */
export function scenario(name, { browser: first = {}, refusals = [], skip = false, ...plant }, body) {
  test(name, { skip }, async (t) => {
    const [site, faults, contexts] = [new Site(plant), [], []];
    const open = async (url = site.url, options = {}) => {
      const viewport = { width: 1440, height: 900 };
      const context = await (
        await (browser ??= launch())
      ).newContext({ viewport, locale: 'en-GB', ...options });
      contexts.push(context);
      context.setDefaultTimeout(PATIENCE);
      await watch(context, url, refusals, faults);
      const page = await context.newPage();
      await page.goto(url);
      return new Board(page);
    };
    try {
      await site.start();
      const board = first && (await open(site.url, first));
      await body({ site, board, page: board?.page, open, t });
    } catch (error) {
      for (const fault of faults) t.diagnostic(fault);
      throw error;
    } finally {
      await Promise.all(contexts.map((context) => context.close()));
      await site.remove();
    }
    assert.deepEqual(faults, []);
  });
}
