"""Design an array's filters and measure them over a grid: equation (10)."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, check_phase
from lsa.errors import InputError
from lsa.exact import exact_filter
from lsa.jacobi_anger import minimum_norm_filter
from lsa.metrics import beampattern, db, mean_db, measure
from lsa.parameters import Parameters

Filter = Callable[[Array, Parameters, Floats, Floats], ArrayLike]
METRICS = ("df", "wng", "error", "gain")
_POINTS_AT_ONCE = 4096  # bounds the memory that a fine grid takes


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What `evaluate` returns. The four metrics are linear, of shape (F, S).

    Attributes
    ----------
    array
        The array, with the phase reference that was used.
    params
        The parameters of the design.
    frequencies_hz
        The F frequencies.
    steering_deg
        The S steering angles.
    df
        The directivity factor (6).
    wng
        The white noise gain (5).
    error
        The approximation error (9).
    gain
        The power gain in the look direction, which (3) asks to be 1.
    filter
        The function that designed the filters. If you build an `Evaluation` by hand, give it too.
    """

    array: Array
    params: Parameters
    frequencies_hz: Floats = field(repr=False)
    steering_deg: Floats = field(repr=False)
    df: Floats = field(repr=False)
    wng: Floats = field(repr=False)
    error: Floats = field(repr=False)
    gain: Floats = field(repr=False)
    filter: Filter | None = field(default=None, repr=False)

    @property
    def overall_error_db(self) -> float:
        """The discrete form of (10), which is the mean that ``params.average`` names, in dB."""
        return float(mean_db(self.error, self.params))

    @property
    def median_error_db(self) -> float:
        """The median error over the grid, which a few singular frequencies cannot sway."""
        return float(db(np.median(self.error)))

    def at(
        self, frequencies_hz: ArrayLike | None = None, steering_deg: ArrayLike | None = None
    ) -> "Evaluation":
        """Evaluate the same design at other frequencies, other steering angles, or both."""
        f = self.frequencies_hz if frequencies_hz is None else frequencies_hz
        steering = self.steering_deg if steering_deg is None else steering_deg
        return evaluate(self.array, self.params, f, steering, filter=self.filter)

    def filters(self) -> Complexes:
        """Return the filters h on this grid, shape (F, S, M)."""
        array = referenced(self.array, self.params)
        return _designed(self.filter, array, self.params, self.frequencies_hz, self.steering_deg)

    def beampattern(self, angles_deg: ArrayLike) -> Complexes:
        """Return equation (4) on this grid for each arrival angle, shape (F, S, T)."""
        return beampattern(self.filters(), self.array, self.params, self.frequencies_hz, angles_deg)


def uniform_array(params: Parameters | None = None) -> Array:
    """LSA-II: omnis and bidirectionals in turn, an omni first, ``min_spacing_m`` apart."""
    params = params or Parameters()
    m = np.arange(params.mics)
    return Array((m * params.min_spacing_m).round(14), 1 - m % 2, params.reference_m)


def referenced(array: Array, params: Parameters) -> Array:
    """Return the array with the phase reference in force: ``params.reference_m`` if it is set."""
    return array if params.reference_m is None else replace(array, reference_m=params.reference_m)


def design_filters(
    array: Array, params: Parameters, frequencies_hz: ArrayLike, steering_deg: ArrayLike
) -> Complexes:
    """Return the filters that ``params.filter`` names, shape (F, S, M)."""
    design = exact_filter if params.filter == "exact" else minimum_norm_filter
    return design(referenced(array, params), params, frequencies_hz, steering_deg)


def evaluate(
    array: Array,
    params: Parameters | None = None,
    frequencies_hz: ArrayLike | None = None,
    steering_deg: ArrayLike | None = None,
    *,
    filter: Filter | None = None,
) -> Evaluation:
    """Design and measure an array's filters, by default on the grids of `params`.

    `filter` is your own design, in place of the one that ``params.filter`` names. Like
    `lsa.exact.exact_filter`, it takes ``(array, params, frequencies_hz, steering_deg)`` and returns
    weights of shape (F, S, M).
    """
    params = params or Parameters()
    array = referenced(array, params)
    f = _axis("frequencies_hz", params.frequencies_hz if frequencies_hz is None else frequencies_hz)
    steering = _axis("steering_deg", params.steering_deg if steering_deg is None else steering_deg)
    if f.min() <= 0:
        raise InputError(f"frequencies_hz holds {f.min():g}. Use frequencies above zero.")
    check_phase(f.max(), abs(array.offsets_m).max(), params.speed_of_sound)

    results = {name: np.empty((len(f), len(steering))) for name in METRICS}
    rows = max(1, _POINTS_AT_ONCE // max(len(steering), len(array)))
    for i in range(0, len(f), rows):
        for j in range(0, len(steering), _POINTS_AT_ONCE):
            part = np.s_[i : i + rows, j : j + _POINTS_AT_ONCE]
            where = array, params, f[part[0]], steering[part[1]]
            for name, values in measure(_designed(filter, *where), *where).items():
                results[name][part] = values
    return Evaluation(array, params, f, steering, **results, filter=filter or design_filters)


def _designed(
    design: Filter | None, array: Array, params: Parameters, f: Floats, steering: Floats
) -> Complexes:
    """Call a filter, and refuse what a user's own may wrongly return."""
    if design is None or design is design_filters:
        return design_filters(array, params, f, steering)
    shape = len(f), len(steering), len(array)
    filters = np.asarray(design(array, params, f.copy(), steering.copy()), dtype=complex)
    if filters.shape != shape:
        raise InputError(
            f"The filter returned shape {filters.shape}. Return weights of shape (frequencies, "
            f"steering angles, microphones), here {shape}."
        )
    if not np.isfinite(filters).all():
        i, j, _ = np.argwhere(~np.isfinite(filters))[0]
        raise InputError(f"The filter is not finite at {f[i]:g} Hz and {steering[j]:g}°. Mend it.")
    return filters


def _axis(name: str, values: ArrayLike) -> Floats:
    axis = np.array(values, dtype=float).ravel()
    if not (axis.size and np.isfinite(axis).all()):
        raise InputError(f"{name} must hold one or more finite numbers.")
    return axis
