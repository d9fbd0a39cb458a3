"""Read a text file however it was saved. Every reader starts here."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lsa.errors import InputError, quote

_SLASH_COMMENT = re.compile(r""""(?:[^"\\\n]|\\.)*"|#.*|(?<![^\s,{\[\]}"])(/[/*])""")


@contextmanager
def opened_text(path: str | Path, most_mb: int = 1) -> Iterator[str]:
    """Yield a file's text, and put the file's name in front of any complaint about it."""
    try:
        yield _decode(_read(path, most_mb))
    except RecursionError:
        raise InputError(f"{path}: It is nested too deeply. Use flat lists.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


reading = opened_text  # its released name


def _read(path: str | Path, most_mb: int) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(most_mb * 2**20 + 1)
    except OSError as error:
        raise InputError(f"It cannot be read ({error.strerror}). Check the path.") from None
    if len(data) > most_mb * 2**20:
        raise InputError(
            f"It is over the limit of {most_mb} MB. Check that this is the right file."
        )
    return data


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)  # UTF-8, -16 or -32, with or without a byte-order mark
    # Every name and number that matters is ASCII. Text in a legacy code page is therefore either
    # harmless, as in a comment, or refused further on, and the code page need not be guessed.
    text = data.decode(encoding, errors="replace")
    if "\0" in text:
        raise InputError("It is not a text file. Save it as text, such as CSV, in UTF-8.")
    return re.sub(r"\r+\n|\r", "\n", text).replace("\N{NO-BREAK SPACE}", " ").rstrip("\x1a")


def unique_keys(pairs: Iterable[tuple[Any, Any]]) -> dict[str, Any]:
    """Build a mapping whose keys ignore letter case, and refuse a key that comes twice."""
    result: dict[str, Any] = {}
    for key, value in pairs:
        name = str(key).strip().lower()
        if name in result:
            raise InputError(f"{quote(name)} is given twice. Keep one of them.")
        result[name] = value
    return result


def refuse_slash_comment(text: str) -> None:
    """If a file that could not be read has a comment in the style of C, name that as the cause."""
    for found in _SLASH_COMMENT.finditer(text):  # text in quotes or after a # is passed over
        if found[1]:
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"Line {line} has a comment that starts with {found[1]}, which neither JSON nor "
                "YAML allows. Remove it."
            ) from None


def parse_json(text: str) -> dict[str, Any]:
    """Parse a JSON object. Its numbers stay text, for `lsa.values` to check."""
    try:
        return json.loads(text, object_pairs_hook=unique_keys, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        refuse_slash_comment(text)
        raise InputError(
            f"Line {error.lineno} is not valid JSON ({error.msg}). Correct it."
        ) from None
