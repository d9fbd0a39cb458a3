"""What earlier releases offered to programs and notebooks is still there."""

import json
from importlib import import_module
from pathlib import Path

import pytest

import lsa.notebook


def test_the_helpers_of_released_notebooks_still_work(tmp_path, monkeypatch, small):
    monkeypatch.setenv("LSA_STORE", str(tmp_path))
    shown = []
    monkeypatch.setattr("lsa.notebook.outputs.display", lambda data, raw: shown.append(data))
    lsa.notebook.answer("It is -3 by (9).")
    assert "<summary>Answer</summary>\n\nIt is −3 by [(9)](" in shown[0]["text/markdown"]
    readings = lsa.notebook.both_readings(small)
    assert lsa.notebook.as_printed(readings["by shape"]) == readings["as printed"] == small
    second = lsa.notebook.over_seeds(small.replace(repeats=2))[1]
    assert second.array == lsa.notebook.studied(small.replace(seed=1)).array


@pytest.mark.parametrize("release", [f"1.{n}.0" for n in range(7)])
def test_all_that_a_release_offered_its_readers_still_imports(release):
    released = json.loads(Path(f"tests/data/release-{release}/imports.json").read_text())
    for module, names in released.items():
        assert [name for name in names if not hasattr(import_module(module), name)] == []
