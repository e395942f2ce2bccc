"""Scoring a few pipelines over contrasts, for the claims that compare methods."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from lfqlab.benchmark.scoring import PARTIAL_ROC, against_truth, evidence
from lfqlab.datasets.dataset import Dataset
from lfqlab.experiment.build import Experiment
from lfqlab.pipelines.grid import run_each
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies.resampling import Resamples

SUMMARY = {"true_positives": "sum", "false_positives": "sum", "pauc": "mean", "fold_change_error": "mean"}


class Scorer:
    def __init__(self, dataset: Dataset, fdr: float, seed: int) -> None:
        self.dataset, self.experiment, self.fdr = dataset, Experiment(dataset.observations), fdr
        self.resamples = Resamples(self.experiment.quantities().proteins.index, seed, dataset.spiked)

    def scored(
        self, samples: pd.DataFrame, contrasts: Sequence[tuple[str, str]], pipelines: Mapping[str, Pipeline]
    ) -> pd.DataFrame:
        """The `SUMMARY` over the contrasts, by `name` and `resample`, of each pipeline that applies."""
        tables = []
        for contrast in contrasts:
            truth = self.dataset.true_ratios(*contrast)
            for outcome in run_each(self.experiment, samples, *contrast, pipelines):
                if outcome.results is not None:
                    tables.append(self._scores(against_truth(outcome.results, truth)).assign(name=outcome.name))
        scores = pd.concat(tables) if tables else pd.DataFrame(columns=["name", *SUMMARY], dtype=float)
        return scores.reset_index(names="resample").groupby(["name", "resample"], sort=False).agg(SUMMARY)

    def _scores(self, rows: pd.DataFrame) -> pd.DataFrame:
        resamples, called, changed = self.resamples, rows["q_value"] <= self.fdr, rows["truth"] != 0
        strength, errors = pd.Series(evidence(rows), rows.index), (rows["log2_fold_change"] - rows["truth"]).abs()
        columns = {
            "true_positives": resamples.total(called & rows["right"]).astype(int),
            "false_positives": resamples.total(called & ~rows["right"]).astype(int),
            "pauc": resamples.roc_area(strength, changed.to_numpy(), rows["right"].to_numpy(), PARTIAL_ROC),
            "fold_change_error": resamples.median(errors[changed & np.isfinite(rows["truth"])]),
        }
        return pd.DataFrame(columns)


def unresampled(scores: pd.DataFrame) -> pd.DataFrame:
    return scores[scores.index.get_level_values("resample") == 0].droplevel("resample")
