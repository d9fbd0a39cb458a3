// Plots in SVG, one unit to a pixel, so that text is the same size on every screen.
// A curve is { name, style, y } and, in a sketch, x. A null in it is a gap.

import { add, clamp, fixed, set, short } from "./dom.js";

const GRIP_PX = 19; // how near to a handle of a plot a finger must land
export const FLOOR_DB = -40;
const STYLES = 8;

export const lineStyle = (line) => `lsa-line-${line % STYLES}`;
export const OWN_STYLE = lineStyle(4); // the reader's array, in the designer
export const IDEAL_STYLE = "lsa-line-ideal";
export const points = (pairs) => pairs.map(([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`).join(" ");
export const around = (radius, degrees) => {
  const angle = (degrees * Math.PI) / 180;
  return [radius * Math.cos(angle), -radius * Math.sin(angle)];
};

export function extent(values) {
  const known = values.filter(Number.isFinite);
  if (!known.length) return [0, 1];
  return [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))];
}

// A linear map from one interval to another, with its inverse.
export function scale([a, b], [from, to]) {
  const map = (value) => from + ((to - from) * (value - a)) / (b - a || 1);
  map.invert = (pixel) => a + ((b - a) * (pixel - from)) / (to - from);
  return map;
}

// The multiples of 1, 2, 5, 10, 20, ... in an interval, at most `count` steps of them.
export function ticks([low, high], count) {
  if (high <= low) return [low];
  const unit = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = [1, 2, 5, 10].map((n) => n * unit).find((size) => count * size >= high - low);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => (first + i) * step);
}

// The range of some values with a little room around them, and at least `least` wide.
export function roomy(values, least = 0) {
  const [low, high] = extent(values);
  const room = Math.max(0.06 * (high - low), (least - (high - low)) / 2) || 1;
  return [low - room, high + room];
}

export const addPlot = (parent, kind) => add(parent, "svg", { class: kind, role: "img" });

// The viewBox lets a plot shrink to fit the paper when it is printed.
function clear(svg, width, height, label) {
  svg.replaceChildren();
  set(svg, { height, viewBox: `0 0 ${width} ${height}`, "aria-label": label });
}

export function addLine(parent, from, to, style) {
  return add(parent, "polyline", { points: points([from, to]), class: style });
}

function addCurve(parent, xs, ys, x, y, style) {
  const runs = [[]];
  ys.forEach((value, i) => {
    if (Number.isFinite(value) && Number.isFinite(xs[i])) runs.at(-1).push([x(xs[i]), y(value)]);
    else runs.push([]);
  });
  for (const run of runs) {
    if (run.length > 1) add(parent, "polyline", { points: points(run), class: style });
    if (run.length === 1) addDot(parent, run[0], style, 5);
  }
}

// Dots differ in shape, as their lines do in their dashes: [corners, the first one's angle].
const DOTS = {
  "lsa-line-1": [4, 90],
  "lsa-line-2": [3, 90],
  "lsa-line-3": [5, 90],
  "lsa-line-5": [3, 270],
  "lsa-line-6": [4, 45],
  "lsa-line-7": [3, 0],
};

function addDot(parent, [cx, cy], style, r) {
  const [corners, turn] = DOTS[style] ?? [24, 90];
  const reach = corners < 24 ? 1.3 * r : r;
  const rim = Array.from({ length: corners }, (_, i) => around(reach, turn + (360 * i) / corners));
  const outline = points(rim.map(([x, y]) => [cx + x, cy + y]));
  add(parent, "polygon", { points: outline, class: `lsa-dot ${style}` });
}

export function addKey(parent, style, dotted = false) {
  const key = add(parent, "svg", { class: "lsa-key", viewBox: "0 0 26 12", "aria-hidden": true });
  if (dotted) addDot(key, [13, 6], style, 4.5);
  else addLine(key, [0, 6], [26, 6], style);
}

const isListed = ({ name }) => !name.startsWith("_");

export function drawLegend(parent, curves) {
  parent.replaceChildren();
  for (const { name, style, y = [0, 0] } of curves.filter(isListed)) {
    const entry = add(parent, "span");
    addKey(
      entry,
      style,
      y.every((value, i) => value === null || (y[i + 1] ?? null) === null),
    );
    entry.append(name);
  }
}

// The outer ring of a polar plot that holds these curves, in dB.
export function polarTop(curves) {
  const [, peak] = extent(curves.flatMap((curve) => curve.y));
  return Math.max(5, peak + 1);
}

// Levels in dB at 0°, 1°, 2°, ... With `look`, a knob on the rim marks the steering angle.
// Each of `sources` is a badge with a `letter`, at its `degrees`.
// Returns the angle, in degrees, at a pixel.
export function drawPolar(svg, { label, curves, look, sources = [], size = 330, ...options }) {
  const top = options.top ?? polarTop(curves);
  const width = svg.clientWidth;
  const roomForLabels = width > 220;
  const outer = Math.min(width - (roomForLabels ? 76 : 20), size - 48) / 2;
  const centre = [width / 2, outer + 24];
  const radius = (db) => (outer * (clamp(db, FLOOR_DB, top) - FLOOR_DB)) / (top - FLOOR_DB);
  clear(svg, width, 2 * centre[1], label);
  set(svg, { "data-top-db": top, "data-radius": outer });
  const plot = add(svg, "g", { transform: `translate(${centre})` });

  add(plot, "circle", { r: outer, class: "lsa-disc" });
  const rings = ticks([FLOOR_DB, top], outer / 18).filter((db) => db > FLOOR_DB);
  for (const db of rings)
    add(plot, "circle", { r: radius(db), class: db ? "lsa-grid" : "lsa-axis" });
  for (let degrees = 0; degrees < 360; degrees += 30) {
    addLine(plot, [0, 0], around(outer, degrees), "lsa-grid");
    const [x, y] = around(outer + 16, degrees);
    if (roomForLabels) add(plot, "text", { x: 1.04 * x, y }, `${degrees}°`);
    else if (degrees % 180 === 90) add(plot, "text", { x, y }, `${degrees}°`);
  }
  for (const { style, y } of curves) {
    const outline = points(
      y.map((db, degrees) => around(radius(Number.isFinite(db) ? db : FLOOR_DB), degrees)),
    );
    add(plot, "polygon", { points: outline, class: `lsa-beam ${style}` });
  }
  const named = rings.filter((db) => (outer > 70 ? db % 20 === 0 : db === 0));
  for (const db of named) {
    add(plot, "text", { y: radius(db) - 7, class: "lsa-small lsa-halo" }, `${fixed(db, 0)} dB`);
  }
  if (look !== undefined) {
    const [cx, cy] = around(outer, look);
    addLine(plot, [0, 0], [cx, cy], "lsa-axis");
    add(plot, "circle", { cx, cy, r: 7, class: "lsa-knob" });
    add(plot, "circle", { cx, cy, r: GRIP_PX, class: "lsa-grip" });
    const towardsRim = !roomForLabels && Math.abs(cx) < 0.7 * outer;
    const x = cx + (towardsRim ? 25 : -25) * (cx < 0 ? -1 : 1);
    add(plot, "text", { x, y: cy + 3, class: "lsa-hint lsa-halo" }, "drag");
  }
  for (const { letter, degrees } of sources) {
    const [cx, cy] = around(0.7 * outer, degrees);
    add(plot, "circle", { cx, cy, r: 10, class: "lsa-source" });
    add(plot, "circle", { cx, cy, r: GRIP_PX, class: "lsa-grip" });
    add(plot, "text", { x: cx, y: cy + 1, class: "lsa-letter" }, letter);
  }
  return ([x, y]) => (Math.atan2(centre[1] - y, x - centre[0]) * 180) / Math.PI;
}

// A titled pair of axes. Returns their scales.
export function drawAxes(svg, { title, xlabel, xRange, yRange, height, yTicks }) {
  const width = svg.clientWidth;
  const bottom = height - (xlabel ? 36 : 20);
  const [x, y] = [scale(xRange, [42, width - 16]), scale(yRange, [bottom, 22])];
  const [left, right] = xRange.map(x);
  clear(svg, width, height, xlabel ? `${title} against ${xlabel}` : title);
  add(svg, "text", { x: left, y: 10, class: "lsa-title lsa-start" }, title);
  if (xlabel) add(svg, "text", { x: (left + right) / 2, y: height - 8 }, xlabel);
  for (const value of yTicks ?? ticks(yRange, Math.max(4, height / 45))) {
    addLine(svg, [left, y(value)], [right, y(value)], "lsa-grid");
    add(svg, "text", { x: left - 6, y: y(value), class: "lsa-end" }, short(value));
  }
  const unit = xlabel?.includes("°") && xRange[1] - xRange[0] >= 180 ? 90 : 1; // quarter turns
  const xTicks = ticks(
    xRange.map((end) => end / unit),
    Math.max(2, width / 60),
  );
  for (const value of xTicks.map((tick) => tick * unit)) {
    addLine(svg, [x(value), bottom], [x(value), bottom + 4], "lsa-axis");
    add(svg, "text", { x: x(value), y: bottom + 13 }, short(value));
  }
  addLine(svg, [left, bottom], [right, bottom], "lsa-axis");
  return { x, y };
}

// Curves over `xs`, with a vertical line at `mark`. Returns the x value at a pixel.
export function drawLines(svg, { xs, curves, mark, xRange = extent(xs), ...axes }) {
  const { x, y } = drawAxes(svg, { xRange, ...axes });
  const within = (value) => y(clamp(value, ...axes.yRange));
  if (Number.isFinite(mark)) {
    const [low, high] = axes.yRange.map(y);
    addLine(svg, [x(mark), low], [x(mark), high], "lsa-axis");
  }
  const marked = xs.findIndex((value) => Math.abs(x(value) - x(mark ?? NaN)) < 1);
  for (const { y: values, style } of curves) {
    addCurve(svg, xs, values, x, within, style);
    if (Number.isFinite(values[marked])) addDot(svg, [x(mark), within(values[marked])], style, 3.5);
  }
  return ([pixel]) => x.invert(pixel);
}

// Returns the angle about the origin, from 0° to 360°, at a pixel.
export function drawSketch(svg, { label, curves, labels, xRange, yRange }) {
  const width = svg.clientWidth;
  const [across, up] = [xRange, yRange].map(([low, high]) => high - low);
  const zoom = Math.min((width - 10) / across, 420 / up);
  const x = scale(xRange, [(width - zoom * across) / 2, (width + zoom * across) / 2]);
  const y = scale(yRange, [10 + zoom * up, 10]);
  clear(svg, width, 20 + zoom * up, label);
  // Dashes tell apart the lines of a legend. The others are solid, and lie beneath those.
  const [unlisted, listed] = [add(svg, "g", { class: "lsa-unlisted" }), add(svg, "g")];
  for (const curve of curves)
    addCurve(isListed(curve) ? listed : unlisted, curve.x, curve.y, x, y, curve.style);
  for (const [text, ...at] of labels) {
    add(svg, "text", { x: x(at[0]), y: y(at[1]), class: "lsa-label lsa-halo" }, text);
  }
  return ([px, py]) => (360 + (Math.atan2(y(0) - py, px - x(0)) * 180) / Math.PI) % 360;
}
