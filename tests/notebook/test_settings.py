"""A notebook's opening cells, under papermill and in a running kernel."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client.manager import run_kernel
from nbformat.v4 import new_code_cell, new_notebook

import lsa
from lsa.notebook import offer, settings, start
from lsa.notebook.settings import CELL_HEADING

OWN, INJECTED = f"{CELL_HEADING}\nmics = 7", "# Parameters\nmics = 6\n"
START = "from lsa.notebook import offer, start\nparams = start(globals())"
OFFER = """
def save(text, folder):
    folder.mkdir(parents=True)
    (folder / "a.txt").write_text(text)

offer(save, "A result.", "chapter")
"""


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(settings.PLACES, "results", Path("results"))  # restored afterwards


def after(*cells):
    namespace = {"In": ["", *cells]}
    exec("\n".join(cells), namespace)
    return start(namespace)


def papermill(words, tags=("parameters",)):
    """Run a small chapter from a shell."""
    cells = [new_code_cell(OWN, metadata={"tags": list(tags)}), new_code_cell(START + OFFER)]
    nbformat.write(new_notebook(cells=cells), "in.ipynb")
    command = f"{shlex.quote(sys.executable)} -m papermill -k python3 -l python in.ipynb {words}"
    return subprocess.run(command, shell=True, capture_output=True, text=True)


def by_hand(*cells):
    namespace = {"In": list(cells)}
    exec("\n".join(cells), namespace)
    return start(namespace)


@pytest.mark.parametrize("own", [OWN, CELL_HEADING, "mics = 7"])
def test_values_that_the_notebooks_own_cell_would_undo_are_refused(own):
    for runs in 1, 2:
        with pytest.raises(lsa.InputError, match="the tag 'parameters'"):
            after(*[INJECTED, own] * runs)


def test_values_that_nothing_undoes_are_taken():
    assert after(OWN, INJECTED).mics == after(INJECTED, "width = 3").mics == 6
    assert after(INJECTED, OWN, INJECTED).mics == 6
    assert after(OWN, INJECTED, OWN).mics == 7  # the reader has deleted papermill's cell


@pytest.mark.slow
def test_papermill_is_refused_if_no_cell_has_the_tag():
    done = papermill("out.ipynb -p mics 6", tags=[])
    assert done.returncode and done.stderr.rstrip().endswith("run papermill again.")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("output", "cwd"), [("runs/out.ipynb", "runs"), ("out.ipynb", "runs"), ("runs/out.ipynb", ".")]
)
def test_links_start_from_the_output_notebook_wherever_the_kernel_works(output, cwd):
    Path("runs").mkdir()
    assert papermill(f"{output} --cwd {cwd} --inject-paths").returncode == 0
    (link,) = re.findall(r'href=\\"(.*?)\\" download', Path(output).read_text())
    assert (Path(output).parent / link).samefile(Path(cwd, "results/chapter/a.txt"))


def test_a_tilde_in_results_dir_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    after(f"{CELL_HEADING}\nresults_dir = '~/x'")
    exec(OFFER, {"offer": offer})
    assert [*Path().rglob("*.txt")] == [Path("home/x/chapter/a.txt")]


@pytest.mark.slow
def test_a_cell_that_reaches_the_kernel_just_after_a_refusal_does_not_run():
    with run_kernel(kernel_name="python3") as kernel:
        assert kernel.execute(START, reply=True)["content"]["status"] == "ok"
        kernel.execute("params.replace(mics=-1)")
        while kernel.get_iopub_msg(timeout=60)["msg_type"] != "error":
            pass
        late = kernel.execute("print('An old result.')", reply=True)
    assert late["content"]["status"] == "aborted"


@pytest.mark.filterwarnings("default")
def test_a_readers_own_variables_do_not_stop_a_notebook(capsys):
    assert by_hand(f"{CELL_HEADING}\nwidth = 3\nwidth = 4\nmics = 2 * width") == lsa.Parameters(
        mics=8
    )
    assert by_hand("loading = 'mine'", CELL_HEADING) == lsa.Parameters()
    assert not capsys.readouterr().err
    assert by_hand(f"{CELL_HEADING}\nmcis = 8") == lsa.Parameters()
    assert "Did you mean mics?" in capsys.readouterr().err
    by_hand(f"{CELL_HEADING}\narray_file = 'mine.csv'")
    assert "array_file is not a parameter of this chapter" in capsys.readouterr().err
