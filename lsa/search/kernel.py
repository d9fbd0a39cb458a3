"""The compiled copy of the overall error (10), which only the searches use.

Every inner loop runs over the last axis, which holds one candidate per lane, so that the compiler
can use SIMD without reordering a sum. The code uses only + - * / and sqrt, without fastmath, and no
lane depends on another: a score is the same to the bit for any processor, batch or thread count.
The tests hold these functions to `lsa.evaluate`.

They share a file because numba's cache does not notice a change to a callee in another one.
"""

import numpy as np
from numba import njit

from lsa.array import Floats
from lsa.exact import LEAST_LOADING

compiled = njit(cache=True, nogil=True, error_model="numpy")
inlined = njit(error_model="numpy", forceinline=True)
ROOT2 = 2.0**0.5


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
    _fill(total, 0.0)
    fours = len(x) // 4 * 4
    for m in range(0, fours, 4):
        for v in range(len(total)):
            total[v] += (x[m, v] * y[m, v] + x[m + 1, v] * y[m + 1, v]) + (
                x[m + 2, v] * y[m + 2, v] + x[m + 3, v] * y[m + 3, v]
            )
    for m in range(fours, len(x)):
        _add_product(total, x[m], y[m])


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
def _minimum_norm(j: Floats, a: Floats, eta: Floats, q: Floats, h: Floats, bad: Floats) -> None:
    """Solve (17) for each row of `eta` by Gram-Schmidt, and mark the lanes that are singular."""
    rows, mics, lanes = q.shape
    dot, size = np.empty(lanes), np.empty(lanes)
    y = np.empty((rows, len(eta), lanes))
    for r in range(rows):
        n, directional = r // 2, r % 2
        _dot(size, j[n], j[n])
        for m in range(mics):
            for v in range(lanes):
                q[r, m, v] = j[n, m, v] * (1.0 - a[m, v] if directional else a[m, v])
        for s in range(len(eta)):
            _fill(y[r, s], eta[s, n + directional * (rows // 2)])
        for _ in range(2):  # the second pass restores orthogonality in ill-conditioned lanes
            for earlier in range(r):
                _dot(dot, q[r], q[earlier])
                for m in range(mics):
                    _subtract_product(q[r, m], dot, q[earlier, m])
                for s in range(len(eta)):
                    _subtract_product(y[r, s], dot, y[earlier, s])
        _dot(dot, q[r], q[r])
        for v in range(lanes):
            bad[v] += 0.0 if dot[v] > 1e-20 * size[v] else 1.0
            dot[v] = 1.0 / np.sqrt(dot[v])
        for m in range(mics):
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
    x: Floats, a: Floats, k: Floats, tops: np.ndarray, eta: Floats, ideal: Floats
) -> Floats:
    """The overall error under filter (23) of (M, lanes) offsets and directivities.

    The rows of `eta` and `ideal` are real stand-ins for the steering angles. The error is a sum of
    squares, so round-off cannot cancel it. A singular candidate gets infinity.
    """
    mics, lanes = x.shape
    j = np.empty((tops.max() + 2, mics, lanes))
    q, h = np.empty((eta.shape[1], mics, lanes)), np.empty((len(eta), mics, lanes))
    harmonic, dot = np.empty((mics, lanes)), np.empty(lanes)
    total, bad = np.zeros(lanes), np.zeros(lanes)
    for f in range(len(k)):
        bessel(x, k[f], tops[f], j)
        _minimum_norm(j, a, eta, q, h, bad)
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
def exact_error(
    x: Floats,
    a: Floats,
    k: Floats,
    tops: np.ndarray,
    series: Floats,
    sines: Floats,
    ideal: Floats,
    weights: Floats,
    bound: float,
) -> Floats:
    """The overall error under the exact filter, less the power of the ideal pattern.

    For each steering angle, `series` turns Bessel functions into the real and imaginary parts of
    a plane wave, `ideal` turns harmonics into those of p, and `weights` is its share of the mean.
    """
    mics, lanes = x.shape
    j = np.empty((tops.max() + 2, mics, lanes))
    by_mic = np.empty((mics, tops.max() + 1, lanes))
    harmonics = np.empty((mics, 2 * tops.max(), lanes))
    g, q = np.empty((mics, mics, lanes)), np.empty((mics, mics, lanes))
    rotated, eigen = np.empty((mics, ideal.shape[2], lanes)), np.empty((mics, lanes))
    d, p, wave = np.empty((2, mics, lanes)), np.empty((2, mics, lanes)), np.empty((mics, lanes))
    work, error, total = np.empty((9 + mics, lanes)), np.empty(lanes), np.zeros(lanes)
    mu = np.full((len(weights), lanes), LEAST_LOADING)
    for f in range(len(k)):
        bessel(x, k[f], tops[f], j)
        rows = 2 * tops[f] - 1
        for m in range(mics):
            for n in range(tops[f] + 1):
                for v in range(lanes):
                    by_mic[m, n, v] = j[n, m, v]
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
            for part in range(2):
                for m in range(mics):
                    _combine(wave[m], series[s, part], by_mic[m, : tops[f] + 1])
                    for v in range(lanes):
                        wave[m, v] *= a[m, v] + (1.0 - a[m, v]) * sines[s]
                for i in range(mics):
                    _dot(d[part, i], q[i], wave)
                    _combine(p[part, i], ideal[s, part], rotated[i])
            _least_error(eigen, d, p, bound, mu[s], work, error)
            for v in range(lanes):
                total[v] += weights[s] * error[v] / len(k)
    return total
