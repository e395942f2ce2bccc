"""One outside method's part in the leaderboard, on one dataset."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from lfqlab.benchmark.contrasts import Entrants, score_contrasts
from lfqlab.benchmark.outside import Command
from lfqlab.datasets.dataset import Dataset
from lfqlab.experiment.build import Experiment
from lfqlab.pipelines.grid import Outcome, configured_pipelines, run_each


def analyse(dataset: Dataset, settings: Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    entrant = Command if "command" in settings["entry"] else _registered_test
    return score_contrasts(
        dataset, entrant(settings["name"], settings["entry"], dataset, settings["seed"]), settings["fdr"]
    )


def _registered_test(name: str, entry: Mapping[str, Any], dataset: Dataset, seed: int) -> Entrants:
    experiment = Experiment(dataset.observations, dataset.fasta)

    def outcomes(case: str, control: str) -> Iterator[Outcome]:
        try:
            pipelines = configured_pipelines({name: entry}, seed)
            (outcome,) = run_each(experiment, dataset.analysable, case, control, pipelines)
        except Exception as error:  # another package's code may raise anything, and costs only its own rows
            outcome = Outcome(name, None, 0, " ".join(f"it failed with {type(error).__name__}: {error}".split()))
        if outcome.results is not None:
            outcome.results.attrs |= {"source": "outside", "version": entry["version"]}
        yield outcome

    return outcomes
