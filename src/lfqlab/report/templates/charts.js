// What all the charts of the comparison's page share.
const byId = id => document.getElementById(id);
const DATA = JSON.parse(byId("data").textContent);
const PALETTE = ["#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#B8A800", "#000000"];
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "cross"];
const GREY = "#A8A8A8";
const MOST_NAMES = 30; // on an axis
const SLANTED_NAME = 16; // the pixels of an axis that one takes
const CONDITIONS = [...new Set(DATA.samples.condition)];

// plotly reads tags in its labels, and a user's names must stay text.
const literal = text => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const cut = (text, most = 22) => (text.length > most ? `${text.slice(0, most / 2 - 1)}\u2026${text.slice(-most / 2)}` : text);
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
  return { title: { text: literal(title), standoff: 6 }, automargin: true, zeroline: false, gridcolor: "#eee", ...more };
}

// An axis with a place for each name. Where there are many, only some are written, and the hover has the rest.
function namedAxis(names, most) {
  const places = range(names.length).filter(at => at % Math.ceil(names.length / most) === 0);
  const ticks = { tickvals: places, ticktext: places.map(at => label(names[at], 18)), tickfont: { size: 10 }, ticklabeloverflow: "allow" };
  const isCrowded = places.length > 4;
  return axis("", { ...ticks, tickangle: isCrowded ? -45 : 0, range: [-0.6, names.length - 0.4], showgrid: false });
}

// How many slanted names fit under a chart, when so many pixels of its width go to its margins.
function namesThatFit(id, margins = 110) {
  return Math.min(Math.max(Math.floor((byId(id).clientWidth - margins) / SLANTED_NAME), 2), MOST_NAMES);
}

function draw(id, traces, layout) {
  const shared = {
    margin: { l: 45, r: 28, t: 30, b: 35 },
    font: { family: "system-ui, sans-serif", size: 12 },
    hovermode: "closest",
    hoverlabel: { align: "left" },
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", bordercolor: "#ccc", borderwidth: 1, itemsizing: "constant" },
    modebar: { orientation: "v" },
  };
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]] };
  return Plotly.react(byId(id), traces, { ...shared, ...layout }, config);
}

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

function shown(number) {
  if (number === null) return "";
  return number !== 0 && Math.abs(number) < 0.001 ? number.toExponential(1) : String(number);
}
