"""The two-sample t-test on log2 values."""

import numpy as np
import pandas as pd

from lfqlab.errors import InputError
from lfqlab.stats.comparison import Comparison, notes, row_variances, t_p
from lfqlab.stats.models.linear import TOO_FEW, fit_linear


def t_test(comparison: Comparison, *, welch: bool = False) -> pd.DataFrame:
    """Student's t-test on log2 values, or Welch's."""
    logs = comparison.log2
    effect, information, variance, df, *_ = fit_linear(logs, comparison)
    squared_error = variance / information.clip(min=1e-9)
    if welch:
        if comparison.blocks is not None:
            raise InputError("Welch's test takes no blocks; give --ignore-blocks, or leave out welch")
        groups = (logs[:, comparison.is_case], logs[:, ~comparison.is_case])
        sizes = np.array([(~np.isnan(group)).sum(axis=1).clip(min=2) for group in groups])
        parts = np.array([row_variances(group) for group in groups]) / sizes
        squared_error = parts.sum(axis=0)
        df = squared_error**2 / (parts**2 / (sizes - 1)).sum(axis=0).clip(min=1e-300)
    t = effect / np.sqrt(np.where(squared_error > 1e-20, squared_error, np.nan))
    note = notes((np.isnan(effect + squared_error), TOO_FEW), (np.isnan(t), "not tested: no variance"))
    return comparison.result(effect, t, t_p(t, df), note, standard_error=np.sqrt(squared_error), df=df)
