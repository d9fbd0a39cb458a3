// The paper's model for the page: what lsa.evaluate computes, one frequency at a time.
//
// A design holds the fields of lsa.Array and of lsa.Parameters under their Python names. A complex
// vector is a pair [real parts, imaginary parts]. Every matrix here is real, because the powers of
// j are moved to the right-hand side.

const RANK_TOLERANCE = 1e-13;
const LOADING_RANGE = [1e-13, 1e13];

const range = (length) =>
  Array(length)
    .fill(0)
    .map((_, i) => i);
export const radians = (degrees) => (degrees * Math.PI) / 180;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const decibels = (power) => 10 * Math.log10(Math.max(power, 1e-30));

function dot(u, v) {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i];
  return sum;
}

const power = ([re, im]) => dot(re, re) + dot(im, im);
const transpose = (rows) => rows[0].map((_, i) => rows.map((row) => row[i]));
const times = (rows, vector) => vector.map((part) => rows.map((row) => dot(row, part)));
const inner = ([a, b], [c, d]) => [dot(a, c) + dot(b, d), dot(a, d) - dot(b, c)];

// The complex vector whose entry i is values[i] times j to the power exponent(i).
const turned = (values, exponent) =>
  [
    [1, 0, -1, 0],
    [0, 1, 0, -1],
  ].map((part) => values.map((v, i) => v * part[exponent(i) % 4]));

// An order past which J_n(z) is negligible, even beside J_least(z).
const highestOrder = (z, least) => Math.ceil(Math.max(z, least) + 6 * Math.cbrt(z) + 3);

// J_0(z) ... J_order(z). Their ratios come from the recurrence run downwards, which keeps the
// digits of tiny values, and their size from J_0 + 2 J_2 + 2 J_4 + ... = 1.
function bessel(z, order) {
  const last = highestOrder(Math.abs(z), order) + 20;
  const values = Array(last + 2).fill(0);
  for (let n = last; n > 0; n--) values[n] = z / (2 * n - z * values[n + 1] || Number.EPSILON);
  values[0] = 1;
  let total = 1;
  for (let n = 1; n <= last; n++) {
    values[n] *= values[n - 1];
    if (n % 2 === 0) total += 2 * values[n];
  }
  return values.slice(0, order + 1).map((value) => value / total);
}

// The SVD by Jacobi's method: turn pairs of rows until all are orthogonal. Then w = u × matrix,
// u is orthogonal, and `squares`, the squared lengths of w's rows, are the squared singular values.
function decompose(matrix) {
  const w = matrix.map((row) => [...row]);
  const u = matrix.map((_, i) => matrix.map((_, j) => (i === j ? 1 : 0)));
  const negligible = 1e-34 * w.reduce((sum, row) => sum + dot(row, row), 0);
  const rotate = (p, q, cos, sin) => {
    for (let i = 0; i < p.length; i++) {
      const first = p[i];
      p[i] = cos * first - sin * q[i];
      q[i] = sin * first + cos * q[i];
    }
  };
  for (let sweep = 0, done = false; !done && sweep < 60; sweep++) {
    done = true;
    for (let i = 0; i < w.length; i++) {
      for (let j = 0; j < i; j++) {
        const [ii, jj, ij] = [dot(w[i], w[i]), dot(w[j], w[j]), dot(w[i], w[j])];
        if (Math.min(ii, jj) <= negligible || ij * ij <= 1e-30 * ii * jj) continue;
        const angle = Math.atan((2 * ij) / (jj - ii)) / 2;
        for (const rows of [w, u]) rotate(rows[i], rows[j], Math.cos(angle), Math.sin(angle));
        done = false;
      }
    }
  }
  const squares = w.map((row) => dot(row, row));
  const least = RANK_TOLERANCE ** 2 * Math.max(...squares);
  return { u, w, squares, least, rank: squares.filter((square) => square > least).length };
}

// Equation (1), from the sine of the arrival angle.
export const capsuleGain = (a, sin) => a + (1 - a) * sin;

// The most WNG (5) that any filter can have, linear.
export const highestWng = (directivities, degrees) =>
  directivities.reduce((sum, a) => sum + capsuleGain(a, Math.sin(radians(degrees))) ** 2, 0);

// Equation (2), from each microphone's phase k x.
function manifold(phases, directivities, degrees) {
  const [cos, sin] = [Math.cos(radians(degrees)), Math.sin(radians(degrees))];
  const [re, im] = [phases.slice(), phases.slice()];
  for (let m = 0; m < phases.length; m++) {
    const gain = capsuleGain(directivities[m], sin);
    re[m] = gain * Math.cos(phases[m] * cos);
    im[m] = gain * Math.sin(phases[m] * cos);
  }
  return [re, im];
}

// A function that keeps its `most` latest results. Its callers must not change them.
function remembering(compute, most = 1) {
  const known = new Map();
  return (...values) => {
    const key = values.join(" ");
    if (!known.has(key)) known.set(key, compute(...values));
    if (known.size > most) known.delete(known.keys().next().value);
    return known.get(key);
  };
}

// The magnitude of equation (8) at `count` angles.
export const idealMagnitudes = remembering(
  (pattern, steering, count = 360) =>
    range(count).map((i) => {
      const offAxis = radians((360 * i) / count - steering);
      return Math.abs(pattern.reduce((sum, alpha, n) => sum + alpha * Math.cos(n * offAxis), 0));
    }),
  200,
);

// The weights of cos(nθ) and of sin(nθ) in (8).
const steered = (pattern, steering) =>
  [Math.cos, Math.sin].map((wave) =>
    pattern.map((alpha, n) => alpha * wave(n * radians(steering))),
  );

// Patterns as coordinates in the basis 1, √2 cos θ, √2 sin θ, √2 cos 2θ, ..., as in harmonics.py.
// Row m is microphone m's, less its powers of j, which idealHarmonics takes on.
const arrayHarmonics = (bessels, directivities, order) =>
  bessels.map((J, m) => {
    const a = directivities[m];
    const row = [a * J[0]];
    for (let n = 1; n <= order; n++) {
      row.push(a * J[n] * Math.SQRT2, (1 - a) * (J[n - 1] + J[n + 1]) * Math.SQRT1_2);
    }
    return row;
  });

function idealHarmonics(pattern, steering, order) {
  const [cosines, sines] = steered(pattern, steering);
  const row = [cosines[0]];
  for (let n = 1; n <= order; n++) {
    row.push((cosines[n] ?? 0) * Math.SQRT1_2, (sines[n] ?? 0) * Math.SQRT1_2);
  }
  return turned(row, (i) => (i % 2 ? (i + 1) / 2 : Math.max(i / 2 - 1, 0)));
}

// Equations (20)-(22). As sin(nθ) / sin θ is the sum of exp(jn'θ) over n' = 1 - n, 3 - n, ...
// n - 1, (14) and (15) come to a sum of every other sine weight.
function systemTarget(pattern, steering, width) {
  const [cosines, sines] = steered(pattern, steering);
  const eta = range(width).map((n) => (cosines[n] ?? 0) / (n ? 2 : 1));
  const etaTilde = range(width).map((n) =>
    sines.reduce((sum, sine, i) => (i > n && (i - n) % 2 ? sum + sine : sum), 0),
  );
  return turned([...eta, ...etaTilde], (i) => i % width);
}

// Equation (23), as in jacobi_anger.py.
function minimumNormFilter({ directivities, pattern, truncation, loading }, bessels) {
  const width = truncation + 1;
  const theta = transpose(bessels).slice(0, width);
  const matrix = [(a) => a, (a) => 1 - a].flatMap((share) =>
    theta.map((row) => row.map((J, m) => J * share(directivities[m]))),
  );
  // Scaling the rows would reweight a least-squares fit, so it is only for independent rows.
  let scales = [...theta, ...theta].map((row) => 1 / (Math.hypot(...row) || 1));
  let svd = decompose(matrix.map((row, i) => row.map((value) => value * scales[i])));
  const singular = !loading && svd.rank < matrix.length;
  if (loading || svd.rank < matrix.filter((row) => row.some(Boolean)).length) {
    scales = scales.map(() => 1);
    svd = decompose(matrix);
  }
  const inverse = svd.squares.map((s) => (loading || s > svd.least ? 1 / (s + loading) : 0));
  const forth = svd.u.map((row, i) => row.map((value, j) => value * scales[j] * inverse[i]));
  const back = transpose(svd.w);
  const filter = (steering) => times(back, times(forth, systemTarget(pattern, steering, width)));
  return { filter, singular, rank: svd.rank };
}

// The least error (9) under (3) and a floor on (5), as in exact.py. The rows of `harmonics` have
// Γ for their inner products, so their SVD gives its eigenvectors.
function exactFilter({ directivities, pattern, min_wng_db }, phases, harmonics, order) {
  const { u, w, squares } = decompose(harmonics);
  const back = transpose(u);
  const filter = (steering) => {
    const d = times(u, manifold(phases, directivities, steering));
    const p = times(w, idealHarmonics(pattern, steering, order));
    const [h, along] = [p, d].map((vector) => vector.map((part) => [...part]));
    const load = (loading) => {
      for (let i = 0; i < squares.length; i++) {
        for (let part = 0; part < 2; part++) {
          h[part][i] = p[part][i] / (squares[i] + loading);
          along[part][i] = d[part][i] / (squares[i] + loading);
        }
      }
      const [gain, reach] = [inner(d, h), inner(d, along)[0]];
      const [re, im] = [(1 - gain[0]) / reach, -gain[1] / reach];
      for (let i = 0; i < squares.length; i++) {
        h[0][i] += re * along[0][i] - im * along[1][i];
        h[1][i] += re * along[1][i] + im * along[0][i];
      }
      return h;
    };
    let [low, high] = LOADING_RANGE;
    const most = 10 ** (-min_wng_db / 10);
    for (let step = 0; step < 45; step++) {
      const middle = Math.sqrt(low * high);
      if (power(load(middle)) <= most) high = middle;
      else low = middle;
    }
    return times(back, load(high));
  };
  return { filter, singular: false };
}

// Equation (9) on magnitudes; for "shape", each is first divided by its own peak.
function magnitudeError(actual, ideal, measure) {
  const [a, b] = [actual, ideal].map((sizes) => (measure === "shape" && Math.max(...sizes)) || 1);
  return mean(actual.map((size, i) => (size / a - ideal[i] / b) ** 2));
}

// A design at one frequency. `ownFilter(steering)` stands in for the filter that it names.
export function beamformer(design, hz, ownFilter) {
  const { directivities, pattern, error_measure } = design;
  const k = (2 * Math.PI * hz) / design.speed_of_sound;
  const phases = design.positions_m.map((x) => k * (x - design.reference_m));
  const order = highestOrder(Math.max(...phases.map(Math.abs)), design.truncation);
  const bessels = phases.map((z) => bessel(z, order + 1));
  const harmonics = arrayHarmonics(bessels, directivities, order);
  const columns = transpose(harmonics);
  const builtIn = () =>
    design.filter === "exact"
      ? exactFilter(design, phases, harmonics, order)
      : minimumNormFilter(design, bessels);
  const designed = ownFilter ? { filter: ownFilter, singular: false } : builtIn();
  const filter = remembering(designed.filter);
  const beam = remembering((steering) => magnitudes([filter(steering)], 360)[0]);

  // The magnitude of equation (4) at `count` angles, for each of some filters. Half of the angles
  // come free, as the manifold at 180° - θ is the conjugate of that at θ.
  function magnitudes(filters, count) {
    const sizes = filters.map(() => Array(count).fill(0));
    for (let i = -count / 4; i <= count / 4; i++) {
      const d = manifold(phases, directivities, (360 * i) / count);
      for (let s = 0; s < filters.length; s++) {
        const h = filters[s];
        const [rr, ii] = [dot(h[0], d[0]), dot(h[1], d[1])];
        const [ri, ir] = [dot(h[0], d[1]), dot(h[1], d[0])];
        sizes[s][(i + count) % count] = Math.sqrt((rr + ii) ** 2 + (ri - ir) ** 2);
        sizes[s][count / 2 - i] = Math.sqrt((rr - ii) ** 2 + (ri + ir) ** 2);
      }
    }
    return sizes;
  }

  // Equations (3), (5), (6) and (9) for each steering angle, linear, as in metrics.py.
  function measure(steerings) {
    const filters = steerings.map((steering) => filter(steering));
    const count = 360 * Math.max(1, Math.ceil((Math.max(...phases) - Math.min(...phases)) / 40));
    const sample = () =>
      count === 360 && steerings.length === 1 ? [beam(steerings[0])] : magnitudes(filters, count);
    const sizes = error_measure === "complex" ? null : sample();
    return filters.map((h, s) => {
      const actual = times(columns, h);
      const ideal = idealHarmonics(pattern, steerings[s], order);
      const error = sizes
        ? magnitudeError(sizes[s], idealMagnitudes(pattern, steerings[s], count), error_measure)
        : power(actual.map((part, p) => part.map((value, i) => value - ideal[p][i])));
      const gain = Math.hypot(...inner(h, manifold(phases, directivities, steerings[s]))) ** 2;
      return { df: gain / (power(actual) || 1), wng: gain / (power(h) || 1), error, gain };
    });
  }

  // Equation (4) at one arrival angle, as [re, im], and the power of the hiss, |h|².
  const response = (steering, degrees) =>
    inner(filter(steering), manifold(phases, directivities, degrees));
  const hiss = (steering) => power(filter(steering));

  return { singular: designed.singular, rank: designed.rank, measure, beam, response, hiss };
}

// Equation (10) in dB, from the errors at all points of the grid.
export const overallError = (errors, average) =>
  average === "db" ? mean(errors.map(decibels)) : decibels(mean(errors));
