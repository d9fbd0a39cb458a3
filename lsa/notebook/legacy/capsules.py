"""The reader of measured microphones that only the notebooks of release 1.3.0 use."""

from pathlib import Path

from lsa.array import Complexes, Floats
from lsa.hardware.measured_table import load_capsules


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
    measured = load_capsules(path or Path(__file__).parents[1] / "c414.csv", check=False)
    return measured.frequencies_hz, measured.angles_deg, dict(measured.responses)
