"""The chapter "The search" under other settings than the paper's."""

import nbformat
import pytest

import lsa.notebook
import lsa.widgets
from tests.conftest import SMALL


@pytest.mark.slow
def test_a_rerun_follows_its_settings_and_says_what_it_shows(tmp_path, monkeypatch, capsys):
    changes = {"search": "thorough", "generations": 80, "f_high_hz": 2500, "aperture_m": 0.3}
    headings, slider, searches = [], [], []
    study = lsa.notebook.study

    def noted(cases):
        searches.extend((name, params.search) for name, params in cases.items())
        return study({name: params.replace(generations=2) for name, params in cases.items()})

    monkeypatch.setenv("LSA_STORE", str(tmp_path))
    monkeypatch.setattr(lsa.notebook, "study", noted)
    monkeypatch.setattr(lsa.notebook, "table", lambda header, *_, **__: headings.extend(header))
    monkeypatch.setattr(lsa.widgets, "flipbook", lambda _, values, draw: slider.extend(values))
    namespace = SMALL | changes | {"repeats": 1}
    for cell in nbformat.read("notebooks/algorithm.ipynb", 4).cells:
        if cell.cell_type == "code" and "parameters" not in cell.metadata.get("tags", []):
            exec(cell.source, namespace)

    said = capsys.readouterr().out
    assert "use the thorough" in said and "this loop returns the array of lsa.optimize" in said
    assert {("LSA-I", "thorough"), ("First order", "thorough"), ("Our ring", "ga")} < set(searches)
    assert (slider[0], slider[-1]) == (0, 80)
    assert {"DF from 200 to 2500 Hz", "Least at 2.5 kHz"} < set(headings)
