// The ways a design leaves the page and comes back: its address, its file and its command.

import { add, short } from "./dom.js";
import { SLACK_M } from "./edits.js";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SLIDER_SLACK = 1e-7; // a slider's value carries round-off

// JupyterLab has its own use for the address, and so may any other page.
export const ownsAddress = () =>
  /\/designer(\.html)?$/.test(location.pathname) && !document.getElementById("jupyter-config-data");

function readNumber(name, text, [low, high]) {
  if (DECIMAL.test(text) && +text >= low && +text <= high) return +text;
  const ends = [low, high].map((end) => short(+end.toFixed(6) + 0)).join(" to ");
  throw new RangeError(`${name} holds “${text.slice(0, 30)}”, not a number from ${ends}`);
}

// Read a setting from text. `allowed` is { options } or { range }.
export function readSetting(name, text, allowed) {
  if (allowed.range) return readNumber(name, text, allowed.range);
  if (allowed.options.includes(text)) return text;
  throw new RangeError(`${name} is “${text.slice(0, 30)}”, not ${allowed.options.join(" or ")}`);
}

function readArray(query, { low, high, spacing, most, references }) {
  const list = (name, range) =>
    (query.get(name) ?? "").split(",").map((text) => readNumber(name, text, range));
  const positions_m = list("positions_m", [low - SLACK_M, high + SLACK_M]);
  const directivities = list("directivities", [0, 1]);
  if (positions_m.length !== directivities.length || positions_m.length > most) {
    throw new RangeError(`it needs as many directivities as positions, and at most ${most}`);
  }
  const sorted = positions_m.toSorted((a, b) => a - b);
  if (sorted.some((x, i) => x - sorted[i - 1] < spacing - SLACK_M)) {
    throw new RangeError(`two microphones are less than ${short(1000 * spacing)} mm apart`);
  }
  const middle = String((sorted[0] + sorted.at(-1)) / 2);
  const reference_m = readNumber("reference_m", query.get("reference_m") ?? middle, references);
  const sensitivity_db = query.has("sensitivity_db") ? list("sensitivity_db", [-999, 999]) : [];
  if (![0, positions_m.length].includes(sensitivity_db.length)) {
    throw new RangeError("it needs as many sensitivities as positions, or none");
  }
  return { positions_m, directivities, reference_m, sensitivity_db };
}

// The design and the sliders' values that the address gives. A RangeError says what is wrong in it.
// What a link leaves out is taken from the search with the paper's filter, however the page opens.
export function readAddress({ start, searches, limits, settings, steerings, frequencies }) {
  const query = new URLSearchParams(location.search);
  const isLink = [...Object.keys(start), "steering", "frequency"].some((name) => query.has(name));
  const paper = searches.find(({ design }) => design.filter === "jacobi-anger")?.design;
  const base = isLink && paper ? paper : start;
  const read = (allowed) =>
    Object.fromEntries(
      Object.keys(allowed)
        .filter((name) => query.has(name))
        .map((name) => [name, readSetting(name, query.get(name), allowed[name])]),
    );
  const span = (grid) => ({ range: [grid[0] - SLIDER_SLACK, grid.at(-1) + SLIDER_SLACK] });
  const hasArray = [...query.keys()].some((name) => /^(position|directivit|reference)/.test(name));
  return {
    design: { ...base, ...(hasArray ? readArray(query, limits) : {}), ...read(settings) },
    sliders: read({ steering: span(steerings), frequency: span(frequencies) }),
  };
}

// An empty list, as of sensitivities that nobody stated, stays out of an address and of a file.
const stated = (values) => Object.entries(values).filter(([, value]) => value.length !== 0);

export function writeAddress(model, hash = location.hash) {
  const [steering, frequency] = ["steering", "frequency"].map((name) => model.get(name).toFixed(7));
  const values = { ...model.get("design"), steering: +steering, frequency: +frequency };
  const query = stated(values).map(([name, value]) => `${name}=${value}`);
  history.replaceState(history.state, "", `?${query.join("&")}${hash}`);
}

export function download(parent, design, format) {
  const { positions_m, directivities, reference_m, sensitivity_db } = design;
  const fields = stated({ format, positions_m, directivities, reference_m, sensitivity_db });
  const text = JSON.stringify(Object.fromEntries(fields), null, 2);
  const href = `data:application/json,${encodeURIComponent(`${text}\n`)}`;
  const link = add(parent, "a", { href, download: "array.json" });
  link.click();
  link.remove();
}

// The command that gives the downloaded array the same score. `flags` hold the fixed parameters.
export function command(design, flags) {
  const names = ["filter", "error_measure"];
  if (design.filter === "exact") names.push("min_wng_db");
  else if (design.loading) names.push("loading");
  if (design.average !== "linear") names.push("average");
  const chosen = names.map((name) => `-p ${name} ${design[name]}`);
  return ["lsa evaluate array.json --out results", ...chosen, ...flags].join(" ");
}
