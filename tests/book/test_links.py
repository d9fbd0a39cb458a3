"""How a notebook's links become the book's, and where the source is said to be."""

import subprocess

import pytest

from book.tools.links import for_the_book, source_address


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
