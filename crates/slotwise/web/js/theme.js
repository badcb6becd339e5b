// Light or dark: the system's choice, until the user makes one.

import { emit } from './state.js';

const KEY = 'slotwise.theme';
const system = matchMedia('(prefers-color-scheme: dark)');

/** @returns {boolean} */
export function isDark() {
  return (localStorage.getItem(KEY) ?? (system.matches ? 'dark' : 'light')) === 'dark';
}

/** @returns {void} */
export function toggleTheme() {
  const dark = !isDark();
  if (dark === system.matches) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, dark ? 'dark' : 'light');
  applyTheme();
}

/** @returns {void} */
export function applyTheme() {
  document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
  emit('theme');
}

system.addEventListener('change', applyTheme);
