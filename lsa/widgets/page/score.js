// The designer's scoreboard: the overall error (10) of the reader's design, of the one to beat, and
// of each rung of the ladder.

import { score, worker } from "./band.js";
import {
  filterText,
  hasReached,
  leapText,
  nextRung,
  objection,
  readingText,
  verdict,
} from "./contest.js";
import { add, fixed, say, set } from "./dom.js";
import { OWN_STYLE, addKey, lineStyle } from "./draw.js";

const PAUSE_MS = 120; // the full grid waits until the hand rests
const STAND_IN = "least-squares stand-in for (23)";

function addEntry(parent) {
  const entry = add(parent, "div", { class: "lsa-entry" });
  const label = add(entry, "span");
  const [key, name] = [add(label, "span"), add(label, "span")];
  const [value, detail] = [add(entry, "strong", {}, "…"), add(entry, "small")];
  return (result, other) => {
    entry.hidden = !result;
    if (!result) return;
    const words = ({ design, singular }) =>
      ` ${singular ? STAND_IN : filterText(design)}${readingText(design)} `;
    key.replaceChildren();
    addKey(key, other ? lineStyle(result.line) : OWN_STYLE);
    say(name, `${result.name} `);
    say(value, Number.isNaN(result.db) ? "none" : `${fixed(result.db, 2)} dB`);
    say(detail, other && words(other) === words(result) ? "" : words(result));
  };
}

// `rungButtons` get their rungs' scores. Returns update(design, rival, origin), to be called on a
// change. `origin` is the design from which that move began.
export function addScoreboard(parent, { grid, ladder }, rungButtons) {
  const board = add(parent, "div", { class: "lsa-score", role: "status" });
  add(board, "div", { class: "lsa-score-title" }, "Overall error, lower is better ");
  const [showOwn, showRival] = [addEntry(board), addEntry(board)];
  const foot = add(board, "div", { class: "lsa-standing" });
  const [outcome, next] = [add(foot, "span", { class: "lsa-outcome" }), add(foot, "span")];
  const why = add(parent, "div", { class: "lsa-note lsa-leap", "aria-live": "polite" });
  const rungScores = rungButtons.map((button) => add(button, "small"));
  const run = worker();
  const known = new Map();
  let timer;

  function show(own, rival, before, rungs) {
    showOwn(own);
    showRival(rival, own);
    const { text, won = false } = verdict(own, rival);
    say(outcome, text);
    const rung = nextRung(own, rungs);
    say(next, rung ? ` Next rung: ${rung.name}` : "");
    rungs.forEach((each, i) => {
      const reached = hasReached(own, each);
      const marks = `${each.singular ? " (stand-in)" : ""}${reached ? " ✓" : ""}`;
      say(rungScores[i], ` ${fixed(each.db, 1)}${marks}`);
      rungButtons[i].classList.toggle("lsa-in-reach", reached || each === rung);
    });
    say(why, leapText(before, own));
    set(board, { "aria-busy": false, "data-winning": won });
  }

  // Call done(results) for some { name, design }, of which any may be null.
  function scoreAll(entries, done, results = []) {
    if (results.length === entries.length) return done(results);
    const entry = entries[results.length];
    const go = (result) => scoreAll(entries, done, [...results, entry && { ...entry, ...result }]);
    if (!entry || objection(entry.design, grid.steerings)?.fatal) return go({ db: NaN });
    const key = JSON.stringify(entry.design);
    if (known.has(key)) return go(known.get(key));
    score(run, entry.design, grid, (result) => {
      known.set(key, result);
      go(result);
    });
  }

  return (design, rival, origin) => {
    set(board, { "aria-busy": true });
    run.stop();
    clearTimeout(timer);
    const rungs = ladder.map((rung) => ({ ...rung, design: { ...design, ...rung.design } }));
    const entries = [{ name: "Your array", design }, rival, { design: origin }, ...rungs];
    const done = ([own, theirs, before, ...rest]) => show(own, theirs, before, rest);
    timer = setTimeout(() => scoreAll(entries, done), PAUSE_MS);
  };
}
