"""Tools for an array that is built. The paper does not need them, and its modules import none.

- `fir` and `taps`: from a design's weights to FIR filters
- `recordings` and `audio`: from a recording to a beam
- `tolerances`: what imperfect microphones do to a design
- `measured_table` and `plausibility`: reading and checking a table of measured microphones
- `results`: the folders that ``lsa export`` and ``lsa apply`` write
"""
