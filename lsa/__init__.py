"""Linear superarrays: an executable companion to arXiv:2510.26822.

The paper's equations are in these modules:

- `lsa.array`: the microphones (1), the array manifold vector (2) and the noise covariance (7)
- `lsa.metrics`: the constraint (3), the beampattern (4), WNG (5), DF (6) and the error (9)
- `lsa.pattern`: the ideal directivity pattern, or IDP, (8) and (12) to (15)
- `lsa.evaluation`: the overall error (10)
- `lsa.jacobi_anger`: the beamforming filter, (16) to (23)
- `lsa.search`: problems (11) and (24), with Algorithm 1 in `lsa.search.genetic`
- `lsa.figures` and `lsa.claims`: Figs. 1 to 5, and what the paper says of them

Read them in that order. The other folders hold tools, which the equations do not need:

- `lsa.files`: reading and writing arrays, parameters and results
- `lsa.hardware`: what a built array needs, such as FIR filters, recordings and tolerances
- `lsa.plotting`: the drawing tools behind the figures
- `lsa.notebook` and `lsa.widgets`: what the chapters show, their sliders, and the designer

The public interface is the names below and the modules on the book's page "Python API".
"""

from importlib import import_module, metadata

from lsa.array import Array
from lsa.capsules import Capsules
from lsa.claims import Claim, check_claims
from lsa.errors import DesignWarning, InputError
from lsa.evaluation import Evaluation, evaluate, uniform_array
from lsa.files.arrays import load_array, save_array
from lsa.files.parameters import load_parameters
from lsa.hardware.fir import FirFilters, design_fir
from lsa.hardware.measured_table import load_capsules
from lsa.hardware.recordings import apply
from lsa.hardware.tolerances import monte_carlo
from lsa.metrics import db
from lsa.parameters import Parameters
from lsa.search import optimize, optimize_many, toolbox
from lsa.search.progress import SearchInterrupted, SearchResult

__all__ = [
    "Array",
    "Capsules",
    "Claim",
    "DesignWarning",
    "Evaluation",
    "FirFilters",
    "InputError",
    "Parameters",
    "SearchInterrupted",
    "SearchResult",
    "apply",
    "check_claims",
    "db",
    "design_fir",
    "evaluate",
    "load_array",
    "load_capsules",
    "load_parameters",
    "monte_carlo",
    "optimize",
    "optimize_many",
    "save_array",
    "toolbox",
    "uniform_array",
]


def __getattr__(name: str) -> object:
    """Import a module such as `lsa.figures` on first use, since Matplotlib is slow to load."""
    if name == "__version__":
        return metadata.version("linear-superarray")
    if name in ("figures", "fir", "plotting", "results", "tolerances", "widgets"):
        return import_module(f"lsa.{name}")
    raise AttributeError(f"module 'lsa' has no attribute {name!r}")
