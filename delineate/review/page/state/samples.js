// The trace. Its pieces follow the script in the file, and are unpacked as they come into view.
import { byId, data, fs, nSamples } from "./data.js";
import { update } from "./view.js";

const { stride, piece: PIECE, gap: GAP } = data.samples;
const KEPT_PIECES = 256; // more than a page of the overview, or two minutes of twelve leads
const pieces = new Map(); // by element id
const unpacking = new Map(); // by element id, the promise of each piece that is on its way

async function unpack(element) {
  const text = atob(element.textContent);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const [zero, unit] = [Number(element.dataset.zero), Number(element.dataset.unit)];
  const points = new Float64Array(bytes.length / 2);
  for (let i = 0, level = 0; i < points.length; i++) {
    const folded = bytes[i] | (bytes[points.length + i] << 8);
    level = ((level + ((folded >> 1) ^ -(folded & 1))) << 16) >> 16;
    points[i] = level === GAP ? NaN : zero + level * unit;
  }
  return points;
}

/** Wait until an element is whole, which it is once the file goes on after it or has ended. */
async function findElement(id) {
  while (!byId(id)?.nextSibling && document.readyState === "loading")
    await new Promise((resolve) => setTimeout(resolve, 100));
  return byId(id);
}

async function loadPiece(id) {
  const element = await findElement(id);
  const gap = new Float64Array(PIECE).fill(NaN); // where the file was cut short
  pieces.set(id, element ? await unpack(element).catch(() => gap) : gap);
  if (pieces.size > KEPT_PIECES) pieces.delete(pieces.keys().next().value);
  unpacking.delete(id);
  update();
}

function getPiece(id) {
  if (!pieces.has(id) && !unpacking.has(id)) unpacking.set(id, loadPiece(id));
  return pieces.get(id);
}

/** A lead's points around a range of seconds: NaN in gaps, and in pieces still being unpacked. */
export function readTrace(kind, lead, startS, endS) {
  const count = Math.ceil(nSamples / stride);
  const first = Math.max(Math.floor((startS * fs) / stride) - 1, 0);
  const stop = Math.min(Math.ceil((endS * fs) / stride) + 2, count);
  const points = new Float64Array(Math.max(stop - first, 0)).fill(NaN);
  let complete = true;
  for (let at = first - (first % PIECE); at < stop; at += PIECE) {
    const piece = getPiece(`${kind}-${lead}-${at / PIECE}`);
    if (piece)
      points.set(piece.subarray(Math.max(first - at, 0), stop - at), Math.max(at - first, 0));
    else complete = false;
  }
  if (stop + PIECE / 4 < count) getPiece(`${kind}-${lead}-${Math.floor(stop / PIECE + 0.25)}`);
  return { points, complete, firstS: (first * stride + (stride - 1) / 2) / fs, stepS: stride / fs };
}

/** The same, once all of it is unpacked. */
export async function loadTrace(...range) {
  for (;;) {
    const trace = readTrace(...range);
    if (trace.complete) return trace;
    await Promise.race(unpacking.values());
  }
}
