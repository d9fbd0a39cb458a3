// The designer. The model's trait `design` holds the reader's array and settings, and every
// control changes only that; all that is on show is drawn from it.

import { inDecibels, metricsOf, overBand, worker } from "./band.js";
import { addBench } from "./bench.js";
import { objection, readingText, rivalOf } from "./contest.js";
import { addCount, addExport, addHistory, addPresets, addSettings } from "./controls.js";
import { add, addDisclosure, fixed, keepDrawn, nearest, say, set, slide } from "./dom.js";
import { IDEAL_STYLE, OWN_STYLE, drawLegend, lineStyle } from "./draw.js";
import { makeEditor } from "./editor.js";
import { METRIC_NAMES, addBeams, addChart, addMap } from "./plots.js";
import { addScene } from "./scene.js";
import { addScoreboard } from "./score.js";
import { ownsAddress, readAddress, writeAddress } from "./share.js";

const ADDRESS_PAUSE_MS = 300; // browsers limit how often a page may rewrite its address
const SINGULAR =
  "Equation (17) is singular for this array, so a least-squares fit stands in for (23).";

// Open the design that the address names, and from then on keep the address up to date.
function followAddress(model, editor) {
  const spec = model.get("spec");
  try {
    const { design, sliders } = readAddress(spec);
    editor.open(design);
    for (const [trait, value] of Object.entries(sliders)) {
      slide(model, trait, trait === "steering" ? spec.steerings : spec.frequencies, value);
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    editor.complain(
      `This link is not valid: ${error.message}. The default array is shown instead.`,
    );
  }
  let [timer, query] = [null, location.search];
  const write = () => {
    writeAddress(model);
    query = location.search;
  };
  for (const trait of ["design", "steering", "frequency"]) {
    model.on(`change:${trait}`, () => {
      clearTimeout(timer);
      timer = setTimeout(write, ADDRESS_PAUSE_MS);
    });
  }
  // Back and Forward between places on this page bring up addresses that hold earlier designs.
  addEventListener("popstate", () => location.search !== query && write());
}

// A design across the band, which keeps what it has worked out for the latest steering angle.
function study(design, frequencies) {
  const at = overBand(design, frequencies);
  let [latest, rows, beams] = [null, [], []];
  const steer = (steering) => {
    if (steering !== latest) [latest, rows, beams] = [steering, [], []];
  };
  const metrics = (f) => (rows[f] ??= metricsOf(at(f), latest));
  const beam = (f) => (beams[f] ??= inDecibels(at(f).beam(latest)));
  return { key: JSON.stringify(design), design, at, steer, metrics, beam };
}

// Returns draw(own, rival, f, sources). `own` is a study, `rival` one with a `line` or null,
// f is the index of the frequency, and the sources are those of listen.js.
function addResults(parent, model) {
  const { frequencies, fixedParameters } = model.get("spec");
  const row = add(parent, "div", { class: "lsa-results" });
  const [beams, map, charts] = [0, 1, 2].map(() => add(row, "div"));
  const drawBeams = addBeams(beams, model, fixedParameters.pattern, 266);
  const legend = add(beams, "div", { class: "lsa-legend" });
  const drawMap = addMap(map, model, 266);
  const drawCharts = ["df", "wng", "error"].map((metric) => {
    const size = metric === "error" ? { height: 104, xlabel: "Frequency (kHz)" } : { height: 88 };
    const draw = addChart(charts, model, metric, size);
    return (now, series) => draw(`${METRIC_NAMES[metric]} ${fixed(now[metric], 2)} dB`, series);
  });
  const reading = add(charts, "div", { class: "lsa-reading" });
  const run = worker();

  return (own, rival, f, sources) => {
    const shown = [{ ...own, name: "Your array", style: OWN_STYLE }];
    if (rival) shown.push({ ...rival, name: "The rival", style: lineStyle(rival.line) });
    drawLegend(legend, [...shown, { name: "IDP", style: IDEAL_STYLE }]);
    shown.reverse(); // the reader's curves go on top
    const curves = shown.map(({ name, style, beam }) => ({ name, style, y: beam(f) }));
    drawBeams(curves, sources);
    const gain = fixed(own.metrics(f).gain, 1);
    say(reading, `Desired signal's gain ${gain} dB${readingText(own.design)}`);
    const work = (_, i) => ({ beam: own.beam(i), metrics: shown.map((each) => each.metrics(i)) });
    set(row, { "aria-busy": true });
    run(frequencies, work, (results) => {
      set(row, { "aria-busy": false });
      drawMap(results.map(({ beam }) => beam));
      const rowsOf = (i) => results.map(({ metrics }) => metrics[i]);
      const series = shown.map(({ style }, i) => ({ style, rows: rowsOf(i) }));
      for (const draw of drawCharts) draw(rowsOf(shown.length - 1)[f], series);
    });
  };
}

function render({ model, el }) {
  const spec = model.get("spec");
  const { frequencies, limits, fixedParameters } = spec;
  const root = add(el, "div", { class: "lsa-view lsa-designer", tabindex: -1 });
  // JupyterLab has its own use for the arrow keys and for Enter.
  root.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey) event.stopPropagation();
  });
  const part = (name) => add(root, "div", { class: `lsa-${name}` });
  const [toolbar, more, scene] = ["toolbar", "more", "scene"].map(part);
  const alert = set(part("alert"), { role: "alert" });
  const top = part("workshop");
  const [bench, board] = [add(top, "div"), add(top, "div")];
  const editor = makeEditor(model, (text) => say(alert, text));
  if (ownsAddress()) followAddress(model, editor);

  const actions = add(toolbar, "div", { class: "lsa-group lsa-actions" });
  const listening = addScene(actions, scene, model, () => drawing.redraw());
  const rungs = addPresets(toolbar, editor, "Ladder", spec.ladder);
  rungs.group.classList.add("lsa-ladder");
  const controls = [
    addHistory(actions, editor, ownsAddress() ? document : root),
    addPresets(toolbar, editor, "Presets", spec.presets).update,
    addPresets(more, editor, "Searches", spec.searches).update,
    addSettings(more, editor, spec.settings),
    rungs.update,
    addBench(bench, editor, limits),
    addCount(bench, editor, limits),
  ];
  const opener = add(toolbar, "div", { class: "lsa-opener" });
  const openMore = addDisclosure(opener, "More", (open) => root.classList.toggle("lsa-open", open));
  openMore(Object.keys(spec.settings).some((name) => editor.design[name] !== spec.start[name]));
  const updateScore = addScoreboard(board, spec, rungs.buttons);
  const note = add(board, "div", { class: "lsa-note lsa-warning", "aria-live": "polite" });
  const drawResults = addResults(root, model);
  controls.push(addExport(root, editor, model));

  let own, rival;
  const studied = (design) =>
    [own, rival].find((old) => old?.key === JSON.stringify(design)) ?? study(design, frequencies);
  const drawing = keepDrawn(root, model, ["design", "selected", "steering", "frequency"], () => {
    const before = own;
    own = studied({ ...fixedParameters, ...editor.design });
    const toBeat = rivalOf(own.design, spec);
    rival = toBeat && studied(toBeat.design);
    if (own !== before) updateScore(own.design, toBeat, { ...own.design, ...editor.origin });
    for (const update of controls) update();
    const steering = model.get("steering");
    for (const each of [own, rival]) each?.steer(steering);
    listening.follow([own.design, toBeat?.design], steering);
    const f = nearest(frequencies, model.get("frequency"));
    const refusal = objection(own.design, [...spec.grid.steerings, spec.look]);
    say(note, refusal?.text ?? (own.at(f).singular ? SINGULAR : ""));
    drawResults(own, rival && { ...rival, line: toBeat.line }, f, listening.sources());
  });
  return () => {
    listening.stop();
    drawing.stop();
  };
}

export default { render };
