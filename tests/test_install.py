"""The package works away from the checkout, with only its core requirements."""

import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

LOCK = Path("requirements.lock").resolve()


def call(*words, cwd=None):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    shutil.copytree("lsa", folder / "lsa", ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(name, folder)
    author = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for words in ["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Source"]:
        call("git", *words, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venv")
    call(sys.executable, "-m", "venv", folder)
    return folder / "bin"


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_reproduce_in_an_empty_folder(source, scripts, tmp_path, route, lsa_i):
    target = f"git+{source.as_uri()}"
    if route == "wheel":
        call(sys.executable, "-m", "build", "--wheel", source)
        (target,) = source.glob("dist/*.whl")
    call(scripts / "pip", "uninstall", "--yes", "linear-superarray")
    call(scripts / "pip", "install", "--no-compile", "-c", LOCK, target)
    assert "jupyter" not in call(scripts / "pip", "freeze").lower()
    assert list(scripts.parent.rglob("lsa/widgets/view.js"))

    call(scripts / "lsa", "reproduce", "--out", "out", cwd=tmp_path)
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["array"]["positions_m"] == list(lsa_i.array.positions_m)
    assert "fig5.pdf" in summary["files"]


def test_the_conda_file_points_at_our_own_pins():
    constraints, project = yaml.safe_load(Path("environment.yml").read_text())["dependencies"][-1][
        "pip"
    ]
    extras = tomllib.loads(Path("pyproject.toml").read_text())["project"]["optional-dependencies"]
    assert constraints == f"-c {LOCK.name}"
    assert set(project.removeprefix("-e .").strip("[]").split(",")) <= set(extras)
    assert all("==" in line and "://" not in line for line in LOCK.read_text().splitlines())
