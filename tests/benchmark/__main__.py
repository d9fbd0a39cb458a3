"""Run the parts of the benchmark that are named, or all, and rewrite their sections in the book."""

import re
import sys
from importlib import import_module
from pathlib import Path

from lsa.files.output import write_whole
from tests.benchmark.report import machine

# A child's peak memory is never reported below its parent's, so the heavy parts come last.
PARTS = "audio", "search", "build", "quick", "page", "designer"
PARTS += "room", "reference", "textbook", "rivals"


def main(target, *names):
    for name in set(names) - set(PARTS):
        sys.exit(f"The benchmark has no part {name}. Choose from {', '.join(PARTS)}.")
    found = re.split(r"^% part: (\w+)\n", Path(target).read_text(encoding="utf-8"), flags=re.M)
    sections = dict(zip(found[1::2], found[2::2], strict=True))
    for name in (part for part in PARTS if part in (names or PARTS)):
        text = import_module(f"tests.benchmark.{name}").section().strip()
        sections[name] = f"\n{text}\n\nMeasured on {machine()}.\n\n"
        whole = "".join(f"% part: {part}\n{sections[part]}" for part in PARTS if part in sections)
        write_whole(Path(target), whole.rstrip() + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
