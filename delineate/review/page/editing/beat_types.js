// Setting the type of a beat, of a stretch of beats, or of all beats of one shape.
import { beatNear, beatsBetween, beatsByShape, describeTypes } from "../state/beats.js";
import { byId, durationS, names } from "../state/data.js";
import { formatCount } from "../state/format.js";
import { commit } from "../state/marks.js";
import { listSelected } from "../state/selection.js";
import { update, view } from "../state/view.js";

/** The part of a change that gives beats a type. */
export function retype(beats, type) {
  const others = beats.filter(({ qrs }) => qrs.type !== type);
  return { types: others.map(({ qrs }) => [qrs.peak, type]) };
}

export const selectedBeat = () => (view.selected ? beatNear(view.selected.peak) : undefined);

const EDGE_S = 0.01;

/** An event's time with its first and last beat, on whose R peaks most events start and end. */
export function spanOfEvent({ kind, start_s, end_s }) {
  const edgeS = kind === "pause" ? -EDGE_S : EDGE_S;
  return { start_s: Math.max(start_s - edgeS, 0), end_s: Math.min(end_s + edgeS, durationS) };
}

export const chosenSpan = () => view.stretch ?? (view.event && spanOfEvent(view.event));
export const beatsIn = (span) => beatsBetween(span.start_s, span.end_s);

/**
 * The beats of the selected stretch or event, or the selected beat, or the one at the mouse.
 * Failing those, and only while the reviewer is at their card, the many selected beats.
 */
export function chosenBeats() {
  if (chosenSpan()) return beatsIn(chosenSpan());
  const beat = selectedBeat() ?? (view.pointer === null ? undefined : beatNear(view.pointer));
  if (beat) return [beat];
  return view.pointer === null && byId("selection").matches(":hover, :focus-within")
    ? listSelected()
    : [];
}

export function setType(beats, type) {
  if (!beats.length) return update({ remark: "Select a beat first." });
  const change = retype(beats, type);
  if (!change.types.length) return;
  const title = `Set ${formatCount(beats.length, "beat")} to ${type}, ${names.beats[type]}`;
  const replaced = describeTypes(beats.filter((beat) => beat.type !== type));
  commit(replaced ? `${title}, in place of ${replaced}` : title, {
    ...change,
    atS: beats[0].timeS,
  });
}

/** Give the selected beat's type to all beats of its shape. */
export function spreadType() {
  const beat = selectedBeat();
  if (!beat) return update({ remark: "Select a beat first." });
  setType(beatsByShape().get(beat.shape) ?? [beat], beat.type);
}
