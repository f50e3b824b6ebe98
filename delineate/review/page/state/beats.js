// Beats and their intervals, from the waves as they are now, by the rules of beats/intervals.py.
import { bisect, data, fs, rules } from "./data.js";
import { derive, marks } from "./marks.js";
import { computed, isComputed } from "./result.js";
import { FIBRILLATION, currentRhythm, hiddenSpans } from "./rhythm.js";
import { findSpan, joinSpans } from "./spans.js";

const { calibration } = data.corrections;
const toMs = (samples) => (samples * 1000) / fs;

export const isHidden = (wave) => Boolean(findSpan(hiddenSpans(), wave.peak / fs));

/** The P and the T wave that belong to the QRS complex at an index, or null. */
export function findCompanions(waves, index) {
  const [before, qrs] = [waves[index - 1], waves[index]];
  const after = waves[waves[index + 1]?.kind === "p" ? index + 2 : index + 1];
  return {
    p: before?.kind === "p" && qrs.onset - before.onset <= rules.maxPrS * fs ? before : null,
    t: after?.kind === "t" && after.onset - qrs.offset <= rules.maxStS * fs ? after : null,
  };
}

/** The type and the shape that Python gave the beat in a QRS complex; Q for a new beat. */
function lookUpBeat(qrs) {
  const { peaks, types, shapes } = computed.result.beats;
  const index = bisect(peaks, (peak) => peak >= qrs.onset);
  return peaks[index] <= qrs.offset ? [types[index], shapes[index]] : ["Q", null];
}

function measureBeats() {
  const { waves } = marks;
  const { unreadable, events } = currentRhythm();
  const breaks = joinSpans([...unreadable, ...events.filter(({ kind }) => kind === FIBRILLATION)]);
  // By interval, the R peaks of the beats in which a gap or an end of the recording cuts it.
  const cut = Object.fromEntries(
    Object.entries(computed.result.beats.cut).map(([name, peaks]) => [name, new Set(peaks)]),
  );
  const beats = [];
  waves.forEach((qrs, index) => {
    if (qrs.kind !== "qrs" || isHidden(qrs)) return;
    const { p, t } = findCompanions(waves, index);
    const [type, shape] = lookUpBeat(qrs);
    const interval = (name, from, to) => (cut[name].has(qrs.peak) ? NaN : toMs(to - from));
    const [previous, timeS] = [beats.at(-1), qrs.peak / fs];
    const follows = previous && !findSpan(breaks, previous.timeS, timeS);
    let rrMs = follows ? toMs(qrs.peak - previous.qrs.peak) : NaN;
    if (calibration) rrMs = calibration.intercept_ms + calibration.slope * rrMs;
    const qtMs = interval("qt", qrs.onset, t?.offset);
    beats.push({
      p,
      qrs,
      t,
      timeS,
      type: qrs.type ?? type,
      shape,
      rrMs,
      prMs: interval("pr", p?.onset, qrs.onset),
      qrsMs: interval("qrs", qrs.onset, qrs.offset),
      qtMs,
      qtcMs: qtMs / Math.sqrt(rrMs / 1000),
      weakest: [p, t].reduce((a, b) => (b?.confidence < a.confidence ? b : a), qrs),
      readable: !findSpan(unreadable, timeS),
    });
  });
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
  const counts = { N: 0, S: 0, V: 0, Q: 0 };
  for (const beat of beats) counts[beat.type] += 1;
  return counts;
}

/** Count beats by type in words, as "1,427 N, 7 V". */
export function describeTypes(beats) {
  const present = Object.entries(countTypes(beats)).filter(([, count]) => count);
  return present.map(([type, count]) => `${count.toLocaleString("en")} ${type}`).join(", ");
}

/** Whether a person should look. While an edit is not worked out, it errs towards yes. */
export const needsReview = derive(() => {
  const known = computed.result.summary.rhythm.needs_review;
  if (isComputed() || known) return known;
  const { label, events } = currentRhythm();
  const readable = currentBeats().filter((beat) => beat.readable);
  const vBurden = countTypes(readable).V / (readable.length || 1);
  const serious = events.some((event) => event.needs_review);
  return label !== "NSR" || serious || vBurden >= rules.highVBurden;
});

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
