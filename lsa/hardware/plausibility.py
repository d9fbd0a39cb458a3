"""Tell whether a table can be what it says: microphones near equation (1), measured on one spot."""

from __future__ import annotations

import numpy as np

from lsa.array import Complexes, Floats, element_pattern, wavenumber
from lsa.capsules import LEVEL_HZ, Capsules
from lsa.metrics import db
from lsa.parameters import Parameters

MOST_MISFIT_DB = -12
LEAST_STEADINESS = 0.7
MOST_PHASE_DEG = 25
MOST_OFFSET_MM = 4.5  # the patterns of one real microphone lie 3 to 4 mm from their common centre


def reason_to_refuse(measured: Capsules) -> str:
    """Name the likely cause and its fix if the table is not plausible, or else return nothing."""
    rows = _rows_in_band(measured, 1000, 4000)  # lower, an offset hides; higher, real ones stray
    for a, response in measured.responses.items():
        misfit_db = _misfit_db(response[rows], _ideal_pattern(measured, a))
        if misfit_db > MOST_MISFIT_DB:
            return (
                f"{_likely_cause(measured, a, response[rows])} (For a_m = {a:g}, "
                f"{10 ** (misfit_db / 10):.0%} of the power does not fit equation (1). "
                f"Up to {10 ** (MOST_MISFIT_DB / 10):.0%} is plausible.)"
            )
    rows = _rows_in_band(measured, 1000, 8000)
    kinds = list(measured.responses)
    phases = np.angle(measured.gains(kinds, measured.frequencies_hz[rows]))
    for a, phase in zip(kinds, phases.T, strict=True):
        if abs(np.mean(np.exp(1j * phase))) < LEAST_STEADINESS:
            return (
                f"The phase between a_m = {max(kinds):g} and {a:g} keeps turning with "
                "frequency, so one was recorded later than the other. Take that delay off."
            )
    return ""


def reason_to_warn(measured: Capsules) -> str:
    """Name what may be true of real microphones, but ruins the filters if it is not, or nothing."""
    if not _has_phases(measured):
        return (
            "All its phases are zero. A microphone whose level changes with frequency turns the "
            "phase too, and filters cannot mend what the table leaves out. Measure the phases."
        )
    kinds = list(measured.responses)
    bass_hz = measured.frequencies_hz[measured.frequencies_hz < LEVEL_HZ]
    treble = measured.gains(kinds, 4000)[0]
    bass = measured.gains(kinds, [LEVEL_HZ, *bass_hz[::-1]])
    for a, high, low in zip(kinds, treble, (bass / bass[0]).T, strict=True):
        if abs(phase_deg := np.angle(high, deg=True)) > MOST_PHASE_DEG:
            return (
                f"At 4 kHz, a_m = {max(kinds):g} and {a:g} differ in phase by "
                f"{abs(phase_deg):.0f}°. The filters undo that, so your recordings must have it "
                "too. If it is a delay in the measurement, or a polarity that you have mended "
                "since, take it off the table."
            )
        if (offset_mm := _offset_mm(measured, a)) > MOST_OFFSET_MM:
            return (
                f"The kind a_m = {a:g} seems to lie {offset_mm:.0f} mm from the point that it was "
                "turned about. The filters take it to lie as far from its place in the array. "
                "If it will not, take that delay off the table."
            )
        if _falls_with_no_lead(low):
            return (
                f"The bass of a_m = {a:g} falls, but its phase does not lead there, as a "
                "real microphone's does. The phases may have the wrong sign: they must be in "
                "degrees, and negative for a delay. If yours are positive for one, negate them all."
            )
    return ""


def _falls_with_no_lead(gains: Complexes) -> bool:
    """Judge the gains against 1 kHz, from there downward, where they first fall or turn clearly."""
    level_db, phase_deg = db(abs(gains) ** 2), np.angle(gains, deg=True)
    fallen, turned = level_db < -3, abs(phase_deg) > 10
    i, j = fallen.argmax(), turned.argmax()
    no_lead = fallen[i] and phase_deg[i] < 5
    lags = level_db[j] < -0.1 and phase_deg[j] < -10
    return bool(no_lead or lags)


def _offset_mm(measured: Capsules, a: float) -> float:
    """How far from the axis lies the ideal microphone that fits this kind best."""
    rows = _rows_in_band(measured, 1000, 4000)
    k = wavenumber(measured.frequencies_hz[rows], Parameters.speed_of_sound)
    directions = np.exp(-1j * np.radians(measured.angles_deg))
    response, ideal = measured.responses[a][rows], _ideal_pattern(measured, a)

    def misfit_db(place_mm: complex) -> float:
        lead = np.outer(k, (place_mm * directions).real / 1000)
        centred = response * np.exp(-1j * lead)
        return float(_misfit_db(centred, ideal))

    places_mm = [complex(x, y) for x in range(-10, 11) for y in range(-10, 11)]
    nearest = min(places_mm, key=misfit_db)
    return abs(nearest)


def _has_phases(measured: Capsules) -> bool:
    """Whether any phase is other than zero."""
    return any(np.angle(response).any() for response in measured.responses.values())


def _likely_cause(measured: Capsules, a: float, response: Complexes) -> str:
    if _misfit_db(abs(response), abs(_ideal_pattern(measured, a))) > MOST_MISFIT_DB:
        turned = {turn: _ideal_pattern(measured, a, turn) for turn in range(0, 360, 5)}
        misfits = {turn: _misfit_db(abs(response), abs(ideal)) for turn, ideal in turned.items()}
        front = min(misfits, key=lambda turn: misfits[turn].round(6))
        if misfits[front] <= MOST_MISFIT_DB:
            return f"The microphones face {front}°. Count angle_deg from their front, as 0°."
        return "Its levels are not those of the kinds that it names. Check the headings."
    if not _has_phases(measured):
        return "It has no phases, so a rear lobe has the wrong sign. Measure the phases too."
    return (
        "Its levels fit, but not its phases: the microphone was probably turned about a point off "
        "its centre. Take that delay off, or measure again with the microphone on the axis."
    )


def _rows_in_band(measured: Capsules, low_hz: float, high_hz: float) -> np.ndarray:
    """Which rows lie in this band, or which is the nearest to it."""
    f = measured.frequencies_hz
    outside = abs(f - f.clip(low_hz, high_hz))
    return outside == outside.min()


def _ideal_pattern(measured: Capsules, a: float, front_deg: float = 0) -> Floats:
    return element_pattern(a, measured.angles_deg - front_deg + 90)[:, 0]


def _misfit_db(response: np.ndarray, ideal: np.ndarray) -> Floats:
    """The mean share of each row's power that no multiple of (1) accounts for."""
    fitted = abs(response @ ideal) ** 2 / (ideal @ ideal)
    return db(np.mean(1 - fitted / np.sum(abs(response) ** 2, axis=1)))
