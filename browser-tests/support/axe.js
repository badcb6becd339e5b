// axe-core's rules on one screen.

import axe from 'axe-core';
import { gone } from './wait.js';

/** Gives the serious and critical findings. The page's own policy stays in force. */
export async function findings(page) {
  await gone(page.locator('[aria-busy=true]'));
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  return page.evaluate(async () => {
    // Contrast is judged on the colours that stay.
    for (const animation of document.getAnimations())
      if (animation.effect.getComputedTiming().endTime < Infinity) animation.finish();
    const { violations } = await window.axe.run({ resultTypes: ['violations'], preload: false });
    return violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) => nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`));
  });
}
