// A card for each QRS shape: some of its beats laid over each other, and buttons that type them all.
import { Pen } from "../drawing/pen.js";
import { setType } from "../editing/beat_types.js";
import { stepBeats } from "../moving/navigation.js";
import { beatsByShape, colourOfType, countTypes, describeTypes } from "../state/beats.js";
import { byId, create, createButton, greatest, names } from "../state/data.js";
import { formatCount } from "../state/format.js";
import { computed } from "../state/result.js";

const FULL_HEIGHT = 215; // in the examples' units, in which the tallest beat reaches 100

function drawExamples(canvas, examples, type) {
  const pen = new Pen(canvas);
  for (const beat of examples) {
    const points = beat.map((value, i) => [
      (i / (beat.length - 1)) * pen.width,
      pen.height * (0.5 - value / FULL_HEIGHT),
    ]);
    pen.use(type === "V" || type === "S" ? colourOfType(type) : "ink", 0.5).curve(points, 1);
  }
}

function createShape(shape, beats) {
  const counts = Object.entries(countTypes(beats)).filter(([, count]) => count);
  const picture = createButton(
    create("canvas", {}),
    ({ shiftKey }) => stepBeats(beats, shiftKey ? -1 : 1, "beat of this shape,"),
    { className: "picture", ariaLabel: "Go to the next beat of this shape" },
  );
  const buttons = Object.entries(names.beats).map(([type, name]) =>
    createButton(type, () => setType(beats, type), {
      title: `Make ${formatCount(beats.length, "beat")} of this shape ${name}`,
      ariaPressed: String(counts.length === 1 && counts[0][0] === type),
    }),
  );
  const group = create("div", { className: "group" }, ...buttons);
  const card = create(
    "div",
    { className: "shape" },
    picture,
    create("p", {}, describeTypes(beats)),
    group,
  );
  card.dataset.shape = shape;
  return [card, greatest(counts, ([, count]) => count)[0]];
}

export function drawShapes() {
  const shapes = computed.result.shapes.filter(({ shape }) => beatsByShape().has(shape));
  byId("shapes").replaceChildren(shapes.length ? "" : "No readable beats.");
  for (const { shape, examples } of shapes) {
    const [card, commonestType] = createShape(shape, beatsByShape().get(shape));
    byId("shapes").append(card);
    drawExamples(card.querySelector("canvas"), examples, commonestType);
  }
}
