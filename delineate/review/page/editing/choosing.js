// Selecting many beats: by their intervals and type, or by splitting them into two shapes.
import { currentBeats, setShape } from "../state/beats.js";
import { median } from "../state/data.js";
import { formatCount } from "../state/format.js";
import { listTimes, readOutlines } from "../state/outlines.js";
import { isSelected, listSelected, selectBeats } from "../state/selection.js";
import { update } from "../state/view.js";

const BEATS_BEFORE = 8; // whose median RR a beat's prematurity is measured against
const QRS_TIMES_S = listTimes(-0.1, 0.16, 0.01);
const ROUNDS = 12; // of each iteration; both settle in a few

/** By how many percent the beat at an index comes early; negative if it is late. */
function measurePrematurity(beats, index) {
  const before = beats.slice(Math.max(index - BEATS_BEFORE, 0), index);
  return 100 * (1 - beats[index].rrMs / median(before.map((beat) => beat.rrMs)));
}

/** Whether a value is at least `from` and under `to`. A limit that is NaN is none. */
function isWithin(measure, [from, to]) {
  if (Number.isNaN(from) && Number.isNaN(to)) return true;
  const value = measure();
  return !Number.isNaN(value) && !(value < from) && !(value >= to);
}

function describeRange(name, [from, to], unit) {
  const limits = [!Number.isNaN(from) && `from ${from}`, !Number.isNaN(to) && `under ${to}`];
  return limits.some(Boolean) && `${name} ${limits.filter(Boolean).join(" to ")}${unit}`;
}

/** Select the readable beats within ranges of RR and of prematurity, and of a type, if given. */
export function selectByRange({ rrMs, earlyPercent, type, narrowing }) {
  const beats = currentBeats();
  const fits = (beat, index) =>
    beat.readable &&
    (!narrowing || isSelected(beat)) &&
    (!type || beat.type === type) &&
    isWithin(() => beat.rrMs, rrMs) &&
    isWithin(() => measurePrematurity(beats, index), earlyPercent);
  const terms = [
    narrowing && "Of those selected",
    describeRange("RR", rrMs, " ms"),
    describeRange("Early", earlyPercent, "%"),
    type && `Type ${type}`,
  ];
  selectBeats(beats.filter(fits), terms.filter(Boolean).join("; ") || "All readable beats");
}

function dot(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The sum of outlines, each times its weight. */
function combine(outlines, weightOf) {
  const sum = new Float64Array(QRS_TIMES_S.length);
  for (const outline of outlines) {
    const weight = weightOf(outline);
    for (let i = 0; i < sum.length; i++) sum[i] += weight * outline[i];
  }
  return sum;
}

const average = (outlines) => combine(outlines, () => 1 / outlines.length);
const subtract = (a, b) => a.map((value, i) => value - b[i]);

/** Tell for each outline in which of two groups it lies: 2-means, from the first principal axis. */
function divideOutlines(outlines) {
  const mean = average(outlines);
  const centred = outlines.map((outline) => subtract(outline, mean));
  let axis = QRS_TIMES_S.map((_, i) => Math.sin(i + 1));
  for (let round = 0; round < ROUNDS; round++) {
    const length = Math.hypot(...axis) || 1;
    axis = combine(centred, (outline) => dot(outline, axis) / length);
  }
  let sides = centred.map((outline) => dot(outline, axis) > 0);
  for (let round = 0; round < ROUNDS && new Set(sides).size > 1; round++) {
    const [one, other] = [true, false].map((side) =>
      average(centred.filter((_, i) => sides[i] === side)),
    );
    const [across, halfway] = [subtract(one, other), (dot(one, one) - dot(other, other)) / 2];
    sides = centred.map((outline) => dot(outline, across) > halfway);
  }
  return sides;
}

/** Make two shapes of the selected beats, and select the rarer one. */
export async function splitSelection() {
  const beats = listSelected();
  const sides = divideOutlines(await readOutlines(beats, QRS_TIMES_S));
  const parts = [true, false].map((side) => beats.filter((_, i) => sides[i] === side));
  const [rarer, commoner] = parts.sort((a, b) => a.length - b.length);
  if (!rarer.length) return update({ remark: "These beats are all alike." });
  parts.forEach(setShape);
  selectBeats(rarer, `Split off from ${formatCount(commoner.length, "other")}`);
}
