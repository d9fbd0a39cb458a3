"""Where the book derives each of the paper's equations, so that every mention can link there."""

import re

_SECTIONS = {
    "signal-model.ipynb#One-microphone": [1],
    "signal-model.ipynb#The-array-manifold-vector": [2],
    "signal-model.ipynb#Combining-them": [3],
    "metrics.ipynb#The-beampattern": [4],
    "metrics.ipynb#White-noise-gain": [5],
    "metrics.ipynb#Directivity-factor": [6],
    "metrics.ipynb#The-covariance-of-diffuse-noise": [7],
    "ideal-pattern.ipynb#The-IDP": [8],
    "problem.ipynb#The-error-at-one-frequency-and-angle": [9],
    "problem.ipynb#The-overall-error": [10],
    "problem.ipynb#The-problem": [11],
    "steering.ipynb#Splitting-the-IDP": [12, 13, 14, 15],
    "jacobi-anger.ipynb#A-plane-wave-in-Bessel-functions": [16],
    "minimum-norm.ipynb#Matching-coefficients": [17, 18, 19, 20, 21, 22],
    "minimum-norm.ipynb#The-shortest-solution": [23],
    "minimum-norm.ipynb#The-reduced-problem": [24],
}
HOMES = {number: place for place, numbers in _SECTIONS.items() for number in numbers}
# Brackets after a number, as in "20 (24)", hold a second measurement.
MENTION = r"(?<![\w\]])(?<!\d )\((2[0-4]|1\d|[1-9])\)"
NOT_PROSE = (
    r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$|\[[^\[\]]*\]\([^)]*\)"
    r"|<summary>.*?</summary>|<[a-z/][^>]*>|^#[^\n]*"
)


def link_equations(markdown: str) -> str:
    """Turn each mention such as "(9)" into a plain link to the section that derives it."""

    def link(found: re.Match[str]) -> str:
        return f"[{found[0]}]({HOMES[int(found[1])]})" if found[1] else found[0]

    return re.sub(f"{NOT_PROSE}|{MENTION}", link, markdown, flags=re.DOTALL | re.MULTILINE)
