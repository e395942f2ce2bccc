"""The trials' results against the truth, as the proteins are resampled."""

import numpy as np
import pandas as pd

from lfqlab.benchmark.scoring import PARTIAL_ROC, against_truth, evidence
from lfqlab.datasets.dataset import Dataset
from lfqlab.studies.resampling import Resamples

SUMMARY = {"true_positives": "sum", "false_positives": "sum", "pauc": "mean", "fold_change_error": "mean"}


def scores_of(dataset: Dataset, results: pd.DataFrame, resamples: Resamples, fdr: float) -> pd.DataFrame:
    """The `SUMMARY` over the contrasts, by `replicates`, `pipeline` and `resample`."""
    truths, tables = {pair: dataset.true_ratios(*pair) for pair in dataset.contrasts}, []
    for (replicates, case, control, name), one in results.groupby(
        ["replicates", "case", "control", "pipeline"], sort=False
    ):
        scores = _scores(against_truth(one, truths[case, control]), resamples, fdr)
        tables.append(scores.assign(replicates=replicates, pipeline=name))
    scores = pd.concat(tables) if tables else pd.DataFrame(columns=["replicates", "pipeline", *SUMMARY], dtype=float)
    return scores.reset_index(names="resample").groupby(["replicates", "pipeline", "resample"], sort=False).agg(SUMMARY)


def _scores(rows: pd.DataFrame, resamples: Resamples, fdr: float) -> pd.DataFrame:
    called, changed = rows["q_value"] <= fdr, rows["truth"] != 0
    strength, errors = pd.Series(evidence(rows), rows.index), (rows["log2_fold_change"] - rows["truth"]).abs()
    columns = {
        "true_positives": resamples.total(called & rows["right"]).astype(int),
        "false_positives": resamples.total(called & ~rows["right"]).astype(int),
        "pauc": resamples.roc_area(strength, changed.to_numpy(), rows["right"].to_numpy(), PARTIAL_ROC),
        "fold_change_error": resamples.median(errors[changed & np.isfinite(rows["truth"])]),
    }
    return pd.DataFrame(columns)


def scores_as_found(scores: pd.DataFrame) -> pd.DataFrame:
    return scores[scores.index.get_level_values("resample") == 0].droplevel("resample")
