// What is on screen, and the one place from which it is redrawn.
import { byId, clamp, data, durationS, fs } from "./data.js";

const MIN_SPAN_S = 0.5;
const MAX_SPAN_S = 120;
const LINE_LENGTHS_S = [30, 60, 120, 300];
export const OVERVIEW_LINES = 11; // so that a half hour, at a minute a line, is three pages

export const view = {
  startS: 0,
  spanS: 10,
  kind: data.result.summary.rhythm.label === "UNREADABLE" ? "raw" : "denoised",
  gainSteps: 0,
  shading: true, // of the waves
  calipers: null, // {fromS, toS, y, height}: y in pixels, and the height in the trace's unit
  lead: null, // the index of the one lead on the strip; null shows all
  overview: false, // whether the overview stands in for the strip
  pageS: 0, // where the overview starts
  lineS: 60,
  pointer: null, // the sample under the mouse
  selected: null, // a wave
  event: null, // the selected event; a wave, an event or a stretch is selected, never two
  stretch: null, // {start_s, end_s}
  anchorS: null, // where a stretch starts whose end is still to be chosen
  draft: null, // the selected or a new wave, while it is dragged
  adding: null, // what the next drag makes: a kind of wave, "stretch" or "calipers"
  // Where the last jump led, or what the last edit did.
  remark: 'Press C, or Next under "To check", to go through this recording.',
};

const painters = [];
let framePending = false;

export const onRedraw = (painter) => painters.push(painter);

/** Draw a part again only when the value of `keyOf` has changed. */
export function whenChanged(keyOf, painter) {
  let painted;
  return () => {
    const key = keyOf();
    if (key !== painted) painter();
    painted = key;
  };
}

/** Change the view, and redraw once in the next frame. */
export function update(changes = {}) {
  Object.assign(view, changes);
  view.spanS = limitSpan(view.spanS);
  view.startS = clamp(view.startS, 0, Math.max(durationS - view.spanS, 0));
  const lastLine = Math.ceil(durationS / view.lineS) - 1;
  view.pageS = clamp(Math.floor(view.pageS / view.lineS), 0, lastLine) * view.lineS;
  if (framePending) return;
  framePending = true;
  requestAnimationFrame(() => {
    framePending = false;
    for (const painter of painters) painter();
  });
}

/** Select a wave, an event or a stretch, and let go of the others. */
export function select(chosen = {}) {
  update({ selected: null, event: null, stretch: null, remark: "", ...chosen });
}

function limitSpan(spanS) {
  return clamp(spanS, MIN_SPAN_S, clamp(durationS, 10, MAX_SPAN_S));
}

export const pageLengthS = () => OVERVIEW_LINES * view.lineS;
export const pageAround = (timeS) => timeS - (timeS % pageLengthS());
export const sampleAt = (share) => Math.round((view.startS + share * view.spanS) * fs);

export const centreOn = (timeS) =>
  update({ startS: timeS - view.spanS / 2, overview: false, pointer: null });

export function panBy(screens) {
  if (!view.overview) return update({ startS: view.startS + screens * view.spanS });
  const pageS = view.pageS + Math.round(screens * OVERVIEW_LINES) * view.lineS;
  if (pageS < durationS) update({ pageS });
}

export function toggleOverview() {
  const pageS = pageAround(view.startS + view.spanS / 2);
  update({ overview: !view.overview, pageS, pointer: null, remark: "" });
}

/** Zoom in by a factor, keeping still the point at a share of the width. */
export function zoomBy(factor, share = 0.5) {
  if (view.overview) {
    const index = LINE_LENGTHS_S.indexOf(view.lineS) + (factor > 1 ? -1 : 1);
    return update({ lineS: LINE_LENGTHS_S[index] ?? view.lineS });
  }
  const spanS = limitSpan(view.spanS / factor);
  update({ spanS, startS: view.startS + share * (view.spanS - spanS) });
}

export function resetZoom() {
  update({ spanS: clamp(byId("viewer").clientWidth / 120, 4, 10), gainSteps: 0, lineS: 60 });
}
