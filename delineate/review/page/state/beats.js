// Beats and their intervals, from the waves as they are now, by the rules of beats/intervals.py.
import { bisect, data, fs, rules } from "./data.js";
import { derive, marks } from "./marks.js";
import { computed } from "./result.js";
import { FIBRILLATION, currentRhythm, hiddenSpans } from "./rhythm.js";
import { findSpan, followSpans, joinSpans } from "./spans.js";

const { calibration } = data.corrections;
const toMs = (samples) => (samples * 1000) / fs;

export const isHidden = (wave) => Boolean(findSpan(hiddenSpans(), wave.peak / fs));

/** The P and the T wave that belong to the QRS complex at an index, or null. */
export function findCompanions(waves, index) {
  const before = waves[index - 1];
  const qrs = waves[index];
  const after = waves[waves[index + 1]?.kind === "p" ? index + 2 : index + 1];
  return {
    p: before?.kind === "p" && qrs.onset - before.onset <= rules.maxPrS * fs ? before : null,
    t: after?.kind === "t" && after.onset - qrs.offset <= rules.maxStS * fs ? after : null,
  };
}

const splitShapes = new Map(); // by R peak, the shapes that the reviewer split off
let splits = 0;

/** Give beats a shape of their own. It lasts until the page is closed. */
export function setShape(beats) {
  splits += 1;
  for (const { qrs } of beats) splitShapes.set(qrs.peak, -splits);
  marks.revision += 1;
}

export const isSplitOff = (shape) => shape < 0;

/** An interval, unless Python found that a gap or an end of the recording cuts it. */
const measureInterval = (name, { peak }, from, to) =>
  computed.result.beats.cut[name].includes(peak) ? NaN : toMs(to - from);

/** What is needed of only a few beats at a time is worked out when it is asked for. */
class Beat {
  constructor({ p, t }, qrs, type, shape, rrMs, readable) {
    this.p = p;
    this.qrs = qrs;
    this.t = t;
    this.timeS = qrs.peak / fs;
    this.type = type;
    this.shape = shape;
    this.rrMs = rrMs;
    this.readable = readable;
  }

  get prMs() {
    return measureInterval("pr", this.qrs, this.p?.onset, this.qrs.onset);
  }

  get qrsMs() {
    return measureInterval("qrs", this.qrs, this.qrs.onset, this.qrs.offset);
  }

  get qtMs() {
    return measureInterval("qt", this.qrs, this.qrs.onset, this.t?.offset);
  }

  get qtcMs() {
    return this.qtMs / Math.sqrt(this.rrMs / 1000);
  }

  get weakest() {
    return [this.p, this.t].reduce((a, b) => (b?.confidence < a.confidence ? b : a), this.qrs);
  }
}

/** A beat has the type and the shape that Python gave it. A new one is Q, and has no shape. */
function measureBeats() {
  const { waves } = marks;
  const { peaks, types, shapes } = computed.result.beats;
  const { unreadable, events } = currentRhythm();
  const breaks = joinSpans([...unreadable, ...events.filter(({ kind }) => kind === FIBRILLATION)]);
  const [findHidden, findUnreadable, findBreak] = [hiddenSpans(), unreadable, breaks].map(
    followSpans,
  );
  const beats = [];
  let [row, previous] = [0, null];
  for (let index = 0; index < waves.length; index++) {
    const qrs = waves[index];
    const timeS = qrs.peak / fs;
    if (qrs.kind !== "qrs" || findHidden(timeS, timeS)) continue;
    while (peaks[row] < qrs.onset) row += 1;
    const isKnown = peaks[row] <= qrs.offset;
    const type = qrs.type ?? (isKnown ? types[row] : "Q");
    const shape = splitShapes.get(qrs.peak) ?? (isKnown ? shapes[row] : null);
    const follows = previous && !findBreak(previous.timeS, timeS);
    let rrMs = follows ? toMs(qrs.peak - previous.qrs.peak) : NaN;
    if (calibration) rrMs = calibration.intercept_ms + calibration.slope * rrMs;
    previous = new Beat(
      findCompanions(waves, index),
      qrs,
      type,
      shape,
      rrMs,
      !findUnreadable(timeS, timeS),
    );
    beats.push(previous);
  }
  return beats;
}

export const currentBeats = derive(measureBeats);
export const isEctopic = (beat) => beat.type === "S" || beat.type === "V";
export const colourOfType = (type) => ({ S: "s", V: "v" })[type] ?? "muted";

/** The beats of each QRS shape, by its number. */
export const beatsByShape = derive(() =>
  Map.groupBy(
    currentBeats().filter((beat) => beat.readable && beat.shape !== null),
    (beat) => beat.shape,
  ),
);

/** How many beats there are of each type. */
export function countTypes(beats) {
  let [S, V, Q] = [0, 0, 0];
  for (const { type } of beats) {
    if (type === "S") S += 1;
    else if (type === "V") V += 1;
    else if (type === "Q") Q += 1;
  }
  return { N: beats.length - S - V - Q, S, V, Q };
}

/** Count beats by type in words, as "1,427 N, 7 V". */
export function describeTypes(beats) {
  const present = Object.entries(countTypes(beats)).filter(([, count]) => count);
  return present.map(([type, count]) => `${count.toLocaleString("en")}\u00a0${type}`).join(", ");
}

export function beatsBetween(startS, endS) {
  const beats = currentBeats();
  const [first, stop] = [startS, endS].map((timeS) => bisect(beats, (beat) => beat.timeS >= timeS));
  return beats.slice(first, stop);
}

/** The beat whose waves are nearest to a sample, within a second. */
export function beatNear(sample) {
  const distance = ({ p, qrs, t }) =>
    Math.max((p ?? qrs).onset - sample, sample - (t ?? qrs).offset);
  return beatsBetween(sample / fs - 1, sample / fs + 1).sort(
    (a, b) => distance(a) - distance(b),
  )[0];
}
