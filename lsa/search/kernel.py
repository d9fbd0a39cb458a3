"""The compiled copy of the overall error (10), which only the searches use.

Every inner loop runs over the last axis, which holds one candidate per lane, so that the compiler
can use SIMD without reordering a sum. The code uses only + - * / and sqrt (and, for a mean of dB, a
logarithm), without fastmath, and no lane depends on another: a score is the same to the bit for any
processor, batch or thread count. The tests hold these functions to `lsa.evaluate`.

They share a file because numba's cache does not notice a change to a callee in another one.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from lsa.array import Floats

inlined = njit(error_model="numpy", forceinline=True)
LEAST_LOADING = 1e-13  # a copy of lsa.exact's, as the cache would not notice a change there
ROOT2 = 2.0**0.5
SINGLE: Any = np.float32  # ample for a sampled pattern, once large weights have cancelled
COMPLEX, MAGNITUDE, SHAPE = range(3)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile once and for all, or on every run if there is no folder to keep the result in."""
    try:
        return njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:
        return njit(nogil=True, error_model="numpy")(function)


class Angles(NamedTuple):
    """T angles, as `_waves` needs them."""

    series: Floats  # (T, 2, orders): from Bessel functions to the two parts of a plane wave
    sines: Floats  # (T,)


class Sampling(NamedTuple):
    """How to score a pattern sampled at T angles on the right, and at their mirror images."""

    angles: Angles
    ideal: Floats  # (S, 2, T), as `measure` sees it
    measure: int
    in_db: bool


Reading = Sampling  # Numba loads a cache that an earlier release left by this name


@inlined
def _add_product(total: Floats, x: Floats, y: Floats) -> None:
    for v in range(len(total)):
        total[v] += x[v] * y[v]


@inlined
def _subtract_product(total: Floats, x: Floats, y: Floats) -> None:
    for v in range(len(total)):
        total[v] -= x[v] * y[v]


@inlined
def _set_product(total: Floats, x: Floats, y: Floats) -> None:
    for v in range(len(total)):
        total[v] = x[v] * y[v]


@inlined
def _fill(total: Floats, value: float) -> None:
    for v in range(len(total)):
        total[v] = value


@inlined
def _dot(total: Floats, x: Floats, y: Floats) -> None:
    """Sum x[m] * y[m] over the first axis, four terms to a pass to spare the memory."""
    rest = len(x) % 4
    if rest == 3:
        for v in range(len(total)):
            total[v] = (x[0, v] * y[0, v] + x[1, v] * y[1, v]) + x[2, v] * y[2, v]
    else:
        _fill(total, 0.0)
        for m in range(rest):
            _add_product(total, x[m], y[m])
    for m in range(rest, len(x), 4):
        for v in range(len(total)):
            total[v] += (x[m, v] * y[m, v] + x[m + 1, v] * y[m + 1, v]) + (
                x[m + 2, v] * y[m + 2, v] + x[m + 3, v] * y[m + 3, v]
            )


@inlined
def _combine(total: Floats, weights: Floats, x: Floats) -> None:
    """Sum weights[n] * x[n] over the weights that are not zero."""
    _fill(total, 0.0)
    for n in range(min(len(weights), len(x))):
        weight = weights[n]
        if weight != 0:
            for v in range(len(total)):
                total[v] += weight * x[n, v]


@compiled
def bessel(x: Floats, k: float, top: int, j: Floats) -> None:
    """Set j[n, m] to J_n(k x[m]) for n up to `top`, by Miller's backward recurrence.

    It runs on J_n divided by its leading term (z/2)**n / n!, which needs no division by z.
    """
    mics, lanes = x.shape
    half, lead, total = np.empty(lanes), np.empty(lanes), np.empty(lanes)
    for m in range(mics):
        for v in range(lanes):
            half[v] = 0.5 * k * x[m, v]
            j[top + 1, m, v] = 1.0
            j[top, m, v] = 1.0
        for n in range(top, 0, -1):
            step = 1.0 / (n * (n + 1))
            below, here, above = j[n - 1, m], j[n, m], j[n + 1, m]
            for v in range(lanes):
                below[v] = here[v] - step * half[v] * half[v] * above[v]
        for v in range(lanes):
            lead[v] = 1.0
            total[v] = j[0, m, v]
        for n in range(1, top + 1):
            step, weight = 1.0 / n, 2.0 * (1 - n % 2)  # J_0 + 2 J_2 + 2 J_4 + ... = 1
            here = j[n, m]
            for v in range(lanes):
                lead[v] *= step * half[v]
                here[v] *= lead[v]
                total[v] += weight * here[v]
        for v in range(lanes):
            total[v] = 1.0 / total[v]
        for n in range(top + 1):
            here = j[n, m]
            for v in range(lanes):
                here[v] *= total[v]


@inlined
def _harmonic(row: int, m: int, j: Floats, a: Floats, out: Floats) -> None:
    """One entry of `lsa.harmonics.array_harmonics`, less its power of j."""
    n = (row + 1) // 2
    if row == 0 or row % 2 == 1:
        weight = ROOT2 if row else 1.0
        for v in range(len(out)):
            out[v] = weight * a[m, v] * j[n, m, v]
    else:
        for v in range(len(out)):
            out[v] = (0.5 * ROOT2) * (1.0 - a[m, v]) * (j[n - 1, m, v] + j[n + 1, m, v])


@compiled
def _minimum_norm(
    j: Floats, a: Floats, eta: Floats, loading: float, h: Floats, bad: Floats
) -> None:
    """Solve (17) for each row of `eta` by Gram-Schmidt, and mark the lanes that are singular.

    Loading is the same as giving each equation an unknown of its own, weighted by sqrt(loading).
    """
    rows, (mics, lanes) = eta.shape[1], a.shape
    columns = mics + rows if loading else mics
    q = np.empty((rows, columns, lanes))
    dot, size = np.empty(lanes), np.empty(lanes)
    y = np.empty((rows, len(eta), lanes))
    for r in range(rows):
        n, directional = r // 2, r % 2
        _dot(size, j[n], j[n])
        for m in range(mics):
            for v in range(lanes):
                q[r, m, v] = j[n, m, v] * (1.0 - a[m, v] if directional else a[m, v])
        for m in range(mics, columns):
            _fill(q[r, m], np.sqrt(loading) if m == mics + r else 0.0)
        for s in range(len(eta)):
            _fill(y[r, s], eta[s, n + directional * (rows // 2)])
        for _ in range(2):  # the second pass restores orthogonality in ill-conditioned lanes
            for earlier in range(r):
                _dot(dot, q[r], q[earlier])
                for m in range(columns):
                    _subtract_product(q[r, m], dot, q[earlier, m])
                for s in range(len(eta)):
                    _subtract_product(y[r, s], dot, y[earlier, s])
        _dot(dot, q[r], q[r])
        for v in range(lanes):
            bad[v] += 0.0 if dot[v] > 1e-20 * size[v] else 1.0
            dot[v] = 1.0 / np.sqrt(dot[v])
        for m in range(columns):
            for v in range(lanes):
                q[r, m, v] *= dot[v]
        for s in range(len(eta)):
            for v in range(lanes):
                y[r, s, v] *= dot[v]
    for s in range(len(eta)):
        for m in range(mics):
            _set_product(h[s, m], q[0, m], y[0, s])
            for r in range(1, rows):
                _add_product(h[s, m], q[r, m], y[r, s])


@compiled
def jacobi_anger_error(
    x: Floats, a: Floats, k: Floats, tops: np.ndarray, eta: Floats, ideal: Floats, loading: float
) -> Floats:
    """The overall error under filter (23) of (M, lanes) offsets and directivities.

    The rows of `eta` and `ideal` are real stand-ins for the steering directions. The error is a sum
    of squares, so round-off cannot cancel it. A singular candidate gets infinity.
    """
    mics, lanes = x.shape
    j = np.empty((tops.max() + 2, mics, lanes))
    h = np.empty((len(eta), mics, lanes))
    harmonic, dot = np.empty((mics, lanes)), np.empty(lanes)
    total, bad = np.zeros(lanes), np.zeros(lanes)
    for f in range(len(k)):
        bessel(x, k[f], tops[f], j)
        _minimum_norm(j, a, eta, loading, h, bad)
        for row in range(2 * tops[f] - 5):
            for m in range(mics):
                _harmonic(row, m, j, a, harmonic[m])
            for s in range(len(eta)):
                wanted = ideal[s, row] if row < ideal.shape[1] else 0.0
                _dot(dot, harmonic, h[s])
                for v in range(lanes):
                    total[v] += (dot[v] - wanted) * (dot[v] - wanted)
    for v in range(lanes):
        total[v] = np.inf if bad[v] else total[v] / len(k)
    return total


@compiled
def _waves(j: Floats, a: Floats, angles: Angles, d: Floats) -> None:
    """Set d[part, t] to the real and the imaginary part of (2), each (M, lanes), at each angle."""
    orders, gains = j.reshape(len(j), -1), a.ravel()
    for t, sine in enumerate(angles.sines):
        for part in range(2):
            wave = d[part, t].ravel()
            _combine(wave, angles.series[t, part], orders)
            for v in range(len(wave)):
                wave[v] *= gains[v] + (1.0 - gains[v]) * sine


@compiled
def _respond(d: Floats, weights: Floats, pattern: Floats) -> None:
    """Set pattern[part, t] to the response of real (M, lanes) weights."""
    response = np.empty(weights.shape[1])
    for part in range(2):
        for t in range(d.shape[1]):
            _dot(response, d[part, t], weights)
            for v in range(len(response)):
                pattern[part, t, v] = response[v]


@compiled
def _add_error(parts: Floats, sampling: Sampling, s: int, weight: float, total: Floats) -> None:
    """Add `weight` times (9), or times its logarithm, for steering direction number `s`.

    `parts` holds the responses to the real and to the imaginary part of conj(h), and is spoilt.
    The response of real weights at 180 degrees less an angle is the conjugate of that at the angle.
    """
    _, _, count, lanes = parts.shape
    peak = np.full(lanes, 1e-30 if sampling.measure == SHAPE else 1.0, SINGLE)
    error = np.zeros(lanes, SINGLE)
    for t in range(count):
        p, q, u, w = parts[0, 0, t], parts[0, 1, t], parts[1, 0, t], parts[1, 1, t]
        if sampling.measure == COMPLEX:
            right, left = sampling.ideal[s, 0, t], sampling.ideal[s, 1, t]
            for v in range(lanes):
                error[v] += (p[v] - w[v] - right) ** 2 + (u[v] + q[v]) ** 2
                error[v] += (p[v] + w[v] - left) ** 2 + (u[v] - q[v]) ** 2
            continue
        for v in range(lanes):
            right = (p[v] - w[v]) ** 2 + (u[v] + q[v]) ** 2
            left = (p[v] + w[v]) ** 2 + (u[v] - q[v]) ** 2
            p[v], q[v] = np.sqrt(right), np.sqrt(left)
        if sampling.measure == SHAPE:
            for v in range(lanes):
                higher = p[v] if p[v] > q[v] else q[v]
                peak[v] = higher if higher > peak[v] else peak[v]
    if sampling.measure != COMPLEX:
        scale = SINGLE(1) / peak
        for t in range(count):
            p, q = parts[0, 0, t], parts[0, 1, t]
            right, left = sampling.ideal[s, 0, t], sampling.ideal[s, 1, t]
            for v in range(lanes):
                error[v] += (p[v] * scale[v] - right) ** 2 + (q[v] * scale[v] - left) ** 2
    for v in range(lanes):
        mean = float(error[v]) / (2 * count)
        total[v] += weight * (np.log(max(mean, 1e-30)) if sampling.in_db else mean)


@compiled
def jacobi_anger_sampled(
    x: Floats,
    a: Floats,
    k: Floats,
    tops: np.ndarray,
    units: Floats,
    mix: Floats,
    weights: Floats,
    loading: float,
    sampling: Sampling,
) -> Floats:
    """The overall error under filter (23) in any reading, or its logarithm for a mean of dB.

    (17) is solved for each row of `units`. For each steering direction, `mix` makes the two parts
    of conj(h) from those solutions, and `weights` is its share of the mean.
    """
    (mics, lanes), count = x.shape, len(sampling.angles.sines)
    j, h = np.empty((tops.max() + 2, mics, lanes)), np.empty((len(units), mics, lanes))
    d, parts = np.empty((2, count, mics, lanes)), np.empty((2, 2, count, lanes), SINGLE)
    patterns = np.empty((len(units), 2, count, lanes), SINGLE)
    total, bad = np.zeros(lanes), np.zeros(lanes)
    for f in range(len(k)):
        bessel(x, k[f], tops[f], j)
        _minimum_norm(j, a, units, loading, h, bad)
        _waves(j[: tops[f] + 1], a, sampling.angles, d)
        for r in range(len(units)):
            _respond(d, h[r], patterns[r])
        for s in range(len(weights)):
            for part in range(2):
                _combine(parts[part].ravel(), mix[s, part], patterns.reshape(len(units), -1))
            _add_error(parts, sampling, s, weights[s] / len(k), total)
    for v in range(lanes):
        total[v] = np.inf if bad[v] else total[v]
    return total


@inlined
def _rotate(x: Floats, y: Floats, cos: Floats, sin: Floats) -> None:
    for v in range(len(cos)):
        x[v], y[v] = cos[v] * x[v] - sin[v] * y[v], sin[v] * x[v] + cos[v] * y[v]


@compiled
def _diagonalise(g: Floats, q: Floats) -> None:
    """Diagonalise the upper triangle of g by Jacobi rotations, and apply them to the rows of q."""
    mics, _, lanes = g.shape
    cos, sin = np.empty(lanes), np.empty(lanes)
    for _ in range(30):
        rotated = False
        for i in range(mics):
            for n in range(i + 1, mics):
                off, first, second = g[i, n], g[i, i], g[n, n]
                active = 0
                for v in range(lanes):
                    active += abs(off[v]) > 1e-15
                if not active:
                    continue
                rotated = True
                for v in range(lanes):
                    gap = second[v] - first[v]
                    root = np.sqrt(gap * gap + 4.0 * off[v] * off[v])
                    tan = 2.0 * off[v] / (gap + root if gap >= 0 else gap - root)
                    sin[v] = tan if abs(off[v]) > 1e-15 else 0.0
                for v in range(lanes):
                    first[v] -= sin[v] * off[v]
                    second[v] += sin[v] * off[v]
                    off[v] = off[v] if sin[v] == 0 else 0.0
                for v in range(lanes):
                    cos[v] = 1.0 / np.sqrt(1.0 + sin[v] * sin[v])
                    sin[v] *= cos[v]
                for m in range(mics):
                    _rotate(q[i, m], q[n, m], cos, sin)
                    if m != i and m != n:
                        _rotate(g[min(i, m), max(i, m)], g[min(n, m), max(n, m)], cos, sin)
        if not rotated:
            return


@compiled
def _least_error(
    eigen: Floats, d: Floats, p: Floats, bound: float, mu: Floats, work: Floats, error: Floats
) -> None:
    """Set `error` to (9) for the exact filter, less the power of the ideal pattern.

    `d` and `p` hold real and imaginary parts in the eigenbasis of Gamma, and `bound` is the most
    that h^H h may be. Newton's method improves the loading `mu` from the guess that comes in.
    """
    mics, lanes = eigen.shape
    dgd, nu_re, nu_im, norm, hgh = work[0], work[1], work[2], work[3], work[4]
    t_re, t_im, hp, shortest, g = work[5], work[6], work[7], work[8], work[9:]
    _dot(shortest, d[0], d[0])
    _dot(norm, d[1], d[1])
    for v in range(lanes):
        shortest[v] = 1.0 / (shortest[v] + norm[v])
    for _ in range(60):
        for row in range(8):
            _fill(work[row], 0.0)
        for m in range(mics):
            d_re, d_im, p_re, p_im, inverse = d[0, m], d[1, m], p[0, m], p[1, m], g[m]
            for v in range(lanes):
                inverse[v] = 1.0 / (eigen[m, v] + mu[v])
            for v in range(lanes):
                dgd[v] += inverse[v] * (d_re[v] * d_re[v] + d_im[v] * d_im[v])
                nu_re[v] += inverse[v] * (d_re[v] * p_re[v] + d_im[v] * p_im[v])
                nu_im[v] += inverse[v] * (d_re[v] * p_im[v] - d_im[v] * p_re[v])
        for v in range(lanes):
            nu_re[v], nu_im[v] = (1.0 - nu_re[v]) / dgd[v], -nu_im[v] / dgd[v]
        for m in range(mics):
            d_re, d_im, p_re, p_im, inverse = d[0, m], d[1, m], p[0, m], p[1, m], g[m]
            for v in range(lanes):
                h_re = inverse[v] * (p_re[v] + nu_re[v] * d_re[v] - nu_im[v] * d_im[v])
                h_im = inverse[v] * (p_im[v] + nu_re[v] * d_im[v] + nu_im[v] * d_re[v])
                norm[v] += h_re * h_re + h_im * h_im
                hgh[v] += inverse[v] * (h_re * h_re + h_im * h_im)
                t_re[v] += inverse[v] * (d_re[v] * h_re + d_im[v] * h_im)
                t_im[v] += inverse[v] * (d_re[v] * h_im - d_im[v] * h_re)
                hp[v] += h_re * p_re[v] + h_im * p_im[v]
        unsettled = 0
        for v in range(lanes):
            room = max(bound - shortest[v], 1e-9 * bound)
            used = max(norm[v] - shortest[v], 0.0)
            loaded = mu[v] > LEAST_LOADING
            # The dual value, whose own error is of second order, plus a bound on its round-off.
            limit = shortest[v] + room if loaded else norm[v]
            error[v] = nu_re[v] - hp[v] - mu[v] * limit + 1e-15 * mics * norm[v]
            slope = hgh[v] - (t_re[v] * t_re[v] + t_im[v] * t_im[v]) / dgd[v]
            guess = mu[v] + (np.sqrt(used / room) - 1.0) * used / slope
            again = (used > 1.001 * room) | (loaded & (used < 0.999 * room))
            guess = guess if (guess > LEAST_LOADING) & (used > 0) else LEAST_LOADING
            mu[v] = guess if again else mu[v]
            unsettled += again
        if not unsettled:
            return
    for v in range(lanes):
        if norm[v] > 1.01 * max(bound, shortest[v]):
            error[v] = np.inf


@compiled
def _exact_weights(q: Floats, d: Floats, p: Floats, work: Floats, weights: Floats) -> None:
    """Set `weights` to the two parts of conj(h), from what `_least_error` left in `work`."""
    nu_re, nu_im, inverse = work[1], work[2], work[9:]
    h_re, h_im = np.empty(len(nu_re)), np.empty(len(nu_re))
    weights[:] = 0.0
    for i in range(len(q)):
        for v in range(len(h_re)):
            h_re[v] = inverse[i, v] * (p[0, i, v] + nu_re[v] * d[0, i, v] - nu_im[v] * d[1, i, v])
            h_im[v] = inverse[i, v] * (p[1, i, v] + nu_re[v] * d[1, i, v] + nu_im[v] * d[0, i, v])
        for m in range(len(q)):
            _add_product(weights[0, m], q[i, m], h_re)
            _subtract_product(weights[1, m], q[i, m], h_im)


@compiled
def exact_error(
    x: Floats,
    a: Floats,
    k: Floats,
    tops: np.ndarray,
    looks: Angles,
    ideal: Floats,
    weights: Floats,
    bound: float,
    sampling: Sampling,
) -> Floats:
    """The overall error under the exact filter, less the power of the ideal pattern.

    For each steering direction, `ideal` turns harmonics into the two parts of p, and `weights` is
    its share of the mean. If `sampling` has any angles, return what `jacobi_anger_sampled` would.
    """
    (mics, lanes), count = x.shape, len(sampling.angles.sines)
    j = np.empty((tops.max() + 2, mics, lanes))
    around, parts = np.empty((2, count, mics, lanes)), np.empty((2, 2, count, lanes), SINGLE)
    wave, filters = np.empty((2, 1, mics, lanes)), np.empty((2, mics, lanes))
    harmonics = np.empty((mics, 2 * tops.max(), lanes))
    g, q = np.empty((mics, mics, lanes)), np.empty((mics, mics, lanes))
    rotated, eigen = np.empty((mics, ideal.shape[2], lanes)), np.empty((mics, lanes))
    d, p = np.empty((2, mics, lanes)), np.empty((2, mics, lanes))
    work, error, total = np.empty((9 + mics, lanes)), np.empty(lanes), np.zeros(lanes)
    mu = np.full((len(weights), lanes), LEAST_LOADING)
    for f in range(len(k)):
        bessel(x, k[f], tops[f], j)
        _waves(j[: tops[f] + 1], a, sampling.angles, around)
        rows = 2 * tops[f] - 1
        for m in range(mics):
            for row in range(rows):
                _harmonic(row, m, j, a, harmonics[m, row])
        for i in range(mics):
            for m in range(mics):
                _fill(q[i, m], 1.0 if i == m else 0.0)
            for m in range(i + 1):
                _dot(g[m, i], harmonics[m, :rows], harmonics[i, :rows])
        _diagonalise(g, q)
        for i in range(mics):
            for v in range(lanes):
                eigen[i, v] = max(g[i, i, v], 0.0)
            for row in range(ideal.shape[2]):
                _set_product(rotated[i, row], q[i, 0], harmonics[0, row])
                for m in range(1, mics):
                    _add_product(rotated[i, row], q[i, m], harmonics[m, row])
        for s in range(len(weights)):
            look = Angles(looks.series[s : s + 1], looks.sines[s : s + 1])
            _waves(j[: tops[f] + 1], a, look, wave)
            for part in range(2):
                for i in range(mics):
                    _dot(d[part, i], q[i], wave[part, 0])
                    _combine(p[part, i], ideal[s, part], rotated[i])
            _least_error(eigen, d, p, bound, mu[s], work, error)
            if count:
                _exact_weights(q, d, p, work, filters)
                for part in range(2):
                    _respond(around, filters[part], parts[part])
                _add_error(parts, sampling, s, weights[s] / len(k), total)
            for v in range(lanes):
                if not count or np.isinf(error[v]):
                    total[v] += weights[s] * error[v] / len(k)
    return total
