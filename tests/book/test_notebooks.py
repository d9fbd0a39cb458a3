"""The committed notebooks, as JupyterLab and GitHub show them."""

import ast
import re
from importlib import import_module
from itertools import dropwhile
from pathlib import Path
from urllib.parse import quote_plus

import nbformat
import pytest
from pybtex.database import parse_file

import lsa
from book.tools.refresh import PICTURE, parameters_cell, still
from lsa.notebook.equations import HOMES, link_equations
from lsa.parameters import NAMES
from tests.book.cells import outputs

NOTEBOOKS = sorted(Path("notebooks").glob("*.ipynb"))
EACH = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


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
    verdict = re.findall(r"(?m)^\*\*.*\n.*", readme.partition("## What we found")[2])
    unlinked = [re.sub(r"\[(.*?)\]\(.*?\)", r"\1", text) for text in (prose(front), *verdict)]
    assert len(verdict) == 3 and all(paragraph in unlinked[0] for paragraph in unlinked[1:])


@EACH
def test_an_exercise_does_not_give_its_answer_away(path):
    cells = nbformat.read(path, as_version=4).cells
    for cell in dropwhile(lambda cell: "## Change this" not in cell.source, cells):
        if cell.get("outputs"):
            assert "hide-cell" in cell.metadata.tags
            assert cell.metadata.jupyter.outputs_hidden


def test_the_code_names_only_chapters_that_exist():
    pages = [*map(prose, NOTEBOOKS), *(page.read_text() for page in Path("book").glob("*.md"))]
    titles = {page.partition("\n")[0].removeprefix("# ").replace("–", "-") for page in pages}
    code = " ".join(" ".join(path.read_text().split()) for path in Path("lsa").rglob("*.py"))
    assert set(re.findall(r'the (?:chapter|page) "(.*?)"', code)) <= titles


@EACH
def test_all_that_a_chapter_imports_is_on_the_api_page(path):
    public = {"lsa": set(lsa.__all__)}
    pages = "".join(page.read_text(encoding="utf-8") for page in Path("book").glob("api*.md"))
    for section in pages.split("\n### `")[1:]:
        module, _, text = section.partition("\n# ")[0].partition("`")
        everything = import_module(module).__all__ if ":members:\n" in text else []
        listed = " ".join(re.findall(r":members: (.*)", text)).replace(",", "").split()
        public[module] = {
            *public.get(module, []),
            *everything,
            *listed,
            *re.findall(r"`([A-Z_\d]+)`", text),
        }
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


def test_every_equation_is_where_the_links_and_the_index_say():
    rows = re.findall(r"\| \((\d+)\) \|.*\{doc\}`(.+?)`", Path("book/equations.md").read_text())
    assert [int(number) for number, _ in rows] == sorted(HOMES) == list(range(1, 25))
    for number, chapter in rows:
        page, anchor = HOMES[int(number)].split("#")
        assert page == f"{chapter}.ipynb"
        assert rf"\tag{{{number}}}" in sections(Path("notebooks", page))[anchor]
