// The overview: the whole trace at a minute a line, as a Holter's full disclosure prints it.
import { beatsBetween, colourOfType, isEctopic } from "../state/beats.js";
import { byId, clamp, data, durationS } from "../state/data.js";
import { formatDuration, formatTick } from "../state/format.js";
import { marks } from "../state/marks.js";
import { currentRhythm } from "../state/rhythm.js";
import { readTrace } from "../state/samples.js";
import { OVERVIEW_LINES, view } from "../state/view.js";
import { colourOfEvent, drawBands, drawStretch, nameEvent, placeSpans } from "./bands.js";
import { measureLevel, outline } from "./paper.js";
import { withBackdrop } from "./pen.js";

export const sheet = byId("overview");
const SHEET_MARGIN = { left: 58, right: 10 };
const ECTOPIC_MARK_S = { before: 0.12, after: 0.3 }; // what is coloured around an R peak
const TAG_PX_A_LETTER = 6.2;
let sheetAttempt = 0; // rises while pieces of the trace are still being unpacked

const sheetWidth = () => sheet.clientWidth - SHEET_MARGIN.left - SHEET_MARGIN.right;

/** The time at a place on the canvas. */
export function timeOnSheet(x, y) {
  const line = clamp(Math.floor((y / sheet.clientHeight) * OVERVIEW_LINES), 0, OVERVIEW_LINES - 1);
  const share = clamp((x - SHEET_MARGIN.left) / sheetWidth(), 0, 1);
  return Math.min(view.pageS + (line + share) * view.lineS, durationS);
}

function layOutLines(pen) {
  const height = pen.height / OVERVIEW_LINES;
  const lines = Array.from({ length: OVERVIEW_LINES }, (_, line) => {
    const startS = view.pageS + line * view.lineS;
    const toX = (timeS) => SHEET_MARGIN.left + ((timeS - startS) / view.lineS) * sheetWidth();
    const endS = Math.min(startS + view.lineS, durationS);
    const [top, bottom] = [line * height + 1, (line + 1) * height - 1];
    return { startS, endS, toX, box: { left: toX(startS), right: toX(endS), top, bottom } };
  });
  return lines.filter(({ startS }) => startS < durationS);
}

function drawLine(pen, lead, { startS, endS, toX, box }) {
  const [below, above] = data.leads[lead].extent;
  const perUnit = ((0.62 * (box.bottom - box.top)) / (below + above || 1)) * 2 ** view.gainSteps;
  const baseline = (box.top + box.bottom) / 2 + ((above - below) / 2) * perUnit;
  const trace = readTrace(view.kind, lead, startS, endS);
  const level = measureLevel(trace.points);
  const points = outline(trace, toX, (value) => baseline - (value - level) * perUnit);

  drawBands(pen, toX, box);
  pen.use("muted").text(formatTick(startS), box.left - 8, (box.top + box.bottom) / 2 + 4, "right");
  pen.use("ink").curve(points, 0.8);
  for (const beat of beatsBetween(startS, endS).filter(isEctopic)) {
    const [left, right] = [-ECTOPIC_MARK_S.before, ECTOPIC_MARK_S.after].map((afterS) =>
      toX(beat.timeS + afterS),
    );
    pen.use(colourOfType(beat.type)).curve(
      points.filter(([x]) => left <= x && x <= right),
      1.3,
    );
    pen.dot(toX(beat.timeS), box.top + 3, 2);
  }
  for (const { span, left, right } of placeSpans(
    currentRhythm().events,
    toX,
    box.left,
    box.right,
  )) {
    const name = nameEvent(span);
    const width = TAG_PX_A_LETTER * name.length;
    const isWide = right - left > 1.5 * width;
    // The name of a short event goes beside it, so as not to cover the beats to be checked.
    const beside = right + width < box.right ? right + 3 : left - width - 3;
    if (isWide || span.needs_review)
      pen.tag(name, isWide ? left : beside, box.top + 7, colourOfEvent(span));
  }
  return trace.complete;
}

const startSheet = withBackdrop(sheet, (pen) => {
  const lines = layOutLines(pen);
  const drawn = lines.map((line) => drawLine(pen, view.lead ?? data.rhythmLead, line));
  return { lines, complete: drawn.every(Boolean) };
});

export function drawOverview() {
  if (!view.overview) return;
  const { pageS, lineS, kind, lead, gainSteps } = view;
  const key = [marks.revision, pageS, lineS, kind, lead, gainSteps, sheetAttempt].join();
  const [pen, { lines, complete }] = startSheet(key);
  if (!complete) sheetAttempt += 1;
  const onStrip = { start_s: view.startS, end_s: view.startS + view.spanS };
  for (const { toX, box } of lines) {
    drawStretch(pen, toX, box);
    for (const { left, right } of placeSpans([onStrip], toX, box.left, box.right))
      pen.use("accent", 0.5).frame(left, box.top, right, box.bottom);
  }
  const { name } = data.leads[lead ?? data.rhythmLead];
  byId("scale").textContent = `${formatDuration(lineS)} a line${name ? ` · ${name}` : ""}`;
  Object.assign(sheet.dataset, { startS: pageS, lineS });
  sheet.ariaBusy = String(!complete);
}
