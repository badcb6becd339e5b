// The stretch of time that the chart shows, and the one mapping between times and pixels.
//
// Times lie along a line on which each fold counts as a short band and all else as itself. A pixel
// is a fixed length of that line, so panning never changes the width of a bar.

import { DAY, HOUR, MINUTE, fromWall, toWall } from '../time.js';
import { SHORTEST_FOLD } from './folds.js';
import { first } from './rows.js';

/** @import { Stretch } from './rows.js' */

const SHORTEST = 2 * HOUR;
const LONGEST = 190 * DAY;
const EARLIEST = Date.UTC(1900, 0);
const LATEST = Date.UTC(9000, 0);
/** A fold's share of the width, until that would be more than half of the shortest fold. */
const BAND = 1 / 60;
/** The share of the width that is kept clear beside what is shown. */
export const LEAD = 1 / 12;

export class View {
  from = 0;
  /** In CSS pixels. */
  width = 1;
  /** The span last asked for, which panning keeps and zooming forgets. */
  asked = NaN;
  /** How much of the line is in view. */
  #length = 2 * DAY;
  /** @type {(Stretch & { before: number })[]} Each with the time folded before it. */
  #folds = [];
  /** @type {(() => void) | null} Fits the period last asked for, again when its folds are known. */
  #fit = null;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /** @returns {number} */
  get to() {
    return this.time(this.width);
  }

  /** @returns {number} */
  get span() {
    return this.to - this.from;
  }

  /** @returns {number} Pixels to a millisecond that is not folded. */
  get scale() {
    return this.width / this.#length;
  }

  /** @returns {Stretch[]} Those in view. */
  get folds() {
    const { from, to } = this;
    return this.#folds.filter((fold) => fold.to > from && fold.from < to);
  }

  /**
   * @param {Stretch[]} folds In order.
   * @returns {void}
   */
  fold(folds) {
    let folded = 0;
    this.#folds = folds.map(({ from, to }) => ({ from, to, before: (folded += to - from) - (to - from) }));
    this.#settle(this.#fit);
  }

  /**
   * @param {number} time
   * @returns {number}
   */
  x(time) {
    return (this.#along(time) - this.#along(this.from)) * this.scale;
  }

  /**
   * @param {number} x
   * @returns {number}
   */
  time(x) {
    return this.#at(this.#along(this.from) + x / this.scale);
  }

  /**
   * Puts a time at a share of the width.
   * @param {number} time
   * @param {number} [span] Left out, the zoom stays.
   * @param {number} [share]
   * @returns {void}
   */
  show(time, span, share = 0) {
    this.asked = span ?? this.asked;
    this.#settle(() => {
      if (span !== undefined) {
        // A span that is mostly a weekend still shows some work.
        const least = Math.max(Math.min(span, 8 * HOUR), span * 0.3);
        this.#zoomTo(() => Math.max(this.#between(time - span * share, time + span * (1 - share)), least));
      }
      this.#put(time, share);
    });
  }

  /**
   * @param {number} share Of the width; below zero goes back.
   * @returns {void}
   */
  pan(share) {
    this.#put(this.from, -share);
    this.#settle(null);
  }

  /**
   * Multiplies what is in view, keeping the time at `x` where it is.
   * @param {number} factor
   * @param {number} [x]
   * @returns {void}
   */
  zoom(factor, x = this.width / 2) {
    const [time, length] = [this.time(x), this.#length * Math.min(factor, Math.max(LONGEST / this.span, 1))];
    this.asked = NaN;
    this.#zoomTo(() => length);
    this.#put(time, x / this.width);
    this.#settle(null);
  }

  /**
   * Brings a period into view, changing as little as it can.
   * @param {number} from
   * @param {number} to
   * @param {number} [also] An earlier time to keep in view, if that takes only a little zooming out.
   * @returns {void}
   */
  reveal(from, to, also = from) {
    const [left, length, asked] = [this.from, this.#length, this.asked];
    const room = 1 - LEAD;
    this.#settle(() => {
      [this.from, this.#length] = [left, length];
      const isNear = this.#between(also, to) <= 1.7 * Math.max(length, this.#between(from, to));
      const start = isNear ? Math.min(also, from) : from;
      if (start >= this.from && to <= this.to) return;
      this.#zoomTo(() => Math.max(length, this.#between(start, to) / room));
      this.asked = this.#length === length ? asked : NaN;
      if (this.x(to) > this.width * (1 - LEAD / 2)) this.#put(to, 1 - LEAD / 2);
      if (this.x(start) < (this.width * LEAD) / 2) this.#put(start, LEAD / 2);
    });
  }

  /**
   * The nearest round time that can be told from the next at this zoom.
   * @param {number} time
   * @returns {number}
   */
  snap(time) {
    const grain = [5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR].find((it) => it * this.scale >= 4) ?? HOUR;
    const fold = this.#folds.find((it) => it.from <= time && time < it.to);
    return fold?.to ?? fromWall(Math.round(toWall(time) / grain) * grain);
  }

  /**
   * @param {(() => void) | null} fit
   * @returns {void}
   */
  #settle(fit) {
    this.#fit = fit;
    fit?.();
    this.changed();
  }

  /**
   * @param {() => number} length It depends a little on the bands, which depend on it.
   * @returns {void}
   */
  #zoomTo(length) {
    for (let round = 0; round < 3; round++) this.#length = Math.min(Math.max(length(), SHORTEST), LONGEST);
  }

  /**
   * @param {number} time
   * @param {number} share
   * @returns {void}
   */
  #put(time, share) {
    this.from = Math.min(Math.max(this.#at(this.#along(time) - share * this.#length), EARLIEST), LATEST);
  }

  /** @returns {number} */
  get #band() {
    return Math.min(this.#length * BAND, SHORTEST_FOLD / 2);
  }

  /**
   * @param {number} from
   * @param {number} to
   * @returns {number}
   */
  #between(from, to) {
    return this.#along(to) - this.#along(from);
  }

  /**
   * A time's place on the line.
   * @param {number} time
   * @returns {number}
   */
  #along(time) {
    const index = first(this.#folds, (fold) => fold.from > time) - 1;
    const fold = this.#folds[index];
    if (!fold) return time;
    const through = Math.min((time - fold.from) / (fold.to - fold.from), 1);
    return fold.from - fold.before + (index + through) * this.#band + Math.max(time - fold.to, 0);
  }

  /**
   * The time at a place on the line.
   * @param {number} place
   * @returns {number}
   */
  #at(place) {
    const fold = this.#folds[first(this.#folds, (it) => this.#along(it.from) > place) - 1];
    if (!fold) return place;
    const past = place - this.#along(fold.from);
    return past < this.#band
      ? fold.from + (past / this.#band) * (fold.to - fold.from)
      : fold.to + past - this.#band;
  }
}
