// The table of results, and the lists of its rows that the page shows, prints and saves.
const HEADINGS = {
  protein: "Protein", gene: "Gene", call: "Call", outcome: "Call", only_in: "Seen only in", seen_by: "Samples that saw it",
  log2_fold_change: "log2 fold change", ci_low: "95% low", ci_high: "95% high", p_value: "p", q_value: "q",
  n_case: "Seen in cases", n_control: "Seen in controls", peptides: "Peptides", note: "Note", description: "Description",
};
const SLOPE_HEADINGS = { log2_fold_change: "log2 change per unit", n_case: "Seen at higher values", n_control: "Seen at lower values" };
const TEXT_COLUMNS = ["protein", "gene", "call", "outcome", "only_in", "note", "description"];
const SHOWN_DIGITS = 3;
const LONGEST_PRINTED = 60; // characters of a name or a description

// Columns with few distinct values come as those values, and each row's place among them.
const expanded = columns =>
  Object.fromEntries(Object.entries(columns).map(([name, cells]) => [name, cells.codes ? cells.codes.map(code => cells.levels[code]) : cells]));
const PROTEINS = expanded(DATA.proteins);
const CONTRASTS = DATA.contrasts.map(contrast => ({
  ...contrast,
  columns: { ...PROTEINS, ...expanded(contrast.columns) },
  oneSided: new Map(contrast.oneSided.map(([row, side, samples]) => [row, { ...contrast.sides[side], samples }])),
}));
const ALL_ROWS = range(PROTEINS.protein.length);
const nameOf = row => PROTEINS.gene?.[row] || PROTEINS.protein[row];
const fullNameOf = row => [...new Set([nameOf(row), PROTEINS.protein[row]])].join(" \u00b7 ");
const headingOf = (contrast, column) => (contrast.isSlope && SLOPE_HEADINGS[column]) || HEADINGS[column];

function callOf(contrast, row) {
  if (!contrast.columns.called[row]) return null;
  if (!contrast.isDirected) return "differs";
  return cell(contrast, "statistic", row) < 0 ? "lower" : "higher";
}

// The columns that the results file does not have.
const DERIVED = {
  call: callOf,
  outcome: (contrast, row) => callOf(contrast, row) ?? (contrast.columns.p_value[row] === null ? "not tested" : "not called"),
  only_in: (contrast, row) => contrast.oneSided.get(row)?.name,
  seen_by: (contrast, row) => contrast.oneSided.get(row)?.samples,
};

// A cell's value, or null if it is empty.
function cell(contrast, column, row) {
  const value = (DERIVED[column] ? DERIVED[column](contrast, row) : contrast.columns[column]?.[row]) ?? "";
  if (value === "") return null;
  return TEXT_COLUMNS.includes(column) ? value : Number(value); // JSON has an infinity only as text
}

function shown(number, digits = SHOWN_DIGITS) {
  if (Number.isInteger(number)) return String(number);
  const rounded = Number(number.toPrecision(digits));
  return Math.abs(rounded) < 0.001 ? rounded.toExponential() : String(rounded);
}

// A q-value gets as many digits as it takes to show on which side of the FDR it lies.
function shownQ(q, digits = SHOWN_DIGITS) {
  return Number(shown(q, digits)) <= DATA.fdr === q <= DATA.fdr ? shown(q, digits) : shownQ(q, digits + 1);
}

function cellText(contrast, column, row) {
  const value = cell(contrast, column, row);
  if (value === null || TEXT_COLUMNS.includes(column)) return value ?? "";
  if (column === "seen_by") return `${value} of ${contrast.oneSided.get(row).size}`;
  return column === "q_value" ? shownQ(value) : shown(value);
}

// A FASTA header opens with the accession, which would be all that a narrow column shows of it.
const briefly = description => description.replace(/^>?\w+\|\S+ (?=\S)/, "");

// A group can have hundreds of members, so a sheet names the first and counts the rest.
function printedName(text, column) {
  const [first, ...rest] = column === "description" ? [text] : text.split(";");
  return opening(first, LONGEST_PRINTED) + (rest.length ? ` +${rest.length}` : "");
}

function sorted(contrast, rows, column, sign) {
  const order = TEXT_COLUMNS.includes(column) ? new Intl.Collator(undefined, { numeric: true }).compare : (a, b) => a - b;
  const size = row => Math.abs(cell(contrast, "log2_fold_change", row) ?? 0); // which breaks ties
  const cells = rows.map(row => [cell(contrast, column, row), row]);
  cells.sort(([a, first], [b, second]) => (a === null) - (b === null) || (a === null ? 0 : sign * order(a, b)) || size(second) - size(first));
  return cells.map(([, row]) => row);
}

// As with `compare --out F.csv`, an apostrophe goes before text that a spreadsheet would run as a formula.
function csvCell(value) {
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE"; // the one spelling that Excel, R and pandas all take
  if (typeof value !== "string" || value === "-Infinity") return value ?? "";
  const text = DATA.formulaStarts.includes(value[0]) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// Excel reads a file as UTF-8 only if it starts with a byte-order mark.
function csvOf(contrast, rows) {
  const lines = [DATA.columns, ...rows.map(row => DATA.columns.map(column => contrast.columns[column][row]))];
  return `\ufeff${lines.map(line => `${line.map(csvCell).join(",")}\n`).join("")}`;
}

// A table of proteins, shown a page at a time. Its buttons are in the element whose id is its own with "-controls".
class ProteinList {
  constructor(id, { columns, pageRows, sortBy, onChoice }) {
    Object.assign(this, { table: byId(id), wanted: columns, pageRows, firstSortBy: sortBy, sortBy, sign: 1, onChoice, chosen: null });
    [this.previous, this.shown, this.next, this.saver] = byId(`${id}-controls`).children;
    this.previous.addEventListener("click", () => this.turnTo(this.page - 1));
    this.next.addEventListener("click", () => this.turnTo(this.page + 1));
    this.saver.addEventListener("click", () => save(csvOf(this.contrast, this.rows), "text/csv", [this.contrast.name, ...this.name], "csv"));
  }

  // List these rows. Until the reader sorts by another column, those for which `isFirst` holds come first.
  show(contrast, members, name, isFirst = () => false) {
    Object.assign(this, { contrast, members, name, isFirst });
    this.columns = this.wanted.filter(column => DERIVED[column] || column === "p_value" || ALL_ROWS.some(row => cell(contrast, column, row) !== null));
    if (!this.columns.includes(this.sortBy)) Object.assign(this, { sortBy: this.firstSortBy, sign: 1 });
    this.table.tHead.rows[0].replaceChildren(...this.columns.map(column => this.heading(column)));
    this.sort();
  }

  sort() {
    const rows = this.sortBy ? sorted(this.contrast, this.members, this.sortBy, this.sign) : this.members;
    this.rows = this.sortBy === this.firstSortBy ? [...rows.filter(this.isFirst), ...rows.filter(row => !this.isFirst(row))] : rows;
    const order = this.sign > 0 ? "ascending" : "descending";
    this.columns.forEach((column, at) => this.table.tHead.rows[0].cells[at].setAttribute("aria-sort", column === this.sortBy ? order : "none"));
    this.saver.textContent = `Save ${this.rows.length > 1 ? "all " : ""}${counted(this.rows.length, "row")} as CSV`;
    this.saver.disabled = !this.rows.length;
    this.turnTo(0);
  }

  turnTo(page) {
    const first = page * this.pageRows;
    const rows = this.rows.slice(first, first + this.pageRows);
    this.page = page;
    this.fill(rows);
    this.shown.textContent = rows.length ? `${first + 1} to ${first + rows.length} of ${this.rows.length.toLocaleString("en")}` : "No protein is listed";
    this.previous.disabled = first === 0;
    this.next.disabled = first + this.pageRows >= this.rows.length;
  }

  fill(rows) {
    this.table.tBodies[0].replaceChildren(...rows.map(row => this.line(row)));
    this.mark(this.chosen);
  }

  mark(row) {
    this.chosen = row;
    for (const line of this.table.tBodies[0].rows) line.setAttribute("aria-selected", Number(line.dataset.row) === row);
  }

  // Put these rows in the table for printing, up to a limit, and say above it what they are.
  print(rows, limit, what) {
    this.fill(rows.slice(0, limit));
    const order = this.sortBy ? `, in ${this.sign > 0 ? "ascending" : "descending"} order of ${headingOf(this.contrast, this.sortBy)}` : "";
    const extent = rows.length > limit ? `Only the first ${limit} are printed, and the report saves the whole list as a file.` : "All are printed.";
    const hasGroups = rows.slice(0, limit).some(row => fullNameOf(row).includes(";"));
    const listed = extent + (hasGroups ? " A name such as \u201cP1 +2\u201d is the first of a group that has 2 more." : "");
    byId(`${this.table.id}-printed`).textContent = rows.length ? `${what}${order}. ${listed}` : `${what}.`;
  }

  heading(column) {
    const head = element("th", "", TEXT_COLUMNS.includes(column) ? column : "n");
    head.append(element("button", headingOf(this.contrast, column)));
    head.addEventListener("click", () => {
      this.sign = this.sortBy === column ? -this.sign : 1;
      this.sortBy = column;
      this.sort();
    });
    return head;
  }

  line(row) {
    const line = document.createElement("tr");
    for (const column of this.columns) {
      const text = cellText(this.contrast, column, row);
      const isName = ["protein", "gene", "description"].includes(column);
      const brief = column === "description" ? briefly(text) : text;
      const made = element("td", isName && isPrinting ? printedName(brief, column) : brief, TEXT_COLUMNS.includes(column) ? column : "n");
      if (isName) made.title = text;
      if (column === "call" || column === "outcome") made.dataset.call = text;
      line.append(made);
    }
    line.tabIndex = 0;
    line.dataset.row = row;
    line.addEventListener("click", () => this.onChoice(row));
    line.addEventListener("keydown", event => event.key === "Enter" && this.onChoice(row));
    return line;
  }
}
