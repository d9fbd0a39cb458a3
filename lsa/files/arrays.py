"""Load, check and save arrays. JSON is the native format."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, as_dict, check_count
from lsa.errors import InputError, quote, suggest, warn
from lsa.exact import require_floor
from lsa.files.array_csv import format_csv, read_csv
from lsa.files.array_xml import format_xml, read_xml
from lsa.files.geometry import FORMS, ORIENTATION, Read, assemble
from lsa.files.output import write_whole
from lsa.files.sensitivity import UNLEVELLED
from lsa.files.text import opened_text, parse_json, refuse_slash_comment
from lsa.parameters import Parameters
from lsa.values import directivity, is_null, items, letters, number, whole

FORMAT = 1
_KEYS = ("format", "positions_m", "directivities", "reference_m", "sensitivity_db")


def load_array(path: str | Path) -> Array:
    r"""Read an array from a file. Warn if it gives sensitivities that cannot be used.

    Parameters
    ----------
    path : str or pathlib.Path
        A JSON, CSV or Acoular XML file. Its content tells which; see the page "File formats".

    Returns
    -------
    Array
        The microphones in the file's order, with positions in metres along their line.

    Examples
    --------
    >>> import lsa
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "mine.csv")
    ...     _ = path.write_text("x_mm,directivity\n0,omni\n20,cardioid\n")
    ...     array = lsa.load_array(path)
    >>> array.positions_m, array.directivities
    ((0.0, 0.02), (1.0, 0.5))
    """
    array, notes = read_array(path)
    for note in notes:
        if UNLEVELLED in note:
            warn(f"{path}: {note}")
    return array


def read_array(path: str | Path) -> Read:
    """Read an array from a file, and say how the file was understood.

    Parameters
    ----------
    path : str or pathlib.Path
        A JSON, CSV or Acoular XML file. Its content tells which; see the page "File formats".

    Returns
    -------
    array : Array
        What `lsa.load_array` returns.
    notes : list of str
        Sentences on what was read, where 0° points, and what was assumed or ignored.
    """
    with opened_text(path) as text:
        if not text.strip():
            raise InputError("It is empty. Save the array in it again.")
        if text.lstrip().startswith("{"):
            return _read_json(text)
        if text.lstrip().startswith("<"):
            return read_xml(text)
        if Path(path).suffix.lower() == ".json":
            refuse_slash_comment(text)
            raise InputError(f"It is not one JSON object with positions_m. {FORMS}")
        return read_csv(text)


def check_array(array: Array, params: Parameters, steering_deg: ArrayLike | None = None) -> None:
    """Check a user's array against the parameters, as the commands do.

    Raise `InputError` if the exact filter's floor on the WNG is out of reach. Warn if the
    microphones are so far apart that their unit is likely to be wrong.

    Parameters
    ----------
    array : Array
        The M microphones.
    params : Parameters
        The ``filter``, its floor ``min_wng_db``, and ``f_high_hz``.
    steering_deg : array_like, shape (S,), optional
        The angles at which the floor must hold, in degrees from +x. By default, the steering grid
        and ``look_deg``.
    """
    if params.filter == "exact":
        angles = [*params.steering_deg, params.look_deg] if steering_deg is None else steering_deg
        require_floor(array.directivities, params, angles)
    gaps = np.diff(np.unique(array.positions_m))
    hz = min(params.f_high_hz, Parameters.f_high_hz)  # above speech, wide spacing is usual
    if gaps.size and (wavelengths := gaps.min() * hz / params.speed_of_sound) > 5:
        warn(
            f"The closest microphones are {gaps.min():.3g} m apart, which is {wavelengths:.0f} "
            f"wavelengths at {hz:g} Hz. Check the unit of the positions, or lower f_high_hz."
        )


def save_array(array: Array, path: str | Path) -> None:
    """Write an array to a file that reads back as the same array.

    Parameters
    ----------
    array : Array
        The M microphones.
    path : str or pathlib.Path
        Its ending names the format: .json, .csv or .xml. A file that is there is replaced.

    Examples
    --------
    >>> import lsa
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "lsa-ii.json")
    ...     lsa.save_array(lsa.uniform_array(), path)
    ...     lsa.load_array(path) == lsa.uniform_array()
    True
    """
    formats = {".json": _format_json, ".csv": format_csv, ".xml": format_xml}
    if (write := formats.get(Path(path).suffix.lower())) is None:
        raise InputError(f"{path}: End the name with .json, .csv or .xml.")
    write_whole(Path(path), write(array))


def _read_json(text: str) -> Read:
    found = parse_json(text)
    version = whole("format", found.get("format", FORMAT), 1, 10**9)
    if version > FORMAT:
        raise InputError(
            f"It has format {version}, and this version of lsa reads up to format {FORMAT}. "
            "Upgrade lsa."
        )
    unknown = sorted(found.keys() - _KEYS)
    if "positions_m" not in found:
        raise InputError(f"It has no positions_m, the list of positions in metres. {FORMS}")
    if strange := [key for key in unknown if not ORIENTATION.search(letters(key))]:
        raise InputError(f"The key {quote(strange[0])} is not known. {suggest(strange[0], _KEYS)}")
    positions = items("positions_m", found["positions_m"])

    def column(key: str) -> list[str]:
        values = [str(value) for value in items(key, found[key])]
        check_count(quote(key), len(values), len(positions))
        return values

    x = [number(f"positions_m of microphone {m}", x) for m, x in enumerate(positions, 1)]
    kinds = column("directivities") if "directivities" in found else []
    a = [directivity(f"directivities of microphone {m}", a) for m, a in enumerate(kinds, 1)]
    stated = found.get("reference_m")
    reference = None if is_null(stated) else number("reference_m", stated)
    others = {key: column(key) for key in unknown}
    if not is_null(found.get("sensitivity_db")):
        others["sensitivity_db"] = column("sensitivity_db")
    return assemble(np.outer(x, [1, 0, 0]), a, reference, others)


def _format_json(array: Array) -> str:
    return json.dumps({"format": FORMAT} | as_dict(array), indent=2) + "\n"
