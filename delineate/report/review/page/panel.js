// The words and the buttons around the strip, kept in step with the view and the marks.
import { currentBeats } from "./beats.js";
import { byId, createText, data, formatClock, fs } from "./data.js";
import { episodeAt } from "./edits.js";
import { computedRhythm, currentRhythm, isUnsaved, marks } from "./marks.js";
import { announce } from "./storage.js";
import { beatInFocus } from "./trace.js";
import { view } from "./view.js";

let shownRevision = -1;

function describeFocus() {
  const beat = beatInFocus();
  if (view.draft) {
    const { kind, onset, offset } = view.draft;
    return [
      createText("b", `${data.waveNames[kind]} ${(((offset - onset) * 1000) / fs).toFixed(0)} ms`),
    ];
  }
  if (view.adding)
    return [`Click where the ${data.waveNames[view.adding]} wave is, or drag across it.`];
  if (!beat)
    return [
      view.remark ||
        "Point at or tap a beat for its intervals. Select a wave to drag its boundaries.",
    ];
  const intervals = {
    RR: beat.rrMs,
    PR: beat.prMs,
    QRS: beat.qrsMs,
    QT: beat.qtMs,
    QTc: beat.qtcMs,
  };
  const waves = [beat.p, beat.qrs, beat.t].filter(Boolean);
  return [
    `${view.remark} Beat at ${formatClock(beat.timeS)}: `,
    ...Object.entries(intervals).flatMap(([name, ms]) => describeValue(name, ms, " ms")),
    "Confidence: ",
    ...waves.flatMap((wave) =>
      describeValue(data.waveNames[wave.kind], 100 * wave.confidence, "%"),
    ),
  ];
}

function describeValue(name, value, unit) {
  const pair = createText("span", `${name} `);
  pair.append(createText("b", Number.isNaN(value) ? "–" : value.toFixed(0) + unit));
  return [pair, " "];
}

function showVerdict() {
  const { label } = currentRhythm();
  const verdict = byId("verdict");
  verdict.className = label.toLowerCase();
  verdict.textContent = data.verdicts[label];
  if (marks.overrule)
    verdict.append(
      " ",
      createText("small", `set by the reviewer; computed: ${computedRhythm.label}`),
    );
  byId("rhythm").value = marks.overrule?.label ?? "";
  if (isUnsaved())
    announce("Unsaved corrections. The figures and findings change when they are applied.");
  else if (!marks.done.length) announce();
}

export function drawPanel() {
  if (shownRevision !== marks.revision) showVerdict();
  shownRevision = marks.revision;
  byId("readout").replaceChildren(...describeFocus());
  const pressed = { raw: view.kind === "raw", denoised: view.kind === "denoised" };
  for (const kind in data.waveNames) pressed[`add-${kind}`] = view.adding === kind;
  for (const [id, state] of Object.entries(pressed)) byId(id).ariaPressed = String(state);
  const possible = {
    "next-episode": currentRhythm().episodes.length,
    "next-doubt": currentBeats().length,
    delete: view.selected,
    undo: marks.done.length,
    redo: marks.undone.length,
    "af-start": view.selected,
    "af-end": view.selected,
    "af-delete": view.selected && episodeAt(view.selected.peak / fs),
  };
  for (const [id, state] of Object.entries(possible)) byId(id).disabled = !state;
  byId("save").classList.toggle("due", isUnsaved());
}

byId("rhythm").append(
  new Option(`As computed (${computedRhythm.label})`, ""),
  ...Object.entries(data.verdicts).map(([label, name]) => new Option(name, label)),
);
