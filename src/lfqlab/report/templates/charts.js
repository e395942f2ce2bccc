// What all the charts of the comparison's page share, and how each is drawn for the screen, a sheet or a file.
const byId = id => document.getElementById(id);
const DATA = JSON.parse(byId("data").textContent);
const PALETTE = ["#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#B8A800", "#000000"];
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "cross"];
const GREY = "#A8A8A8";
const FONT = "Arial, Helvetica, sans-serif"; // which journals ask for, and every drawing program has
const SLANTED_NAME = 16; // the pixels of an axis that one takes
const AXIS_MARGINS = 110; // the pixels of a chart's width that its x axis does not have
const LEGEND_ROW = 19, LEGEND_KEY = 45; // pixels: the height of a row, and the width of an entry without its name
const HEIGHT = 275; // pixels of a chart, without its legend and slanted names
const FILE_SIZE = { width: 720, height: 400 };
const SVG = "http://www.w3.org/2000/svg";
const NOT_IN_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const CONDITIONS = [...new Set(DATA.samples.condition)];
const charts = new Map(); // by the id of their element
const ruler = document.createElement("canvas").getContext("2d");
let isPrinting = false;

// plotly reads tags in its labels, and a user's names must stay text.
const literal = text => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const cut = (text, most = 22) => (text.length > most ? `${text.slice(0, most / 2 - 1)}\u2026${text.slice(-most / 2)}` : text);
const opening = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}\u2026` : text);
const counted = (number, one, many = `${one}s`) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
const label = (text, most) => literal(cut(String(text), most));
const range = length => Array.from({ length }, (_, at) => at);
const colourOf = number => PALETTE[number % PALETTE.length];
const symbolOf = number => SYMBOLS[Math.floor(number / PALETTE.length) % SYMBOLS.length];

function element(tag, text, className) {
  const made = document.createElement(tag);
  made.textContent = text;
  if (className) made.className = className;
  return made;
}

function axis(title, more = {}) {
  return { title: { text: literal(title), standoff: 6, font: { size: 12 } }, automargin: true, zeroline: false, gridcolor: "#eee", ...more };
}

function textWidth(text, size) {
  ruler.font = `${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

const widestOf = (texts, size) => Math.max(0, ...texts.map(text => textWidth(text, size)));

// A file has room for longer names than the page has.
const nameIn = (frame, name) => label(name, frame.isFile ? 48 : 22);

// An axis with a place for each name. If its length in pixels is too short for all, only some are written.
function namedAxis(names, frame, length = frame.width - AXIS_MARGINS) {
  const step = Math.ceil(names.length / Math.max(Math.floor(length / SLANTED_NAME), 2));
  const places = range(names.length).filter(at => at % step === 0);
  const ticks = { tickvals: places, ticktext: places.map(at => nameIn(frame, names[at])), tickfont: { size: 10 }, ticklabeloverflow: "allow" };
  const widest = widestOf(ticks.ticktext, 10);
  const tickangle = widest < (0.8 * length) / places.length ? 0 : widest < AXIS_MARGINS ? -45 : -90; // a long name would slant out of the chart
  return axis("", { ...ticks, tickangle, range: [-0.6, names.length - 0.4], showgrid: false });
}

// The size of a file whose x axis has every one of these names.
const roomFor = (names, margins = AXIS_MARGINS) => ({ width: Math.max(FILE_SIZE.width, margins + SLANTED_NAME * names.length) });

// Show a chart. Its `build` takes a frame (width, height, isFile), and returns plotly's traces and layout.
// It may have its own `height`. Its `name`, `title`, `details` and `fileSize` are for the file that it is saved as.
function draw(id, chart) {
  charts.set(id, chart);
  return redraw(id);
}

function redraw(id) {
  const place = byId(id);
  if (!place.offsetParent) return null;
  const config = { displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]] };
  return plot(place, charts.get(id), { width: place.clientWidth, height: charts.get(id).height ?? HEIGHT }, config);
}

function redrawAll() {
  for (const id of charts.keys()) redraw(id);
}

// A chart grows by the room that its legend and its slanted names take, so that they cannot squeeze its points.
function extraHeight(legend, { xaxis }, frame) {
  const inRow = Math.max(Math.floor((frame.width - 2 * AXIS_MARGINS) / (widestOf(legend, 12) + LEGEND_KEY)), 1);
  return Math.round(LEGEND_ROW * Math.ceil(legend.length / inRow) + (xaxis.tickangle ? Math.sin((-xaxis.tickangle * Math.PI) / 180) * widestOf(xaxis.ticktext, 10) : 0));
}

function plot(place, chart, frame, config) {
  const { traces, layout } = chart.build(frame);
  const showlegend = layout.showlegend ?? traces.length <= PALETTE.length * SYMBOLS.length; // beyond which the keys repeat
  const shared = {
    width: frame.width,
    height: frame.height + extraHeight(showlegend ? traces.map(({ name }) => name) : [], layout, frame),
    margin: { l: 45, r: 28, t: 30, b: 35 },
    font: { family: FONT, size: 12 },
    hovermode: "closest",
    hoverlabel: { align: "left" },
    showlegend,
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", bordercolor: "#ccc", borderwidth: 1, maxheight: 1, itemsizing: "constant" },
    modebar: { orientation: "v" },
  };
  return Plotly.react(place, traces, { ...shared, ...layout }, config);
}

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// Break a text between words, or within a word that is longer than a line.
function wrapped(text, size, width) {
  const lines = [""];
  for (const word of text.match(/\S{1,40}\s*/gu)) {
    if (textWidth(lines.at(-1) + word, size) > width) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines.map(line => ({ line, size }));
}

// The layers are copied here, because plotly's own export writes a name such as "R&D;2" as malformed XML.
async function svgOf(chart) {
  const frame = { ...FILE_SIZE, ...chart.fileSize, isFile: true };
  const scratch = document.body.appendChild(element("div", "", "off-screen"));
  await plot(scratch, chart, frame, { staticPlot: true });
  const layers = [...scratch.querySelectorAll("svg.main-svg > *")].map(layer => layer.cloneNode(true));
  const { height } = scratch.layout;
  Plotly.purge(scratch);
  scratch.remove();

  const room = 0.9 * frame.width; // another program's font may be wider
  const details = [chart.details, `Data: ${DATA.file}.`].filter(Boolean).join(" ");
  let top = 6;
  const heading = [...wrapped(chart.title, 15, room), ...wrapped(details, 11, room)].map(({ line, size }) =>
    svgElement("text", { x: 10, y: (top += size + 5), "font-size": size, "font-family": FONT }, line),
  );
  const size = { width: frame.width, height: height + top + 6 };
  const svg = svgElement(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}` },
    svgElement("title", {}, `${chart.title}. ${details}`),
    svgElement("rect", { ...size, fill: "#fff" }),
    ...heading,
    svgElement("g", { transform: `translate(0 ${top + 6})` }, ...layers),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(svg).replace(NOT_IN_XML, "\ufffd")}\n`;
}

// Hand the reader a file, named for the data and for what it holds.
function save(content, type, words, ending) {
  const plain = word => [...word.replace(/[^\p{L}\p{N}+-]+/gu, "_").replaceAll("_-_", "-")].slice(0, 40).join("").replace(/^_|_$/g, "");
  const link = document.createElement("a");
  link.download = `${[DATA.file.replace(/\.\w+(\.gz)?$/, ""), ...words].map(plain).filter(Boolean).join("_")}.${ending}`;
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.click();
}

for (const button of document.querySelectorAll("[data-saves]")) {
  button.addEventListener("click", async () => {
    const chart = charts.get(button.dataset.saves);
    save(await svgOf(chart), "image/svg+xml", chart.name, "svg");
  });
}

let resizing;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(redrawAll, 100);
});

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

// A function from a row's number to its values by sample: counts, or else log2 values with null where one is missing.
function unpacked({ centres, step, bytes, steps }) {
  const numbers = new (bytes === 1 ? Int8Array : Int16Array)(bytesOf(steps).buffer);
  const missing = -(2 ** (8 * bytes - 1));
  const width = DATA.samples.sample.length;
  return row =>
    Array.from(numbers.subarray(row * width, (row + 1) * width), number => {
      const log = number === missing ? null : centres[row] + number * step;
      if (DATA.isCount) return log === null ? 0 : 2 ** log;
      return log;
    });
}
