"""The package works away from the checkout, with only its core requirements."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.image import imread

pytestmark = pytest.mark.slow
LOCK = Path("requirements.lock").resolve()
PLAIN_PROCESSOR = {
    "NUMBA_CPU_NAME": "generic",
    "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA",
}


def call(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def contents(package):
    files = (path for path in package.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(package): path.read_bytes() for path in files if path.is_file()}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    shutil.copytree("lsa", folder / "lsa", ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(name, folder)
    author = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for words in ["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Source"]:
        call("git", *words, cwd=folder)
    return folder


def test_an_install_from_git_has_every_file(source, tmp_path):
    pip = sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation"
    call(*pip, "--no-compile", "--target", tmp_path, f"git+{source.as_uri()}")
    assert contents(tmp_path / "lsa") == contents(source / "lsa")


def test_a_wheel_finds_lsa_i_on_a_plain_processor_with_nowhere_to_cache(source, tmp_path, lsa_i):
    """Each of the three needs the search compiled anew, so they share one run."""
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", source)
    call(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    pip = sys.executable, "-m", "pip", "--python", tmp_path / "venv/bin/python"
    call(*pip, "install", "--no-compile", "-c", LOCK, *source.glob("dist/*.whl"))
    assert "jupyter" not in call(*pip, "freeze").lower()

    (package,) = tmp_path.glob("venv/lib/*/site-packages/lsa")
    blocked = package / "search/__pycache__"
    blocked.touch()  # a file in a folder's place stops root too
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    environment = os.environ | PLAIN_PROCESSOR | homes
    environment["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # as from a notebook
    words = "reproduce", "-p", "seed", 0, "--out", "out"
    call(tmp_path / "venv/bin/lsa", *words, cwd=tmp_path, env=environment)
    assert not list(tmp_path.rglob("*.nbi"))

    found = json.loads((tmp_path / "out/summary.json").read_text())["array"]
    assert found["positions_m"] == list(lsa_i.array.positions_m)
    assert found["directivities"] == list(lsa_i.array.directivities)
    for number in range(1, 6):
        assert imread(tmp_path / f"out/fig{number}.png")[..., :3].std() > 0.01
        assert (tmp_path / f"out/fig{number}.pdf").read_bytes().startswith(b"%PDF")
