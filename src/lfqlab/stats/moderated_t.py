"""The moderated t-test (Smyth 2004), as limma's `lmFit` and `eBayes`."""

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import Comparison, notes, row_means, t_p
from lfqlab.stats.models.linear import TOO_FEW, fit_linear
from lfqlab.stats.models.moderation import Prior, moderate, prior_covariate


def moderated_t(comparison: Comparison, *, prior: Prior = "constant") -> pd.DataFrame:
    """t-test with each variance shrunk towards that of all proteins, as limma (Smyth 2004)."""
    logs = comparison.log2
    fit = fit_linear(logs, comparison)
    variance, df, _ = moderate(fit.variance, fit.df, prior_covariate(prior, row_means(logs), comparison.peptides))
    error = np.sqrt(np.where(variance > 0, variance, np.nan) / fit.information.clip(min=1e-9))
    t = fit.effect / error
    return comparison.result(fit.effect, t, t_p(t, df), notes((np.isnan(t), TOO_FEW)), standard_error=error, df=df)


def treat(comparison: Comparison, *, prior: Prior = "intensity") -> pd.DataFrame:
    """Moderated t-test for a change of more than min_fold, as limma's treat (McCarthy and Smyth 2009)."""
    return moderated_t(comparison, prior=prior)  # its entry in TESTS gives the threshold
