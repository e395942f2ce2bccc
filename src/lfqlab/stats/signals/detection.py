"""The detection signal: how much more often a protein's elements are seen, as a log odds ratio.

This is Mantel and Haenszel's score, with one change. An intense element is rarely missed by chance, so its absence
says more than a faint one's. Each element's variance is therefore shrunk towards that of elements of like intensity.
"""

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import Comparison, row_means
from lfqlab.stats.models.empirical_null import Estimates
from lfqlab.stats.models.linear import LinearFit, fit_linear
from lfqlab.stats.models.moderation import moderate
from lfqlab.stats.signals import proteins_in, signal_table
from lfqlab.tables.columns import Floats

PRIOR_SAMPLES = 6  # what the elements of like intensity count for
MOST_BINS, SMALLEST_BIN = 20, 25
NEGLIGIBLE = 1e-9


def detection(comparison: Comparison) -> pd.DataFrame:
    """Of two groups."""
    proteins, samples = proteins_in(comparison), comparison.values.shape[1]
    seen = (~np.isnan(comparison.raw)).astype(float)
    own, among_replicates = _variances(seen, comparison)
    usual = _by_intensity(among_replicates, row_means(comparison.log2), own)
    shrunk = (PRIOR_SAMPLES * usual + samples * own) / (PRIOR_SAMPLES + samples)

    bernoulli = np.where(proteins.sum(own) > NEGLIGIBLE, proteins.sum(shrunk), np.nan)
    summed = fit_linear(proteins.sum(seen), comparison.model)
    effect, information = summed.estimate(comparison.contrast)
    dispersion, df = _dispersion(summed, bernoulli)
    variance = dispersion / (bernoulli * information.clip(min=NEGLIGIBLE))
    return signal_table(proteins.names, Estimates(effect / bernoulli, variance, df, variance))


def _variances(seen: Floats, comparison: Comparison) -> tuple[Floats, Floats]:
    """Of an element's being seen: if nothing changes, and among replicates."""
    fit = fit_linear(seen, comparison.model)
    effect, information = fit.estimate(comparison.contrast)
    return (fit.squares * (fit.df > 0) + effect**2 * information) / (fit.df + 2), fit.variance


def _by_intensity(variance: Floats, level: Floats, otherwise: Floats) -> Floats:
    """The mean over each element's bin of intensity; `otherwise` where the elements are too few for that."""
    bins = min(MOST_BINS, len(level) // SMALLEST_BIN)
    if not bins or np.isnan(variance).all():
        return otherwise
    number = pd.qcut(pd.Series(level).rank(method="first"), bins, labels=False)
    return pd.Series(variance).groupby(number).transform("mean").to_numpy()


def _dispersion(summed: LinearFit, bernoulli: Floats) -> tuple[Floats, Floats]:
    """How much more a protein's elements come and go together than independent ones would; and its df."""
    weight = np.nan_to_num(bernoulli)
    # A deeper run sees more of every protein, which says nothing about any one.
    depth = summed.residuals.sum(axis=0) / max(weight.sum(), NEGLIGIBLE)
    variance = ((summed.residuals - np.outer(weight, depth)) ** 2).sum(axis=1) / summed.df.clip(min=1)
    df = summed.df * ((weight > 0) & (variance > NEGLIGIBLE))
    ratio = moderate(variance / bernoulli, df, np.log(np.nan_to_num(bernoulli, nan=1)))
    return np.fmax(ratio.variance, 1), np.where(ratio.variance > 1, ratio.df, np.inf)
