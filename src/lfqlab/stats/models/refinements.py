"""Options for every test that gives a fold change its standard error: an empirical null, and a least change."""

from typing import Literal

import numpy as np
import pandas as pd
import scipy

from lfqlab.messages import InputError, Setting
from lfqlab.stats.models.empirical_null import Background, fit_background, warn_if_ambiguous
from lfqlab.stats.models.linear import Estimates
from lfqlab.tables.columns import Floats


def refine(
    statistics: pd.DataFrame,
    anchored: bool,
    *,
    min_fold: float = 1.0,
    null: Literal["theoretical", "empirical"] = "theoretical",
) -> pd.DataFrame:
    """Test again, against the unchanged proteins' own centre and spread, or for a change of more than `min_fold`."""
    if not 1 <= min_fold < np.inf:
        raise InputError(
            [Setting("min_fold", min_fold), " is impossible"],
            remedy="give a fold change of 1 or more, such as 1.5, which is not in log2 and holds in both directions",
        )
    if min_fold == 1 and null == "theoretical":
        return statistics
    change, error, df = statistics[["log2_fold_change", "standard_error", "df"]].to_numpy(dtype=float).T
    usable = statistics["p_value"].notna().to_numpy() & (error > 0)
    if null == "empirical":
        estimates = Estimates(change, error**2, df, error**2)
        background = fit_background(estimates.of(usable), anchored)
        warn_if_ambiguous(background)
        statistics.attrs["has_background"] = background != Background()
        change, error = change - background.centre, np.sqrt(error**2 + background.extra_variance(estimates))
    statistic, p = beyond_threshold(change, np.where(usable, error, np.nan), df, np.log2(min_fold))
    if null == "theoretical":  # a test may know of doubts that its standard error does not show
        p = np.maximum(p, statistics["p_value"])
    return statistics.assign(
        log2_fold_change=change,
        standard_error=error,
        statistic=np.where(usable, statistic, 0),
        p_value=np.where(usable | statistics["p_value"].isna(), p, 1),  # a change of exactly 0 may have no error
    )


def beyond_threshold(change: Floats, error: Floats, df: Floats, threshold: float) -> tuple[Floats, Floats]:
    """Return t and p for the hypothesis that |change| is at most the threshold (TREAT; McCarthy and Smyth 2009)."""
    nearer, further = (np.abs(change) - threshold) / error, (np.abs(change) + threshold) / error
    return np.sign(change) * np.maximum(nearer, 0), scipy.special.stdtr(df, -nearer) + scipy.special.stdtr(df, -further)
