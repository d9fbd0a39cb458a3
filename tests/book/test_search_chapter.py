"""The chapter "The search" under other settings than the paper's."""

from functools import partial

import nbformat
import pytest

import lsa.notebook
import lsa.widgets
from tests.conftest import SMALL


@pytest.mark.slow
def test_a_rerun_follows_its_settings_and_says_what_it_shows(tmp_path, monkeypatch, capsys):
    changes = {"search": "thorough", "generations": 55, "f_high_hz": 2500, "aperture_m": 0.3}
    headings, slider = [], []
    monkeypatch.setenv("LSA_STORE", str(tmp_path))
    monkeypatch.setattr(lsa.notebook, "table", lambda header, *_, **__: headings.extend(header))
    monkeypatch.setattr(lsa.notebook, "unsearched", partial(lsa.notebook.unsearched, count=3))
    monkeypatch.setattr(lsa.widgets, "flipbook", lambda _, values, draw: slider.extend(values))
    namespace = SMALL | changes | {"repeats": 2}
    for cell in nbformat.read("notebooks/algorithm.ipynb", 4).cells:
        if cell.cell_type == "code" and "parameters" not in cell.metadata.get("tags", []):
            exec(cell.source, namespace)

    said = capsys.readouterr().out
    assert "is from the GA" in said and "this loop returns the array of lsa.optimize" in said
    assert (slider[0], slider[-1]) == (0, 55) and "Least at 2.5 kHz" in headings
