// What the page was written with, and small helpers that every part uses.
export const byId = (id) => document.getElementById(id);
export const data = JSON.parse(byId("data").textContent);
export const { names, rules } = data;
export const { fs, n_samples: nSamples, duration_s: durationS } = data.result.summary.recording;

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

/** The item with the greatest value; undefined of none. */
export function greatest(items, valueOf) {
  return items.reduce((best, item) => (valueOf(item) > valueOf(best) ? item : best), items[0]);
}

/** The median of the numbers that are not NaN; NaN of none. */
export function median(numbers) {
  const known = Float64Array.from(numbers.filter(Number.isFinite)).sort();
  return (known[(known.length - 1) >> 1] + known[known.length >> 1]) / 2;
}

/** An element with properties and children. A child that is a string stays text. */
export function create(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const createButton = (text, onclick, properties = {}) =>
  create("button", { type: "button", onclick, ...properties }, text);
