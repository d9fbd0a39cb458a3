"""Sound in a notebook and on a page."""

from __future__ import annotations

import base64
import io
from collections.abc import Mapping
from html import escape

import numpy as np

from lsa.array import Floats
from lsa.errors import InputError
from lsa.notebook.live import live
from lsa.plotting.digest import digest

# Each version has an audio element, and only one shows. JupyterLab has none of the book's scripts.
_SWITCH = """
const shown = this.querySelector('audio:not([hidden])');
const chosen = this.querySelectorAll('audio')[event.target.value];
for (const key of ['currentTime', 'playbackRate', 'volume', 'muted']) chosen[key] = shown[key];
if (!shown.paused) chosen.play().catch(() => {}); // a quick second switch cancels it
shown.pause();
shown.hidden = true;
chosen.hidden = false;
"""


def listen(name: str, samples: Floats | Mapping[str, Floats], sample_rate_hz: int) -> None:
    """Show a player for a clip, or for several versions of one.

    Several versions share one player, which loops. A switch chooses between them, and keeps its
    place in the clip.

    Parameters
    ----------
    name : str
        The player's label.
    samples : numpy.ndarray or dict
        The sound, from -1 to 1, shape (samples,). Or each version's name and its sound.
    sample_rate_hz : int
        The rate of every sound, in Hz.
    """
    if isinstance(samples, Mapping):
        _versions(name, samples, sample_rate_hz)
        return
    player, guard = _audio(name, samples, sample_rate_hz)
    live(
        f"{name}: {len(samples) / sample_rate_hz:.1f} s. Choose Run All to hear it.",
        f'<div class="lsa-clip"><span>{escape(name)}</span>{player}</div>',
        guard,
    )


def _versions(name: str, sounds: Mapping[str, Floats], sample_rate_hz: int) -> None:
    if not sounds:
        raise InputError("listen needs a sound, as in {'One omni': samples}.")
    players, choices, guards = [], [], []
    for i, (version, samples) in enumerate(sounds.items()):
        player, guard = _audio(version, samples, sample_rate_hz, "loop hidden" if i else "loop")
        radio = f'<input type="radio" name="version" value="{i}" {"" if i else "checked"}>'
        players.append(player)
        choices.append(f"<div><label>{radio} {escape(version)}</label></div>")
        guards.append(guard)
    parts = "".join([f"<legend>{escape(name)}</legend>", *players, *choices])
    live(
        f"{name}: {'; '.join(sounds)}. Choose Run All to hear them.",
        f'<form autocomplete="off" onchange="{escape(_SWITCH)}">'
        f'<fieldset class="lsa-clips">{parts}</fieldset></form>',
        "\n".join(guards),
    )


def _audio(name: str, samples: Floats, sample_rate_hz: int, flags: str = "") -> tuple[str, str]:
    """The HTML of one audio element, and the digest of its sound."""
    from scipy.io import wavfile

    wav = io.BytesIO()
    wavfile.write(wav, sample_rate_hz, (samples * 32767).round().astype(np.int16))
    source = f"data:audio/wav;base64,{base64.b64encode(wav.getvalue()).decode()}"
    html = f'<audio controls {flags} aria-label="{escape(name)}" src="{source}"></audio>'
    rate, decoded = wavfile.read(io.BytesIO(wav.getvalue()))  # guard what a reader will hear
    levels = [part.std() for part in np.array_split(decoded / 32768, 20)]
    return html, f"{rate} Hz, samples {digest(decoded / 32768, 2)}, levels {digest(levels)}"
