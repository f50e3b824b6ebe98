// The places that decide a recording, in the order in which to check them.
// The list follows the edits. A place keeps its tick, and the reviewer's position, by its key.
import { beatNear, beatsByShape, countTypes, currentBeats, describeTypes } from "../state/beats.js";
import { data, durationS, fs, greatest, names } from "../state/data.js";
import { formatCount, formatDuration, formatSpan, formatMoment } from "../state/format.js";
import { derive } from "../state/marks.js";
import { computed } from "../state/result.js";
import { currentRhythm, otherParts } from "../state/rhythm.js";
import { byStart, lengthOf } from "../state/spans.js";
import { OVERVIEW_LINES, select, update } from "../state/view.js";
import { listPauses, showBeat, showEvent, showTime } from "./navigation.js";

// Few enough that a half hour takes about twenty steps. The jump keys reach all the others.
const SERIOUS_EVENTS = 3; // of each kind
const EPISODES = 2;
const SHAPES = 3;
const OVERVIEW_PAGES = 6; // of a longer recording, the overview is left to the reviewer
const ONE_STRIP_S = 12;

const pickLongest = (spans, count) =>
  spans.toSorted((a, b) => lengthOf(b) - lengthOf(a)).slice(0, count);

const describeChoice = (total, shown) => (total > shown ? ` (${total} in all)` : "");

function listEventStops() {
  return Object.entries(names.events).flatMap(([kind, name]) => {
    const events = currentRhythm().events.filter((event) => event.kind === kind);
    const serious = events.filter((event) => event.needs_review);
    const chosen = serious.length ? pickLongest(serious, SERIOUS_EVENTS) : pickLongest(events, 1);
    return chosen.map((event) => ({
      key: `${kind} ${Math.round(event.start_s)}`,
      title: name,
      detail: formatSpan(event) + describeChoice(events.length, chosen.length),
      tone: event.needs_review ? "review" : "event",
      show: () => showEvent(event),
    }));
  });
}

function makeTimeStop(title, detail, tone, timeS) {
  return {
    key: `${title} ${Math.round(timeS)}`,
    title,
    detail,
    tone,
    show: () => showTime(timeS, `${title}: ${detail}.`),
  };
}

function listEpisodeStops() {
  const { episodes } = currentRhythm();
  const chosen = pickLongest(episodes, EPISODES).sort(byStart);
  return chosen.flatMap((episode) => {
    const detail = formatSpan(episode) + describeChoice(episodes.length, chosen.length);
    const title = episode.start_s > 0 ? "AF starts" : "AF from the start";
    const start = makeTimeStop(title, detail, "af", episode.start_s);
    const end = makeTimeStop("AF ends", `at ${formatMoment(episode.end_s)}`, "af", episode.end_s);
    return episode.end_s < durationS - 1 ? [start, end] : [start];
  });
}

/** Each is shown selected, so that "Mark as" can name it. */
function listPartStops() {
  return Object.entries(names.parts).flatMap(([kind, title]) => {
    const parts = otherParts().filter((part) => part.kind === kind);
    const chosen = pickLongest(parts, EPISODES);
    return chosen.map(({ start_s, end_s, reason }) => {
      const stretch = { start_s, end_s };
      const show = () => {
        showTime(start_s + Math.min(lengthOf(stretch) / 2, 3), "");
        select({ stretch, remark: `${title}, ${formatSpan(stretch)}. ${reason}` });
      };
      const detail = formatSpan(stretch) + describeChoice(parts.length, chosen.length);
      return { key: `${kind} ${Math.round(start_s)}`, title, detail, tone: "other", show };
    });
  });
}

function makeBeatStop(title, detail, tone, { timeS }, key = Math.round(timeS)) {
  const remark = `${title}: ${detail}.`;
  const show = () => {
    const beat = beatNear(timeS * fs);
    if (beat) showBeat(beat, remark);
    else showTime(timeS, remark);
  };
  return { key: `${title} ${key}`, title, detail, tone, show };
}

const middleOf = (beats) => beats[beats.length >> 1];

function listBeatStops() {
  const [usual, ...others] = [...beatsByShape().values()].sort((a, b) => b.length - a.length);
  if (!usual) return [];
  const commonestType = (beats) =>
    greatest(Object.entries(countTypes(beats)), ([, count]) => count)[0];
  // Beyond the commonest shapes, the first that is mostly V and the first that is mostly Q.
  const ofType = ["V", "Q"].map((type) => others.find((beats) => commonestType(beats) === type));
  const shapes = new Set([usual, ...others.slice(0, SHAPES), ...ofType.filter(Boolean)]);
  const stops = [...shapes].map((beats) => {
    const type = commonestType(beats);
    const title = beats === usual ? "The usual beat" : "Another shape";
    const example = middleOf(beats.filter((beat) => beat.type === type));
    return makeBeatStop(
      title,
      describeTypes(beats),
      type === "V" ? "v" : "",
      example,
      example.shape,
    );
  });
  const premature = currentBeats().filter((beat) => beat.type === "S");
  if (premature.length) {
    const detail = `${formatCount(premature.length, "S beat")} in all`;
    stops.push(makeBeatStop("Supraventricular beat", detail, "s", middleOf(premature), "S"));
  }
  return stops;
}

/** A missed beat shows as the longest interval, and a false one as the shortest. */
function listOutlierStops() {
  const timed = currentBeats().filter((beat) => beat.rrMs > 0);
  const makeStop = (title, beat) =>
    makeBeatStop(title, `${beat.rrMs.toFixed(0)} ms at ${formatMoment(beat.timeS)}`, "", beat);
  const stops = [];
  if (timed.length && !listPauses().length)
    stops.push(
      makeStop(
        "Longest RR",
        greatest(timed, (beat) => beat.rrMs),
      ),
    );
  if (timed.length)
    stops.push(
      makeStop(
        "Shortest RR",
        greatest(timed, (beat) => -beat.rrMs),
      ),
    );
  const { unreadable } = currentRhythm();
  for (const span of pickLongest(unreadable, 1)) {
    const detail = formatSpan(span) + describeChoice(unreadable.length, 1);
    stops.push(makeTimeStop("Unreadable", detail, "unreadable", span.start_s + 2));
  }
  return stops;
}

/** The places that the report quotes. A run that is both the longest and the fastest comes once. */
function listExtremeStops() {
  const extremes = Object.entries(computed.result.extremes);
  return extremes
    .filter(([, { start_s }], i) => start_s !== extremes[i - 1]?.[1].start_s)
    .map(([title, { text, start_s }]) =>
      makeTimeStop(title, `${text} at ${formatMoment(start_s)}`, "", start_s + 3),
    );
}

function listOverviewStops() {
  const [pageS, lineS] = [OVERVIEW_LINES * 60, 60];
  const pages = Math.ceil(durationS / pageS);
  if (durationS <= lineS || pages > OVERVIEW_PAGES) return [];
  return Array.from({ length: pages }, (_, page) => {
    const lengthS = Math.min(pageS, durationS - page * pageS);
    const detail = `${formatDuration(lengthS)} from ${formatMoment(page * pageS)}`;
    const remark = "Look for anything that is not marked. A click opens it on the strip.";
    const show = () =>
      select({ overview: true, lineS, pageS: page * pageS, pointer: null, remark });
    return { key: `Overview ${page}`, title: "Overview", detail, tone: "", show };
  });
}

export const listStops = derive(() => [
  ...listEventStops(),
  ...listEpisodeStops(),
  ...listPartStops(),
  ...listBeatStops(),
  ...(durationS > ONE_STRIP_S ? listOutlierStops() : []),
  ...listExtremeStops(),
  ...listOverviewStops(),
]);

const TICKS = `delineate checked ${data.corrections.recording.fingerprint}`;

/** The ticks outlast the page, where the browser lets it store anything. */
function useStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

const seen = new Set(useStorage((storage) => JSON.parse(storage.getItem(TICKS))));
export const checklist = { key: null, index: 0, seen };

export function showStop(index) {
  if (!listStops()[index]) return; // an edit has just shortened the list
  const { key, show } = listStops()[index];
  Object.assign(checklist, { key, index });
  seen.add(key);
  useStorage((storage) => storage.setItem(TICKS, JSON.stringify([...seen])));
  show();
}

/** If an edit has taken the current place off the list, the next one has moved up to its index. */
export function stepChecklist(direction) {
  const current = listStops().findIndex(({ key }) => key === checklist.key);
  const firstUnseen = listStops().findIndex(({ key }) => !seen.has(key));
  if (checklist.key === null) checklist.index = Math.max(firstUnseen, 0);
  const next = current < 0 ? checklist.index + Math.min(direction, 0) : current + direction;
  if (listStops()[Math.max(next, 0)]) showStop(Math.max(next, 0));
  else
    update({
      remark:
        "That was the last place to check. M marks the recording as reviewed, and D opens the report.",
    });
}
