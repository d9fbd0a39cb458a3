"""Design an array's filters and measure them over a grid: equation (10)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import InitVar, dataclass, field, replace
from typing import Any
from warnings import catch_warnings

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats
from lsa.capsules import Capsules
from lsa.design import Design, Filter, Plan, parameters_and_filter, referenced
from lsa.design import design_filters as design_filters  # its released import path
from lsa.errors import DesignWarning, InputError
from lsa.metrics import beampattern, db, mean_db, measure
from lsa.parameters import Parameters
from lsa.quiet import capsule_noise

METRICS = ("df", "wng", "error", "gain")
_POINTS_AT_ONCE = 4096  # bounds the memory that a fine grid takes


@dataclass(frozen=True, eq=False)
class Evaluation(Design):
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
        The steering directions, in degrees.
        0° points along +x, and 90° is where the microphones face.
    df : numpy.ndarray, shape (F, S)
        The DF (6): the gain for the desired signal over that for noise from all round.
    wng : numpy.ndarray, shape (F, S)
        The WNG (5): the gain for the desired signal over that for the microphones' self-noise.
    error : numpy.ndarray, shape (F, S)
        The error (9): the mean square, over all angles, of the beampattern less the IDP.
    gain : numpy.ndarray, shape (F, S)
        The gain for the desired signal, which (3) asks to be 1.
    filter : callable or None
        The function that designed the filters. None stands for the one that ``params.filter``
        names. The methods design the filters anew, so give yours if you build this by hand.
    measured : Capsules or None
        The measured microphones that the metrics are for. None stands for the ideal ones (1).
        `dataclasses.replace` keeps it, but `dataclasses.asdict` and `astuple` leave it out.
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
    measured: InitVar[Capsules | None] = None  # no field, as released programs unpack nine

    def __post_init__(self, measured: Capsules | None) -> None:
        self._settle(self.filter, measured)

    @property
    def overall_error_db(self) -> float:
        """The overall error of equation (10), in dB.

        The paper integrates the error (9) over the band and the steering directions::

            overall error = ∫∫ ε(ω, θs) dω dθs

        We take the mean over the grid in place of the integral. It is a mean of linear values or of
        dB values, as ``params.average`` says.
        """
        return float(mean_db(self.error, self.params))

    @property
    def median_error_db(self) -> float:
        """The median error over the grid in dB, which a few singular frequencies cannot sway."""
        return float(db(np.median(self.error)))

    @property
    def noisy_wng(self) -> Floats:
        """The WNG that counts each microphone's `lsa.tolerances.capsule_noise`, shape (F, S)."""
        self_noise = np.empty_like(self.gain)
        microphones = self.microphones
        for part, hz, degrees in _parts(self.frequencies_hz, self.steering_deg, len(self.array)):
            with catch_warnings(action="ignore", category=DesignWarning):  # evaluate has given them
                h = self.weights(hz, degrees)
            noise = capsule_noise(microphones, self.params, hz)[:, None]
            self_noise[part] = np.vecdot(h, h * noise).real
        return self.gain / (self_noise + np.finfo(float).tiny)

    def at(
        self, frequencies_hz: ArrayLike | None = None, steering_deg: ArrayLike | None = None
    ) -> Evaluation:
        """Evaluate the same design at other frequencies, other steering directions, or both.

        Parameters
        ----------
        frequencies_hz : array_like, shape (F,), optional
            Frequencies in Hz. By default, the present ones.
        steering_deg : array_like, shape (S,), optional
            Steering directions in degrees from +x. By default, the present ones.

        Returns
        -------
        Evaluation
            Metrics of shape (F, S), even for one frequency or one direction.
        """
        f = self.frequencies_hz if frequencies_hz is None else frequencies_hz
        steering = self.steering_deg if steering_deg is None else steering_deg
        return evaluate(
            self.array, self.params, f, steering, filter=self.filter, measured=self.measured
        )

    def filters(self) -> Complexes:
        """Design the filters on this grid.

        Returns
        -------
        numpy.ndarray, shape (F, S, M)
            Complex weights h, not conjugated. The output is the sum of conj(h_m) times each signal.
        """
        return self.weights(self.frequencies_hz, self.steering_deg)

    def beampattern(self, angles_deg: ArrayLike) -> Complexes:
        """Equation (4) on this grid: the response to a plane wave, as `lsa.metrics.beampattern`.

        Parameters
        ----------
        angles_deg : array_like, shape (T,)
            Where waves come from, in degrees.
            0° points along +x, and 90° is where the microphones face.

        Returns
        -------
        numpy.ndarray, shape (F, S, T)
            Complex amplitudes. A wave that passes unchanged gives 1.
        """
        h, f = self.filters(), self.frequencies_hz
        return beampattern(h, self.microphones, self.params, f, angles_deg)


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

    Examples
    --------
    >>> import lsa
    >>> lsa_ii = lsa.uniform_array()
    >>> lsa_ii.positions_m
    (0.0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12)
    >>> lsa_ii.directivities
    (1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0)
    """
    params = params or Parameters()
    m = np.arange(params.mics)
    return Array((m * params.min_spacing_m).round(14), 1 - m % 2, params.reference_m)


def evaluate(
    array: Array,
    params: Parameters | None = None,
    frequencies_hz: ArrayLike | None = None,
    steering_deg: ArrayLike | None = None,
    *,
    filter: Filter | str | None = None,
    measured: Capsules | None = None,
) -> Evaluation:
    """Design an array's filters, and measure them at each frequency and steering direction.

    Parameters
    ----------
    array : Array
        The M microphones.
    params : Parameters, optional
        The IDP, the filter, the reading and the grids. By default, the paper's.
    frequencies_hz : array_like, shape (F,), optional
        Frequencies in Hz, in place of the grid of `params`.
    steering_deg : array_like, shape (S,), optional
        Steering directions in degrees, in place of the grid of `params`.
        0° points along +x, and 90° is where the microphones face.
    filter : str or callable, optional
        A name such as ``"quiet"`` or your own design, in place of ``params.filter``. Like
        `lsa.exact.exact_filter`, yours takes ``(array, params, frequencies_hz, steering_deg)`` and
        returns weights h of shape (F, S, M), not conjugated. It may be called on parts of the grid.
    measured : Capsules, optional
        Capsules from `load_capsules`, to score with in place of the ideal ones (1). The exact or
        quiet filter, if given by name, is fitted to them. A function is not told of them.

    Returns
    -------
    Evaluation
        The DF, WNG, error and gain for the desired signal, each of shape (F, S).

    Examples
    --------
    >>> import lsa
    >>> design = lsa.evaluate(lsa.uniform_array())
    >>> round(design.overall_error_db, 1)
    28.4
    >>> tone = design.at(frequencies_hz=1000, steering_deg=60)
    >>> print(f"The DF is {lsa.db(tone.df).item():.1f} dB.")
    The DF is 6.4 dB.
    """
    params, filter = parameters_and_filter(params, filter, measured)
    f = _axis("frequencies_hz", params.frequencies_hz if frequencies_hz is None else frequencies_hz)
    steering = _axis("steering_deg", params.steering_deg if steering_deg is None else steering_deg)
    if f.min() <= 0:
        raise InputError(f"frequencies_hz holds {f.min():g}. Use frequencies above zero.")
    plan = Plan(referenced(array, params), params, filter, measured)
    plan.check(f, steering)

    microphones = plan.microphones
    metrics = {name: np.empty((len(f), len(steering))) for name in METRICS}
    for part, hz, degrees in _parts(f, steering, len(array)):
        h = plan.weights(hz, degrees)
        for name, values in measure(h, microphones, params, hz, degrees).items():
            metrics[name][part] = values
    return Evaluation(plan.array, params, f, steering, **metrics, filter=filter, measured=measured)


def same_design(
    design: Evaluation,
    array: Array | None = None,
    frequencies_hz: ArrayLike | None = None,
    **changes: Any,
) -> Evaluation:
    """Evaluate a design anew, keeping its filter, its microphones and its grid.

    Parameters
    ----------
    design : Evaluation
        The design.
    array : Array, optional
        Another array to put it on.
    frequencies_hz : array_like, shape (F,), optional
        Other frequencies, in Hz.
    **changes
        Other values of some parameters, such as ``reference_m=0``.
    """
    array = design.array if array is None else array
    return replace(design, array=array, params=design.params.replace(**changes)).at(frequencies_hz)


def _parts(f: Floats, steering: Floats, mics: int) -> Iterator[tuple[Any, Floats, Floats]]:
    """Cut a grid into pieces: the index of each, its frequencies and its angles."""
    rows = max(1, _POINTS_AT_ONCE // max(len(steering), mics))
    for i in range(0, len(f), rows):
        for j in range(0, len(steering), _POINTS_AT_ONCE):
            part = np.s_[i : i + rows, j : j + _POINTS_AT_ONCE]
            yield part, f[part[0]], steering[part[1]]


def _axis(name: str, values: ArrayLike) -> Floats:
    axis = np.array(values, dtype=float).ravel()
    if not (axis.size and np.isfinite(axis).all()):
        raise InputError(f"{name} must hold one or more finite numbers.")
    return axis
