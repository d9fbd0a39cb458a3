"""The public path of the tolerances. Their code is in `lsa.hardware` and `lsa.quiet`."""

from lsa.hardware.tolerances import (
    DIRECTIVITY,
    GAIN_DB,
    PHASE_DEG,
    POSITION_M,
    added_error,
    as_built_db,
    mismatch,
    monte_carlo,
)
from lsa.quiet import PATH_M, capsule_noise, quiet_filter

__all__ = [
    "DIRECTIVITY",
    "GAIN_DB",
    "PATH_M",
    "PHASE_DEG",
    "POSITION_M",
    "added_error",
    "as_built_db",
    "capsule_noise",
    "mismatch",
    "monte_carlo",
    "quiet_filter",
]
