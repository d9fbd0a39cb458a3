"""Write results so that a failure or an interruption leaves the earlier ones whole."""

import csv
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from lsa.errors import InputError, warn

_RESULTS = "array.csv array.json array.xml history.csv claims.csv metrics*.csv fig[1-5].* maps.*"


def check_folder(folder: str | Path) -> None:
    """Refuse, before any work, a folder that cannot be made or written to."""
    nearest = next(
        p for p in (Path(folder), *Path(folder).absolute().parents) if os.path.lexists(p)
    )
    if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
        raise InputError(
            f"Results cannot go in {folder}, because {nearest} is not a folder that you may write "
            "to. Choose another."
        )


def check_not_replaced(
    inputs: Sequence[str],
    folder: str | Path,
    names: Iterable[str],
    remedy: str = "Choose another --out.",
) -> None:
    """Refuse to write results of these names over a file that they are made from."""
    for target in (Path(folder, name) for name in names):
        for path in inputs:
            if target.exists() and Path(path).exists() and target.samefile(path):
                raise InputError(f"A result would overwrite {path}. {remedy}")


def leftovers(folder: str | Path, written: Iterable[str], inputs: Iterable[str]) -> str:
    """Name the arrays, figures and tables in `folder` that could pass for this run's, if any.

    `written` has the names of the files that this run wrote, and `inputs` the paths that it read.
    """
    own = {Path(folder, name).resolve() for name in written} | {Path(p).resolve() for p in inputs}
    found = (path for pattern in _RESULTS.split() for path in Path(folder).glob(pattern))
    names = sorted(path.name for path in found if path.resolve() not in own)
    return f"These files in {folder} are not from this run: {', '.join(names)}" if names else ""


def exit_when_killed() -> None:
    """Have this process tidy up if it is killed, or if its terminal closes."""
    for kill in signal.Signals:
        if kill.name in ("SIGTERM", "SIGHUP") and signal.getsignal(kill) == signal.SIG_DFL:
            signal.signal(kill, lambda number, _: sys.exit(128 + number))


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught = []
    previous = signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if caught:
        signal.raise_signal(signal.SIGINT)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait until no other such block holds this file or folder. Without locks, just go on."""
    with ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            handle = os.open(path, os.O_RDONLY)
            stack.callback(os.close, handle)
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield


@contextmanager
def staging(folder: str | Path) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `folder` only if the block succeeds."""
    folder = Path(folder)
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder, prefix=".unfinished-") as scratch:
        yield Path(scratch)
        moves = [(file, folder / file.name) for file in sorted(Path(scratch).iterdir())]
        for _, target in moves:
            if target.is_dir():
                raise InputError(f"{target} is a folder, and a result needs its name. Move it.")
        with locked(folder), uninterrupted():  # another run may be saving here too
            for file, target in moves:
                file.replace(target)


@contextmanager
def optional_figure(stem: Path) -> Iterator[None]:
    """Turn any failure to draw the figure of this name into a warning, to spare the results.

    A failure to write is passed on, because the other files would then be incomplete too.
    """
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        for part in stem.parent.glob(f"{stem.name}.*"):
            part.unlink()
        cause = str(error).strip().partition("\n")[0][:200] or repr(error)
        warn(
            f"Matplotlib cannot draw a figure, so we leave it out: {cause}. Check your "
            "matplotlibrc and MPLBACKEND. A figure that summary.json does not list is an older one."
        )


def write_whole(path: Path, text: str) -> None:
    """Replace a text file in one step."""
    with staging(path.parent) as scratch:
        (scratch / path.name).write_text(text, encoding="utf-8")


def write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write CSV. Text that a spreadsheet would run as a formula is marked as text."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return f"{value:.10g}"
