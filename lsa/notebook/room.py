"""An outside check: let pyroomacoustics carry sound to an array, then apply FIR filters."""

from __future__ import annotations

import numpy as np
import pyroomacoustics as pra
from numpy.typing import ArrayLike
from pyroomacoustics.directivities import CardioidFamily, DirectionVector
from scipy.signal import fftconvolve

from lsa.array import Array, Complexes, Floats, manifold
from lsa.hardware.fir import FirFilters
from lsa.hardware.taps import band_limited_taps
from lsa.notebook.legacy.listening import in_room as in_room  # its released import path
from lsa.parameters import Parameters
from lsa.values import number

ROOM_M = (5.0, 4.0, 2.7)
CENTRE_M = (2.3, 1.9, 1.2)
DISTANCE_M = 1.2
REVERBERATION_S = 0.3
_TAIL = 0.7  # every echo is kept for this share of the reverberation time, or 42 dB of decay


def free_field(fir: FirFilters, frequencies_hz: ArrayLike, angles_deg: ArrayLike) -> Complexes:
    """Simulate the beampattern (4) of FIR filters, with distant sources and no echo.

    Parameters
    ----------
    fir : FirFilters
        The array and its taps.
    frequencies_hz : array_like
        The F frequencies.
    angles_deg : array_like
        The T arrival angles, from 0 along the line to 90 in front.

    Returns
    -------
    numpy.ndarray
        The complex response, relative to an omni at the phase reference, shape (F, T).
    """
    distance_m = max(30, 500 * np.ptp(fir.array.offsets_m))
    omni = FirFilters(Array([0], [1]), fir.params, np.ones((1, 1)))
    f, rate = np.atleast_1d(frequencies_hz), fir.params.sample_rate_hz

    def spectra(beamformer: FirFilters, angles: ArrayLike) -> Complexes:
        room = pra.AnechoicRoom(fs=rate)
        room.set_sound_speed(fir.params.speed_of_sound)
        heard = _responses(room, beamformer.array, np.zeros(3), angles, distance_m)
        responses = filtered(heard, beamformer)
        seconds = (np.arange(responses.shape[1]) - beamformer.delay_samples) / rate
        return np.exp(-2j * np.pi * np.outer(f, seconds)) @ responses.T.astype(complex)

    return spectra(fir, angles_deg) / spectra(omni, 0)  # an omni hears every angle alike


def microphone_responses(
    array: Array, params: Parameters, angles_deg: ArrayLike, reverberation_s: float | None = None
) -> Floats:
    """The impulse response from a source at each angle to each microphone, in a room.

    Parameters
    ----------
    array : Array
        The M microphones.
    params : Parameters
        It gives the sample rate and the speed of sound.
    angles_deg : array_like
        The T sources' angles, from 0 along the line to 90 in front.
    reverberation_s : float
        The time in seconds that Sabine's formula sets the walls for, by default 0.3. Zero leaves
        the direct sound alone.

    Returns
    -------
    numpy.ndarray
        Shape (T, samples, M).
    """
    wanted = REVERBERATION_S if reverberation_s is None else reverberation_s
    seconds = number("reverberation_s", wanted, 0, 1.5)
    scale = max(1, 2 * abs(array.offsets_m).max() / DISTANCE_M)  # a long array needs more room
    size = np.multiply(ROOM_M, scale)
    absorption, order = pra.inverse_sabine(1, size, params.speed_of_sound)  # for one second
    room = pra.ShoeBox(
        size,
        fs=params.sample_rate_hz,
        materials=pra.Material(float(absorption / max(seconds, absorption))),
        max_order=int(np.ceil(_TAIL * order * seconds)),
    )
    room.set_sound_speed(params.speed_of_sound)
    return _responses(room, array, np.multiply(CENTRE_M, scale), angles_deg, scale * DISTANCE_M)


def filtered(responses: Floats, fir: FirFilters) -> Floats:
    taps = fir.taps / fir.array.levelling_gains  # the simulated channels are equally sensitive
    return fftconvolve(responses, taps[None], axes=1).sum(axis=2)


def _responses(
    room: pra.Room, array: Array, centre: Floats, angles_deg: ArrayLike, distance_m: float
) -> Floats:
    facing_y = DirectionVector(azimuth=90, colatitude=90)
    room.add_microphone_array(
        centre[:, None] + np.outer([1, 0, 0], array.offsets_m),
        directivity=[CardioidFamily(facing_y, p=a) for a in array.directivities],
    )
    for theta in np.radians(np.atleast_1d(angles_deg)):
        room.add_source(centre + distance_m * np.array([np.cos(theta), np.sin(theta), 0]))
    room.compute_rir()
    length = max(len(rir) for mic in room.rir for rir in mic)
    rirs = np.array([[np.pad(rir, (0, length - len(rir))) for rir in mic] for mic in room.rir])
    return rirs.astype(float).transpose(1, 2, 0)


def delay_and_sum(positions_m: ArrayLike, params: Parameters, a: float = 1) -> FirFilters:
    """Steer identical microphones to ``look_deg`` by delays, and take their mean.

    Parameters
    ----------
    positions_m : array_like
        The positions along the line, in metres, shape (M,).
    params : Parameters
        It gives the angle, the band, the rate and the number of taps.
    a : float
        Their directivity parameter: 1 for omnis, 0.5 for cardioids.
    """
    omnis = Array(positions_m, np.ones(np.size(positions_m)))
    array = Array(positions_m, np.full(len(omnis), a))

    def response(f: Floats) -> Complexes:
        return manifold(omnis, f, params.look_deg, params.speed_of_sound)[:, 0] / len(array)

    return FirFilters(array, params, band_limited_taps(response, params))
