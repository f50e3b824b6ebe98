// What each button, menu and key of the review page does.
import { chosenBeats, chosenSpan, setType, spreadType } from "./editing/beat_types.js";
import {
  addEvent,
  episodeAt,
  markAf,
  markNotAf,
  markReadable,
  markRhythm,
  markUnreadable,
  moveEpisodeEdge,
  removeEvent,
  setLabel,
} from "./editing/rhythm.js";
import { togglePin, toggleReviewed } from "./editing/report.js";
import { addWave, deleteWave, draftWave, movePoint, replaceWave } from "./editing/waves.js";
import { stepChecklist } from "./moving/checklist.js";
import {
  markStretchEdge,
  reveal,
  stepDoubt,
  stepEctopic,
  stepEpisode,
  stepEvent,
  stepPause,
  stepWave,
} from "./moving/navigation.js";
import { openReport } from "./panels/report.js";
import { downloadAndExplain } from "./saving/download.js";
import { leaveFor, saveEdits } from "./saving/server.js";
import { byId, clamp, data, durationS, fs, names } from "./state/data.js";
import { marks, replay } from "./state/marks.js";
import {
  pageAround,
  panBy,
  resetZoom,
  sampleAt,
  select,
  toggleOverview,
  update,
  view,
  zoomBy,
} from "./state/view.js";

const NUDGE = Math.max(Math.round(0.004 * fs), 1); // samples a key press
const STRETCH_MARKS = {
  af: markAf,
  "not-af": markNotAf,
  unreadable: markUnreadable,
  readable: markReadable,
};

const onSelected = (action) => () => view.selected && action(view.selected);
const changeGain = (steps) => update({ gainSteps: clamp(view.gainSteps + steps, -12, 12) });
const nudge = (point, by) =>
  onSelected((wave) => replaceWave(wave, movePoint(wave, point, wave[point] + by)));
const typeAs = (type) => () => setType(chosenBeats(), type);
const goTo = (place) => () => data.server && leaveFor(data.server[place] ?? data.server.list);

const arm = (kind) => () =>
  select({
    adding: view.adding === kind ? null : kind,
    calipers: null,
    overview: view.overview && kind === "stretch",
  });

/** Add at the mouse; without one, after the selected wave or in the middle of the view. */
const addAtPointer = (kind) => () => {
  if (view.overview) return;
  const after = view.selected && view.selected.offset + Math.round(0.1 * fs);
  addWave(draftWave(kind, view.pointer ?? after ?? sampleAt(0.5)));
};

function markStretch(mark) {
  const span = chosenSpan();
  if (!span) return update({ remark: "Select a stretch first: Shift+drag, or S at each end." });
  if (mark in STRETCH_MARKS) STRETCH_MARKS[mark](span);
  else if (mark in names.rhythms) markRhythm(mark, span);
  else addEvent(mark, span);
}

function stepHistory(verb, from, to) {
  const change = replay(from, to);
  update({ remark: change ? `${verb}: ${change.title}.` : "There is no such change." });
  if (change && change.atS !== null && !view.overview) reveal(change.atS);
}

function stepLead(direction) {
  if (data.leads.length === 1) return;
  const choices = [null, ...data.leads.keys()];
  update({ lead: choices.at((choices.indexOf(view.lead) + direction) % choices.length) });
}

function toggleHelp() {
  if (byId("help").open) byId("help").close();
  else byId("help").showModal();
}

const JUMPS = {
  c: ["next-stop", stepChecklist],
  j: ["next-event", stepEvent],
  e: ["next-episode", stepEpisode],
  u: ["next-pause", stepPause],
  b: ["next-ectopic", stepEctopic],
  n: ["next-doubt", stepDoubt],
};

const BUTTONS = {
  raw: () => update({ kind: view.kind === "raw" ? "denoised" : "raw" }),
  "toggle-overview": toggleOverview,
  "zoom-in": () => zoomBy(1.5),
  "zoom-out": () => zoomBy(1 / 1.5),
  "gain-up": () => changeGain(1),
  "gain-down": () => changeGain(-1),
  "add-p": arm("p"),
  "add-qrs": arm("qrs"),
  "add-t": arm("t"),
  "add-stretch": arm("stretch"),
  calipers: arm("calipers"),
  shading: () => update({ shading: !view.shading }),
  pin: () => !view.overview && togglePin(),
  "open-report": openReport,
  delete: () => (view.event ? removeEvent(view.event) : onSelected(deleteWave)()),
  "type-shape": spreadType,
  undo: () => stepHistory("Undone", marks.done, marks.undone),
  redo: () => stepHistory("Done again", marks.undone, marks.done),
  "af-start": onSelected((wave) => moveEpisodeEdge(wave.peak / fs, { start_s: wave.onset / fs })),
  "af-end": onSelected((wave) => moveEpisodeEdge(wave.peak / fs, { end_s: wave.offset / fs })),
  "af-delete": onSelected((wave) => markNotAf(episodeAt(wave.peak / fs))),
  reviewed: toggleReviewed,
  open: () => byId("file").click(),
  save: data.server ? saveEdits : () => downloadAndExplain(),
  "work-list": goTo("list"),
  "previous-recording": goTo("previous"),
  "next-recording": goTo("next"),
  "show-help": toggleHelp,
  "close-help": toggleHelp,
};

const MENUS = {
  rhythm: setLabel,
  lead: (index) => update({ lead: index === "" ? null : Number(index) }),
  "mark-as": (mark) => {
    byId("mark-as").value = "";
    if (mark) markStretch(mark);
  },
};

const KEYS = {
  ArrowLeft: () => panBy(-0.2),
  ArrowRight: () => panBy(0.2),
  PageUp: () => panBy(-1),
  PageDown: () => panBy(1),
  Home: () => update({ startS: 0, pageS: 0 }),
  End: () => update({ startS: durationS, pageS: pageAround(durationS - 1 / fs) }),
  "+": BUTTONS["zoom-in"],
  "=": BUTTONS["zoom-in"],
  "-": BUTTONS["zoom-out"],
  0: resetZoom,
  "Shift+ArrowUp": BUTTONS["gain-up"],
  "Shift+ArrowDown": BUTTONS["gain-down"],
  r: BUTTONS.raw,
  o: toggleOverview,
  l: () => stepLead(1),
  "Shift+l": () => stepLead(-1),
  ",": () => stepWave(-1),
  ".": () => stepWave(1),
  "[": nudge("onset", -NUDGE),
  "]": nudge("onset", NUDGE),
  "{": nudge("offset", -NUDGE),
  "}": nudge("offset", NUDGE),
  p: addAtPointer("p"),
  q: addAtPointer("qrs"),
  t: addAtPointer("t"),
  a: spreadType,
  s: markStretchEdge,
  x: () => markStretch("unreadable"),
  m: toggleReviewed,
  k: BUTTONS.calipers,
  h: BUTTONS.shading,
  g: () => byId("go-to").select(),
  i: BUTTONS.pin,
  d: openReport,
  w: BUTTONS["work-list"],
  "<": BUTTONS["previous-recording"],
  ">": BUTTONS["next-recording"],
  "?": toggleHelp,
  Delete: BUTTONS.delete,
  Backspace: BUTTONS.delete,
  Escape: () => select({ adding: null, draft: null, anchorS: null, calipers: null }),
  "Control+z": BUTTONS.undo,
  "Control+Shift+z": BUTTONS.redo,
  "Control+y": BUTTONS.redo,
  "Control+s": BUTTONS.save,
};

for (const [key, [id, step]] of Object.entries(JUMPS)) {
  BUTTONS[id] = ({ shiftKey }) => step(shiftKey ? -1 : 1);
  KEYS[key] = () => step(1);
  KEYS[`Shift+${key}`] = () => step(-1);
}
Object.keys(names.beats).forEach((type, index) => {
  BUTTONS[`type-${type}`] = KEYS[index + 1] = typeAs(type);
});

/** A closed menu takes arrows and letters as a choice, so none may reach it: ↑ and ↓ open it. */
function shieldMenu(event) {
  if (event.target.tagName !== "SELECT" || event.ctrlKey || event.metaKey) return;
  if (event.key === "ArrowUp" || event.key === "ArrowDown") {
    event.preventDefault();
    if (!event.shiftKey) event.target.showPicker();
  } else if (event.key.length === 1 && event.key !== " ") event.preventDefault();
}

addEventListener("keydown", (event) => {
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const dialog = document.querySelector("dialog[open]");
  if (dialog && !(dialog.id === "help" && key === "?")) return;
  if (event.target.matches?.("input, #of-type")) return;
  shieldMenu(event);
  const control = (event.ctrlKey && !event.altKey) || event.metaKey ? "Control+" : ""; // AltGr is both
  if (!control && event.altKey && key.length > 1) return; // the browser's own back and forward
  const action = (event.shiftKey && KEYS[`${control}Shift+${key}`]) || KEYS[control + key];
  if (!action) return;
  event.preventDefault();
  if (event.target.tagName === "SELECT") event.target.blur();
  action();
});

for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
for (const [id, action] of Object.entries(MENUS)) {
  byId(id).addEventListener("change", ({ target }) => {
    target.blur();
    action(target.value);
  });
}
