// The ECG paper: its squares, and the gain at which a trace fits on it.
import { data, formatClock } from "./data.js";

const SQUARES_S = [0.2, 1, 5, 30];
const STANDARD_MV = 0.5; // a large square at 10 mm/mV
const calibrated = data.summary.recording.units === "mV";

/** Choose the scales for a canvas that shows `spanS`, for beats `extent` high. */
export function fitPaper(pen, spanS, extent, gainSteps = 0) {
  const perSecond = pen.width / spanS;
  const squareS = SQUARES_S.find((seconds) => seconds * perSecond >= 12) ?? SQUARES_S.at(-1);
  const square = squareS * perSecond;
  const fitting = ((extent || 1) * square) / (0.5 * pen.height); // a square's worth at half height
  const excess = Math.log2(fitting / STANDARD_MV);
  const doublings = excess > -1.6 && excess < 0.5 ? 0 : Math.round(excess);
  const worth = (calibrated ? STANDARD_MV * 2 ** doublings : fitting) / 2 ** gainSteps;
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
  const steps = [0.2, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14400, 43200, 86400];
  const step = steps.find((seconds) => toX(seconds) - toX(0) >= 70) ?? 7 * 86400;
  pen.use("muted");
  for (let tick = Math.ceil(startS / step); tick * step <= endS; tick++) {
    const x = toX(tick * step);
    const text = formatClock(tick * step);
    if (x + 7 * text.length < pen.width)
      pen.rule(x, y - 14, x, y - 4).text(text, x + 4, y - 4, "left");
  }
}
