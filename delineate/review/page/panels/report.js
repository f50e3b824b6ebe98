// The form of the report, and the buttons that make its PDF.
import { fillIn, sign, unpin } from "../editing/report.js";
import { checklist, listStops } from "../moving/checklist.js";
import { downloadAndExplain, downloadFile } from "../saving/download.js";
import { finishSaving } from "../saving/server.js";
import { byId, create, createButton, data } from "../state/data.js";
import { formatCount, formatDate, formatMoment } from "../state/format.js";
import { marks } from "../state/marks.js";
import { computed, isComputed } from "../state/result.js";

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
  fillIn({ ...texts, strips, more_strips: fieldOf("more").checked });
  showSignature();
}

function showSignature() {
  const { reviewedAt, report } = marks;
  const signed = report.signed && `Signed by ${report.reviewer}, ${formatDate(reviewedAt)}.`;
  const unseen = listStops().filter(({ key }) => !checklist.seen.has(key)).length;
  const reminder = unseen
    ? ` Not yet opened under "To check": ${formatCount(unseen, "place")}.`
    : "";
  fieldOf("state").textContent = signed || `Not signed: the report will say so.${reminder}`;
}

/** Show what is about to be signed. With a server, signing waits until that is worked out. */
export function drawReportFigures() {
  const { counts, extremes, figures } = computed.result;
  const lines = [
    Object.entries(counts).map(([name, count]) => `${name}: ${count.toLocaleString("en")}`),
    figures.map(([name, value, unit]) => `${name} ${value} ${unit}`),
    Object.entries(extremes).map(([title, { text }]) => `${title} ${text}`),
    isComputed() ? [] : ["These are from before your latest edits."],
  ];
  fieldOf("figures").replaceChildren(...lines.map((line) => create("p", {}, line.join(" · "))));
  fieldOf("sign").disabled = Boolean(data.server) && !isComputed();
}

function createStrip(strip) {
  const caption = create("input", {
    value: strip.caption,
    ariaLabel: "Caption",
    placeholder: "Caption; without one, its findings",
  });
  const remove = createButton("Remove", () => {
    takeForm();
    unpin(strip);
    showForm();
  });
  return create("p", { className: "row" }, formatMoment(strip.start_s), caption, remove);
}

function showForm() {
  fieldOf("more").checked = marks.report.more_strips;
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
  sign();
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
