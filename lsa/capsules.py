"""Measured microphones, in place of the ideal ones of equation (1). See "Real microphones"."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, as_dict, element_pattern
from lsa.errors import InputError, warn

LEVEL_HZ = 1000  # where data sheets state a sensitivity


@dataclass(frozen=True, eq=False)
class Capsules:
    """The responses of some kinds of microphone, round the horizontal, from `load_capsules`.

    Only ratios count. A kind's *gain* is the multiple of equation (1) that fits it best.
    An array's responses are divided by the gain of its least directional kind, and each kind is
    then levelled at 1 kHz. A Fourier series fills in between the angles, and straight lines in log
    frequency between the rows. Outside the band, the nearest row holds.

    Attributes
    ----------
    frequencies_hz : numpy.ndarray, shape (F,)
        The rising frequencies, in Hz.
    angles_deg : numpy.ndarray, shape (T,)
        Even steps round the circle, in degrees counter-clockwise from the microphone's front.
    responses : dict
        For each kind's a_m, its complex amplitudes, shape (F, T).
    name : str
        What messages and summaries call the table.
    """

    frequencies_hz: Floats = field(repr=False)
    angles_deg: Floats = field(repr=False)
    responses: Mapping[float, Complexes] = field(repr=False)
    name: str = "the table"

    def patterns(
        self, directivities: ArrayLike, frequencies_hz: ArrayLike, angles_deg: ArrayLike
    ) -> Complexes:
        """The levelled responses, which stand in for equation (1).

        Parameters
        ----------
        directivities : array_like, shape (M,)
            The a_m of each microphone. The table must have them all.
        frequencies_hz : array_like, shape (F,)
            Frequencies in Hz. One number counts as a list of one.
        angles_deg : array_like, shape (T,)
            Where waves come from, in degrees.
            0° points along +x, and 90° is where the microphones face.

        Returns
        -------
        numpy.ndarray, shape (F, T, M)
            Complex amplitudes. At 1 kHz, each kind's gain has a size of 1.
        """
        responses = self._relative_responses(directivities, frequencies_hz)
        return self._interpolation(angles_deg) @ responses / self.sensitivities(directivities)

    def gains(self, directivities: ArrayLike, frequencies_hz: ArrayLike) -> Complexes:
        """Each microphone's gain over that of the least directional, unlevelled, shape (F, M)."""
        responses = self._relative_responses(directivities, frequencies_hz)
        return _nearest_multiple(responses, directivities, self.angles_deg)

    def sensitivities(self, directivities: ArrayLike) -> Floats:
        """The size of `gains` at 1 kHz, shape (M,)."""
        return np.asarray(abs(self.gains(directivities, LEVEL_HZ)[0]), dtype=float)

    def _relative_responses(self, directivities: ArrayLike, frequencies_hz: ArrayLike) -> Complexes:
        """The responses over the least directional kind's gain, shape (F, T, M)."""
        a = np.array(directivities, dtype=float, ndmin=1)
        log_f = np.log(np.atleast_1d(frequencies_hz))
        place = np.interp(log_f, np.log(self.frequencies_hz), np.arange(len(self.frequencies_hz)))
        used, index = np.unique([np.floor(place), np.ceil(place)], return_inverse=True)
        below, above = index.reshape(2, -1)
        rows = np.stack([self._response(each)[used.astype(int)] for each in a], axis=-1)
        rows = rows / _nearest_multiple(rows, a, self.angles_deg)[:, a.argmax(), None, None]
        share = (place % 1)[:, None, None]
        return (1 - share) * rows[below] + share * rows[above]

    def _response(self, a: float) -> Complexes:
        if a not in self.responses:
            kinds = ", ".join(f"{kind:g}" for kind in self.responses)
            raise InputError(
                f"The array has a microphone with a_m = {a:g}, but {self.name} has only {kinds}. "
                "Add columns for it, or use those kinds in the array."
            )
        return self.responses[a]

    def _interpolation(self, angles_deg: ArrayLike) -> Floats:
        """What each measured angle adds to the Fourier series at these, shape (these, measured)."""
        orders = np.arange(1, (len(self.angles_deg) + 1) // 2)
        wanted = np.exp(1j * np.outer(np.radians(angles_deg), orders))
        known = np.exp(1j * np.outer(np.radians(self.angles_deg + 90), orders))
        return (1 + 2 * (wanted @ known.conj().T).real) / len(self.angles_deg)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class MeasuredArray(Array):
    """An array that hears by a table's responses. Give it wherever an `Array` goes."""

    capsules: Capsules = field(kw_only=True)

    def __init__(self, *arguments: Any, capsules: Capsules, **named: Any) -> None:
        super().__init__(*arguments, **named)
        object.__setattr__(self, "capsules", capsules)

    def __eq__(self, other: object) -> bool:
        return getattr(other, "capsules", None) is self.capsules and super().__eq__(other)

    __hash__ = Array.__hash__

    @property
    def levelling_gains(self) -> Floats:
        """The factors that level the channels, shape (M,): the array's, or else the table's."""
        if self.sensitivity_db:
            return super().levelling_gains
        return 1 / self.capsules.sensitivities(self.directivities)

    def _patterns(self, frequencies_hz: ArrayLike, angles_deg: ArrayLike) -> Complexes:
        return self.capsules.patterns(self.directivities, frequencies_hz, angles_deg)


def with_capsules(array: Array, measured: Capsules | None) -> Array:
    """The array with these measured microphones, or as it is if there are none."""
    return array if measured is None else MeasuredArray(**as_dict(array), capsules=measured)


def relative_power(array: Array, f: ArrayLike) -> Floats | float:
    """The power of each microphone's gain at F frequencies in Hz, against 1 kHz, shape (F, M)."""
    if not isinstance(array, MeasuredArray):
        return 1.0
    gains = array.capsules.gains(array.directivities, f)
    return (abs(gains) / array.capsules.sensitivities(array.directivities)) ** 2


def _nearest_multiple(responses: Complexes, a: ArrayLike, from_front_deg: Floats) -> Complexes:
    """The multiple of (1) nearest to each response of shape (F, T, M), as (F, M)."""
    ideal = element_pattern(a, from_front_deg + 90)
    return np.sum(responses * ideal, axis=1) / np.sum(ideal**2, axis=0)


def check_band(measured: Capsules, frequencies_hz: ArrayLike) -> None:
    """Warn if some of these frequencies, in Hz, lie outside the table's band."""
    f = np.asarray(frequencies_hz)
    low, high = measured.frequencies_hz[[0, -1]]
    if f.min() < low or f.max() > high:
        warn(
            f"The microphones in {measured.name} are known from {low:g} to {high:g} Hz, and beyond "
            "that their nearest row is used. To keep to what is known, set f_low_hz and f_high_hz."
        )
