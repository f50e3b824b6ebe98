// Numbers and times as the page shows them.
import { data } from "./data.js";

export const DAY_S = 86_400;
const twoDigits = (number) => String(number).padStart(2, "0");

/** The time of day at the first sample, in seconds; null where the recording does not tell. */
export const { clockStartS } = data;
export const hasClock = clockStartS !== null;

/** A time for an axis: by the clock, or elapsed. As `format_tick` writes it in Python. */
export function formatTick(timeS) {
  const seconds = Math.floor(hasClock ? (clockStartS + timeS) % DAY_S : timeS);
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  return [
    hasClock ? twoDigits(hours) : hours,
    twoDigits(minutes % 60),
    twoDigits(seconds % 60),
  ].join(":");
}

/** A time for a sentence, as `format_moment` writes it. */
export function formatMoment(timeS) {
  if (!hasClock) return `${formatTick(timeS)} elapsed`;
  const day = Math.floor((clockStartS + timeS) / DAY_S) + 1;
  return formatTick(timeS) + (day > 1 ? ` on day ${day}` : "");
}

/** A length of time, as `format_duration` writes it. */
export function formatDuration(lengthS) {
  if (lengthS < 100) return `${Number(lengthS.toFixed(1))} s`;
  const inHours = Math.round(lengthS) >= 3600;
  const [largeUnit, smallUnit] = inHours ? ["h", "min"] : ["min", "s"];
  const total = Math.round(inHours ? lengthS / 60 : lengthS);
  const small = total % 60 ? ` ${total % 60} ${smallUnit}` : "";
  return `${Math.floor(total / 60)} ${largeUnit}${small}`;
}

export const formatSpan = (span) =>
  `${formatDuration(span.end_s - span.start_s)} from ${formatMoment(span.start_s)}`;

/** A moment in the reviewer's own time zone. */
export function formatDate(iso) {
  const date = new Date(iso);
  const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map(twoDigits).join("-");
  return `${day} ${twoDigits(date.getHours())}:${twoDigits(date.getMinutes())}`;
}

export const formatCount = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
