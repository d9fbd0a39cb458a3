"""No generated file is misread, and none that a release read is refused.

`UNREAD` has the CRC-32 of each file that may be refused, because releases 1.0.0 to 1.5.0 all failed
to read it as it is meant. Add a checksum only after trying its file with the code of every release.
"""

import zlib
from contextlib import contextmanager
from pathlib import Path

import pytest

import lsa
from lsa.notebook.capsules import read_capsules
from tests.releases import array_tables, measured_tables, parameter_files

UNREAD = (Path(__file__).parents[1] / "data/tables-that-no-release-read.txt").read_text().split()


@pytest.fixture
def saved(tmp_path):
    @contextmanager
    def saved(text):
        (tmp_path / "mine").write_text(text, encoding="utf-8")
        try:
            yield tmp_path / "mine"
        except lsa.InputError:
            assert f"{zlib.crc32(text.encode()):08x}" in UNREAD, text

    return saved


def test_tables_of_arrays(saved):
    for text, array in array_tables.sample():
        with saved(text) as path:
            assert lsa.load_array(path) == array, text


def test_tables_of_measured_microphones(saved, monkeypatch):
    # All the tables hold the same numbers, so the slow look for a cause to warn is of no use here.
    monkeypatch.setattr("lsa.hardware.measured_table.reason_to_warn", lambda _: "")
    for text in measured_tables.sample():
        with saved(text) as path:
            assert measured_tables.is_meant(*read_capsules(path)), text


def test_parameter_files(saved):
    for text, meant in parameter_files.sample():
        with saved(text) as path:
            assert lsa.load_parameters(path) == lsa.Parameters(**meant), text
