"""The count signal: the moderated quasi-Poisson test, on the scale of a log2 change."""

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import Comparison, normal_p, t_p
from lfqlab.stats.models import log_linear
from lfqlab.stats.models.empirical_null import Estimates
from lfqlab.stats.moderated_quasi_poisson import moderated_dispersions
from lfqlab.stats.quasi_poisson import poisson_fits
from lfqlab.stats.signals import signal_table

USELESS_VARIANCE = 1e4
MOST_PRIOR_DF = 10.0  # the many proteins of few counts make dispersions look more alike than they are


def counts(comparison: Comparison) -> pd.DataFrame:
    """The dispersion is never less than Poisson's, nor than the protein's own: one sample may hold all its counts."""
    fits = poisson_fits(comparison)
    shrunk = moderated_dispersions(comparison, fits)
    own = log_linear.poisson_deviance(comparison.raw, fits.full.mean) / fits.df
    dispersion, root = np.fmax(shrunk.variance, own).clip(min=1), np.sqrt(fits.drop)
    df = np.minimum(shrunk.df, fits.df + MOST_PRIOR_DF)
    df = np.where(dispersion > 1, df, np.inf)  # Poisson's own variance is known

    poisson_variance = 1 / log_linear.information(fits.reduced.mean, comparison).clip(min=1e-9) / np.log(2) ** 2
    effect = np.sign(fits.full.effect) * root * np.sqrt(poisson_variance)  # finite even where a group has no counts
    estimates = Estimates(
        effect=np.where(fits.full.converged & (poisson_variance < USELESS_VARIANCE), effect, np.nan),
        variance=dispersion * poisson_variance,
        df=df,
        typical=np.fmax(shrunk.prior, 1) * poisson_variance,
    )
    plain_p = np.fmax(normal_p(root), t_p(root / np.sqrt(shrunk.variance.clip(min=1e-12)), shrunk.df))
    return signal_table(comparison.values.index, estimates, plain_p=plain_p)
