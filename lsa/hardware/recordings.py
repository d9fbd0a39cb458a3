"""Beamform recorded signals, and find where their sound comes from. See "Steering a recording"."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from lsa.array import Array, Complexes, Floats, manifold
from lsa.capsules import Capsules
from lsa.design import Filter
from lsa.errors import DesignWarning, InputError
from lsa.exact import hears, highest_wng
from lsa.files.arrays import check_array
from lsa.hardware.audio import BLOCK
from lsa.hardware.fir import FirFilters, design_fir, passband
from lsa.metrics import db
from lsa.parameters import Parameters
from lsa.values import number

Signals = NDArray[np.floating]  # of shape (samples, M)
REAL_WNG_DB = 0  # a beam with no more self-noise than one microphone, which bears mismatch too


def apply(
    array: Array | FirFilters,
    signals: ArrayLike,
    sample_rate_hz: int,
    /,
    *,
    filter: Filter | str | None = None,
    measured: Capsules | None = None,
    **settings: Any,
) -> Floats:
    """Steer a recording, as ``lsa apply`` does, and return the beam.

    Each channel's constant offset is taken off. It is then filtered, and the results are added.
    The filters undo the differences in the array's ``sensitivity_db``, if it has one.
    Finished filters are applied to the signals as they are, so take any offset off first.

    Parameters
    ----------
    array : Array or FirFilters
        The M microphones. To use a `Parameters` object as it is, or the same taps again, give the
        result of `design_fir` in their place, and no settings.
    signals : array_like, shape (samples, M)
        Real samples, with a column for each microphone in the array's order.
    sample_rate_hz : int
        Their rate, in Hz.
    filter : str or callable, optional
        A name such as ``"quiet"`` or your own design, as for `evaluate`. By default, the exact one.
    measured : Capsules, optional
        Capsules from `load_capsules`, as for `design_fir`.
    **settings
        Parameters, such as ``look_deg=90``. 0° points along +x, and 90° is where the microphones
        face. Unless they say otherwise, the band reaches half the sample rate, and ``min_wng_db``
        is 0, or as near to 0 as the microphones allow. For the quiet filter it is -10.

    Returns
    -------
    numpy.ndarray, shape (samples,)
        The beam, in the signals' unit, and in step with the sound at the phase reference.

    Examples
    --------
    >>> import lsa
    >>> import numpy as np
    >>> tone = np.sin(2 * np.pi * 1000 * np.arange(16000) / 16000)
    >>> signals = np.column_stack([tone] * 7)  # from 90°, all the microphones hear the same
    >>> beam = lsa.apply(lsa.uniform_array(), signals, 16000, look_deg=90)
    >>> print(f"The tone keeps {beam.std() / tone.std():.2f} of its amplitude.")
    The tone keeps 1.00 of its amplitude.
    """
    if isinstance(array, FirFilters):
        fir = array
        if settings or filter or measured or sample_rate_hz != fir.params.sample_rate_hz:
            raise InputError(
                f"These filters are finished, for {fir.params.sample_rate_hz} Hz. For another rate "
                "or other settings, give the array in their place."
            )
    else:
        if isinstance(filter, str):
            settings["filter"] = filter
        params = recording_parameters(array, sample_rate_hz, settings)
        check_array(array, params, params.look_deg)
        fir = design_fir(array, params, filter=filter, measured=measured)
    x = _signal_columns(signals, len(fir.array))
    blocks = (x[i : i + BLOCK].astype(float) for i in range(0, len(x), BLOCK))
    centred = blocks if isinstance(array, FirFilters) else without_offset(blocks)
    return np.concatenate([*beam(fir, centred)])


def _signal_columns(signals: ArrayLike, mics: int) -> Signals:
    usage = f"Give real numbers of shape (samples, {mics}), a column for each microphone."
    try:
        x = np.asarray(signals)
    except ValueError:
        raise InputError(f"The signals have unequal lengths. {usage}") from None
    if x.dtype.kind not in "fi" or not x.size or (x.shape[1:] or (1,)) != (mics,):
        raise InputError(f"The signals are {x.dtype} of shape {x.shape}. {usage}")
    if not np.isfinite(x).all():
        raise InputError("The signals hold NaN or infinity. Replace those samples.")
    return x.reshape(-1, mics)


def recording_parameters(array: Array, rate_hz: int, settings: Mapping[str, Any]) -> Parameters:
    """The parameters for a recording: what is not set follows its rate and its array."""
    half = Parameters(sample_rate_hz=rate_hz).sample_rate_hz / 2
    high = number("f_high_hz", settings.get("f_high_hz", min(half, 200_000)))
    if number("f_low_hz", settings.get("f_low_hz", Parameters.f_low_hz)) >= 0.95 * half:
        raise InputError(f"f_low_hz is too high for a recording at {rate_hz} Hz. Lower it.")
    look_deg = number("look_deg", settings.get("look_deg", Parameters.look_deg))
    reach_db = db(highest_wng(array.directivities, look_deg))[0]
    floor_db = np.clip(reach_db, Parameters.min_wng_db, REAL_WNG_DB)
    if Parameters(filter=settings.get("filter", "exact")).filter == "quiet":
        floor_db = Parameters.min_wng_db
    taps = Parameters.taps * _length_factor(2 * half)
    usual = {"filter": "exact", "min_wng_db": floor_db, "taps": taps}
    fixed = {"sample_rate_hz": rate_hz, "f_high_hz": min(high, half)}
    return Parameters().replace(**usual | dict(settings) | fixed)


def _length_factor(rate_hz: float) -> int:
    """The power of two by which a length in samples must grow to last as long as at 48 kHz."""
    return 2 ** max(int(np.ceil(np.log2(rate_hz / Parameters.sample_rate_hz))), 0)


def without_offset(blocks: Iterable[Signals]) -> Iterator[Signals]:
    """Take each channel's mean over the first block off all blocks. An offset would click."""
    offset = None
    for block in blocks:
        if offset is None:
            offset = block.mean(axis=0, dtype=float).astype(block.dtype)
        yield block - offset


def beam(fir: FirFilters, blocks: Iterable[Signals]) -> Iterator[Floats]:
    """Filter and sum by overlap-save, at the blocks' own precision, and take off the delay."""
    from scipy import fft

    overlap, mics = len(fir.taps) - 1, len(fir.array)
    size = max(4096, 2 ** (overlap.bit_length() + 2))
    hop = size - overlap
    spectra = fft.rfft(fir.taps.T, size)[:, None]
    past = np.zeros((mics, overlap))
    skip = fir.delay_samples
    silence = [np.zeros((skip, mics))] if skip else []  # pushes the delayed end out
    for block in chain(blocks, silence):
        count = len(block)
        x = np.hstack([past, block.T, np.zeros((mics, -count % hop))], dtype=block.dtype)
        parts = fft.rfft(sliding_window_view(x, size, axis=1)[:, ::hop])
        parts *= spectra.astype(parts.dtype)
        frames = fft.irfft(parts.sum(axis=0))
        yield frames[:, overlap:].ravel()[skip:count]
        past = x[:, count : count + overlap]
        skip = max(skip - count, 0)


class Levels:
    """Watches a recording's channels for silence, a stuck converter and clipping."""

    def __init__(self, array: Array) -> None:
        self._alike = np.equal.outer(array.directivities, array.directivities)
        self._gains = array.levelling_gains
        self._silent, self._clipped = np.zeros((2, len(array)))

    def add(self, block: Signals) -> Signals:
        """Count a block in, and hand it on."""
        low, high = block.min(axis=0), block.max(axis=0)
        varying = block - block.mean(axis=0)
        power = np.vecdot(varying.T, varying.T) * self._gains**2
        faint = power < (power * self._alike).max(axis=1) / 1000
        self._silent += len(block) * (faint | (low == high))
        if len(block) == BLOCK and (low < high).any():
            self._silent[low == high] = np.inf  # it has stopped while the others go on
        # A loud float may pass 1 unharmed, so only a peak that keeps coming back counts.
        for m in np.flatnonzero((np.maximum(high, -low) >= 0.999) & (low < high)):
            at_peak = np.count_nonzero((block[:, m] == low[m]) | (block[:, m] == high[m]))
            self._clipped[m] += at_peak if at_peak > 3 else 0
        return block

    def faults(self, samples: int) -> Iterator[str]:
        """A sentence for each kind of fault in these samples. Microphones count from 1."""
        if silent := ", ".join(map(str, 1 + np.flatnonzero(self._silent > samples / 2))):
            yield f"These microphones are silent or stuck: {silent}. Check them and --channels."
        shares = enumerate(100 * self._clipped / samples, start=1)
        if clipped := ", ".join(f"{m} ({share:.3g} %)" for m, share in shares if share):
            yield (
                "The recording is clipped, at these microphones and shares of their samples: "
                f"{clipped}. That distorts the beam. Record again with less gain."
            )


class Scan:
    """Gathers a recording's covariance at each frequency, and then steers it to every angle."""

    def __init__(self, fir: FirFilters) -> None:
        self.fir = fir
        rate, mics = fir.params.sample_rate_hz, len(fir.array)
        length = 512 * _length_factor(rate)
        self._window = np.hanning(length + 1)[:-1].astype(np.float32)
        f = np.fft.rfftfreq(length, 1 / rate)
        low, high = passband(fir.params)
        first = np.searchsorted(f, low)
        self._band = slice(first, max(np.searchsorted(f, high, "right"), first + 1))
        self._f = f[self._band].astype(float)
        self._sum = np.zeros((len(self._f), mics, mics), complex)
        self._samples = 0
        self._last_deg = 180 if np.ptp(fir.array.directivities) == 0 else 360

    def add(self, block: Signals) -> Signals:
        """Count a block in, and hand it on."""
        from scipy import fft

        padded = np.pad(block.T, [(0, 0), (0, -len(block) % len(self._window))])
        frames = padded.reshape(len(padded), -1, len(self._window)) * self._window
        spectra = np.ascontiguousarray(fft.rfft(frames)[..., self._band].transpose(2, 0, 1))
        self._sum += spectra @ spectra.conj().mT
        self._samples += len(block)
        return block

    def folded(self, angle_deg: float) -> float:
        """An angle within the scan's range. Like microphones cannot tell the two sides apart."""
        angle_deg %= 360
        return angle_deg if angle_deg <= self._last_deg else 360 - angle_deg

    def power(self) -> tuple[Floats, Floats]:
        """Angles 5 degrees apart, and the mean square of the passband's beam steered to each."""
        fir, angles = self.fir, self._angles(5)
        reach_db = db(highest_wng(fir.array.directivities, angles))
        least_db = min(fir.params.min_wng_db, Parameters.min_wng_db, reach_db.max())
        angles = angles[reach_db >= least_db]
        with warnings.catch_warnings(action="ignore", category=DesignWarning):  # of unasked angles
            filters = fir.weights(self._f, angles)
        scale = 2 / (self._samples * np.sum(self._window**2))
        return angles, scale * self._beam_power(filters).sum(axis=0)

    def match(self) -> tuple[Floats, Floats]:
        """Each degree, and the share of the power that a plane wave from there accounts for.

        All frequencies within 40 dB of the loudest count alike. By the Cauchy-Schwarz inequality,
        one source in free space peaks at its own angle, which the beam's power need not.
        """
        fir, angles = self.fir, self._angles(1)
        d = manifold(fir.microphones, self._f, angles, fir.params.speed_of_sound)
        power = np.trace(self._covariance(), axis1=1, axis2=2).real
        loud = power > 1e-4 * power.max()
        d /= np.linalg.norm(d, axis=2, keepdims=True)
        shares = self._beam_power(d)[loud] / power[loud, None]
        return angles, shares.sum(axis=0) / max(loud.sum(), 1)

    def _angles(self, step_deg: int) -> Floats:
        angles = np.arange(0.0, self._last_deg + 1, step_deg)
        return angles[hears(self.fir.array.directivities, angles)]

    def _covariance(self) -> Complexes:
        """R, as equally sensitive microphones would give it, shape (F, M, M)."""
        gains = self.fir.levelling_gains
        return np.multiply(self._sum, np.outer(gains, gains))

    def _beam_power(self, filters: Complexes) -> Floats:
        """h^H R h for filters of shape (F, S, M)."""
        return np.vecdot(filters, filters @ self._covariance().mT).real
