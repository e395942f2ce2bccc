"""The local pooled error test (Jain et al. 2003)."""

import itertools

import numpy as np
import pandas as pd

from lfqlab.abundance.matrix import row_medians
from lfqlab.stats.comparison import Comparison, normal_p, notes
from lfqlab.stats.models.linear import TOO_FEW
from lfqlab.stats.plpe import variance_curve
from lfqlab.tables import Floats

MOST_PAIRS = 100
FEWEST_IN_A_BIN = 20


def _median_and_its_variance(logs: Floats, q: float) -> tuple[Floats, Floats]:
    # Differences between replicates have twice the variance of one value. Neighbouring columns are paired first.
    pairs = sorted(itertools.combinations(range(logs.shape[1]), 2), key=lambda pair: pair[1] - pair[0])[:MOST_PAIRS]
    x, y = (logs[:, list(side)] for side in zip(*pairs, strict=True))
    curve = variance_curve(x, y, min(max(q, FEWEST_IN_A_BIN / x.size), 0.5))
    median = row_medians(logs)
    # At the lowest intensities, values pile up on the detection limit and only seem precise.
    variance = curve.at(np.maximum(median, curve.a[curve.variance.argmax()])).clip(
        min=curve.variance[curve.variance > 0].min()
    )
    return median, np.pi / 2 * (variance / 2) / (~np.isnan(logs)).sum(axis=1).clip(min=1)


def lpe(comparison: Comparison, *, q: float = 0.01) -> pd.DataFrame:
    """Difference of medians over the error pooled from proteins of like intensity (Jain et al. 2003)."""
    (case, var_case), (control, var_control) = (
        _median_and_its_variance(comparison.log2[:, group], q) for group in (comparison.is_case, ~comparison.is_case)
    )
    error = np.sqrt(var_case + var_control)
    z = (case - control) / error
    note = notes((np.isnan(z), TOO_FEW))
    return comparison.result(case - control, z, normal_p(z), note, standard_error=error, df=np.inf)
