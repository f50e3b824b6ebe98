// Beats and their intervals, from the waves as they are now, by the rules of waves/beats.py.
import { bisect, data, fs } from "./data.js";
import { marks } from "./marks.js";

const { calibration } = data.corrections;
const { unreadable } = data.summary.rhythm;
const { maxPrS, maxStS } = data.beats;
// By interval, the R peaks of the beats in which a gap or an end of the recording cuts it.
const cut = Object.fromEntries(
  Object.entries(data.beats.cut).map(([name, peaks]) => [name, new Set(peaks)]),
);
const toMs = (samples) => (samples * 1000) / fs;
let measured = { revision: -1, beats: [] };

function isReadable(first, last) {
  const next = unreadable[bisect(unreadable, (span) => span.end_s > first / fs)];
  return !next || next.start_s > last / fs;
}

function measureBeat(waves, index, previous) {
  const [before, qrs] = [waves[index - 1], waves[index]];
  const after = waves[waves[index + 1]?.kind === "p" ? index + 2 : index + 1];
  const p = before?.kind === "p" && qrs.onset - before.onset <= maxPrS * fs ? before : null;
  const t = after?.kind === "t" && after.onset - qrs.offset <= maxStS * fs ? after : null;
  const interval = (name, from, to) => (cut[name].has(qrs.peak) ? NaN : toMs(to - from));
  let rrMs = previous && isReadable(previous.peak, qrs.peak) ? toMs(qrs.peak - previous.peak) : NaN;
  if (calibration) rrMs = calibration.intercept_ms + calibration.slope * rrMs;
  const qtMs = interval("qt", qrs.onset, t?.offset);
  return {
    p,
    qrs,
    t,
    timeS: qrs.peak / fs,
    rrMs,
    prMs: interval("pr", p?.onset, qrs.onset),
    qrsMs: interval("qrs", qrs.onset, qrs.offset),
    qtMs,
    qtcMs: qtMs / Math.sqrt(rrMs / 1000),
    weakest: [p, t].reduce((a, b) => (b?.confidence < a.confidence ? b : a), qrs),
    readable: isReadable(qrs.peak, qrs.peak),
  };
}

export function currentBeats() {
  if (measured.revision !== marks.revision) {
    const { waves, revision } = marks;
    const beats = [];
    waves.forEach((wave, index) => {
      if (wave.kind === "qrs") beats.push(measureBeat(waves, index, beats.at(-1)?.qrs));
    });
    measured = { revision, beats };
  }
  return measured.beats;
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

/** Round limits in ms that hold all RR intervals but the rarest, and a step between ticks. */
export function rangeOfRr() {
  const beats = currentBeats();
  const rr = new Uint32Array(beats.length);
  let count = 0;
  for (const { rrMs } of beats) if (rrMs > 0) rr[count++] = rrMs;
  rr.subarray(0, count).sort();
  const rare = Math.floor(count / 500);
  const [low, high] = count
    ? [rr[rare] - 100, Math.min(rr[count - 1 - rare], 3900) + 100]
    : [400, 1200];
  const step = high - low > 2600 ? 1000 : high - low > 900 ? 500 : 200;
  return [Math.max(Math.floor(low / step), 0) * step, Math.ceil(high / step) * step, step];
}
