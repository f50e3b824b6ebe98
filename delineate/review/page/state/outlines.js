// The trace around some beats, for their pictures and to tell their shapes apart.
import { data, median } from "./data.js";
import { loadTrace } from "./samples.js";
import { view } from "./view.js";

export const shownLead = () => view.lead ?? data.rhythmLead;

/** Times around an R peak, in seconds. */
export const listTimes = (fromS, toS, stepS) =>
  Array.from({ length: Math.round((toS - fromS) / stepS) + 1 }, (_, i) => fromS + i * stepS);

/** For each beat, the trace at these times around its own median. A gap is level. */
export async function readOutlines(beats, timesS) {
  const [kind, lead, outlines] = [view.kind, shownLead(), []];
  for (const { timeS } of beats) {
    const trace = await loadTrace(kind, lead, timeS + timesS[0], timeS + timesS.at(-1));
    const values = Float32Array.from(timesS, (afterS) => {
      const place = (timeS + afterS - trace.firstS) / trace.stepS;
      const [before, share] = [Math.floor(place), place % 1];
      return trace.points[before] * (1 - share) + trace.points[before + 1] * share;
    });
    const level = median(values);
    outlines.push(values.map((value) => value - level || 0));
  }
  return outlines;
}
