"""The top of the package stays small enough for the paper to be easy to find in it."""

import ast
from pathlib import Path

import lsa


def defines_something(path):
    """Whether a module has code of its own. A stub only passes names on."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    return any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in ast.walk(tree))


def test_at_most_18_real_modules_stand_at_the_top():
    modules = Path(lsa.__file__).parent.glob("[!_]*.py")
    real = {path.stem for path in modules if defines_something(path)}
    assert "array" in real and not real & {"fir", "tolerances"}
    assert len(real) <= 18, sorted(real)
