// The side panel's tabs.

import { h } from '../dom.js';

/** @import { Child } from '../dom.js' */
/** @typedef {{ id: string, label: Child[], content: HTMLElement }} Tab */

/**
 * @param {Tab[]} tabs
 * @param {(id: string) => void} opened
 * @returns {{ element: HTMLElement, open: (id: string) => void }}
 */
export function tabs(tabs, opened) {
  const parts = tabs.map(({ id, label, content }) => ({
    id,
    tab: h(
      'button',
      { type: 'button', role: 'tab', id: `tab-${id}`, 'aria-controls': `panel-${id}`, click: () => open(id) },
      label,
    ),
    panel: h(
      'div',
      { role: 'tabpanel', id: `panel-${id}`, 'aria-labelledby': `tab-${id}`, tabindex: 0 },
      content,
    ),
  }));
  /** @type {(id: string) => void} */
  const open = (wanted) => {
    for (const { id, tab, panel } of parts) {
      tab.setAttribute('aria-selected', String(id === wanted));
      [tab.tabIndex, panel.hidden] = [id === wanted ? 0 : -1, id !== wanted];
    }
    opened(wanted);
  };
  const list = h(
    'div',
    { role: 'tablist', 'aria-label': 'Panels' },
    parts.map(({ tab }) => tab),
  );
  list.addEventListener('keydown', (event) => {
    const way = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    const next = way && parts.at((parts.findIndex(({ tab }) => tab === event.target) + way) % parts.length);
    if (!next) return;
    open(next.id);
    next.tab.focus();
  });
  open(tabs[0]?.id ?? '');
  return {
    element: h(
      'aside',
      { 'aria-label': 'Side panel' },
      list,
      parts.map(({ panel }) => panel),
    ),
    open,
  };
}
