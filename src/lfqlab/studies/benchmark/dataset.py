"""One dataset's part in the leaderboard: its contrasts if it has truth, and null splits if it is real."""

import logging
from collections.abc import Iterator, Mapping
from itertools import islice, zip_longest

import pandas as pd

from lfqlab.benchmark.contrasts import score_contrasts
from lfqlab.benchmark.controls import run_controls
from lfqlab.benchmark.null_splits import FIRST, SECOND, null_splits
from lfqlab.benchmark.truth_check import check_truth, protein_ratios
from lfqlab.datasets.dataset import Dataset
from lfqlab.figures.truth import observed_against_expected
from lfqlab.pipelines.grid import Measured, Outcome, configured_pipelines, run_each
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Results, Settings

log = logging.getLogger(__name__)

NULL_COLUMNS = ["dataset", "pipeline", "tested", "p_under_0.05", "p_under_0.01", "called"]


def analyse(dataset: Dataset, settings: Settings) -> Results:
    measured = Measured(dataset.observations, dataset.fasta)
    pipelines = configured_pipelines(settings["pipelines"], settings["seed"])

    def entrants(case: str, control: str) -> Iterator[Outcome]:
        yield from run_each(measured, dataset.analysable, case, control, pipelines)
        yield from run_controls(dataset, case, control, settings["seed"])

    nulls = _on_null_splits(dataset, measured, pipelines, settings)
    return {**score_contrasts(dataset, entrants, settings["fdr"]), "nulls": nulls}


def truth(dataset: Dataset, settings: Settings) -> Results:
    ratios = protein_ratios(dataset, Measured(dataset.observations).quantities())
    check = check_truth(ratios)
    for row in check[~check["agrees"].astype(bool)].itertuples():
        log.warning(
            "%s, %s against %s: %d proteins should change by %.2f in log2, and change by %.2f; check the truth",
            *(dataset.name, row.case, row.control, row.proteins, row.expected, row.observed),
        )
    return {"truth_check": check, "observed_against_expected": observed_against_expected(ratios, check, dataset.label)}


def _on_null_splits(
    dataset: Dataset, measured: Measured, pipelines: Mapping[str, Pipeline], settings: Settings
) -> pd.DataFrame:
    rows = []
    for sheet in _splits(dataset, settings["null_splits"], settings["seed"]):
        for name, results, _, _ in run_each(measured, sheet, SECOND, FIRST, pipelines):
            if results is not None:
                p, called = results["p_value"], results["q_value"] <= settings["fdr"]
                rows.append((dataset.name, name, p.count(), (p <= 0.05).sum(), (p <= 0.01).sum(), called.sum()))
    return pd.DataFrame(rows, columns=NULL_COLUMNS)


def _splits(dataset: Dataset, number: int, seed: int) -> list[pd.DataFrame]:
    """Of each condition in turn, until there are enough."""
    if dataset.about["provenance"] == "simulated":
        return []
    turns = zip_longest(*(null_splits(runs, number, seed) for _, runs in dataset.analysable.groupby("condition")))
    return list(islice((sheet for turn in turns for sheet in turn if sheet is not None), number))
