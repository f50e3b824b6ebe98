// With a server: saving each edit at once, fetching the result that follows, and noticing others.
import { createButton, data } from "../state/data.js";
import { marks, onEdit } from "../state/marks.js";
import { computed, setResult } from "../state/result.js";
import { update } from "../state/view.js";
import { askAbout } from "./conflicts.js";
import { addWaves, makeFields } from "./document.js";
import { announce, downloadCorrections, downloadDocument } from "./download.js";
import { forgetUnsent, keepUnsent, offerUnsent } from "./unsent.js";

const POLL_MS = { busy: 300, idle: 2000 };
const NO_REVISION = "none";
const CONFLICT = 409;
const NO_ANSWER = "The server does not answer.";

const link = {
  revision: data.server?.revision, // of the stored corrections, as this page last knew them
  savedFindings: marks.findingsId,
  latest: null, // the corrections as they are here
  saved: null, // and as the server last took them from here, which is the base of a merge
  saving: null, // the promise of the requests under way
  trouble: null, // "conflict" or "failure"
  updating: false, // whether the server is still writing the outputs
  outputError: null,
};
let pollTimer;

const isSaved = () => link.saved === link.latest;
const shownRevision = () => computed.result.summary.settings.review?.revision ?? NO_REVISION;

/** What the page says of saving. It says "Saved" only once the server has the file on disk. */
export function describeSaving() {
  if (!isSaved()) return link.trouble ? ["Not saved", "error"] : ["Saving…", "muted"];
  if (link.trouble === "conflict") return ["Out of date", "error"];
  if (link.outputError) return ["Saved; tables not updated", "error"];
  if (link.updating) return ["Saved; updating the tables…", "muted"];
  return [link.revision === NO_REVISION ? "Edits are saved as you make them" : "Saved", "muted"];
}

const put = (address, body) =>
  fetch(address, {
    method: "PUT",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });

function reloadPage() {
  link.saved = link.latest;
  location.reload();
}

async function dropEdits() {
  await forgetUnsent();
  reloadPage();
}

/** Have the server join corrections with its own, and ask the reviewer where they conflict. */
async function merge({ mine, base }, choices = {}) {
  const response = await put(data.server.merge, { mine, base, choices }).catch(() => null);
  if (response?.ok) return reloadPage();
  if (response?.status !== CONFLICT) {
    const cause = (await response?.text()) ?? NO_ANSWER;
    const download = () => downloadDocument(addWaves(mine));
    const again = createButton("Try again", () => merge({ mine, base }));
    return announce(
      `The edits were not merged. ${cause} `,
      again,
      " ",
      createButton("Download them", download),
    );
  }
  const answers = await askAbout((await response.json()).conflicts);
  if (answers) await merge({ mine, base }, answers);
}

const keepBoth = () => merge({ mine: link.latest, base: link.saved });

async function restoreUnsent(record) {
  await saveEdits();
  await merge(record);
}

function reportConflict() {
  link.trouble = "conflict";
  const news = "This recording was changed in another tab or by another program. ";
  if (isSaved()) announce(news, createButton("Show those changes", reloadPage));
  else
    announce(
      `${news}Your latest edits here are not saved. `,
      createButton("Keep both", keepBoth),
      " ",
      createButton("Drop my edits", dropEdits),
    );
}

function reportFailure(cause = NO_ANSWER) {
  link.trouble = "failure";
  announce(
    `Your latest edits are not saved. ${cause} The page keeps trying, and this browser keeps `,
    "them. If the server is started again, its page of this recording offers them. ",
    createButton("Download my edits", downloadCorrections),
  );
}

/** Send the marks until the server has the latest. Edits made meanwhile go in one request. */
async function sendEdits() {
  while (!isSaved()) {
    const [sent, savedFindings] = [link.latest, marks.findingsId];
    const body = { ...sent, history: { done: marks.done, undone: marks.undone } };
    try {
      const response = await put(`${data.server.corrections}&revision=${link.revision}`, body);
      if (response.status === CONFLICT) return reportConflict();
      if (!response.ok) return reportFailure(await response.text());
      const { revision } = await response.json();
      if (link.trouble) announce();
      Object.assign(link, { revision, savedFindings, saved: sent, trouble: null, updating: true });
    } catch {
      return reportFailure();
    }
    if (isSaved()) forgetUnsent();
    else keepUnsent(link.latest, link.saved);
  }
}

export function saveEdits() {
  link.saving ??= sendEdits().finally(() => {
    link.saving = null;
    schedulePoll(link.trouble ? POLL_MS.idle : 0);
    update();
  });
  return link.saving;
}

function acceptState({ revision, updating, error, result }) {
  if (revision !== link.revision) return reportConflict();
  if (result) setResult(result, link.savedFindings);
  if (error) announce(`Your edits are saved, but the tables and figures do not follow. ${error}`);
  else if (link.outputError) announce();
  Object.assign(link, { updating, outputError: error });
}

async function poll() {
  if (link.trouble === "conflict") return;
  if (!isSaved()) return saveEdits();
  const asked = link.latest;
  try {
    const response = await fetch(`${data.server.state}&shown=${shownRevision()}`);
    const state = await response.json();
    if (asked === link.latest) acceptState(state); // otherwise the answer is already out of date
  } catch {
    // Nothing is at stake until the next edit, and that one tells the reviewer.
  }
  schedulePoll(link.updating && !link.trouble ? POLL_MS.busy : POLL_MS.idle);
  update();
}

function schedulePoll(delayMs) {
  clearTimeout(pollTimer);
  pollTimer = setTimeout(poll, delayMs);
}

/** Save every edit, and tell whether that succeeded. */
export async function finishSaving() {
  await saveEdits();
  return isSaved();
}

/** Go to another page of the server, once every edit is saved. */
export async function leaveFor(address) {
  if (await finishSaving()) location.assign(address);
}

if (data.server) {
  if (![NO_REVISION, shownRevision()].includes(link.revision)) computed.findingsId = null;
  marks.revision += 1;
  link.updating = link.revision !== NO_REVISION; // until the server says otherwise
  link.latest = link.saved = makeFields();
  onEdit(() => {
    link.latest = makeFields();
    keepUnsent(link.latest, link.saved);
    saveEdits();
  });
  addEventListener("beforeunload", (event) => {
    if (!isSaved()) event.preventDefault();
  });
  offerUnsent(restoreUnsent);
  poll();
}
