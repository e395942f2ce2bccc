"""Measures of the quality of runs. Each takes log2 values of proteins by runs, with missing values as NaN."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.tables.columns import Floats

FEWEST_COMPLETE = 50  # proteins, for a PCA of those alone
FEWEST_SHARED = 20  # proteins, to measure the distance of two runs
FEWEST_PEERS = 3  # runs of a condition, to judge one of them by the others
FAR, FEW, NEARER = 2.0, 0.6, 0.7  # times what is usual, for a run to be named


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


def distances(logs: pd.DataFrame) -> Floats:
    """Between every two runs: the standard deviation of the differences of the proteins that both saw."""
    seen, values = logs.notna().to_numpy(dtype=float), logs.sub(logs.mean(axis=1), axis=0).fillna(0).to_numpy()
    shared, sums, squares = seen.T @ seen, values.T @ seen, (values**2).T @ seen
    shared[shared < FEWEST_SHARED] = np.nan
    mean_square = (squares + squares.T - 2 * values.T @ values) / shared
    return np.sqrt((mean_square - ((sums - sums.T) / shared) ** 2).clip(min=0))


def outlying_runs(logs: pd.DataFrame, runs: pd.DataFrame) -> dict[str, list[str]]:
    """Why each stands out. `runs` has the `sample` and `condition` of each column."""
    sample, condition = runs["sample"].to_numpy(), runs["condition"].to_numpy()
    apart = pd.DataFrame(distances(logs), logs.columns, logs.columns).mask(sample[:, None] == sample)
    nearest, found = apart.min(axis=1), logs.count()
    reasons: dict[str, list[str]] = {run: [] for run in logs}
    for run, own in zip(logs, condition, strict=True):
        peers = (condition == own) | ((condition == own).sum() < FEWEST_PEERS)
        if nearest[run] > FAR * (usual := nearest[peers].median()) > 0:
            reasons[run].append(
                f"it is {nearest[run] / usual:.1f} times as far from the nearest other sample as is usual"
            )
        if found[run] < FEW * (usual := found[condition == own].median()):
            reasons[run].append(f"it saw {found[run]:,} proteins, and a usual run of {own} saw {usual:,.0f}")
        to_condition = apart[run].groupby(condition).median().dropna()
        if own in to_condition and to_condition.min() < NEARER * to_condition[own]:
            reasons[run].append(f"it looks more like {to_condition.idxmin()} than like {own}, so check its label")
    return {run: why for run, why in reasons.items() if why}
