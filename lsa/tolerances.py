"""What imperfect microphones do to a design. See the chapter "Tolerances"."""

import numpy as np

from lsa.array import Array, Floats
from lsa.evaluation import METRICS, Evaluation
from lsa.metrics import measure
from lsa.values import number, whole


def monte_carlo(
    design: Evaluation,
    *,
    gain_db: float = 0.5,
    phase_deg: float = 2.0,
    position_m: float = 0.0005,
    directivity: float = 0.02,
    trials: int = 200,
) -> dict[str, Floats]:
    """Apply a design's filters for ``look_deg`` to randomly imperfect copies of its array.

    Each error is normal, independent between microphones and the same at all frequencies. The
    keyword arguments are the standard deviations. An a_m that leaves [0, 1] is clipped. The draws
    follow ``design.params.seed``.

    Returns
    -------
    dict
        ``df``, ``wng``, ``error`` and ``gain``, linear, each of shape (trials, F).
    """
    spreads = [
        number("gain_db", gain_db, 0, 20),
        number("phase_deg", phase_deg, 0, 180),
        number("position_m", position_m, 0, 0.05),
        number("directivity", directivity, 0, 1),
    ]
    look = design.at(steering_deg=design.params.look_deg)
    array, filters = look.array, look.filters()
    shape = whole("trials", trials, 1, 100_000), 4, len(array)
    draws = np.random.default_rng(look.params.seed).normal(0, np.array(spreads)[:, None], shape)
    outcomes = []
    for gain, phase, shift, blend in draws:
        built = Array(
            array.positions_m + shift, (array.directivities + blend).clip(0, 1), array.reference_m
        )
        # A microphone's complex gain g acts on the output h^H d as a filter h conj(g) would.
        seen = filters * 10 ** (gain / 20) * np.exp(-1j * np.radians(phase))
        outcomes.append(measure(seen, built, look.params, look.frequencies_hz, look.steering_deg))
    return {name: np.array([outcome[name][:, 0] for outcome in outcomes]) for name in METRICS}
