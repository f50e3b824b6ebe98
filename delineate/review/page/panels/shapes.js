// A card for each QRS shape: some of its beats laid over each other, and buttons that type them all.
import { drawThumbnail } from "../drawing/thumbnail.js";
import { setType } from "../editing/beat_types.js";
import { beatsByShape, countTypes, describeTypes, isSplitOff } from "../state/beats.js";
import { byId, create, createButton, names } from "../state/data.js";
import { formatCount } from "../state/format.js";
import { listTimes } from "../state/outlines.js";
import { selectBeats } from "../state/selection.js";

const SHAPES = 12; // the commonest; rarer ones are reached beat by beat
const EXAMPLES = 8; // of each shape, spread over the recording
const TIMES_S = listTimes(-0.24, 0.4, 0.008); // from a P wave to the end of most T waves

function pickExamples(beats) {
  const count = Math.min(beats.length, EXAMPLES);
  return Array.from(
    { length: count },
    (_, i) => beats[Math.floor(((i + 0.5) * beats.length) / count)],
  );
}

function openShape(beats) {
  selectBeats(beats, "One shape");
  byId("selection").scrollIntoView({ block: "nearest" });
  byId("selection").focus({ preventScroll: true });
}

function createShape([shape, beats]) {
  const counts = countTypes(beats);
  const listMembers = () => beatsByShape().get(shape) ?? []; // the card may be older than an edit
  const picture = createButton(create("canvas", {}), () => openShape(listMembers()), {
    className: "picture",
    ariaLabel: "Open the beats of this shape",
  });
  const buttons = Object.entries(names.beats).map(([type, name]) =>
    createButton(type, () => setType(listMembers(), type), {
      title: `Make ${formatCount(beats.length, "beat")} of this shape ${name}`,
      ariaPressed: String(counts[type] === beats.length),
    }),
  );
  const group = create("div", { className: "group" }, ...buttons);
  const card = create(
    "div",
    { className: "shape" },
    picture,
    group,
    create("p", {}, describeTypes(beats)),
  );
  card.dataset.shape = shape;
  return card;
}

export function drawShapes() {
  const shapes = [...beatsByShape()]
    .sort(([, a], [, b]) => b.length - a.length)
    .filter(([shape], rank) => rank < SHAPES || isSplitOff(shape));
  const cards = shapes.map(createShape);
  byId("shapes").replaceChildren(...(cards.length ? cards : ["No readable beats."]));
  cards.forEach((card, i) =>
    drawThumbnail(card.querySelector("canvas"), pickExamples(shapes[i][1]), TIMES_S),
  );
}
