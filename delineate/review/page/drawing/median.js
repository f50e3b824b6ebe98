// The median beat, with the middle half of the beats as a band around it.
import { byId, names } from "../state/data.js";
import { computed } from "../state/result.js";
import { drawGrid, fitPaper } from "./paper.js";
import { Pen } from "./pen.js";

export function drawMedian() {
  const pen = new Pen(byId("median"));
  if (!computed.result.median) return pen.explain("No whole, readable beat.");
  const {
    times_ms: timesMs,
    lower,
    median,
    upper,
    waves_ms: wavesMs,
    n_beats: count,
  } = computed.result.median;
  const [low, high] = [Math.min(...median), Math.max(...median)];
  const startS = timesMs[0] / 1000;
  const paper = fitPaper(pen, timesMs.at(-1) / 1000 - startS, high - low, 0.6 * pen.height);
  const toX = (timeMs) => (timeMs / 1000 - startS) * paper.perSecond;
  const toY = (value) => pen.height / 2 + 4 - (value - (low + high) / 2) * paper.perUnit;
  const line = (values) => values.map((value, i) => [toX(timesMs[i]), toY(value)]);

  drawGrid(pen, paper, startS + 1, toY(0));
  for (const [kind, [onset, offset]] of Object.entries(wavesMs)) {
    pen.use(kind, 0.25).box(toX(onset), 0, toX(offset), pen.height);
    pen.use("ink").text(names.waves[kind], toX((onset + offset) / 2), 14, "center", "600 12px");
  }
  pen.use("ink", 0.18).curve([...line(upper), ...line(lower).reverse()], 0);
  pen.use("ink").curve(line(median), 1.8);
  pen.use("#fff").box(0, pen.height - 20, pen.width, pen.height);
  pen.use("muted").text(paper.caption, 12, pen.height - 6, "left");
  byId("median-count").textContent = `of ${count}, with the quartiles`;
}
