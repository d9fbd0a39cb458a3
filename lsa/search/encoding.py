"""Genes in the unit cube that always decode to an array within the limits of (24)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Floats
from lsa.errors import InputError
from lsa.parameters import Parameters

LITTLE_SPARE = 1.5  # the paper's aperture has this many minimum spacings to spare


def refuse_quiet(params: Parameters) -> None:
    """Refuse the one filter that the compiled score does not have."""
    if params.filter == "quiet":
        raise InputError(
            "A search cannot use the quiet filter. Search with filter exact, and then give the "
            "array to lsa evaluate, export or apply with filter quiet."
        )


def search_reference(params: Parameters) -> float:
    """The phase reference that all candidates share."""
    return params.aperture_m / 2 if params.reference_m is None else params.reference_m


def search_reach(params: Parameters) -> float:
    """How far from the phase reference a microphone can be."""
    return params.aperture_m / 2 + abs(search_reference(params) - params.aperture_m / 2)


def spare_length(params: Parameters) -> float:
    """The length in metres that is left when the microphones are packed at the least spacing."""
    return max(params.aperture_m - (params.mics - 1) * params.min_spacing_m, 0)


def least_window(params: Parameters) -> float:
    """The share of the spare length that a short array needs. It is 1 if little is spare."""
    little = LITTLE_SPARE * params.min_spacing_m
    return round(little / max(spare_length(params), little), 6)


def window(params: Parameters, draw: float) -> float:
    """The share of the spare length in which one start of a search places its microphones.

    Random genes spread the microphones over the whole aperture, and the best array is often far
    shorter. So as `draw` goes from 0 to 1, the share grows from `least_window` to the whole. The
    cube keeps most windows short, because a wide band calls for short arrays.
    """
    return round(least_window(params) ** (1 - draw**3), 6)


def narrow(genes: ArrayLike, windows: ArrayLike, params: Parameters) -> Floats:
    """Clip (P, 2 M) genes, and shrink each row's position genes to its `window`.

    The best arrays lie round the phase reference. So a window is centred there, as nearly as the
    aperture's ends allow.
    """
    shares, directivities = np.split(np.clip(genes, 0.0, 1.0), 2, axis=1)
    width = np.reshape(windows, (-1, 1))
    off_centre_m = search_reference(params) - params.aperture_m / 2
    centre = 0.5 + off_centre_m / max(spare_length(params), params.min_spacing_m)
    start = np.clip(centre - width / 2, 0, 1 - width)
    return np.hstack([start + width * shares, directivities])


def repair(genes: ArrayLike) -> Floats:
    """Clip (P, 2 M) genes to the cube and sort the M position genes.

    They are rounded too, so that last-bit differences between maths libraries cannot build up.
    """
    result = np.clip(genes, 0.0, 1.0).round(6)
    result[:, : result.shape[1] // 2].sort(axis=1)
    return result


def decode(genes: ArrayLike, params: Parameters) -> tuple[Floats, Floats]:
    """Turn genes into arrays that keep the limits of (24) on spacing and length.

    The microphones start packed at the least spacing, and the sorted position genes share out
    the room that is left. The phase reference is not among the results. For an `lsa.Array` that
    scores as its genes did, use ``array`` of `lsa.toolbox`.

    Parameters
    ----------
    genes : array_like, shape (P, 2 M)
        A row for each of P candidates: M genes for the positions, then M for the directivities.
        They are clipped to the range from 0 to 1.
    params : Parameters
        The limits: ``mics``, ``min_spacing_m``, ``aperture_m`` and ``capsules``.

    Returns
    -------
    positions_m : numpy.ndarray, shape (P, M)
        Rising positions in metres, from 0 to ``aperture_m``.
    directivities : numpy.ndarray, shape (P, M)
        The a_m. With ``capsules``, each gene picks one of them.
    """
    shares, directivities = np.split(repair(_checked(genes, params)), 2, axis=1)
    packed = np.arange(params.mics) * params.min_spacing_m
    positions = packed + shares * spare_length(params)
    if params.capsules is not None:
        count = len(params.capsules)
        index = np.minimum((directivities * count).astype(int), count - 1)
        directivities = np.array(params.capsules)[index]
    return positions.round(14).clip(0, params.aperture_m), directivities


def _checked(genes: ArrayLike, params: Parameters) -> Floats:
    size = 2 * params.mics
    usage = f"An individual is a flat list of {size} real numbers, as mics is {params.mics}."
    try:
        rows = np.asarray(genes)
    except ValueError:
        raise InputError(f"The individuals differ in length. {usage}") from None
    if rows.ndim != 2 or rows.shape[1] != size or rows.dtype.kind not in "biuf":
        raise InputError(
            f"The genes are {rows.dtype} of shape {rows.shape}, in place of (individuals, {size}). "
            + usage
        )
    if np.isnan(rows).any():
        raise InputError("A gene is NaN. Mend the operator that made it, to give 0 to 1.")
    return rows


def to_array(genes: ArrayLike, params: Parameters) -> Array:
    """Decode one individual."""
    positions, directivities = decode(np.atleast_2d(genes), params)
    if len(positions) != 1:
        raise InputError(f"These are {len(positions)} individuals. Give one, such as the best.")
    return Array(positions[0], directivities[0], search_reference(params))
