// The corrections that a reviewer can make. None can leave waves out of order or overlapping.
import { clamp, durationS, fs, nSamples } from "./data.js";
import { commit, currentRhythm, marks, waveIndex } from "./marks.js";
import { readTrace } from "./samples.js";
import { view } from "./view.js";

const USUAL_WIDTH_S = { p: 0.1, qrs: 0.09, t: 0.18 };

/** The first and last free samples between the waves at two indices. */
function roomBetween(before, after) {
  return [(marks.waves[before]?.offset ?? -1) + 1, (marks.waves[after]?.onset ?? nSamples) - 1];
}

/** The sample that lies furthest from the line between a wave's ends. */
function findPeak(onset, offset) {
  const { points, firstS, stepS } = readTrace(view.kind, onset / fs, offset / fs);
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
  commit({ index: waveIndex(wave.onset), count: 1, waves: [moved] });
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
  if (wave) commit({ index: waveIndex(wave.onset), waves: [wave] });
  else view.remark = "No room here: shorten or delete a wave first.";
}

export const deleteWave = (wave) => commit({ index: waveIndex(wave.onset), count: 1 });

/** Overrule the rhythm; an empty label goes back to the computed one. */
export function setLabel(label) {
  const { episodes } = currentRhythm();
  const af = episodes.length ? episodes : [{ start_s: 0, end_s: durationS }];
  commit({ overrule: label ? { label, episodes: label === "AF" ? af : [] } : null });
}

export function episodeAt(timeS) {
  return currentRhythm().episodes.find(
    (episode) => episode.start_s <= timeS && timeS < episode.end_s,
  );
}

/** Give the episode at a time a new start or end, or with null delete it. */
export function changeEpisode(timeS, change) {
  const episode = episodeAt(timeS);
  const others = currentRhythm().episodes.filter((other) => other !== episode);
  const untilS = others.find((other) => other.start_s > timeS)?.start_s ?? durationS;
  const sinceS = others.findLast((other) => other.end_s <= timeS)?.end_s ?? 0;
  const changed = change && { ...(episode ?? { start_s: sinceS, end_s: untilS }), ...change };
  const episodes = changed && changed.end_s > changed.start_s ? [...others, changed] : others;
  episodes.sort((a, b) => a.start_s - b.start_s);
  commit({ overrule: { label: episodes.length ? "AF" : "OTHER", episodes } });
}
