const table = document.getElementById("functions");
const body = table.tBodies[0];
const headers = [...table.tHead.rows[0].cells];

document.getElementById("search").addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  for (const row of body.rows) {
    row.hidden = !row.textContent.toLowerCase().includes(wanted);
  }
});

function compare(a, b) {
  return "rank" in a.dataset
    ? a.dataset.rank - b.dataset.rank
    : a.textContent.localeCompare(b.textContent, undefined, { numeric: true });
}

headers.forEach((header, column) => header.addEventListener("click", () => {
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  headers.forEach((other) => other.removeAttribute("aria-sort"));
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  const rows = [...body.rows].sort((a, b) => sign * compare(a.cells[column], b.cells[column]));
  rows.forEach((row) => body.append(row));
}));
