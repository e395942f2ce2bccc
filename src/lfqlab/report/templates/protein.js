// The chosen protein: its value in every sample, and its peptides.
const VALUE_NAME = [!DATA.isCount && "log2", DATA.isNormalised && "normalised", DATA.unit].filter(Boolean).join(" ");
const HEAT_MAP_MARGINS = 270; // pixels, of the peptides' names and the key
const HEAT_MAP_FOOT = 100; // pixels that it has beside its rows, which leave room for the key
const TALLEST_HEAT_MAP = 480; // pixels, on the page
const WIDEST_RATIO = 2; // log2, at which the colours are at their strongest
const valuesOf = unpacked(DATA.values);
let peptides = null; // until they are unpacked, or if the data have none

// A browser that prints without a window does so at the load event, which waits for a frame that is still being written.
function holdLoadEventFor(promise) {
  const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), { hidden: true }));
  frame.contentDocument.open();
  promise.finally(() => frame.contentDocument.close());
}

async function loadPeptides() {
  const packed = byId("packed-peptides").textContent;
  if (!packed) return;
  const stream = new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const loaded = await new Response(stream).json();
  peptides = { ...loaded, valuesOf: unpacked(loaded.values) };
}

function resultOf(row, contrast) {
  const has = column => cell(contrast, column, row) !== null;
  const text = column => cellText(contrast, column, row);
  const interval = has("ci_low") ? ` (95% interval ${text("ci_low")} to ${text("ci_high")})` : "";
  const parts = [has("call") ? `called ${contrast.isDirected ? text("call") : "different"}` : text("outcome"), has("log2_fold_change") && `${headingOf(contrast, "log2_fold_change")} ${text("log2_fold_change")}${interval}`, has("q_value") && `q\u00a0=\u00a0${text("q_value")}`];
  return `In ${contrast.phrase}: ${parts.filter(Boolean).join("; ")}.`;
}

// With no row, no protein is shown, so that an earlier one is not taken for the answer to a search.
function showProtein(row, contrast) {
  const isShown = row !== null;
  const note = isShown && cell(contrast, "note", row);
  byId("protein-name").textContent = isShown ? opening(fullNameOf(row), 80) : "No protein is shown";
  byId("protein-name").title = isShown ? fullNameOf(row) : "";
  byId("protein-description").textContent = isShown ? opening(PROTEINS.description?.[row] ?? "", 160) : "";
  byId("protein-about").textContent = isShown ? resultOf(row, contrast) : "";
  byId("protein-note").textContent = note ? `Note: ${note}.` : "";
  byId("protein-figure").hidden = !isShown;
  if (isShown) drawValues(row, contrast);
  else Plotly.purge(byId("protein-values"));
  drawPeptides(row);
}

function drawValues(row, contrast) {
  const [samples, values] = [DATA.samples.sample, valuesOf(row)];
  const missing = range(samples.length).filter(at => values[at] === null);
  const foot = { mode: "markers", name: "no value", yaxis: "y2", marker: { symbol: "x-thin-open", color: "#555", size: 7 } };
  const build = frame => {
    const traces = CONDITIONS.map((condition, number) => {
      const own = range(samples.length).filter(at => DATA.samples.condition[at] === condition);
      return {
        name: nameIn(frame, condition),
        mode: "markers",
        x: own,
        y: own.map(at => values[at]),
        hovertext: own.map(at => `${literal(samples[at])}<br>${values[at]?.toFixed(2)}`),
        hoverinfo: "text",
        marker: { color: colourOf(number), symbol: symbolOf(number), size: 9 },
      };
    });
    if (missing.length) {
      traces.push({ ...foot, x: missing, y: missing.map(() => 0), hovertext: missing.map(at => literal(samples[at])), hoverinfo: "text" });
    }
    const layout = {
      xaxis: { ...namedAxis(samples, frame), anchor: missing.length ? "y2" : "y" },
      yaxis: axis(VALUE_NAME, { domain: [missing.length ? 0.1 : 0, 1] }),
      yaxis2: { domain: [0, 0.07], visible: false, fixedrange: true },
    };
    return { traces, layout };
  };
  const title = `${opening(fullNameOf(row), 60)} in each sample`;
  const details = `${resultOf(row, contrast)} ${byId("protein-note").textContent}`.trim();
  draw("protein-values", { name: [nameOf(row), "values"], title, details, height: 300, fileSize: roomFor(samples), build });
}

function drawPeptides(row) {
  const own = range(peptides?.protein.length ?? 0).filter(at => peptides.protein[at] === row);
  byId("peptides").hidden = !own.length;
  if (!own.length) return;
  const total = Math.max(PROTEINS.peptides?.[row] ?? 0, own.length);
  const number = own.length < total ? `${own.length} of the ${total} peptides` : `The ${counted(total, "peptide")}`;
  const title = `${number} of ${opening(nameOf(row), 60)}`;
  const details = "The most often detected come first. Each is shown relative to its own mean, and grey means that it has no value.";
  byId("peptides-title").textContent = `${title}.`;
  byId("peptides-details").textContent = details;

  const [samples, names, values] = [DATA.samples.sample, own.map(at => peptides.peptide[at]), own.map(peptides.valuesOf)];
  const centred = values.map(one => {
    const logs = DATA.isCount ? one.map(count => (count ? Math.log2(count) : null)) : one;
    const seen = logs.filter(log => log !== null);
    const mean = seen.reduce((sum, log) => sum + log, 0) / seen.length;
    return logs.map(log => (log === null ? null : log - mean));
  });
  const hovertext = values.map((one, at) => one.map((value, sample) => `${literal(names[at])}<br>${literal(samples[sample])}<br>${value?.toFixed(1)}`));
  const build = frame => ({
    traces: [frame.isFile ? tiles(centred) : { type: "heatmap", z: centred, zmin: -WIDEST_RATIO, zmax: WIDEST_RATIO, ...ratioScale(), hovertext, hoverinfo: "text", hoverongaps: false }],
    layout: {
      margin: { l: 45, r: 112, t: 5, b: 35 },
      showlegend: false,
      plot_bgcolor: "#c8c8c8",
      barmode: "overlay",
      xaxis: { ...namedAxis(samples, frame, frame.width - HEAT_MAP_MARGINS), range: [-0.5, samples.length - 0.5] },
      yaxis: { ...namedAxis(names, frame, frame.height - HEAT_MAP_FOOT), tickangle: 0, range: [own.length - 0.5, -0.5] },
    },
  });
  const height = HEAT_MAP_FOOT + SLANTED_NAME * own.length;
  const fileSize = { ...roomFor(samples, 2 * HEAT_MAP_MARGINS), height };
  draw("peptide-values", { name: [nameOf(row), "peptides"], title, details, height: Math.min(height, TALLEST_HEAT_MAP), fileSize, build });
}

function ratioScale() {
  const colorbar = { title: { text: "log2 ratio", side: "right" }, thickness: 10, lenmode: "pixels", len: 110, y: 1, yanchor: "top", xpad: 14 };
  return { colorscale: [[0, "#0072B2"], [0.5, "#FFFFFF"], [1, "#D55E00"]], colorbar };
}

// plotly paints a heat map as pixels, so a file gets a bar for each cell instead.
function tiles(ratios) {
  const cells = ratios.flatMap((row, y) => row.map((ratio, x) => ({ x, y, ratio }))).filter(({ ratio }) => ratio !== null);
  const marker = { color: cells.map(({ ratio }) => ratio), cmin: -WIDEST_RATIO, cmax: WIDEST_RATIO, ...ratioScale() };
  return { type: "bar", x: cells.map(({ x }) => x), base: cells.map(({ y }) => y - 0.5), y: cells.map(() => 1), width: 1, marker };
}
