"""Read parameter files."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from lsa.errors import InputError
from lsa.files.text import opened_text, parse_json, refuse_slash_comment, unique_keys
from lsa.parameters import NAMES, Parameters, check_names, stated

Entries = list[tuple[yaml.Node, yaml.Node]]  # names and their values


def load_parameters(*paths: str | Path, **changes: Any) -> Parameters:
    """Read parameters from files. What they leave out keeps its default.

    Parameters
    ----------
    *paths : str or pathlib.Path
        YAML or JSON files, or the ``summary.json`` of an earlier run. Later files override earlier
        ones.
    **changes
        Values that override all files, such as ``seed=3``.

    Returns
    -------
    Parameters
        The checked settings.
    """
    return Parameters().replace(**stated(read_settings(*paths) | changes))


def read_settings(*paths: str | Path, also: tuple[str, ...] = ()) -> dict[str, Any]:
    """Return only what these files set, still as text: parameters, and the names in `also`."""
    values: dict[str, Any] = {}
    for path in paths:
        with opened_text(path) as text:
            try:
                found = _parse(text, also)
                check_names(found, also)
            except InputError:
                refuse_slash_comment(text)
                raise
            if re.search(r"\s/[/*]", str(found)):  # YAML took the comment for part of a value
                refuse_slash_comment(text)
        values |= found
    return values


def summary_entry(path: str | Path, key: str) -> str:
    """An entry of a summary that is no parameter, such as ``capsule_table``, or else nothing."""
    with suppress(InputError), opened_text(path) as text:
        found = parse_json(text) if text.lstrip().startswith("{") else {}
        return str(found.get(key, ""))
    return ""


def _parse(text: str, also: tuple[str, ...]) -> dict[str, Any]:
    """Read a file's entries, or else its block "parameters" and then the parameters beside it."""
    entries = _entries(text)
    named = {str(key.value).strip().lower(): value for key, value in entries}
    if not isinstance(block := named.get("parameters"), yaml.MappingNode):
        return _as_text(entries)
    known = {*NAMES, *also}
    if "versions" in named:  # a summary's own filter is a result, and may be a user's function
        known.remove("filter")
    beside = [
        (key, value)
        for key, value in entries
        if str(key.value).strip().lower() in known and not isinstance(value, yaml.MappingNode)
    ]
    return _as_text(block.value) | _as_text(beside)


def _entries(text: str) -> Entries:
    """The names and values at the top level. Nearly all JSON is YAML too."""
    try:
        # Nodes keep scalars as text, so YAML's guesses (010 is eight, 1e3 is a word) never apply.
        root = yaml.compose(text.expandtabs(2), Loader=yaml.BaseLoader)
    except yaml.YAMLError as error:
        with suppress(InputError):  # YAML takes the rest of JSON once it is written plainly
            if (plain := json.dumps(parse_json(text))) != text:
                return _entries(plain)
        mark = getattr(error, "problem_mark", None)
        where = f"Line {mark.line + 1}" if mark else "It"
        problem = getattr(error, "problem", None) or "unreadable characters"
        raise InputError(
            f"{where} is not valid YAML ({problem}). Write one 'name: value' on each line."
        ) from None
    if root is None or root.value == "":
        return []
    if not isinstance(root, yaml.MappingNode):
        raise InputError("It holds no parameters. Write one 'name: value' on each line.")
    return root.value


def _as_text(entries: Entries) -> dict[str, Any]:
    return unique_keys((_scalar(key), _value(value)) for key, value in entries)


def _value(node: yaml.Node) -> str | list[str]:
    if isinstance(node, yaml.SequenceNode):
        return [_scalar(item) for item in node.value]
    return _scalar(node)


def _scalar(node: yaml.Node) -> str:
    if not isinstance(node.value, str):
        raise InputError(
            f"Line {node.start_mark.line + 1} is nested. Give each parameter one "
            "value or a flat list, with no heading above it."
        )
    return node.value
