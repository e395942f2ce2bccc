"""Measures of the quality of runs. Each takes log2 values of proteins by runs, with missing values as NaN."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.tables.columns import Floats

FEWEST_COMPLETE = 50  # proteins, for a PCA of those alone


class Components(NamedTuple):
    scores: Floats  # runs by the first two
    shares: Floats  # of the variance
    proteins: int


def principal_components(logs: pd.DataFrame) -> Components:
    """Of the proteins that every run saw. If those are few, of the better seen half, with means in the gaps."""
    seen = logs.notna().mean(axis=1)
    rows = logs[seen == 1] if (seen == 1).sum() >= FEWEST_COMPLETE else logs[seen >= seen.median()]
    centred = rows.sub(rows.mean(axis=1), axis=0).fillna(0).to_numpy()
    variances, directions = np.linalg.eigh(centred.T @ centred)
    variances, directions = variances[::-1].clip(min=0), directions[:, ::-1][:, :2]
    return Components(directions * np.sqrt(variances[:2]), variances[:2] / (variances.sum() or 1), len(rows))


def variation(logs: pd.DataFrame) -> pd.Series:
    """Each protein's coefficient of variation, in percent."""
    values = 2**logs
    return (100 * values.std(axis=1) / values.mean(axis=1)).dropna()
