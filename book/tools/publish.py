"""Build the HTML from the executed notebooks, and put it in place only if it is flawless."""

import shutil
import subprocess
import sys
from pathlib import Path

from book.tools import step
from lsa.files.output import uninterrupted


def main(out: Path, vendor: Path) -> None:
    """Assemble the sources in the build's own folder, so that builds never share a file."""
    work, html = out / "work", out / "html"
    source = work / "source"
    shutil.rmtree(source, ignore_errors=True)
    shutil.copytree("book", source, ignore=shutil.ignore_patterns("_build", "__pycache__"))
    for notebook in Path("notebooks").glob("*.ipynb"):
        shutil.copy(work / notebook.name, source)
    # Scripts in _static would be added to every page, so these get a folder of their own.
    shutil.copytree(vendor / "vendor", source / "_scripts/vendor")
    shutil.copy("book/tools/widget-setup.js", source / "_scripts")

    print("jupyter-book build", flush=True)
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    flags = ["-W", "-n", "--keep-going", "-q"]
    done = subprocess.run([*command, "build", source, *flags], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr.partition("Traceback (most")[0] or done.stdout + done.stderr)

    fresh = source / "_build/html"
    shutil.copytree(work / "downloads", fresh, dirs_exist_ok=True)
    with uninterrupted():
        if html.exists():
            html.rename(source / "previous")
        fresh.rename(html)
    shutil.rmtree(source)


if __name__ == "__main__":
    step(main)
