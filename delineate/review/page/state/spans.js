// Arithmetic on stretches of time, {start_s, end_s}, as in corrections/spans.py.
import { bisect } from "./data.js";

export const lengthOf = (span) => span.end_s - span.start_s;
export const totalLength = (spans) => spans.reduce((sum, span) => sum + lengthOf(span), 0);
export const overlap = (a, b) => a.start_s < b.end_s && b.start_s < a.end_s;
export const byStart = (a, b) => a.start_s - b.start_s;

/** Put spans in order, and make one of those that touch. */
export function joinSpans(spans) {
  const joined = [];
  for (const { start_s, end_s } of spans.toSorted(byStart)) {
    const last = joined.at(-1);
    if (last && start_s <= last.end_s) last.end_s = Math.max(last.end_s, end_s);
    else joined.push({ start_s, end_s });
  }
  return joined;
}

/** What is left of spans outside the holes. A piece keeps its span's other fields. */
export function subtractSpans(spans, holes) {
  const ordered = joinSpans(holes);
  const left = [];
  for (const span of spans) {
    let { start_s } = span;
    for (const hole of ordered.filter((hole) => overlap(span, hole))) {
      left.push({ ...span, start_s, end_s: hole.start_s });
      start_s = hole.end_s;
    }
    left.push({ ...span, start_s });
  }
  return left.filter((span) => lengthOf(span) > 0);
}

export const liesMostlyIn = (span, others) =>
  totalLength(subtractSpans([span], others)) < lengthOf(span) / 2;

/** The first of some joined spans that reaches into a range of seconds, if any does. */
export function findSpan(joined, fromS, toS = fromS) {
  const next = joined[bisect(joined, (span) => span.end_s > fromS)];
  return next?.start_s <= toS ? next : undefined;
}

/** Make a quicker `findSpan` for ranges that are asked about in their order. */
export function followSpans(joined) {
  let next = 0;
  return (fromS, toS) => {
    while (next < joined.length && joined[next].end_s <= fromS) next += 1;
    return next < joined.length && joined[next].start_s <= toS;
  };
}
