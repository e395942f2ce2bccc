"""The stage `score`: entrants' results on each contrast of a dataset, against its truth."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lfqlab.benchmark.scoring import NOMINAL, against_truth, calls, can_call, error_rates
from lfqlab.datasets.dataset import Dataset
from lfqlab.design.contrasts import Contrast
from lfqlab.pipelines.results import Outcome
from lfqlab.tables.columns import MEASURES
from lfqlab.tables.files import fingerprint

CONTRAST = ["dataset", "case", "control"]
KEYS = [*CONTRAST, "pipeline"]
LEADERBOARD = [
    *KEYS,
    *("true_positives", "false_positives", "fdp", "pauc", "fold_change_error", "f1", "changed", "tested", "proteins"),
    *("provenance", "uses", "experiment", "recall", "recall_at_true_5", "outcome"),
    *("changes", "acquisition", "replicates", "source", "version"),
]
COLUMNS = {
    "scores": [*LEADERBOARD, "test", "offers", "fdr", "digest"],
    "curves": [*KEYS, "nominal", "true_positives", "false_positives"],
    "seconds": [*KEYS, "seconds"],
    "reasons": ["dataset", "pipeline", "reason", "case", "control"],
}
CALLED, FOUND_NOTHING, CANNOT_CALL = "called", "found nothing", "cannot call"
MANY_CHANGES = 0.1  # of the proteins

SCORED = ("protein", "log2_fold_change", "statistic", "p_value", "q_value")  # the columns of results that are read

Entrant = Mapping[str, Outcome]  # by contrast


def score(dataset: Dataset, entrants: Sequence[Entrant], fdr: float) -> dict[str, pd.DataFrame]:
    """The tables of `COLUMNS`. They are empty for a dataset without truth."""
    tables: dict[str, list[dict[str, Any]]] = {name: [] for name in COLUMNS}
    contrasts = dataset.contrasts if dataset.truth is not None else []
    description = _description(dataset, fdr) if contrasts else {}
    for case, control in contrasts:
        truth = dataset.true_ratios(case, control)
        about = description | {"dataset": dataset.name, "case": case, "control": control}
        for outcome in (entrant[Contrast.between(case, control).name] for entrant in entrants):
            for table, row in _rows_by_table(outcome, truth, fdr):
                tables[table].append(about | {"pipeline": outcome.name} | row)
    return {name: pd.DataFrame(rows, columns=COLUMNS[name]) for name, rows in tables.items()}


def _rows_by_table(outcome: Outcome, truth: pd.Series, fdr: float) -> Iterator[tuple[str, dict[str, Any]]]:
    """What one entrant's outcome on one contrast adds to each table."""
    if outcome.results is None:
        yield "reasons", {"reason": outcome.reason}
        return
    rows, about = against_truth(outcome.results, truth), outcome.results.attrs
    scores = _score(rows, about, fdr)
    yield "scores", scores
    yield "seconds", {"seconds": outcome.seconds}
    if scores["outcome"] == CANNOT_CALL:
        yield "reasons", {"reason": f"cannot call here: its smallest possible p-value is {about['smallest_p']:.2g}"}
        return
    for nominal in sorted({*NOMINAL, fdr}):
        true, false = calls(rows, nominal)
        yield "curves", {"nominal": nominal, "true_positives": true, "false_positives": false}


def not_run(dataset: Dataset, name: str, reason: str) -> Entrant:
    """A pipeline that had no job, since the dataset lacks its measure."""
    return {Contrast.between(*pair).name: Outcome(name, None, 0, reason) for pair in dataset.contrasts}


def _score(rows: pd.DataFrame, about: dict[str, Any], fdr: float) -> dict[str, Any]:
    score: dict[str, Any] = error_rates(rows, fdr)
    if score["true_positives"] + score["false_positives"]:
        score["outcome"] = CALLED
    elif can_call(rows, about.get("smallest_p", 0.0), fdr):
        score["outcome"] = FOUND_NOTHING
    else:  # its order of the proteins can still be judged, but not its calls
        score |= {"outcome": CANNOT_CALL, "recall": np.nan, "fdp": np.nan, "f1": np.nan}
    score["changes"] = "many" if score["changed"] >= MANY_CHANGES * score["proteins"] else "few"
    return score | {name: about.get(name) for name in ("uses", "test", "source", "version")}


def _description(dataset: Dataset, fdr: float) -> dict[str, Any]:
    return {
        "provenance": dataset.about["provenance"],
        "experiment": dataset.about.get("experiment", dataset.name),
        "acquisition": dataset.about.get("acquisition"),
        "replicates": dataset.about.get("replicates"),
        "offers": "+".join(dataset.measures),
        "fdr": fdr,
        "digest": _digest(dataset),
    }


def _digest(dataset: Dataset) -> str:
    """A mark of what an entrant is given and judged by. A stored score is shown only beside data with its mark."""
    assert dataset.truth is not None
    amounts = dataset.observations[[MEASURES[name] for name in dataset.measures]]
    seen = amounts > 0
    facts = (
        sorted(dataset.observations["protein"][seen.any(axis=1)].unique()),
        [f"{total:.6g}" for total in (*seen.sum(), *amounts.sum())],
        dataset.analysable.filter(["run", "condition", "sample", "block"]).to_csv(index=False),
        dataset.truth.sort_index().to_csv(float_format="%.6g"),
    )
    return fingerprint(facts)
