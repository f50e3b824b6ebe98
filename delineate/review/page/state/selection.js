// Many beats that are selected at once, anywhere in the recording, to look through and to type.
import { currentBeats } from "./beats.js";
import { marks } from "./marks.js";
import { select, update } from "./view.js";

export const selection = {
  title: "", // how they were chosen
  peaks: new Set(), // the R peaks of its members
  leftOut: new Set(), // of the members that the reviewer has clicked away
  page: 0, // of the gallery
  revision: 0,
};
let known = { key: null };

/** The members, with those that are left out. */
export function listMembers() {
  const key = `${marks.revision} ${selection.revision}`;
  if (key !== known.key) {
    const beats = selection.peaks.size ? currentBeats() : [];
    known = { key, members: beats.filter(({ qrs }) => selection.peaks.has(qrs.peak)) };
  }
  return known.members;
}

export const isSelected = ({ qrs }) =>
  selection.peaks.has(qrs.peak) && !selection.leftOut.has(qrs.peak);
export const listSelected = () => listMembers().filter(isSelected);

export function changeSelection(changes) {
  Object.assign(selection, changes, { revision: selection.revision + 1 });
  update();
}

export function selectBeats(beats, title = "") {
  const peaks = new Set(beats.map(({ qrs }) => qrs.peak));
  changeSelection({ title, peaks, leftOut: new Set(), page: 0 });
  select();
}

export function toggleMember({ qrs }) {
  if (!selection.leftOut.delete(qrs.peak)) selection.leftOut.add(qrs.peak);
  changeSelection({});
}

export function selectOthers() {
  const others = currentBeats().filter((beat) => beat.readable && !isSelected(beat));
  selectBeats(others, "All the others");
}
