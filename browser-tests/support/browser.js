// Starts Chromium, and watches a visit for what must never happen.

import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

export function launch() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  const executablePath = process.env.CHROMIUM ?? onPath;
  assert.ok(executablePath, 'Chromium is not on PATH. Install it, or set CHROMIUM to its path.');
  const off = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'];
  return chromium.launch({ executablePath, args: off.map((it) => `--disable-${it}`) });
}

/**
 * Adds to `faults` each console error, uncaught error, breach of the Content-Security-Policy, pop-up
 * and request to another host. `refusals` are the statuses that are no fault; 0 is no answer at all.
 */
export async function watch(context, url, refusals, faults) {
  context.on('console', (message) => {
    const text = message.text();
    const status =
      text.startsWith('Failed to load resource') && Number(/status of (\d+)/.exec(text)?.[1] ?? 0);
    if (message.type() === 'error' && !refusals.includes(status))
      faults.push(`console: ${text} ${message.location().url}`);
  });
  context.on('weberror', (error) => faults.push(`uncaught: ${error.error().stack}`));
  context.on('dialog', (dialog) => {
    faults.push(`pop-up: ${dialog.message()}`);
    void dialog.dismiss();
  });
  context.on('request', (request) => {
    if (
      !request
        .url()
        .replace(/^blob:/, '')
        .startsWith(`${new URL(url).origin}/`)
    )
      faults.push(`another host: ${request.url()}`);
  });
  await context.addInitScript(() =>
    addEventListener('securitypolicyviolation', (event) =>
      console.error(`${event.violatedDirective} blocked ${event.blockedURI}`),
    ),
  );
}
