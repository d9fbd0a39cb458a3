"""Designs and grids as the plain data that a page computes from."""

from typing import Any

import numpy as np

from lsa.array import Array
from lsa.errors import InputError
from lsa.evaluation import Evaluation, referenced
from lsa.parameters import Parameters, resolved

MOST_FREQUENCIES = 200
FILTERS = ("jacobi-anger", "exact")  # those that the page can compute
FILTER_SETTINGS = ("filter", "min_wng_db", "loading")
SETTINGS = (*FILTER_SETTINGS, "error_measure", "average")
GEOMETRY = ("positions_m", "directivities", "reference_m")
MODEL = ("pattern", "truncation", "speed_of_sound")


def values(params: Parameters, names: tuple[str, ...]) -> dict[str, Any]:
    """The values in force of some parameters."""
    return {name: resolved(params)[name] for name in names}


def describe(array: Array, params: Parameters, names: tuple[str, ...]) -> dict[str, Any]:
    """An array's geometry, with the phase reference in force, and some parameters."""
    array = referenced(array, params)
    return {name: getattr(array, name) for name in GEOMETRY} | values(params, names)


def needs_python(design: Evaluation) -> bool:
    """Tell whether only Python can compute the filter: a user's function, or the quiet one."""
    return design.filter_name not in FILTERS


def require_ideal(name: str, design: Evaluation) -> None:
    """Refuse a design for measured capsules, as the page would draw it with ideal ones."""
    if design.measured is not None:
        raise InputError(
            f"The design {name!r} is for measured capsules, and the widgets know only ideal ones. "
            "Draw it with lsa.figures instead."
        )


def steering_grid(params: Parameters, step_deg: float = 1) -> list[float]:
    """Even angles over the steering range, at most `step_deg` apart."""
    low, high = params.steer_min_deg, params.steer_max_deg
    return np.linspace(low, high, int(np.ceil((high - low) / step_deg)) + 1).tolist()


def frequency_grid(params: Parameters, most: int = MOST_FREQUENCIES) -> list[float]:
    """An even grid of up to `most` frequencies: a subset of the full one, if that fits well."""
    count = len(params.frequencies_hz)
    most = min(count, most, MOST_FREQUENCIES)
    fitting = [n for n in range(most // 2 + 1, most + 1) if n > 1 and (count - 1) % (n - 1) == 0]
    return np.linspace(params.f_low_hz, params.f_high_hz, max(fitting, default=most)).tolist()
