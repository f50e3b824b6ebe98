// With a server: saving each edit at once, fetching the result that follows, and noticing others.
import { createButton, data } from "../state/data.js";
import { marks, onEdit } from "../state/marks.js";
import { computed, setResult } from "../state/result.js";
import { update } from "../state/view.js";
import { makeDocument } from "./document.js";
import { announce, downloadCorrections } from "./download.js";

const POLL_MS = { busy: 300, idle: 2000 };
const NO_REVISION = "none";
const CONFLICT = 409;

const link = {
  revision: data.server?.revision, // of the stored corrections, as this page last knew them
  savedState: marks.stateId,
  edits: 0,
  savedEdits: 0,
  saving: null, // the promise of the requests under way
  trouble: null, // "conflict" or "failure"
  updating: false, // whether the server is still writing the outputs
  outputError: null,
};
let pollTimer;

const isSaved = () => link.savedEdits === link.edits;
const shownRevision = () => computed.result.summary.settings.review?.revision ?? NO_REVISION;

/** What the page says of saving. It says "Saved" only once the server has the file on disk. */
export function describeSaving() {
  if (!isSaved()) return link.trouble ? ["Not saved", "error"] : ["Saving…", "muted"];
  if (link.trouble === "conflict") return ["Out of date", "error"];
  if (link.outputError) return ["Saved; tables not updated", "error"];
  if (link.updating) return ["Saved; updating the tables…", "muted"];
  return [link.revision === NO_REVISION ? "Edits are saved as you make them" : "Saved", "muted"];
}

function putCorrections(merge) {
  const address = `${data.server.corrections}&revision=${link.revision}${merge ? "&merge" : ""}`;
  const history = { done: marks.done, undone: marks.undone };
  return fetch(address, {
    method: "PUT",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ ...makeDocument(), history }),
  });
}

function reloadPage() {
  link.savedEdits = link.edits;
  location.reload();
}

async function mergeAndReload() {
  const response = await putCorrections(true).catch(() => null);
  if (response?.ok) reloadPage();
  else reportFailure(await response?.text());
}

function reportConflict() {
  link.trouble = "conflict";
  const news = "This recording was changed in another tab or by another program. ";
  if (isSaved()) announce(news, createButton("Show those changes", reloadPage));
  else
    announce(
      `${news}Your latest edits here are not saved. `,
      createButton("Keep both", mergeAndReload),
      " ",
      createButton("Drop my edits", reloadPage),
    );
}

function reportFailure(cause = "The server does not answer.") {
  link.trouble = "failure";
  announce(
    `Your latest edits are not saved. ${cause} The page keeps trying. If the server has been `,
    "started again, download them, and give the file to Open… on its new page. ",
    createButton("Download my edits", downloadCorrections),
  );
}

/** Send the marks until the server has the latest. Edits made meanwhile go in one request. */
async function sendEdits() {
  while (!isSaved()) {
    const [edits, savedState] = [link.edits, marks.stateId];
    try {
      const response = await putCorrections(false);
      if (response.status === CONFLICT) return reportConflict();
      if (!response.ok) return reportFailure(await response.text());
      const { revision } = await response.json();
      if (link.trouble) announce();
      Object.assign(link, {
        revision,
        savedState,
        savedEdits: edits,
        trouble: null,
        updating: true,
      });
    } catch {
      return reportFailure();
    }
  }
}

export function saveEdits() {
  link.saving ??= sendEdits().finally(() => {
    link.saving = null;
    schedulePoll();
    update();
  });
  return link.saving;
}

function acceptState({ revision, updating, error, result }) {
  if (revision !== link.revision) return reportConflict();
  if (result) setResult(result, link.savedState);
  if (error) announce(`Your edits are saved, but the tables and figures do not follow. ${error}`);
  else if (link.outputError) announce();
  Object.assign(link, { updating, outputError: error });
}

async function poll() {
  if (link.trouble === "conflict") return;
  if (!isSaved()) return saveEdits();
  const edits = link.edits;
  try {
    const response = await fetch(`${data.server.state}&shown=${shownRevision()}`);
    const state = await response.json();
    if (edits === link.edits) acceptState(state); // otherwise the answer is already out of date
  } catch {
    // Nothing is at stake until the next edit, and that one tells the reviewer.
  }
  schedulePoll();
  update();
}

function schedulePoll() {
  clearTimeout(pollTimer);
  pollTimer = setTimeout(poll, link.updating && !link.trouble ? POLL_MS.busy : POLL_MS.idle);
}

/** Go to another page of the server, once every edit is saved. */
export async function leaveFor(address) {
  await saveEdits();
  if (isSaved()) location.assign(address);
}

if (data.server) {
  if (![NO_REVISION, shownRevision()].includes(link.revision)) computed.stateId = null;
  marks.revision += 1;
  link.updating = link.revision !== NO_REVISION; // until the server says otherwise
  onEdit(() => {
    link.edits += 1;
    saveEdits();
  });
  addEventListener("beforeunload", (event) => {
    if (!isSaved()) event.preventDefault();
  });
  poll();
}
