"""Settings and searches that only the notebooks of release 1.1.0 ask for."""

from dataclasses import replace

from lsa.evaluation import Evaluation, evaluate
from lsa.notebook.searches import coarser, searched, study
from lsa.notebook.settings import default_reading
from lsa.parameters import Parameters
from lsa.search.progress import SearchResult

as_printed = default_reading


def both_readings(params: Parameters) -> dict[str, Parameters]:
    """The given reading with and without ``shape``, under the keys that release 1.1.0 gave."""
    other = params.replace(error_measure="complex" if params.error_measure == "shape" else "shape")
    short = {"": "as printed", "error_measure = shape": "by shape"}
    return {short.get(p.reading, f"with {p.reading}"): p for p in (params, other)}


def studied(params: Parameters) -> SearchResult:
    """One search as `study` runs it, for the notebooks of release 1.1.0."""
    result = searched(coarser(params))
    error_db = evaluate(result.array, params).overall_error_db
    return replace(result, params=params, overall_error_db=error_db)


def over_seeds(params: Parameters) -> list[Evaluation]:
    """`study` for one case, for the notebooks of release 1.1.0."""
    return study({"": params})[""]
