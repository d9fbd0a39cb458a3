"""The one set of parameters shared by Python, the notebooks, YAML files and the command line."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import partial
from inspect import getdoc
from typing import Any

import numpy as np

from lsa.array import MAX_LENGTH_M, MAX_MICS, Floats
from lsa.errors import InputError, quote, suggest
from lsa.pattern import MAX_ORDER, named_pattern
from lsa.values import choice, directivity, is_null, items, number, whole

MAX_GRID_POINTS = 10**6
KNEE_HZ = 4000  # the paper tells its results below this frequency from those above it
READING = ("error_measure", "average", "loading")
Reader = Callable[[str, Any], Any]


def _pattern(name: str, value: Any) -> tuple[float, ...]:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return named_pattern(value)
    alpha = tuple(number(name, item, -100, 100) for item in items(name, value))
    if len(alpha) > MAX_ORDER + 1:
        raise InputError(
            f"pattern has order {len(alpha) - 1}. Give at most {MAX_ORDER + 1} coefficients."
        )
    if abs(sum(alpha) - 1) > 0.0015:  # room for coefficients rounded to three decimals
        raise InputError(f"pattern sums to {sum(alpha):g}. Scale its coefficients to sum to one.")
    return alpha


def _capsules(name: str, value: Any) -> tuple[float, ...]:
    return tuple(sorted({directivity(name, item) for item in items(name, value)}))


def _setting(default: Any, meaning: str, read: Reader, allowed: str) -> Any:
    return field(default=default, metadata={"meaning": meaning, "read": read, "allowed": allowed})


def _ranged(default: Any, meaning: str, read: Any, low: float, high: float) -> Any:
    return _setting(default, meaning, partial(read, low=low, high=high), f"{low} to {high}")


def _one_of(meaning: str, *options: str) -> Any:
    return _setting(options[0], meaning, partial(choice, options=options), " or ".join(options))


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Checked, immutable settings, given by keyword. The defaults are the paper's.

    A name ends in its unit. Angles are counter-clockwise from +x, along the array, so microphones
    face 90°. The coefficients of ``pattern`` multiply cos nθ, and not the powers of cos θ.
    Numbers and lists may also be given as text. A bad value raises `InputError`.

    >>> import lsa
    >>> params = lsa.Parameters(mics=8, pattern="cardioid-1")
    >>> params.pattern
    (0.5, 0.5)
    >>> params.replace(filter="exact").mics
    8
    """

    mics: int = _ranged(
        7, "microphones M, of which (23) needs 6 (2 × truncation + 2)", whole, 1, MAX_MICS
    )
    min_spacing_m: float = _ranged(0.02, "minimum spacing of the microphones", number, 0.0001, 1)
    aperture_m: float = _ranged(
        0.15, "aperture L that the array may fill", number, 0.0001, MAX_LENGTH_M
    )
    reference_m: float | None = _ranged(
        None, "phase reference; if unset, L/2 in a search, else the array's own", number, -100, 100
    )
    f_low_hz: float = _ranged(200, "lower edge of the band", number, 1, 200_000)
    f_high_hz: float = _ranged(8000, "upper edge of the band", number, 1, 200_000)
    f_step_hz: float = _ranged(100, "step of the frequency grid", number, 0.001, 200_000)
    steer_min_deg: float = _ranged(0, "first steering direction", number, -360, 360)
    steer_max_deg: float = _ranged(180, "last steering direction", number, -360, 360)
    steer_step_deg: float = _ranged(5, "step of the steering grid", number, 0.001, 360)
    pattern: tuple[float, ...] = _setting(
        (0.309, 0.484, 0.207),
        "coefficients of cos nθ in the IDP (8), or a name like cardioid-3",
        _pattern,
        f"order up to {MAX_ORDER}, sum 1",
    )
    truncation: int | None = _ranged(
        None, "truncation order of (16); if unset, the pattern's order", whole, 0, MAX_MICS // 2 - 1
    )
    speed_of_sound: float = _ranged(340, "in m/s", number, 50, 10_000)
    error_measure: str = _one_of("what (9) compares", "complex", "magnitude", "shape")
    average: str = _one_of("what is averaged over the grid", "linear", "db")
    filter: str = _one_of(
        "filter (23), the exact one or the quiet one", "jacobi-anger", "exact", "quiet"
    )
    loading: float = _ranged(0, "added to the diagonal inside (23)", number, 0, 1000)
    min_wng_db: float = _ranged(-10, "floor on the WNG, except for (23)", number, -200, 100)
    capsules: tuple[float, ...] | None = _setting(
        None, "the a_m that a search may use; if unset, any", _capsules, "list of names, or 0 to 1"
    )
    search: str = _one_of("Algorithm 1, or a longer search", "ga", "thorough")
    population: int = _ranged(400, "individuals in a generation", whole, 2, 100_000)
    generations: int = _ranged(120, "generations after the first", whole, 0, 100_000)
    crossover: float = _ranged(0.8, "probability that a pair is crossed", number, 0, 1)
    mutation: float = _ranged(0.05, "probability that a gene mutates", number, 0, 1)
    seed: int = _ranged(
        0, "seed of random draws; name none, and LSA-I is the best of repeats", whole, 0, 2**32 - 1
    )
    repeats: int = _ranged(10, "searches to compare, each with its own seed", whole, 1, 1000)
    look_deg: float = _ranged(
        60, "steering direction of Fig. 3, export and apply", number, -360, 360
    )
    pattern_hz: float = _ranged(1000, "frequency of Fig. 5", number, 1, 200_000)
    sample_rate_hz: int = _ranged(48000, "sample rate of exported filters", whole, 1000, 768_000)
    taps: int = _ranged(1024, "length of exported filters", whole, 8, 65_536)

    def __post_init__(self) -> None:
        for spec in fields(self):
            value = getattr(self, spec.name)
            unset = spec.default is None and is_null(value)
            checked = None if unset else spec.metadata["read"](spec.name, value)
            object.__setattr__(self, spec.name, checked)
        self._check_grids()
        needed = (self.mics - 1) * self.min_spacing_m
        if needed > self.aperture_m + 1e-12:
            raise InputError(
                f"mics is {self.mics}, and at min_spacing_m {self.min_spacing_m:g} they need "
                f"{needed:g} m, but aperture_m is {self.aperture_m:g}. Set aperture_m to "
                f"{needed:g} or more, or lower mics or min_spacing_m."
            )
        if self.truncation_order < self.order:
            raise InputError(
                f"truncation is {self.truncation}, below the pattern's order. "
                f"Use {self.order} or more, or leave it unset."
            )

    def _check_grids(self) -> None:
        first, last = self.steer_min_deg, self.steer_max_deg
        if first > last >= first - 360 >= -360:
            raise InputError(
                f"steer_min_deg ({first:g}) is above steer_max_deg ({last:g}). To steer through "
                f"0°, set steer_min_deg to {first - 360:g}. For the opposite sector, swap them."
            )
        for low, high in ("f_low_hz", "f_high_hz"), ("steer_min_deg", "steer_max_deg"):
            if getattr(self, low) > getattr(self, high):
                raise InputError(
                    f"{low} ({getattr(self, low):g}) is above {high} ({getattr(self, high):g}). "
                    "Swap them, or change one."
                )
        if self.steer_max_deg - self.steer_min_deg > 360:
            raise InputError("steer_min_deg to steer_max_deg is over one turn. Narrow it to 360.")
        points = (1 + _steps(self.f_low_hz, self.f_high_hz, self.f_step_hz)) * (
            1 + _steps(self.steer_min_deg, self.steer_max_deg, self.steer_step_deg)
        )
        if points > MAX_GRID_POINTS:
            raise InputError(
                f"The grid has {points:,} points, and the limit is {MAX_GRID_POINTS:,}. "
                "Raise f_step_hz or steer_step_deg."
            )

    def replace(self, /, **changes: Any) -> Parameters:
        """Return a copy with some values changed.

        Parameters
        ----------
        **changes
            New values, such as ``mics=8``. A misspelt name is refused with a suggestion.

        Returns
        -------
        Parameters
            The copy, checked anew.
        """
        check_names(changes)
        return Parameters(**(asdict(self) | changes))

    @property
    def order(self) -> int:
        """The order N of the IDP."""
        return len(self.pattern) - 1

    @property
    def truncation_order(self) -> int:
        """The truncation order of equation (16) that is in force."""
        return self.order if self.truncation is None else self.truncation

    @property
    def reading(self) -> str:
        """How these settings read the paper, as in ``error_measure = shape``; by default, empty."""
        names = READING if self.filter == "jacobi-anger" else READING[:2]  # only (23) is loaded
        return ", ".join(
            f"{name} = {spell(getattr(self, name))}"
            for name in names
            if getattr(self, name) != getattr(Parameters, name)
        )

    @property
    def frequencies_hz(self) -> Floats:
        """The frequency grid in Hz, both ends included, shape (F,)."""
        return _grid(self.f_low_hz, self.f_high_hz, self.f_step_hz)

    @property
    def steering_deg(self) -> Floats:
        """The steering grid in degrees, both ends included, shape (S,)."""
        return _grid(self.steer_min_deg, self.steer_max_deg, self.steer_step_deg)


NAMES = tuple(spec.name for spec in fields(Parameters))


def _steps(low: float, high: float, step: float) -> int:
    return max(math.ceil((high - low) / step - 1e-9), 1) if high > low else 0


def _grid(low: float, high: float, step: float) -> Floats:
    return np.append(low + step * np.arange(_steps(low, high, step)), high)


def check_names(names: Iterable[object], also: Iterable[str] = ()) -> None:
    """Refuse any name that is neither a parameter nor in `also`."""
    known = [*NAMES, *also]
    for name in names:
        if name == "array_file" and name not in known:
            raise InputError(
                "array_file works only with make figures, and in the notebooks that take an array. "
                "Remove it here, and give the path as an argument, as in lsa reproduce mine.csv."
            )
        if name not in known:
            raise InputError(f"There is no parameter {quote(name)}. {suggest(name, known)}")


def stated(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out a seed that is null. So a seed is named if it is among the settings that remain."""
    unnamed = is_null(settings.get("seed"))
    return {name: value for name, value in settings.items() if not (unnamed and name == "seed")}


def resolved(params: Parameters) -> dict[str, Any]:
    """Return the values in force, ready for JSON."""
    return asdict(params) | {"truncation": params.truncation_order}


def spell(value: Any) -> str:
    """Write a parameter's value as a parameter file would."""
    if isinstance(value, tuple):
        return "[" + ", ".join(f"{item:.5g}" for item in value) + "]"
    if value is None:
        return "null"
    return value if isinstance(value, str) else f"{value:.10g}"


def describe_parameters() -> list[tuple[str, str, str, str]]:
    """The name, default, meaning and allowed values of each parameter."""
    return [
        (spec.name, spell(spec.default), spec.metadata["meaning"], spec.metadata["allowed"])
        for spec in fields(Parameters)
    ]


Parameters.__doc__ = f"{getdoc(Parameters)}\n\nParameters\n----------"
for _name, _, _meaning, _allowed in describe_parameters():
    _default = repr(getattr(Parameters, _name))
    Parameters.__doc__ += f"\n{_name}\n    {_meaning} ({_allowed}; by default {_default})"


def differences(params: Parameters) -> dict[str, str]:
    """Each parameter that is not at its default, and words such as "mics = 8 (default 7)"."""
    paper = asdict(Parameters())
    now = asdict(params)
    if params.truncation == params.order:
        now["truncation"] = None
    return {
        name: f"{name} = {spell(value)} (default {spell(paper[name])})"
        for name, value in now.items()
        if value != paper[name]
    }


def rerun_notice(params: Parameters) -> str:
    """Say how a result's settings differ from the paper's, or nothing if they do not."""
    apart = *READING, "repeats"  # a reading has its own sentence, and one result has no repeats
    changes = [words for name, words in differences(params).items() if name not in apart]
    sentences = []
    if changes:
        sentences.append(f"This rerun differs from the paper's settings: {'; '.join(changes)}.")
        sentences.append("Its results and verdicts describe this rerun, not the paper.")
    if params.reading:
        sentences.append(f"Results are under the reading {params.reading}, not the default one.")
    return " ".join(sentences)


def under_reading(params: Parameters) -> str:
    """The words that follow an error wherever one is shown. There are none for the default."""
    return f" (reading: {params.reading})" if params.reading else ""
