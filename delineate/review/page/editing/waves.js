// Moving, adding and deleting waves. Nothing here can leave them out of order or overlapping.
import { findCompanions } from "../state/beats.js";
import { clamp, data, fs, nSamples, names, rules } from "../state/data.js";
import { commit, marks, waveIndex } from "../state/marks.js";
import { readTrace } from "../state/samples.js";
import { update, view } from "../state/view.js";

const USUAL_WIDTH_S = { p: 0.1, qrs: 0.09, t: 0.18 };

/** The first and last free samples between the waves at two indices. */
function roomBetween(before, after) {
  return [(marks.waves[before]?.offset ?? -1) + 1, (marks.waves[after]?.onset ?? nSamples) - 1];
}

/** The sample that lies furthest from the line between a wave's ends. */
function findPeak(onset, offset) {
  const lead = view.lead ?? data.rhythmLead;
  const { points, firstS, stepS } = readTrace(view.kind, lead, onset / fs, offset / fs);
  let [peak, furthest] = [(onset + offset) / 2, 0];
  points.forEach((value, i) => {
    const line = points[0] + ((points.at(-1) - points[0]) * i) / (points.length - 1);
    if (Math.abs(value - line) > furthest)
      [peak, furthest] = [(firstS + i * stepS) * fs, Math.abs(value - line)];
  });
  return clamp(Math.round(peak), onset, offset);
}

/** A wave with its onset, peak or offset as near to a sample as its neighbours allow. */
export function movePoint(wave, point, sample) {
  const index = waveIndex(wave.onset);
  const [first, last] = roomBetween(index - 1, index + 1);
  const limits = {
    onset: [first, Math.max(wave.offset - 1, wave.onset)],
    peak: [wave.onset, wave.offset],
    offset: [Math.min(wave.onset + 1, wave.offset), last],
  };
  const moved = { ...wave, [point]: clamp(sample, ...limits[point]), confidence: 1 };
  if (moved.peak < moved.onset || moved.peak > moved.offset)
    moved.peak = findPeak(moved.onset, moved.offset);
  return moved;
}

export function replaceWave(wave, moved) {
  if (["onset", "peak", "offset"].every((point) => wave[point] === moved[point])) return;
  commit(`Moved a ${names.waves[wave.kind]} wave`, {
    remove: [wave],
    add: [moved],
    atS: wave.peak / fs,
  });
}

/** A new wave from one sample to another, or of the usual width around one; null without room. */
export function draftWave(kind, from, to = null) {
  const index = waveIndex(from);
  const room = roomBetween(index - 1, index);
  const half = Math.round((USUAL_WIDTH_S[kind] * fs) / 2);
  const ends = to === null ? [from - half, from + half] : [Math.min(from, to), Math.max(from, to)];
  const [onset, offset] = ends.map((sample) => clamp(sample, ...room));
  if (from < room[0] || from > room[1] || offset <= onset) return null;
  return { kind, onset, peak: findPeak(onset, offset), offset, confidence: 1 };
}

export function addWave(wave) {
  if (!wave) return update({ remark: "No room here: shorten or delete a wave first." });
  commit(`Added a ${names.waves[wave.kind]} wave`, { add: [wave], atS: wave.peak / fs });
}

/** The T wave that would have no beat without the QRS complex at an index, if there is one. */
function findDependentT(index) {
  const { waves } = marks;
  const t = waves[waves[index + 1]?.kind === "p" ? index + 2 : index + 1];
  if (t?.kind !== "t") return null;
  // A false QRS complex can stand between a true one and its T wave.
  const before = waves[waves[index - 1]?.kind === "p" ? index - 2 : index - 1];
  return before?.kind === "qrs" && t.onset - before.offset <= rules.maxStS * fs ? null : t;
}

/** Delete a wave. A QRS complex takes its T wave along; its P wave may be real, and stays. */
export function deleteWave(wave) {
  const [index, atS] = [waveIndex(wave.onset), wave.peak / fs];
  if (wave.kind !== "qrs")
    return commit(`Deleted a ${names.waves[wave.kind]} wave`, { remove: [wave], atS });
  const [{ p }, t] = [findCompanions(marks.waves, index), findDependentT(index)];
  const title = `Deleted a QRS complex${t ? " and its T wave" : ""}`;
  commit(title, { remove: t ? [wave, t] : [wave], atS });
  if (p) update({ remark: `${title}. Its P wave stays, as one that was not conducted.` });
}
