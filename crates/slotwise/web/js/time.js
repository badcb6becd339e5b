// Times by the plant's clock, whatever the browser's zone.
//
// An instant is milliseconds since 1970. A wall time is the instant at which a clock in UTC would
// show what the plant's clock shows, so that Date's UTC methods can read and count it.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const DAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

let zone = 'UTC';
/** @type {Intl.DateTimeFormat | null} Null for a fixed offset. */
let offsets = null;
/** @type {Map<number, number>} The offset at the start of each day, as asking for it is slow. */
const daily = new Map();

/**
 * @param {string} name An IANA name, or an offset such as `+02:00`.
 * @returns {void}
 */
export function setZone(name) {
  if (name === zone) return;
  zone = name;
  daily.clear();
  const isFixed = /^(UTC)?[+-]/.test(name);
  offsets = isFixed ? null : new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
}

/**
 * @param {number} instant
 * @returns {number}
 */
function askOffset(instant) {
  const [, sign, hours, minutes] =
    /([+-])(\d+)(?::(\d+))?(?::\d+)?$/.exec(offsets?.format(instant) ?? zone) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours ?? 0) * HOUR + Number(minutes ?? 0) * MINUTE);
}

/**
 * @param {number} instant
 * @returns {number}
 */
function offset(instant) {
  const [before, after] = [0, 1].map((days) => {
    const day = Math.floor(instant / DAY) + days;
    if (!daily.has(day)) daily.set(day, askOffset(day * DAY));
    return daily.get(day);
  });
  return before !== undefined && before === after ? before : askOffset(instant);
}

/**
 * @param {number | string} time An instant, or RFC 3339.
 * @returns {number}
 */
export function toWall(time) {
  const instant = typeof time === 'string' ? Date.parse(time) : time;
  return instant + offset(instant);
}

/**
 * In the hour that repeats when clocks go back, the first.
 * @param {number} wall
 * @returns {number}
 */
export function fromWall(wall) {
  const [early, late] = [wall - offset(wall - DAY), wall - offset(wall + DAY)];
  return toWall(early) === wall || toWall(late) !== wall ? early : late;
}

/**
 * The parts of a wall time as words.
 * @param {number} wall
 * @returns {{ weekday: string, day: number, month: string, year: number, hour: string }}
 */
export function parts(wall) {
  const date = new Date(wall);
  return {
    weekday: DAYS[date.getUTCDay()] ?? '',
    day: date.getUTCDate(),
    month: MONTHS[date.getUTCMonth()] ?? '',
    year: date.getUTCFullYear(),
    hour: date.toISOString().slice(-13, -8),
  };
}

/**
 * `Tue 2 Mar`.
 * @param {number | string} time
 * @returns {string}
 */
export function day(time) {
  const { weekday, day, month } = parts(toWall(time));
  return `${weekday} ${day} ${month}`;
}

/**
 * `09:00`.
 * @param {number | string} time
 * @returns {string}
 */
export function hour(time) {
  return parts(toWall(time)).hour;
}

/**
 * `Tue 2 Mar 09:00`.
 * @param {number | string} time
 * @returns {string}
 */
export function moment(time) {
  return `${day(time)} ${hour(time)}`;
}

/**
 * A due date. Midnight is `24:00` of the day before, which is the date that was typed.
 * @param {string} time
 * @returns {string}
 */
export function limit(time) {
  return hour(time) === '00:00' ? `${day(Date.parse(time) - MINUTE)} 24:00` : moment(time);
}

/**
 * `Tue 2 Mar 09:00 – 11:30`; the second day is named if it differs.
 * @param {number | string} from
 * @param {number | string} to
 * @returns {string}
 */
export function period(from, to) {
  return `${moment(from)} – ${day(from) === day(to) ? hour(to) : moment(to)}`;
}

/**
 * The value of a `datetime-local` input, which the server reads in the plant's zone.
 * @param {number | string} time
 * @returns {string}
 */
export function inputValue(time) {
  return new Date(toWall(time)).toISOString().slice(0, 16);
}

/**
 * @param {number} instant
 * @returns {string}
 */
export function rfc3339(instant) {
  return new Date(Math.floor(instant / 1000) * 1000).toISOString().replace('.000', '');
}
