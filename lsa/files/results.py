"""The released import path of `lsa.results`."""

from lsa.results import *  # noqa: F403
from lsa.results import save_interrupted as save_interrupted
