"""What the CSV and XML readers share: capsule names, and points in space that must form a line."""

import re

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Floats
from lsa.errors import InputError, quote, suggest
from lsa.values import number

OFF_LINE_M = 1e-4
CAPSULES = {
    "omni": 1.0,
    "omnidirectional": 1.0,
    "subcardioid": 0.7,
    "cardioid": 0.5,
    "supercardioid": 0.37,
    "hypercardioid": 0.25,
    "figure-8": 0.0,
    "figure-eight": 0.0,
    "figure-of-8": 0.0,
    "figure-of-eight": 0.0,
    "bidirectional": 0.0,
    "dipole": 0.0,
}


def letters(text: str) -> str:
    """Reduce a name to its lower-case letters and digits."""
    return re.sub(r"[\W_]", "", text.lower())


def directivity(name: str, text: str) -> float:
    """Read a_m from a number or from the name of a capsule."""
    if not text.strip()[:1].isalpha():
        return number(name, text, 0, 1)
    for capsule, value in CAPSULES.items():
        if letters(capsule) == letters(text):
            return value
    raise InputError(f"{name} is {quote(text)}, which is not known. {suggest(text, CAPSULES)}")


def along_line(points_m: ArrayLike) -> Floats:
    """Return the coordinate of each of (M, 3) points along the straight line through them.

    The line runs towards the positive side of whichever axis it follows most closely.
    """
    points = np.asarray(points_m, dtype=float)
    if abs(points).max() > 1e6:
        raise InputError("A position lies over 1000 km from the origin. Check it and its unit.")
    centred = points - points.mean(axis=0)
    moving = np.ptp(points, axis=0) > 0
    if moving.sum() <= 1:
        return points[:, np.argmax(moving)]
    direction = np.linalg.svd(centred, full_matrices=False).Vh[0]
    direction *= np.sign(direction[np.argmax(abs(direction).round(9))])
    stray = np.linalg.norm(centred - np.outer(centred @ direction, direction), axis=1)
    if stray.max() > OFF_LINE_M:
        raise InputError(
            f"The microphones are not on a straight line: number {stray.argmax() + 1} is "
            f"{stray.max() * 1000:.3g} mm off it, and {OFF_LINE_M * 1000:g} mm is allowed. "
            "Correct the positions; only linear arrays can be evaluated."
        )
    return (points @ direction).round(12)
