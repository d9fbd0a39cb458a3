// Changes to an array that keep it within `limits`: { low, high, spacing, step, most }, in metres.
// Each returns the fields that it changes.

import { clamp } from "./dom.js";

export const SLACK_M = 1e-7; // saved positions are rounded
const tidy = (metres) => +metres.toFixed(9);
const leftToRight = (positions) =>
  [...positions.keys()].sort((i, j) => positions[i] - positions[j]);

// How far microphone m can go, if it pushes its neighbours ahead of it.
export function travel({ positions_m }, m, { low, high, spacing }) {
  const rank = leftToRight(positions_m).indexOf(m);
  return [low + rank * spacing, high - (positions_m.length - 1 - rank) * spacing].map(tidy);
}

export function moved(design, m, wanted, limits) {
  const order = leftToRight(design.positions_m);
  const x = [...design.positions_m];
  x[m] = tidy(clamp(wanted, ...travel(design, m, limits)));
  for (const side of [-1, 1]) {
    for (let rank = order.indexOf(m); order[rank + side] !== undefined; rank += side) {
      const [pusher, next] = [order[rank], order[rank + side]];
      if (side * (x[next] - x[pusher]) >= limits.spacing - 1e-12) break;
      x[next] = tidy(x[pusher] + side * limits.spacing);
    }
  }
  return { positions_m: x };
}

export const reshaped = ({ directivities }, m, a) => ({
  directivities: directivities.with(m, +clamp(a, 0, 1).toFixed(2)),
});

// Add a cardioid where there is most room. Returns its index too. If the array states its
// sensitivities, the newcomer gets the highest, which leaves the others' levelling as it was.
export function added({ positions_m, directivities, sensitivity_db: levels }, limits) {
  const order = leftToRight(positions_m);
  const sorted = order.map((m) => positions_m[m]);
  const posts = [limits.low - limits.spacing, ...sorted, limits.high + limits.spacing];
  const gaps = posts.slice(1).map((post, i) => post - posts[i]);
  const gap = gaps.indexOf(Math.max(...gaps));
  const m = order[gap] ?? positions_m.length;
  const middle = posts[gap] + gaps[gap] / 2;
  const crowded = { positions_m: positions_m.toSpliced(m, 0, middle) };
  const changes = moved(crowded, m, limits.step * Math.round(middle / limits.step), limits);
  const sensitivity_db = levels.length ? levels.toSpliced(m, 0, Math.max(...levels)) : [];
  return [{ ...changes, directivities: directivities.toSpliced(m, 0, 0.5), sensitivity_db }, m];
}

export const removed = ({ positions_m, directivities, sensitivity_db }, m) => ({
  positions_m: positions_m.toSpliced(m, 1),
  directivities: directivities.toSpliced(m, 1),
  sensitivity_db: sensitivity_db.toSpliced(m, 1),
});
