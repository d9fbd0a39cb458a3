"""Read recordings and write WAV files, in blocks, with soundfile."""

import errno
import os
import re
import shlex
import struct
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from lsa.errors import InputError, counted, quote, warn
from lsa.values import letters

BLOCK = 2**16
_WAV_KINDS = b"RIFF", b"RIFX", b"RF64"
_RECOVER = "ffmpeg -ignore_length 1 -i IN.wav -c copy -rf64 auto OUT.wav"
_RECODE = "ffmpeg -i IN.flac OUT.flac"  # a copy would still state no length
_DAMAGED = "It is truncated or damaged. Copy it again, or save what is left of it as a new file."


@dataclass(frozen=True)
class Recording:
    """Open files of one rate and length, and the file and channel, from 1, of each microphone."""

    files: dict[str, Any]
    sources: list[tuple[str, int]]
    rate_hz: int
    samples: int

    def describe(self) -> str:
        """Say what is read, and in which order."""
        if len(self.files) > 1:
            order = "the files " + ", ".join(path for path, _ in self.sources)
        else:
            order = "channels " + ", ".join(str(channel) for _, channel in self.sources)
        seconds = self.samples / self.rate_hz
        return f"The recording has {seconds:.6g} s at {self.rate_hz} Hz. In order, it uses {order}."

    def blocks(self, progress: bool = False) -> Iterator[NDArray[np.float32]]:
        """Yield the samples, in blocks of shape (`BLOCK`, M) and a last one that may be shorter."""
        from tqdm import tqdm

        for start in tqdm(range(0, self.samples, BLOCK), "Steering", disable=not progress):
            count = min(BLOCK, self.samples - start)
            parts = {path: _read(path, file, count) for path, file in self.files.items()}
            block = np.stack([parts[path][:, channel - 1] for path, channel in self.sources])
            if not np.isfinite(block).all():
                m, n = np.argwhere(~np.isfinite(block))[0]
                raise InputError(
                    f"{self.sources[m][0]}: The sample at {(start + n) / self.rate_hz:.3f} s is "
                    "NaN or infinite. Repair it, or cut that part out."
                )
            yield block.T


@contextmanager
def open_recording(paths: Sequence[str], mics: int, channels: str | None) -> Iterator[Recording]:
    """Open one multichannel file or several mono ones. `channels` picks some, as in "2-4,1"."""
    with ExitStack() as stack:
        files = {path: stack.enter_context(_open(path)) for path in paths}
        if len({os.path.realpath(path) for path in paths}) < len(paths):
            raise InputError("One recording is given twice. Give each microphone its own file.")
        first = files[paths[0]]
        for path, file in files.items():
            if len(files) > 1 and file.channels > 1:
                raise InputError(
                    f"{path} has {file.channels} channels. Give one multichannel file, or one mono "
                    "file for each microphone."
                )
            if (file.frames, file.samplerate) != (first.frames, first.samplerate):
                raise InputError(
                    f"{paths[0]} has {first.frames} samples at {first.samplerate} Hz, but {path} "
                    f"has {file.frames} at {file.samplerate} Hz. Give files of one rate and length."
                )
        sources = [(path, n + 1) for path, file in files.items() for n in range(file.channels)]
        if channels is not None:
            sources = [sources[n - 1] for n in _picked_channels(channels, len(sources))]
        if len(sources) != mics:
            where = "The recording has" if channels is None else "--channels picks"
            raise InputError(
                f"{where} {counted(len(sources), 'channel')}, but the array has "
                f"{counted(mics, 'microphone')}. Give one channel for each. If there are more, "
                f"pick them, as in --channels 1-{mics}."
            )
        _check_order([path for path, _ in sources])
        yield Recording(files, sources, first.samplerate, first.frames)


def _check_order(paths: list[str]) -> None:
    """Warn of numbered files that are sorted as text, as a shell's * puts ch10 before ch2."""
    by_number = sorted(paths, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), path))
    as_text = sorted(paths), sorted(paths, key=letters)  # many locales pass over punctuation
    if paths != by_number and paths in as_text:
        warn(
            "The files are sorted as text, as a shell's * gives them, and not by their numbers. "
            "They are used in that order. If the numbers count the microphones, the beam is "
            f"wrong, so give the files in this order: {shlex.join(by_number)}"
        )


def _picked_channels(channels: str, available: int) -> list[int]:
    picked: list[int] = []
    for part in re.split(r"[,\s]+", channels.strip(" ,[]")):
        found = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not (1 <= first <= available and 1 <= last <= available):
            raise InputError(
                f"--channels has {quote(part)}, but the recording's channels are 1 to {available}. "
                "List them as in 1-4 or 2,1."
            )
        step = 1 if first <= last else -1
        picked += range(first, last + step, step)
    if len(set(picked)) < len(picked):
        raise InputError("--channels names a channel twice. Give each microphone its own.")
    return picked


def _open(path: str) -> Any:
    import soundfile

    try:
        with open(path, "rb", buffering=0) as raw:
            if not raw.seekable():
                raise InputError(f"{path}: It is a stream. Save it as a file first.")
            kind = raw.read(4)
            unread = _unread_bytes(path, raw, kind) if kind in _WAV_KINDS else 0
            raw.seek(0)
            file = soundfile.SoundFile(os.dup(raw.fileno()))
    except OSError as error:
        raise InputError(f"{path}: It cannot be read ({error.strerror}). Check the path.") from None
    except soundfile.SoundFileError:
        if kind in (*_WAV_KINDS, b"fLaC"):
            raise InputError(f"{path}: {_DAMAGED}") from None
        raise InputError(f"{path}: It is not audio that lsa reads. Give WAV or FLAC.") from None
    if file.format not in ("WAV", "WAVEX", "RF64", "FLAC"):
        raise InputError(f"{path}: Its format is {file.format}. Give WAV or FLAC.")
    if not 0 < file.frames < 2**62:
        command = _RECODE if file.format == "FLAC" else _RECOVER
        raise InputError(f"{path}: Its header states no samples. If it has some, run: {command}")
    if unread > 512:  # more than padding or a short tag
        warn(
            f"{path}: Its last {unread} bytes are not read, as its header ends before them. If "
            f"they are sound, recover it: {_RECOVER}"
        )
    return file


def _unread_bytes(path: str, raw: BinaryIO, kind: bytes) -> int:
    """Walk a WAV's chunks. Refuse one whose sound is cut short, and count the bytes after them.

    libsndfile would read either fault as a shorter recording.
    """
    end, place, long_size = raw.seek(0, os.SEEK_END), 12, 0
    while place + 8 <= end:
        raw.seek(place)
        name, size = struct.unpack(">4sI" if kind == b"RIFX" else "<4sI", raw.read(8))
        room = end - place - 8
        if name == b"ds64":  # RF64 keeps the size of its sound here
            long_size = int.from_bytes(raw.read(16)[8:], "little")
        if name == b"data":
            size = long_size or size or room
            # A recorder that writes to a pipe cannot know the size, and states about 2 or 4 GB.
            if size > room + 1 and min(abs(size - 2**31), abs(size - 2**32)) > 2**16:
                raise InputError(f"{path}: {_DAMAGED}")
        elif size > room or not re.fullmatch(rb"[\w ]{4}", name):
            break
        place += 8 + size + size % 2
    return end - place


def _read(path: str, file: Any, count: int) -> NDArray[np.float32]:
    with suppress(RuntimeError):
        if len(block := file.read(count, dtype="float32", always_2d=True)) == count:
            return block
    raise InputError(f"{path}: {_DAMAGED}")


@contextmanager
def writing_wav(path: Path, rate_hz: int, samples: int) -> Iterator[Any]:
    """Yield an open mono 32-bit float WAV. Past 4 GB, the format is RF64."""
    import soundfile

    form = "WAV" if 4 * samples < 2**32 - 2**16 else "RF64"
    try:
        with soundfile.SoundFile(os.fsencode(path), "w", rate_hz, 1, "FLOAT", format=form) as file:
            yield file
    except (soundfile.SoundFileError, AssertionError):  # soundfile asserts that all was written
        raise OSError(errno.EIO, "the disk is full or refuses the file") from None
