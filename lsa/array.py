"""The array and what it hears: equations (1), (2) and (7). See the chapter "The signal model".

Microphones lie on the x axis. Angles are in degrees, counter-clockwise from +x, and every
directional microphone faces +y (90 degrees).
"""

from __future__ import annotations

from dataclasses import InitVar, dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import j0, j1, jv

from lsa.errors import InputError
from lsa.values import directivity

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

MAX_MICS = 64
MAX_LENGTH_M = 5
MAX_PHASE = 1000.0
MAX_SPREAD_DB = 60


@dataclass(frozen=True, init=False)
class Array:
    """An immutable line of microphones. Channels keep the order in which they are given.

    The line is the x axis. Angles are counter-clockwise from +x, which is 0°, and every
    directional microphone faces +y, which is 90°.

    Parameters
    ----------
    positions_m : array_like, shape (M,)
        The coordinates x_m in metres, in any order.
    directivities : array_like, shape (M,)
        The a_m of equation (1): 1 is omnidirectional, 0.5 cardioid, 0 bidirectional. Names
        such as ``"omni"`` work too.
    reference_m : float, optional
        The point at which a wave has zero phase, in metres. By default, it is midway between the
        outer microphones.
    sensitivity_db : array_like, shape (M,), optional
        Each microphone's sensitivity from the front in dB, as on its data sheet. Only the
        differences count: `apply` and `design_fir` undo them, and no score depends on them.
        `dataclasses.replace` keeps it, but `dataclasses.asdict` and `astuple` leave it out.

    Examples
    --------
    >>> import lsa
    >>> array = lsa.Array([0, 0.02, 0.04], ["omni", "cardioid", 0.7])
    >>> array.directivities
    (1.0, 0.5, 0.7)
    >>> array.reference_m
    0.02
    """

    positions_m: tuple[float, ...]
    directivities: tuple[float, ...]
    reference_m: float
    if TYPE_CHECKING:
        sensitivity_db: tuple[float, ...] | None = None
    else:  # an attribute but not a field, as released programs unpack an array into three
        sensitivity_db: InitVar[tuple[float, ...] | None] = None

    def __init__(
        self,
        positions_m: ArrayLike,
        directivities: ArrayLike,
        reference_m: float | None = None,
        sensitivity_db: ArrayLike | None = None,
    ) -> None:
        if isinstance(directivities, list | tuple | np.ndarray) and np.iterable(directivities):
            directivities = [
                directivity(f"directivities: microphone {m}", a) if isinstance(a, str) else a
                for m, a in enumerate(directivities, start=1)
            ]
        x, a = _vector("positions_m", positions_m), _vector("directivities", directivities)
        _check_microphones(x, a)
        middle = (x.min() + x.max()) / 2
        reference = middle if reference_m is None else _vector("reference_m", [reference_m])[0]
        check_reference(reference, middle)
        object.__setattr__(self, "positions_m", tuple(x.tolist()))
        object.__setattr__(self, "directivities", tuple(a.tolist()))
        object.__setattr__(self, "reference_m", float(reference))
        if sensitivity_db is not None:
            object.__setattr__(self, "sensitivity_db", _sensitivity(sensitivity_db, len(x)))

    def __eq__(self, other: object) -> bool:
        return as_dict(self) == as_dict(other) if isinstance(other, Array) else NotImplemented

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in as_dict(self).items())
        return f"{type(self).__qualname__}({arguments})"

    def __len__(self) -> int:
        return len(self.positions_m)

    @property
    def offsets_m(self) -> Floats:
        """The positions in metres, measured from the phase reference, shape (M,)."""
        return np.array(self.positions_m) - self.reference_m

    @property
    def levelling_gains(self) -> Floats:
        """The factors that raise each microphone to the most sensitive one, shape (M,)."""
        levels_db = np.array(self.sensitivity_db or [0.0] * len(self))
        return 10 ** ((levels_db.max() - levels_db) / 20)

    def _patterns(self, frequencies_hz: ArrayLike, angles_deg: ArrayLike) -> np.ndarray:
        """Each microphone's gain (1), shape (T, M). It is the same at all frequencies."""
        return element_pattern(self.directivities, angles_deg)


def as_dict(array: Array) -> dict[str, Any]:
    """The arguments that make this array, with ``sensitivity_db`` only if it has one."""
    stated = {"sensitivity_db": array.sensitivity_db} if array.sensitivity_db else {}
    return {each.name: getattr(array, each.name) for each in fields(Array)} | stated


def _vector(name: str, values: Any) -> Floats:
    try:
        vector = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        vector = np.array(np.nan)
    if vector.ndim != 1 or not np.isfinite(vector).all():
        raise InputError(f"{name} must hold finite numbers only, in a flat list.")
    return vector


def check_count(name: str, count: int, mics: int) -> None:
    """Refuse a list that has not one value for each microphone."""
    if count != mics:
        raise InputError(
            f"positions_m has {mics} values and {name} has {count}. "
            "Give one of each for every microphone."
        )


def _sensitivity(values: ArrayLike, mics: int) -> tuple[float, ...]:
    levels_db = _vector("sensitivity_db", values).tolist()
    check_count("sensitivity_db", len(levels_db), mics)
    if max(levels_db) - min(levels_db) > MAX_SPREAD_DB:
        raise InputError(
            f"sensitivity_db runs from {min(levels_db):g} to {max(levels_db):g}, and at most "
            f"{MAX_SPREAD_DB} dB can be undone. Check the signs, and that all are in dB."
        )
    return tuple(levels_db)


def _check_microphones(x: Floats, a: Floats) -> None:
    check_count("directivities", len(a), len(x))
    if not 1 <= len(x) <= MAX_MICS:
        raise InputError(f"The array has {len(x)} microphones. Give between 1 and {MAX_MICS}.")
    for m, value in enumerate(a, start=1):
        directivity(f"directivities: microphone {m}", value)
    if np.ptp(x) > MAX_LENGTH_M:
        raise InputError(
            f"positions_m spans {np.ptp(x):g} m, and the limit is {MAX_LENGTH_M:g} m. "
            "If these are millimetres, divide them by 1000."
        )
    alike = (abs(x[:, None] - x) < 1e-7) & (abs(a[:, None] - a) < 1e-9)
    if (twins := np.argwhere(np.triu(alike, 1))).size:
        i, j = twins[0]
        raise InputError(
            f"positions_m: microphones {i + 1} and {j + 1} are alike and both at {x[i]:g} m. "
            "Move or remove one of them."
        )


def wavenumber(frequencies_hz: ArrayLike, speed_of_sound: float) -> Floats:
    """The wavenumber k of equation (2): 2π times the frequency, over the speed of sound.

    Parameters
    ----------
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz. One number counts as a list of one.
    speed_of_sound : float
        In m/s.

    Returns
    -------
    numpy.ndarray, shape (F,)
        The phase that a wave gains along its path, in rad/m.
    """
    return 2 * np.pi * np.atleast_1d(np.asarray(frequencies_hz, dtype=float)) / speed_of_sound


def element_pattern(directivities: ArrayLike, angles_deg: ArrayLike) -> Floats:
    """Equation (1): the directivity pattern of each microphone.

    It blends an omni with a bidirectional microphone that faces 90°::

        A_m(θ) = a_m + (1 − a_m) sin θ

    Parameters
    ----------
    directivities : array_like, shape (M,)
        The directivity parameters a_m: 1 is omnidirectional, 0.5 cardioid and 0 bidirectional.
    angles_deg : array_like, shape (T,)
        Where waves come from, in degrees.
        0° points along +x, and 90° is where the microphones face.

    Returns
    -------
    numpy.ndarray, shape (T, M)
        Real amplitudes. They are 1 at 90°, and negative in a rear lobe.
    """
    a = np.atleast_1d(np.asarray(directivities, dtype=float))
    return a + np.multiply.outer(np.sin(np.radians(np.atleast_1d(angles_deg))), 1 - a)


def manifold(
    array: Array, frequencies_hz: ArrayLike, angles_deg: ArrayLike, speed_of_sound: float = 340.0
) -> Complexes:
    """Equation (2): the manifold vector d, which is what the microphones hear of a plane wave.

    Each microphone has its gain (1), and leads in phase if the wave reaches it early::

        d_m(θ) = A_m(θ) exp(j k x_m cos θ)

    Here k is the wavenumber, and x_m is measured from the phase reference.

    Parameters
    ----------
    array : Array
        The M microphones.
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz. One number counts as a list of one.
    angles_deg : array_like, shape (T,)
        Where waves come from, in degrees.
        0° points along +x, and 90° is where the microphones face.
    speed_of_sound : float
        In m/s.

    Returns
    -------
    numpy.ndarray, shape (F, T, M)
        Complex amplitudes, not conjugated, for a wave that is 1 at the phase reference.
    """
    k = wavenumber(frequencies_hz, speed_of_sound)
    lead_m = np.outer(np.cos(np.radians(angles_deg)), array.offsets_m)
    return np.exp(1j * k[:, None, None] * lead_m) * array._patterns(frequencies_hz, angles_deg)


def noise_covariance(
    array: Array, frequencies_hz: ArrayLike, speed_of_sound: float = 340.0
) -> Floats:
    """Equation (7): Γ, the covariance of noise that comes equally from all azimuths.

    It is the mean of d d^H round the circle, which the Bessel functions give in closed form::

        Γ_mn = (a_m a_n + g_mn) J_0(z_mn) + g_mn J_2(z_mn)

        g_mn = (1 − a_m) (1 − a_n) / 2
        z_mn = k |x_m − x_n|

    Parameters
    ----------
    array : Array
        The M microphones.
    frequencies_hz : array_like, shape (F,)
        Frequencies in Hz. One number counts as a list of one.
    speed_of_sound : float
        In m/s.

    Returns
    -------
    numpy.ndarray, shape (F, M, M)
        Real, symmetric matrices. An omni hears a power of 1.
    """
    x, a = array.offsets_m, np.array(array.directivities)
    z = wavenumber(frequencies_hz, speed_of_sound)[:, None, None] * abs(x[:, None] - x)
    gradient = np.outer(1 - a, 1 - a) / 2
    j2 = np.divide(2 * j1(z), z, out=np.ones_like(z), where=z != 0) - j0(z)  # quicker than jv(2, z)
    return (np.outer(a, a) + gradient) * j0(z) + gradient * j2


def bessel_vectors(array: Array, k: Floats, order: int) -> Complexes:
    """The vectors β_n of equation (16), which are the circular harmonics of a plane wave.

    With x_m measured from the phase reference, and J_n the Bessel function, entry m is::

        [β_n]_m = j^n J_n(k x_m)

    Parameters
    ----------
    array : Array
        The M microphones.
    k : numpy.ndarray, shape (F,)
        Wavenumbers in rad/m, from `lsa.array.wavenumber`.
    order : int
        The highest n.

    Returns
    -------
    numpy.ndarray, shape (F, order + 1, M)
        Complex values for n = 0 to `order`, not conjugated.
    """
    n = np.arange(order + 1)[:, None]
    return power_of_j(n) * _bessel_values(order, np.outer(k, array.offsets_m)).swapaxes(0, 1)


def _bessel_values(order: int, z: Floats) -> Floats:
    """J_n(z) for n = 0 to `order`, shape (order + 1, F, M).

    `jv` is slow, so a long series takes only its last two terms from it, and recurs downward.
    """
    orders = np.arange(order + 1)[:, None]
    if order < 8:
        return jv(orders[..., None], z)
    values = np.empty((order + 1, *z.shape))
    values[-2:] = jv(orders[-2:, None], z)
    underflows = abs(values[-1]) < 1e-200  # as at z = 0
    divisor = np.where(underflows, np.inf, z)
    for n in range(order - 1, 0, -1):
        values[n - 1] = 2 * n / divisor * values[n] - values[n + 1]
    values[:, underflows] = jv(orders, z[underflows])
    return values


def power_of_j(n: ArrayLike) -> Complexes:
    """Return j**n without the round-off of a complex power."""
    return np.array([1, 1j, -1, -1j])[np.asarray(n) % 4]


def check_reference(reference_m: float, middle_m: float) -> None:
    """Refuse a phase reference that is nowhere near the array."""
    if abs(reference_m - middle_m) > MAX_LENGTH_M:
        raise InputError(
            f"reference_m is {reference_m:g}, more than {MAX_LENGTH_M} m from the array. "
            "If that is millimetres, divide it by 1000."
        )


def check_phase(frequency_hz: float, reach_m: float, speed_of_sound: float) -> None:
    """Refuse an array so many wavelengths long that its Bessel series become unmanageable."""
    if wavenumber(frequency_hz, speed_of_sound)[0] * reach_m > MAX_PHASE:
        raise InputError(
            f"At {frequency_hz:g} Hz the array reaches more than {MAX_PHASE / 2 / np.pi:.0f} "
            "wavelengths from its phase reference, which is the limit. Lower f_high_hz, shorten "
            "the array, or check reference_m and speed_of_sound."
        )
