// The chart's colours. A canvas cannot read the style sheet's.

import { isDark } from '../theme.js';

/** @typedef {{ fill: string, edge: string, ink: string }} Paint */

/** None is near the amber of a moved step, the red of a late one, or the indigo of a new one. */
const HUES = [205, 150, 285, 180, 100, 325, 225];

const LIGHT = {
  paper: '#ffffff',
  closed: '#f0f2f6',
  fold: '#dfe3eb',
  crease: '#ffffff',
  rule: '#e3e6ec',
  grid: '#eef0f4',
  ink: '#1a2030',
  faint: '#5c6578',
  now: '#0f766e',
  bad: '#c62828',
  badWash: '#fdecec',
  slow: '#b7791f',
  accent: '#4338ca',
  orders: HUES.map((hue) => ({
    fill: `hsl(${hue} 58% 87%)`,
    edge: `hsl(${hue} 38% 58%)`,
    ink: `hsl(${hue} 55% 18%)`,
  })),
  over: { fill: '#e9ebf0', edge: '#c3c8d3', ink: '#565f72' },
  muted: { fill: '#e4e9f1', edge: '#b9c2d2', ink: '#4a5468' },
  moved: { fill: '#fde3a7', edge: '#c98a12', ink: '#4d3300' },
  added: { fill: '#4f46e5', edge: '#3730a3', ink: '#ffffff' },
};

/** @type {typeof LIGHT} */
const DARK = {
  paper: '#181c26',
  closed: '#10131a',
  fold: '#090b10',
  crease: '#394155',
  rule: '#2a3040',
  grid: '#212634',
  ink: '#e8ebf2',
  faint: '#9aa3b7',
  now: '#2dd4bf',
  bad: '#ff7b7b',
  badWash: '#33191c',
  slow: '#e0a93b',
  accent: '#a5b4fc',
  orders: HUES.map((hue) => ({
    fill: `hsl(${hue} 32% 27%)`,
    edge: `hsl(${hue} 36% 48%)`,
    ink: `hsl(${hue} 60% 91%)`,
  })),
  over: { fill: '#232836', edge: '#394155', ink: '#9aa3b7' },
  muted: { fill: '#2b3244', edge: '#465069', ink: '#b4bdd0' },
  moved: { fill: '#6b4c10', edge: '#e0a93b', ink: '#ffefc9' },
  added: { fill: '#5b54ee', edge: '#b4befe', ink: '#ffffff' },
};

/** @typedef {typeof LIGHT} Palette */

/**
 * @param {boolean} isPrinting
 * @returns {Palette}
 */
export function palette(isPrinting) {
  return isDark() && !isPrinting ? DARK : LIGHT;
}

/**
 * @param {number} size
 * @param {number} [weight]
 * @returns {string}
 */
export function font(size, weight = 400) {
  return `${weight} ${size}px Inter, system-ui, sans-serif`;
}
