// The reviewer's label, AF episodes, events, unreadable stretches and final mark.
import { durationS, names } from "../state/data.js";
import { formatSpan } from "../state/format.js";
import { commit, marks } from "../state/marks.js";
import { modelRhythm } from "../state/result.js";
import {
  FIBRILLATION,
  currentRhythm,
  isAdded,
  isAtrial,
  isSameEvent,
  otherParts,
} from "../state/rhythm.js";
import { byStart, findSpan, joinSpans, overlap, subtractSpans } from "../state/spans.js";
import { update } from "../state/view.js";
import { beatsIn, retype, spanOfEvent } from "./beat_types.js";

const VENTRICULAR_RUN = "ventricular_run";

/** Overrule the rhythm; an empty label goes back to the model's. The episodes wait for AF. */
export function setLabel(label) {
  if (!label) return commit("Left the rhythm to the model", { label: null });
  const title = `Set the rhythm to ${label}`;
  if (label !== "AF") return commit(title, { label });
  const whole = [{ start_s: 0, end_s: durationS }];
  const candidates = [marks.episodes, modelRhythm().episodes, whole];
  const episodes = candidates.find((spans) => spans.length);
  const atrial = marks.addedEvents.filter(isAtrial);
  const coveredWhole = !subtractSpans(episodes, atrial).length;
  commit(title, coveredWhole ? decideEpisodes(episodes, episodes) : { label, episodes });
}

/** Once no AF is left, the model's is sinus rhythm, and the label is the model's to work out. */
function decideNoAf(rhythms) {
  const named = [...rhythms, ...marks.addedEvents.filter(isAtrial)];
  const cleared = subtractSpans(modelRhythm().episodes, named).map((span) => ({
    kind: "sinus",
    ...span,
  }));
  return { label: null, episodes: [], rhythms: [...rhythms, ...cleared].sort(byStart) };
}

/** The decisions that make these the episodes. The reviewer's flutter or SVT in `fresh` goes. */
function decideEpisodes(episodes, fresh = []) {
  if (!episodes.length) return decideNoAf(marks.rhythms);
  return {
    label: "AF",
    episodes: joinSpans(episodes),
    rhythms: subtractSpans(marks.rhythms, fresh),
    addedEvents: marks.addedEvents.flatMap((event) =>
      isAtrial(event) ? subtractSpans([event], fresh) : [event],
    ),
  };
}

export const episodeAt = (timeS) => findSpan(currentRhythm().episodes, timeS);

export function markAf(span) {
  const decisions = decideEpisodes([...currentRhythm().episodes, span], [span]);
  commit(`Marked ${formatSpan(span)} as AF`, { ...decisions, atS: span.start_s });
}

/** Name a stretch's rhythm as sinus or paced, in place of whatever its atria were said to do. */
export function markRhythm(kind, { start_s, end_s }) {
  const mark = { kind, start_s, end_s };
  const rhythms = [...subtractSpans(marks.rhythms, [mark]), mark].sort(byStart);
  const episodes = subtractSpans(marks.episodes, [mark]);
  commit(`Marked ${formatSpan(mark)}: ${names.rhythms[kind]}`, {
    rhythms,
    addedEvents: marks.addedEvents.flatMap((event) =>
      isAtrial(event) ? subtractSpans([event], [mark]) : [event],
    ),
    ...(marks.label === "AF" && (episodes.length ? { episodes } : decideNoAf(rhythms))),
    atS: start_s,
  });
}

export function markNotAf(span) {
  const { episodes } = currentRhythm();
  if (!findSpan(episodes, span.start_s, span.end_s)) {
    const isBrief = otherParts().some((part) => part.kind === "af" && overlap(part, span));
    return isBrief ? markRhythm("sinus", span) : update({ remark: "No AF is marked here." });
  }
  const decisions = decideEpisodes(subtractSpans(episodes, [span]));
  commit(`Marked ${formatSpan(span)} as not AF`, { ...decisions, atS: span.start_s });
}

/** Give the episode at a time a new start or end. Outside one, a new one reaches to the next. */
export function moveEpisodeEdge(timeS, edge) {
  const episode = episodeAt(timeS);
  const others = currentRhythm().episodes.filter((other) => other !== episode);
  const untilS = others.find((other) => other.start_s > timeS)?.start_s ?? durationS;
  const sinceS = others.findLast((other) => other.end_s <= timeS)?.end_s ?? 0;
  const moved = { ...(episode ?? { start_s: sinceS, end_s: untilS }), ...edge };
  if (moved.end_s <= moved.start_s) return;
  const decisions = decideEpisodes([...others, moved], [moved]);
  const joined = findSpan(decisions.episodes, moved.start_s); // with any that it now touches
  commit(`Set an AF episode to ${formatSpan(joined)}`, { ...decisions, atS: timeS });
}

/** Add an event. It takes the place of AF, flutter or SVT if it is one of these itself. */
export function addEvent(kind, { start_s, end_s }) {
  const event = { kind, start_s, end_s };
  const joined = joinSpans([event, ...marks.addedEvents.filter((other) => other.kind === kind)]);
  const others = marks.addedEvents
    .filter((other) => other.kind !== kind)
    .flatMap((other) =>
      isAtrial(event) && isAtrial(other) ? subtractSpans([other], [event]) : [other],
    );
  const addedEvents = [...others, ...joined.map((span) => ({ kind, ...span }))];
  const leavesNoAf = !subtractSpans(marks.episodes, addedEvents.filter(isAtrial)).length;
  commit(`Added an event: ${names.events[kind]}, ${formatSpan(event)}`, {
    addedEvents,
    rhythms: subtractSpans(marks.rhythms, isAtrial(event) ? [event] : []),
    label: marks.label === "AF" && leavesNoAf ? "OTHER" : marks.label,
    atS: start_s,
    ...(kind === VENTRICULAR_RUN ? retype(beatsIn(event), "V") : {}),
  });
}

/** The beats of a ventricular run that have a type; of any other event, none. */
const findBeatsOfRun = (event, type) =>
  event.kind === VENTRICULAR_RUN
    ? beatsIn(spanOfEvent(event)).filter((beat) => beat.type === type)
    : [];

/** Remove an event, and what would bring it back or be left unexplained without it. */
export function removeEvent(event) {
  const { kind, start_s, end_s } = event;
  const title = `Removed an event: ${names.events[kind]}, ${formatSpan(event)}`;
  const decisions = isAdded(event)
    ? { addedEvents: marks.addedEvents.filter((added) => !isSameEvent(added, event)) }
    : { removedEvents: [...marks.removedEvents, { kind, start_s, end_s }] };
  const change = { ...decisions, atS: start_s };
  const ventricular = findBeatsOfRun(event, "V");
  if (ventricular.length) {
    commit(`${title}; its beats are now Q`, { ...change, ...retype(ventricular, "Q") });
  } else if (kind === FIBRILLATION && !isAdded(event) && !beatsIn(event).length) {
    const unreadable = joinSpans([...marks.unreadable, event]);
    commit(`${title}; having no beats, it is now unreadable`, { ...change, unreadable });
  } else commit(title, change);
}

export function restoreEvent(event) {
  commit(`Put back an event: ${names.events[event.kind]}, ${formatSpan(event)}`, {
    removedEvents: marks.removedEvents.filter((removed) => removed !== event),
    unreadable: subtractSpans(marks.unreadable, [event]),
    ...retype(findBeatsOfRun(event, "Q"), "V"),
    atS: event.start_s,
  });
}

export function markUnreadable(span) {
  commit(`Marked ${formatSpan(span)} as unreadable`, {
    unreadable: joinSpans([...marks.unreadable, span]),
    readable: subtractSpans(marks.readable, [span]),
    addedEvents: subtractSpans(marks.addedEvents, [span]),
    atS: span.start_s,
  });
}

/** Take back the reviewer's own mark, and overrule the model where it could not read. */
export function markReadable(span) {
  if (!findSpan(currentRhythm().unreadable, span.start_s, span.end_s))
    return update({ remark: "Nothing here is unreadable." });
  const byModel = subtractSpans([span], marks.unreadable).filter((part) =>
    findSpan(modelRhythm().unreadable, part.start_s, part.end_s),
  );
  commit(`Made ${formatSpan(span)} readable`, {
    unreadable: subtractSpans(marks.unreadable, [span]),
    readable: joinSpans([...marks.readable, ...byModel]),
    atS: span.start_s,
  });
}
