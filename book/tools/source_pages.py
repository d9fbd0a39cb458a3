"""A Sphinx extension that mends the API page's properties, and its links to and from the source."""

import re
from functools import cached_property
from importlib import import_module
from operator import attrgetter
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

BACK_LINK = r'(id="([\w.]+)">\s*<a class="viewcode-back" href="[^"#]*#)[^"]*'


def _defining_module(app: Sphinx, public: str, name: str) -> str | None:
    """The module with the code of `name` in the module `public`. Sphinx misses a property's."""
    try:
        found = attrgetter(name)(import_module(public))
    except AttributeError:  # a dataclass's field with no default is only on its instances
        return None
    if isinstance(found, property):
        found = found.fget
    elif isinstance(found, cached_property):
        found = found.func
    return getattr(found, "__module__", None)


def _link_back(
    app: Sphinx, page: str, template: str, context: dict[str, Any], document: nodes.document | None
) -> None:
    """Point each [docs] at its own entry. Sphinx assumes one public path for a whole module."""
    if not page.startswith("_modules/"):
        return
    module = page.removeprefix("_modules/").replace("/", ".")
    listed = app.env.domaindata["py"]

    def relink(link: re.Match[str]) -> str:
        start, name = link.groups()
        for public in listed["modules"]:
            entry = listed["objects"].get(f"{public}.{name}")
            if entry and _defining_module(app, public, name) == module:
                return start + entry.node_id
        return link[0]

    context["body"] = re.sub(BACK_LINK, relink, context["body"])


def _keep_whole(
    app: Sphinx, kind: str, name: str, member: object, options: object, lines: list[str]
) -> None:
    """Napoleon takes the words before a colon on a property's first line for its type."""
    if kind == "property" and lines:
        lines[:0] = ["..", ""]  # an empty comment


def setup(app: Sphinx) -> dict[str, bool]:
    """Register with Sphinx."""
    app.connect("viewcode-follow-imported", _defining_module)
    app.connect("html-page-context", _link_back)
    app.connect("autodoc-process-docstring", _keep_whole, priority=400)  # before Napoleon
    return {"parallel_read_safe": True}
