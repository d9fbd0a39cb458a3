"""The book's tables of measured capsules. See the chapter "Real capsules"."""

from __future__ import annotations

from pathlib import Path

from lsa.array import Complexes, Floats
from lsa.files.capsules import load_capsules

C414 = Path(__file__).with_name("c414.csv")
"""The path of the table for one AKG C414. It is the mean of the two `C414_RINGS`."""

C414_RINGS = C414.with_name("c414-upper.csv"), C414.with_name("c414-lower.csv")
"""The paths of its omni and cardioid, as each of two rings of loudspeakers measured them."""


def read_capsules(path: str | Path | None = None) -> tuple[Floats, Floats, dict[float, Complexes]]:
    """Return the three parts of `lsa.load_capsules`. An implausible table only draws a warning.

    Parameters
    ----------
    path : str or pathlib.Path, optional
        A table in the form that the page "File formats" gives. By default, the book's own.

    Returns
    -------
    tuple
        The ``frequencies_hz``, ``angles_deg`` and ``responses`` of `lsa.Capsules`.
    """
    measured = load_capsules(C414 if path is None else path, check=False)
    return measured.frequencies_hz, measured.angles_deg, dict(measured.responses)
