// Small pictures of beats, alone or laid over each other.
import { colourOfType, isEctopic } from "../state/beats.js";
import { data } from "../state/data.js";
import { readOutlines, shownLead } from "../state/outlines.js";
import { view } from "../state/view.js";
import { Pen } from "./pen.js";

const FILL = 0.5; // of the height, by the usual beat: an ectopic one is often twice as tall

/** What the pictures depend on besides the beats. */
export const thumbnailKey = () => `${view.kind} ${shownLead()} ${view.gainSteps}`;

export async function drawThumbnail(canvas, beats, timesS) {
  const outlines = await readOutlines(beats, timesS);
  const pen = new Pen(canvas);
  const [below, above] = data.leads[shownLead()].extent;
  const perUnit = ((FILL * pen.height) / (below + above || 1)) * 2 ** view.gainSteps;
  const baseline = pen.height / 2 + ((above - below) / 4) * perUnit;
  outlines.forEach((outline, index) => {
    const toPoint = (value, i) => [
      (i / (outline.length - 1)) * pen.width,
      baseline - value * perUnit,
    ];
    const colour = isEctopic(beats[index]) ? colourOfType(beats[index].type) : "ink";
    pen.use(colour, beats.length > 1 ? 0.5 : 1).curve(Array.from(outline, toPoint), 1);
  });
}
