"""The committed notebooks as JupyterLab and GitHub show them, and their use with papermill."""

import ast
import json
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from urllib.parse import quote_plus

import nbformat
import numpy as np
import papermill
import pytest
from pybtex.database import parse_file

import lsa
from book.tools.links import for_the_book, source_address
from book.tools.refresh import PICTURE, parameters_cell, still
from lsa.notebook import check, say, start, table
from lsa.notebook.equations import HOMES, link_equations
from lsa.notebook.settings import CELL_HEADING
from lsa.parameters import NAMES
from lsa.results import save_search
from tests.conftest import SMALL

NOTEBOOKS = sorted(Path("notebooks").glob("*.ipynb"))
EACH = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def prose(path):
    """The Markdown of a notebook's cells and outputs, in order."""
    return "\n\n".join(
        text
        for cell in nbformat.read(path, as_version=4).cells
        for text in [cell.source] * (cell.cell_type == "markdown")
        + [output.get("data", {}).get("text/markdown", "") for output in cell.get("outputs", [])]
    )


def sections(path):
    """Each section's text, under the anchor that JupyterLab gives its heading."""
    parts = re.split(r"^#+ (.*)$", prose(path), flags=re.MULTILINE)
    return {h.replace(" ", "-"): text for h, text in zip(parts[1::2], parts[2::2], strict=True)}


@EACH
def test_a_notebook_is_executed_clean_and_has_the_default_parameters(path):
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    if path.stem != "one-page":  # it needs no lsa, and always has the paper's settings
        assert "parameters" in code[0].metadata.tags
        assert code[0].source == parameters_cell(code[0].source)
    assert outputs(notebook) and set(notebook.metadata) == {"kernelspec", "language_info"}
    unwanted = r"(?i)nbval[-_]|model_id|site-packages|data:audio|href=.{1,2}results/"
    assert not re.search(unwanted, path.read_text(encoding="utf-8"))
    named = set(re.findall(r"\bparams\.(\w+)", "\n".join(cell.source for cell in code))) & {*NAMES}
    assert named <= set(re.findall(r"^(\w+) =", code[0].source, re.MULTILINE))


@EACH
def test_no_result_stands_before_the_notice_of_a_rerun(path):
    cells = nbformat.read(path, as_version=4).cells
    if path.stem == "one-page":
        assert ["import lsa" in cell.source for cell in cells].index(True) == len(cells) - 1
        return
    notice = next(i for i, cell in enumerate(cells) if "start(globals()" in cell.source)
    assert not any(cell.get("outputs") for cell in cells[:notice])
    if path.stem not in ("index", "reproduction"):  # these open with what the paper claims
        assert "\n" not in cells[0].source
        assert ["lead"] in [cell.metadata.get("tags") for cell in cells[notice:]]


@EACH
def test_markdown_is_plain_and_its_links_lead_somewhere(path):
    text = prose(path)
    assert not re.search(r"\{[\w:]+\}`|^:::|^```\{", text, re.MULTILINE)
    assert link_equations(text) == text
    assert not re.search(r"\\begin\{aligned\}\s*\[", text)  # MathJax would swallow the bracket
    for page, anchor in re.findall(r"\]\(([^\s)#:]*)#?((?<=#)[^\s)]*)?\)", text):
        target = path.parent / page if page else path
        assert target.is_file(), page
        if anchor and target.suffix == ".ipynb":
            assert anchor in sections(target), (page, anchor)


@EACH
def test_each_figure_on_show_has_alt_text_and_a_caption(path):
    cells = nbformat.read(path, as_version=4).cells
    for cell, after in zip(cells, cells[1:], strict=False):
        drawn = any("image/png" in out.get("data", {}) for out in cell.get("outputs", []))
        if drawn and "remove-cell" not in cell.metadata.get("tags", []):
            assert cell.metadata.mystnb.image.alt and after.metadata.tags == ["caption"]


def test_the_readme_shows_what_the_front_page_computed():
    front, readme = Path("notebooks/index.ipynb"), Path("README.md").read_text(encoding="utf-8")
    assert PICTURE.read_text(encoding="utf-8") == still(front) and f"]({PICTURE})" in readme
    computed = "".join(
        output.get("data", {}).get("text/plain", "")
        for name in ("tolerances", "real-capsules")
        for output in outputs(nbformat.read(f"notebooks/{name}.ipynb", as_version=4))
    )
    rows = " ".join(re.findall(r"(?m)The array to build \|.*", computed))
    quoted = re.findall(r"\*\*(−[\d.]+) dB\*\*", readme)
    assert len(quoted) == 2 and all(f"| {number}" in rows for number in quoted)


@EACH
def test_all_that_a_chapter_imports_is_on_the_api_page(path):
    public = {"lsa": set(lsa.__all__)}
    for section in Path("book/api.md").read_text(encoding="utf-8").split("\n### `")[1:]:
        module, _, text = section.partition("`")
        everything = import_module(module).__all__ if ":members:\n" in text else []
        listed = " ".join(re.findall(r":members: (.*)", text)).replace(",", "").split()
        public[module] = {*everything, *listed, *re.findall(r"`([A-Z_\d]+)`", text)}
    cells = nbformat.read(path, as_version=4).cells
    code = ast.parse("\n".join(cell.source for cell in cells if cell.cell_type == "code"))
    for node in ast.walk(code):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "lsa":
            for name in (alias.name for alias in node.names):
                assert name in public.get(node.module, []) or f"{node.module}.{name}" in public


def test_a_citation_leads_to_the_work_that_the_book_cites():
    entries = parse_file("book/references.bib").entries
    cited = re.findall(r'\]\((\S+) "(\w+)"\)', "".join(map(prose, NOTEBOOKS)))
    assert {key for _, key in cited} == set(entries)
    for address, key in cited:
        fields = entries[key].fields
        title = quote_plus(re.sub("[{}]", "", fields["title"]))
        assert address.endswith(
            fields.get("doi") or fields.get("eprint") or fields.get("url", title)
        )


@pytest.mark.slow
def test_the_recipe_draws_in_a_fresh_kernel_as_it_is_printed():
    pages = Path("README.md").read_text(), Path("book/api.md").read_text()
    (recipe,) = {re.search(r"```python\n(.*?)```", page, re.DOTALL)[1] for page in pages}
    others = "geometry", "element_patterns", "against_steering", "beampatterns"
    quick = "import sys, lsa; assert not {'matplotlib', 'numba'} & set(sys.modules)"
    cells = [recipe, *(recipe.replace("against_frequency", name) for name in others)]
    cells += ["lsa.figures.geometry(mine)", "import matplotlib.pyplot as p; p.close(p.figure())"]
    notebook = nbformat.v4.new_notebook(
        cells=[*map(nbformat.v4.new_code_cell, [quick, *cells, recipe])]
    )
    papermill_options = {"kernel_name": "python3", "language": "python"}
    ran = papermill.execute_notebook(notebook, None, **papermill_options)
    assert ["image/png" in output.data for output in outputs(ran)] == [True] * 7


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(lsa.InputError, match="Give the result of lsa.evaluate"):
        lsa.figures.against_frequency([0, 0.02])


def test_every_equation_is_where_the_links_and_the_index_say():
    rows = re.findall(r"\| \((\d+)\) \|.*\{doc\}`(.+?)`", Path("book/equations.md").read_text())
    assert [int(number) for number, _ in rows] == sorted(HOMES) == list(range(1, 25))
    for number, chapter in rows:
        page, anchor = HOMES[int(number)].split("#")
        assert page == f"{chapter}.ipynb"
        assert rf"\tag{{{number}}}" in sections(Path("notebooks", page))[anchor]


def test_links_become_the_books():
    plain = "[(9)](a.ipynb#B) [x](a.ipynb#B-c) [y](../book/z.md) [Z (1)](../book/references.bib#z)"
    assert for_the_book(plain, "") == "(9) [x](a.ipynb#b-c) [y](z.md) {cite:t}`z`"
    assert for_the_book('[Z (1)](https://doi.example/1 "z2000a")', "") == "{cite:t}`z2000a`"
    assert for_the_book("[it](../README.md)", "") == "it"
    assert for_the_book("[it](../README.md)", "https://a.example/b") == "[it](https://a.example/b)"


@pytest.mark.parametrize(
    ("remote", "address"),
    [
        ("https://me:secret@git.example/team/lsa.git", "https://git.example/team/lsa"),
        ("git@git.example:team/lsa.git", "https://git.example/team/lsa"),
        ("ssh://git@git.example:2222/team/lsa", "https://git.example/team/lsa"),
        ("/home/me/lsa", ""),
        ("https://git.example/a) [b", ""),
        (None, ""),
    ],
)
def test_the_address_of_the_source_is_never_invented(tmp_path, monkeypatch, remote, address):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    for words in [["init", "-q"]] + [["remote", "add", "origin", remote]] * bool(remote):
        subprocess.run(["git", *words], check=True)
    assert source_address() == address
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://ci.example")
    monkeypatch.setenv("GITHUB_REPOSITORY", "team/lsa")
    assert source_address() == "https://ci.example/team/lsa"


def test_a_check_can_fail():
    for wrong in 1.001, np.nan:
        with pytest.raises(AssertionError, match="Check failed: it"):
            check("it", [1, wrong], [1, 1])


def test_text_stays_text_and_numbers_read_well(monkeypatch):
    shown = []
    monkeypatch.setattr("lsa.notebook.outputs.display", lambda data, raw: shown.append(data))
    table(['"><b>'], [["<script>"], [-1e-17]])
    assert not re.search("<b>|<script>|−0", shown[0]["text/html"])
    say("-3.5 and -0.0 in $f(2) -1$, cardioid-2")
    assert shown[1]["text/markdown"] == "−3.5 and 0.0 in $f(2) -1$, cardioid-2"


def by_hand(*cells):
    namespace = {"In": list(cells)}
    exec("\n".join(cells), namespace)
    return start(namespace)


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


@pytest.mark.slow
def test_plain_papermill_takes_parameters_says_so_and_saves_the_downloads(tmp_path, monkeypatch):
    monkeypatch.setenv("LSA_STORE", str(tmp_path / "store"))
    changes = SMALL | {"mics": 9, "aperture_m": "2e-1", "pattern": "hypercardioid-3"}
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
    changes = SMALL | {"array_file": "mine.json"}
    ran = papermill.execute_notebook(notebook, None, changes, cwd=tmp_path)
    texts = [output.get("data", {}).get("text/plain", "") for output in outputs(ran)]
    (ratios,) = (text for text in texts if text.startswith("Machine at"))
    rows = dict(line.split(" | ", 1) for line in ratios.splitlines())
    assert rows["Yours, exact filter"] == rows["LSA-II, exact filter"] != rows["Yours, (23)"]


def command(tmp_path, *words):
    notebook, out = "notebooks/signal-model.ipynb", tmp_path / "out.ipynb"
    call = [sys.executable, "-m", "papermill", notebook, out, "--no-progress-bar", *words]
    return subprocess.run(call, capture_output=True, text=True), out.read_text(encoding="utf-8")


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


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0", "1.2.0", "1.3.0", "1.4.0", "1.5.0"])
def test_all_that_a_release_offered_its_readers_still_imports(release):
    released = json.loads(Path(f"tests/data/release-{release}/imports.json").read_text())
    for module, names in released.items():
        assert [name for name in names if not hasattr(import_module(module), name)] == []
