// Without a server: downloading the corrections, and carrying on from such a file.
import { byId, create, data } from "../state/data.js";
import { commit, marks, onEdit } from "../state/marks.js";
import { update } from "../state/view.js";
import { changeTowards, makeDocument } from "./document.js";

let downloadedState = marks.stateId;

export const isDownloaded = () => downloadedState === marks.stateId;
export const announce = (...parts) => byId("status").replaceChildren(...parts);

/** A line for each field, and for each wave. */
function formatDocument({ waves, ...fields }) {
  const lines = Object.entries(fields).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  const rows = waves.map((row) => JSON.stringify(row)).join(",\n    ");
  return `{\n  ${lines.join(",\n  ")},\n  "waves": [\n    ${rows}\n  ]\n}\n`;
}

export function downloadCorrections() {
  const file = new Blob([formatDocument(makeDocument())], { type: "application/json" });
  const href = URL.createObjectURL(file);
  create("a", { href, download: data.command.download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  downloadedState = marks.stateId;
  update();
}

export function downloadAndExplain() {
  downloadCorrections();
  const { download, line } = data.command;
  if (line) return announce("Saved among your downloads. To apply it: ", create("code", {}, line));
  announce(
    `Saved among your downloads as ${download}. This recording came from no file: to apply `,
    "the corrections, write its samples to one and give both files to delineate correct.",
  );
}

async function openCorrections(file) {
  const corrections = JSON.parse(await file.text());
  const change = changeTowards(corrections);
  if (!change) return announce(`${file.name} was made for another recording.`);
  const wasDownloaded = isDownloaded();
  for (const [opening, count] of Object.entries(corrections.edit_counts ?? {}))
    marks.editCounts[opening] = Math.max(marks.editCounts[opening] ?? 0, count);
  commit(`Opened ${file.name}`, change);
  if (wasDownloaded) downloadedState = marks.stateId;
  announce(`Opened ${file.name}. Undo goes back to what was here before.`);
}

byId("file").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  try {
    await openCorrections(file);
  } catch {
    announce(`${file.name} is not a corrections file that this page can read.`);
  } finally {
    target.value = "";
  }
});

if (!data.server) {
  onEdit(() => announce());
  addEventListener("beforeunload", (event) => {
    if (!isDownloaded()) event.preventDefault();
  });
}
