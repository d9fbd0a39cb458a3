"""Search results, kept for every build and for notebooks run by hand. `make clean` empties it."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from lsa.array import Array
from lsa.errors import InputError
from lsa.files.output import write_whole
from lsa.parameters import Parameters, resolved
from lsa.search.progress import SearchResult

STORE_VARIABLE = "LSA_STORE"  # names another folder
PACKAGE = Path(__file__).parents[1]
MODULES = [
    "array",
    "evaluation",
    "exact",
    "harmonics",
    "jacobi_anger",
    "metrics",
    "parameters",
    "pattern",
]
"""With ``search/``, the code that decides what a search returns."""


def _code() -> list[str]:
    sources = [*(PACKAGE / f"{name}.py" for name in MODULES), *sorted(PACKAGE.glob("search/*.py"))]
    return [source.read_text(encoding="utf-8") for source in sources]


_LOADED = _code()


def key(params: Parameters) -> str:
    """A hash of all that a search depends on. A new parameter counts until it is listed here."""
    idle = {"look_deg", "pattern_hz", "sample_rate_hz", "taps", "repeats"}
    idle |= {"loading"} if params.filter == "exact" else {"min_wng_db"}
    idle |= {"crossover", "mutation"} if params.search == "thorough" else set()
    used = {name: value for name, value in resolved(params).items() if name not in idle}
    libraries = [version(name) for name in ("deap", "numba", "numpy", "scipy")]
    return _hash([used, libraries, _code()])


def kept(params: Parameters, search: Callable[[], SearchResult]) -> SearchResult:
    """Return the stored result for `params`. If there is no sound one, search and store it."""
    folder = os.environ.get(STORE_VARIABLE)
    if not folder and not (PACKAGE.parent / "book/_toc.yml").exists():
        return search()  # installed away from a checkout
    if _code() != _LOADED:
        return search()  # edited under a running kernel, which still has the old code
    path = Path(folder or PACKAGE.parent / "book/_build/searches", f"{key(params)}.json")
    with _alone(path):
        with suppress(OSError, ValueError, LookupError, TypeError):
            entry = json.loads(path.read_text(encoding="utf-8"))
            if entry["seal"] == _hash([path.stem, entry["result"]]):
                array, error_db, history = entry["result"]
                return SearchResult(Array(**array), params, error_db, tuple(map(tuple, history)))
        result = search()
        found = [asdict(result.array), result.overall_error_db, result.history]
        with suppress(OSError, InputError):  # a read-only checkout just searches every time
            write_whole(path, json.dumps({"seal": _hash([path.stem, found]), "result": found}))
        return result


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:32]


@contextmanager
def _alone(path: Path) -> Iterator[None]:
    """Wait while another notebook runs the same search."""
    with ExitStack() as stack:
        with suppress(ImportError, OSError):  # without a lock, both search
            import fcntl

            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(stack.enter_context(path.with_suffix(".lock").open("w")), fcntl.LOCK_EX)
        yield
