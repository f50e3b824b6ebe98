// The verdict and its figures, and side by side what the reviewer and the model each say.
import { countTypes, currentBeats } from "../state/beats.js";
import { byId, create, data, names } from "../state/data.js";
import { formatCount, formatDate, formatDuration } from "../state/format.js";
import { marks, waveIndex } from "../state/marks.js";
import { computed, isComputed, modelRhythm } from "../state/result.js";
import { currentRhythm } from "../state/rhythm.js";
import { totalLength } from "../state/spans.js";

const createItems = (sentences) => sentences.map((sentence) => create("li", {}, sentence));

/** Whether a person should look. Until Python has worked out an edit, it errs towards yes. */
function needsReview() {
  const { label, events } = currentRhythm();
  const foreseen = label !== "NSR" || events.some((event) => event.needs_review);
  return computed.result.summary.rhythm.needs_review || foreseen;
}

function showVerdict() {
  const { label } = currentRhythm();
  const verdict = byId("verdict");
  const foreseenColour = label === "NSR" && needsReview() ? "review" : label.toLowerCase();
  // Until Python has worked out an edit, its heading stands unless the label has changed.
  const stands = label === computed.result.summary.rhythm.label;
  verdict.className =
    isComputed() || (stands && (label !== "NSR" || !needsReview()))
      ? computed.result.colour
      : foreseenColour;
  verdict.replaceChildren(stands ? computed.result.heading : names.verdicts[label]);
  if (marks.label) verdict.append(" ", create("small", {}, "set by the reviewer"));
  const concerns = isComputed() ? computed.result.concerns.join(", ") : "";
  const opening = marks.reviewedAt ? "Found" : "Needs review";
  byId("concerns").hidden = !needsReview() || Boolean(marks.reviewedAt && !concerns);
  byId("concerns").textContent = concerns ? `${opening}: ${concerns}` : opening;
  byId("concerns").title = concerns;
  document.title = `${computed.result.summary.name}: ${label}`;
}

function showFigures() {
  const createFigure = ([name, value, unit]) =>
    create(
      "div",
      {},
      create("dt", {}, name),
      create("dd", {}, value, " ", create("small", {}, unit)),
    );
  const counts = isComputed() ? computed.result.summary.beat_types : countTypes(currentBeats());
  const ectopic = ["V", "S"]
    .filter((type) => counts[type])
    .map((type) => [`${type} beats`, counts[type].toLocaleString("en"), ""]);
  const overruled = !isComputed() && marks.label !== null; // the model's AF figures are void then
  const figures = computed.result.figures.filter(([name]) => !(overruled && name.startsWith("AF")));
  byId("figures").replaceChildren(...[...figures, ...ectopic].map(createFigure));
}

function countDeletedWaves() {
  const wasMoved = (wave) => {
    const successor = marks.waves[waveIndex(wave.onset)];
    return successor?.kind === wave.kind && successor.onset <= wave.offset;
  };
  return [...marks.removed.values()].filter((wave) => !wasMoved(wave)).length;
}

function listDecisions() {
  const { episodes } = currentRhythm();
  const af = `${formatCount(episodes.length, "episode")}, ${formatDuration(totalLength(episodes))}`;
  const counted = [
    ["Placed or moved", marks.placed.size, "wave"],
    ["Deleted", countDeletedWaves(), "wave"],
    ["Set the type of", marks.waves.filter((wave) => wave.type).length, "beat"],
    ["Added", marks.addedEvents.length, "event"],
    ["Removed", marks.removedEvents.length, "event"],
  ];
  const unreadableS = totalLength(marks.unreadable);
  return [
    marks.label && `Set the rhythm to ${marks.label}${episodes.length ? `: ${af}` : ""}.`,
    ...counted.map(([verb, count, noun]) => count && `${verb} ${formatCount(count, noun)}.`),
    unreadableS && `Marked ${formatDuration(unreadableS)} as unreadable.`,
    marks.readable.length && `Made ${formatDuration(totalLength(marks.readable))} readable.`,
    marks.rhythms.length && `Named the rhythm of ${formatDuration(totalLength(marks.rhythms))}.`,
    marks.report.strips.length && `Pinned ${formatCount(marks.report.strips.length, "strip")}.`,
    marks.reviewedAt && `Reviewed ${formatDate(marks.reviewedAt)}.`,
  ].filter(Boolean);
}

function titleModel() {
  const { settings, rhythm } = computed.result.summary;
  const byModel = `The model: ${names.verdicts[modelRhythm().label]}`;
  const withEdits = `With your edits: ${names.verdicts[rhythm.label]}`;
  const found = settings.review?.changed ? `${byModel}. ${withEdits}` : byModel;
  if (isComputed()) return found;
  const next = data.server ? "being worked out again" : "it follows once they are applied";
  return `${found} (before your latest edits; ${next})`;
}

export function drawHeader() {
  const { summary, source, notes, maker } = computed.result;
  byId("name").textContent = data.server?.name ?? summary.name;
  byId("source").textContent = source;
  showVerdict();
  showFigures();
  byId("model-title").textContent = titleModel();
  byId("reasons").replaceChildren(...createItems(computed.result.reasons));
  const decisions = listDecisions();
  byId("decisions").replaceChildren(
    ...createItems(decisions.length ? decisions : ["No corrections."]),
  );
  byId("notes").replaceChildren(...createItems(notes));
  byId("maker").textContent = maker;
  document.body.classList.toggle("behind", !isComputed());
}
