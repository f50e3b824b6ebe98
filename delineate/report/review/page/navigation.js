// Jumps: to an episode, to a doubtful beat, to the next wave.
import { currentBeats } from "./beats.js";
import { formatClock, fs } from "./data.js";
import { currentRhythm, marks, waveIndex } from "./marks.js";
import { centreOn, sampleAt, update, view } from "./view.js";

const visited = []; // the R peaks that "next least-confident beat" has shown, in order
let lastJump = {}; // a jump near either end cannot centre on its episode, so remember it

/** Bring a wave into view, if it is not. */
export function reveal(wave) {
  if (wave && (wave.onset < sampleAt(0.03) || wave.offset > sampleAt(0.97)))
    centreOn(wave.peak / fs);
}

/** Centre on a beat, and select its least certain wave. */
export function showBeat({ weakest, timeS }, remark = "") {
  update({ selected: weakest, remark, pointer: null });
  centreOn(timeS);
}

export function stepWave(direction) {
  const from = view.selected
    ? waveIndex(view.selected.onset) + direction
    : waveIndex(sampleAt(0.5));
  const selected = marks.waves[from] ?? view.selected ?? marks.waves.at(-1) ?? null;
  update({ selected, pointer: null, remark: "" });
  reveal(selected);
}

export function stepEpisode(direction) {
  const { episodes } = currentRhythm();
  if (!episodes.length) return;
  const hereS = view.startS && view.startS + view.spanS / 2;
  const ahead = episodes.filter((episode) => episode.start_s < hereS).length - (direction < 0);
  const next = lastJump.startS === view.startS ? lastJump.index + direction : ahead;
  const index = (next + episodes.length) % episodes.length;
  const [from, to] = [episodes[index].start_s, episodes[index].end_s]
    .map(Math.floor)
    .map(formatClock);
  update({
    selected: null,
    remark: `AF episode ${index + 1} of ${episodes.length}: ${from} to ${to}.`,
  });
  centreOn(episodes[index].start_s);
  lastJump = { index, startS: view.startS };
}

export function stepDoubt(direction) {
  const beats = currentBeats();
  if (direction < 0) visited.splice(-2);
  if (visited.length >= beats.length) visited.length = 0;
  const seen = new Set(visited);
  const rank = (beat) => beat.weakest.confidence + !beat.readable; // beats in noise come last
  const unseen = beats.filter((beat) => !seen.has(beat.qrs.peak));
  if (!unseen.length) return;
  const beat = unseen.reduce((a, b) => (rank(b) < rank(a) ? b : a));
  visited.push(beat.qrs.peak);
  showBeat(beat, `Least confident, no. ${visited.length}.`);
}
