import pandas as pd
from scipy.stats import mannwhitneyu

from lfqlab.stats.comparison import Comparison, fold_change


def mann_whitney(comparison: Comparison) -> pd.DataFrame:
    """The Mann-Whitney test."""
    case, control = comparison.log2[:, comparison.is_case], comparison.log2[:, ~comparison.is_case]
    u, p = mannwhitneyu(case, control, axis=1, nan_policy="omit")
    return comparison.result(fold_change(comparison), u - case.shape[1] * control.shape[1] / 2, p)
