"""What imperfect microphones do to a design. See the chapter "Why this array"."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, wavenumber
from lsa.capsules import relative_power
from lsa.errors import InputError
from lsa.evaluation import METRICS, Evaluation
from lsa.metrics import mean_db, measure
from lsa.parameters import Parameters
from lsa.values import number, whole

# The standard deviations that we assume of ordinary, uncalibrated microphones.
GAIN_DB = 0.5
PHASE_DEG = 2.0
POSITION_M = 0.0005
DIRECTIVITY = 0.02


def monte_carlo(
    design: Evaluation,
    *,
    gain_db: float = GAIN_DB,
    phase_deg: float = PHASE_DEG,
    position_m: float = POSITION_M,
    directivity: float = DIRECTIVITY,
    trials: int = 200,
) -> dict[str, Floats]:
    """Apply a design's filters for ``look_deg`` to randomly imperfect copies of its array.

    Each error is normal, independent between microphones and the same at all frequencies. An a_m
    that leaves [0, 1] is clipped. The draws follow ``design.params.seed``.

    Parameters
    ----------
    design : Evaluation
        The perfect array and its filters, at F frequencies.
    gain_db : float
        The standard deviation of a microphone's gain, in dB.
    phase_deg : float
        That of its phase, in degrees.
    position_m : float
        That of its position along the line, in metres.
    directivity : float
        That of its a_m.
    trials : int
        The number of copies.

    Returns
    -------
    dict
        ``df``, ``wng``, ``error`` and ``gain``, linear, each of shape (trials, F).
    """
    if design.measured is not None:
        raise InputError("monte_carlo varies ideal microphones. For a table, use as_built_db.")
    spreads = _spreads(gain_db, phase_deg, position_m, directivity)
    look = design.at(steering_deg=design.params.look_deg)
    array, filters = look.array, look.filters()
    shape = whole("trials", trials, 1, 100_000), 4, len(array)
    rng = np.random.default_rng(look.params.seed)
    draws = rng.normal(0, np.array(spreads)[:, None], shape)
    outcomes = []
    for gain, phase, shift, blend in draws:
        positions = array.positions_m + shift
        directivities = (array.directivities + blend).clip(0, 1)
        built = Array(positions, directivities, array.reference_m)
        # A microphone's complex gain g acts on the output h^H d as a filter h conj(g) would.
        seen = filters * 10 ** (gain / 20) * np.exp(-1j * np.radians(phase))
        outcomes.append(measure(seen, built, look.params, look.frequencies_hz, look.steering_deg))
    return {name: np.array([outcome[name][:, 0] for outcome in outcomes]) for name in METRICS}


def mismatch(
    array: Array,
    params: Parameters,
    frequencies_hz: ArrayLike,
    *,
    gain_db: float = GAIN_DB,
    phase_deg: float = PHASE_DEG,
    position_m: float = POSITION_M,
    directivity: float = DIRECTIVITY,
) -> Floats:
    """The mean square, over all angles, of the error in each microphone's response.

    These are the D_m of the chapter "Why this array", to first order in the errors.

    Parameters
    ----------
    array : Array
        The M perfect microphones.
    params : Parameters
        It gives the speed of sound.
    frequencies_hz : array_like
        The F frequencies.
    gain_db, phase_deg, position_m, directivity : float
        Standard deviations, as for `lsa.monte_carlo`.

    Returns
    -------
    numpy.ndarray
        Powers, linear, shape (F, M).
    """
    gain, phase, shift, blend = _spreads(gain_db, phase_deg, position_m, directivity)
    a = np.array(array.directivities)
    k = wavenumber(frequencies_hz, params.speed_of_sound)[:, None]
    variance = (gain * np.log(10) / 20) ** 2 + np.radians(phase) ** 2
    of_response = variance * (a**2 + (1 - a) ** 2 / 2)
    of_position = (k * shift) ** 2 * (a**2 / 2 + (1 - a) ** 2 / 8)
    return of_response + of_position + 1.5 * blend**2


def as_built_db(design: Evaluation, **spreads: float) -> float:
    """The overall error to expect of real microphones that are given the perfect array's filters.

    To first order, mismatch adds the sum of D_m times the squared size of h_m to the error (9).
    That holds for the complex error, so this is the measure whatever ``error_measure`` says.

    Parameters
    ----------
    design : Evaluation
        The perfect array and its filters.
    **spreads : float
        ``gain_db``, ``phase_deg``, ``position_m`` and ``directivity``, as for `lsa.monte_carlo`.

    Returns
    -------
    float
        The mean of the expected error over the design's grid, in dB.
    """
    h = design.filters()
    params = design.params.replace(error_measure="complex")
    grid = design.frequencies_hz, design.steering_deg
    own = measure(h, design.microphones, params, *grid)["error"]
    return float(mean_db(own + added_error(design, h, **spreads), params))


def added_error(design: Evaluation, filters: Complexes, **spreads: float) -> Floats:
    """The error that mismatch adds to (9): the sum of D_m times the squared size of h_m.

    Parameters
    ----------
    design : Evaluation
        The perfect array, at F frequencies. If its microphones are measured, each D_m follows that
        microphone's gain.
    filters : numpy.ndarray, shape (F, S, M)
        Complex weights h, such as ``design.filters()``.
    **spreads : float
        ``gain_db``, ``phase_deg``, ``position_m`` and ``directivity``, as for `lsa.monte_carlo`.

    Returns
    -------
    numpy.ndarray, shape (F, S)
        Linear powers.
    """
    power = mismatch(design.array, design.params, design.frequencies_hz, **spreads)
    power = power * relative_power(design.microphones, design.frequencies_hz)
    return np.sum(power[:, None] * abs(filters) ** 2, axis=2)


def _spreads(gain_db: float, phase_deg: float, position_m: float, directivity: float) -> list:
    return [
        number("gain_db", gain_db, 0, 20),
        number("phase_deg", phase_deg, 0, 180),
        number("position_m", position_m, 0, 0.05),
        number("directivity", directivity, 0, 1),
    ]
