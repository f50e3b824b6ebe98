// Sorting and filtering of the table of recordings.
const body = document.querySelector("tbody");
const rows = [...body.rows];
const headings = [...document.querySelectorAll("th")];
const filters = [...document.querySelectorAll("#filters button")];
const search = document.getElementById("search");
const collator = new Intl.Collator(undefined, { numeric: true });

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of headings) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = rows.map((row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, text: cell.textContent, number: Number(cell.dataset.key) };
  });
  keyed.sort((a, b) => {
    if (!a.text || !b.text) return !a.text - !b.text; // empty cells stay last
    return sign * (Number.isNaN(a.number) ? collator.compare(a.text, b.text) : a.number - b.number);
  });
  body.replaceChildren();
  for (const { row } of keyed) body.append(row);
}

function filterRows() {
  const pressed = filters.filter((button) => button.ariaPressed === "true");
  const choices = [...Map.groupBy(pressed, (button) => button.name)];
  const wanted = search.value.toLowerCase();
  for (const row of rows) {
    const named = row.cells[0].textContent.toLowerCase().includes(wanted);
    const chosen = choices.every(([field, buttons]) =>
      buttons.some((button) => button.value === row.dataset[field]),
    );
    row.hidden = !named || !chosen;
  }
}

for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
for (const button of filters) {
  button.addEventListener("click", () => {
    button.ariaPressed = String(button.ariaPressed !== "true");
    filterRows();
  });
}
search.addEventListener("input", filterRows);
addEventListener("keydown", ({ key, target }) => {
  if (key === ">" && target !== search) body.querySelector("tr:not([hidden]) a")?.click();
});
