"""The chapters, run with papermill and converted with nbconvert."""

import re
import subprocess
import sys

import nbformat
import papermill
import pytest

import lsa
from lsa.results import save_search
from tests.book.cells import outputs
from tests.conftest import SMALL


def command(tmp_path, *words):
    notebook, out = "notebooks/signal-model.ipynb", tmp_path / "out.ipynb"
    call = [sys.executable, "-m", "papermill", notebook, out, "--no-progress-bar", *words]
    return subprocess.run(call, capture_output=True, text=True), out.read_text(encoding="utf-8")


@pytest.mark.slow
def test_plain_papermill_takes_parameters_says_so_and_saves_the_downloads(tmp_path, monkeypatch):
    monkeypatch.setenv("LSA_STORE", str(tmp_path / "store"))
    changes = SMALL | {"repeats": 2, "mics": 9, "aperture_m": "2e-1", "pattern": "hypercardioid-3"}
    notebook = papermill.execute_notebook(
        "notebooks/reproduction.ipynb", None, changes | {"filter": "exact"}, cwd=tmp_path
    )
    text = str([output.get("data") for output in outputs(notebook)])
    assert "mics = 9 (default 7)" in text and "with 9 Axes" in text
    assert "its findings are for these settings" in text
    links = re.findall(r'href="(results/.*?)"', text)
    assert len(links) > 20 and all((tmp_path / link).is_file() for link in links)


@pytest.mark.slow
def test_the_array_notebook_reads_a_file(tmp_path):
    lsa.save_array(lsa.uniform_array(), tmp_path / "mine.xml")
    changes = {"array_file": "mine.xml"}
    notebook = papermill.execute_notebook("notebooks/your-array.ipynb", None, changes, cwd=tmp_path)
    assert "Overall error | 28.42" in str(outputs(notebook))


@pytest.mark.slow
def test_an_array_from_a_file_is_heard_in_the_room(tmp_path, monkeypatch):
    monkeypatch.setenv("LSA_STORE", str(tmp_path / "store"))
    lsa.save_array(lsa.uniform_array(), tmp_path / "mine.json")
    notebook = nbformat.read("notebooks/listening.ipynb", as_version=4)
    for cell in notebook.cells:  # fewer echoes, for speed
        cell.source = cell.source.replace("REVERBERATION_S = 0.3", "REVERBERATION_S = 0.1")
    changes = SMALL | {"repeats": 1, "array_file": "mine.json"}
    ran = papermill.execute_notebook(notebook, None, changes, cwd=tmp_path)
    texts = [output.get("data", {}).get("text/plain", "") for output in outputs(ran)]
    (ratios,) = (text for text in texts if text.startswith("Machine at"))
    rows = dict(line.split(" | ", 1) for line in ratios.splitlines())
    assert rows["Yours, exact filter"] == rows["LSA-II, exact filter"] != rows["Yours, (23)"]


@pytest.mark.slow
def test_papermill_refuses_a_misspelt_name(tmp_path):
    done, _ = command(tmp_path, "-p", "mcis", "8")
    assert done.returncode
    assert done.stderr.rstrip().endswith("There is no parameter 'mcis'. Did you mean mics?")


@pytest.mark.slow
def test_papermill_takes_the_files_that_lsa_takes(tmp_path, small):
    save_search(lsa.optimize(small.replace(mics=8)), tmp_path)
    done, text = command(tmp_path, "-f", tmp_path / "summary.json", "-p", "Taps", "64")
    assert done.returncode == 0 and "mics = 8 (default 7)" in text and "taps = 64 (default" in text
    (tmp_path / "p.yml").write_text("Mics: 6\n")
    done, text = command(tmp_path, "-f", tmp_path / "p.yml", "--inject-paths")
    assert done.returncode == 0 and "mics = 6 (default 7)" in text


@pytest.mark.slow
def test_nbconvert_writes_a_python_script(tmp_path):
    words = "--to", "script", "notebooks/steering.ipynb", "--output-dir", tmp_path
    subprocess.run([sys.executable, "-m", "nbconvert", *words], check=True, capture_output=True)
    assert [path.name for path in tmp_path.iterdir()] == ["steering.py"]
