"""Design an array's filters and measure them over a grid: equation (10)."""

from __future__ import annotations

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
    """What `evaluate` returns: a design, and its four metrics as linear power ratios.

    Attributes
    ----------
    array : Array
        The M microphones, with the phase reference that was used.
    params : Parameters
        The parameters of the design.
    frequencies_hz : numpy.ndarray, shape (F,)
        The frequencies, in Hz.
    steering_deg : numpy.ndarray, shape (S,)
        The steering angles, in degrees.
        0° points along +x, and 90° is where the capsules face.
    df : numpy.ndarray, shape (F, S)
        The directivity factor (6): the gain for the talker over that for noise from all round.
    wng : numpy.ndarray, shape (F, S)
        The white noise gain (5): the gain for the talker over that for the microphones' hiss.
    error : numpy.ndarray, shape (F, S)
        The error (9): the mean square, over all angles, of the beampattern less the ideal one.
    gain : numpy.ndarray, shape (F, S)
        The gain for the talker, which (3) asks to be 1.
    filter : callable or None
        The function that designed the filters. None stands for the one that ``params.filter``
        names. The methods design the filters anew, so give yours if you build this by hand.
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
        """Equation (10), in dB: the mean of the error over the grid, as ``params.average`` says."""
        return float(mean_db(self.error, self.params))

    @property
    def median_error_db(self) -> float:
        """The median error over the grid in dB, which a few singular frequencies cannot sway."""
        return float(db(np.median(self.error)))

    def at(
        self, frequencies_hz: ArrayLike | None = None, steering_deg: ArrayLike | None = None
    ) -> Evaluation:
        """Evaluate the same design at other frequencies, other steering angles, or both.

        Parameters
        ----------
        frequencies_hz : array_like, shape (F,), optional
            Frequencies in Hz. By default, the present ones.
        steering_deg : array_like, shape (S,), optional
            Steering angles in degrees from +x. By default, the present ones.

        Returns
        -------
        Evaluation
            Metrics of shape (F, S), even for one frequency or one angle.
        """
        f = self.frequencies_hz if frequencies_hz is None else frequencies_hz
        steering = self.steering_deg if steering_deg is None else steering_deg
        return evaluate(self.array, self.params, f, steering, filter=self.filter)

    def filters(self) -> Complexes:
        """Design the filters on this grid.

        Returns
        -------
        numpy.ndarray, shape (F, S, M)
            Complex weights h, not conjugated. The output is the sum of conj(h_m) times each signal.
        """
        array = referenced(self.array, self.params)
        return _designed(self.filter, array, self.params, self.frequencies_hz, self.steering_deg)

    def beampattern(self, angles_deg: ArrayLike) -> Complexes:
        """Equation (4) on this grid: the response to a plane wave, the sum of conj(h_m) d_m.

        Parameters
        ----------
        angles_deg : array_like, shape (T,)
            Where waves come from, in degrees.
            0° points along +x, and 90° is where the capsules face.

        Returns
        -------
        numpy.ndarray, shape (F, S, T)
            Complex amplitudes. A wave that passes unchanged gives 1.
        """
        return beampattern(self.filters(), self.array, self.params, self.frequencies_hz, angles_deg)


def uniform_array(params: Parameters | None = None) -> Array:
    """LSA-II, the paper's baseline: omnis and bidirectionals in turn, an omni first.

    Parameters
    ----------
    params : Parameters, optional
        The number ``mics``, their spacing ``min_spacing_m``, and ``reference_m``. By default, the
        paper's: seven microphones, 2 cm apart.

    Returns
    -------
    Array
        Its first microphone is at 0 m.
    """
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
    """Design an array's filters, and measure them at each frequency and steering angle.

    Parameters
    ----------
    array : Array
        The M microphones.
    params : Parameters, optional
        The ideal pattern, the filter, the reading and the grids. By default, the paper's.
    frequencies_hz : array_like, shape (F,), optional
        Frequencies in Hz, in place of the grid of `params`.
    steering_deg : array_like, shape (S,), optional
        Steering angles in degrees, in place of the grid of `params`.
        0° points along +x, and 90° is where the capsules face.
    filter : callable, optional
        Your own design, in place of the one that ``params.filter`` names. Like
        `lsa.exact.exact_filter`, it takes ``(array, params, frequencies_hz, steering_deg)`` and
        returns weights h of shape (F, S, M), not conjugated. It may be called on parts of the grid.

    Returns
    -------
    Evaluation
        The directivity factor, white noise gain, error and talker's gain, each of shape (F, S).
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
            hz, degrees = f[part[0]], steering[part[1]]
            filters = _designed(filter, array, params, hz, degrees)
            for name, values in measure(filters, array, params, hz, degrees).items():
                results[name][part] = values
    return Evaluation(array, params, f, steering, **results, filter=filter or design_filters)


def _designed(
    design: Filter | None, array: Array, params: Parameters, f: Floats, steering: Floats
) -> Complexes:
    """Call a filter, and refuse what a user's own may wrongly return."""
    if design is None or design is design_filters:
        return design_filters(array, params, f, steering)
    shape = len(f), len(steering), len(array)
    try:
        filters = np.asarray(design(array, params, f.copy(), steering.copy()), dtype=complex)
    except Exception as error:
        usage = "It is called with (array, params, frequencies_hz, steering_deg)."
        raise InputError(f"The filter raised {error!r}. {usage}") from error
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
