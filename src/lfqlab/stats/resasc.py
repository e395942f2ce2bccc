"""Resampling-based significance analysis for spectral counts (ReSASC; Little et al. 2010).

Proteins of like abundance have like distributions of counts, so their replicates are pooled and resampled into
synthetic experiments. That principle is the published one; the pools, statistic and resampling are ours.
"""

import numpy as np
import pandas as pd

from lfqlab.errors import InputError
from lfqlab.stats.comparison import Comparison, count_fold_change
from lfqlab.stats.models.permutation import check_permutations, pooled_p


def resasc(comparison: Comparison, *, pool: int = 100, resamples: int = 20_000) -> pd.DataFrame:
    """Difference of mean counts against resamples from proteins of like abundance (after Little et al. 2010)."""
    check_permutations(resamples)
    if pool < 1:
        raise InputError(f"pool={pool} holds no proteins; give 1 or more")
    counts, rng = comparison.normalised, np.random.default_rng(comparison.seed)
    level = counts.mean(axis=1)
    groups = [counts[:, group] / np.sqrt(level)[:, None] for group in (comparison.is_case, ~comparison.is_case)]
    observed = groups[0].mean(axis=1) - groups[1].mean(axis=1)
    # Deviations from a group's own mean are free of any true change, and smaller than errors by a known factor.
    errors = np.hstack([(g - g.mean(axis=1, keepdims=True)) * np.sqrt(g.shape[1] / (g.shape[1] - 1)) for g in groups])
    p = np.empty(len(counts))
    for members in np.array_split(np.argsort(level, kind="stable"), max(1, len(counts) // pool)):
        case, control = (sum(rng.choice(errors[members].ravel(), resamples) for _ in g.T) / g.shape[1] for g in groups)
        p[members] = pooled_p(observed[members], [np.asarray(case - control)])
    return comparison.result(count_fold_change(comparison), observed, p)
