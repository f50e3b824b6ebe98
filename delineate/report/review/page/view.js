// What is on screen, and the one place from which it is redrawn.
import { byId, clamp, data, durationS, fs } from "./data.js";

const MIN_SPAN_S = 0.5;
const MAX_SPAN_S = 120;

export const view = {
  startS: 0,
  spanS: 10,
  kind: data.summary.rhythm.label === "UNREADABLE" ? "raw" : "denoised",
  gainSteps: 0,
  pointer: null, // the sample under the mouse
  selected: null, // a wave
  draft: null, // the selected or a new wave, while it is dragged
  adding: null, // the kind of wave that the next click adds
  remark: "", // where the last jump led
};

const painters = [];
let framePending = false;

export const onRedraw = (painter) => painters.push(painter);

/** Change the view, and redraw once in the next frame. */
export function update(changes = {}) {
  Object.assign(view, changes);
  view.spanS = limitSpan(view.spanS);
  view.startS = clamp(view.startS, 0, Math.max(durationS - view.spanS, 0));
  if (framePending) return;
  framePending = true;
  requestAnimationFrame(() => {
    framePending = false;
    for (const painter of painters) painter();
  });
}

function limitSpan(spanS) {
  return clamp(spanS, MIN_SPAN_S, clamp(durationS, 10, MAX_SPAN_S));
}

export const centreOn = (timeS) => update({ startS: timeS - view.spanS / 2 });
export const panBy = (screens) => update({ startS: view.startS + screens * view.spanS });
export const sampleAt = (share) => Math.round((view.startS + share * view.spanS) * fs);

/** Zoom in by a factor, keeping still the point at a share of the width. */
export function zoomBy(factor, share = 0.5) {
  const spanS = limitSpan(view.spanS / factor);
  update({ spanS, startS: view.startS + share * (view.spanS - spanS) });
}

export function resetZoom() {
  const width = byId("trace").clientWidth;
  zoomBy(view.spanS / clamp(width / 170, 4, 10), 0);
  update({ gainSteps: 0 });
}
