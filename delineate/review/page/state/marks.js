// All that the reviewer has decided, and the history of changes.
import { bisect, data } from "./data.js";
import { update, view } from "./view.js";

const KEPT_CHANGES = 200;
const KEPT_WAVES = 150_000; // in the history: typing a shape can change a day's beats at once
const FEW_WAVES = 50; // are exchanged one by one sooner than all are sorted
const MANY_WAVES = 40_000; // about three hours
const SETTLING_MS = 400;
const EMPTY_REPORT = {
  reviewer: "",
  patient: "",
  conclusion: "",
  paper: "",
  strips: [],
  more_strips: false,
  signed: false,
};

const makeId = () => crypto.getRandomValues(new Uint32Array(1))[0].toString(36);
export const thisOpening = makeId();

export const placeOf = ({ kind, onset, peak, offset }) => `${kind} ${onset} ${peak} ${offset}`;
export const rowToWave = ([kind, onset, peak, offset, confidence]) => ({
  kind,
  onset,
  peak,
  offset,
  confidence,
});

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

/** Give each QRS complex the `type` that a corrections file sets for it. */
export function withTypes(waves, corrections) {
  const types = new Map(corrections.beat_types);
  if (!types.size) return waves;
  return waves.map((wave) =>
    types.has(wave.peak) ? { ...wave, type: types.get(wave.peak) } : wave,
  );
}

/** What a corrections file decides besides the waves. */
export function readDecisions({ rhythm, ...corrections }) {
  return {
    label: rhythm?.label ?? null, // null leaves the rhythm to the model
    episodes: (rhythm?.label === "AF" ? rhythm.episodes : corrections.shelved_episodes) ?? [],
    addedEvents: corrections.added_events ?? [],
    removedEvents: corrections.removed_events ?? [],
    unreadable: corrections.unreadable ?? [],
    readable: corrections.readable ?? [],
    rhythms: corrections.rhythms ?? [], // stretches of sinus or paced rhythm
    report: { ...EMPTY_REPORT, ...corrections.report },
    reviewedAt: corrections.reviewed_at ?? null,
  };
}

const mapByPlace = (rows = []) => new Map(rows.map(rowToWave).map((wave) => [placeOf(wave), wave]));

export const marks = {
  // Ordered and never overlapping. A wave, like each decision, is replaced and never changed.
  waves: withTypes(unpackWaves(data.waves), data.corrections),
  ...readDecisions(data.corrections),
  stateId: makeId(), // new with each change, and brought back by undoing it
  findingsId: makeId(), // the same, but for changes that leave the figures as they are
  placed: mapByPlace(data.corrections.wave_changes?.placed),
  removed: mapByPlace(data.corrections.wave_changes?.removed),
  editCounts: { ...data.corrections.edit_counts },
  done: data.server?.history?.done ?? [],
  undone: data.server?.history?.undone ?? [],
  revision: 0, // rises with anything that the drawings depend on
};

const editListeners = [];
export const onEdit = (listener) => editListeners.push(listener);

/** The index of the wave at a sample, or of the first one after it. */
export const waveIndex = (sample) => bisect(marks.waves, (wave) => wave.offset >= sample);

const settling = { revision: 0, awaited: 0, timer: null };

/**
 * The revision for what shows all beats at once. Of a long recording it lags until the edits
 * pause, so that the strip never waits for those plots and lists.
 */
export function settledRevision() {
  if (marks.waves.length < MANY_WAVES) return marks.revision;
  if (settling.awaited !== marks.revision) {
    settling.awaited = marks.revision;
    clearTimeout(settling.timer);
    settling.timer = setTimeout(() => {
      settling.revision = marks.revision;
      update();
    }, SETTLING_MS);
  }
  return settling.revision;
}

/** Derive a value from the marks, once for each revision. */
export function derive(compute) {
  let [revision, value] = [-1];
  return () => {
    if (revision !== marks.revision) [revision, value] = [marks.revision, compute()];
    return value;
  };
}

function exchangeWaves(leaving, coming) {
  if (leaving.length + coming.length <= FEW_WAVES) {
    for (const wave of leaving) marks.waves.splice(waveIndex(wave.onset), 1);
    for (const wave of coming) marks.waves.splice(waveIndex(wave.onset), 0, wave);
  } else {
    const onsets = new Set(leaving.map((wave) => wave.onset));
    const staying = marks.waves.filter((wave) => !onsets.has(wave.onset));
    marks.waves = staying.concat(coming).sort((a, b) => a.onset - b.onset);
  }
  for (const wave of leaving) {
    if (!marks.placed.delete(placeOf(wave))) marks.removed.set(placeOf(wave), wave);
  }
  for (const wave of coming) {
    if (!marks.removed.delete(placeOf(wave))) marks.placed.set(placeOf(wave), wave);
  }
}

/** Set the types of beats, given as [R peak, type or null], and return the types they had. */
function exchangeTypes(types) {
  return types.map(([peak, type]) => {
    const index = waveIndex(peak);
    const qrs = marks.waves[index];
    marks.waves[index] = { ...qrs, type: type ?? undefined };
    return [peak, qrs.type ?? null];
  });
}

/** Make a change, and turn it into its own reverse. */
function swap(change) {
  const { remove, add, types = [], decisions } = change;
  const reverse = Object.fromEntries(Object.keys(decisions).map((key) => [key, marks[key]]));
  Object.assign(change, { remove: add, add: remove, decisions: reverse });
  exchangeWaves(remove, add);
  change.types = exchangeTypes(types);
  Object.assign(marks, decisions);
  marks.editCounts[thisOpening] = (marks.editCounts[thisOpening] ?? 0) + 1;
  marks.revision += 1;
  const inPlace = view.selected && marks.waves[waveIndex(view.selected.onset)];
  const stays = inPlace && inPlace.onset === view.selected.onset;
  const selected = add.length === 1 ? add[0] : stays ? inPlace : null;
  update({ selected, event: null, stretch: null, draft: null });
}

function forgetOldChanges() {
  const sizeOf = ({ add, remove, types = [] }) => add.length + remove.length + types.length;
  const countWaves = () => marks.done.reduce((sum, change) => sum + sizeOf(change), 0);
  while (marks.done.length > KEPT_CHANGES || (marks.done.length > 1 && countWaves() > KEPT_WAVES))
    marks.done.shift();
}

/**
 * Make one change that can be undone: `remove` and `add` waves, or set `types`, and any decisions.
 * `title` tells the reviewer what it was, and `atS` is where undoing it leads.
 */
export function commit(title, { atS = null, remove = [], add = [], types = [], ...decisions }) {
  const isPaperwork = (key) => key === "report" || key === "reviewedAt";
  const touchesBeats = remove.length || add.length || types.length;
  if (touchesBeats || !Object.keys(decisions).every(isPaperwork)) decisions.findingsId = makeId();
  const voidsSignature = marks.report.signed && !("reviewedAt" in decisions);
  if (voidsSignature) {
    decisions.reviewedAt = null;
    decisions.report = { ...(decisions.report ?? marks.report), signed: false };
  }
  const change = { title, atS, remove, add, types, decisions: { ...decisions, stateId: makeId() } };
  swap(change);
  marks.done.push(change);
  marks.undone = [];
  forgetOldChanges();
  update({ remark: `${title}.${voidsSignature ? " The report has to be signed again." : ""}` });
  for (const listener of editListeners) listener();
}

/** Undo or redo, and return the change. */
export function replay(from, to) {
  const change = from.pop();
  if (!change) return undefined;
  swap(change);
  to.push(change);
  for (const listener of editListeners) listener();
  return change;
}
