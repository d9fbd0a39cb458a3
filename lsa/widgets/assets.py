"""What a widget carries into its page: scripts, styles and the speech clip."""

import io
import re
import sys
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent / "page"
SPEECH = Path(sys.prefix, "share", "lsa-speech")  # has the speech clip, and its licence, COPYING
CLIP = "arctic_a0007.wav"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(.+)";\n', re.MULTILINE)
_LAYOUT = re.compile(r"^ *(//.*\n)?", re.MULTILINE)


def script(entry: str) -> str:
    """Join an ES module to those it imports, as anywidget loads a single text.

    The modules then share one scope, so their top-level names must differ. Indents and lines of
    comment are left out, as every widget on a page carries its own copy.
    """
    texts: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in texts:
            text = (FOLDER / name).read_text(encoding="utf-8")
            for needed in _IMPORT.findall(text):
                include(needed)
            texts[name] = _IMPORT.sub("", text)

    include(entry)
    return _LAYOUT.sub("", "\n".join(texts.values()))


def styles(*names: str) -> str:
    """Join style sheets."""
    return "\n".join((FOLDER / name).read_text(encoding="utf-8") for name in names)


def packed_speech() -> dict[str, Any]:
    """The clip as a small MP3 file, and its licence. Empty if the clip has not been fetched."""
    import soundfile

    if not (SPEECH / CLIP).exists() or "MP3" not in soundfile.available_formats():
        return {}
    samples, rate = soundfile.read(SPEECH / CLIP)
    spoken = samples[int(0.3 * rate) : int(3.6 * rate)]
    file = io.BytesIO()
    soundfile.write(file, spoken, rate, format="MP3", compression_level=0.9)
    words = (SPEECH / "COPYING").read_text(encoding="utf-8").replace("#", "").split()
    return {"clip": file.getvalue(), "licence": " ".join(words)}
