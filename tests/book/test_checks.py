"""Every check in the book fails when a function that it checks is broken."""

import re
import sys
import warnings
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

import nbformat
import pytest

import lsa.notebook
import lsa.widgets
from lsa.notebook import best_first, check, searched
from lsa.notebook.settings import CELL_HEADING
from tests.conftest import SMALL

# A name is a function of the package, whose result is made half as large again. A pair is a slip
# in the notebook's own code.
FAULTS = {
    "two-microphones": [("gap * np.cos(np.radians(degrees))", "gap * np.sin(np.radians(degrees))")],
    "signal-model": ["array.wavenumber"],
    "metrics": ["metrics._power", "array.noise_covariance"],
    "superdirective": ["metrics._power"],
    "ideal-pattern": [('named_pattern("supercardioid-2")', 'named_pattern("cardioid-2")')],
    "steering": ["pattern.gamma", ("mirrored**2), axis=0) / 2", "mirrored**2), axis=0)")],
    "jacobi-anger": ["array.bessel_vectors"],
    "minimum-norm": ["jacobi_anger.system_matrix", "jacobi_anger.minimum_norm_filter"],
    "by-hand": ["jacobi_anger.system_target"],
    "aliasing": ["array.wavenumber"],
    "problem": ["harmonics.ideal_harmonics", "harmonics.ideal_correlation"],
    "algorithm": [
        "metrics._power",
        ("shares.cumsum(axis=1), rng", "shares, rng"),
        ("random.seed(params.seed)", "random.seed(params.seed + 1)"),
        ("2 * mics)), params)", "2 * mics)), params.replace(min_spacing_m=0.019))"),
    ],
    "findings": ["pattern.eta_tilde"],
    "exact-filter": ["harmonics.ideal_correlation", "exact.exact_filter", "metrics._power"],
    "why-this-array": ["hardware.tolerances.mismatch"],
    "real-capsules": ["harmonics.sampled_harmonics"],
    "export": ["array.wavenumber"],
    "listening": ["hardware.recordings.apply"],
}
SMALLER = "algorithm", "exact-filter", "listening", "real-capsules"
remembered = cache(searched)  # so that no search runs, or is stored, while a function is broken
remembered_best = cache(best_first)


def cells(name):
    notebook = nbformat.read(f"notebooks/{name}.ipynb", as_version=4)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    return code[: max((i + 1 for i, text in enumerate(code) if "check(" in text), default=0)]


def outcomes(name, fault=None):
    """Run a notebook as far as its last check, and say which of them passed."""
    found, namespace = {}, {}

    def record(what, *values, **options):
        found[what] = False
        with suppress(AssertionError, ValueError):
            check(what, *values, **options)
            found[what] = True

    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.setattr(lsa.notebook, "check", record)
        patch.setattr(lsa.notebook, "searched", remembered)
        patch.setattr(lsa.notebook, "best_first", remembered_best)
        patch.setattr(lsa.notebook.searches, "searched", remembered)
        for shown in "listen", "offer", "show", "table":
            patch.setattr(lsa.notebook, shown, lambda *_, **__: None)
        patch.setattr(lsa.widgets, "flipbook", lambda *_, **__: None)
        if isinstance(fault, str):
            module, _, function = f"lsa.{fault}".rpartition(".")
            sound = getattr(import_module(module), function)
            for user in [m for n, m in sys.modules.items() if n.split(".")[0] == "lsa"]:
                if vars(user).get(function) is sound:
                    patch.setattr(user, function, lambda *a, **k: 1.5 * sound(*a, **k))
        for code in cells(name):
            exec(code.replace(*fault) if isinstance(fault, tuple) else code, namespace)
            if name in SMALLER and code.startswith(CELL_HEADING):
                namespace |= SMALL | {"repeats": 1}
    return found


@pytest.mark.parametrize(
    "name", [p.stem for p in Path("notebooks").glob("*.ipynb") if cells(p.stem)]
)
def test_every_check_can_fail(name, tmp_path, monkeypatch):
    if name in SMALLER:
        monkeypatch.setenv("LSA_STORE", str(tmp_path))
    passed = outcomes(name)
    assert passed and all(passed.values())
    failed = {w for fault in FAULTS[name] for w, fine in outcomes(name, fault).items() if not fine}
    assert failed == set(passed)


def test_the_one_page_reports_how_far_a_changed_model_is_from_the_package(capsys):
    def gaps_db(*change):
        for cell in nbformat.read("notebooks/one-page.ipynb", as_version=4).cells:
            if cell.cell_type == "code":
                code = cell.source.replace("ngen=20", "ngen=0").replace("plt.show()", "plt.close()")
                exec(code.replace(*change), namespace)
        return list(map(float, re.findall(r"at most ([\d.]+)\.", capsys.readouterr().out)))

    namespace = {}
    with warnings.catch_warnings(action="ignore"):  # DEAP remarks on classes that are made twice
        assert gaps_db("", "") == [0, 0, 0]
        assert min(gaps_db("np.sin(theta)[:, None]", "np.sin(theta + 0.5)[:, None]")) > 1
