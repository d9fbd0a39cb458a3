// The designer's buttons and fields. Each function returns the one that brings them up to date.

import { add, addButton, say, set, short } from "./dom.js";
import { added, removed } from "./edits.js";
import { command, download, ownsAddress, readSetting, writeAddress } from "./share.js";

const SETTING_LABELS = {
  filter: "Filter",
  min_wng_db: "WNG floor (dB)",
  loading: "Loading",
  error_measure: "Error measure",
  average: "Average",
};
const OPTION_LABELS = { "jacobi-anger": "(23)", db: "of dB" };

// Buttons that each load a { name, design }. Returns their group, them, and their update.
export function addPresets(parent, editor, title, presets) {
  const group = add(parent, "div", { class: "lsa-group lsa-presets", role: "group" });
  set(group, { "aria-label": title });
  group.hidden = !presets.length;
  add(group, "span", { class: "lsa-group-name", "aria-hidden": true }, title);
  const buttons = presets.map(({ name, design }) =>
    addButton(group, name, () => editor.change(design)),
  );
  const update = () =>
    presets.forEach(({ design }, i) => set(buttons[i], { "aria-pressed": editor.has(design) }));
  return { group, buttons, update };
}

// The usual keys work too, wherever the focus is within `scope`.
export function addHistory(parent, editor, scope) {
  const group = add(parent, "div", { class: "lsa-group" });
  const undo = set(addButton(group, "Undo", editor.undo), { title: "Ctrl+Z or ⌘Z" });
  const redo = set(addButton(group, "Redo", editor.redo), { title: "Ctrl+Shift+Z or ⇧⌘Z" });
  scope.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    // In a setting's field, the browser's own undo would change the text but not the design.
    const fields = 'input:not([type="range"], [type="checkbox"], .lsa-settings *), textarea';
    const typing = event.target.matches(fields);
    if (typing || event.target.isContentEditable || event.altKey) return;
    if (!(event.ctrlKey || event.metaKey)) return;
    const undoing = key === "z" && !event.shiftKey;
    if (!undoing && key !== "z" && !(key === "y" && event.ctrlKey)) return;
    // What has been typed counts as a step, so that Undo takes it back.
    const { target } = event;
    if (target.matches(".lsa-settings input")) target.dispatchEvent(new Event("change"));
    if (undoing) editor.undo();
    else editor.redo();
    event.preventDefault();
    event.stopPropagation();
  });
  return () => {
    // A disabled button would drop the focus, and the keys with it.
    set(undo, { "aria-disabled": !editor.canUndo });
    set(redo, { "aria-disabled": !editor.canRedo });
  };
}

export function addSettings(parent, editor, settings) {
  const group = add(parent, "div", { class: "lsa-group lsa-settings" });
  const fields = Object.entries(SETTING_LABELS).map(([name, text]) => {
    const { options, range } = settings[name];
    const label = add(group, "label", {}, text);
    const field = options
      ? add(label, "select", { "aria-label": text })
      : add(label, "input", { type: "number", min: range[0], max: range[1], step: "any" });
    for (const value of options ?? [])
      add(field, "option", { value }, OPTION_LABELS[value] ?? value);
    field.addEventListener("change", () => {
      entry.shown = undefined; // so that the next update writes the design's value
      try {
        editor.change({ [name]: readSetting(text, field.value, settings[name]) });
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        field.value = editor.design[name];
        editor.complain(`Not changed: ${error.message}.`);
      }
    });
    const entry = { name, label, field };
    return entry;
  });
  return () => {
    const idle = editor.design.filter === "exact" ? "loading" : "min_wng_db";
    for (const entry of fields) {
      entry.label.hidden = entry.name === idle;
      const value = editor.design[entry.name];
      if (entry.shown !== value) entry.field.value = value; // else spare what is being typed
      entry.shown = value;
    }
  };
}

export function addCount(parent, editor, limits) {
  const row = add(parent, "div", { class: "lsa-group lsa-count" });
  const hint = add(row, "span", { class: "lsa-bench-hint" });
  add(hint, "em", {}, "Drag a microphone ↔, or its aₘ knob ↕ (omni at the top). ");
  hint.append(`At least ${short(1000 * limits.spacing)} mm apart. ▲ is the phase reference.`);
  const buttons = add(row, "span", { class: "lsa-group lsa-extra" });
  const more = addButton(buttons, "Add microphone", () => {
    const [changes, m] = added(editor.design, limits);
    editor.change(changes);
    editor.select(m);
  });
  const fewer = addButton(buttons, "", () =>
    editor.change(removed(editor.design, editor.selected)),
  );
  return () => {
    const count = editor.design.positions_m.length;
    more.disabled = count >= limits.most;
    more.title = more.disabled ? "There is no room for another" : "";
    fewer.disabled = count === 1;
    say(fewer, `Remove microphone ${editor.selected + 1}`);
  };
}

async function copyLink(model, note) {
  writeAddress(model, ""); // a heading's anchor would open the page far below the design
  try {
    await navigator.clipboard.writeText(location.href);
    say(note, "Link copied.");
  } catch {
    say(note, "This browser would not copy the link. Copy it from the address bar.");
  }
}

export function addExport(parent, editor, model) {
  const { format, flags } = model.get("spec");
  const row = add(parent, "div", { class: "lsa-group lsa-export" });
  if (ownsAddress()) addButton(row, "Copy link", () => copyLink(model, note));
  addButton(row, "Download array", () => download(row, editor.design, format));
  const line = add(row, "code", { class: "lsa-command" });
  const note = add(row, "strong", { "aria-live": "polite" });
  const levels = add(row, "span", { class: "lsa-sensitivities" });
  return () => {
    const { sensitivity_db } = editor.design;
    say(note, "");
    say(levels, `Sensitivities: ${sensitivity_db.map(short).join(", ")} dB`);
    levels.hidden = !sensitivity_db.length;
    say(line, command(editor.design, flags));
  };
}
