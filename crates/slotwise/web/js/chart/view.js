// The stretch of time that the chart shows.

import { DAY, HOUR, MINUTE, fromWall, toWall } from '../time.js';

const SHORTEST = 2 * HOUR;
const LONGEST = 190 * DAY;
const EARLIEST = Date.UTC(1900, 0);
const LATEST = Date.UTC(9000, 0);

export class View {
  from = 0;
  span = 2 * DAY;
  /** In CSS pixels. */
  width = 1;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /** @returns {number} */
  get to() {
    return this.from + this.span;
  }

  /**
   * @param {number} time
   * @returns {number}
   */
  x(time) {
    return ((time - this.from) / this.span) * this.width;
  }

  /**
   * @param {number} x
   * @returns {number}
   */
  time(x) {
    return this.from + (x / this.width) * this.span;
  }

  /**
   * @param {number} from
   * @param {number} [span]
   * @returns {void}
   */
  show(from, span = this.span) {
    this.span = Math.min(Math.max(span, SHORTEST), LONGEST);
    this.from = Math.min(Math.max(from, EARLIEST), LATEST);
    this.changed();
  }

  /**
   * @param {number} share Of the width; below zero goes back.
   * @returns {void}
   */
  pan(share) {
    this.show(this.from + share * this.span);
  }

  /**
   * Multiplies the span, keeping the time at `x` where it is.
   * @param {number} factor
   * @param {number} [x]
   * @returns {void}
   */
  zoom(factor, x = this.width / 2) {
    const span = Math.min(Math.max(this.span * factor, SHORTEST), LONGEST);
    this.show(this.time(x) - (x / this.width) * span, span);
  }

  /**
   * Brings a period into view, changing as little as it can.
   * @param {number} from
   * @param {number} to
   * @returns {void}
   */
  reveal(from, to) {
    if (from >= this.from && to <= this.to) return;
    const margin = Math.max(this.span, to - from) * 0.06;
    const span = Math.max(this.span, to - from + 2 * margin);
    this.show(Math.min(Math.max(this.from, to + margin - span), from - margin), span);
  }

  /**
   * The nearest round time that can be told from the next at this zoom.
   * @param {number} time
   * @returns {number}
   */
  snap(time) {
    const least = (this.span / this.width) * 4;
    const grain = [5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR].find((it) => it >= least) ?? HOUR;
    return fromWall(Math.round(toWall(time) / grain) * grain);
  }
}
