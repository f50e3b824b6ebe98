// Setting one boundary in all the usual beats of a strip, by the marks on its median beat.
import { currentBeats } from "../state/beats.js";
import { durationS, fs, median, names } from "../state/data.js";
import { formatCount } from "../state/format.js";
import { commit } from "../state/marks.js";
import { computed, isComputed } from "../state/result.js";
import { movePoint } from "./waves.js";

// Over a longer time the heart rate changes, and no one QT is true of all the beats.
export const canSetIntervals = durationS <= 120;

/** The readable beats, without ventricular ones unless most are. */
function listUsualBeats() {
  const readable = currentBeats().filter((beat) => beat.readable);
  const others = readable.filter((beat) => beat.type !== "V");
  return others.length >= readable.length / 2 ? others : readable;
}

/** The usual beats, as they are or with a `boundary` {kind, point, afterMs} set from each R peak. */
function applyBoundary(boundary) {
  return listUsualBeats().map(({ p, qrs, t }) => {
    const waves = { p, qrs, t };
    const { kind, point, afterMs } = boundary ?? {};
    if (!waves[kind]) return waves;
    let sample = Math.round(qrs.peak + (afterMs * fs) / 1000);
    if (kind === "qrs") sample = (point === "onset" ? Math.min : Math.max)(sample, qrs.peak);
    return { ...waves, [kind]: movePoint(waves[kind], point, sample) };
  });
}

/** The median onset and offset of each wave that most beats have, in ms, and the intervals. */
export function measureMedianBeat(boundary) {
  const beats = applyBoundary(boundary);
  const medianMs = (samplesOf) => (median(beats.map(samplesOf)) * 1000) / fs;
  const waves = Object.keys(names.waves)
    .filter((kind) => beats.filter((beat) => beat[kind]).length > beats.length / 2)
    .map((kind) => ({
      kind,
      onset: medianMs((beat) => beat[kind]?.onset - beat.qrs.peak),
      offset: medianMs((beat) => beat[kind]?.offset - beat.qrs.peak),
    }));
  const intervals = {
    p: ["PR", medianMs(({ p, qrs }) => qrs.onset - p?.onset)],
    qrs: ["QRS", medianMs(({ qrs }) => qrs.offset - qrs.onset)],
    t: ["QT", medianMs(({ qrs, t }) => t?.offset - qrs.onset)],
  };
  // Python's figures are those of the heading, and stand whenever they are up to date.
  const known = isComputed() && !boundary ? computed.result.figures : [];
  const describe = ([name, ms]) =>
    `${name} ${known.find(([other]) => other === name)?.[1] ?? ms.toFixed(0)} ms`;
  return { waves, intervals: waves.map(({ kind }) => describe(intervals[kind])) };
}

export function setBoundary(boundary) {
  const { kind, point } = boundary;
  const [before, after] = [applyBoundary(null), applyBoundary(boundary)];
  const hasMoved = (_, i) => before[i][kind]?.[point] !== after[i][kind]?.[point];
  const [remove, add] = [before, after].map((beats) =>
    beats.filter(hasMoved).map((beat) => beat[kind]),
  );
  const title = `Set the ${names.waves[kind]} ${point} of ${formatCount(add.length, "beat")}`;
  if (add.length) commit(title, { remove, add });
}
