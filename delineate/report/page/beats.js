// Beats and their intervals, from the waves as they are now. The rules are those of the package.
import { bisect, data, fs } from "./data.js";
import { marks } from "./marks.js";

const { calibration } = data.corrections;
const { unreadable } = data.summary.rhythm;
const toMs = (samples) => (samples * 1000) / fs;
let measured = { revision: -1, beats: [] };

function isReadable(first, last) {
  const next = unreadable[bisect(unreadable, (span) => span.end_s * fs > first)];
  return !next || next.start_s * fs > last;
}

function measureBeat(before, qrs, after, previous) {
  const near = (from, to, limitMs) => toMs(to - from) <= limitMs;
  const p =
    before?.kind === "p" && near(before.onset, qrs.onset, data.pairing.maxPrMs) ? before : null;
  const t =
    after?.kind === "t" && near(qrs.offset, after.onset, data.pairing.maxStMs) ? after : null;
  let rr =
    previous && isReadable(previous.qrs.peak, qrs.peak) ? toMs(qrs.peak - previous.qrs.peak) : NaN;
  if (calibration) rr = calibration.intercept_ms + calibration.slope * rr;
  const qt = t ? toMs(t.offset - qrs.onset) : NaN;
  return {
    p,
    qrs,
    t,
    timeS: qrs.peak / fs,
    rrMs: rr,
    prMs: p ? toMs(qrs.onset - p.onset) : NaN,
    qrsMs: toMs(qrs.offset - qrs.onset),
    qtMs: qt,
    qtcMs: qt / Math.cbrt(rr / 1000),
    confidence: Math.min(p?.confidence ?? 1, qrs.confidence, t?.confidence ?? 1),
    readable: isReadable(qrs.peak, qrs.peak),
  };
}

export function currentBeats() {
  if (measured.revision !== marks.revision) {
    const { waves, revision } = marks;
    const beats = [];
    waves.forEach((wave, i) => {
      if (wave.kind === "qrs")
        beats.push(measureBeat(waves[i - 1], wave, waves[i + 1], beats.at(-1)));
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
  const rr = Float32Array.from(
    currentBeats()
      .map((beat) => beat.rrMs)
      .filter(Number.isFinite),
  ).sort();
  const rare = Math.floor(rr.length / 2000);
  const [low, high] = rr.length
    ? [rr[rare] - 100, Math.min(rr.at(-1 - rare), 3900) + 100]
    : [400, 1200];
  const step = high - low > 2000 ? 1000 : high - low > 900 ? 400 : 200;
  return [Math.max(Math.floor(low / step), 0) * step, Math.ceil(high / step) * step, step];
}
