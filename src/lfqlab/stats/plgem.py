"""The power law global error model (Pavelka et al. 2004, 2008): log spread = slope * log mean + intercept."""

import numpy as np
import pandas as pd

from lfqlab.errors import NotApplicable
from lfqlab.stats.comparison import Comparison, fold_change, notes, row_means, row_variances
from lfqlab.stats.models.linear import TOO_FEW
from lfqlab.stats.models.permutation import check_permutations, pooled_p
from lfqlab.tables import Floats

PARTITIONS = 10


def power_law(replicates: Floats) -> Floats:
    """Slope and intercept, through the median mean and spread of ten equally filled ranges of the mean."""
    mean, spread = row_means(replicates), np.sqrt(row_variances(replicates))
    usable = np.flatnonzero(spread > 0)
    if len(np.unique(mean[usable])) < 3:
        raise NotApplicable("too few proteins vary between replicates to fit a power law; choose another method")
    parts = np.array_split(usable[np.argsort(mean[usable])], min(PARTITIONS, len(usable)))
    x, y = (np.log([np.median(values[part]) for part in parts]) for values in (mean, spread))
    return np.polyfit(x, y, 1)


def plgem(comparison: Comparison, *, resamples: int = 200) -> pd.DataFrame:
    """Signal-to-noise ratio with spreads from a power law of the mean, by resampling (Pavelka et al. 2008)."""
    check_permutations(resamples)
    case, control = (comparison.normalised[:, group] for group in (comparison.is_case, ~comparison.is_case))
    replicates = case if case.shape[1] > control.shape[1] else control
    law, means = power_law(replicates), row_means(replicates)
    least = means[means > 0].min()

    def signal_to_noise(first: Floats, second: Floats) -> Floats:
        a, b = row_means(first), row_means(second)
        return (a - b) / sum(np.exp(np.polyval(law, np.log(mean.clip(min=least)))) for mean in (a, b))

    rng, observed = np.random.default_rng(comparison.seed), signal_to_noise(case, control)
    draws = ([rng.choice(replicates, group.shape[1], axis=1) for group in (case, control)] for _ in range(resamples))
    p = pooled_p(observed, (signal_to_noise(*draw) for draw in draws))
    return comparison.result(fold_change(comparison), observed, p, notes((np.isnan(observed), TOO_FEW)))
