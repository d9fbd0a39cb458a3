// The compact explorer, for a newcomer: each design's beam over its array, a key, and the sound.

import { add, clamp, fixed, say, set } from "./dom.js";
import { IDEAL_STYLE, addKey, addPlot, extent, polarTop, scale } from "./draw.js";
import { addListening, secondSource } from "./listen.js";
import { addBeams, addCapsule, drawArray } from "./plots.js";
import { explorerOf } from "./view.js";

const BEAM_PX = 226;
// Each drawing's radius and its drop, in pixels, make it fill the height of a line.
const CAPSULE_KEY = [
  { a: 1, radius: 7.5, drop: 0, words: "omnidirectional (hears all round)" },
  { a: 0.5, radius: 11, drop: 4, words: "cardioid (mostly the front)" },
  { a: 0, radius: 8.5, drop: 0, words: "bidirectional (front and back)" },
];

function talkerText(gainDb) {
  if (gainDb < -100) return "The talker is not heard at all";
  if (Math.abs(gainDb) < 0.5) return "The talker comes out at the right level";
  const fault = gainDb > 0 ? "loud" : "quiet";
  return `The talker comes out ${fixed(Math.abs(gainDb), 0)} dB too ${fault}`;
}

// Returns draw(shown, sources, top). All arrays share one scale.
function addCard(parent, model, design, designs) {
  const ends = extent(designs.flatMap(({ positions_m }) => positions_m));
  const most = Math.max(...designs.map(({ positions_m }) => positions_m.length));
  const card = add(parent, "div", { "data-name": design.name });
  add(card, "div", { class: "lsa-heading" }, design.name);
  const drawBeams = addBeams(card, model, design.pattern, BEAM_PX);
  const verdict = add(card, "div", { class: "lsa-verdict" });
  const svg = addPlot(card, "lsa-array");
  return (shown, sources, top) => {
    drawBeams([shown], sources, top);
    say(verdict, talkerText(shown.now.gain));
    const width = svg.clientWidth;
    const radius = clamp(width / (2.5 * most), 4, 14);
    const x = scale(ends, [radius + 6, width - radius - 6]);
    const label = `The microphones of ${design.name}, each inside its pattern`;
    set(svg, { height: 2 * radius + 24, "aria-label": label }).replaceChildren();
    drawArray(svg, design, { x, ends, y: radius + 2, radius, style: design.style });
  };
}

function addKeys(parent) {
  const capsules = add(parent, "div", { class: "lsa-legend lsa-capsule-key" });
  add(capsules, "span", {}, "Microphones:");
  for (const { a, radius, drop, words } of CAPSULE_KEY) {
    const entry = add(capsules, "span");
    const icon = { class: "lsa-key", viewBox: `-13 ${-9 - drop} 26 18`, "aria-hidden": true };
    addCapsule(add(entry, "svg", icon), a, radius, "lsa-line-4");
    entry.append(words);
  }
  const beams = add(parent, "div", { class: "lsa-legend" });
  const words = "A beampattern shows how loudly an array hears each direction. Up is the front.";
  add(beams, "span", {}, words);
  const ideal = add(beams, "span");
  addKey(ideal, IDEAL_STYLE);
  ideal.append("ideal directivity pattern (IDP)");
}

// Returns follow(steering), which gives the sources to draw.
function addHearing(parent, model, redraw) {
  const { designs } = model.get("spec");
  // A filter from Python is known only at the slider's frequencies, which are too few to play.
  const playable = designs.filter((design) => !("weightsAt" in design));
  if (!playable.length) return () => [];
  const row = add(parent, "div", { class: "lsa-group lsa-hearing" });
  const [start, scene] = [add(row, "div"), add(row, "div", { class: "lsa-heard" })];
  let angles = [];
  const listening = addListening(start, scene, model, {
    label: "Hear it",
    ears: ["One microphone", ...playable.map(({ name }) => name)],
    chosen: playable.length, // the last design
    addOwn: () => add(scene, "span", {}, "T is a talker, S strings. The hiss is self-noise."),
    angles: () => angles,
    changed: redraw,
  });
  return (steering) => {
    angles = [steering, secondSource(steering)];
    listening.follow(playable, steering);
    return listening.isPlaying() ? angles.map((degrees, i) => ({ letter: "TS"[i], degrees })) : [];
  };
}

function addCards(root, model, designs, redraw) {
  const cards = add(root, "div", { class: "lsa-cards" });
  const painters = designs.map((design) => addCard(cards, model, design, designs));
  addKeys(root);
  const follow = addHearing(root, model, redraw);
  return (shown, steering) => {
    const sources = follow(steering);
    const top = polarTop(shown); // one scale, so that the IDP is the same size in every card
    painters.forEach((draw, i) => draw(shown[i], sources, top));
  };
}

export default explorerOf(addCards);
