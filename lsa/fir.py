"""The public path of the FIR filters. Their code is in `lsa.hardware`."""

from lsa.hardware.fir import FirFilters, check_sample_rate, design_fir, talker_response
from lsa.hardware.taps import band_limited_taps, passband

__all__ = [
    "FirFilters",
    "band_limited_taps",
    "check_sample_rate",
    "design_fir",
    "passband",
    "talker_response",
]
