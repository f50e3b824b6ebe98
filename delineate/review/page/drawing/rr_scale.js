// The axis of the RR plots. It is logarithmic, so that it holds every interval, even a pause of
// ten seconds, and still shows the differences between the usual ones.
import { colourOfType, currentBeats, isEctopic } from "../state/beats.js";
import { derive } from "../state/marks.js";
import { isSelected, selection } from "../state/selection.js";

const TICKS_MS = [1000, 500, 2000, 200, 5000, 100, 10_000, 300, 3000, 700, 1500, 30_000, 60_000];
const TICK_SPACING_PX = 22;
const OUTLIER_MS = { below: 250, above: 2000 };

const rangeOfRr = derive(() => {
  let [low, high] = [600, 1100];
  for (const { rrMs } of currentBeats()) {
    if (rrMs > 0 && rrMs < low) low = rrMs;
    if (rrMs > high) high = rrMs;
  }
  return [low / 1.12, high * 1.12];
});

/** For an axis of some pixels: how far `along` it an interval lies, and the ticks that fit. */
export function scaleRr(length, spacing = TICK_SPACING_PX) {
  const [low, high] = rangeOfRr();
  const perLog = length / Math.log(high / low);
  const along = (rrMs) => Math.log(rrMs / low) * perLog;
  const ticks = [];
  for (const tick of TICKS_MS.filter((rrMs) => low <= rrMs && rrMs <= high)) {
    if (ticks.every((other) => Math.abs(along(other) - along(tick)) >= spacing)) ticks.push(tick);
  }
  return { along, ticks };
}

/** Plot {x, y, beat} points: by their type's colour, on yellow if selected, large if outliers. */
export function scatterBeats(pen, points) {
  if (selection.peaks.size) pen.highlight(points.filter(({ beat }) => isSelected(beat)));
  pen.scatter(
    points.filter(({ beat }) => !isEctopic(beat)),
    "ink",
  );
  for (const type of ["S", "V"])
    pen.scatter(
      points.filter(({ beat }) => beat.type === type),
      colourOfType(type),
    );
  for (const { x, y, beat } of points) {
    if (beat.rrMs < OUTLIER_MS.below || beat.rrMs >= OUTLIER_MS.above)
      pen.use(isEctopic(beat) ? colourOfType(beat.type) : "ink").dot(x, y, 2.2);
  }
}
