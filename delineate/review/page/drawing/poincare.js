// Each RR interval against the one before: a tight cigar in sinus rhythm, a cloud in AF.
import { showBeat } from "../moving/navigation.js";
import { beatsBetween, currentBeats } from "../state/beats.js";
import { byId } from "../state/data.js";
import { marks } from "../state/marks.js";
import { view } from "../state/view.js";
import { withBackdrop } from "./pen.js";
import { scaleRr, scatterBeats } from "./rr_scale.js";

const poincare = byId("poincare");

const startPoincare = withBackdrop(poincare, (pen) => {
  const side = Math.min(pen.width - 110, pen.height - 36);
  const [left, top] = [(pen.width - side) / 2 - 4, 10];
  const { along, ticks } = scaleRr(side, 36);
  const locate = (beats) =>
    beats
      .map((beat, i) => ({
        beat,
        x: left + along(beats[i - 1]?.rrMs),
        y: top + side - along(beat.rrMs),
      }))
      .filter(({ x, y }) => Number.isFinite(x + y));
  const points = locate(currentBeats());
  if (!points.length) {
    pen.explain("Too few RR intervals.");
    return { locate, points };
  }
  for (const rrMs of ticks) {
    const [x, y] = [left + along(rrMs), top + side - along(rrMs)];
    pen
      .use("line")
      .rule(x, top, x, top + side)
      .rule(left, y, left + side, y);
    pen
      .use("muted")
      .text(rrMs, x, top + side + 16)
      .text(rrMs, left - 6, y + 4, "right");
  }
  pen.use("faint").curve(
    [
      [left, top + side],
      [left + side, top],
    ],
    1,
  );
  scatterBeats(pen, points);
  pen
    .use("qrs")
    .dot(left + side + 12, top + 8, 3)
    .use("muted")
    .text("in view", left + side + 19, top + 12, "left");
  return { locate, points };
});

export function drawPoincare() {
  const [pen, { locate }] = startPoincare(marks.revision);
  for (const { x, y } of locate(beatsBetween(view.startS, view.startS + view.spanS))) {
    pen.use("#fff").dot(x, y, 4).use("qrs").dot(x, y, 3);
  }
}

poincare.addEventListener("click", (event) => {
  const [, { points }] = startPoincare(marks.revision);
  const distance = ({ x, y }) => Math.hypot(x - event.offsetX, y - event.offsetY);
  if (points.length) showBeat(points.reduce((a, b) => (distance(b) < distance(a) ? b : a)).beat);
});
