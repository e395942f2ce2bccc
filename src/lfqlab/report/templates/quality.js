// The charts of the runs' quality.
const QUALITY = DATA.quality;
const RUNS = range(QUALITY.runs.length);
const MOST_NUMBERS_AS_GROUPS = 8;

// The runs with each value of a column of the sheet.
function groupsOf(column) {
  return [...new Set(column.cells)].map((value, number) => ({
    name: value ?? "(empty)",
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
  const title = number => `Component ${number + 1} (${Math.round(100 * QUALITY.pca.shares[number])}% of the variance)`;
  drawQualityChart("pca", `From ${counted(QUALITY.pca.proteins, "protein")}. The runs are coloured by ${column.name}.`, [], frame => ({
    traces: isScale ? [trace(RUNS, "", scale)] : groups.map(({ runs, name, color, symbol }) => trace(runs, nameIn(frame, name), { color, symbol })),
    layout: { ...(isScale && { showlegend: false }), xaxis: axis(title(0)), yaxis: axis(title(1)) },
  }));
}

// Its file has the title and the words of its caption.
function drawQualityChart(id, details, names, build) {
  const [title, caption] = [...byId(id).parentElement.querySelectorAll("figcaption > *")].map(part => part.textContent.replace(/\.$/, ""));
  draw(id, { name: [title.toLowerCase()], title, details: `${caption}. ${details}`, fileSize: roomFor(names), build });
}

function boxTrace(boxes, places, name, color) {
  const parts = ["lowerfence", "q1", "median", "q3", "upperfence"].map((part, at) => [part, places.map(place => boxes[place][at])]);
  return { type: "box", name, x: places, ...Object.fromEntries(parts), width: 0.7, marker: { color }, line: { width: 1.2 } };
}

function barTrace(values, { runs, name, color }, describe) {
  const hovertext = runs.map(run => `${literal(QUALITY.runs[run])}<br>${describe(run)}`);
  return { type: "bar", name, x: runs, y: runs.map(run => values[run]), width: 0.8, marker: { color }, hovertext, hoverinfo: "text" };
}

function drawByRun(column) {
  const groups = groupsOf(column);
  const chart = (id, traceOf, yaxis) =>
    drawQualityChart(id, `The runs are coloured by ${column.name}.`, QUALITY.runs, frame => ({
      traces: groups.map(group => traceOf({ ...group, name: nameIn(frame, group.name) })),
      layout: { xaxis: namedAxis(QUALITY.runs, frame), yaxis: yaxis(), barmode: "overlay" },
    }));
  const ends = [...QUALITY.before, ...QUALITY.after].flat().filter(end => end !== null);
  const sameAxis = () => axis(`log2 ${DATA.unit}`, { range: [Math.min(...ends) - 0.3, Math.max(...ends) + 0.3] });
  for (const when of ["before", "after"]) chart(when, ({ runs, name, color }) => boxTrace(QUALITY[when], runs, name, color), sameAxis);
  const found = run => Object.entries(QUALITY.found).map(([level, numbers]) => `${numbers[run]} ${level}`).join("<br>");
  chart("found", group => barTrace(QUALITY.found.proteins, group, found), () => axis("Proteins"));
  chart("missing", group => barTrace(QUALITY.missing, group, run => `${QUALITY.missing[run]}%`), () => axis("Missing, %", { rangemode: "nonnegative" }));
}

function drawQuality() {
  const column = QUALITY.columns[byId("colour").selectedIndex];
  const groups = groupsOf(column);
  const isScale = column.isNumeric && column !== QUALITY.columns[0] && groups.length > MOST_NUMBERS_AS_GROUPS;
  const ofRuns = groups.length > PALETTE.length ? QUALITY.columns[0] : column;
  byId("colour-chosen").textContent = `The runs are coloured by ${column.name}.`;
  byId("colour-notice").textContent =
    ofRuns === column ? "" : `That has too many values to tell bars and boxes apart, so those are coloured by ${ofRuns.name}.`;
  drawComponents(column, groups, isScale);
  drawQualityChart("variation", "", QUALITY.conditions, frame => ({
    traces: QUALITY.conditions.map((name, number) => boxTrace(QUALITY.variation, [number], label(name), "#555")),
    layout: { showlegend: false, xaxis: namedAxis(QUALITY.conditions, frame), yaxis: axis("CV, %", { rangemode: "tozero" }) },
  }));
  drawByRun(ofRuns);
}
