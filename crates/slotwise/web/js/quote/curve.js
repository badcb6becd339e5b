// The price of a date: what each finish costs the other orders. A point can be chosen.

import { h, svg } from '../dom.js';
import { moment } from '../time.js';
import { number } from '../words.js';

/** @import { Placement } from '../types.js' */

const [WIDTH, HEIGHT] = [360, 150];
const [LEFT, RIGHT, TOP, BOTTOM] = [44, 346, 14, 120];

/**
 * @param {Placement[]} points Earliest first.
 * @param {(point: Placement) => boolean} isShown
 * @param {(point: Placement) => void} choose
 * @returns {HTMLElement}
 */
export function curve(points, isShown, choose) {
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last || first === last)
    return h('p', { class: 'faint' }, 'The earliest date is also the one that costs the other orders least.');
  const [from, to, most] = [Date.parse(first.finish), Date.parse(last.finish), first.cost_to_others];
  /** @type {(point: Placement) => number} */
  const x = (point) => LEFT + 14 + ((Date.parse(point.finish) - from) / (to - from)) * (RIGHT - LEFT - 14);
  /** @type {(point: Placement) => number} */
  const y = (point) => BOTTOM - (point.cost_to_others / most) * (BOTTOM - TOP);
  // A price holds until a cheaper date is reached, so the line is a staircase.
  const stairs = `M${x(first)} ${y(first)}${points.map((point) => `H${x(point)}V${y(point)}`).join('')}`;
  const dots = points.map((point, index) => {
    const label = `${moment(point.finish)}, costs the other orders ${number(point.cost_to_others)}`;
    /** @type {(event: Event) => void} */
    const keydown = (event) => {
      if (!(event instanceof KeyboardEvent) || (event.key !== 'Enter' && event.key !== ' ')) return;
      event.preventDefault();
      choose(point);
    };
    const attributes = {
      role: 'button',
      tabindex: 0,
      'aria-label': label,
      'aria-pressed': String(isShown(point)),
      'data-key': `point ${index}`,
    };
    const at = { cx: x(point), cy: y(point) };
    return svg(
      'g',
      { ...attributes, click: () => choose(point), keydown },
      svg('title', {}, label),
      svg('circle', { ...at, r: 11, class: 'reach' }),
      svg('circle', { ...at, r: 4.5, class: 'dot' }),
    );
  });
  /** @type {(x: number, y: number, anchor: string, text: string) => SVGElement} */
  const text = (x, y, anchor, text) =>
    svg('text', { x, y, 'text-anchor': anchor, 'aria-hidden': 'true' }, text);
  const picture = svg(
    'svg',
    { class: 'curve', viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: 'group', 'aria-label': 'Price of a date' },
    svg('path', { class: 'rule', d: `M${LEFT} ${TOP}H${RIGHT}M${LEFT} ${BOTTOM}H${RIGHT}` }),
    svg('path', { class: 'area', d: `${stairs}V${BOTTOM}H${x(first)}z` }),
    svg('path', { class: 'stairs', d: stairs }),
    text(LEFT - 6, TOP + 4, 'end', number(most >= 100 ? Math.round(most) : most)),
    text(LEFT - 6, BOTTOM + 4, 'end', '0'),
    text(LEFT, HEIGHT - 8, 'start', moment(from)),
    text(RIGHT + 8, HEIGHT - 8, 'end', moment(to)),
    dots,
  );
  return h(
    'div',
    {},
    h('p', { class: 'faint' }, 'What each finish costs the other orders. Click one to see it.'),
    picture,
  );
}
