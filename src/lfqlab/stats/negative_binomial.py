"""The negative binomial model by maximum likelihood, as R's `MASS::glm.nb` (Leitch et al. 2012, sections 3.2, 5.3)."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import betaln, digamma, gammaln, xlogy

from lfqlab.stats.comparison import Comparison, implied_error, normal_p, notes
from lfqlab.stats.models import log_linear
from lfqlab.stats.models.newton import uphill_step
from lfqlab.tables import Floats

MAX_ROUNDS = 100
TOLERANCE = 1e-7  # of log theta
POISSON_THETA = 1e6  # beyond this the model cannot be told from its limit
CALL = 0.05
GROUP_OF_ZEROS = "a group is all zeros, where the Wald test has no power; try --option test=likelihood-ratio"


class Model(NamedTuple):
    fit: log_linear.Fit
    alpha: Floats  # 1 / theta; 0 is the Poisson limit


def fit_model(y: Floats, comparison: Comparison, with_effect: bool = True) -> Model:
    """Alternate between the means and theta, starting from the Poisson fit."""
    poisson = log_linear.fit(y, comparison, with_effect=with_effect)
    log_mean, effect, converged = poisson.log_mean.copy(), poisson.effect.copy(), poisson.converged.copy()
    mean = poisson.mean
    # The likelihood's slope in alpha at the Poisson limit. Where it is not positive, that limit is a maximum.
    excess = ((y - mean) ** 2 - y).sum(axis=1)
    moments = (((y - mean) ** 2 - mean) / mean.clip(min=1e-3) ** 2).mean(axis=1)
    # One abundant group can look Poisson while the other does not, and then there is a second, inner maximum.
    rows = np.flatnonzero((excess > 1e-9) | (moments > 0))
    alpha = np.zeros(len(y))
    alpha[rows] = np.maximum(excess / (mean**2).sum(axis=1), moments.clip(max=10))[rows].clip(min=1e-5)
    for _ in range(MAX_ROUNDS):
        step = _theta_step(y[rows], np.exp(log_mean[rows]), 1 / alpha[rows])
        alpha[rows] *= np.exp(-step)
        start = log_linear.Fit(log_mean[rows], effect[rows], converged[rows])
        log_mean[rows], effect[rows], converged[rows] = log_linear.fit(
            y[rows], comparison, alpha[rows], with_effect, start
        )
        rows = rows[(np.abs(step) > TOLERANCE * (1 + 1e-3 / alpha[rows])) & (alpha[rows] > 1 / POISSON_THETA)]
        if not len(rows):
            break
    converged[rows] = False
    gain = log_likelihood(y, np.exp(log_mean), alpha) - log_likelihood(y, mean, np.zeros(len(y)))
    limit = (alpha <= 1 / POISSON_THETA) | (gain <= 0)
    log_mean[limit], effect[limit], converged[limit] = (part[limit] for part in poisson)
    return Model(log_linear.Fit(log_mean, effect, converged), np.where(limit, 0, alpha))


def _theta_step(y: Floats, mean: Floats, theta: Floats) -> Floats:
    """In log theta."""

    def slope(log_theta: Floats) -> Floats:
        t = np.exp(log_theta)[:, None]
        return (t * (digamma(t + y) - digamma(t) - np.log1p(mean / t) + (mean - y) / (mean + t))).sum(axis=1)

    return uphill_step(slope, np.log(theta))


def log_likelihood(y: Floats, mean: Floats, alpha: Floats) -> Floats:
    theta = 1 / alpha[:, None].clip(min=1e-12)
    spread = xlogy(y, mean / (mean + theta)) - theta * np.log1p(mean / theta) - betaln(theta, y + 1) - np.log(theta + y)
    return np.where(alpha > 0, spread.sum(axis=1), (xlogy(y, mean) - mean - gammaln(y + 1)).sum(axis=1))


def _z(y: Floats, comparison: Comparison, test: str) -> tuple[Floats, Model]:
    full = fit_model(y, comparison)
    mean, converged = full.fit.mean, full.fit.converged
    if test == "wald":
        z = full.fit.effect * np.sqrt(log_linear.information(mean / (1 + full.alpha[:, None] * mean), comparison))
    else:
        reduced = fit_model(y, comparison, with_effect=False)
        gain = log_likelihood(y, mean, full.alpha) - log_likelihood(y, reduced.fit.mean, reduced.alpha)
        z, converged = np.sign(full.fit.effect) * np.sqrt(2 * gain.clip(min=0)), converged & reduced.fit.converged
    return np.where(converged, z, np.nan), full


def negative_binomial(
    comparison: Comparison, *, test: Literal["wald", "likelihood-ratio"] = "wald", one_count_check: bool = False
) -> pd.DataFrame:
    """Negative binomial regression of each protein by maximum likelihood (Leitch et al. 2012)."""
    y = comparison.raw
    z, full = _z(y, comparison, test)
    p, fragile, more = normal_p(z), np.zeros(len(y), dtype=bool), {}
    if one_count_check:
        steps = np.vstack([np.eye(y.shape[1]), -np.eye(y.shape[1])])
        nearby = np.array([p, *(normal_p(_z((y + step).clip(min=0), comparison, test)[0]) for step in steps)])
        more = {"p_least": np.fmin.reduce(nearby), "p_most": np.fmax.reduce(nearby)}
        fragile = (more["p_least"] <= CALL) & (more["p_most"] > CALL)
    note = notes(
        (np.isnan(z), "not tested: the fit did not converge"),
        (fragile, f"a change of one count moves the p-value across {CALL}"),
        (log_linear.is_unbounded(comparison, full.fit) & (test == "wald"), GROUP_OF_ZEROS),
    )
    change = log_linear.log2_effect(comparison, full.fit)
    return comparison.result(change, z, p, note, standard_error=implied_error(change, z), df=np.inf, **more)
