// Small helpers for the page. Text always goes in as text, never as markup.

const SVG = "http://www.w3.org/2000/svg";
const TAP_PX = 8; // a finger that moves less than this has tapped

export function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

export function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent.namespaceURI === SVG;
  const node = inSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  node.textContent = text;
  return parent.appendChild(set(node, attributes));
}

// Screen readers announce each write to a live region, so write only what is new.
export function say(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const fixed = (value, digits) =>
  Number.isFinite(value) ? (+value.toFixed(digits)).toFixed(digits).replace("-", "−") : "–";
export const short = (value) => String(+value.toPrecision(6)).replace("-", "−");
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const nearest = (grid, value) =>
  grid.reduce((best, x, i) => (Math.abs(x - value) < Math.abs(grid[best] - value) ? i : best), 0);

export function addButton(parent, text, act) {
  const button = add(parent, "button", { type: "button" }, text);
  button.addEventListener("click", act);
  return button;
}

// A button that calls show(open) as it opens and shuts something. Returns setOpen(open).
export function addDisclosure(parent, text, show) {
  const setOpen = (open) => {
    set(button, { "aria-expanded": open });
    show(open);
  };
  const button = addButton(parent, text, () => setOpen(button.matches('[aria-expanded="false"]')));
  set(button, { "aria-expanded": false });
  return setOpen;
}

const isGrip = (node) => node.matches(".lsa-grip");

// Call move(at, from) while a mouse, pen or finger drags `node`. Both are [x, y] within `frame`.
// A finger or pen may only mean to scroll. So it counts when it taps, or once it sets off sideways,
// unless the node's touch-action is none or it lands on a grip, which is a handle within a plot.
export function onDrag(node, move, frame = node) {
  let [from, dragging] = [null, false];
  const where = (event) => {
    const box = frame.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  node.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    from = where(event);
    const held = isGrip(event.target) || getComputedStyle(node).touchAction === "none";
    dragging = held || event.pointerType === "mouse";
    if (dragging) move(from, from);
  });
  const holdStill = (event) => isGrip(event.target) && event.preventDefault();
  node.addEventListener("touchstart", holdStill, { passive: false });
  node.addEventListener("pointermove", (event) => {
    if (!from) return;
    const at = where(event);
    const [across, down] = [0, 1].map((axis) => Math.abs(at[axis] - from[axis]));
    if (!dragging && Math.max(across, down) > TAP_PX) {
      if (across > down) dragging = true;
      else from = null;
    }
    if (dragging) move(at, from);
  });
  node.addEventListener("pointerup", (event) => from && move(dragging ? where(event) : from, from));
  node.addEventListener("lostpointercapture", () => (from = null));
}

// Move the slider that is tied to `trait` to the point of its grid nearest to `value`.
export function slide(model, trait, grid, value) {
  model.set(trait, grid[nearest(grid, value)]);
  model.save_changes();
}

// A slider would jump to a finger that only means to scroll. So its track is not told of the touch,
// but it still gets the mouse events that follow a tap.
function hideTouchFromTrack(event) {
  if (!event.target.closest(".noUi-handle")) event.stopPropagation();
}

// ipywidgets reads a typed value only as far as its first stray character, so "5,000" would be 5.
// Marks between the thousands are dropped. Any other such text is emptied, which changes nothing.
function tidyTyped({ key, target }) {
  if (key !== "Enter" || !target.matches(".widget-readout")) return;
  let text = target.textContent.trim().replace("−", "-");
  if (/^-?[1-9]\d{0,2}([,\s]\d{3})+(\.\d*)?$/.test(text)) text = text.replace(/[,\s]/g, "");
  target.textContent = Number.isFinite(+text) ? text : "";
}

// Fit the sliders of ipywidgets for a finger, and give their handles and readouts accessible names.
function adaptSliders(root) {
  for (const slider of root.closest(".lsa-panel")?.querySelectorAll(".widget-slider") ?? []) {
    slider.addEventListener("touchstart", hideTouchFromTrack, { capture: true, passive: true });
    slider.addEventListener("keydown", tidyTyped, { capture: true });
    const name = slider.querySelector(".widget-label").textContent;
    slider.querySelector(".noUi-handle")?.setAttribute("aria-label", name);
    set(slider.querySelector(".widget-readout"), {
      role: "textbox",
      "aria-label": `${name} value`,
    });
  }
}

// Call draw() once `root` is on the page, and when its width or one of the traits changes.
// Changes within one frame of the screen share a call. Returns { redraw, stop }.
export function keepDrawn(root, model, traits, draw) {
  let width = 0;
  let waiting = false;
  const redraw = () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      if (root.clientWidth) draw();
    });
  };
  const observer = new ResizeObserver(() => {
    if (root.clientWidth === width) return;
    width = root.clientWidth;
    adaptSliders(root);
    redraw();
  });
  observer.observe(root);
  for (const trait of traits) model.on(`change:${trait}`, redraw);
  return { redraw, stop: () => observer.disconnect() };
}
