"""Settings for nbval."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

CHECKOUT = Path(__file__).parents[1]


def pytest_configure(config):
    os.environ.update(TQDM_DISABLE="1", OPENBLAS_NUM_THREADS="1")
    # The kernels import this checkout, whichever is installed, and ignore the user's matplotlibrc.
    os.environ.update(PYTHONPATH=str(CHECKOUT))
    os.environ.update(
        PYTHONSTARTUP=str(CHECKOUT / "book/tools/default_style.py")
    )
    if not hasattr(config, "workerinput"):  # parallel workers inherit these
        # Downloads go to a scratch folder.
        scratch = TemporaryDirectory()
        config.add_cleanup(scratch.cleanup)
        os.environ.update(LSA_WORK=scratch.name)


def pytest_collectstart(collector):
    """HTML has a twin in plain text, and a picture or a sound has a digest. Compare those."""
    if collector.path.suffix == ".ipynb":
        collector.skip_compare += ("text/html", "image/svg+xml")
