"""The interference distance between background and spiked features (Milac et al. 2012, equations 4 and 5)."""

import numpy as np
import pandas as pd
import scipy

from lfqlab.tables.columns import Floats

COHORTS = ("zero", "positive", "missing")


def nearest_gap(left: Floats, right: Floats, spike_left: Floats, spike_right: Floats) -> Floats:
    """Equation 5 at its least over the spiked features of one run: the time between extents, 0 where they overlap."""
    known = ~np.isnan(spike_left + spike_right)
    if not known.any():
        return np.full(len(left), np.nan)
    order = np.argsort(spike_left[known])
    starts, ends = spike_left[known][order], np.maximum.accumulate(spike_right[known][order])
    begun = np.searchsorted(starts, right, side="right")
    gaps = np.minimum(left - np.append(-np.inf, ends)[begun], np.append(starts, np.inf)[begun] - right)
    return np.maximum(gaps, 0)


def interference_distance(features: pd.DataFrame, over_runs: str = "mean") -> pd.DataFrame:
    """Equation 4: each background element's `distance`, with the number of `runs` that timed it and its `time`.

    `features` is indexed by element, and has the case runs' `run`, `apex`, `reach` and `spiked`. A feature spans
    apex - reach to apex + reach. An element with several features in a run is as near as the nearest.
    """
    left, right = (features["apex"] - features["reach"]).to_numpy(), (features["apex"] + features["reach"]).to_numpy()
    spiked, gaps = features["spiked"].to_numpy(), np.full(len(features), np.nan)
    for rows in features.groupby("run").indices.values():
        spikes = rows[spiked[rows]]
        gaps[rows] = nearest_gap(left[rows], right[rows], left[spikes], right[spikes])
    element = list(features.index.names)
    by_run = features.assign(gap=gaps)[~spiked].groupby([*element, "run"]).agg({"gap": "min", "apex": "median"})
    return by_run.groupby(element).agg(distance=("gap", over_runs), runs=("gap", "count"), time=("apex", "median"))


def cohort_of(distance: pd.Series) -> pd.Series:
    return pd.Series(np.select([distance == 0, distance > 0], COHORTS[:2], COHORTS[2]), index=distance.index)


def spearman(w: pd.Series, distance: pd.Series) -> tuple[float, float]:
    """The rank correlation of w with distance in the positive cohort, and its p-value."""
    positive = (distance > 0).to_numpy()
    if positive.sum() < 3 or w[positive].nunique() < 2 or distance[positive].nunique() < 2:
        return np.nan, np.nan
    result = scipy.stats.spearmanr(w[positive], distance[positive])
    return float(result.statistic), float(result.pvalue)
