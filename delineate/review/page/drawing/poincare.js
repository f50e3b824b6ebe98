// Each RR interval against the one before: a tight cigar in sinus rhythm, a cloud in AF.
import { showBeat } from "../moving/navigation.js";
import { beatsBetween, currentBeats } from "../state/beats.js";
import { byId } from "../state/data.js";
import { settledRevision } from "../state/marks.js";
import { selectBeats, selection } from "../state/selection.js";
import { update, view } from "../state/view.js";
import { withBackdrop } from "./pen.js";
import { scaleRr, scatterBeats } from "./rr_scale.js";

const poincare = byId("poincare");
const CLICK_PX = 4; // a press that moves less is a click
let lasso = null; // its [x, y] corners, while it is drawn

const start = () => startPoincare(`${settledRevision()} ${selection.revision}`);

const startPoincare = withBackdrop(poincare, (pen) => {
  const side = Math.min(pen.width - 110, pen.height - 36);
  const [left, top] = [(pen.width - side) / 2 - 4, 10];
  const { along, ticks } = scaleRr(side, 36);
  const locate = (beats) =>
    beats
      .map((beat, i) => ({
        beat,
        x: i ? left + along(beats[i - 1].rrMs) : NaN,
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
  const [pen, { locate }] = start();
  if (lasso) pen.use("accent", 0.15).curve(lasso, 0).use("accent").curve(lasso, 1.5);
  for (const { x, y } of locate(beatsBetween(view.startS, view.startS + view.spanS))) {
    pen.use("#fff").dot(x, y, 4).use("qrs").dot(x, y, 3);
  }
}

/** Whether a line from a point to the right crosses the lasso an odd number of times. */
function isInLasso({ x, y }) {
  let inside = false;
  for (let i = 0, before = lasso.at(-1); i < lasso.length; before = lasso[i++]) {
    const corner = lasso[i];
    if (corner[1] > y === before[1] > y) continue;
    const share = (y - corner[1]) / (before[1] - corner[1]);
    if (x < corner[0] + share * (before[0] - corner[0])) inside = !inside;
  }
  return inside;
}

function release() {
  const [[, { points }], [[startX, startY]]] = [start(), lasso];
  const distance = ({ x, y }) => Math.hypot(x - startX, y - startY);
  if (lasso.length > 1) {
    const beats = points.filter(isInLasso).map(({ beat }) => beat);
    selectBeats(beats, "In the loop");
  } else if (points.length) {
    showBeat(points.reduce((a, b) => (distance(b) < distance(a) ? b : a)).beat);
  }
}

poincare.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  poincare.setPointerCapture(event.pointerId);
  lasso = [[event.offsetX, event.offsetY]];
});

poincare.addEventListener("pointermove", ({ offsetX, offsetY }) => {
  if (!lasso) return;
  const [lastX, lastY] = lasso.at(-1);
  if (Math.hypot(offsetX - lastX, offsetY - lastY) >= CLICK_PX) lasso.push([offsetX, offsetY]);
  update();
});

for (const type of ["pointerup", "pointercancel"]) {
  poincare.addEventListener(type, () => {
    if (lasso && type === "pointerup") release();
    lasso = null;
    update();
  });
}
