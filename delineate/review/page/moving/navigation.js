// Jumps: to an event, an episode, a pause, an ectopic or doubtful beat, and the next wave.
import { currentBeats, isEctopic, isHidden } from "../state/beats.js";
import { durationS, fs, names } from "../state/data.js";
import { formatSpan } from "../state/format.js";
import { marks, waveIndex } from "../state/marks.js";
import { currentRhythm } from "../state/rhythm.js";
import { lengthOf } from "../state/spans.js";
import { centreOn, sampleAt, select, update, view } from "../state/view.js";

const visited = []; // the R peaks that "doubtful beat" has shown, in order
let lastJump = {}; // a jump near either end cannot centre on its goal, so remember where it led

/** Bring a time into view, if it is not. */
export function reveal(timeS) {
  const outside = timeS * fs < sampleAt(0.03) || timeS * fs > sampleAt(0.97);
  if (outside || view.overview) centreOn(timeS);
}

export function showBeat(beat, remark = "", wave = beat.qrs) {
  select({ selected: wave, remark });
  centreOn(beat.timeS);
}

export function selectEvent(event, place = "") {
  const remark = `${names.events[event.kind]}${place}, ${formatSpan(event)}. ${event.reason}`;
  select({ event, remark });
}

/** Show all of an event if it fits, and otherwise its start with the beats before. */
export function showEvent(event, place = "") {
  selectEvent(event, place);
  centreOn(event.start_s + Math.min(lengthOf(event) / 2, 0.35 * view.spanS));
}

export function showTime(timeS, remark) {
  select({ remark });
  centreOn(timeS);
}

export function stepWave(direction) {
  let index = view.selected ? waveIndex(view.selected.onset) + direction : waveIndex(sampleAt(0.5));
  while (marks.waves[index] && isHidden(marks.waves[index])) index += direction;
  const selected = marks.waves[index] ?? view.selected ?? marks.waves.at(-1) ?? null;
  select({ selected, pointer: null });
  if (selected) reveal(selected.peak / fs);
}

/** Go to the next or the previous of some items in order, and round from the last to the first. */
function stepThrough(items, timeOf, direction, noun, show) {
  if (!items.length) return update({ remark: `There is no ${noun}.` });
  const stayed = lastJump.startS === view.startS;
  const hereS = stayed ? lastJump.timeS : view.startS ? view.startS + view.spanS / 2 : -1;
  const isLast = (item) => stayed && noun === lastJump.noun && timeOf(item) === hereS;
  let index =
    direction > 0
      ? items.findIndex((item) => timeOf(item) > hereS)
      : items.findLastIndex((item) => timeOf(item) < hereS);
  if (items[lastJump.index] && isLast(items[lastJump.index])) index = lastJump.index + direction;
  if (!items[index]) index = direction > 0 ? 0 : items.length - 1;
  show(items[index], `${(index + 1).toLocaleString("en")} of ${items.length.toLocaleString("en")}`);
  lastJump = { noun, index, timeS: timeOf(items[index]), startS: view.startS };
}

export const listPauses = () => currentRhythm().events.filter(({ kind }) => kind === "pause");
const startOf = (span) => span.start_s;

export function stepEvent(direction) {
  stepThrough(currentRhythm().events, startOf, direction, "event", (event, place) =>
    showEvent(event, ` (event ${place})`),
  );
}

export function stepPause(direction) {
  stepThrough(listPauses(), startOf, direction, "pause", (event, place) =>
    showEvent(event, ` ${place}`),
  );
}

export function stepEpisode(direction) {
  stepThrough(currentRhythm().episodes, startOf, direction, "AF episode", (episode, place) =>
    showTime(episode.start_s, `AF episode ${place}: ${formatSpan(episode)}.`),
  );
}

function stepBeats(beats, direction, noun) {
  const title = noun[0].toUpperCase() + noun.slice(1);
  stepThrough(
    beats,
    (beat) => beat.timeS,
    direction,
    noun,
    (beat, place) => showBeat(beat, `${title} ${place}.`),
  );
}

export const stepEctopic = (direction) =>
  stepBeats(currentBeats().filter(isEctopic), direction, "ectopic beat");

/** How sure the model was of a beat: of its least sure wave. Beats in noise count as sure. */
export const certaintyOf = (beat) => beat.weakest.confidence + !beat.readable;

export function stepDoubt(direction) {
  const beats = currentBeats();
  if (direction < 0) visited.splice(-2);
  if (visited.length >= beats.length) visited.length = 0;
  const seen = new Set(visited);
  const unseen = beats.filter((beat) => !seen.has(beat.qrs.peak));
  if (!unseen.length) return update({ remark: "There is no beat." });
  const beat = unseen.reduce((a, b) => (certaintyOf(b) < certaintyOf(a) ? b : a));
  visited.push(beat.qrs.peak);
  showBeat(beat, `Doubtful beat no. ${visited.length}.`, beat.weakest);
}

/** Start a stretch, or end the one that was started: at the mouse, a wave, or the strip's middle. */
export function markStretchEdge() {
  const timeS = Math.min((view.pointer ?? view.selected?.peak ?? sampleAt(0.5)) / fs, durationS);
  if (view.anchorS === null) return select({ anchorS: timeS });
  selectStretch(view.anchorS, timeS);
}

export function selectStretch(fromS, toS) {
  const [start_s, end_s] = [Math.min(fromS, toS), Math.max(fromS, toS)].map((timeS) =>
    Math.min(Math.max(Math.round(timeS * 1000) / 1000, 0), durationS),
  );
  select({ stretch: end_s > start_s ? { start_s, end_s } : null, anchorS: null });
}
