"""Rollup: from species to peptides or proteins."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from lfqlab.abundance.matrix import KEYS, level_of, row_medians
from lfqlab.abundance.maxlfq import best_profiles

POLISH_ROUNDS, POLISH_TOLERANCE = 10, 0.01  # R's defaults


def by_sum(matrix: pd.DataFrame, level: str) -> pd.DataFrame:
    """The sum of the elements that the run saw (Milac et al. 2012)."""
    if level == level_of(matrix):
        return matrix
    return matrix.groupby(level=KEYS[level]).sum(min_count=1)


def median_polish(matrix: pd.DataFrame, level: str) -> pd.DataFrame:
    """The run effects of Tukey's median polish of log2 abundances, as R's `medpolish`."""
    if level == level_of(matrix):
        return matrix
    grouped = matrix.groupby(level=KEYS[level])
    group, names = grouped.ngroup().to_numpy(), grouped.size().index
    residuals, elements = np.log2(matrix.to_numpy(dtype=float)), np.zeros(len(matrix))
    runs, spread = np.zeros((len(names), matrix.shape[1])), np.zeros(len(names))
    rows = np.arange(len(matrix))
    for _ in range(POLISH_ROUNDS):
        active, member = np.unique(group[rows], return_inverse=True)
        part = residuals[rows]
        across = row_medians(part)
        part -= across[:, None]
        down = pd.DataFrame(part, copy=False).groupby(member).median().to_numpy()
        part -= down[member]
        residuals[rows] = part
        elements[rows] += across
        runs[active] += down

        before, now = spread[active], np.bincount(member, np.nansum(np.abs(part), axis=1))
        spread[active] = now
        still_moving = (now > 0) & (np.abs(now - before) >= POLISH_TOLERANCE * now)
        rows = rows[still_moving[member]]
        if not len(rows):
            break
    overall = pd.Series(elements).groupby(group).median().to_numpy()
    return pd.DataFrame(2 ** (runs + overall[:, None]), names, matrix.columns)


def maxlfq(matrix: pd.DataFrame, level: str) -> pd.DataFrame:
    """The profile that best fits the median ratio of shared elements in each pair of runs (Cox et al. 2014)."""
    summed = by_sum(matrix, level)
    if level == level_of(matrix):
        return summed
    group = matrix.groupby(level=KEYS[level]).ngroup().to_numpy()
    profiles = best_profiles(np.log2(matrix.to_numpy(dtype=float)), group, summed.to_numpy())
    return pd.DataFrame(profiles, summed.index, summed.columns)


ROLLUPS: dict[str, Callable[[pd.DataFrame, str], pd.DataFrame]] = {
    "sum": by_sum,
    "median-polish": median_polish,
    "maxlfq": maxlfq,
}
