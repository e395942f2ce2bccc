// A click on a heading sorts a table that the page holds whole.
for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => {
    const head = button.parentElement;
    const body = head.closest("table").tBodies[0];
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of head.parentElement.children) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const rows = [...body.rows].map(row => [row.cells[head.cellIndex].textContent, row]);
    const order = head.classList.contains("n") ? (a, b) => a - b : (a, b) => a.localeCompare(b);
    rows.sort(([a], [b]) => (a === "") - (b === "") || sign * order(a, b));
    for (const [, row] of rows) body.append(row);
  });
}

// A link to something folded away unfolds it.
for (const link of document.querySelectorAll('a[href^="#"]')) {
  link.addEventListener("click", () => document.getElementById(link.hash.slice(1)).closest("details")?.setAttribute("open", ""));
}
