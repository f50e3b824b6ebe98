// The form of the report, and the buttons that make its PDF.
import { fillIn, markReviewed, unpin } from "../editing/report.js";
import { downloadAndExplain, downloadFile } from "../saving/download.js";
import { finishSaving } from "../saving/server.js";
import { byId, create, createButton, data } from "../state/data.js";
import { formatDate, formatMoment } from "../state/format.js";
import { marks } from "../state/marks.js";

const TEXTS = ["reviewer", "patient", "conclusion", "paper"];
const TYPING_PAUSE_MS = 1500; // after which what is typed is saved
const dialog = byId("report");
let typingTimer;

const fieldOf = (name) => byId(`report-${name}`);

function takeForm() {
  clearTimeout(typingTimer);
  const texts = Object.fromEntries(TEXTS.map((name) => [name, fieldOf(name).value]));
  const captions = fieldOf("strips").querySelectorAll("input");
  const strips = marks.report.strips.map((strip, i) => ({ ...strip, caption: captions[i].value }));
  fillIn({ ...texts, strips });
  showSignature();
}

function showSignature() {
  const { reviewedAt, report } = marks;
  const by = report.reviewer ? ` by ${report.reviewer}` : "";
  const unsigned = "Not signed: the report will say so.";
  fieldOf("state").textContent = reviewedAt
    ? `Reviewed${by}, ${formatDate(reviewedAt)}.`
    : unsigned;
}

function createStrip(strip) {
  const caption = create("input", {
    value: strip.caption,
    ariaLabel: "Caption",
    placeholder: "Caption",
  });
  const remove = createButton("Remove", () => {
    takeForm();
    unpin(strip);
    showForm();
  });
  return create("p", { className: "row" }, formatMoment(strip.start_s), caption, remove);
}

function showForm() {
  for (const name of TEXTS) fieldOf(name).value = marks.report[name];
  fieldOf("strips").replaceChildren(...marks.report.strips.map(createStrip));
  showSignature();
}

export function openReport() {
  showForm();
  dialog.showModal();
}

async function fetchPdf(kind) {
  if (!(await finishSaving())) throw new Error("Your edits are not saved.");
  const response = await fetch(`${data.server.report}&kind=${kind}`);
  if (!response.ok) throw new Error(await response.text());
  const stem = data.command.download.replace(/\.corrections\.json$/, "");
  downloadFile(await response.blob(), `${stem}.${kind}.pdf`);
}

/** Only Python makes the PDF: the server, or else the command that applies the corrections. */
async function makePdf(kind) {
  takeForm();
  if (!data.server) {
    dialog.close();
    return downloadAndExplain(kind);
  }
  fieldOf("actions").disabled = true;
  fieldOf("progress").textContent = "Making the PDF…";
  try {
    await fetchPdf(kind);
    fieldOf("progress").textContent = "The PDF is among your downloads.";
  } catch (error) {
    fieldOf("progress").textContent = `No PDF was made. ${error.message}`;
  }
  fieldOf("actions").disabled = false;
}

fieldOf("sign").addEventListener("click", () => {
  takeForm();
  if (!fieldOf("reviewer").reportValidity()) return;
  markReviewed();
  makePdf("report");
});
fieldOf("download").addEventListener("click", () => makePdf("report"));
fieldOf("disclosure").addEventListener("click", () => makePdf("disclosure"));
fieldOf("close").addEventListener("click", () => dialog.close());
fieldOf("offline").hidden = Boolean(data.server);
dialog.addEventListener("close", takeForm);
dialog.addEventListener("change", takeForm);
dialog.addEventListener("input", () => {
  clearTimeout(typingTimer);
  typingTimer = setTimeout(takeForm, TYPING_PAUSE_MS);
});
