// A table that is wider than a sheet is printed in parts, each with the rows' labels and as many columns as fit.
const SHEET_WIDTH = (186 / 25.4) * 96; // pixels, between the margins of A4
const INDENT = 20; // pixels by which a table in a fold may be set in

// Return the width of each column in the type of the printed page, with its text wrapped as tightly as it may be.
function columnWidths(table) {
  const probe = Object.assign(document.createElement("div"), { className: "parts" });
  probe.style.cssText = "display: block; width: min-content";
  probe.append(table.cloneNode(true));
  document.body.append(probe);
  const widths = [...probe.querySelector("thead tr").cells].map(cell => cell.getBoundingClientRect().width);
  probe.remove();
  return widths;
}

// Return the columns of each part.
function columnsOfParts(table) {
  const widths = columnWidths(table);
  const labels = [...table.tHead.querySelectorAll(".label")].map(cell => cell.cellIndex);
  const fits = columns => columns.reduce((sum, column) => sum + widths[column], INDENT) <= SHEET_WIDTH;
  const parts = [[...labels]];
  for (let column = labels.length; column < widths.length; column++) {
    if (parts.at(-1).length > labels.length && !fits([...parts.at(-1), column])) parts.push([...labels]);
    parts.at(-1).push(column);
  }
  return parts;
}

function withColumns(table, columns) {
  const part = table.cloneNode(true);
  for (const row of part.querySelectorAll("tr")) row.replaceChildren(...columns.map(column => row.cells[column]));
  return part;
}

addEventListener("beforeprint", () => {
  for (const table of document.querySelectorAll(".scroll > table:not(:has([colspan]))")) {
    const parts = columnsOfParts(table);
    if (parts.length === 1) continue;
    const box = Object.assign(document.createElement("div"), { className: "parts" });
    for (const [index, columns] of parts.entries()) {
      const part = box.appendChild(withColumns(table, columns));
      part.createCaption().textContent = `Part ${index + 1} of ${parts.length} of the table's columns`;
    }
    table.parentElement.after(box);
  }
});

addEventListener("afterprint", () => document.querySelectorAll(".parts").forEach(box => box.remove()));
