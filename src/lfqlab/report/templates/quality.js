// The charts of the runs' quality.
const QUALITY = DATA.quality;
const RUNS = range(QUALITY.runs.length);
const MOST_NUMBERS_AS_GROUPS = 8;

// The runs with each value of a column of the sheet.
function groupsOf(column) {
  return [...new Set(column.cells)].map((value, number) => ({
    name: label(value ?? "(empty)"),
    color: colourOf(number),
    symbol: symbolOf(number),
    runs: RUNS.filter(run => column.cells[run] === value),
  }));
}

function drawComponents(column, groups, isScale) {
  const [x, y] = QUALITY.pca.scores;
  const trace = (runs, name, marker) => ({
    name,
    mode: "markers",
    x: runs.map(run => x[run]),
    y: runs.map(run => y[run]),
    hovertext: runs.map(run => `${literal(QUALITY.runs[run])}<br>${literal(column.name)}: ${literal(column.cells[run] ?? "")}`),
    hoverinfo: "text",
    marker: { size: 10, ...marker },
  });
  const scale = {
    color: column.cells.map(text => parseFloat(text?.replace(",", "."))),
    colorscale: "Viridis",
    colorbar: { title: { text: label(column.name) }, thickness: 10 },
  };
  const traces = isScale ? [trace(RUNS, "", scale)] : groups.map(({ runs, name, color, symbol }) => trace(runs, name, { color, symbol }));
  const title = number => `Component ${number + 1} (${Math.round(100 * QUALITY.pca.shares[number])}%)`;
  draw("pca", traces, { showlegend: !isScale, xaxis: axis(`${title(0)}, of ${QUALITY.pca.proteins} proteins`), yaxis: axis(title(1)) });
}

function boxTrace(boxes, places, name, color) {
  const parts = ["lowerfence", "q1", "median", "q3", "upperfence"].map((part, at) => [part, places.map(place => boxes[place][at])]);
  return { type: "box", name, x: places, ...Object.fromEntries(parts), width: 0.7, marker: { color }, line: { width: 1.2 } };
}

function barTrace(values, { runs, name, color }, describe) {
  const hovertext = runs.map(run => `${literal(QUALITY.runs[run])}<br>${describe(run)}`);
  return { type: "bar", name, x: runs, y: runs.map(run => values[run]), width: 0.8, marker: { color }, hovertext, hoverinfo: "text" };
}

function drawByRun(groups) {
  const layout = (title, more) => ({ xaxis: namedAxis(QUALITY.runs, namesThatFit("before")), yaxis: axis(title, more), barmode: "overlay" });
  const ends = [...QUALITY.before, ...QUALITY.after].flat();
  const sameRange = { range: [Math.min(...ends) - 0.3, Math.max(...ends) + 0.3] };
  for (const when of ["before", "after"]) {
    const boxes = groups.map(({ runs, name, color }) => boxTrace(QUALITY[when], runs, name, color));
    draw(when, boxes, layout(`log2 ${DATA.unit}, by ${QUALITY.level}`, sameRange));
  }
  const found = run => Object.entries(QUALITY.found).map(([level, numbers]) => `${numbers[run]} ${level}`).join("<br>");
  draw("found", groups.map(group => barTrace(QUALITY.found.proteins, group, found)), layout("Proteins"));
  const missing = groups.map(group => barTrace(QUALITY.missing, group, run => `${QUALITY.missing[run]}%`));
  draw("missing", missing, layout(`Missing, % of ${QUALITY.level} rows`, { rangemode: "nonnegative" }));
}

function drawQuality() {
  const column = QUALITY.columns[Number(byId("colour").value)];
  const groups = groupsOf(column);
  const isScale = column.isNumeric && column !== QUALITY.columns[0] && groups.length > MOST_NUMBERS_AS_GROUPS;
  drawComponents(column, groups, isScale);
  drawByRun(groups.length > PALETTE.length ? groupsOf(QUALITY.columns[0]) : groups);
  const variation = QUALITY.conditions.map((name, number) => boxTrace(QUALITY.variation, [number], label(name), "#555"));
  draw("variation", variation, { showlegend: false, xaxis: namedAxis(QUALITY.conditions, namesThatFit("variation")), yaxis: axis("CV, %", { rangemode: "tozero" }) });
}

byId("colour").append(...QUALITY.columns.map(({ name }, number) => new Option(name, number)));
byId("colour").addEventListener("change", drawQuality);
setTimeout(drawQuality, 50); // after the answer is on the screen
