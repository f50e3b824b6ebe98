// The trace. Its pieces follow the script in the file, and are unpacked as they come into view.
import { byId, data, fs, nSamples } from "./data.js";
import { update } from "./view.js";

const { stride, piece: PIECE, gap: GAP } = data.samples;
const KEPT_PIECES = 256; // more than a page of the overview, or two minutes of twelve leads
const pieces = new Map(); // by element id; null while unpacking

async function unpack(element) {
  const packed = Uint8Array.from(atob(element.textContent), (char) => char.charCodeAt(0));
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

function getPiece(id) {
  if (pieces.has(id)) return pieces.get(id);
  const element = byId(id);
  if (!element?.nextSibling) {
    if (document.readyState === "loading") setTimeout(update, 100);
    return null;
  }
  pieces.set(id, null);
  unpack(element).then((points) => {
    pieces.set(id, points);
    if (pieces.size > KEPT_PIECES) pieces.delete(pieces.keys().next().value);
    update();
  });
  return null;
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
