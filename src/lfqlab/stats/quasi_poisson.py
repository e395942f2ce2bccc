"""The quasi-Poisson F test of QuasiTel (Li et al. 2010; Leitch et al. 2012, section 3.2)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from lfqlab.stats.comparison import Comparison, implied_error, notes
from lfqlab.stats.models import log_linear
from lfqlab.tables import Flags, Floats

NEGLIGIBLE = 1e-7
ZERO_VARIANCE = "no residual variance, so the p-value is not to be trusted"


class PoissonFits(NamedTuple):
    full: log_linear.Fit
    reduced: log_linear.Fit
    drop: Floats  # in deviance, on adding the effect
    df: int  # residual


def poisson_fits(comparison: Comparison) -> PoissonFits:
    y = comparison.raw
    reduced = log_linear.fit(y, comparison, with_effect=False)
    full = log_linear.fit(y, comparison, start=reduced)
    drop = log_linear.poisson_deviance(y, reduced.mean) - log_linear.poisson_deviance(y, full.mean)
    return PoissonFits(full, reduced, drop.clip(min=0), comparison.residual_df)


def has_zero_variance(comparison: Comparison) -> Flags:
    """Whether each group's counts are all alike. Unequal offsets then leave a trace of variance that means nothing."""
    case, control = comparison.raw[:, comparison.is_case], comparison.raw[:, ~comparison.is_case]
    return np.ptp(case, axis=1) + np.ptp(control, axis=1) == 0


def quasi_poisson(comparison: Comparison) -> pd.DataFrame:
    """Poisson regression with each protein's own dispersion, and an F test (QuasiTel)."""
    full, _, drop, df = poisson_fits(comparison)
    dispersion = ((comparison.raw - full.mean) ** 2 / full.mean).sum(axis=1) / df
    # There is no floor on the dispersion, as in QuasiTel: that is the paper's zero-variance problem.
    exact = dispersion < NEGLIGIBLE
    f = np.where(exact & (drop < NEGLIGIBLE), 0, drop / dispersion.clip(min=1e-30))
    change = log_linear.log2_effect(comparison, full)
    note = notes(
        (~full.converged, "not tested: the fit did not converge"),
        (exact | has_zero_variance(comparison), ZERO_VARIANCE),
    )
    t, p = np.sign(change) * np.sqrt(f), np.where(full.converged, fdtrc(1, df, f), np.nan)
    return comparison.result(change, t, p, note, standard_error=implied_error(change, t), df=df)
