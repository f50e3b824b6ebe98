// The reviewer's calipers: a time and a height between two points, and that time marched on.
import { view } from "../state/view.js";
import { calibrated } from "./paper.js";

const LEAST_MARCH_PX = 25;

/** What the calipers measure, in words. */
export function describeCalipers() {
  const { fromS, toS, height } = view.calipers;
  const ms = Math.abs(toS - fromS) * 1000;
  const rate = ms >= 150 ? ` (${(60_000 / ms).toFixed(0)} a minute)` : "";
  return `${ms.toFixed(0)} ms${rate}${calibrated ? `, ${height.toFixed(2)} mV` : ""}`;
}

export function drawCalipers(pen, toX, { perUnit }, { top, bottom }) {
  if (!view.calipers) return;
  const { fromS, toS, y, height } = view.calipers;
  const [from, to, endY] = [toX(fromS), toX(toS), y - height * perUnit];
  const step = Math.abs(to - from);
  pen.use("accent", 0.6);
  for (let x = from % step; step >= LEAST_MARCH_PX && x < pen.width; x += step)
    pen.rule(x, y - 9, x, y + 9);
  if (Math.max(from, to) < 0 || Math.min(from, to) > pen.width) return;
  pen.use("accent").rule(from, top, from, bottom).rule(to, top, to, bottom);
  for (const level of [y, endY]) pen.rule(Math.min(from, to), level, Math.max(from, to), level);
  pen.tag(describeCalipers(), Math.max(from, to) + 4, Math.min(y, endY) - 16, "accent");
}
