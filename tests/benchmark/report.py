"""What the parts of the benchmark share."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

import numpy as np

SEEDS = range(10)


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    text = "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
    return re.sub(r"-(?=\d)", "−", text)


def spread(errors):
    return [f"{x:.2f}" for x in np.percentile(errors, [0, 50, 100])]


def machine():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ", ".join(f"{n} {version(n)}" for n in ("numpy", "scipy", "numba"))
    return (
        f"{os.cpu_count()} cores ({model[1] if model else platform.machine()}), "
        f"Python {platform.python_version()}, {packages}"
    )
