// The button that plays a scene, and the choice of what it is heard through. sound.js makes the
// sound.

import { overBand, worker } from "./band.js";
import { add, addButton, addDisclosure, fixed, say, set } from "./dom.js";
import {
  CHANGE_S,
  RATE_HZ,
  audibleFrequencies,
  gainsOf,
  playScene,
  soundFilters,
} from "./sound.js";
import { strings, talker, whiteNoise } from "./voices.js";

const POLL_MS = 25;
const CREDIT = "Speech: CMU ARCTIC, © 2003 Carnegie Mellon University, modified";
const MODIFIED = "This is utterance a0007, cut short, compressed and filtered.";

// Where the second source stands: in the twin beam, which is the talker's mirror image in the line.
// Near the line the two beams merge, so there it keeps the distance that it has at 60°.
export function secondSource(look) {
  const nearLine = Math.abs(Math.sin((look * Math.PI) / 180)) < 0.49;
  return (720 + (nearLine ? look - 120 : -look)) % 360;
}

// Start the sound, and keep it in step with wanted(), which gives { design, steering, angles }.
// report(cutDb) is told what the limiter does. Returns stop().
function startSound(frequencies, clip, wanted, report) {
  // Otherwise the ring switch of an iPhone mutes the sound.
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  const context = new AudioContext({ sampleRate: RATE_HZ });
  const run = worker();
  let [heard, designed, at, freeAt] = [null, null, null, 0];
  let [fadeTo, stopped] = [null, false];
  talker(context, clip).then((voice) => {
    if (!stopped) fadeTo = playScene(context, [voice, strings(RATE_HZ), whiteNoise(RATE_HZ)]);
  });

  function follow() {
    const { design, steering, angles } = wanted();
    const key = JSON.stringify([design, steering, angles]);
    if (!fadeTo || stopped || key === heard || context.currentTime < freeAt) return;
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
    stopped = true;
    clearInterval(timer);
    run.stop();
    setTimeout(() => fadeTo?.([]), 1000 * CHANGE_S);
    setTimeout(() => context.close(), 3000 * CHANGE_S);
  };
}

// The clip's licence must go wherever the clip does, so the credit unfolds into it.
function addCredit(parent, licence) {
  const credit = add(parent, "div", { class: "lsa-credit" }, `${CREDIT}. `);
  addDisclosure(credit, "Licence", (open) => (terms.hidden = !open));
  const terms = add(credit, "div", { hidden: "" }, `${MODIFIED} ${licence}`);
}

// A button in `toolbar`, named `label`, plays the sound and shows `scene`. That gets a button for
// each of `ears`, of which number `chosen` is on at first, and then what addOwn() adds to it.
// angles() says where the sources are. changed() asks for a redraw, which must call follow().
export function addListening(toolbar, scene, model, options) {
  const { label, ears, addOwn, angles, changed } = options;
  const band = model.get("spec").frequencies;
  const { clip, licence } = model.get("speech");
  const frequencies = audibleFrequencies(band[0], band.at(-1));
  let [designs, steering, chosen, stopSound] = [[], 0, options.chosen, null];

  const choice = add(scene, "div", { class: "lsa-group", role: "group", "aria-label": "Hear" });
  const buttons = ears.map((name, i) =>
    addButton(choice, name, () => {
      chosen = i;
      changed();
    }),
  );
  addOwn();
  const limiter = add(scene, "strong", { class: "lsa-limiter", "aria-live": "polite" });
  if (clip) addCredit(scene, licence);

  const report = (cutDb) => {
    const cut = `Turned down by ${fixed(Math.max(cutDb, 1), 0)} dB, for your ears.`;
    say(limiter, cutDb > 0 ? cut : "");
  };
  const wanted = () => {
    if (!scene.isConnected) stop(); // JupyterLab has cleared or closed the output
    return { design: designs[chosen], steering, angles: angles() };
  };
  const show = () => {
    scene.hidden = !stopSound;
    say(button, stopSound ? "■ Stop" : `▶ ${label}`);
    set(button, { "aria-label": stopSound ? "Stop" : label });
  };
  function stop() {
    stopSound?.();
    stopSound = null;
    show();
  }
  const button = addButton(toolbar, "", () => {
    if (stopSound) stop();
    else stopSound = startSound(frequencies, clip, wanted, report);
    show();
    changed();
  });
  button.classList.add("lsa-listen");
  button.disabled = !frequencies.length;
  if (button.disabled) button.title = "The band is too narrow or too high to play";
  show();

  return {
    stop,
    isPlaying: () => Boolean(stopSound),
    // The first ear is one omni. `others` has a design for each of the rest, or else undefined.
    follow(others, steeredTo) {
      [designs, steering] = [[null, ...others], steeredTo];
      if (designs[chosen] === undefined) chosen = options.chosen;
      buttons.forEach((ear, i) => {
        ear.disabled = designs[i] === undefined;
        set(ear, { "aria-pressed": i === chosen });
      });
    },
  };
}
