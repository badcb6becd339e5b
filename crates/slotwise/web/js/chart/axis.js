// The time axis: days over hours, or months over days.

import { DAY, HOUR, MINUTE, fromWall, hour, parts, toWall } from '../time.js';
import { font } from './palette.js';

/** @import { Palette } from './palette.js' */
/** @import { View } from './view.js' */
/** @typedef {{ time: number, label: string }} Tick */

export const AXIS_HEIGHT = 48;
const WEEK = 7 * DAY;
const GRAINS = [15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, WEEK];
/** 1970 began on a Thursday. */
const FIRST_MONDAY = 4 * DAY;

/**
 * Each list starts at or before the view does.
 * @param {View} view
 * @returns {{ major: Tick[], minor: Tick[] }}
 */
export function ticks(view) {
  /** @type {(grain: number) => number} */
  const pixels = (grain) => (grain / view.span) * view.width;
  const grain = GRAINS.find((it) => pixels(it) >= (it === DAY ? 22 : 52)) ?? WEEK;
  /** @type {(grain: number, label: (said: ReturnType<typeof parts>) => string) => Tick[]} */
  const every = (grain, label) => {
    const from = Math.floor((toWall(view.from) - FIRST_MONDAY) / grain) * grain + FIRST_MONDAY;
    return walk(view, from, (wall) => wall + grain, label);
  };
  if (grain < DAY) {
    const major = every(
      DAY,
      (it) => `${it.weekday} ${it.day} ${it.month}${pixels(DAY) > 150 ? ` ${it.year}` : ''}`,
    );
    // The hour that clocks skip has no tick.
    return { major, minor: every(grain, (it) => it.hour).filter((tick) => hour(tick.time) === tick.label) };
  }
  /** @type {(wall: number, months: number) => number} */
  const month = (wall, months) =>
    Date.UTC(new Date(wall).getUTCFullYear(), new Date(wall).getUTCMonth() + months);
  return {
    major: walk(
      view,
      month(toWall(view.from), 0),
      (wall) => month(wall, 1),
      (it) => `${it.month} ${it.year}`,
    ),
    minor: every(grain, (it) => (pixels(grain) >= 50 ? `${it.weekday} ${it.day}` : String(it.day))),
  };
}

/**
 * @param {View} view
 * @param {number} from
 * @param {(wall: number) => number} next
 * @param {(said: ReturnType<typeof parts>) => string} label
 * @returns {Tick[]}
 */
function walk(view, from, next, label) {
  const found = [];
  for (let wall = from; fromWall(wall) <= view.to; wall = next(wall)) {
    found.push({ time: fromWall(wall), label: label(parts(wall)) });
  }
  return found;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {View} view
 * @param {Palette} colours
 * @param {number} now
 * @returns {void}
 */
export function drawAxis(pen, view, colours, now) {
  const { major, minor } = ticks(view);
  pen.clearRect(0, 0, view.width, AXIS_HEIGHT);
  pen.textBaseline = 'middle';
  pen.font = font(12, 600);
  major.forEach(({ time, label }, index) => {
    const [x, end] = [Math.round(view.x(time)), view.x(major[index + 1]?.time ?? Infinity)];
    pen.fillStyle = colours.rule;
    pen.fillRect(x, 0, 1, AXIS_HEIGHT);
    pen.fillStyle = colours.ink;
    // A day's name stays in view until the next pushes it out.
    pen.fillText(label, Math.min(Math.max(x, 0) + 7, end - pen.measureText(label).width - 7), 14);
  });
  pen.font = font(11);
  const nowX = Math.round(view.x(now));
  for (const { time, label } of minor) {
    const x = Math.round(view.x(time));
    pen.fillStyle = colours.rule;
    pen.fillRect(x, 30, 1, AXIS_HEIGHT);
    pen.fillStyle = colours.faint;
    const isCovered = x + 5 < nowX + 22 && x + 5 + pen.measureText(label).width > nowX - 22;
    if (x >= -2 && !isCovered) pen.fillText(label, x + 5, 38);
  }
  pen.fillStyle = colours.now;
  pen.beginPath();
  pen.roundRect(nowX - 19, 29, 38, 17, 4);
  pen.fill();
  pen.fillRect(nowX - 1, 40, 2, 8);
  pen.font = font(11, 600);
  pen.fillStyle = colours.paper;
  pen.fillText('Now', nowX - pen.measureText('Now').width / 2, 38);
}
