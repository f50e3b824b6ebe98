// The rhythm as it stands: the reviewer's decisions over the model's.
// Until Python has worked out an edit, this follows corrections/corrected_result.py as far as it can.
import { durationS, names, rules } from "./data.js";
import { derive, marks } from "./marks.js";
import { computed, isComputed, modelRhythm } from "./result.js";
import { byStart, joinSpans, liesMostlyIn, overlap, subtractSpans } from "./spans.js";

export const FIBRILLATION = "ventricular_fibrillation";

export const isAtrial = (event) => rules.atrialRhythms.includes(event.kind);
export const isSameEvent = (a, b) => a.kind === b.kind && overlap(a, b);
export const isAdded = (event) => marks.addedEvents.some((added) => isSameEvent(added, event));

function foreseeEvents(episodes) {
  if (marks.label === "UNREADABLE") return [];
  const decided = [...marks.removedEvents, ...marks.addedEvents];
  const ruledOut = [
    ...(marks.label ? episodes : []),
    ...marks.addedEvents.filter(isAtrial),
    ...marks.rhythms,
  ];
  const stands = (event) =>
    !decided.some((other) => isSameEvent(event, other)) &&
    !(isAtrial(event) && liesMostlyIn(event, ruledOut)) &&
    !liesMostlyIn(event, marks.unreadable);
  const added = marks.addedEvents.map((event) => ({
    ...event,
    reason: "Marked by the reviewer.",
    needs_review: true,
  }));
  return [...modelRhythm().events.filter(stands), ...added].sort(byStart);
}

function foreseeRhythm() {
  const model = modelRhythm();
  const chosen = marks.label === null ? model.episodes : marks.label === "AF" ? marks.episodes : [];
  const episodes = subtractSpans(chosen, [
    ...marks.addedEvents.filter(isAtrial),
    ...(marks.label ? [] : marks.rhythms),
  ]);
  const label = marks.label ?? model.label;
  const whole = marks.label === "UNREADABLE" ? [{ start_s: 0, end_s: durationS }] : [];
  return {
    label: label === "AF" && !episodes.length ? "OTHER" : label,
    episodes,
    events: foreseeEvents(episodes),
    unreadable: joinSpans([
      ...subtractSpans(model.unreadable, marks.readable),
      ...marks.unreadable,
      ...whole,
    ]),
  };
}

/** The label, the AF episodes, the events and the unreadable stretches. */
export const currentRhythm = derive(() =>
  isComputed() ? computed.result.summary.rhythm : foreseeRhythm(),
);

/** Brief AF, and paced or uncertain rhythm: what needs review besides episodes and events. */
export const otherParts = derive(() => {
  if (isComputed()) return computed.result.parts;
  const { episodes, unreadable } = currentRhythm();
  const named = [
    ...episodes,
    ...unreadable,
    ...marks.rhythms,
    ...marks.addedEvents.filter(isAtrial),
  ];
  const paced = marks.rhythms.filter(({ kind }) => kind in names.parts);
  const marked = paced.map((span) => ({ ...span, reason: "Marked by the reviewer." }));
  return [...subtractSpans(computed.result.parts, named), ...marked].sort(byStart);
});

/** Where the reviewer marked ventricular fibrillation. The waves there are kept, but not shown. */
export const hiddenSpans = derive(() =>
  joinSpans(marks.addedEvents.filter((event) => event.kind === FIBRILLATION)),
);
