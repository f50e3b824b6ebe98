// Asks which version stands where this page and another changed the same thing.
import { byId, create } from "../state/data.js";
import { formatMoment } from "../state/format.js";

const dialog = byId("conflicts");
const form = dialog.querySelector("form");
const SIDES = { earlier: "As saved", later: "Mine" };

function createQuestion(conflict, index) {
  const when = conflict.time_s === null ? "" : ` at ${formatMoment(conflict.time_s)}`;
  const answers = Object.entries(SIDES).map(([side, title]) => {
    const choice = create("input", { type: "radio", name: index, value: side, required: true });
    return create("label", {}, choice, ` ${title}: ${conflict[side]}`);
  });
  return create("fieldset", {}, create("legend", {}, conflict.what + when), ...answers);
}

/** For each conflict's key the side that wins, or null if the reviewer does not decide. */
export function askAbout(conflicts) {
  byId("conflict-list").replaceChildren(...conflicts.map(createQuestion));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      const [button, answers] = [dialog.returnValue, new FormData(form)];
      const sideOf = (index) => (button === "each" ? answers.get(index) : button);
      const choices = conflicts.map(({ key }, index) => [key, sideOf(index)]);
      resolve(button ? Object.fromEntries(choices) : null);
    };
  });
}
