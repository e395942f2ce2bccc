// The controls, which are the page's one state: all that it shows is read from them again whenever they may have changed.
const MOST_PRINTED = 500; // rows, which take ten to twenty sheets
const MOST_ONE_SIDED_PRINTED = 100;
const PAGE_ROWS = 25;
const TYPING_PAUSE = 150; // milliseconds, for which the charts wait
const SEARCHED = ALL_ROWS.map(row => [PROTEINS.protein[row], PROTEINS.gene?.[row], PROTEINS.description?.[row]].join("\n").toLowerCase());
const results = new ProteinList("results", {
  columns: ["protein", "gene", "call", "log2_fold_change", "ci_low", "ci_high", "p_value", "q_value", "n_case", "n_control", "peptides", "note", "description"],
  pageRows: PAGE_ROWS,
  sortBy: "p_value",
  onChoice: goTo,
});
const oneSided = new ProteinList("one-sided", {
  columns: ["protein", "gene", "only_in", "seen_by", "outcome", "q_value", "peptides", "note", "description"],
  pageRows: 10,
  sortBy: null,
  onChoice: goTo,
});
let listed = {}; // the controls as they were when the lists were made
let drawing;

const controls = () => ({ contrast: CONTRASTS[byId("contrast").selectedIndex], query: byId("search").value.trim(), onlyCalled: byId("only-called").checked });

// Say what the search found, and above all what the filter hides of it.
function searchNotice({ contrast, query, onlyCalled }, hidden, hiddenByName) {
  if (!query) return onlyCalled && !results.rows.length ? `No protein is called in ${contrast.phrase}.` : "";
  if (!hidden.length) return results.rows.length ? "" : `No protein matches \u201c${query}\u201d.`;
  const named = hiddenByName === undefined ? "" : `${opening(fullNameOf(hiddenByName), 40)} is not called in ${contrast.phrase}. `;
  return `${named}${counted(hidden.length, "match is", "matches are")} hidden, because only the called proteins are listed.`;
}

// Make the lists, and choose the protein to show, which is always one that is listed.
function list() {
  const now = controls();
  const { contrast, onlyCalled } = now;
  const query = now.query.toLowerCase();
  const passes = row => !onlyCalled || contrast.columns.called[row];
  const isNamed = row => query !== "" && SEARCHED[row].split(/[\n;|]/).includes(query); // rather than merely holding the query
  const matches = ALL_ROWS.filter(row => SEARCHED[row].includes(query));
  results.show(contrast, matches.filter(passes), [onlyCalled ? "called" : "proteins", now.query], isNamed);

  const hidden = matches.filter(row => !passes(row));
  const [named, hiddenByName] = [results.rows.find(isNamed), hidden.find(isNamed)];
  byId("search-notice").textContent = searchNotice(now, hidden, hiddenByName);
  const stays = (!query || now.query === listed.query) && results.rows.includes(results.chosen) && named === listed.named;
  if (named === undefined && hiddenByName !== undefined) mark(null);
  else if (!stays) mark(named ?? results.rows[0] ?? null);

  if (contrast !== listed.contrast) {
    oneSided.show(contrast, [...contrast.oneSided.keys()], ["one condition only"]);
    byId("one-sided-list").hidden = !contrast.oneSided.size;
    byId("one-sided-about").textContent = contrast.aboutOneSided;
    byId("sides").textContent = contrast.aboutSides;
  }
  listed = { ...now, named };
}

function mark(row) {
  results.mark(row);
  oneSided.mark(row);
}

function drawChoice() {
  clearTimeout(drawing);
  showProtein(results.chosen, listed.contrast);
  return drawVolcano(listed.contrast, listed.query ? results.rows : [], results.chosen);
}

function update() {
  list();
  return drawChoice();
}

// Show a protein that was clicked. If the search or the filter hides it, they are cleared.
function goTo(row) {
  if (!results.rows.includes(row)) {
    byId("search").value = "";
    byId("only-called").checked = false;
    list();
  }
  const page = Math.floor(results.rows.indexOf(row) / PAGE_ROWS);
  if (page !== results.page) results.turnTo(page);
  mark(row);
  drawChoice();
  byId("protein").scrollIntoView({ block: "nearest", behavior: "smooth" });
}

// A sheet has the filtered list. With no filter it has the called proteins, or if there are none, the first page.
function printLists() {
  const { contrast, query, onlyCalled } = listed;
  const called = results.rows.filter(row => contrast.columns.called[row]);
  const matching = query ? ` for the search \u201c${query}\u201d` : "";
  byId("chosen").textContent = `This section and the next are for ${contrast.phrase}.${query ? ` The search is for \u201c${query}\u201d.` : ""}`;
  if (onlyCalled || (!query && called.length)) results.print(called, MOST_PRINTED, `The table lists only the called proteins, of which there are ${called.length.toLocaleString("en")}${matching}`);
  else if (query) results.print(results.rows, MOST_PRINTED, `The table lists ${counted(results.rows.length, "protein")}${matching}, called or not`);
  else results.print(results.rows, PAGE_ROWS, `No protein is called, so the table is of all ${counted(results.rows.length, "protein")}`);
  oneSided.print(oneSided.rows, MOST_ONE_SIDED_PRINTED, `The list has ${counted(oneSided.rows.length, "protein")}`);
}

// plotly does not follow a sheet's width by itself, so the page takes that width while it is printed.
function setPrinting(printing) {
  isPrinting = printing;
  document.body.classList.toggle("printing", printing);
  drawChoice();
  drawQuality();
  if (printing) printLists();
  else for (const one of [results, oneSided]) one.turnTo(one.page);
}

byId("contrast").addEventListener("change", update);
byId("only-called").addEventListener("change", update);
byId("colour").addEventListener("change", drawQuality);
byId("search").addEventListener("input", () => {
  list();
  clearTimeout(drawing);
  drawing = setTimeout(drawChoice, TYPING_PAUSE);
});
for (const link of document.querySelectorAll("[data-contrast]")) {
  link.addEventListener("click", () => {
    byId("contrast").selectedIndex = Number(link.dataset.contrast);
    update();
  });
}
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));

// After Back or a reload, a browser puts the reader's choices back in the controls, and tells of it only by `pageshow`.
addEventListener("pageshow", async ({ persisted }) => {
  const volcano = await update();
  if (!persisted) volcano.on("plotly_click", ({ points }) => goTo(points[0].customdata));
  setTimeout(drawQuality, 50); // after the answer is on the screen
  document.body.dataset.ready = Math.round(performance.now());
});
holdLoadEventFor(loadPeptides());
