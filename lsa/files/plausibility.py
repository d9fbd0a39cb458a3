"""Tell whether a table can be what it says: capsules near equation (1), measured on one spot."""

from __future__ import annotations

import numpy as np

from lsa.array import Complexes, Floats, element_pattern
from lsa.capsules import Capsules
from lsa.metrics import db

MOST_MISFIT_DB = -12
LEAST_STEADINESS = 0.7


def fault(measured: Capsules) -> str:
    """Name the likely cause and its fix if the table is not plausible, or else return nothing."""
    rows = _rows(measured, 1000, 4000)  # lower, an offset hides; higher, real capsules stray
    for a, response in measured.responses.items():
        misfit_db = _misfit_db(response[rows], _ideal(measured, a))
        if misfit_db > MOST_MISFIT_DB:
            return (
                f"{_cause(measured, a, response[rows])} (The kind {a:g} is {misfit_db:.0f} dB "
                f"from the ideal capsule, and up to {MOST_MISFIT_DB} dB is plausible.)"
            )
    rows = _rows(measured, 1000, 8000)
    kinds = list(measured.responses)
    phases = np.angle(measured.gains(kinds, measured.frequencies_hz[rows]))
    for a, phase in zip(kinds, phases.T, strict=True):
        if abs(np.mean(np.exp(1j * phase))) < LEAST_STEADINESS:
            return (
                f"The phase between the kinds {max(kinds):g} and {a:g} keeps turning with "
                "frequency, so one was recorded later than the other. Take that delay off."
            )
    return ""


def has_phases(measured: Capsules) -> bool:
    """Whether any phase is other than zero."""
    return any(np.angle(response).any() for response in measured.responses.values())


def _cause(measured: Capsules, a: float, response: Complexes) -> str:
    if _misfit_db(abs(response), abs(_ideal(measured, a))) > MOST_MISFIT_DB:
        turned = {turn: _ideal(measured, a, turn) for turn in range(0, 360, 5)}
        misfits = {turn: _misfit_db(abs(response), abs(ideal)) for turn, ideal in turned.items()}
        front = min(misfits, key=lambda turn: misfits[turn].round(6))
        if misfits[front] <= MOST_MISFIT_DB:
            return f"The capsules face {front}°. Count angle_deg from their front, as 0°."
        return "Its levels are not those of the kinds that it names. Check the headings."
    if not has_phases(measured):
        return "It has no phases, so a rear lobe has the wrong sign. Measure the phases too."
    return (
        "Its levels fit, but not its phases: the capsule was probably turned about a point off "
        "its centre. Take that delay off, or measure again with the capsule on the axis."
    )


def _rows(measured: Capsules, low_hz: float, high_hz: float) -> np.ndarray:
    """Which rows lie in this band, or which is the nearest to it."""
    f = measured.frequencies_hz
    outside = abs(f - f.clip(low_hz, high_hz))
    return outside == outside.min()


def _ideal(measured: Capsules, a: float, front_deg: float = 0) -> Floats:
    return element_pattern(a, measured.angles_deg - front_deg + 90)[:, 0]


def _misfit_db(response: np.ndarray, ideal: np.ndarray) -> Floats:
    """The mean share of each row's power that no multiple of the ideal pattern accounts for."""
    fitted = abs(response @ ideal) ** 2 / (ideal @ ideal)
    return db(np.mean(1 - fitted / np.sum(abs(response) ** 2, axis=1)))
