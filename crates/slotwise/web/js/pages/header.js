// The bar at the top of every page.

import { setToken } from '../api.js';
import { fill, h } from '../dom.js';
import { networkState } from '../network/status.js';
import { now, on, state } from '../state.js';
import { toggleTheme } from '../theme.js';
import { moment } from '../time.js';
import { button, iconButton } from '../widgets.js';

/** @import { Child } from '../dom.js' */

/**
 * @param {'h1' | 'p'} tag
 * @returns {HTMLElement}
 */
export function brand(tag) {
  return h(
    tag,
    { class: 'brand' },
    h('img', { src: 'icon.svg', alt: '', width: 26, height: 26 }),
    h('span', {}, 'Slotwise'),
  );
}

/**
 * @param {Child[]} left
 * @param {Child[]} right
 * @param {AbortSignal} signal
 * @returns {HTMLElement}
 */
export function header(left, right, signal) {
  const clock = h('p', { class: 'clock' });
  const tick = () => {
    const status = !state.online ? 'offline' : state.book.clock_stopped ? 'clock stopped' : 'live';
    clock.classList.toggle('offline', !state.online);
    fill(clock, h('strong', {}, moment(now())), h('small', {}, `${state.book.timezone} · ${status}`));
  };
  const timer = window.setInterval(tick, 5000);
  signal.addEventListener('abort', () => window.clearInterval(timer));
  on('book', tick, signal);
  on('connection', tick, signal);
  tick();
  const signOut = () => {
    setToken(null);
    window.dispatchEvent(new Event('signedout'));
  };
  const { sign_in, name, role } = state.me;
  const user = sign_in && [
    h('p', { class: 'user' }, h('strong', {}, name), h('small', {}, role)),
    button('Sign out', signOut, { class: 'quiet' }),
  ];
  return h(
    'header',
    {},
    left,
    networkState(signal),
    clock,
    h('div', { class: 'row tight tools' }, right, iconButton('theme', 'Light or dark', toggleTheme), user),
  );
}
