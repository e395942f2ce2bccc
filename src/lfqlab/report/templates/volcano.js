// The volcano. Its margins and ranges are fixed here, so that its labels can be placed in pixels.
const MOST_LABELS = 10;
const MOST_TRIED = 40; // of the strongest calls, since some have no room for a label
const MOST_MARKED = 300;
const SMALLEST_P = 1e-300;
const LABEL = { size: 10, height: 15, slack: 1.15 }; // the slack is for a program whose font is wider
const CALL_WEIGHT = 20; // the uncalled points that a label would rather cover than one call
const NARROW = 550; // pixels, under which the legend may take a row for each entry
const CALL_COLOURS = { higher: "#D55E00", lower: "#0072B2", differs: "#D55E00" };
const heightOf = p => -Math.log10(Math.max(p, SMALLEST_P));

// The omnibus and joint tests have no fold change, so their proteins are spread out by their mean value.
function xOf(contrast, row) {
  if (contrast.isDirected) return cell(contrast, "log2_fold_change", row);
  const logs = valuesOf(row).filter(value => value !== null).map(value => (DATA.isCount ? Math.log2(value + 0.5) : value));
  return logs.length ? logs.reduce((sum, log) => sum + log, 0) / logs.length : null;
}

// The proteins that have a place on the volcano, the smallest p-value first.
function pointsOf(contrast) {
  const tested = ALL_ROWS.filter(row => contrast.columns.p_value[row] !== null);
  const point = row => ({ row, x: xOf(contrast, row), y: heightOf(contrast.columns.p_value[row]), call: callOf(contrast, row) });
  return (contrast.points ??= sorted(contrast, tested, "p_value", 1).map(point).filter(({ x }) => Number.isFinite(x)));
}

// The ranges of the axes, the plot's size in pixels, and the pixel of any place in it.
function scaleOf(contrast, frame) {
  const points = pointsOf(contrast);
  const places = [...points.map(({ x }) => x), ...(contrast.isDirected || !points.length ? [-contrast.threshold, contrast.threshold] : [])];
  const [low, high] = [places.reduce((a, b) => Math.min(a, b)), places.reduce((a, b) => Math.max(a, b))];
  const [padding, top] = [0.08 * (high - low) || 1, Math.max(points[0]?.y ?? 0, 1)];
  const [xs, ys] = [[low - padding, high + padding], [-0.03 * top, 1.1 * top]];
  const margin = { l: 55, r: 28, t: frame.width < NARROW ? 108 : 68, b: 48, autoexpand: false };
  const [width, height] = [frame.width - margin.l - margin.r, frame.height - margin.t - margin.b];
  const pixel = ({ x, y }) => ({ x: (width * (x - xs[0])) / (xs[1] - xs[0]), y: (height * (ys[1] - y)) / (ys[1] - ys[0]) });
  return { xs, ys, margin, width, height, pixel };
}

const overlap = (a, b) => Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;
const sizeOf = text => ({ width: LABEL.slack * textWidth(text, LABEL.size) + 4, height: LABEL.height });

// The boxes beside a point in which its label could go, the nearest first, each with the line that leads to it.
function boxesAround(point, size) {
  const directions = [[1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1], [0, -1], [0, 1]];
  return [8, 18, 32].flatMap(gap =>
    directions.map(([across, down]) => {
      const [dx, dy] = [across * (gap + size.width / 2), down * (across ? gap : gap + size.height / 2)];
      const leader = range(8).map(step => ({ x: point.x + (dx * step) / 8, y: point.y + (dy * step) / 8, width: 2, height: 2 }));
      return { x: point.x + dx, y: point.y + dy, ...size, leader };
    }),
  );
}

// The lines of the FDR and of the fold threshold, with their labels and those of the strongest calls.
// Each label takes the free box that hides the fewest points. A protein with no free box goes without.
function marksOf(contrast, scale) {
  const dots = pointsOf(contrast).map(point => ({ ...scale.pixel(point), width: 6, height: 6, call: point.call }));
  const [shapes, annotations, obstacles] = [[], [], []];
  const [line, font] = [{ color: "#555", width: 1, dash: "dash" }, { size: LABEL.size }];
  const isInside = box => box.x >= box.width / 2 && box.x <= scale.width - box.width / 2 && box.y >= box.height / 2 && box.y <= scale.height - box.height / 2;
  const hiddenBy = box => dots.filter(dot => overlap(dot, box));
  const clearest = boxes => boxes.map(box => ({ ...box, hidden: hiddenBy(box).reduce((sum, { call }) => sum + (call ? CALL_WEIGHT : 1), 0) })).sort((a, b) => a.hidden - b.hidden)[0];

  for (const sign of contrast.isDirected && contrast.threshold ? [-1, 1] : []) {
    const x = sign * contrast.threshold;
    const text = `${contrast.minFold}-fold ${sign > 0 ? "higher" : "lower"}`;
    const reach = scale.pixel({ x, y: 0 }).x + sign * sizeOf(text).width;
    const xshift = Math.max(-scale.margin.l - reach, 0) + Math.min(scale.width + scale.margin.r - reach, 0); // to stay in the chart
    shapes.push({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line });
    obstacles.push({ x: scale.pixel({ x, y: 0 }).x, y: scale.height / 2, width: 0, height: scale.height, isLine: true });
    annotations.push({ text, font, x, xshift, xanchor: sign > 0 ? "left" : "right", yref: "paper", y: 1, yanchor: "bottom", showarrow: false });
  }
  if (contrast.criticalP !== null) {
    const [y, text] = [heightOf(contrast.criticalP), `FDR ${DATA.rate} (p = ${shown(contrast.criticalP)})`];
    const [level, size] = [scale.pixel({ x: 0, y }).y, sizeOf(text)];
    const places = [0, 1, 0.2, 0.8].map(share => size.width / 2 + 1 + share * (scale.width - size.width - 2));
    const boxes = [-1, 1].flatMap(side => places.map(x => ({ x, y: level + (side * size.height) / 2, ...size }))).filter(isInside);
    const box = clearest(boxes.filter(one => obstacles.every(other => !overlap(one, other)))) ?? clearest(boxes);
    shapes.push({ type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line });
    annotations.push({ text, font, xref: "paper", x: box.x / scale.width, xanchor: "center", y, yshift: level - box.y, showarrow: false });
    obstacles.push(box, { x: scale.width / 2, y: level, width: scale.width, height: 0, isLine: true });
  }

  const most = annotations.length + MOST_LABELS;
  for (const point of pointsOf(contrast).filter(({ call }) => call).slice(0, MOST_TRIED)) {
    const [name, pixel] = [opening(nameOf(point.row), 20), scale.pixel(point)];
    const isFree = box => obstacles.every(other => !overlap(box, other) && (other.isLine || !box.leader.some(step => overlap(step, other))));
    const box = clearest(boxesAround(pixel, sizeOf(name)).filter(one => isInside(one) && isFree(one) && !hiddenBy(one).some(({ call }) => call)));
    if (!box) continue;
    obstacles.push(box, ...box.leader);
    annotations.push({ text: literal(name), font, x: point.x, y: point.y, ax: box.x - pixel.x, ay: box.y - pixel.y, borderpad: 0, arrowwidth: 0.6, arrowhead: 0, standoff: 3 });
    if (annotations.length === most) break;
  }
  return { shapes, annotations };
}

function pointTrace(contrast, points, name, marker) {
  const hover = ({ row }) => {
    const change = contrast.isDirected ? `<br>${headingOf(contrast, "log2_fold_change")} ${cellText(contrast, "log2_fold_change", row)}` : "";
    return `${label(fullNameOf(row), 60)}${change}<br>q = ${cellText(contrast, "q_value", row)}`;
  };
  return {
    name,
    marker,
    mode: "markers",
    x: points.map(({ x }) => x),
    y: points.map(({ y }) => y),
    customdata: points.map(({ row }) => row),
    hovertext: points.map(hover),
    hoverinfo: "text",
  };
}

function buildVolcano(contrast, found, chosen, frame) {
  const [points, scale] = [pointsOf(contrast), scaleOf(contrast, frame)];
  // On the page, uncalled points that would hide each other are drawn once, which keeps it quick.
  const taken = new Set();
  const isVisible = point => {
    const { x, y } = scale.pixel(point);
    return frame.isFile || taken.size < taken.add(`${Math.round(x / 1.5)} ${Math.round(y / 1.5)}`).size;
  };
  const group = call => {
    const own = points.filter(point => point.call === call);
    const name = `${call ?? "not called"} (${own.length.toLocaleString("en")})`;
    return pointTrace(contrast, call ? own : own.filter(isVisible), name, call ? { color: CALL_COLOURS[call], size: 6 } : { color: GREY, size: 4 });
  };
  const marked = (rows, name, marker) => ({ ...pointTrace(contrast, points.filter(({ row }) => rows.has(row)), name, marker), showlegend: false });
  const traces = [null, ...(contrast.isDirected ? ["higher", "lower"] : ["differs"])].map(group);
  if (!frame.isFile) {
    traces.push(marked(new Set(found.slice(0, MOST_MARKED)), "search", { color: "#009E73", size: 9, symbol: "diamond" }));
    traces.push(marked(new Set([chosen]), "chosen", { color: "#000", size: 14, symbol: "circle-open", line: { width: 2 } }));
  }
  const across = contrast.isDirected ? `${headingOf(contrast, "log2_fold_change")}, ${cut(contrast.name, 2 * Math.floor(scale.width / 16) - 12)}` : `mean log2 ${DATA.unit}`;
  const heading = points.some(({ call }) => call) ? `Called at an FDR of ${DATA.rate}` : `None is called at an FDR of ${DATA.rate}`;
  const layout = {
    uirevision: `${contrast.name} ${isPrinting}`, // a zoom lasts until the contrast changes
    height: frame.height,
    margin: scale.margin,
    legend: { orientation: "h", x: 0, y: 1 + 18 / scale.height, yanchor: "bottom", title: { text: heading, side: "top" }, itemsizing: "constant" },
    xaxis: axis(across, { range: scale.xs, automargin: false }),
    yaxis: axis("\u2212log10 p", { range: scale.ys, automargin: false }),
    ...marksOf(contrast, scale),
  };
  return { traces, layout };
}

// What the lines mean, and which proteins the plot lacks.
function volcanoDetails(contrast) {
  const points = pointsOf(contrast);
  const plotted = new Set(points.map(({ row }) => row));
  const lacking = ALL_ROWS.filter(row => !plotted.has(row));
  const [oneSided, called] = [lacking.filter(row => contrast.oneSided.has(row)).length, lacking.filter(row => contrast.columns.called[row]).length];
  const among = [oneSided && `${oneSided.toLocaleString("en")} seen ${contrast.onlyIn}`, called && `${called.toLocaleString("en")} called`].filter(Boolean);
  const sentences = [
    contrast.meaning,
    contrast.criticalP === null && points.some(({ call }) => call) && "No line marks the FDR, because these calls are not simply the smallest p-values.",
    contrast.isDirected && contrast.threshold && "A call needs evidence that the true change is beyond the upright lines, so a point just outside them may not be called.",
    lacking.length && `The plot lacks ${counted(lacking.length, "protein")} with no p-value or no ${contrast.isDirected ? "estimate of the change" : "values"}${among.length ? `, including ${among.join(" and ")}` : ""}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

function drawVolcano(contrast, found, chosen) {
  const details = volcanoDetails(contrast);
  byId("volcano-details").textContent = details;
  byId("volcano-marks").textContent = [chosen !== null && "A ring marks the protein that is shown.", found.length && "Green diamonds match the search."].filter(Boolean).join(" ");
  const title = `${contrast.isDirected ? "Volcano plot of" : "P-values and mean abundances in"} ${contrast.phrase}`;
  const build = frame => buildVolcano(contrast, found, chosen, frame);
  return draw("volcano", { name: [contrast.name, "volcano"], title, details, height: isPrinting ? 400 : 460, fileSize: { height: 560 }, build });
}
