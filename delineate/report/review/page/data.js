// What the page was written with, and how its numbers are shown.
export const byId = (id) => document.getElementById(id);
export const data = JSON.parse(byId("data").textContent);
export const { fs, n_samples: nSamples, duration_s: durationS } = data.summary.recording;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The first index at which `reached` holds, in a list where it then holds to the end. */
export function bisect(items, reached) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (reached(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function formatClock(seconds) {
  const tenths = Math.round(seconds * 10);
  const [hours, minutes] = [Math.floor(tenths / 36000), Math.floor(tenths / 600) % 60];
  const rest = ((tenths % 600) / 10).toFixed(1).padStart(4, "0").replace(/\.0$/, "");
  return durationS >= 3600
    ? `${hours}:${String(minutes).padStart(2, "0")}:${rest}`
    : `${minutes}:${rest}`;
}

export function createText(tag, textContent) {
  return Object.assign(document.createElement(tag), { textContent });
}
