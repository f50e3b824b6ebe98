// Mouse, pen and touch on the strip and the overview: pan, zoom, select, drag a handle, add a wave.
import { sheet, timeOnSheet } from "../drawing/overview.js";
import { EVENT_BAR, handles, pixelsPerUnit, strip } from "../drawing/trace.js";
import { addWave, draftWave, movePoint, replaceWave } from "../editing/waves.js";
import { isHidden } from "../state/beats.js";
import { fs } from "../state/data.js";
import { marks, waveIndex } from "../state/marks.js";
import { currentRhythm, otherParts } from "../state/rhythm.js";
import { findSpan } from "../state/spans.js";
import { panBy, sampleAt, select, update, view, zoomBy } from "../state/view.js";
import { selectEvent, selectStretch, showTime } from "./navigation.js";

const CLICK_PX = 4; // a press that moves less is a click
const fingers = new Map(); // the x of each pointer that is down
let press = null;

const reachOf = (event) => (event.pointerType === "touch" ? 22 : 10);
const sampleUnder = (x) => sampleAt(x / strip.clientWidth);

function handleUnder(event) {
  const distance = ({ x, y = event.offsetY }) => Math.hypot(x - event.offsetX, y - event.offsetY);
  return handles
    .filter((handle) => distance(handle) <= reachOf(event))
    .sort((a, b) => distance(a) - distance(b))[0];
}

function waveUnder(event) {
  const sample = sampleUnder(event.offsetX);
  const reach = (reachOf(event) / 2 / strip.clientWidth) * view.spanS * fs;
  const distance = (wave) => Math.max(wave.onset - sample, sample - wave.offset);
  const index = waveIndex(sample);
  const near = marks.waves
    .slice(Math.max(index - 1, 0), index + 1)
    .filter((wave) => distance(wave) <= reach && !isHidden(wave));
  return near.sort((a, b) => distance(a) - distance(b))[0] ?? null;
}

function eventUnder({ offsetX, offsetY }) {
  const timeS = sampleUnder(offsetX) / fs;
  if (offsetY > EVENT_BAR.bottom) return undefined;
  return currentRhythm().events.findLast((event) => event.start_s <= timeS && timeS <= event.end_s);
}

function hover(event) {
  const cursor = view.adding
    ? "crosshair"
    : handleUnder(event)
      ? "ew-resize"
      : (eventUnder(event) ?? stretchUnder(event) ?? waveUnder(event))
        ? "pointer"
        : "";
  strip.style.cursor = cursor;
  update({ pointer: sampleUnder(event.offsetX) });
}

function pinch(from, to, other) {
  zoomBy(
    Math.max(Math.abs(to - other), 20) / Math.max(Math.abs(from - other), 20),
    other / strip.clientWidth,
  );
}

function stretchUnder({ offsetX, offsetY }) {
  if (offsetY > EVENT_BAR.bottom) return undefined;
  const [{ unreadable, episodes }, timeS] = [currentRhythm(), sampleUnder(offsetX) / fs];
  return findSpan(unreadable, timeS) ?? findSpan(otherParts(), timeS) ?? findSpan(episodes, timeS);
}

function drag(from, to, y) {
  if (view.adding === "calipers") {
    const [fromS, toS] = [press.x, to].map(
      (x) => view.startS + (x / strip.clientWidth) * view.spanS,
    );
    update({ calipers: { fromS, toS, y: press.y, height: (press.y - y) / pixelsPerUnit } });
  } else if (press.stretching) {
    selectStretch(sampleUnder(press.x) / fs, sampleUnder(to) / fs);
  } else if (view.adding) {
    update({ draft: draftWave(view.adding, sampleUnder(press.x), sampleUnder(to)) });
  } else if (press.handle && view.selected) {
    const sample = sampleUnder(press.handle.x + to - press.x);
    update({ draft: movePoint(view.selected, press.handle.point, sample) });
  } else {
    panBy((from - to) / strip.clientWidth);
  }
}

function release(event) {
  if (view.adding === "calipers") return;
  if (press.stretching) return update({ adding: null });
  if (view.adding) {
    addWave(press.moved ? view.draft : draftWave(view.adding, sampleUnder(press.x)));
  } else if (view.draft && view.selected) {
    replaceWave(view.selected, view.draft);
  } else if (!press.moved && eventUnder(event)) {
    selectEvent(eventUnder(event));
  } else if (!press.moved && stretchUnder(event)) {
    const { start_s, end_s } = stretchUnder(event);
    selectStretch(start_s, end_s);
  } else if (!press.moved) {
    select({ selected: waveUnder(event) });
  }
  update({ adding: null });
}

strip.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  strip.setPointerCapture(event.pointerId);
  fingers.set(event.pointerId, event.offsetX);
  const stretching = event.shiftKey || view.adding === "stretch";
  const first = {
    x: event.offsetX,
    y: event.offsetY,
    handle: handleUnder(event),
    stretching,
    moved: false,
  };
  press = fingers.size === 1 ? first : null;
  update({ draft: null, remark: "" });
});

strip.addEventListener("pointermove", (event) => {
  const [from, to] = [fingers.get(event.pointerId), event.offsetX];
  if (from === undefined) return hover(event);
  const isPrecise = press?.handle || view.adding === "calipers";
  if (press && !press.moved && !isPrecise && Math.abs(to - press.x) < CLICK_PX) return;
  fingers.set(event.pointerId, to);
  const other = [...fingers].find(([id]) => id !== event.pointerId);
  if (other) return pinch(from, to, other[1]);
  if (!press) return;
  press.moved = true;
  drag(from, to, event.offsetY);
});

for (const type of ["pointerup", "pointercancel"]) {
  strip.addEventListener(type, (event) => {
    if (press && type === "pointerup") release(event);
    fingers.delete(event.pointerId);
    press = null;
    update({ draft: null });
  });
}

for (const canvas of [strip, sheet])
  canvas.addEventListener("pointerleave", () => update({ pointer: null }));

strip.addEventListener(
  "wheel",
  (event) => {
    // A strip of many leads can be taller than the window, and then the wheel has to scroll it.
    const isTall = strip.clientHeight > 0.6 * innerHeight;
    if (isTall && !event.ctrlKey && !event.shiftKey && !event.deltaX) return;
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const [across, down] = [event.deltaX * pixels, event.deltaY * pixels];
    if (event.shiftKey || Math.abs(across) > Math.abs(down))
      panBy((across || down) / strip.clientWidth);
    else
      zoomBy(Math.exp(-down * (event.ctrlKey ? 0.008 : 0.002)), event.offsetX / strip.clientWidth);
    hover(event);
  },
  { passive: false },
);

sheet.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  sheet.setPointerCapture(event.pointerId);
  press = { x: event.offsetX, y: event.offsetY, moved: false };
});

sheet.addEventListener("pointermove", ({ offsetX: x, offsetY: y }) => {
  if (!press) return update({ pointer: Math.round(timeOnSheet(x, y) * fs) });
  press.moved ||= Math.hypot(x - press.x, y - press.y) >= CLICK_PX;
  if (press.moved) selectStretch(timeOnSheet(press.x, press.y), timeOnSheet(x, y));
});

for (const type of ["pointerup", "pointercancel"]) {
  sheet.addEventListener(type, () => {
    if (press && !press.moved && type === "pointerup")
      showTime(timeOnSheet(press.x, press.y), "O goes back to the overview.");
    press = null;
    update({ adding: null });
  });
}
