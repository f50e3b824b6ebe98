// The result that Python worked out. A server sends a new one after each edit.
import { data } from "./data.js";
import { marks } from "./marks.js";
import { update, view } from "./view.js";

export const computed = {
  result: data.result,
  findingsId: marks.findingsId, // of the marks that it was worked out from
};

/** Whether the result follows from the marks as they are now. */
export const isComputed = () => computed.findingsId === marks.findingsId;

/** The model's own rhythm, before the reviewer's label, episodes and events. */
export function modelRhythm() {
  const { rhythm, settings } = computed.result.summary;
  return settings.review?.model ?? rhythm;
}

/** Say which findings have become more or fewer, as an edit of beats can do unseen. */
function describeChanges(before, after) {
  const changes = Object.keys({ ...before, ...after })
    .filter((name) => before[name] !== after[name])
    .map((name) => `${name} ${before[name] ?? 0} → ${after[name] ?? 0}`);
  return changes.length ? ` Findings: ${changes.join(", ")}.` : "";
}

export function setResult(result, findingsId) {
  const changes = describeChanges(computed.result.counts, result.counts);
  Object.assign(computed, { result, findingsId });
  marks.revision += 1;
  update({ remark: view.remark + changes });
}
