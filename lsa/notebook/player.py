"""Sound in a notebook and on a page."""

from __future__ import annotations

import base64
import io
from html import escape

import numpy as np

from lsa.array import Floats
from lsa.digest import digest
from lsa.notebook.live import live


def listen(name: str, samples: Floats, sample_rate_hz: int) -> None:
    """Show a player for a clip.

    Parameters
    ----------
    name : str
        Its label.
    samples : numpy.ndarray
        The sound, from -1 to 1, shape (samples,).
    sample_rate_hz : int
        Its rate.
    """
    from scipy.io import wavfile

    wav = io.BytesIO()
    wavfile.write(wav, sample_rate_hz, (samples * 32767).round().astype(np.int16))
    html = (
        f'<div class="lsa-clip"><span>{escape(name)}</span>'
        f'<audio controls aria-label="{escape(name)}" '
        f'src="data:audio/wav;base64,{base64.b64encode(wav.getvalue()).decode()}"></audio></div>'
    )
    rate, decoded = wavfile.read(io.BytesIO(wav.getvalue()))  # guard what a reader will hear
    levels = [part.std() for part in np.array_split(decoded / 32768, 20)]
    digests = f"{rate} Hz, samples {digest(decoded / 32768, 2)}, levels {digest(levels)}"
    live(f"{name}: {len(decoded) / rate:.1f} s. Choose Run All to hear it.", html, digests)
