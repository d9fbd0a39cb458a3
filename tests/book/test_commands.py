"""Every `lsa` command that the book and the README print runs, as a reader would run it."""

import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
import soundfile

import lsa
from lsa.notebook.capsules import C414
from tests.conftest import MINE, ROW, SMALL_FLAGS

pytestmark = pytest.mark.usefixtures("undrawn")
PAGES = [Path("README.md"), *Path("book").glob("*.md"), *Path("notebooks").glob("*.ipynb")]
DOWNLOADS = {"array.csv": "to-build.csv", "to-build.yml": "to-build.yml"}  # the array to build
EXAMPLES = Path("book/examples").resolve()
PLACEHOLDERS = {"ARRAY": "array.csv", "RECORDING": "meeting.wav"}


def commands(path):
    """The commands in a page's blocks of code, and those in its prose that have arguments."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":
        cells = nbformat.reads(text, as_version=4).cells
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    found = re.findall(r"(?m)^ *lsa (\w+ .*)|`lsa (\w+ [^`]+)`", text.replace("\\\n", " "))
    return ["".join(either) for either in found]


def readers_files(rng):
    """What the pages tell a reader to download, write or record. Nothing else is at hand."""
    for name, source in DOWNLOADS.items():
        shutil.copy(EXAMPLES / source, name)
    for name in "mine.json", "my-array.csv":
        lsa.save_array(MINE, name)
    lsa.save_array(lsa.Array(ROW.positions_m, [1] * 7), "seven-omnis.csv")
    lsa.save_array(lsa.Array(ROW.positions_m[:4], [1] * 4), "board.csv")
    for name in "capsules.csv", "mine.csv":
        shutil.copy(C414, name)
    for name, channels in ("meeting.wav", 7), ("board.wav", 6):
        soundfile.write(name, rng.normal(0, 0.01, (2000, channels)), 16000)


@pytest.mark.parametrize("page", sorted(filter(commands, PAGES)), ids=lambda path: path.stem)
def test_a_pages_commands_run_in_order(page, request, rng):
    printed = commands(page)
    run = request.getfixturevalue("run")  # this leaves the checkout
    readers_files(rng)
    for command in printed:
        words = [PLACEHOLDERS.get(word, word) for word in shlex.split(command)]
        status, _, err = run(*words, *SMALL_FLAGS, "-p", "repeats", 2, "-p", "taps", 64)
        assert status == 0, (command, err)


def test_the_commands_are_found_in_prose_and_in_blocks():
    assert len(commands(Path("README.md"))) == 3
    assert commands(Path("notebooks/reproduction.ipynb")) == ["reproduce mine.json --out mine"]
