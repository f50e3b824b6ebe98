// The median beat, with the middle half of the beats as a band, and marks that can be dragged.
import { canSetIntervals, measureMedianBeat, setBoundary } from "../editing/intervals.js";
import { byId, names } from "../state/data.js";
import { computed } from "../state/result.js";
import { drawGrid, fitPaper } from "./paper.js";
import { Pen } from "./pen.js";

const canvas = byId("median");
const REACH_PX = 12;
const FOOT_PX = 20;
let boundaries = []; // that can be dragged: {kind, point, x}
let toMs = null;
let dragged = null; // a boundary, with `afterMs` once it has moved

/** The waves as Python measured them, unless the marks here can change them. */
function listWaves() {
  if (canSetIntervals) return measureMedianBeat(dragged?.afterMs === undefined ? null : dragged);
  const waves = Object.entries(computed.result.median.waves_ms);
  return {
    waves: waves.map(([kind, [onset, offset]]) => ({ kind, onset, offset })),
    intervals: [],
  };
}

function drawWaves(pen, toX, waves) {
  boundaries = [];
  for (const wave of waves) {
    const [{ kind }, left, right] = [wave, toX(wave.onset), toX(wave.offset)];
    pen.use(kind, 0.25).box(left, 0, right, pen.height);
    pen.use("ink").text(names.waves[kind], (left + right) / 2, 14, "center", "600 12px");
    if (canSetIntervals)
      boundaries.push({ kind, point: "onset", x: left }, { kind, point: "offset", x: right });
  }
  for (const { kind, x } of boundaries)
    pen
      .use(kind)
      .box(x - 1, 0, x + 1, pen.height)
      .box(x - 4, 22, x + 4, 44);
}

export function drawMedian() {
  const pen = new Pen(canvas);
  if (!computed.result.median) {
    boundaries = [];
    return pen.explain("No whole, readable beat.");
  }
  const { times_ms: timesMs, lower, median, upper, n_beats: count } = computed.result.median;
  const [low, high] = [Math.min(...median), Math.max(...median)];
  const startS = timesMs[0] / 1000;
  const paper = fitPaper(pen, timesMs.at(-1) / 1000 - startS, high - low, 0.6 * pen.height);
  const toX = (timeMs) => (timeMs / 1000 - startS) * paper.perSecond;
  const toY = (value) => pen.height / 2 + 4 - (value - (low + high) / 2) * paper.perUnit;
  const line = (values) => values.map((value, i) => [toX(timesMs[i]), toY(value)]);
  const { waves, intervals } = listWaves();
  toMs = (x) => 1000 * (startS + x / paper.perSecond);

  drawGrid(pen, paper, startS + 1, toY(0));
  drawWaves(pen, toX, waves);
  pen.use("ink", 0.18).curve([...line(upper), ...line(lower).reverse()], 0);
  pen.use("ink").curve(line(median), 1.8);
  pen.use("#fff").box(0, pen.height - FOOT_PX, pen.width, pen.height);
  pen.use("muted").text(paper.caption, 12, pen.height - 6, "left");
  const advice = canSetIntervals ? "drag a mark to set it in every beat" : "with the quartiles";
  byId("median-count").textContent = `of ${count}; ${advice}`;
  byId("median-intervals").textContent = intervals.join(" · ");
}

function boundaryNear({ offsetX }) {
  const distance = ({ x }) => Math.abs(x - offsetX);
  return boundaries
    .filter((each) => distance(each) <= REACH_PX)
    .sort((a, b) => distance(a) - distance(b))[0];
}

canvas.addEventListener("pointerdown", (event) => {
  const boundary = event.button === 0 && boundaryNear(event);
  if (!boundary) return;
  canvas.setPointerCapture(event.pointerId);
  dragged = { ...boundary, gripPx: event.offsetX - boundary.x };
});

canvas.addEventListener("pointermove", (event) => {
  canvas.style.cursor = dragged || boundaryNear(event) ? "ew-resize" : "";
  if (!dragged) return;
  dragged.afterMs = toMs(event.offsetX - dragged.gripPx);
  drawMedian();
});

for (const type of ["pointerup", "pointercancel"]) {
  canvas.addEventListener(type, () => {
    if (type === "pointerup" && dragged?.afterMs !== undefined) setBoundary(dragged);
    dragged = null;
    drawMedian();
  });
}
