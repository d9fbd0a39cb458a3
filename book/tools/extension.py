"""The book's Sphinx extension: scripts, equation tags, a rerun's notice, the parameter table."""

from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective

from book.tools import built_with
from lsa.parameters import describe_parameters, rerun_notice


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
        block[:] = [nodes.Text(rf"\[{block.astext()}\]")]


def _configure(app: Sphinx, config: Config) -> None:
    config.html_static_path.append("_scripts")
    if notice := rerun_notice(built_with(Path(app.srcdir).parent)):
        config.html_theme_options["announcement"] = escape(notice)


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.add_directive("parameter-table", ParameterTable)
    app.connect("doctree-read", _keep_tags)
    app.connect("config-inited", _configure)
    return {"parallel_read_safe": True}
