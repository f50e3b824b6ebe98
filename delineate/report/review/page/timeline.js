// Every RR interval over time, with the episodes. It is also the scroll bar.
import { currentBeats, rangeOfRr } from "./beats.js";
import { byId, clamp, data, durationS } from "./data.js";
import { currentRhythm, marks } from "./marks.js";
import { drawClock } from "./paper.js";
import { withBackdrop } from "./pen.js";
import { centreOn, view } from "./view.js";

const timeline = byId("timeline");
const MARGIN = { left: 44, right: 12, top: 8, bottom: 26 };
const timelineWidth = () => timeline.clientWidth - MARGIN.left - MARGIN.right;

const startTimeline = withBackdrop(timeline, (pen) => {
  const [low, high, step] = rangeOfRr();
  const [width, floor] = [timelineWidth(), pen.height - MARGIN.bottom];
  const toX = (timeS) => MARGIN.left + (timeS / durationS) * width;
  const toY = (rrMs) =>
    floor - ((clamp(rrMs, low, high) - low) / (high - low)) * (floor - MARGIN.top);
  const beats = currentBeats().filter((beat) => Number.isFinite(beat.rrMs));
  for (let rrMs = low; beats.length && rrMs <= high; rrMs += step) {
    pen.use("line").rule(toX(0), toY(rrMs), toX(durationS), toY(rrMs));
    pen.use("muted").text(rrMs, MARGIN.left - 6, toY(rrMs) + 4, "right");
  }
  const lanes = [
    [data.summary.rhythm.unreadable, "unreadable", 0.2],
    [currentRhythm().episodes, "af", 1.5],
  ];
  for (const [spans, colour, least] of lanes) {
    for (const span of spans) {
      const left = toX(span.start_s);
      const right = Math.max(toX(span.end_s), left + least);
      pen
        .use(colour, 0.1)
        .box(left, MARGIN.top, right, floor)
        .use(colour)
        .box(left, floor + 1, right, floor + 6);
    }
  }
  pen.scatter(beats.map(({ timeS, rrMs }) => ({ x: toX(timeS), y: toY(rrMs) })));
  if (!beats.length) pen.explain("No RR interval could be measured.");
  drawClock(pen, 0, durationS, toX, pen.height - 2);
  return { toX, floor };
});

export function drawTimeline() {
  const [pen, { toX, floor }] = startTimeline(marks.revision);
  const left = toX(view.startS);
  const right = Math.max(toX(Math.min(view.startS + view.spanS, durationS)), left + 2);
  pen.use("accent", 0.08).box(left, 2, right, floor).use("accent");
  pen.curve(
    [
      [left, floor],
      [left, 2],
      [right, 2],
      [right, floor],
      [left, floor],
    ],
    1.5,
  );
}

for (const type of ["pointerdown", "pointermove"]) {
  timeline.addEventListener(type, (event) => {
    if (type === "pointerdown") timeline.setPointerCapture(event.pointerId);
    if (!timeline.hasPointerCapture(event.pointerId)) return;
    centreOn(((event.offsetX - MARGIN.left) / timelineWidth()) * durationS);
  });
}
