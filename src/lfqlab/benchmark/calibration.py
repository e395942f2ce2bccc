"""Each pipeline on null splits of a real dataset, where every call is false."""

from collections.abc import Mapping

import pandas as pd

from lfqlab.benchmark.null_splits import FIRST, SECOND, splits_in_turn
from lfqlab.datasets.dataset import Dataset
from lfqlab.experiment.experiment import Experiment
from lfqlab.pipelines.grid import run_each
from lfqlab.pipelines.settings import Pipeline

FEWEST_TO_SPLIT = 20  # proteins; a handful of chosen ones says nothing of a test's level
NULL_COLUMNS = ["dataset", "pipeline", "tested", "p_under_0.05", "p_under_0.01", "called"]


def on_null_splits(
    dataset: Dataset, pipelines: Mapping[str, Pipeline], splits: int, seed: int, fdr: float
) -> pd.DataFrame:
    """A row for each split and pipeline."""
    experiment = Experiment(dataset.observations, dataset.fasta)
    rows = []
    for sheet in _splits(dataset, splits, seed):
        for name, results, _, _ in run_each(experiment, sheet, SECOND, FIRST, pipelines):
            if results is not None:
                p, called = results["p_value"], results["q_value"] <= fdr
                rows.append((dataset.name, name, p.count(), (p <= 0.05).sum(), (p <= 0.01).sum(), called.sum()))
    return pd.DataFrame(rows, columns=NULL_COLUMNS)


def _splits(dataset: Dataset, number: int, seed: int) -> list[pd.DataFrame]:
    if dataset.about["provenance"] == "simulated" or dataset.observations["protein"].nunique() < FEWEST_TO_SPLIT:
        return []
    return splits_in_turn((runs for _, runs in dataset.analysable.groupby("condition")), number, seed)
