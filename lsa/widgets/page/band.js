// A design over a band of frequencies, worked out in slices so that the page never freezes.

import { beamformer, decibels, idealMagnitudes, overallError } from "./maths.js";

const SLICE_MS = 40;

export const inDecibels = (magnitudes) => magnitudes.map((size) => decibels(size * size));
export const idealLevels = (pattern, steering) => inDecibels(idealMagnitudes(pattern, steering));

// Returns run(items, work, done), which calls done(items.map(work)) unless it is first stopped or
// run again. Work that fits in one slice is done before run returns.
export function worker() {
  let timer;
  const run = (items, work, done) => {
    const results = [];
    const slice = () => {
      const end = performance.now() + SLICE_MS;
      while (results.length < items.length && performance.now() < end) {
        results.push(work(items[results.length], results.length));
      }
      if (results.length < items.length) timer = setTimeout(slice);
      else done(results);
    };
    run.stop();
    slice();
  };
  run.stop = () => clearTimeout(timer);
  return run;
}

// Returns at(f), the beamformer for frequencies[f], which is designed when it is first needed.
export function overBand(design, frequencies, ownFilterAt) {
  const known = [];
  return (f) => (known[f] ??= beamformer(design, frequencies[f], ownFilterAt?.(f)));
}

// DF, WNG, error and gain in dB.
export function metricsOf(former, steering) {
  const [linear] = former.measure([steering]);
  return Object.fromEntries(Object.entries(linear).map(([name, value]) => [name, decibels(value)]));
}

// Score a design on the full grid, using the worker `run`. done() gets the overall error `db`,
// whether (17) is `singular` anywhere, and the `worst` point, with its `hz`, `rank` and `hissDb`.
export function score(run, design, grid, done) {
  const atFrequency = (hz) => {
    const former = beamformer(design, hz);
    const errors = former.measure(grid.steerings).map(({ error }) => error);
    const peak = errors.reduce((one, other) => Math.max(one, other));
    const hissDb = decibels(former.hiss(grid.steerings[Math.max(errors.indexOf(peak), 0)]));
    return { hz, errors, peak, hissDb, singular: former.singular, rank: former.rank };
  };
  run(grid.frequencies, atFrequency, (rows) => {
    const errors = rows.flatMap((row) => row.errors);
    const { hz, rank, hissDb } = rows.reduce((one, row) => (row.peak > one.peak ? row : one));
    const singular = rows.some((row) => row.singular);
    done({ db: overallError(errors, design.average), singular, worst: { hz, rank, hissDb } });
  });
}
