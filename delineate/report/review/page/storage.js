// The corrections file: saving it, carrying on from it, and not losing what is not in it.
import { byId, createText, data, nSamples } from "./data.js";
import { commit, isUnsaved, marks } from "./marks.js";
import { update } from "./view.js";

const fileName = `${data.summary.name.replace(/[^\p{L}\p{N}_. -]/gu, "_")}.corrections.json`;

/** A file name as one word of a shell command. */
function quoteForShell(name) {
  const path = name.startsWith("-") ? `./${name}` : name;
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

export const announce = (...parts) => byId("status").replaceChildren(...parts);

export function saveCorrections() {
  const head = JSON.stringify({ ...data.corrections, rhythm: marks.overrule }, null, 2).slice(
    0,
    -2,
  );
  const rows = marks.waves.map((wave) =>
    JSON.stringify([wave.kind, wave.onset, wave.peak, wave.offset, wave.confidence]),
  );
  const text = `${head},\n  "waves": [\n    ${rows.join(",\n    ")}\n  ]\n}\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  marks.saved = marks.done.at(-1);
  const files = [data.summary.recording.file ?? "RECORDING", fileName].map(quoteForShell).join(" ");
  announce(
    "Saved among your downloads. To apply it: ",
    createText("code", `delineate correct ${files} --out corrected`),
  );
  update();
}

function parseCorrections(text) {
  const { format, format_version: version, recording, rhythm, waves: rows } = JSON.parse(text);
  if (format !== data.corrections.format || version > data.corrections.format_version)
    throw new TypeError();
  if (recording.fingerprint !== data.corrections.recording.fingerprint) return null;
  const waves = rows.map(([kind, onset, peak, offset, confidence]) => ({
    kind,
    onset,
    peak,
    offset,
    confidence,
  }));
  const fits = ({ kind, onset, peak, offset }, i) =>
    kind in data.waveNames &&
    (waves[i - 1]?.offset ?? -1) < onset &&
    onset <= peak &&
    peak <= offset &&
    offset < nSamples;
  if (!waves.every(fits) || (rhythm && !(rhythm.label in data.verdicts))) throw new TypeError();
  return { waves, overrule: rhythm ? { episodes: [], ...rhythm } : null };
}

byId("file").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  try {
    const change = parseCorrections(await file.text());
    if (!change) return announce(`${file.name} was made for another recording.`);
    const wasSaved = !isUnsaved();
    commit({ count: marks.waves.length, ...change });
    if (wasSaved) marks.saved = marks.done.at(-1);
    announce(`Opened ${file.name}. Undo goes back to what was here before.`);
  } catch {
    announce(`${file.name} is not a corrections file that this page can read.`);
  } finally {
    target.value = "";
  }
});

addEventListener("beforeunload", (event) => {
  if (isUnsaved()) event.preventDefault();
});
