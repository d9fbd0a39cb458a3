// The explorer: named designs side by side, at the sliders' steering angle and frequency.

import { inDecibels, metricsOf, overBand, worker } from "./band.js";
import { add, clamp, fixed, keepDrawn, nearest, say, set } from "./dom.js";
import { IDEAL_STYLE, addKey, addPlot, drawLegend, extent, lineStyle, scale } from "./draw.js";
import { METRIC_NAMES, addBeams, addChart, drawArray, whereText } from "./plots.js";

// A filter that was written in Python arrives as complex128 weights of shape (F, S, M).
function shippedFilter(model, { weightsAt, positions_m }) {
  const { steerings } = model.get("spec");
  return (f) => (steering) => {
    const first = (f * steerings.length + nearest(steerings, steering)) * positions_m.length;
    const read = (m, part) =>
      model.get("data").getFloat64(weightsAt + 16 * (first + m) + 8 * part, true);
    return [0, 1].map((part) => positions_m.map((_, m) => read(m, part)));
  };
}

function drawReadouts(table, model, shown) {
  table.replaceChildren();
  add(table, "caption", {}, `${whereText(model)}. In dB:`);
  const head = add(table, "tr");
  for (const name of ["Design", ...Object.values(METRIC_NAMES)])
    add(head, "th", { scope: "col" }, name);
  const ideal = {
    name: "Ideal",
    style: IDEAL_STYLE,
    now: { df: model.get("spec").idealDf, gain: 0 },
  };
  for (const { name, style, now } of [...shown, ideal]) {
    const row = add(table, "tr", { "data-name": name });
    const label = add(row, "th", { scope: "row" });
    addKey(label, style);
    label.append(name);
    for (const metric of Object.keys(METRIC_NAMES)) add(row, "td", {}, fixed(now[metric], 2));
  }
}

// All beams in one plot, with their metrics as numbers and against frequency.
function addComparison(root, model, designs) {
  const cells = add(root, "div", { class: "lsa-cells" });
  const cell = () => add(cells, "div", { class: "lsa-cell lsa-centred" });
  const drawBeams = addBeams(cell(), model, designs[0].pattern);
  const numbers = cell();
  const table = add(numbers, "table", { class: "lsa-readouts" });
  for (const { name, reading } of designs.filter((design) => design.reading)) {
    add(numbers, "div", { class: "lsa-reading" }, `All errors of ${name}${reading}`);
  }
  const charts = Object.entries(METRIC_NAMES).map(([metric, name]) => {
    const draw = addChart(cell(), model, metric, { height: 150, xlabel: "Frequency (kHz)" });
    return (series) => draw(`${name} (dB)`, series);
  });
  const run = worker();
  let swept = {};
  return (shown, steering) => {
    drawBeams(shown);
    drawReadouts(table, model, shown);
    const drawCharts = (rows) => {
      set(cells, { "aria-busy": false });
      swept = { steering, rows };
      const series = designs.map(({ style }, i) => ({ style, rows: rows.map((row) => row[i]) }));
      for (const draw of charts) draw(series);
    };
    const measureAll = (_, f) => designs.map((design) => metricsOf(design.at(f), steering));
    const known = swept.steering === steering ? (_, f) => swept.rows[f] : measureAll;
    set(cells, { "aria-busy": true });
    run(model.get("spec").frequencies, known, drawCharts);
  };
}

// A card for each design: its beam, and under that the array itself. All arrays share one scale.
function addCards(root, model, designs) {
  const cards = add(root, "div", { class: "lsa-cards" });
  const ends = extent(designs.flatMap((design) => design.positions_m));
  const most = Math.max(...designs.map((design) => design.positions_m.length));
  const painters = designs.map((design) => {
    const card = add(cards, "div", { "data-name": design.name });
    add(card, "div", { class: "lsa-heading" }, design.name);
    const drawBeams = addBeams(card, model, design.pattern, 300);
    const svg = addPlot(card, "lsa-array");
    const verdict = add(card, "div", { class: "lsa-verdict" });
    return (shown) => {
      drawBeams([shown]);
      const width = svg.clientWidth;
      const radius = clamp(width / (2.5 * most), 4, 20);
      const x = scale(ends, [radius + 6, width - radius - 6]);
      const label = `The microphones of ${design.name}, each inside its pattern`;
      set(svg, { height: 2 * radius + 26, "aria-label": label }).replaceChildren();
      drawArray(svg, design, { x, ends, y: radius + 2, radius, style: design.style });
      const peak = `Peak ${fixed(extent(shown.y)[1], 0)} dB`;
      say(verdict, `${peak}, error ${fixed(shown.now.error, 1)} dB${design.reading}`);
    };
  });
  const ideal = { name: "The beam that we want", style: IDEAL_STYLE };
  drawLegend(add(root, "div", { class: "lsa-legend" }), [...designs, ideal]);
  return (shown) => painters.forEach((draw, i) => draw(shown[i]));
}

function render({ model, el }) {
  const { frequencies, steerings, compact } = model.get("spec");
  const designs = model.get("spec").designs.map((design) => {
    const own = "weightsAt" in design ? shippedFilter(model, design) : undefined;
    return { ...design, style: lineStyle(design.line), at: overBand(design, frequencies, own) };
  });
  const root = add(el, "div", { class: "lsa-view lsa-explorer" });
  const draw = (compact ? addCards : addComparison)(root, model, designs);
  const drawing = keepDrawn(root, model, ["steering", "frequency"], () => {
    const f = nearest(frequencies, model.get("frequency"));
    const steering = steerings[nearest(steerings, model.get("steering"))];
    const shown = designs.map(({ name, style, at }) => {
      return { name, style, y: inDecibels(at(f).beam(steering)), now: metricsOf(at(f), steering) };
    });
    draw(shown, steering);
  });
  return drawing.stop;
}

export default { render };
