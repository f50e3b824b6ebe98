// Without a server: downloading the corrections, and carrying on from such a file.
import { byId, create, data } from "../state/data.js";
import { commit, marks, onEdit } from "../state/marks.js";
import { update } from "../state/view.js";
import { addWaves, buildsOn, changeTowards, makeDocument, makeFields } from "./document.js";
import { forgetUnsent, keepUnsent, offerUnsent } from "./unsent.js";

let downloadedState = marks.stateId;

export const isDownloaded = () => downloadedState === marks.stateId;
export const announce = (...parts) => byId("status").replaceChildren(...parts);

/** A line for each field, and for each wave. */
function formatDocument({ waves, ...fields }) {
  const lines = Object.entries(fields).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  const rows = waves.map((row) => JSON.stringify(row)).join(",\n    ");
  return `{\n  ${lines.join(",\n  ")},\n  "waves": [\n    ${rows}\n  ]\n}\n`;
}

export function downloadFile(file, name) {
  const href = URL.createObjectURL(file);
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function downloadDocument(corrections) {
  const file = new Blob([formatDocument(corrections)], { type: "application/json" });
  downloadFile(file, data.command.download);
}

export function downloadCorrections() {
  downloadDocument(makeDocument());
  downloadedState = marks.stateId;
  if (!data.server) forgetUnsent();
  update();
}

/** Download the corrections, and tell the command that applies them and writes an `output`. */
export function downloadAndExplain(output = "report") {
  downloadCorrections();
  const { download, line } = data.command;
  const command = create(
    "code",
    {},
    output === "report" ? line : `${line} --outputs default,report,${output}`,
  );
  if (line) return announce("Saved among your downloads. To apply it and make the PDF: ", command);
  announce(
    `Saved among your downloads as ${download}. This recording came from no file: to apply `,
    "the corrections, write its samples to one and give both files to delineate correct.",
  );
}

function adopt(title, corrections, change) {
  for (const [opening, count] of Object.entries(corrections.edit_counts ?? {}))
    marks.editCounts[opening] = Math.max(marks.editCounts[opening] ?? 0, count);
  commit(title, change);
}

/** Edits that were made beside this page's own are downloaded, for `delineate correct` to merge. */
function restoreUnsent({ key, mine }) {
  const corrections = addWaves(mine);
  if (buildsOn(mine.edit_counts, marks.editCounts)) {
    adopt("Restored the unsaved edits", corrections, changeTowards(corrections));
  } else {
    downloadDocument(corrections);
    announce(
      "This page has other edits, so those are now a file among your downloads. Give each file ",
      "to delineate correct with the same --out, and it merges them.",
    );
  }
  return forgetUnsent(key);
}

async function openCorrections(file) {
  const corrections = JSON.parse(await file.text());
  const change = changeTowards(corrections);
  if (!change) return announce(`${file.name} was made for another recording.`);
  const wasDownloaded = isDownloaded();
  adopt(`Opened ${file.name}`, corrections, change);
  if (wasDownloaded) downloadedState = marks.stateId;
  if (wasDownloaded && !data.server) forgetUnsent();
  announce(`Opened ${file.name}. Undo goes back to what was here before.`);
}

async function openChosenFile() {
  const [file] = byId("file").files;
  try {
    if (file) await openCorrections(file);
  } catch {
    announce(`${file.name} is not a corrections file that this page can read.`);
  } finally {
    byId("file").value = "";
  }
}

byId("file").addEventListener("change", openChosenFile);
openChosenFile(); // one that was chosen while the page was loading

if (!data.server) {
  onEdit(() => {
    announce();
    if (isDownloaded()) forgetUnsent();
    else keepUnsent(makeFields());
  });
  offerUnsent(restoreUnsent);
  addEventListener("beforeunload", (event) => {
    if (!isDownloaded()) event.preventDefault();
  });
}
