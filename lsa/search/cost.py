"""Score whole populations on all cores: the objective of (24), as the searches see it."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import ceil
from pickle import UnpicklingError

import numba
import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Floats, power_of_j, wavenumber
from lsa.errors import InputError
from lsa.exact import highest_wng
from lsa.harmonics import highest_order, ideal_harmonics
from lsa.jacobi_anger import system_target
from lsa.metrics import as_measured, db
from lsa.parameters import Parameters
from lsa.pattern import ideal_pattern, ideal_power
from lsa.search import kernel
from lsa.search.encoding import decode, refuse_quiet, search_reach, search_reference

UNUSABLE_DB = 400.0
"""A candidate with no valid filter scores this or more."""
_LANES = 224


class Cost:
    """The objective of (24), compiled: the overall error (10) of many arrays at once.

    Call it with genes of shape (P, 2 M), as `lsa.search.encoding.decode` takes them, to get P
    errors in dB.

    Parameters
    ----------
    params : Parameters
        The problem: the grids, the pattern, the filter, the reading and the aperture.
    """

    def __init__(self, params: Parameters) -> None:
        refuse_quiet(params)
        self.params = params
        self._reference = search_reference(params)
        k = wavenumber(params.frequencies_hz, params.speed_of_sound)
        tops = highest_order(k * search_reach(params), params.truncation_order)
        self._kernel: Callable[..., Floats]
        self._constants: tuple
        self._sampled = (params.error_measure, params.average) != ("complex", "linear")
        # Mirror images about broadside have the same error, so one angle stands for both.
        folded = 90 - abs((params.steering_deg + 90) % 360 - 180)
        steering, counts = np.unique(folded.round(9), return_counts=True)
        shares, top = counts / counts.sum(), int(tops.max())
        sampling = _sampling(params, steering, top, max(24, top) if self._sampled else 0)
        if params.filter == "exact":
            ideal, bound = _parts(_phased_ideal(params, steering)), 10 ** (-params.min_wng_db / 10)
            self._kernel = kernel.exact_error
            self._constants = k, tops, _angles(steering, top), ideal, shares, bound, sampling
        elif self._sampled:
            eta = _phased_target(params, steering)
            used = eta.any(axis=0)
            units = np.eye(eta.shape[1])[used]
            mix = _parts(eta[:, used].conj()).astype(kernel.SINGLE)
            self._kernel = kernel.jacobi_anger_sampled
            self._constants = k, tops, units, mix, shares, params.loading, sampling
        else:
            self._kernel = kernel.jacobi_anger_error
            self._constants = k, tops, *_steering_moments(params), params.loading

    def __call__(self, genes: ArrayLike) -> Floats:
        """Scores are rounded, so that the last bits of a sine cannot change a ranking."""
        return self.error_db(*decode(genes, self.params)).round(6)

    def error_db(self, positions_m: Floats, directivities: Floats) -> Floats:
        """Score P arrays of M microphones, without decoding or rounding.

        Parameters
        ----------
        positions_m : numpy.ndarray, shape (P, M)
            Positions in metres, from 0 to ``aperture_m``. Phase is measured from ``reference_m``,
            or else from the aperture's middle.
        directivities : numpy.ndarray, shape (P, M)
            The a_m, from 0 (bidirectional) to 1 (omnidirectional).

        Returns
        -------
        numpy.ndarray, shape (P,)
            Overall errors in dB. An array with no valid filter scores 400 or more.
        """
        error = self._run(positions_m - self._reference, directivities)
        shortfall = np.zeros(len(error))
        if self.params.average == "db":
            error = np.exp(error)
        if self.params.filter == "exact":
            error += 0 if self._sampled else ideal_power(self.params.pattern)
            shortfall = self._shortfall_db(directivities)
        usable = np.isfinite(error) & ((error > 0) | self._sampled) & (shortfall < 1e-9)
        return np.where(usable, db(np.where(usable, error, 1)), UNUSABLE_DB + shortfall)

    def _shortfall_db(self, directivities: Floats) -> Floats:
        """How far the WNG floor is out of reach: a slope that leads a search back towards it."""
        steering = self.params.steering_deg
        parts = np.array_split(steering, ceil(len(steering) / 100))  # bounds the memory
        limit = np.min([highest_wng(directivities, part).min(axis=0) for part in parts], axis=0)
        return np.maximum(self.params.min_wng_db - db(limit), 0)

    def _run(self, offsets: Floats, directivities: Floats) -> Floats:
        # Plain threads: numba's own pools are unsafe either after a fork or inside other threads.
        threads = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
        count = len(offsets)
        rounds = ceil(count / (threads * _LANES))
        lanes = 16 * ceil(count / (16 * threads * rounds))
        starts = range(0, count, lanes)

        def block(start: int) -> Floats:
            rows = np.arange(start, start + lanes).clip(max=count - 1)
            x, a = offsets[rows].T.copy(), directivities[rows].T.copy()
            return self._kernel(x, a, *self._constants)

        try:
            with ThreadPoolExecutor(threads) as pool:
                return np.concatenate(list(pool.map(block, starts)))[:count]
        except (EOFError, UnpicklingError):  # as after a crash, or a full disk
            raise InputError(
                "Numba's cache of the compiled search is damaged. Delete the .nbi and .nbc files "
                f"in {kernel.bessel.stats.cache_path}, and run again."
            ) from None


def _phased_ideal(params: Parameters, steering_deg: Floats) -> np.ndarray:
    """The ideal harmonics times the powers of j that the kernel's real harmonics leave out."""
    ideal = ideal_harmonics(params.pattern, steering_deg)
    row = np.arange(ideal.shape[1])
    return ideal * power_of_j(np.where(row % 2, (row + 1) // 2, np.maximum(row // 2 - 1, 0)))


def _phased_target(params: Parameters, steering_deg: Floats) -> np.ndarray:
    """The right-hand side of (17) once the powers of j are moved out of its matrix."""
    orders = np.tile(np.arange(params.truncation_order + 1), 2)
    return system_target(params, steering_deg) * power_of_j(orders)


def _steering_moments(params: Parameters) -> tuple[Floats, Floats]:
    """Replace the steering grid by at most 2 N + 1 real rows with the same second moments.

    Filter (23) is linear in the right-hand side of (17), so the mean of (9) needs no more.
    """
    steering = params.steering_deg
    eta = _phased_target(params, steering)
    rows = np.hstack([eta, _phased_ideal(params, steering)]) / np.sqrt(len(steering))
    _, sigma, basis = np.linalg.svd(np.vstack([rows.real, rows.imag]), full_matrices=False)
    moments = (sigma[:, None] * basis)[sigma > 1e-12 * sigma[0]]
    return moments[:, : eta.shape[1]].copy(), moments[:, eta.shape[1] :].copy()


def _parts(rows: np.ndarray) -> Floats:
    return np.stack([rows.real, rows.imag], axis=1).copy()


def _angles(degrees: Floats, top: int) -> kernel.Angles:
    n = np.arange(top + 1)
    series = np.where(n > 0, 2, 1) * power_of_j(n) * np.cos(np.outer(np.radians(degrees), n))
    return kernel.Angles(_parts(series), np.sin(np.radians(degrees)))


def _sampling(params: Parameters, steering_deg: Floats, top: int, count: int) -> kernel.Sampling:
    """Sample the circle at 2 `count` angles: fewer than a reported error takes, for speed."""
    right = 180 * (np.arange(count) + 0.5) / max(count, 1) - 90
    ideal = ideal_pattern(params.pattern, steering_deg, np.append(right, 180 - right))
    seen = as_measured(ideal, params) if count else ideal
    return kernel.Sampling(
        _angles(right, top),
        seen.reshape(len(ideal), 2, count).astype(kernel.SINGLE),
        ("complex", "magnitude", "shape").index(params.error_measure),
        params.average == "db",
    )
