"""A notebook's parameters: read from its first cell or from papermill, and adapted to a chapter."""

import ast
import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from html import escape
from pathlib import Path
from typing import Any

from lsa.errors import DesignWarning, InputError, plain_warnings
from lsa.files.output import check_folder
from lsa.notebook.live import display, stop_run_all_at_an_error
from lsa.notebook.store import BUILD_VARIABLE
from lsa.parameters import NAMES, Parameters, check_names, differences, stated
from lsa.search import check_search
from lsa.values import CAPSULES

CELL_HEADING = "# Change these, then run all cells."
BUILD_FLOOR_DB = -3
STOCK = tuple(sorted(set(CAPSULES.values())))  # the a_m of the usual kinds of capsule
_PAPERMILL_PATHS = "PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH"  # from --inject-paths
_INJECTED = "# Parameters\n"  # how papermill's cell begins
_NOTICE_STYLE = "border: 3px solid #c98200; padding: 0.8em; background: #fff3cd; color: #222"
PLACES = {"results": Path("results"), "notebook": Path()}
"""The folders in which this kernel's downloads are saved, and from which their links start."""
NAMED: set[str] = set()
"""The parameters that this kernel's notebook has named. ``seed = None`` names no seed."""


def start(
    namespace: Mapping[str, Any], also: Iterable[str] = (), *, computed: bool = False
) -> Parameters:
    """Check a notebook's parameters, and show a notice if they differ from the paper's.

    papermill only warns of a name that it does not know, so this refuses it. The reader's own
    variables in the parameters cell are welcome. Any notebook may also set ``results_dir``, the
    folder for its downloads. With ``seed = None``, the result has the seed 0, and `best_first`
    runs ``repeats`` searches.

    Parameters
    ----------
    namespace : dict
        The notebook's ``globals()``.
    also : list of str
        The names of the notebook's own parameters.
    computed : bool
        Whether the notebook computes all its findings, so that its text is true in a rerun too.
    """
    plain_warnings()
    stop_run_all_at_an_error()
    also = list(also)
    cells = namespace.get("In", [])
    _check_order(cells)
    first = max((i for i, cell in enumerate(cells) if cell.startswith(CELL_HEADING)), default=None)
    values = {name: namespace[name] for name in NAMES if name in namespace}
    if first is not None:
        own = _assigned(cells[first])
        welcome = [*also, "results_dir"]
        _check_cell(own, welcome)
        # A variable left by an earlier run, or by a later cell, is not a parameter.
        since = {node.id for cell in cells[first:] for node in _names(cell)}
        values = {name: value for name, value in values.items() if name in since}
        for cell in cells[first + 1 :]:
            if cell.startswith(_INJECTED):
                given = {name: namespace[name] for name in _assigned(cell)}
                values |= _injected(given, [*own, *welcome, *_PAPERMILL_PATHS])
    params = Parameters(**stated(values))
    NAMED.clear()
    NAMED.update(stated(values))
    _set_places(namespace)
    own_settings = [f"{n} = {namespace[n]}" for n in also if namespace.get(n) is not None]
    if notice := page_notice(params, own_settings, computed):
        html = f'<div role="note" style="{_NOTICE_STYLE}">{notice_html(notice)}</div>'
        display({"text/plain": notice, "text/html": html}, raw=True)
    return params


def page_notice(params: Parameters, others: Iterable[str] = (), computed: bool = False) -> str:
    """What a page says at its top in a rerun. At the paper's settings, that is nothing."""
    if not (changes := "; ".join([*differences(params).values(), *others])):
        return ""
    if computed:
        return f"This is a rerun, and its findings are for these settings. It has {changes}."
    return (
        "This is a rerun, and the text below may be false for it. The text and the captions were "
        f"written for the paper's settings, but this run has {changes}."
    )


def notice_html(notice: str) -> str:
    """A notice as HTML, with its first sentence in bold."""
    first, _, rest = escape(notice).partition(". ")
    return f"<strong>{first}.</strong> {rest}"


def with_paper_filter(params: Parameters) -> Parameters:
    """Return the nearest settings under which filter (23) exists, and say what had to change.

    Parameters
    ----------
    params : Parameters
        The reader's settings.
    """
    changes: dict[str, Any] = {}
    if params.filter != "jacobi-anger":
        changes["filter"] = "jacobi-anger"
    if params.mics < (needed := 2 * params.truncation_order + 2):
        changes["mics"] = needed
        changes["aperture_m"] = round(max(params.aperture_m, needed * params.min_spacing_m), 9)
    if params.capsules is not None and len(params.capsules) < 2:
        changes["capsules"] = None
    if changes:
        listed = ", ".join(f"{name} = {value}" for name, value in changes.items())
        print(f"Where this page needs the paper's filter (23), it uses {listed}.")
    return params.replace(**changes)


def default_reading(params: Parameters) -> Parameters:
    """Return the settings with the complex error, a linear mean and no loading, and say so.

    Parameters
    ----------
    params : Parameters
        The reader's settings.
    """
    if params.reading:
        print("Except where it says otherwise, this page keeps to the default reading.")
    return params.replace(error_measure="complex", average="linear", loading=0)


def to_build(params: Parameters, stock: bool = False) -> Parameters:
    """Return the settings for real parts: the exact filter, with a WNG floor of -3 dB.

    Parameters
    ----------
    params : Parameters
        The reader's settings. Their floor stays if it is not the default, or if the capsules
        cannot reach -3 dB.
    stock : bool
        Whether a search keeps to the six usual kinds of capsule, unless others are named.
    """
    exact = params.replace(filter="exact")
    if stock:
        exact = exact.replace(capsules=params.capsules or STOCK)
    if params.min_wng_db == Parameters.min_wng_db:
        with suppress(InputError):
            check_search(higher := exact.replace(min_wng_db=BUILD_FLOOR_DB))
            return higher
    return exact


def _set_places(namespace: Mapping[str, Any]) -> None:
    """Note where the downloads go, and where the notebook that links to them is."""
    PLACES["results"] = Path("results")
    if namespace.get("results_dir") and BUILD_VARIABLE not in os.environ:  # make has its own place
        PLACES["results"] = Path(os.path.expanduser(str(namespace["results_dir"])))
        check_folder(PLACES["results"])
    output = namespace.get("PAPERMILL_OUTPUT_PATH") or ""
    # That path starts where papermill was called, and --cwd takes the kernel elsewhere.
    from_shell = Path(os.environ.get("PWD", ""), output)
    PLACES["notebook"] = (
        from_shell.resolve().parent if from_shell.is_file() else Path(output).parent
    )


def _check_order(cells: list[str]) -> None:
    """Refuse papermill's values if they ran first, and the notebook's own cell then undid them."""
    ran = [cell for cell in cells if cell]
    if len(ran) < 2 or not ran[0].startswith(_INJECTED):
        return
    last = max(i for i, cell in enumerate(ran) if cell.startswith(_INJECTED))
    given = {node.id for node in _names(ran[last])}
    for cell in ran[last + 1 : last + 2]:
        if cell.startswith(CELL_HEADING) or given & {node.id for node in _names(cell)} & {*NAMES}:
            raise InputError(
                "papermill's values stand above the notebook's own, which would undo them. Give "
                "the cell of parameters the tag 'parameters', and run papermill again."
            )


def _check_cell(assigned: list[str], also: list[str]) -> None:
    """Refuse a parameter that is set twice, and warn of a name that looks like one."""
    for name in assigned:
        if name in NAMES and assigned.count(name) > 1:
            raise InputError(f"{name} is set twice in the parameters cell. Keep one of them.")
        near = get_close_matches(
            name.lower(), [*NAMES, "array_file", "results_dir"], n=1, cutoff=0.75
        )
        if near and name not in (*NAMES, *also):
            message = f"{name} is not a parameter of this chapter, and changes nothing."
            hint = "" if near == [name] else f" Did you mean {near[0]}?"
            warnings.warn(message + hint, DesignWarning, stacklevel=3)


def _injected(given: dict[str, Any], own: list[str]) -> dict[str, Any]:
    """Take papermill's names as `lsa.load_parameters` would: in any case, or from a summary."""
    found = {
        name.lower() if name.lower() in NAMES else name: value
        for name, value in given.items()
        if name not in own or name in NAMES
    }
    if isinstance(found.get("parameters"), dict):
        # What follows the summary's last entry came from -p.
        names = list(found)
        later = names[names.index("files") + 1 :] if "files" in names else []
        found = found["parameters"] | {n: found[n] for n in names if n in NAMES or n in later}
    check_names(found, also=own)
    return found


def _names(cell: str) -> list[ast.Name]:
    try:
        nodes = ast.walk(ast.parse(cell))
    except SyntaxError:  # the history keeps cells that never ran
        return []
    return [node for node in nodes if isinstance(node, ast.Name) and type(node.ctx) is ast.Store]


def _assigned(cell: str) -> list[str]:
    assignments = [node for node in ast.parse(cell).body if isinstance(node, ast.Assign)]
    return [ast.unparse(target) for node in assignments for target in node.targets]
