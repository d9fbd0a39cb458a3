"""Sound in a notebook and on a page."""

from __future__ import annotations

import base64
import io
from collections.abc import Mapping
from html import escape

import numpy as np

from lsa.array import Floats
from lsa.digest import digest
from lsa.errors import InputError
from lsa.notebook.live import live


def listen(name: str, samples: Floats | Mapping[str, Floats], sample_rate_hz: int) -> None:
    """Show a player for a clip, or for several versions of one.

    In the book, several versions share one player, which loops. A switch chooses between them,
    and keeps its place in the clip. Elsewhere, as in JupyterLab, each has a player of its own.

    Parameters
    ----------
    name : str
        The player's label.
    samples : numpy.ndarray or dict
        The sound, from -1 to 1, shape (samples,). Or each version's name and its sound.
    sample_rate_hz : int
        The rate of every sound, in Hz.
    """
    if not isinstance(samples, Mapping):
        seconds = len(samples) / sample_rate_hz
        player, guard = _clip(name, samples, sample_rate_hz)
        live(f"{name}: {seconds:.1f} s. Choose Run All to hear it.", player, guard)
        return
    if not samples:
        raise InputError("listen needs a sound, as in {'One omni': samples}.")
    clips = [_clip(version, sound, sample_rate_hz) for version, sound in samples.items()]
    players, digests = zip(*clips, strict=True)
    live(
        f"{name}: {'; '.join(samples)}. Choose Run All to hear them.",
        f'<fieldset class="lsa-clips"><legend>{escape(name)}</legend>{"".join(players)}</fieldset>',
        "\n".join(digests),
    )


def _clip(name: str, samples: Floats, sample_rate_hz: int) -> tuple[str, str]:
    """The HTML of one labelled player, and the digest of its sound."""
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
    return html, f"{rate} Hz, samples {digest(decoded / 32768, 2)}, levels {digest(levels)}"
