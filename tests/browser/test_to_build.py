"""What "The array to build" prints runs on what it offers for download."""

import shlex
import shutil

import numpy as np
import pytest
import soundfile
from bs4 import BeautifulSoup
from numpy.testing import assert_allclose

import lsa
from tests.browser import HTML


@pytest.fixture
def article(site):
    return BeautifulSoup((HTML / "tolerances.html").read_bytes(), "html.parser").article


def test_the_commands_run_on_the_downloads_and_give_the_ready_taps(article, run, rng, tmp_path):
    for link in article.select("a[download]"):
        shutil.copy(HTML / link["href"], tmp_path)
    soundfile.write("meeting.wav", rng.normal(0, 0.01, (8000, 7)), 16000)
    commands = article.select_one(".highlight-bash").get_text().strip().splitlines()
    assert [run(*shlex.split(command)[1:])[0] for command in commands] == [0, 0]
    assert_allclose(soundfile.read("filters/filters.wav")[0], soundfile.read("filters.wav")[0])
    example = HTML.parents[1] / "examples/to-build.yml"
    assert lsa.load_parameters("to-build.yml") == lsa.load_parameters(example)


def test_the_lines_that_level_a_recording_run(article, rng, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    click = rng.normal(0, 1e-4, (16000, 2))
    click[8000] = 0.5, -0.5
    soundfile.write("click.wav", click, 16000)
    cells = [pre.get_text() for pre in article.select(".cell_input pre")]
    imports = cells[0].partition("params = start")[0]
    function = next(cell for cell in cells if cell.startswith("def level("))
    lines = next(pre.get_text() for pre in article("pre") if "click.wav" in pre.get_text())
    exec("\n".join([imports, function, lines]), {})
    assert repr(np.array([1.0, -1.0])) in capsys.readouterr().out
