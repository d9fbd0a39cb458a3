"""Check the file that PARAMS names before any work starts, and print the build's folder."""

import json
from dataclasses import asdict
from pathlib import Path

from book.tools import build_folder, named_files, package_files, parameter_file, step
from book.tools.links import source_address
from lsa import Parameters, uniform_array
from lsa.exact import floor_shortfall, require_floor
from lsa.files.output import write_whole
from lsa.files.parameters import read_settings
from lsa.hardware.fir import check_sample_rate
from lsa.parameters import stated
from lsa.search import check_search


def check_book(params: Parameters) -> None:
    """Refuse what any chapter would refuse. The last ones use the exact filter in every build."""
    check_search(params)
    check_search(params.replace(filter="exact"))
    check_sample_rate(params)
    uniform_array(params)
    require_floor([1.0] * params.mics, params, params.look_deg)
    if params.capsules is not None:
        floor_shortfall(params.capsules, params, params.look_deg)  # raises if none hears it


def main() -> None:
    """Record the inputs, touching the record only if they have changed."""
    name = parameter_file()
    settings = stated(read_settings(name)) if name else {}
    params = Parameters().replace(**settings)
    check_book(params)
    out = build_folder(name)
    notebooks = sorted(Path("notebooks").glob("*.ipynb"))
    sources = [*package_files(), *notebooks, *Path("book").glob("*.md")]
    inputs: dict[str, object] = {"parameters": asdict(params), "sources": sorted(map(str, sources))}
    inputs["seed_named"] = "seed" in settings
    inputs["read"] = [named_files(notebook) for notebook in notebooks]
    inputs["address"] = source_address()
    text, record = json.dumps(inputs, indent=2), out / "work/inputs.json"
    if not record.exists() or record.read_text() != text:
        write_whole(record, text)
    print(out.as_posix())


if __name__ == "__main__":
    step(main)
