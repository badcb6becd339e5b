// The marks that the chart is made of. Every state has a shape as well as a colour.

import { font } from './palette.js';

/** @import { Paint, Palette } from './palette.js' */
/** @typedef {{ x: number, y: number, width: number, height: number }} Box */

/**
 * @typedef {object} Look
 * @property {Paint} paint
 * @property {string} label
 * @property {string} [detail] A second line, where there is room.
 * @property {boolean} [late]
 * @property {boolean} [pinned]
 * @property {boolean} [running]
 * @property {boolean} [done]
 * @property {[from: number, to: number][]} [pauses] Where its machine does not work, in pixels.
 */

const GLYPHS = {
  running: new Path2D('M1 .5v9l8-4.5z'),
  late: new Path2D('M5-.5 10.5 9.5h-11zM4.3 3v3.4h1.4V3zm0 4.2v1.3h1.4V7.2z'),
  pinned: new Path2D('M2.5 0h5v1l-.8.5v2.7L8.8 6v1H5.6L5 11l-.6-4H1.2V6l2.1-1.8V1.5L2.5 1z'),
  done: new Path2D('M0 5.5 1.2 4.3 3.6 6.7 8.8 1.3 10 2.5 3.6 9.1z'),
};

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Box} box
 * @param {Look} look
 * @param {Palette} colours
 * @returns {void}
 */
export function drawBar(pen, box, look, colours) {
  const { x, y, width, height } = box;
  const isThin = width < 4;
  pen.fillStyle = isThin ? look.paint.edge : look.paint.fill;
  if (isThin) {
    pen.fillRect(x, y, Math.max(width, 1), height);
  } else {
    pen.beginPath();
    pen.roundRect(x + 0.5, y + 0.5, width - 1, height - 1, Math.min(4, width / 3));
    pen.fill();
    pen.lineWidth = look.running ? 2 : 1;
    pen.strokeStyle = look.running ? look.paint.ink : look.paint.edge;
    pen.stroke();
  }
  if (look.late) {
    pen.fillStyle = colours.bad;
    pen.fillRect(x + (isThin ? 0 : 1), y + height - 4, Math.max(width - (isThin ? 0 : 2), 1), 3);
  }
  // Its name goes in the widest part in which it is worked on.
  let [left, room, from] = [x, 0, Math.max(x, 0)];
  for (const [stop, go] of [...(look.pauses ?? []), [x + width, x + width]]) {
    const end = Math.min(stop ?? 0, pen.canvas.clientWidth);
    if (end - from > room) [left, room] = [from, end - from];
    from = Math.max(go ?? 0, from);
  }
  for (const [stop, go] of look.pauses ?? [])
    drawPause(pen, { ...box, x: stop, width: go - stop }, look.paint, colours);
  if (room >= 14) drawLabel(pen, { x: left, y, width: room, height }, look, colours);
}

/**
 * A step that waits for the next shift thins to a line.
 * @param {CanvasRenderingContext2D} pen
 * @param {Box} box
 * @param {Paint} paint
 * @param {Palette} colours
 * @returns {void}
 */
function drawPause(pen, { x, y, width, height }, paint, colours) {
  pen.fillStyle = colours.closed;
  pen.fillRect(x, y - 1, width, height + 2);
  pen.fillStyle = paint.edge;
  pen.fillRect(x, y + Math.round(height / 2) - 1, width, 2);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Box} box
 * @param {Look} look
 * @param {Palette} colours
 * @returns {void}
 */
function drawLabel(pen, { x, y, width, height }, look, colours) {
  const inset = width < 48 ? 3 : 6;
  const isTall = height >= 34 && Boolean(look.detail) && width > 56;
  const [middle, right] = [y + height / 2 - (isTall ? 7 : 0), x + width - inset + 1];
  let left = x + inset;
  for (const name of /** @type {const} */ (['late', 'running', 'pinned', 'done'])) {
    if (!look[name] || left + 10 > right + 2) continue;
    pen.fillStyle = name === 'late' ? colours.bad : look.paint.ink;
    pen.translate(left, middle - 5);
    pen.fill(GLYPHS[name], 'evenodd');
    pen.translate(-left, 5 - middle);
    left += 13;
  }
  pen.fillStyle = look.paint.ink;
  pen.font = font(height < 20 || width < 48 ? 10.5 : 12, 600);
  pen.fillText(fitted(pen, look.label, right - left, true), left, middle + 0.5);
  if (!isTall) return;
  pen.font = font(11);
  pen.fillText(fitted(pen, look.detail ?? '', right - x - inset, false), x + inset, middle + 15);
}

/**
 * As much of a text as fits. Orders mostly differ in their last digits, so those are kept.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} room
 * @param {boolean} isName
 * @returns {string}
 */
function fitted(pen, text, room, isName) {
  if (room < 14) return '';
  const full = pen.measureText(text).width;
  if (full <= room) return text;
  const digits = isName ? /\d{2,}$/.exec(text)?.[0] : undefined;
  if (digits && pen.measureText(digits).width <= room) return digits;
  const keep = Math.floor((text.length * (room - 12)) / full);
  if (keep < 3) return '';
  return digits ? `…${text.slice(-keep)}` : `${text.slice(0, keep).trimEnd()}…`;
}

/**
 * Diagonal stripes.
 * @param {CanvasRenderingContext2D} pen
 * @param {Box} box
 * @param {string} colour
 * @param {number} gap
 * @returns {void}
 */
export function hatch(pen, { x, y, width, height }, colour, gap) {
  pen.save();
  pen.beginPath();
  pen.rect(x, y, width, height);
  pen.clip();
  pen.beginPath();
  for (let at = x - height; at < x + width; at += gap) {
    pen.moveTo(at, y + height);
    pen.lineTo(at + height, y);
  }
  pen.lineWidth = 1;
  pen.strokeStyle = colour;
  pen.stroke();
  pen.restore();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Box} box
 * @param {string} colour
 * @param {'dashed' | 'ring'} kind
 * @returns {void}
 */
export function outline(pen, { x, y, width, height }, colour, kind) {
  const out = kind === 'ring' ? 2 : -0.5;
  pen.setLineDash(kind === 'ring' ? [] : [3, 2]);
  pen.lineWidth = kind === 'ring' ? 2 : 1;
  pen.strokeStyle = colour;
  pen.beginPath();
  pen.roundRect(x - out, y - out, Math.max(width + 2 * out, 1), height + 2 * out, kind === 'ring' ? 6 : 2);
  pen.stroke();
  pen.setLineDash([]);
}

/**
 * A curve from the end of each box to the start of the next.
 * @param {CanvasRenderingContext2D} pen
 * @param {Box[]} boxes
 * @param {string} colour
 * @returns {void}
 */
export function link(pen, boxes, colour) {
  pen.lineWidth = 1.5;
  pen.strokeStyle = pen.fillStyle = colour;
  boxes.forEach((to, index) => {
    const from = boxes[index - 1];
    if (!from) return;
    const [x0, y0, x1, y1] = [from.x + from.width, from.y + from.height / 2, to.x, to.y + to.height / 2];
    const bend = Math.min(Math.max(Math.abs(x1 - x0) / 2, 22), 60);
    pen.beginPath();
    pen.moveTo(x0, y0);
    pen.bezierCurveTo(x0 + bend, y0, x1 - bend - 5, y1, x1 - 5, y1);
    pen.stroke();
    pen.beginPath();
    pen.moveTo(x1, y1);
    pen.lineTo(x1 - 6, y1 - 4);
    pen.lineTo(x1 - 6, y1 + 4);
    pen.fill();
  });
}
