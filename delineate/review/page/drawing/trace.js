// The strip: paper, leads, waves, beat types, the intervals of one beat and the handles of one wave.
import { beatNear, beatsBetween, colourOfType, isEctopic, isHidden } from "../state/beats.js";
import { byId, clamp, data, fs, names } from "../state/data.js";
import { marks, waveIndex } from "../state/marks.js";
import { currentRhythm, otherParts } from "../state/rhythm.js";
import { isSelected } from "../state/selection.js";
import { view } from "../state/view.js";
import { colourOfEvent, drawStretch, isSelectedEvent, nameEvent, placeSpans } from "./bands.js";
import { drawCalipers } from "./calipers.js";
import { layOutLeads } from "./lanes.js";
import { drawClock, drawGrid, outline } from "./paper.js";
import { Pen } from "./pen.js";

export const EVENT_BAR = { top: 5, bottom: 21 }; // below the line that marks AF
const TOP = 40; // above the shading: AF, events, and then beat types and RR
const BOTTOM = 18; // below it: the clock
export const strip = byId("trace");
export let pixelsPerUnit = 1; // of the trace's height
export let handles = []; // of the selected wave: its points and their places on the canvas

/** The beat under the mouse, or else the one of the selected wave. */
export function beatInFocus() {
  const sample = view.pointer ?? view.selected?.peak;
  return sample === undefined || view.draft ? undefined : beatNear(sample);
}

function drawRhythm(pen, toX) {
  const { unreadable, episodes, events } = currentRhythm();
  const place = (spans) => placeSpans(spans, toX, 0, pen.width);
  const floor = pen.height - BOTTOM;
  for (const { left, right } of place(unreadable)) {
    pen.use("unreadable", 0.18).box(left, 0, right, floor);
    if (right - left > 80)
      pen.use("ink").text("unreadable", left + 6, EVENT_BAR.bottom - 4, "left");
  }
  for (const { left, right } of place(episodes)) {
    pen.use("af").box(left, 0, right, EVENT_BAR.top);
    pen.text("AF", left + 4, EVENT_BAR.bottom - 4, "left", "600 11px");
  }
  for (const { span, left, right } of place(otherParts())) {
    pen.use("other").box(left, 0, right, EVENT_BAR.top);
    if (right - left > 60)
      pen.text(names.parts[span.kind], left + 4, EVENT_BAR.bottom - 4, "left", "600 11px");
  }
  for (const { span, left, right } of place(events)) {
    const [colour, selected] = [colourOfEvent(span), isSelectedEvent(span)];
    pen.use("#fff").box(left, EVENT_BAR.top, right, EVENT_BAR.bottom);
    pen.use(colour, selected ? 1 : 0.2).box(left, EVENT_BAR.top, right, EVENT_BAR.bottom);
    if (selected) pen.frame(left, EVENT_BAR.top, right, floor);
    pen.use(selected ? "#fff" : colour);
    if (right - left > 40)
      pen.text(nameEvent(span), left + 5, EVENT_BAR.bottom - 4, "left", "600 11px");
  }
}

function drawWaves(pen, toX) {
  const shown = marks.waves
    .slice(waveIndex(view.startS * fs), waveIndex((view.startS + view.spanS) * fs) + 1)
    .filter((wave) => !isHidden(wave));
  const waves = view.draft
    ? [...shown.filter((wave) => wave !== view.selected), view.draft]
    : shown;
  for (const { kind, onset, offset } of waves) {
    const [left, right] = [toX(onset / fs), toX(offset / fs)];
    pen.use(kind, 0.25).box(left, TOP, Math.max(right, left + 1), pen.height - BOTTOM);
    const name = names.waves[kind];
    if (right - left > 9 * name.length) pen.use("muted").text(name, (left + right) / 2, TOP + 13);
  }
}

/** Each beat's type, underlined if it is the reviewer's, and the RR intervals between them. */
function drawBeatLabels(pen, toX) {
  const y = TOP - 6;
  const roomForAll = toX(1) - toX(0) > 30;
  for (const beat of beatsBetween(view.startS, view.startS + view.spanS + 10)) {
    const [x, width] = [toX(beat.timeS), toX(beat.rrMs / 1000) - toX(0)];
    if (width > 42) pen.use("muted").text(beat.rrMs.toFixed(0), x - width / 2, y);
    if (isSelected(beat)) pen.use("accent", 0.25).box(x - 8, y - 12, x + 8, y + 4);
    if (!roomForAll && !isEctopic(beat)) continue;
    pen.use(colourOfType(beat.type)).text(beat.type, x, y, "center", "700 13px");
    if (beat.qrs.type) pen.box(x - 5, y + 2, x + 5, y + 4);
  }
}

function drawIntervals(pen, toX, { p, qrs, t, prMs, qrsMs, qtMs }) {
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

function drawSelectedWave(pen, toX, { trace, toY, baseline }) {
  const wave = view.draft ?? view.selected;
  if (!wave) return [];
  const peakValue = trace.points[Math.round((wave.peak / fs - trace.firstS) / trace.stepS)];
  return drawHandles(pen, toX, wave, clamp(toY(peakValue) || baseline, 8, pen.height - 8));
}

export function drawTrace() {
  if (view.overview) return;
  const shown = view.lead === null ? [...data.leads.keys()] : [view.lead];
  strip.style.setProperty("--leads", shown.length);
  const pen = new Pen(strip);
  const lanes = layOutLeads(pen, shown, TOP, pen.height - TOP - BOTTOM);
  const [{ paper, baseline }] = lanes;
  const toX = (timeS) => (timeS - view.startS) * paper.perSecond;
  const complete = lanes.every(({ trace }) => trace.complete);

  drawGrid(pen, paper, view.startS, baseline);
  drawRhythm(pen, toX);
  if (view.shading) drawWaves(pen, toX);
  drawStretch(pen, toX, { left: 0, right: pen.width, top: 0, bottom: pen.height - BOTTOM });
  for (const { lead, trace, baseline, toY } of lanes) {
    pen.use("ink").curve(outline(trace, toX, toY), view.spanS > 20 ? 1 : 1.3);
    if (data.leads.length > 1)
      pen.tag(data.leads[lead].name, 4, baseline - (lanes.length > 3 ? 7 : 12), "ink");
  }
  drawBeatLabels(pen, toX);
  pen.use("#fff").box(0, pen.height - BOTTOM, pen.width, pen.height);
  drawClock(pen, view.startS, view.startS + view.spanS, toX, pen.height);
  if (!complete) pen.explain("Loading…");
  const beat = beatInFocus();
  if (beat && paper.perSecond > 60 && view.shading) drawIntervals(pen, toX, beat);
  drawCalipers(pen, toX, paper, { top: TOP, bottom: pen.height - BOTTOM });
  pixelsPerUnit = paper.perUnit;
  const rhythmLane = lanes.find(({ lead }) => lead === data.rhythmLead) ?? lanes[0];
  handles = drawSelectedWave(pen, toX, rhythmLane);

  byId("scale").textContent = paper.caption;
  Object.assign(strip.dataset, { startS: view.startS, spanS: view.spanS });
  strip.ariaBusy = String(!complete);
}
