// Unreadable stretches, AF, events and the selected stretch, as every plot over time shows them.
import { clamp, fs, names } from "../state/data.js";
import { currentRhythm, isAdded, isSameEvent, otherParts } from "../state/rhythm.js";
import { view } from "../state/view.js";

export const colourOfEvent = (event) => (event.needs_review ? "review" : "event");
export const isSelectedEvent = (event) => Boolean(view.event) && isSameEvent(event, view.event);

export const nameEvent = (event) =>
  names.events[event.kind] + (isAdded(event) ? ", by the reviewer" : "");

/** The spans that show between two x, each with its left and right; none is too thin to see. */
export function placeSpans(spans, toX, from, to) {
  return spans
    .filter((span) => toX(span.end_s) > from && toX(span.start_s) < to)
    .map((span) => {
      const left = clamp(toX(span.start_s), from, to);
      return { span, left, right: Math.max(clamp(toX(span.end_s), from, to), left + 2) };
    });
}

/** Shade the rhythm between two heights, and underline AF and the events. */
export function drawBands(pen, toX, { left: from, right: to, top, bottom }) {
  const { unreadable, episodes, events } = currentRhythm();
  for (const { left, right } of placeSpans(unreadable, toX, from, to))
    pen.use("unreadable", 0.22).box(left, top, right, bottom);
  for (const { left, right } of placeSpans(episodes, toX, from, to)) {
    pen.use("af", 0.07).box(left, top, right, bottom);
    pen.use("af").box(left, bottom - 6, right, bottom - 3);
  }
  for (const { left, right } of placeSpans(otherParts(), toX, from, to))
    pen.use("other").box(left, bottom - 6, right, bottom - 3);
  // The serious ones come last, so that nothing covers them.
  const ordered = events.toSorted((a, b) => a.needs_review - b.needs_review);
  for (const { span, left, right } of placeSpans(ordered, toX, from, to)) {
    pen.use(colourOfEvent(span), span.needs_review ? 0.16 : 0.07).box(left, top, right, bottom);
    pen.use(colourOfEvent(span)).box(left, bottom - 3, right, bottom);
  }
}

/** Shade the selected stretch, or the one that is being chosen. */
export function drawStretch(pen, toX, { left: from, right: to, top, bottom }) {
  const endS = view.pointer === null ? view.anchorS : view.pointer / fs;
  const begun = { start_s: Math.min(view.anchorS, endS), end_s: Math.max(view.anchorS, endS) };
  const stretch = view.anchorS === null ? view.stretch : begun;
  for (const { left, right } of placeSpans(stretch ? [stretch] : [], toX, from, to)) {
    pen.use("accent", 0.16).box(left, top, right, bottom);
    pen.use("accent").rule(left, top, left, bottom).rule(right, top, right, bottom);
  }
}
