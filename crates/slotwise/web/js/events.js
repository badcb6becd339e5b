// Follows the book live. It reads the event stream by fetch, as EventSource cannot send a token.

import { Problem, send } from './api.js';
import { emit, refresh, state } from './state.js';
import { isAbort, quietly } from './widgets.js';

/** The server sends a keep-alive well within this, so a longer silence is a dead connection. */
const SILENCE = 45_000;
/** Steps begin and end by the clock alone, which sends no event. */
const TICK = 30_000;

/**
 * @param {AbortSignal} signal
 * @returns {void}
 */
export function follow(signal) {
  // A browser allows six connections to a server, so a hidden tab gives its stream up.
  let visit = new AbortController();
  const adjust = () => {
    visit.abort();
    visit = new AbortController();
    if (!document.hidden) void keepListening(AbortSignal.any([signal, visit.signal]));
  };
  document.addEventListener('visibilitychange', adjust, { signal });
  adjust();
  const timer = window.setInterval(() => {
    if (!document.hidden && state.online && !state.book.clock_stopped) refresh().catch(quietly);
  }, TICK);
  signal.addEventListener('abort', () => window.clearInterval(timer));
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
async function keepListening(signal) {
  for (let failures = 0; !signal.aborted; failures++) {
    try {
      await listen(signal, () => (failures = 0));
    } catch (error) {
      if (!(error instanceof Problem || error instanceof TypeError || isAbort(error))) throw error;
    }
    if (signal.aborted) return;
    setOnline(false);
    await new Promise((resolve) => window.setTimeout(resolve, Math.min(500 * 2 ** failures, 5000)));
  }
}

/**
 * @param {AbortSignal} signal
 * @param {() => void} heard
 * @returns {Promise<void>}
 */
async function listen(signal, heard) {
  const watchdog = new AbortController();
  let timer = window.setTimeout(() => watchdog.abort(), SILENCE);
  try {
    const response = await send('events', { signal: AbortSignal.any([signal, watchdog.signal]) });
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    let rest = '';
    for (let read = await reader?.read(); read && !read.done; read = await reader?.read()) {
      window.clearTimeout(timer);
      timer = window.setTimeout(() => watchdog.abort(), SILENCE);
      const lines = (rest + read.value).split('\n');
      rest = lines.pop() ?? '';
      const data = lines.findLast((line) => line.startsWith('data:'));
      if (data && (!state.online || JSON.parse(data.slice(5)).version !== state.book.version))
        await refresh();
      if (data) setOnline(true);
      heard();
    }
  } finally {
    window.clearTimeout(timer);
    watchdog.abort();
  }
}

/**
 * @param {boolean} online
 * @returns {void}
 */
function setOnline(online) {
  if (state.online === online) return;
  state.online = online;
  emit('connection');
}
