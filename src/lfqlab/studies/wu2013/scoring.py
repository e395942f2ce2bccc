"""Scoring a few pipelines over contrasts, for the claims that compare methods."""

from collections.abc import Mapping, Sequence

import pandas as pd

from lfqlab.benchmark.scoring import against_truth, error_rates
from lfqlab.datasets.dataset import Dataset
from lfqlab.experiment.build import Experiment
from lfqlab.pipelines.grid import run_each
from lfqlab.pipelines.settings import Pipeline

SUMMARY = {"true_positives": "sum", "false_positives": "sum", "pauc": "mean", "fold_change_error": "mean"}


def scored(
    dataset: Dataset,
    experiment: Experiment,
    samples: pd.DataFrame,
    contrasts: Sequence[tuple[str, str]],
    pipelines: Mapping[str, Pipeline],
    fdr: float,
) -> pd.DataFrame:
    """One row for each pipeline that applies."""
    rows = [
        {"name": outcome.name, **error_rates(against_truth(outcome.results, dataset.true_ratios(*contrast)), fdr)}
        for contrast in contrasts
        for outcome in run_each(experiment, samples, *contrast, pipelines)
        if outcome.results is not None
    ]
    return pd.DataFrame(rows, columns=["name", *SUMMARY]).groupby("name", sort=False).agg(SUMMARY)
