"""The steps that the Makefile runs."""

import json
import sys
from collections.abc import Callable
from pathlib import Path

from lsa import InputError, Parameters


def built_with(work: Path) -> Parameters:
    """The parameters that `prepare` recorded for a build."""
    return Parameters(**json.loads((work / "inputs.json").read_text())["parameters"])


def step(main: Callable[..., None]) -> None:
    """Run a step on the command line's paths, and end a bad or interrupted one with one line."""
    try:
        main(*map(Path, sys.argv[1:]))
    except InputError as error:
        print(f"lsa: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        print(
            "lsa: Interrupted. The last finished book is whole, and a search that was running has "
            "left array-interrupted*.json in the build's folder.",
            file=sys.stderr,
        )
        sys.exit(130)
