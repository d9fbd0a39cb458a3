"""Settings for nbval."""

import os
from pathlib import Path


def pytest_configure(config):
    os.environ["TQDM_DISABLE"] = "1"
    os.environ.pop("LSA_WORK", None)  # every search really runs
    config.option.nbval_sanitize_with = str(Path(__file__).with_name("nbval.cfg"))
