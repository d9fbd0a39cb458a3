// The one way to change the reader's design, which is the model's trait `design`. It keeps the
// earlier designs, for Undo and Redo.

export function makeEditor(model, complain) {
  const [past, future] = [[], []];
  let latestGesture, origin;
  const store = (design) => {
    complain("");
    model.set("design", design);
    model.save_changes();
  };
  const travelling = (from, to) => () => {
    if (!from.length) return;
    latestGesture = undefined;
    origin = model.get("design");
    to.push(origin);
    store(from.pop());
  };
  return {
    complain,
    open: store,
    undo: travelling(past, future),
    redo: travelling(future, past),
    get canUndo() {
      return past.length > 0;
    },
    get canRedo() {
      return future.length > 0;
    },
    get design() {
      return model.get("design");
    },
    // The design from which the latest move began, if there has been one.
    get origin() {
      return origin;
    },
    get selected() {
      return Math.min(model.get("selected"), this.design.positions_m.length - 1);
    },
    select(m) {
      model.set("selected", m);
      model.save_changes();
    },
    has(fields) {
      return Object.keys(fields).every((name) => `${fields[name]}` === `${this.design[name]}`);
    },
    // Changes in a row that name the same `gesture`, such as one drag, are undone together.
    change(fields, gesture) {
      if (this.has(fields)) return complain("");
      if (!gesture || gesture !== latestGesture) past.push(this.design);
      origin = past.at(-1);
      latestGesture = gesture;
      future.length = 0;
      store({ ...this.design, ...fields });
    },
  };
}
