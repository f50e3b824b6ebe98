// The ECG paper: its squares, its clock, and how a trace fits on it.
import { data } from "../state/data.js";
import { clockStartS, formatTick } from "../state/format.js";
import { view } from "../state/view.js";

const SQUARES_S = [0.2, 1, 5, 30];
const STANDARD_MV = 0.5; // a large square at 10 mm/mV
export const calibrated = data.leads.every((lead) => lead.units === "mV");

/**
 * Choose the scales for a canvas that shows `spanS`, for beats `extent` high in `room` pixels.
 * The standard gain is kept even if they are somewhat higher, unless they have to fit `strictly`.
 */
export function fitPaper(pen, spanS, extent, room, gainSteps = 0, { strictly = false } = {}) {
  const perSecond = pen.width / spanS;
  const squareS = SQUARES_S.find((seconds) => seconds * perSecond >= 12) ?? SQUARES_S.at(-1);
  const square = squareS * perSecond;
  const fitting = ((extent || 1) * square) / room; // a square's worth, if the beats fill the room
  const excess = Math.log2(fitting / STANDARD_MV);
  const doublings = excess > -1.6 && excess < 0.5 ? 0 : Math.round(excess);
  const standards = strictly ? Math.ceil(2 * 2 ** Math.max(excess, 0)) / 2 : 2 ** doublings;
  const worth = (calibrated ? STANDARD_MV * standards : fitting) / 2 ** gainSteps;
  const height = calibrated
    ? ` × ${Number(worth.toPrecision(3))} mV`
    : ", amplitude not calibrated";
  return {
    perSecond,
    square,
    squareS,
    perUnit: square / worth,
    caption: `Large square: ${squareS} s${height}`,
  };
}

export function drawGrid(pen, { square, perSecond }, startS, baseline) {
  const grids =
    square >= 15
      ? [
          [square / 5, "grid-fine"],
          [square, "grid-bold"],
        ]
      : [[square, "grid-bold"]];
  for (const [step, colour] of grids) {
    pen.use(colour, square >= 15 ? 1 : 0.6);
    for (let x = -((startS * perSecond) % step); x < pen.width; x += step)
      pen.rule(x, 0, x, pen.height);
    for (let y = baseline % step; y < pen.height; y += step) pen.rule(0, y, pen.width, y);
  }
}

/** Label round times from `startS` to `endS` along a baseline, with room between them. */
export function drawClock(pen, startS, endS, toX, y) {
  const steps = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14400, 43200, 86400];
  const step = steps.find((seconds) => toX(seconds) - toX(0) >= 70) ?? 7 * 86400;
  pen.use("muted");
  const zeroS = clockStartS ?? 0;
  for (let tick = Math.ceil((zeroS + startS) / step); tick * step <= zeroS + endS; tick++) {
    const x = toX(tick * step - zeroS);
    const text = formatTick(tick * step - zeroS + 1e-6);
    if (x + 7 * text.length < pen.width)
      pen.rule(x, y - 14, x, y - 4).text(text, x + 4, y - 4, "left");
  }
}

/** The value that goes on the baseline. A denoised trace is level already. */
export function measureLevel(points) {
  if (view.kind !== "raw") return 0;
  const known = points.filter(Number.isFinite);
  return known.reduce((sum, value) => sum + value, 0) / (known.length || 1);
}

/** The trace as canvas points; where many share a pixel, only the highest and the lowest. */
export function outline({ points, firstS, stepS }, toX, toY) {
  const group = Math.max(Math.floor(1 / (toX(stepS) - toX(0))), 1);
  const line = [];
  for (let i = 0; i < points.length; i += group) {
    const [x, values] = [toX(firstS + i * stepS), points.subarray(i, i + group)];
    if (group === 1) line.push([x, toY(points[i])]);
    else line.push([x, toY(Math.min(...values))], [x, toY(Math.max(...values))]);
  }
  return line;
}
