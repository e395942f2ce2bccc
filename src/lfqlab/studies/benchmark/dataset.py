"""One dataset's part in the leaderboard: its contrasts if it has truth, and null splits if it is real."""

from collections.abc import Iterator, Mapping
from itertools import islice, zip_longest

import pandas as pd

from lfqlab.benchmark.contrasts import score_contrasts
from lfqlab.benchmark.controls import run_controls
from lfqlab.benchmark.null_splits import FIRST, SECOND, null_splits
from lfqlab.datasets.dataset import Dataset
from lfqlab.experiment.build import Experiment
from lfqlab.pipelines.grid import Outcome, configured_pipelines, run_each
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Results, Settings

FEWEST_TO_SPLIT = 20  # proteins; a handful of chosen ones says nothing of a test's level
NULL_COLUMNS = ["dataset", "pipeline", "tested", "p_under_0.05", "p_under_0.01", "called"]


def analyse(dataset: Dataset, settings: Settings) -> Results:
    experiment = Experiment(dataset.observations, dataset.fasta)
    pipelines = configured_pipelines(settings["pipelines"], settings["seed"])

    def entrants(case: str, control: str) -> Iterator[Outcome]:
        yield from run_each(experiment, dataset.analysable, case, control, pipelines)
        yield from run_controls(dataset, case, control, settings["seed"])

    nulls = _on_null_splits(dataset, experiment, pipelines, settings)
    return {**score_contrasts(dataset, entrants, settings["fdr"]), "nulls": nulls}


def _on_null_splits(
    dataset: Dataset, experiment: Experiment, pipelines: Mapping[str, Pipeline], settings: Settings
) -> pd.DataFrame:
    rows = []
    for sheet in _splits(dataset, settings["null_splits"], settings["seed"]):
        for name, results, _, _ in run_each(experiment, sheet, SECOND, FIRST, pipelines):
            if results is not None:
                p, called = results["p_value"], results["q_value"] <= settings["fdr"]
                rows.append((dataset.name, name, p.count(), (p <= 0.05).sum(), (p <= 0.01).sum(), called.sum()))
    return pd.DataFrame(rows, columns=NULL_COLUMNS)


def _splits(dataset: Dataset, number: int, seed: int) -> list[pd.DataFrame]:
    """Of each condition in turn, until there are enough."""
    if dataset.about["provenance"] == "simulated" or dataset.observations["protein"].nunique() < FEWEST_TO_SPLIT:
        return []
    turns = zip_longest(*(null_splits(runs, number, seed) for _, runs in dataset.analysable.groupby("condition")))
    return list(islice((sheet for turn in turns for sheet in turn if sheet is not None), number))
