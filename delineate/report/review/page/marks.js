// The waves and the rhythm as the reviewer has them now, with the history of changes.
import { bisect, data } from "./data.js";
import { update, view } from "./view.js";

const { rhythm: computed, settings } = data.summary;

function unpackWaves({ initials, steps, permille }) {
  const kinds = { p: "p", q: "qrs", t: "t" };
  let sample = 0;
  return permille.map((confidence, i) => ({
    kind: kinds[initials[i]],
    onset: (sample += steps[3 * i]),
    peak: (sample += steps[3 * i + 1]),
    offset: (sample += steps[3 * i + 2]),
    confidence: confidence / 1000,
  }));
}

export const marks = {
  waves: unpackWaves(data.waves), // ordered, never overlapping; a wave is replaced, never changed
  overrule: settings.overruled ? { label: computed.label, episodes: computed.episodes } : null,
  done: [],
  undone: [],
  saved: undefined, // the last change that is in a file
  revision: 0,
};

export const computedRhythm = settings.overruled
  ? { label: settings.overruled, episodes: [] }
  : computed;
export const currentRhythm = () => marks.overrule ?? computedRhythm;
export const isUnsaved = () => marks.done.at(-1) !== marks.saved;

/** The index of the wave at a sample, or of the first one after it. */
export const waveIndex = (sample) => bisect(marks.waves, (wave) => wave.offset >= sample);

/** Make a change, and turn it into its own reverse. */
function swap(change) {
  const { index, count, waves, overrule } = change;
  change.waves = marks.waves.slice(index, index + count);
  change.count = waves.length;
  change.overrule = marks.overrule;
  marks.waves = marks.waves.slice(0, index).concat(waves, marks.waves.slice(index + count));
  marks.overrule = overrule;
  marks.revision += 1;
  const moved = count || waves.length;
  update({ selected: moved ? (waves.length === 1 ? waves[0] : null) : view.selected, draft: null });
}

/** Put `waves` in the place of `count` waves from `index`, and set the reviewer's rhythm. */
export function commit({ index = 0, count = 0, waves = [], overrule = marks.overrule }) {
  const change = { index, count, waves, overrule };
  swap(change);
  marks.done.push(change);
  marks.undone = [];
}

/** Undo or redo, and return a wave that this touched. */
export function replay(from, to) {
  const change = from.pop();
  if (!change) return undefined;
  const restored = change.waves[0];
  swap(change);
  to.push(change);
  return restored ?? change.waves[0];
}
