"""The book's Sphinx extension: scripts, links, anchors, notices, Binder, the parameter table."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective

from book.tools import COMPUTED, built_with, named_default
from lsa.notebook.equations import HOMES, MENTION
from lsa.notebook.settings import notice_html, page_notice
from lsa.parameters import describe_parameters


class ParameterTable(SphinxDirective):
    """List the parameters as `lsa.Parameters` defines them."""

    def run(self) -> list[nodes.Node]:
        rows = [
            f"| `{name}` | `{default}` | {meaning} | {allowed} |"
            for name, default, meaning, allowed in describe_parameters()
        ]
        head = ["| Name | Default | Meaning | Allowed |", "|---|---|---|---|"]
        return self.parse_text_to_nodes("\n".join(head + rows))


def _keep_tags(app: Sphinx, document: nodes.document) -> None:
    """Sphinx wraps a formula of several lines in ``split``, inside which a tag is an error."""
    for block in document.findall(nodes.math_block):
        block["nowrap"] = True
        block["ids"] += [f"equation-{n}" for n in re.findall(r"\\tag\{(\d+)\}", block.astext())]
        block[:] = [nodes.Text(rf"\[{block.astext()}\]")]


def _home(number: int | str) -> str:
    """The name of the page that derives an equation."""
    return HOMES[int(number)].partition(".")[0]


def _address(number: str) -> str:
    return f"{_home(number)}.html#equation-{number}"


def _index_equations(app: Sphinx, document: nodes.document) -> None:
    """Have a search for "equation 14" find the equation itself."""
    for number in HOMES:
        if _home(number) == app.env.docname:
            entry = "single", f"equation {number}", f"equation-{number}", "main", None
            document += addnodes.index(entries=[entry])


def _link_equations(app: Sphinx, document: nodes.document, name: str) -> None:
    """Link each mention such as "(9)", in prose and docstrings, to the equation itself."""
    for text in list(document.findall(nodes.Text)):
        parts = re.split(MENTION, text.astext())
        if len(parts) > 1 and _is_prose(text.parent):
            pieces = [
                nodes.reference("", f"({part})", refuri=_address(part), internal=True)
                if i % 2
                else nodes.Text(part)
                for i, part in enumerate(parts)
            ]
            text.parent.replace(text, pieces)


def _is_prose(node: nodes.Element | None) -> bool:
    verbatim = nodes.FixedTextElement, nodes.literal, nodes.math, nodes.reference, nodes.title
    return node is None or (
        not isinstance(node, (*verbatim, nodes.citation)) and _is_prose(node.parent)
    )


def _spare_mathjax(
    app: Sphinx, name: str, template: str, context: dict[str, Any], document: nodes.document | None
) -> None:
    """Sphinx gives MathJax to the front page, because the pages that it lists have formulas."""
    formulas = nodes.math, nodes.math_block
    if document is None or not document.next_node(lambda node: isinstance(node, formulas)):
        unused = f"_static/{app.config.mathjax_path}"
        context["script_files"] = [s for s in context["script_files"] if s.filename != unused]


def _announce(
    app: Sphinx, name: str, template: str, context: dict[str, Any], document: nodes.document | None
) -> None:
    """Put a rerun's notice above the page."""
    work = Path(app.srcdir).parent
    if notice := page_notice(built_with(work), named_default(work), computed=name == COMPUTED):
        context["theme_announcement"] = notice_html(notice)


def _keep_old_anchors(app: Sphinx, document: nodes.document, name: str) -> None:
    """Give each anchor in moved.yml to its section, or to a link to the page that has it now."""
    moved = _moved(Path(app.srcdir, "moved.yml")).get(name, {})
    if name == "api":  # it once held the next page too
        parts = app.env.get_doctree("api-chapters").findall(nodes.Element)
        anchors = (anchor for part in parts for anchor in part["ids"] if anchor not in document.ids)
        moved = moved | {anchor: f"api-chapters.html#{anchor}" for anchor in anchors}
    for old, new in moved.items():
        if new.startswith("#"):
            document.ids[new[1:]]["ids"].append(old)
        else:  # book.css shows the link only to those who ask for it, and book.js follows it
            link = nodes.reference("", "This section has moved.", refuri=new, internal=True)
            document += nodes.paragraph("", "", link, ids=[old], classes=["lsa-moved"])


@cache
def _moved(path: Path) -> dict[str, dict[str, str]]:
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def _configure(app: Sphinx, config: Config) -> None:
    config.templates_path.append(str(Path(__file__).parent))  # for layout.html
    config.html_static_path.append("_scripts")
    work = Path(app.srcdir).parent
    config.html_search_scorer = str(Path(__file__).with_name("scorer.js"))
    address = json.loads((work / "inputs.json").read_text())["address"]
    if address.startswith("https://github.com/"):
        config.html_theme_options |= {
            "repository_url": address,
            "repository_branch": "HEAD",
            "path_to_docs": "notebooks",
            "launch_buttons": {
                "binderhub_url": "https://mybinder.org",
                "notebook_interface": "jupyterlab",
            },
        }


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.add_directive("parameter-table", ParameterTable)
    app.connect("doctree-read", _keep_tags)
    app.connect("doctree-read", _index_equations)
    app.connect("doctree-resolved", _link_equations)
    app.connect("html-page-context", _spare_mathjax, priority=900)  # after Sphinx has added it
    app.connect("doctree-resolved", _keep_old_anchors)
    app.connect("html-page-context", _announce)
    app.connect("config-inited", _configure)
    return {"parallel_read_safe": True}
