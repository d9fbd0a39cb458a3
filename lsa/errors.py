"""How the package tells its user that something is wrong."""

import os
import sys
import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, TextIO


class InputError(ValueError):
    """A parameter or file that cannot be used. The message names the cause and the fix."""

    def _render_traceback_(self) -> list[str]:
        """Have Jupyter show the message alone."""
        return [f"InputError: {self}"]


class DesignWarning(UserWarning):
    """A result was computed, but it is not all that was asked for."""


def warn(message: str, depth: int = 1) -> None:
    """Issue a `DesignWarning`, as from the caller of the function `depth` calls above this."""
    warnings.warn(message, DesignWarning, stacklevel=2 + depth)


def tell(text: str, stream: TextIO) -> None:
    """Print a line. A file name that is not UTF-8, or a reader who has gone, stops no work."""
    try:
        print(text.encode(errors="backslashreplace").decode(), file=stream, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def plain_warnings() -> None:
    """Show each `DesignWarning` once, as a sentence, with no file name or line of code."""
    shown, usual = set(), warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any) -> None:
        if not issubclass(category, DesignWarning):
            usual(message, category, *where)
        elif str(message) not in shown:
            shown.add(str(message))
            tell(f"Warning: {message}", sys.stderr)

    warnings.simplefilter("always", DesignWarning)
    warnings.showwarning = show  # type: ignore[assignment]


def quote(value: object) -> str:
    """Quote a user's value for a one-line message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def counted(count: int, noun: str) -> str:
    """Write "1 channel" or "2 channels"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def suggest(word: object, known: Iterable[str]) -> str:
    """Return a sentence that offers the known word nearest to `word`, or else all of them."""
    known = list(known)
    typed = str(word).lower()[:100]
    near = get_close_matches(typed, known, n=1) or [k for k in known if k.startswith(typed)]
    return f"Did you mean {near[0]}?" if near else f"Choose from {', '.join(known)}."
