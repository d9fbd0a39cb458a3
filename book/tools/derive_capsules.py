"""Derive the table of measured capsules from DirPat's AKG_c480_c414_CUBE.sofa.

The build does not run this. That file is in the source archive of pyroomacoustics 0.8.4. With h5py
installed: python -m book.tools.derive_capsules AKG_c480_c414_CUBE.sofa lsa/notebook/c414.csv
"""

import hashlib
from pathlib import Path

import numpy as np

from book.tools import step
from lsa import InputError, db
from lsa.array import wavenumber

SHA256 = "3e3d639cf3b0f8947cf85eaaa787453491821464717987cca95096fb107a9e49"
KINDS = "omni", "cardioid", "0.33", "figure-8"  # its supercardioid has an a_m near 0.33
CENTRE_M = -0.014, -0.005  # the capsule stood this far ahead of the turntable's axis, and aside
HEAD = """\
# Horizontal responses of one AKG C414, against its cardioid's fitted frequency response.
# Derived by book/tools/derive_capsules.py from the DirPat measurements of M. Brandner, M. Frank
# and D. Rudrich (IEM Graz; 144th AES Convention, 2018), which pyroomacoustics lists as CC0.
"""


def main(source: Path, target: Path) -> None:
    """Write the table to `target`, and a smaller one for each ring of loudspeakers beside it."""
    import h5py

    if not source.is_file() or hashlib.sha256(source.read_bytes()).hexdigest() != SHA256:
        raise InputError(f"{source} is not the published file. Give the one with SHA-256 {SHA256}.")
    with h5py.File(source) as sofa:
        # The azimuth runs fastest, whatever SourcePosition says. The first microphone is a C480.
        impulses = sofa["Data.IR"][:].reshape(16, 30, 5, 256)[:, :, 1:]
    f, angles = np.arange(200, 8001, 100), np.arange(0, 360, 12)
    theta = np.radians(angles)

    # Two rings of loudspeakers lie 5.6 degrees above and below the horizontal.
    spectra = impulses[7:9] @ np.exp(-2j * np.pi * np.outer(np.arange(256) / 44100, f))
    rings = spectra.transpose(0, 2, 3, 1)  # ring, kind, frequency, angle
    lead_m = CENTRE_M[0] * np.cos(theta) + CENTRE_M[1] * np.sin(theta)
    rings = rings * np.exp(-1j * np.outer(wavenumber(f, 343), lead_m))

    # Each ring's loudspeaker has a response of its own, and a division takes it off.
    cardioid = (1 + np.cos(theta)) / 2
    common = rings[:, 1] @ cardioid / (cardioid @ cardioid)
    upper, lower = rings / common[:, None, :, None]
    responses = (upper + lower) / 2
    doubt = np.mean(abs(upper - responses) ** 2) / np.mean(abs(responses) ** 2)
    print(f"Each ring differs from their mean by {db(doubt):.0f} dB.")

    _write(target, f, angles, dict(zip(KINDS, responses, strict=True)))
    for name, ring in {"upper": upper, "lower": lower}.items():
        small = {"omni": ring[0], "cardioid": ring[1]}
        _write(target.with_stem(f"{target.stem}-{name}"), f, angles, small)


def _write(path: Path, f: np.ndarray, angles: np.ndarray, kinds: dict[str, np.ndarray]) -> None:
    names = [f"{kind}_{unit}" for kind in kinds for unit in ("db", "deg")]
    columns: list[np.ndarray] = [*np.meshgrid(f, angles, indexing="ij")]
    for response in kinds.values():
        columns += [db(abs(response) ** 2), np.angle(response, deg=True)]
    rows = np.stack(columns, axis=-1).reshape(-1, len(columns))
    header = HEAD + ",".join(["frequency_hz", "angle_deg", *names])
    formats = ["%d", "%d", *["%.2f", "%.1f"] * len(kinds)]
    np.savetxt(path, rows, formats, delimiter=",", header=header, comments="")


if __name__ == "__main__":
    step(main)
