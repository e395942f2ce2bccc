"""Significant analysis of peptide counts (SASPECT-hybrid; Whiteaker et al. 2007, and Wang and Liu's R package).

One score is of which peptides appear, the other of their counts where they do. The sum of their squares is tested by
permutation. That structure is the package's; the form of each score is ours.
"""

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import Comparison, count_fold_change, row_means
from lfqlab.stats.models.permutation import labellings, pooled_p
from lfqlab.tables import Floats


def _scores(values: Floats, comparison: Comparison) -> pd.DataFrame:
    """Proteins by samples. Over the cases, a row sums to its K peptides' standardised differences over root K."""
    n, total = comparison.is_case.sum(), len(comparison.is_case)
    centred = np.nan_to_num(values - row_means(values)[:, None])
    spread = np.sqrt(
        (centred**2).sum(axis=1) * n * (total - n) / (total * (total - 1))
    )  # of that sum, under relabelling
    grouped = pd.DataFrame(centred / np.where(spread > 1e-9, spread, np.inf)[:, None], comparison.values.index).groupby(
        level="protein"
    )
    return grouped.sum().div(np.sqrt(grouped.size()), axis=0)


def saspect(comparison: Comparison, *, permutations: int = 1000) -> pd.DataFrame:
    """Peptides' appearance and their counts, as two scores tested together by permutation (after Wang and Liu 2008)."""
    counts = comparison.normalised
    appearance = _scores((counts > 0).astype(float), comparison)
    amount = _scores(np.log(np.where(counts > 0, counts, np.nan)), comparison)

    def score(labels: Floats) -> Floats:
        first, second = appearance.to_numpy() @ labels, amount.to_numpy() @ labels
        return np.copysign(np.hypot(first, second), first + second)

    observed = score(comparison.is_case.astype(float))
    labels = labellings(comparison.is_case, comparison.blocks, permutations, comparison.seed)
    proteins = comparison.by_protein()
    return proteins.result(
        count_fold_change(proteins), observed, pooled_p(observed, map(score, labels.chunks(len(observed))))
    )
