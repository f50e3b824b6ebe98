// Going to a time that the reviewer types.
import { byId, durationS } from "../state/data.js";
import { DAY_S, clockStartS, formatMoment, hasClock } from "../state/format.js";
import { update } from "../state/view.js";
import { showTime } from "./navigation.js";

const field = byId("go-to");
const TIME = /^(\+?)(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: +(?:on )?day (\d+)| +(elapsed))?$/;

/** Write "1428" and "2:28 pm" as "14:28". */
const spellOutClock = (text) =>
  text
    .replace(/^(\d\d?)(\d\d)$/, "$1:$2")
    .replace(
      /^(\d\d?)([:\d]*) ?([ap])m\b/,
      (_, hours, rest, half) => `${(hours % 12) + (half === "p" ? 12 : 0)}${rest || ":00"}`,
    );

/** The seconds from the start that a text means, or NaN. */
function parseTime(typed) {
  const text = hasClock ? spellOutClock(typed) : typed;
  if (/^\d+(\.\d+)? ?s?$/.test(text)) return parseFloat(text);
  const [found, plus, hours, minutes, seconds, day, elapsed] = TIME.exec(text) ?? [];
  if (!found) return NaN;
  const typedS = 3600 * hours + 60 * minutes + Number(seconds ?? 0);
  if (!hasClock || plus || elapsed) {
    const isMinutesAndSeconds = seconds === undefined && durationS < 3600;
    return isMinutesAndSeconds ? typedS / 60 : typedS;
  }
  if (typedS > DAY_S) return NaN;
  if (day) return (day - 1) * DAY_S + typedS - clockStartS;
  return (typedS - clockStartS + DAY_S) % DAY_S;
}

function goToTypedTime() {
  const timeS = parseTime(field.value.trim().toLowerCase());
  if (!(timeS >= 0 && timeS <= durationS)) {
    const range = `from ${formatMoment(0)} to ${formatMoment(durationS)}`;
    return update({ remark: `Give a time ${range}, or the seconds since the start, as 90 s.` });
  }
  field.blur();
  showTime(timeS, `At ${formatMoment(timeS)}.`);
}

field.placeholder = hasClock ? "time of day" : "h:mm:ss";
field.addEventListener("keydown", ({ key }) => {
  if (key === "Enter") goToTypedTime();
  if (key === "Escape") field.blur();
});
