"""Quasi-Poisson with dispersions shrunk across proteins (Lund et al. 2012), as edgeR's QL test at dispersion 0."""

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import Comparison, implied_error, normal_p, t_p
from lfqlab.stats.models import log_linear
from lfqlab.stats.models.moderation import Moderated, Prior, moderate, prior_covariate
from lfqlab.stats.quasi_poisson import PoissonFits, poisson_fits

PRIOR_COUNT = 2.0


def moderated_dispersions(comparison: Comparison, fits: PoissonFits, prior: Prior = "intensity") -> Moderated:
    y, mean = comparison.raw, fits.full.mean
    # A zero that is fitted exactly says nothing of the dispersion.
    informative = mean > 1e-4
    parameters = (informative @ comparison.design()[:, :-1] > 0).sum(axis=1) + ~log_linear.is_unbounded(
        comparison, fits.full
    )
    df = (informative.sum(axis=1) - parameters).clip(min=0).astype(float)
    dispersion = log_linear.poisson_deviance(y, mean).clip(min=0) / np.where(df > 0, df, np.nan)
    return moderate(dispersion, df, prior_covariate(prior, np.log2(y.mean(axis=1) + PRIOR_COUNT), comparison.peptides))


def moderated_quasi_poisson(
    comparison: Comparison, *, poisson_bound: bool = True, prior: Prior = "intensity"
) -> pd.DataFrame:
    """Quasi-Poisson F test with each dispersion shrunk towards a trend, as edgeR (Lund et al. 2012)."""
    fits = poisson_fits(comparison)
    dispersion, df, _ = moderated_dispersions(comparison, fits, prior)
    change = log_linear.log2_effect(comparison, fits.full)
    t = np.sign(change) * np.sqrt(fits.drop / dispersion.clip(min=1e-12))
    p, poisson_p = t_p(t, df), normal_p(np.sqrt(fits.drop))
    bounded = poisson_bound & (poisson_p > p)  # counts cannot be trusted to vary less than Poisson's
    return comparison.result(
        change,
        t,
        np.where(fits.full.converged, np.where(bounded, poisson_p, p), np.nan),
        standard_error=implied_error(change, np.where(bounded, np.sqrt(fits.drop), t)),
        df=np.where(bounded, np.inf, df),
    )
