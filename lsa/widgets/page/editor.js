// The one way to change the reader's design, which is the model's trait `design`. It keeps the
// earlier designs, for Undo and Redo.

export function makeEditor(model, complain) {
  const [past, future] = [[], []];
  let latestGesture;
  const store = (design) => {
    complain("");
    model.set("design", design);
    model.save_changes();
  };
  const travelling = (from, to) => () => {
    if (!from.length) return;
    latestGesture = undefined;
    to.push(model.get("design"));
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
      latestGesture = gesture;
      future.length = 0;
      store({ ...this.design, ...fields });
    },
  };
}
