"""ProPCA (Dicker et al. 2010): the first principal component of a protein's log count and log peptide abundances."""

import numpy as np
import pandas as pd

from lfqlab.tables.columns import Floats

ROUNDS, SETTLED = 30, 0.01


def first_component(counts: Floats, logs: Floats) -> Floats:
    """One protein's ln(count + 1) by run, as the component fits it. `logs` are natural, and peptides by runs.

    Missing abundances are filled from the rank-one fit, as in the original. It starts them at 0, from where they
    seldom settle; here they start at their peptide's mean.
    """
    data = np.vstack([np.log1p(counts), logs])
    known = ~np.isnan(data)
    filled = np.where(known, data, np.nanmean(data, axis=1, keepdims=True))
    for _ in range(ROUNDS):
        means = filled.mean(axis=1, keepdims=True)
        left, values, right = np.linalg.svd(filled - means, full_matrices=False)
        fitted = means + values[0] * np.outer(left[:, 0], right[0])
        previous, filled = filled, np.where(known, data, fitted)
        if np.abs(filled - previous).max() < SETTLED:
            break
    return fitted[0]


def propca(counts: pd.DataFrame, peptides: pd.DataFrame) -> pd.DataFrame:
    """Unlogged, from counts by protein and abundances by peptide. A run that saw nothing of a protein has no value."""
    seen = peptides.groupby(level="protein").count() > 0
    counts = counts.reindex(seen.index).fillna(0)
    logs, members = np.log(peptides.to_numpy(dtype=float)), peptides.groupby(level="protein").indices
    rows = [
        first_component(count, logs[members[name]]) for name, count in zip(counts.index, counts.to_numpy(), strict=True)
    ]
    return np.exp(pd.DataFrame(rows, counts.index, counts.columns)).where(seen | (counts > 0))
