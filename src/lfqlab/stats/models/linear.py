"""The linear model of log2 values, value = block + effect * case, for all rows at once and with missing values."""

from typing import NamedTuple

import numpy as np

from lfqlab.stats.comparison import Comparison
from lfqlab.tables import Floats

TOO_FEW = "not tested: too few values in one of the conditions"


class LinearFit(NamedTuple):
    effect: Floats  # missing where no block saw both groups
    information: Floats  # the effect's variance is the residual variance over this
    variance: Floats  # residual; missing without degrees of freedom
    df: Floats
    loadings: Floats  # rows by samples: the effect is the sum of the values times these
    residuals: Floats  # zero where a value is missing


def within_blocks(values: Floats, comparison: Comparison) -> tuple[Floats, Floats, Floats]:
    """The values and the case indicator less their block's mean, zero where missing; and each row's blocks."""
    blocks, seen = comparison.design()[:, :-1], ~np.isnan(values)
    number = seen @ blocks

    def centred(cells: Floats) -> Floats:
        return seen * (cells - ((cells @ blocks) / number.clip(min=1)) @ blocks.T)

    return centred(np.nan_to_num(values)), centred(seen * comparison.is_case.astype(float)), (number > 0).sum(axis=1)


def fit_linear(values: Floats, comparison: Comparison) -> LinearFit:
    y, x, blocks = within_blocks(values, comparison)
    information = (x**2).sum(axis=1)
    effect = (x * y).sum(axis=1) / np.where(information > 1e-9, information, np.nan)
    df = (~np.isnan(values)).sum(axis=1) - blocks - ~np.isnan(effect)
    residuals = y - np.nan_to_num(effect)[:, None] * x
    variance = (residuals**2).sum(axis=1) / np.where(df > 0, df, np.nan)
    return LinearFit(
        effect, information, variance, df.astype(float), x / information.clip(min=1e-9)[:, None], residuals
    )
