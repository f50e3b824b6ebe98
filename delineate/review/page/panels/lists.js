// The checklist beside the strip, the list of events, the model's three findings, and HRV.
import { colourOfEvent, nameEvent } from "../drawing/bands.js";
import { removeEvent, restoreEvent } from "../editing/rhythm.js";
import { checklist, listStops, showStop } from "../moving/checklist.js";
import { showEvent, showTime } from "../moving/navigation.js";
import { byId, create, createButton, names } from "../state/data.js";
import { formatSpan } from "../state/format.js";
import { marks } from "../state/marks.js";
import { computed } from "../state/result.js";
import { currentRhythm } from "../state/rhythm.js";
import { lengthOf } from "../state/spans.js";

const LISTED_EVENTS = 100; // of each kind, the longest
const openKinds = new Set();

const createEmpty = (text) => create("p", { className: "empty" }, text);

export function drawChecklist() {
  const [stops, { seen }] = [listStops(), checklist];
  const current = stops.findIndex(({ key }) => key === checklist.key);
  const items = stops.map(({ key, title, detail, tone }, index) => {
    const button = createButton(create("b", {}, title), () => showStop(index), { className: tone });
    button.append(" ", create("small", {}, detail));
    const ariaCurrent = index === current ? "step" : null;
    return create("li", { className: seen.has(key) ? "seen" : "", ariaCurrent }, button);
  });
  const list = byId("checklist");
  list.replaceChildren(...(items.length ? items : [createEmpty("Nothing was found.")]));
  if (current >= 0) list.scrollTop = items[current].offsetTop - list.clientHeight / 2;
  byId("checked").textContent =
    `${stops.filter(({ key }) => seen.has(key)).length} of ${stops.length}`;
}

function createGroup(key, title, tone, rows) {
  const ontoggle = ({ target }) => (target.open ? openKinds.add(key) : openKinds.delete(key));
  const summary = create("summary", { className: tone }, title);
  return create("details", { open: openKinds.has(key), ontoggle }, summary, ...rows);
}

function createEventRow(text, detail, show, action, act) {
  const goal = createButton(text, show, { className: "link" });
  return create("p", {}, goal, create("small", {}, detail), createButton(action, act));
}

function createEventGroup(kind, events) {
  const longest = new Set(
    events.toSorted((a, b) => lengthOf(b) - lengthOf(a)).slice(0, LISTED_EVENTS),
  );
  const rows = events
    .filter((event) => longest.has(event))
    .map((event) => {
      const [show, remove] = [() => showEvent(event), () => removeEvent(event)];
      return createEventRow(formatSpan(event), event.reason, show, "Remove", remove);
    });
  const cut = events.length > rows.length ? `; the longest ${rows.length} are listed` : "";
  const tone = colourOfEvent(events.find((event) => event.needs_review) ?? events[0]);
  return createGroup(kind, `${names.events[kind]}: ${events.length}${cut}`, tone, rows);
}

export function drawEvents() {
  const byKind = Map.groupBy(currentRhythm().events, (event) => event.kind);
  const groups = Object.keys(names.events)
    .filter((kind) => byKind.has(kind))
    .map((kind) => createEventGroup(kind, byKind.get(kind)));
  const removed = marks.removedEvents.map((event) => {
    const show = () => showTime(event.start_s, `Removed by the reviewer: ${nameEvent(event)}.`);
    const restore = () => restoreEvent(event);
    return createEventRow(formatSpan(event), names.events[event.kind], show, "Put back", restore);
  });
  if (removed.length)
    groups.push(createGroup("removed", `Removed by the reviewer: ${removed.length}`, "", removed));
  byId("events").replaceChildren(...(groups.length ? groups : [createEmpty("No events.")]));
}

function createFinding({ title, state, ends, score, threshold, measurements }) {
  const gauge = create("span", { className: "gauge" });
  gauge.style.setProperty("--score", score);
  gauge.style.setProperty("--threshold", threshold);
  const scale = [ends[0], `score ${score}, threshold ${threshold}`, ends[1]];
  const legend = create(
    "span",
    { className: "ends" },
    ...scale.map((text) => create("span", {}, text)),
  );
  const values = measurements.map(([name, value]) =>
    create("div", {}, create("dt", {}, name), create("dd", {}, value)),
  );
  const summary = create("summary", {}, `${title}: `, create("b", {}, state), gauge, legend);
  return create("details", { className: "finding" }, summary, create("dl", {}, ...values));
}

export function drawFindings() {
  const findings = computed.result.findings.map(createFinding);
  const none = marks.label ? "The reviewer set the rhythm." : "No findings were measured.";
  byId("findings").replaceChildren(...(findings.length ? findings : [createEmpty(none)]));
}

export function drawHrv() {
  const createRow = ([name, value]) =>
    create("div", {}, create("dt", {}, name), create("dd", {}, value));
  byId("hrv").replaceChildren(...computed.result.hrv.map(createRow));
}
