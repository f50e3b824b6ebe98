// Every RR interval over time, with the episodes and events. It is also the scroll bar.
import { currentBeats } from "../state/beats.js";
import { byId, durationS } from "../state/data.js";
import { marks, settledRevision } from "../state/marks.js";
import { selection } from "../state/selection.js";
import { centreOn, pageLengthS, update, view } from "../state/view.js";
import { drawBands } from "./bands.js";
import { drawClock } from "./paper.js";
import { withBackdrop } from "./pen.js";
import { scaleRr, scatterBeats } from "./rr_scale.js";

const timeline = byId("timeline");
const MARGIN = { left: 48, right: 12, top: 4, bottom: 26 };
const timelineWidth = () => timeline.clientWidth - MARGIN.left - MARGIN.right;

const startTimeline = withBackdrop(timeline, (pen) => {
  const [width, floor] = [timelineWidth(), pen.height - MARGIN.bottom];
  const { along, ticks } = scaleRr(floor - MARGIN.top, 15);
  const toX = (timeS) => MARGIN.left + (timeS / durationS) * width;
  const toY = (rrMs) => floor - along(rrMs);
  const beats = currentBeats().filter((beat) => beat.rrMs > 0);
  for (const rrMs of beats.length ? ticks : []) {
    pen.use("line").rule(toX(0), toY(rrMs), toX(durationS), toY(rrMs));
    pen.use("muted").text(rrMs, MARGIN.left - 6, toY(rrMs) + 4, "right");
  }
  drawBands(pen, toX, { left: toX(0), right: toX(durationS), top: MARGIN.top, bottom: floor + 7 });
  scatterBeats(
    pen,
    beats.map((beat) => ({ beat, x: toX(beat.timeS), y: toY(beat.rrMs) })),
  );
  if (!beats.length) pen.explain("No RR interval could be measured.");
  for (const { start_s } of marks.report.strips) pen.use("accent").text("▼", toX(start_s), 9);
  drawClock(pen, 0, durationS, toX, pen.height - 2);
  return { toX, floor };
});

export function drawTimeline() {
  const [pen, { toX, floor }] = startTimeline(`${settledRevision()} ${selection.revision}`);
  const [startS, lengthS] = view.overview ? [view.pageS, pageLengthS()] : [view.startS, view.spanS];
  const left = toX(startS);
  const right = Math.max(toX(Math.min(startS + lengthS, durationS)), left + 2);
  pen.use("accent", 0.08).box(left, 2, right, floor);
  pen.use("accent").frame(left, 2, right, floor);
}

for (const type of ["pointerdown", "pointermove"]) {
  timeline.addEventListener(type, (event) => {
    if (type === "pointerdown") timeline.setPointerCapture(event.pointerId);
    if (!timeline.hasPointerCapture(event.pointerId)) return;
    const timeS = ((event.offsetX - MARGIN.left) / timelineWidth()) * durationS;
    if (view.overview) update({ pageS: timeS - pageLengthS() / 2 });
    else centreOn(timeS);
  });
}
