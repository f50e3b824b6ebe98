// The reviewer's part of the report: the texts, the pinned strips and the signature.
import { clamp, durationS } from "../state/data.js";
import { formatMoment } from "../state/format.js";
import { commit, marks } from "../state/marks.js";
import { byStart } from "../state/spans.js";
import { view } from "../state/view.js";

const STRIP_S = 10;

const changeReport = (title, fields) => commit(title, { report: { ...marks.report, ...fields } });

/** Take what is typed in the form, if it is new. */
export function fillIn(fields) {
  const isNew = JSON.stringify({ ...marks.report, ...fields }) !== JSON.stringify(marks.report);
  if (isNew) changeReport("Filled in the report", fields);
}

/** The start of the ten seconds around the middle of the view. */
function findStripStart() {
  const startS = view.startS + (view.spanS - STRIP_S) / 2;
  return Math.round(10 * clamp(startS, 0, Math.max(durationS - STRIP_S, 0))) / 10;
}

export const pinInView = () =>
  marks.report.strips.find(({ start_s }) => Math.abs(start_s - findStripStart()) < 1);

export function unpin(pinned) {
  const strips = marks.report.strips.filter(({ start_s }) => start_s !== pinned.start_s);
  changeReport(`Took the strip at ${formatMoment(pinned.start_s)} out of the report`, { strips });
}

export function togglePin() {
  if (pinInView()) return unpin(pinInView());
  const start_s = findStripStart();
  const strips = [...marks.report.strips, { start_s, caption: "" }].sort(byStart);
  changeReport(`Pinned the ten seconds from ${formatMoment(start_s)} to the report`, { strips });
}

const tellNow = () => new Date().toISOString().replace(/\.\d+Z$/, "Z");

export function sign() {
  const report = { ...marks.report, signed: true };
  commit(`Signed the report as ${report.reviewer}`, { report, reviewedAt: tellNow() });
}

/** The mark is nobody's signature: only `sign` puts a name to it. */
export function toggleReviewed() {
  const title = marks.reviewedAt
    ? "Took back the mark as reviewed"
    : "Marked the recording as reviewed";
  const report = { ...marks.report, signed: false };
  commit(title, { report, reviewedAt: marks.reviewedAt ? null : tellNow() });
}
