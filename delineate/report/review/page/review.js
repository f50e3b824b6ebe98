// The review page: what each button and key does, and the first drawing.
import { byId, clamp, durationS, fs } from "./data.js";
import {
  addWave,
  changeEpisode,
  deleteWave,
  draftWave,
  movePoint,
  replaceWave,
  setLabel,
} from "./edits.js";
import "./gestures.js";
import { marks, replay } from "./marks.js";
import { drawMedian } from "./median.js";
import { reveal, stepDoubt, stepEpisode, stepWave } from "./navigation.js";
import { drawPanel } from "./panel.js";
import { drawPoincare } from "./poincare.js";
import { saveCorrections } from "./storage.js";
import { drawTimeline } from "./timeline.js";
import { drawTrace } from "./trace.js";
import { onRedraw, panBy, resetZoom, sampleAt, update, view, zoomBy } from "./view.js";

const NUDGE = Math.max(Math.round(0.004 * fs), 1); // samples a key press

const onSelected = (action) => () => view.selected && action(view.selected);
const changeGain = (steps) => update({ gainSteps: clamp(view.gainSteps + steps, -12, 12) });
const nudge = (point, by) =>
  onSelected((wave) => replaceWave(wave, movePoint(wave, point, wave[point] + by)));
const arm = (kind) => () => update({ adding: view.adding === kind ? null : kind, selected: null });

/** Add at the mouse; without one, after the selected wave or in the middle of the view. */
const addAtPointer = (kind) => () => {
  const after = view.selected && view.selected.offset + Math.round(0.1 * fs);
  addWave(draftWave(kind, view.pointer ?? after ?? sampleAt(0.5)));
  update();
};

const BUTTONS = {
  denoised: () => update({ kind: "denoised" }),
  raw: () => update({ kind: "raw" }),
  "zoom-in": () => zoomBy(1.5),
  "zoom-out": () => zoomBy(1 / 1.5),
  "gain-up": () => changeGain(1),
  "gain-down": () => changeGain(-1),
  "next-episode": () => stepEpisode(1),
  "next-doubt": () => stepDoubt(1),
  "add-p": arm("p"),
  "add-qrs": arm("qrs"),
  "add-t": arm("t"),
  delete: onSelected(deleteWave),
  undo: () => reveal(replay(marks.done, marks.undone)),
  redo: () => reveal(replay(marks.undone, marks.done)),
  "af-start": onSelected((wave) => changeEpisode(wave.peak / fs, { start_s: wave.onset / fs })),
  "af-end": onSelected((wave) => changeEpisode(wave.peak / fs, { end_s: wave.offset / fs })),
  "af-delete": onSelected((wave) => changeEpisode(wave.peak / fs, null)),
  open: () => byId("file").click(),
  save: saveCorrections,
};

const KEYS = {
  ArrowLeft: () => panBy(-0.2),
  ArrowRight: () => panBy(0.2),
  PageUp: () => panBy(-1),
  PageDown: () => panBy(1),
  Home: () => update({ startS: 0 }),
  End: () => update({ startS: durationS }),
  "+": BUTTONS["zoom-in"],
  "=": BUTTONS["zoom-in"],
  "-": BUTTONS["zoom-out"],
  0: resetZoom,
  "Shift+ArrowUp": BUTTONS["gain-up"],
  "Shift+ArrowDown": BUTTONS["gain-down"],
  r: () => update({ kind: view.kind === "raw" ? "denoised" : "raw" }),
  e: BUTTONS["next-episode"],
  "Shift+e": () => stepEpisode(-1),
  n: BUTTONS["next-doubt"],
  "Shift+n": () => stepDoubt(-1),
  ",": () => stepWave(-1),
  ".": () => stepWave(1),
  "[": nudge("onset", -NUDGE),
  "]": nudge("onset", NUDGE),
  "{": nudge("offset", -NUDGE),
  "}": nudge("offset", NUDGE),
  p: addAtPointer("p"),
  q: addAtPointer("qrs"),
  t: addAtPointer("t"),
  Delete: BUTTONS.delete,
  Backspace: BUTTONS.delete,
  Escape: () => update({ selected: null, adding: null, draft: null }),
  "Control+z": BUTTONS.undo,
  "Control+Shift+z": BUTTONS.redo,
  "Control+y": BUTTONS.redo,
  "Control+s": saveCorrections,
};

addEventListener("keydown", (event) => {
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const control = (event.ctrlKey && !event.altKey) || event.metaKey ? "Control+" : ""; // AltGr is both
  if (!control && (event.target === byId("rhythm") || (event.altKey && key.length > 1))) return;
  const action = (event.shiftKey && KEYS[`${control}Shift+${key}`]) || KEYS[control + key];
  if (!action) return;
  event.preventDefault();
  action();
});
for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
byId("rhythm").addEventListener("change", ({ target }) => setLabel(target.value));

for (const painter of [drawTrace, drawPanel, drawTimeline, drawPoincare]) onRedraw(painter);
resetZoom();
new ResizeObserver(() => {
  drawMedian();
  update();
}).observe(byId("viewer"));
