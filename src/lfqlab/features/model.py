"""Equation 1 of Milac et al. 2012, fitted to many species at once by Levenberg-Marquardt.

    f(t, m) = A exp(-(t - mu)^2 / 2 sigma^2) * sum over k of Poisson(k; lambda) exp(-(m - zeta_0 - k delta)^2 / 2 rho^2)

The model is a function of time times a function of m/z, so the normal equations are sums of small products and the
Jacobian is never formed. Centroided data have one point an isotope, at its centre, and no zeta_0 or rho to fit.
"""

from typing import NamedTuple

import numpy as np

from lfqlab.features.extract import PROFILE_OFFSETS
from lfqlab.features.segment import poisson_weights
from lfqlab.tables.columns import Floats

LOG_A, MU, LOG_SIGMA, LAMBDA, ZETA, LOG_RHO = range(6)
# Each parameter's derivative is one of three functions of time times one of four functions of m/z.
TIME_FACTOR, MZ_FACTOR = np.array([0, 1, 2, 0, 0, 0]), np.array([0, 0, 0, 1, 2, 3])
MAX_STEPS = 40
TOLERANCE = 1e-6  # of the squared error, relative to the data's
FIRST_DAMPING, AFTER_SUCCESS, AFTER_FAILURE = 1e-2, 0.2, 8


class Problem(NamedTuple):
    """Times are in typical peak widths, m/z offsets in typical rho, and each species' signal peaks near 1."""

    signal: Floats  # species by scans by isotopes by offsets
    weight: Floats  # species by scans by isotopes
    time: Floats  # species by scans
    lower: Floats  # species by parameters; equal bounds fix a parameter
    upper: Floats


def factors(parameters: Floats, time: Floats, isotopes: int, profile: bool) -> tuple[Floats, Floats]:
    """Each factor with its derivatives: of time (species, 3, scans), and of m/z (species, 4, isotopes, offsets)."""
    p = parameters.T[..., None]
    sigma, rate = np.exp(p[LOG_SIGMA]), p[LAMBDA]
    x = (time - p[MU]) / sigma
    elution = np.exp(p[LOG_A] - x**2 / 2)
    weights = poisson_weights(rate[:, 0], isotopes)[..., None]
    slope = (np.arange(isotopes) / rate - 1)[..., None]
    in_time = np.stack([elution, elution * x / sigma, elution * x**2], axis=1)
    if not profile:
        return in_time, np.stack([weights, weights * slope], axis=1)
    rho = np.exp(p[LOG_RHO])[..., None]
    y = (PROFILE_OFFSETS - p[ZETA][..., None]) / rho
    peaks = weights * np.exp(-(y**2) / 2)
    return in_time, np.stack([peaks, peaks * slope, peaks * y / rho, peaks * y**2], axis=1)


def _normal_equations(
    parameters: Floats, weighted: Floats, weight: Floats, time: Floats
) -> tuple[Floats, Floats, Floats]:
    """J'WJ, J'W(data - model), and the squared error less the data's own sum of squares."""
    species, scans, isotopes, offsets = weighted.shape
    u, v = factors(parameters, time, isotopes, offsets > 1)
    a, b = TIME_FACTOR[: parameters.shape[1]], MZ_FACTOR[: parameters.shape[1]]  # the parameters' rows of u and v

    # Every product of two factors, summed over its own axis, for each isotope.
    time_pairs = (u[:, :, None] * u[:, None]).reshape(species, -1, scans)
    uu = (time_pairs @ weight).reshape(species, u.shape[1], u.shape[1], isotopes)
    vv = np.einsum("sakg,sbkg->sabk", v, v)
    matrix = (uu[:, a[:, None], a] * vv[:, b[:, None], b]).sum(axis=-1)

    over_time = u @ weighted.reshape(species, scans, -1)
    over_both = over_time @ v.reshape(species, v.shape[1], -1).transpose(0, 2, 1)
    data = over_both[:, a, b]
    # The model is its own derivative in log A.
    return matrix, data - matrix[:, LOG_A], matrix[:, LOG_A, LOG_A] - 2 * data[:, LOG_A]


def fit(problem: Problem, start: Floats) -> tuple[Floats, Floats]:
    """The parameters, and the share of the weighted sum of squares that they explain."""
    weighted = problem.signal * problem.weight[..., None]
    total = (weighted * problem.signal).sum(axis=(1, 2, 3))
    parameters = start.clip(problem.lower, problem.upper)
    matrix, gradient, error = _normal_equations(parameters, weighted, problem.weight, problem.time)
    damping, rows = np.full(len(start), FIRST_DAMPING), np.arange(len(start))
    for _ in range(MAX_STEPS):
        bounds = (problem.lower[rows], problem.upper[rows])
        trial = _damped_step(parameters[rows], matrix[rows], gradient[rows], damping[rows], bounds)
        new_matrix, new_gradient, new_error = _normal_equations(
            trial, weighted[rows], problem.weight[rows], problem.time[rows]
        )
        gain = error[rows] - new_error
        better, moved = gain > 0, rows[gain > 0]
        parameters[moved], error[moved] = trial[better], new_error[better]
        matrix[moved], gradient[moved] = new_matrix[better], new_gradient[better]
        damping[rows] *= np.where(better, AFTER_SUCCESS, AFTER_FAILURE)
        rows = rows[np.abs(gain) > TOLERANCE * total[rows]]
        if not len(rows):
            break
    return parameters, -error / total


def _damped_step(here: Floats, matrix: Floats, slope: Floats, damping: Floats, bounds: tuple[Floats, Floats]) -> Floats:
    """The next parameters to try. One that is pressed against a bound is held there."""
    (lower, upper), identity = bounds, np.eye(here.shape[1])
    held = ((here <= lower) & (slope <= 0)) | ((here >= upper) & (slope >= 0))
    system = matrix * (1 + damping[:, None, None] * identity) * ~held[:, None] * ~held[:, :, None]
    step = np.linalg.solve(system + 1e-9 * identity, (slope * ~held)[..., None])[..., 0]
    return (here + step).clip(lower, upper)
