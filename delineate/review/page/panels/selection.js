// The selected beats: the form that selects them, a page of their pictures, and what types them.
import { drawThumbnail } from "../drawing/thumbnail.js";
import { setType } from "../editing/beat_types.js";
import { selectByRange, splitSelection } from "../editing/choosing.js";
import { showBeat } from "../moving/navigation.js";
import { describeTypes } from "../state/beats.js";
import { byId, clamp, create, createButton, names } from "../state/data.js";
import { formatCount, formatMoment } from "../state/format.js";
import { listTimes } from "../state/outlines.js";
import {
  changeSelection,
  isSelected,
  listMembers,
  listSelected,
  selectBeats,
  selectOthers,
  selection,
  toggleMember,
} from "../state/selection.js";

const PAGE_BEATS = 24;
const TIMES_S = listTimes(-0.9, 0.6, 0.008); // with the beat before, if this one is early
const HINT =
  "Draw a loop on the Poincaré plot, give a range above, or click a shape. Then look through the " +
  "beats here, and type them all at once.";

const countPages = () => Math.max(Math.ceil(listMembers().length / PAGE_BEATS), 1);
const currentPage = () => clamp(selection.page, 0, countPages() - 1);

function createMember(beat) {
  const rr = beat.rrMs > 0 ? ` ${beat.rrMs.toFixed(0)}` : "";
  const picture = createButton(create("canvas", {}), () => toggleMember(beat), {
    ariaPressed: String(isSelected(beat)),
    ariaLabel: "Leave this beat out, or take it back in",
  });
  const show = () => {
    showBeat(beat);
    byId("viewer").scrollIntoView({ block: "nearest" });
  };
  const title = `Show on the strip: ${formatMoment(beat.timeS)}`;
  const link = createButton(`${beat.type}${rr}`, show, { className: "link", title });
  return create("div", { className: "member" }, picture, link);
}

export function drawSelection() {
  const [selected, page] = [listSelected(), currentPage()];
  const shown = listMembers().slice(page * PAGE_BEATS, (page + 1) * PAGE_BEATS);
  const cards = shown.map(createMember);
  const empty = create(
    "p",
    { className: "empty" },
    selection.title ? "No beat is selected." : HINT,
  );
  byId("members").replaceChildren(...(cards.length ? cards : [empty]));
  cards.forEach((card, i) => drawThumbnail(card.querySelector("canvas"), [shown[i]], TIMES_S));

  const counted = [formatCount(selected.length, "beat"), describeTypes(selected)].filter(Boolean);
  byId("selected").textContent = selection.title && `${selection.title}: ${counted.join(", now ")}`;
  byId("members-page").textContent = `${page + 1} of ${countPages().toLocaleString("en")}`;
  byId("members-back").disabled = page === 0;
  byId("members-on").disabled = page === countPages() - 1;
  for (const button of byId("selection").querySelectorAll(".needs-beats"))
    button.disabled = !selected.length;
}

byId("ranges").addEventListener("submit", (event) => {
  event.preventDefault();
  const readRange = (name) => ["from", "to"].map((end) => byId(`${name}-${end}`).valueAsNumber);
  selectByRange({
    rrMs: readRange("rr"),
    earlyPercent: readRange("early"),
    type: byId("of-type").value,
    narrowing: event.submitter?.id === "narrow",
  });
  byId("selection").focus({ preventScroll: true });
});

const BUTTONS = {
  "members-back": () => changeSelection({ page: currentPage() - 1 }),
  "members-on": () => changeSelection({ page: currentPage() + 1 }),
  "select-others": selectOthers,
  "select-none": () => selectBeats([]),
  split: () => {
    byId("selected").textContent = "Comparing the beats…";
    splitSelection().finally(() => changeSelection({}));
  },
};
for (const type in names.beats) {
  BUTTONS[`selection-${type}`] = () => setType(listSelected(), type);
  byId("of-type").append(new Option(type));
}
for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
