// The strip: paper, waves, trace, the calipers of one beat and the handles of one wave.
import { beatNear, beatsBetween } from "./beats.js";
import { byId, clamp, data, fs } from "./data.js";
import { currentRhythm, marks, waveIndex } from "./marks.js";
import { drawClock, drawGrid, fitPaper } from "./paper.js";
import { Pen } from "./pen.js";
import { readTrace } from "./samples.js";
import { view } from "./view.js";

const TOP = 26; // above the shading: episodes and RR
const BOTTOM = 18; // below it: the clock
export const strip = byId("trace");
export let handles = []; // of the selected wave: its points and their places on the canvas

/** The beat under the mouse, or else the one of the selected wave. */
export function beatInFocus() {
  const sample = view.pointer ?? view.selected?.peak;
  return sample === undefined || view.draft ? undefined : beatNear(sample);
}

function measureLevel(points) {
  const known = points.filter(Number.isFinite);
  const mean = known.reduce((sum, value) => sum + value, 0) / (known.length || 1);
  return view.kind === "raw" ? mean : 0;
}

/** The trace as canvas points; where many share a pixel, only the highest and the lowest. */
function outline({ points, firstS, stepS }, toX, toY) {
  const group = Math.max(Math.floor(1 / (toX(stepS) - toX(0))), 1);
  const line = [];
  for (let i = 0; i < points.length; i += group) {
    const [x, values] = [toX(firstS + i * stepS), points.subarray(i, i + group)];
    if (group === 1) line.push([x, toY(points[i])]);
    else line.push([x, toY(Math.min(...values))], [x, toY(Math.max(...values))]);
  }
  return line;
}

function drawSpans(pen, toX) {
  const visible = (spans) =>
    spans
      .map((span) => [span.start_s, span.end_s].map((timeS) => clamp(toX(timeS), 0, pen.width)))
      .filter(([left, right]) => right > left);
  for (const [left, right] of visible(data.summary.rhythm.unreadable)) {
    pen.use("unreadable", 0.18).box(left, 0, right, pen.height - BOTTOM);
    if (right - left > 80) pen.use("ink").text("unreadable", left + 6, TOP - 7, "left");
  }
  for (const [left, right] of visible(currentRhythm().episodes))
    pen.use("af").box(left, 0, right, 5);
}

function drawWaves(pen, toX) {
  const shown = marks.waves.slice(
    waveIndex(view.startS * fs),
    waveIndex((view.startS + view.spanS) * fs) + 1,
  );
  const waves = view.draft
    ? [...shown.filter((wave) => wave !== view.selected), view.draft]
    : shown;
  for (const { kind, onset, offset } of waves) {
    const [left, right] = [toX(onset / fs), toX(offset / fs)];
    pen.use(kind, 0.25).box(left, TOP, Math.max(right, left + 1), pen.height - BOTTOM);
    const name = data.waveNames[kind];
    if (right - left > 9 * name.length) pen.use("muted").text(name, (left + right) / 2, TOP + 13);
  }
  pen.use("muted");
  for (const { timeS, rrMs } of beatsBetween(view.startS, view.startS + view.spanS + 3)) {
    const width = toX(rrMs / 1000) - toX(0);
    const x = toX(timeS) - width / 2;
    if (width > 28 && x > 14 && x < pen.width - 14) pen.text(rrMs.toFixed(0), x, TOP - 7);
  }
}

function drawCalipers(pen, toX, { p, qrs, t, prMs, qrsMs, qtMs }) {
  const y = pen.height - BOTTOM - 12;
  const calipers = [
    ["QRS", qrsMs, qrs.onset, qrs.offset, y - 18, "after"],
    ["PR", prMs, p?.onset, qrs.onset, y, "before"],
    ["QT", qtMs, qrs.onset, t?.offset, y, "after"],
  ];
  for (const [name, ms, from, to, level, side] of calipers) {
    if (Number.isNaN(ms)) continue;
    const text = `${name} ${ms.toFixed(0)}`;
    const [left, right] = [toX(from / fs), toX(to / fs)];
    const x = side === "after" ? right + 3 : left - 57;
    pen.use("#fff", 0.85).box(x, level - 8, x + 54, level + 8);
    pen
      .use("ink")
      .rule(left, level, right, level)
      .text(text, x + 27, level + 4, "center", "600 11px");
    for (const end of [left, right]) pen.rule(end, level - 4, end, level + 4);
  }
}

function drawHandles(pen, toX, wave, peakY) {
  const [left, right] = [toX(wave.onset / fs), toX(wave.offset / fs)];
  const y = TOP + 32;
  pen
    .use(wave.kind, 0.15)
    .box(left, TOP, right, pen.height - BOTTOM)
    .use(wave.kind);
  for (const x of [left, right]) pen.box(x - 1, TOP, x + 1, pen.height - BOTTOM);
  pen.box(left - 10, y - 13, left, y + 13).box(right, y - 13, right + 10, y + 13);
  pen
    .use("#fff")
    .rule(left - 6, y - 6, left - 6, y + 6)
    .rule(right + 5, y - 6, right + 5, y + 6);
  const peak = { point: "peak", x: toX(wave.peak / fs), y: peakY };
  pen.use(wave.kind).dot(peak.x, peak.y, 5.5).use("#fff").dot(peak.x, peak.y, 2.5);
  return [peak, { point: "onset", x: left }, { point: "offset", x: right }];
}

export function drawTrace() {
  const pen = new Pen(strip);
  const [below, above] = data.extent;
  const paper = fitPaper(pen, view.spanS, below + above, view.gainSteps);
  const trace = readTrace(view.kind, view.startS, view.startS + view.spanS);
  const baseline =
    pen.height * (0.5 + clamp(((above - below) / 2) * (paper.perUnit / pen.height), -0.2, 0.2));
  const level = measureLevel(trace.points);
  const toX = (timeS) => (timeS - view.startS) * paper.perSecond;
  const toY = (value) => clamp(baseline - (value - level) * paper.perUnit, -1e4, 1e4);

  drawGrid(pen, paper, view.startS, baseline);
  drawSpans(pen, toX);
  drawWaves(pen, toX);
  pen.use("ink").curve(outline(trace, toX, toY), view.spanS > 20 ? 1 : 1.4);
  pen.use("#fff").box(0, pen.height - BOTTOM, pen.width, pen.height);
  drawClock(pen, view.startS, view.startS + view.spanS, toX, pen.height);
  if (!trace.complete) pen.explain("Loading…");
  const beat = beatInFocus();
  if (beat && paper.perSecond > 60) drawCalipers(pen, toX, beat);
  const wave = view.draft ?? view.selected;
  const peakValue = wave && trace.points[Math.round((wave.peak / fs - trace.firstS) / trace.stepS)];
  handles = wave
    ? drawHandles(pen, toX, wave, clamp(toY(peakValue) || baseline, 8, pen.height - 8))
    : [];

  byId("scale").textContent = `${paper.caption} · RR in ms`;
  Object.assign(strip.dataset, { startS: view.startS, spanS: view.spanS });
  strip.ariaBusy = String(!trace.complete);
}
