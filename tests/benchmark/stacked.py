"""The yardstick for speed: filter (23) and the closed-form error in stacked NumPy calls."""

import numpy as np
from scipy.special import j0, j1, jv

from lsa.array import power_of_j, wavenumber
from lsa.jacobi_anger import system_target
from lsa.pattern import ideal_power, steered_coefficients
from lsa.search.encoding import decode, search_reference


def stacked_error_db(genes, params):
    """Score a population. Axes run candidate, frequency, row, microphone."""
    x, a = decode(genes, params)
    x, a = (x - search_reference(params))[:, None, None], a[:, None, None]
    k = wavenumber(params.frequencies_hz, params.speed_of_sound)[:, None, None]
    order, steering, z = params.order, params.steering_deg, k * x

    n = np.arange(order + 2)[:, None]
    beta = power_of_j(n) * np.concatenate([j0(z), j1(z), jv(n[2:], z)], axis=2)
    rows = beta[:, :, :-1].conj()
    theta = np.concatenate([rows * a, rows * (1 - a)], axis=2)
    q, r = np.linalg.qr(theta.conj().mT)
    h = q @ np.linalg.inv(r.conj().mT) @ system_target(params, steering).T

    gap = np.maximum(k * abs(x - x.mT), 1e-30)
    gradient = (1 - a) * (1 - a).mT / 2
    gamma = a * a.mT * j0(gap) + gradient * 2 * j1(gap) / gap  # J0 + J2 = 2 J1(z) / z

    cosines, sines = steered_coefficients(params.pattern, steering)
    odd = (1 - a) * (beta[:, :, :-2] - beta[:, :, 2:]) / 2
    p = (a * beta[:, :, :-1]).mT @ cosines.T + odd.mT @ sines[:, 1:].T
    error = np.vecdot(h, gamma @ h - 2 * p, axis=2).real + ideal_power(params.pattern)
    return 10 * np.log10(error.mean(axis=(1, 2)))
