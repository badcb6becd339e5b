// The time axis: days over hours, or months over days.

import { DAY, HOUR, MINUTE, fromWall, hour, parts, toWall } from '../time.js';
import { font } from './palette.js';

/** @import { Palette } from './palette.js' */
/** @import { View } from './view.js' */
/** @typedef {{ time: number, label: string }} Tick */

export const AXIS_HEIGHT = 48;
const WEEK = 7 * DAY;
const GRAINS = [15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR];
/** 1970 began on a Thursday. */
const FIRST_MONDAY = 4 * DAY;

/**
 * Each list starts at or before the view does.
 * @param {View} view
 * @returns {{ major: Tick[], minor: Tick[] }}
 */
export function ticks(view) {
  const day = (DAY / view.span) * view.width;
  const hourly = day >= 100 ? GRAINS.find((it) => it * view.scale >= 52) : undefined;
  const grain = hourly ?? (day >= 16 ? DAY : WEEK);
  /** @type {(grain: number, label: (said: ReturnType<typeof parts>) => string) => Tick[]} */
  const every = (grain, label) => {
    const from = Math.floor((toWall(view.from) - FIRST_MONDAY) / grain) * grain + FIRST_MONDAY;
    return walk(view, from, (wall) => wall + grain, label);
  };
  if (grain < DAY) {
    const major = every(DAY, (it) => `${it.weekday} ${it.day} ${it.month}${day > 240 ? ` ${it.year}` : ''}`);
    // The hour that clocks skip has no tick.
    const { folds } = view;
    const minor = every(grain, (it) => it.hour).filter(
      ({ time, label }) => !folds.some((it) => it.from <= time && time < it.to) && hour(time) === label,
    );
    return { major, minor };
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
    minor: every(grain, (it) => ((day * grain) / DAY >= 50 ? `${it.weekday} ${it.day}` : String(it.day))),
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
  const { folds, to } = view;
  for (let wall = from; fromWall(wall) <= to; wall = next(wall)) {
    const [time, end] = [fromWall(wall), fromWall(next(wall))];
    const fold = folds.find((it) => it.from <= time && time < it.to);
    // What a fold swallows whole has no tick, and what begins in one is marked at its end.
    if (!fold || end > fold.to)
      found.push({ time: fold && end - time > 12 * HOUR ? fold.to : time, label: label(parts(wall)) });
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
    // A day's name stays in view for as long as it has room.
    const width = pen.measureText(label).width;
    if (x <= 0 && end >= width + 14) pen.fillText(label, 7, 14);
    else if (x > 0 && end - x > width * 0.8)
      pen.fillText(label, x + 7, 14, Math.min(Math.max(end - x - 10, 1), width));
  });
  pen.font = font(11);
  const nowX = Math.round(view.x(now));
  minor.forEach(({ time, label }, index) => {
    const x = Math.round(view.x(time));
    pen.fillStyle = colours.rule;
    pen.fillRect(x, 30, 1, AXIS_HEIGHT);
    pen.fillStyle = colours.faint;
    const right = x + 5 + pen.measureText(label).width;
    const isCovered = x + 5 < nowX + 22 && right > nowX - 22;
    const next = Math.min(
      minor[index + 1]?.time ?? Infinity,
      major.find((it) => it.time > time)?.time ?? Infinity,
    );
    if (x >= -2 && !isCovered && right <= Math.min(view.x(next), view.width)) pen.fillText(label, x + 5, 38);
  });
  pen.fillStyle = colours.now;
  pen.beginPath();
  pen.roundRect(nowX - 19, 29, 38, 17, 4);
  pen.fill();
  pen.fillRect(nowX - 1, 40, 2, 8);
  pen.font = font(11, 600);
  pen.fillStyle = colours.paper;
  pen.fillText('Now', nowX - pen.measureText('Now').width / 2, 38);
}
