// Where each lead lies on the strip, and at which gain.
import { clamp, data } from "../state/data.js";
import { readTrace } from "../state/samples.js";
import { view } from "../state/view.js";
import { calibrated, fitPaper, measureLevel } from "./paper.js";

const FEW_LEADS = 3; // each has room to spare, and keeps its place and gain while the view moves
const GAP_PX = 4; // between the traces of many leads
const LEAST_SHARE = 0.25; // of the mean height, that a flat lead still gets for its name

function makeLane({ lead, trace, level }, paper, baseline) {
  const toY = (value) => clamp(baseline - (value - level) * paper.perUnit, -1e4, 1e4);
  return { lead, paper, trace, baseline, toY };
}

/** Equal lanes. Leads in mV share one gain, as on paper; others each fill their lane. */
function layOutFew(pen, traces, top, height) {
  const laneHeight = height / traces.length;
  const room = laneHeight * (traces.length > 1 ? 0.75 : 0.6);
  const heightOf = ({ lead }) => data.leads[lead].extent[0] + data.leads[lead].extent[1];
  const tallest = Math.max(...traces.map(heightOf));
  return traces.map((read, lane) => {
    const paper = fitPaper(
      pen,
      view.spanS,
      calibrated ? tallest : heightOf(read),
      room,
      view.gainSteps,
    );
    const [below, above] = data.leads[read.lead].extent;
    const shift = clamp(((above - below) / 2) * paper.perUnit, -laneHeight / 4, laneHeight / 4);
    return makeLane(read, paper, top + (lane + 0.5) * laneHeight + shift);
  });
}

function measureReach({ trace, level }) {
  let [below, above] = [0, 0];
  for (const value of trace.points) {
    if (value - level > above) above = value - level;
    if (level - value > below) below = level - value;
  }
  return { above, height: below + above };
}

/** Each lane as high as its trace in view, at a gain at which none touches another. */
function layOutMany(pen, traces, top, height) {
  const reaches = traces.map(measureReach);
  const room = height - GAP_PX * traces.length;
  const meanHeight = reaches.reduce((sum, reach) => sum + reach.height, 0) / traces.length || 1;
  const needs = reaches.map((reach) =>
    calibrated ? Math.max(reach.height, LEAST_SHARE * meanHeight) : 1,
  );
  const total = needs.reduce((sum, need) => sum + need, 0);
  let laneTop = top;
  return traces.map((read, lane) => {
    const [reach, laneRoom] = [reaches[lane], (room * needs[lane]) / total];
    const [extent, space] = calibrated ? [total, room] : [reach.height, laneRoom];
    const paper = fitPaper(pen, view.spanS, extent, space, view.gainSteps, { strictly: true });
    const middle = laneTop + (laneRoom + GAP_PX) / 2;
    laneTop += laneRoom + GAP_PX;
    return makeLane(read, paper, middle + (reach.above - reach.height / 2) * paper.perUnit);
  });
}

/** Give each of the leads a lane, within a height below `top`. */
export function layOutLeads(pen, leads, top, height) {
  const traces = leads.map((lead) => {
    const trace = readTrace(view.kind, lead, view.startS, view.startS + view.spanS);
    return { lead, trace, level: measureLevel(trace.points) };
  });
  return (leads.length > FEW_LEADS ? layOutMany : layOutFew)(pen, traces, top, height);
}
