"""The count signal: the moderated quasi-Poisson test, on the scale of a log2 change."""

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import Comparison, normal_p, t_p
from lfqlab.stats.models import log_linear
from lfqlab.stats.models.empirical_null import Estimates
from lfqlab.stats.models.moderation import moderate
from lfqlab.stats.moderated_quasi_poisson import PRIOR_COUNT, moderated_fit
from lfqlab.stats.quasi_poisson import PoissonFit, drop_to
from lfqlab.stats.signals import signal_table

USELESS_VARIANCE = 1e4
PRIOR_DF = 10.0  # what the dispersions' prior may count for, unless the well-counted proteins bear out more
WELL_COUNTED = 1 / 3  # of the proteins
FEWEST_WELL_COUNTED = 50


def counts(comparison: Comparison) -> pd.DataFrame:
    """The dispersion is never less than Poisson's, nor than the protein's own: one sample may hold all its counts."""
    full, shrunk = moderated_fit(comparison, "intensity")
    drop = drop_to(comparison.model.without(comparison.contrast), comparison, full)
    dispersion, root = np.fmax(shrunk.variance, full.deviance / full.df).clip(min=1), np.sqrt(drop.deviance)
    df = np.minimum(shrunk.df, full.df + _most_prior_df(comparison, full))
    df = np.where(dispersion > 1, df, np.inf)  # Poisson's own variance is known

    information = log_linear.information(drop.reduced.mean, comparison.model, comparison.contrast)
    poisson_variance = 1 / information.clip(min=1e-9) / np.log(2) ** 2
    direction = np.sign(full.fit.coefficients @ comparison.contrast)
    effect = direction * root * np.sqrt(poisson_variance)  # finite even where a group has no counts
    estimates = Estimates(
        effect=np.where(drop.converged & (poisson_variance < USELESS_VARIANCE), effect, np.nan),
        variance=dispersion * poisson_variance,
        df=df,
        typical=np.fmax(shrunk.prior, 1) * poisson_variance,
    )
    plain_p = np.fmax(normal_p(root), t_p(root / np.sqrt(shrunk.variance.clip(min=1e-12)), shrunk.df))
    return signal_table(comparison.values.index, estimates, plain_p=plain_p)


def _most_prior_df(comparison: Comparison, full: PoissonFit) -> float:
    """The many proteins of few counts make dispersions look more alike than they are, so they have no say."""
    level = comparison.raw.mean(axis=1)
    counted = (level >= np.quantile(level, 1 - WELL_COUNTED)) & (level > 0)
    if counted.sum() < FEWEST_WELL_COUNTED:
        return PRIOR_DF
    df = np.full(counted.sum(), float(full.df))
    shrunk = moderate(full.deviance[counted] / df, df, np.log2(level[counted] + PRIOR_COUNT))
    return max(PRIOR_DF, shrunk.df[0] - full.df)
