// The marks as a corrections file, and a corrections file as a change to the marks.
import { data, durationS, nSamples, names } from "../state/data.js";
import { marks, placeOf, readDecisions, rowToWave, withTypes } from "../state/marks.js";

const waveToRow = (wave) => [wave.kind, wave.onset, wave.peak, wave.offset, wave.confidence];
const byOnset = (a, b) => a.onset - b.onset;
const listRows = (byPlace) => [...byPlace.values()].sort(byOnset).map(waveToRow);

function describeMarks() {
  const isAf = marks.label === "AF";
  return {
    reviewed_at: marks.reviewedAt,
    rhythm: marks.label && { label: marks.label, episodes: isAf ? marks.episodes : [] },
    shelved_episodes: isAf ? [] : marks.episodes,
    added_events: marks.addedEvents,
    removed_events: marks.removedEvents,
    unreadable: marks.unreadable,
    readable: marks.readable,
    rhythms: marks.rhythms,
    report: marks.report,
    edit_counts: { ...marks.editCounts },
    wave_changes: { placed: listRows(marks.placed), removed: listRows(marks.removed) },
    beat_types: marks.waves.filter((wave) => wave.type).map((wave) => [wave.peak, wave.type]),
  };
}

const marksAtOpening = describeMarks();

/** The file without its waves. They are nearly all of its size, and follow from its changes. */
export function makeFields() {
  const { format, format_version, recording, method, calibration } = data.corrections;
  const head = { format, format_version, recording, method, calibration };
  return { ...head, ...describeMarks(), started_from: marksAtOpening };
}

export const makeDocument = () => ({ ...makeFields(), waves: marks.waves.map(waveToRow) });

/** Complete what `makeFields` gave, here or at another opening of this page. */
export function addWaves(fields) {
  const { placed, removed } = fields.wave_changes;
  const untouched = marks.waves.filter((wave) => !marks.placed.has(placeOf(wave)));
  const gone = new Set(removed.map(rowToWave).map(placeOf));
  const kept = [...untouched, ...marks.removed.values()].filter((wave) => !gone.has(placeOf(wave)));
  return { ...fields, waves: [...kept, ...placed.map(rowToWave)].sort(byOnset).map(waveToRow) };
}

/** Whether one set of edit counts holds all the edits of another. */
export const buildsOn = (counts, others) =>
  Object.entries(others).every(([opening, count]) => counts[opening] >= count);

function isSound(waves, decisions) {
  const { label, episodes, addedEvents, removedEvents, unreadable, readable, report } = decisions;
  const events = [...addedEvents, ...removedEvents];
  const { rhythms } = decisions;
  const { strips, more_strips, signed, ...texts } = report;
  const fits = ({ kind, onset, peak, offset, type }, i) =>
    kind in names.waves &&
    (type === undefined || (kind === "qrs" && type in names.beats)) &&
    (waves[i - 1]?.offset ?? -1) < onset &&
    onset <= peak &&
    peak <= offset &&
    offset < nSamples;
  return (
    waves.every(fits) &&
    (label === null || label in names.verdicts) &&
    events.every(({ kind }) => kind in names.events) &&
    rhythms.every(({ kind }) => kind in names.rhythms) &&
    Object.values(texts).every((text) => typeof text === "string") &&
    strips.every(({ start_s }) => 0 <= start_s && start_s < durationS) &&
    [...episodes, ...events, ...unreadable, ...readable, ...rhythms].every(
      (span) => 0 <= span.start_s && span.start_s < span.end_s,
    )
  );
}

/** The change that leads to a file's marks; null if it is for another recording. It may throw. */
export function changeTowards(file) {
  const { format, format_version: version, recording } = data.corrections;
  if (file.format !== format || file.format_version > version) throw new TypeError();
  if (file.recording.fingerprint !== recording.fingerprint) return null;
  const [waves, decisions] = [withTypes(file.waves.map(rowToWave), file), readDecisions(file)];
  if (!isSound(waves, decisions)) throw new TypeError();
  if (decisions.label === "AF" && !decisions.episodes.length)
    decisions.episodes = [{ start_s: 0, end_s: durationS }];
  const keyOf = (wave) => `${placeOf(wave)} ${wave.type}`;
  const [here, there] = [marks.waves, waves].map((list) => new Set(list.map(keyOf)));
  return {
    ...decisions,
    remove: marks.waves.filter((wave) => !there.has(keyOf(wave))),
    add: waves.filter((wave) => !here.has(keyOf(wave))),
  };
}
