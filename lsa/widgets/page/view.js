// What both explorers share: named designs, at the sliders' steering angle and frequency.

import { inDecibels, metricsOf, overBand } from "./band.js";
import { add, keepDrawn, nearest } from "./dom.js";
import { lineStyle } from "./draw.js";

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

// Makes a widget of addFigure(root, model, designs, redraw), which returns draw(shown, steering).
export const explorerOf = (addFigure) => ({
  render({ model, el }) {
    const { frequencies, steerings } = model.get("spec");
    const designs = model.get("spec").designs.map((design) => {
      const own = "weightsAt" in design ? shippedFilter(model, design) : undefined;
      return { ...design, style: lineStyle(design.line), at: overBand(design, frequencies, own) };
    });
    const root = add(el, "div", { class: "lsa-view lsa-explorer" });
    const draw = addFigure(root, model, designs, () => drawing.redraw());
    const drawing = keepDrawn(root, model, ["steering", "frequency"], () => {
      const f = nearest(frequencies, model.get("frequency"));
      const steering = steerings[nearest(steerings, model.get("steering"))];
      const shown = designs.map(({ name, style, at }) => {
        const y = inDecibels(at(f).beam(steering));
        return { name, style, y, now: metricsOf(at(f), steering) };
      });
      draw(shown, steering);
    });
    return drawing.stop;
  },
});
