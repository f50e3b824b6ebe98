// Edits that are not yet in a file, kept in the browser in case it closes or crashes.
// IndexedDB writes to the disk at once, where localStorage may wait for seconds.
import { byId, createButton, data } from "../state/data.js";
import { formatDate } from "../state/format.js";
import { marks, thisOpening } from "../state/marks.js";
import { buildsOn } from "./document.js";

const STORE = "unsent";
const { name, model_id: modelId } = data.result.summary;
const prefix = `${data.corrections.recording.fingerprint} ${modelId} ${data.server?.name ?? name}/`;

const database = new Promise((resolve, reject) => {
  const request = indexedDB.open("delineate", 1);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE, { keyPath: "key" });
  request.onsuccess = () => resolve(request.result);
  request.onerror = reject;
}).catch(() => null); // where a browser stores nothing, the page still warns before it is left

async function transact(ask) {
  const transaction = (await database)?.transaction(STORE, "readwrite", { durability: "strict" });
  if (!transaction) return undefined;
  const request = ask(transaction.objectStore(STORE));
  transaction.commit(); // now, and not after the drawing that follows an edit
  return new Promise((resolve) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => resolve(undefined);
  });
}

/** Keep this page's corrections, `mine`, and with a server the `base` that it has of them. */
export function keepUnsent(mine, base = null) {
  const record = { key: prefix + thisOpening, keptAt: new Date().toISOString(), mine, base };
  return transact((store) => store.put(record));
}

export const forgetUnsent = (key = prefix + thisOpening) => transact((store) => store.delete(key));

async function findUnsent() {
  const range = IDBKeyRange.bound(prefix, `${prefix}\uffff`);
  const records = (await transact((store) => store.getAll(range))) ?? [];
  const hasArrived = ({ mine }) => buildsOn(marks.editCounts, mine.edit_counts);
  for (const { key } of records.filter(hasArrived)) {
    if (data.server && key !== prefix + thisOpening) forgetUnsent(key);
  }
  return records.filter((record) => !hasArrived(record));
}

/** Offer the newest edits that an earlier opening left behind. `restore` takes their record. */
export async function offerUnsent(restore) {
  const records = await findUnsent();
  const record = records.sort((a, b) => a.keptAt.localeCompare(b.keptAt)).at(-1);
  if (!record) return byId("unsent").replaceChildren();
  const andGoOn = (action) => async () => {
    await action(record);
    offerUnsent(restore);
  };
  byId("unsent").replaceChildren(
    `This browser holds edits from ${formatDate(record.keptAt)} that were not saved. `,
    createButton("Restore them", andGoOn(restore), { className: "due" }),
    " ",
    createButton(
      "Discard them",
      andGoOn(({ key }) => forgetUnsent(key)),
    ),
  );
}
