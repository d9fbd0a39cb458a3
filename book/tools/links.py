"""The notebooks' links are plain, and work in JupyterLab. This turns them into the book's."""

import os
import re
from pathlib import Path
from subprocess import getoutput


def source_address() -> str:
    """The web address of the repository, from the Pages workflow or the git remote, or nothing."""
    server, name = os.environ.get("GITHUB_SERVER_URL"), os.environ.get("GITHUB_REPOSITORY")
    if server and name:
        remote = f"{server}/{name}"
    elif Path(".git").exists():  # else git would answer for any repository around this folder
        remote = getoutput("git remote get-url origin")
    else:
        return ""
    # A user name or a token in the remote is never published, and a folder has no address.
    web = re.fullmatch(r"https?://(?:[^/]*@)?([\w.:-]+)/([\w./~-]+?)(?:\.git)?/?", remote)
    ssh = re.fullmatch(
        r"(?:ssh://)?\w+@([\w-]+(?:\.[\w-]+)+)(?::\d+/|[:/])(\w[\w./-]+?)(?:\.git)?/?", remote
    )
    return f"https://{found[1]}/{found[2]}" if (found := web or ssh) else ""


def for_the_book(markdown: str, address: str) -> str:
    """Rewrite each link of a notebook's Markdown."""

    def rewrite(link: re.Match[str]) -> str:
        words, (page, mark, section) = link[1], link[2].partition("#")
        if re.fullmatch(r"\(\d+\)", words):
            return words  # the Sphinx extension links it to the equation itself
        if link[3] or page == "../book/references.bib":  # a citation's title is its BibTeX key
            return f"{{cite:t}}`{link[3] or section}`"
        if page == "../README.md":
            return f"[{words}]({address})" if address else words
        if "://" in page:
            return link[0]
        anchor = re.sub(r"[^\w-]", "", section.lower())
        return f"[{words}]({page.removeprefix('../book/')}{mark}{anchor})"

    return re.sub(r"\[([^\[\]]*)\]\(([^\s)]*)(?: \"([a-z]+\d{4}[a-z]+)\")?\)", rewrite, markdown)
