// Numbers and times as the page shows them.
const twoDigits = (number) => String(number).padStart(2, "0");

/** A time in the recording, as `format_time` writes it in Python. */
export function formatTime(timeS) {
  const seconds = Math.floor(timeS);
  const minutes = Math.floor(seconds / 60);
  return `${Math.floor(minutes / 60)}:${twoDigits(minutes % 60)}:${twoDigits(seconds % 60)}`;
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
  `${formatDuration(span.end_s - span.start_s)} from ${formatTime(span.start_s)}`;

/** A moment in the reviewer's own time zone. */
export function formatDate(iso) {
  const date = new Date(iso);
  const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map(twoDigits).join("-");
  return `${day} ${twoDigits(date.getHours())}:${twoDigits(date.getMinutes())}`;
}

export const formatCount = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
