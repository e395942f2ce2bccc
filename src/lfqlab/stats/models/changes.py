"""Fold changes for tests that fit no model of their own, so that they allow for the blocks as the p-values do."""

import numpy as np

from lfqlab.stats.comparison import Comparison, fold_change, once_for_all_contrasts
from lfqlab.stats.models import log_linear
from lfqlab.stats.models.linear import fit_logs
from lfqlab.tables.columns import Floats


def adjusted_fold_change(comparison: Comparison) -> Floats:
    """By the linear or the Poisson model. The plain one stands where there are no blocks, or no estimate."""
    if comparison.blocks is None and comparison.nuisance is None:
        return fold_change(comparison)
    if comparison.measure == "count":
        fitted = _fit_counts(comparison)
        information = log_linear.information(fitted.mean, comparison.model, comparison.contrast)
        return log_linear.log2_effect(comparison, fitted, information)
    effect, _ = fit_logs(comparison).estimate(comparison.contrast)
    return np.where(np.isnan(effect), fold_change(comparison), effect)


@once_for_all_contrasts
def _fit_counts(comparison: Comparison) -> log_linear.Fit:
    return log_linear.fit_by_cell(comparison.raw, comparison.sizes, comparison.model)
