// The designer's Listen button, and the scene that it opens. sound.js makes the sound.

import { overBand, worker } from "./band.js";
import { add, addButton, fixed, say, set } from "./dom.js";
import { ownsAddress } from "./share.js";
import {
  CHANGE_S,
  RATE_HZ,
  audibleFrequencies,
  gainsOf,
  playScene,
  soundFilters,
} from "./sound.js";
import { singer, strings, whiteNoise } from "./voices.js";

const POLL_MS = 25;
const SECOND_SOURCE_DEG = 150; // from the talker, at first

// Start the sound, and keep it in step with wanted(), which gives { design, steering, angles }.
// report(cutDb) is told what the limiter does. Returns stop().
function startSound(frequencies, wanted, report) {
  const context = new AudioContext({ sampleRate: RATE_HZ });
  const sounds = [singer, strings, whiteNoise].map((make) => make(RATE_HZ));
  const fadeTo = playScene(context, sounds);
  const run = worker();
  let [heard, designed, at, freeAt] = [null, null, null, 0];

  function follow() {
    const { design, steering, angles } = wanted();
    const key = JSON.stringify([design, steering, angles]);
    if (key === heard || context.currentTime < freeAt) return;
    [heard, freeAt] = [key, Infinity];
    if (design !== designed) [designed, at] = [design, design && overBand(design, frequencies)];
    const gains = (_, f) => gainsOf(at?.(f), steering, angles);
    run(frequencies, gains, (rows) => {
      const { filters, cutDb } = soundFilters(frequencies, rows);
      fadeTo(filters);
      freeAt = context.currentTime + CHANGE_S;
      report(cutDb);
    });
  }

  const timer = setInterval(follow, POLL_MS);
  return () => {
    clearInterval(timer);
    run.stop();
    setTimeout(() => fadeTo([]), 1000 * CHANGE_S);
    setTimeout(() => context.close(), 3000 * CHANGE_S);
  };
}

// A source's switch and its angle. Returns the source, as plots.js draws and moves it.
function addSource(parent, name, degrees, changed) {
  const row = add(parent, "div", { class: "lsa-group lsa-placing" });
  const label = add(row, "label");
  const on = add(label, "input", { type: "checkbox", checked: "" });
  label.append(name);
  const range = { type: "range", min: 0, max: 359, "aria-label": `${name} angle (°)` };
  const [angle, readout] = [add(row, "input", range), add(row, "span", { "aria-hidden": true })];
  const source = { letter: name[0], on };
  const place = (to) => {
    angle.value = source.degrees = ((Math.round(to) % 360) + 360) % 360;
    say(readout, `${source.degrees}°`);
  };
  source.move = (to) => {
    place(to);
    changed();
  };
  angle.addEventListener("input", () => source.move(+angle.value));
  // A range input jumps to the finger before the browser knows that the touch is a scroll.
  let before;
  angle.addEventListener("pointerdown", () => (before = source.degrees));
  angle.addEventListener("pointercancel", () => source.move(before));
  on.addEventListener("change", changed);
  place(degrees);
  return source;
}

// The button goes in `toolbar`, and the rest in `scene`. changed() asks for a redraw, which must
// call follow(design, rival, steering). sources() gives those to draw.
export function addListening(toolbar, scene, { frequencies: band, look }, changed) {
  const frequencies = audibleFrequencies(band[0], band.at(-1));
  let [designs, steering, chosen, stopSound] = [[], look, 1, null];

  const choice = add(scene, "div", { class: "lsa-group", role: "group", "aria-label": "Hear" });
  const ears = ["One omni", "Your array", "The rival"].map((name, i) =>
    addButton(choice, name, () => {
      chosen = i;
      changed();
    }),
  );
  const sources = [
    addSource(scene, "Talker", look, changed),
    addSource(scene, "Strings", look + SECOND_SOURCE_DEG, changed),
  ];
  const note = add(scene, "div", { class: "lsa-scene-note" });
  note.append("Drag T and S on the beam. The hiss is the microphones' own. There is no echo here");
  if (ownsAddress()) {
    note.append(", unlike ");
    add(note, "a", { href: "listening.html" }, "in a room");
  }
  note.append(". ");
  const limiter = add(note, "strong", { class: "lsa-limiter", "aria-live": "polite" });

  const report = (cutDb) => {
    const cut = `Turned down by ${fixed(Math.max(cutDb, 1), 0)} dB, for your ears.`;
    say(limiter, cutDb > 0 ? cut : "");
  };
  const wanted = () => {
    if (!scene.isConnected) stop(); // JupyterLab has cleared or closed the output
    const angles = sources.map(({ on, degrees }) => (on.checked ? degrees : null));
    return { design: designs[chosen], steering, angles };
  };
  const show = () => {
    scene.hidden = !stopSound;
    say(button, stopSound ? "■ Stop" : "▶ Listen");
    set(button, { "aria-label": stopSound ? "Stop" : "Listen" });
  };
  function stop() {
    stopSound?.();
    stopSound = null;
    show();
  }
  const button = addButton(toolbar, "", () => {
    if (stopSound) stop();
    else stopSound = startSound(frequencies, wanted, report);
    show();
    changed();
  });
  button.classList.add("lsa-listen");
  button.disabled = !frequencies.length;
  if (button.disabled) button.title = "The band is too narrow or too high to play";
  show();

  return {
    stop,
    sources: () => sources.filter(({ on }) => stopSound && on.checked),
    follow(design, rival, steeredTo) {
      [designs, steering] = [[null, design, rival?.design], steeredTo];
      if (!rival && chosen === 2) chosen = 1;
      ears[2].disabled = !rival;
      ears.forEach((ear, i) => set(ear, { "aria-pressed": i === chosen }));
    },
  };
}
