"use strict";

// Sorting and filtering for the tables. Everything else on the page works without script.
const collator = new Intl.Collator("en", { numeric: true });

function sortBy(heading, body) {
  const ascending = heading.getAttribute("aria-sort") !== "ascending";
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");

  const numeric = heading.classList.contains("n");
  const compare = numeric ? (a, b) => a - b : collator.compare;
  const entries = Array.from(body.rows, row => {
    const cell = row.cells[heading.cellIndex];
    return { row, key: (numeric ? cell.dataset.v : cell.textContent) || null };
  });

  // Empty cells go last in either direction.
  entries.sort((a, b) =>
    a.key === null || b.key === null ? (a.key === null) - (b.key === null) : compare(a.key, b.key) * (ascending ? 1 : -1));
  body.replaceChildren(...entries.map(entry => entry.row));
}

function filter(body, wanted) {
  for (const row of body.rows) {
    row.hidden = !Array.from(row.cells).some(cell => cell.textContent.toLowerCase().includes(wanted));
  }
}

for (const table of document.querySelectorAll(".table")) {
  const body = table.querySelector("tbody");
  for (const heading of table.querySelectorAll("thead th")) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sortBy(heading, body));
    heading.append(button);
  }

  const search = table.querySelector("input");
  if (search) {
    search.hidden = false;
    search.addEventListener("input", () => filter(body, search.value.trim().toLowerCase()));
  }
}
