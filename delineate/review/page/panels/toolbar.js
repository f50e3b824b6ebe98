// The buttons around the strip and the line below it, kept in step with the view and the marks.
import { describeCalipers } from "../drawing/calipers.js";
import { beatInFocus } from "../drawing/trace.js";
import { chosenBeats, selectedBeat } from "../editing/beat_types.js";
import { pinInView } from "../editing/report.js";
import { episodeAt } from "../editing/rhythm.js";
import { listPauses } from "../moving/navigation.js";
import { isDownloaded } from "../saving/download.js";
import { describeSaving } from "../saving/server.js";
import { beatsByShape, currentBeats, isEctopic } from "../state/beats.js";
import { byId, create, data, fs, names } from "../state/data.js";
import { formatCount, formatSpan, formatMoment } from "../state/format.js";
import { derive, marks } from "../state/marks.js";
import { modelRhythm } from "../state/result.js";
import { currentRhythm } from "../state/rhythm.js";
import { view } from "../state/view.js";

const STRIP_HINT =
  "Point at a beat for its intervals. Click a wave to select it; Shift+drag selects a stretch.";
const OVERVIEW_HINT = "Click to open a place on the strip. Drag to select a stretch.";

function describeValue(name, value, unit) {
  const shown = Number.isNaN(value) ? "–" : value.toFixed(0) + unit;
  return [create("span", {}, `${name} `, create("b", {}, shown)), " "];
}

function describeBeat(beat) {
  const intervals = {
    RR: beat.rrMs,
    PR: beat.prMs,
    QRS: beat.qrsMs,
    QT: beat.qtMs,
    QTc: beat.qtcMs,
  };
  const waves = [beat.p, beat.qrs, beat.t].filter(Boolean);
  const typedBy = beat.qrs.type ? "by the reviewer" : "by the model";
  return [
    `Beat at ${formatMoment(beat.timeS)}, ${names.beats[beat.type]} (${beat.type}) ${typedBy}: `,
    ...Object.entries(intervals).flatMap(([name, ms]) => describeValue(name, ms, " ms")),
    "Confidence: ",
    ...waves.flatMap((wave) => describeValue(names.waves[wave.kind], 100 * wave.confidence, "%")),
  ];
}

/** What the reviewer is in the middle of, or where the last key led. */
function describeTask() {
  if (view.draft) {
    const { kind, onset, offset } = view.draft;
    return `${names.waves[kind]} ${(((offset - onset) * 1000) / fs).toFixed(0)} ms`;
  }
  if (view.adding === "calipers")
    return view.calipers
      ? `Calipers: ${describeCalipers()}. K puts them away.`
      : "Drag between two points to measure.";
  if (view.adding === "stretch") return "Drag across the stretch.";
  if (view.adding) return `Click where the ${names.waves[view.adding]} wave is, or drag across it.`;
  if (view.anchorS !== null)
    return `The stretch starts at ${formatMoment(view.anchorS)}. Go to its end, and press S again.`;
  if (view.stretch && !view.remark)
    return `${formatSpan(view.stretch)} is selected. Choose under "Mark as", or type its beats.`;
  return view.remark;
}

const countGoals = derive(() => ({
  "next-event": currentRhythm().events.length,
  "next-episode": currentRhythm().episodes.length,
  "next-pause": listPauses().length,
  "next-ectopic": currentBeats().filter(isEctopic).length,
  "next-doubt": currentBeats().length,
}));

function showButtons() {
  const beat = selectedBeat();
  const typable = (view.selected || view.stretch || view.event) && chosenBeats().length;
  const alike = beatsByShape().get(beat?.shape)?.length ?? 0;
  const pressed = {
    raw: view.kind === "raw",
    "toggle-overview": view.overview,
    "add-stretch": view.adding === "stretch",
    calipers: view.adding === "calipers",
    shading: view.shading,
    pin: Boolean(pinInView()),
    reviewed: Boolean(marks.reviewedAt),
  };
  const possible = {
    ...countGoals(),
    pin: !view.overview,
    delete: view.selected || view.event,
    undo: marks.done.length,
    redo: marks.undone.length,
    "type-shape": alike > 1,
    "mark-as": view.stretch || view.event,
    "af-start": view.selected,
    "af-end": view.selected,
    "af-delete": view.selected && episodeAt(view.selected.peak / fs),
  };
  for (const kind in names.waves) pressed[`add-${kind}`] = view.adding === kind;
  for (const type in names.beats) {
    pressed[`type-${type}`] = beat?.type === type;
    possible[`type-${type}`] = typable;
  }
  for (const [id, state] of Object.entries(pressed)) byId(id).ariaPressed = String(state);
  for (const [id, state] of Object.entries(possible)) byId(id).disabled = !state;
  byId("type-shape").title = `Give this type to ${formatCount(alike, "beat")} of this shape (A)`;
  byId("undo").title = `${marks.done.at(-1)?.title ?? "Undo"} (Ctrl+Z)`;
  byId("reviewed").firstChild.textContent = marks.reviewedAt ? "✓ Reviewed " : "Mark as reviewed ";
}

function showSaving() {
  const unsaved = isDownloaded() ? ["", "muted"] : ["Unsaved corrections", "error"];
  const [text, tone] = data.server ? describeSaving() : unsaved;
  if (byId("saving").textContent !== text)
    Object.assign(byId("saving"), { textContent: text, className: tone });
  byId("save").classList.toggle("due", !isDownloaded());
}

/** Choose between the strip and the overview. This comes first: a hidden canvas has no size. */
export function showMode() {
  byId("trace").hidden = view.overview;
  byId("overview").hidden = !view.overview;
}

export function drawToolbar() {
  const beat = view.overview ? undefined : beatInFocus();
  const hint = view.overview ? OVERVIEW_HINT : STRIP_HINT;
  byId("readout").replaceChildren(...(beat ? describeBeat(beat) : [hint]));
  if (byId("remark").textContent !== describeTask()) byId("remark").textContent = describeTask();
  const [asComputed] = byId("rhythm").options;
  const computedText = `The model's (${modelRhythm().label})`;
  if (asComputed.text !== computedText) asComputed.text = computedText;
  if (document.activeElement !== byId("rhythm")) byId("rhythm").value = marks.label ?? "";
  if (document.activeElement !== byId("lead")) byId("lead").value = view.lead ?? "";
  showButtons();
  showSaving();
}

const createOptions = (titles) =>
  Object.entries(titles).map(([key, name]) => new Option(name, key));

byId("rhythm").append(new Option("", ""), ...createOptions(names.verdicts));
byId("rhythm-kinds").append(...createOptions(names.rhythms));
byId("event-kinds").append(...createOptions(names.events));
byId("lead").append(...createOptions(data.leads.map((lead) => lead.name)));
byId("lead").hidden = data.leads.length === 1;
byId("save").hidden = Boolean(data.server);
if (data.server) {
  byId("work").hidden = false;
  byId("place").textContent = data.server.place;
  byId("previous-recording").disabled = !data.server.previous;
}
