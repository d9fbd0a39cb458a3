"""Search results, kept for later. `make clean` empties the store.

A notebook that is run by hand may have changed anything in its kernel. So it keeps its searches
apart, and the build and the guard take only those that `make` stored.
"""

import hashlib
import json
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib import metadata
from pathlib import Path
from platform import python_version

from lsa.array import Array
from lsa.errors import InputError
from lsa.files.output import locked, write_whole
from lsa.parameters import Parameters, resolved
from lsa.search.progress import SearchResult

STORE_VARIABLE = "LSA_STORE"  # names another folder
WORK_VARIABLE = "LSA_WORK"  # the folder that the notebooks of one build, or of the guard, share
BUILD_VARIABLE = "LSA_BUILD"  # set while make runs the notebooks
PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^ *from lsa\.([\w.]+) import", re.MULTILINE)


def sources() -> list[Path]:
    """The code that decides what a search returns: ``search/``, and all that it imports."""
    found = sorted(PACKAGE.glob("search/*.py"))
    for source in found:  # the list grows as it is read
        for name in _IMPORT.findall(source.read_text(encoding="utf-8")):
            path = PACKAGE.joinpath(*name.split(".")).with_suffix(".py")
            if path.exists() and path not in found:
                found.append(path)
    return found


def _code() -> list[str]:
    return [source.read_text(encoding="utf-8") for source in sources()]


_LOADED = _code()
version = cache(metadata.version)


def key(params: Parameters) -> str:
    """A hash of all that a search depends on. A new parameter counts until it is listed here."""
    idle = {"look_deg", "pattern_hz", "sample_rate_hz", "taps", "repeats"}
    idle |= {"loading"} if params.filter == "exact" else {"min_wng_db"}
    idle |= {"crossover", "mutation"} if params.search == "thorough" else set()
    used = {name: value for name, value in resolved(params).items() if name not in idle}
    libraries = [version(name) for name in ("deap", "numba", "numpy", "scipy")]
    return _hash([used, libraries, python_version(), _code(), _tuning()])


def _tuning() -> list[dict[str, object]]:
    """The searches' constants as they now stand, since a notebook may have set one."""
    from lsa.search import encoding, operators, thorough

    return [
        {name: repr(value) for name, value in vars(module).items() if name.isupper()}
        for module in (encoding, operators, thorough)
    ]


def folder() -> Path | None:
    """Where the searches are kept, or None if they cannot be."""
    named = os.environ.get(STORE_VARIABLE)
    if not named and not (PACKAGE.parent / "book/_toc.yml").exists():
        return None  # installed away from a checkout
    if _code() != _LOADED:
        return None  # edited under a running kernel, which still has the old code
    return Path(named or PACKAGE.parent / "book/_build/searches")


def announce(runs: Iterable[Parameters]) -> None:
    """Tell a build which searches are to come, so that `tally` can count those that are left."""
    if BUILD_VARIABLE in os.environ and (store := folder()):
        for params in runs:
            _touch(store / f"{key(params)}.lock")


def tally(since: float) -> tuple[int, int]:
    """Of the searches that a build has asked for since this Unix time, those done and left."""
    store = folder()
    asked = [p for p in store.glob("*.lock") if p.stat().st_mtime >= since] if store else []
    done = sum(path.with_suffix(".json").exists() for path in asked)
    return done, len(asked) - done


def _touch(path: Path) -> Path:
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    return path


def kept(params: Parameters, search: Callable[[], SearchResult]) -> SearchResult:
    """Return the stored result for `params`. If there is no sound one, search and store it."""
    if not (store := folder()):
        return search()
    name = f"{key(params)}.json"
    if BUILD_VARIABLE in os.environ:
        path = store / name
    else:
        path = Path(os.environ.get(WORK_VARIABLE, store), "by-hand", name)
    with locked(_touch(path.with_suffix(".lock"))):  # another notebook may be running this search
        if result := _read(store / name, params) or _read(path, params):
            return result
        result = search()
        found = [asdict(result.array), result.overall_error_db, result.history]
        with suppress(OSError, InputError):  # a read-only checkout just searches every time
            write_whole(path, json.dumps({"seal": _hash([path.stem, found]), "result": found}))
        return result


def _read(path: Path, params: Parameters) -> SearchResult | None:
    """The entry at `path`, unless it is missing or damaged."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        entry = json.loads(path.read_text(encoding="utf-8"))
        if entry["seal"] == _hash([path.stem, entry["result"]]):
            array, error_db, history = entry["result"]
            return SearchResult(Array(**array), params, error_db, tuple(map(tuple, history)))
    return None


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:32]
