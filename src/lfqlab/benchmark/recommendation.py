"""From the trials' calls to a table of advice, and to a few sentences."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lfqlab.benchmark import cohort_summary
from lfqlab.benchmark.cohort_trials import FOLDS, PLANTED
from lfqlab.benchmark.ranking import TOLERATED
from lfqlab.benchmark.scoring import f1
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.stats import DEFAULT_TEST

POWER = 0.8  # at which a change counts as detectable
LEAST_POWER = 0.05  # a pipeline that finds less keeps its promise only by saying nothing
# Trials lack the drift between real conditions, which the default allows for. So it stays unless clearly beaten.
DEFAULT, CLEAR_LEAD = f"--method {DEFAULT_TEST}", 0.1


def advice_table(scores: pd.DataFrame, fdr: float, narrowing: float, pipelines: Mapping[str, Pipeline]) -> pd.DataFrame:
    """Return a row for each pipeline, best first."""
    few, many = (scores[(scores["way"] == PLANTED) & (scores["planting"] == name)] for name in ("few", "many"))
    found = pd.DataFrame(list(few["found"]), few["pipeline"]).groupby(level=0).mean()
    smallest = found.sort_index(axis=1).apply(_smallest, axis=1)
    table = _rates(few, fdr).assign(
        smallest_fold_change=2 ** (smallest * narrowing), smallest_in_splits=2**smallest, recommended=False
    )
    table = table[
        ["power", "realised_fdr", "f1", "smallest_fold_change", "smallest_in_splits", "fdr_holds", "recommended"]
    ]
    table["arguments"] = [pipelines[name].flags() for name in table.index]
    table = table.join(_rates(many, fdr).add_suffix("_many")).join(_levels(scores.drop(many.index), fdr))
    table["fdr_holds_many"] = table["fdr_holds_many"].eq(True)
    merits = _merits(table)
    table = table.loc[merits.sort_values(list(merits), ascending=False, kind="stable").index]
    table.loc[table.index[0], "recommended"] = merits["is_sound"].any()
    return table.reset_index(names="pipeline")


def _merits(table: pd.DataFrame) -> pd.DataFrame:
    """Return what the pipelines are sorted by, the most important first."""
    is_sound = table["fdr_holds"] & table["holds_level"]
    mean_f1 = table["f1"].add(table["f1_many"], fill_value=0) / 2
    lead = CLEAR_LEAD * (table["arguments"] == DEFAULT)
    return pd.DataFrame({"is_sound": is_sound, "for_many": is_sound & table["fdr_holds_many"], "f1": mean_f1 + lead})


def _levels(scores: pd.DataFrame, fdr: float) -> pd.DataFrame:
    """Score the splits as a cohort's are. Among a few, one with a call is allowed, as an exact test often has one."""
    table = cohort_summary.means_over_splits(scores, ["pipeline"])
    allowed = np.maximum(cohort_summary.TOLERATED * fdr, 1 / table["splits"])
    holds = cohort_summary.holds_level(table.fillna({"p_under_0.001": 0}), allowed)
    return table[["splits_with_a_call", "p_under_0.001", "recall_at_true_5", "coverage"]].assign(holds_level=holds)


def _rates(scores: pd.DataFrame, fdr: float) -> pd.DataFrame:
    true, calls, changed = (scores.groupby("pipeline")[name].sum() for name in ("true", "calls", "changed"))
    false = calls - true
    power, realised = true / changed, false / (true + false).clip(lower=1)
    holds = (realised <= TOLERATED * fdr) & (power >= LEAST_POWER)
    return pd.DataFrame({"power": power, "realised_fdr": realised, "f1": f1(true, false, changed), "fdr_holds": holds})


def _smallest(power: pd.Series) -> float:
    """Return the log2 change at which the power reaches POWER."""
    rising = power.dropna().cummax()
    if not rising.max() >= POWER:
        return np.nan
    return float(np.interp(POWER, rising + 1e-9 * np.arange(len(rising)), rising.index))


def recommendation(table: pd.DataFrame, fdr: float, command: str) -> str:
    """Word the advice. `command` runs `compare` on the data, and lacks only the pipeline's arguments."""
    best = table.iloc[0]
    if not best["recommended"]:
        return (
            f"Nothing can be recommended: no pipeline found {LEAST_POWER:.0%} of the planted changes while keeping "
            f"near its nominal FDR of {fdr:.0%} and seldom making a call where nothing differed. These samples vary "
            "too much for their number, so treat any list of calls with caution, and add replicates if you can."
        )
    sentences = [
        f"Recommended: {best['pipeline']}.",
        "When the samples were split into two groups that should not differ, it made a call in "
        f"{best['splits_with_a_call']:.0%} of the splits.",
        f"When changes were planted in a few proteins, it found {best['power']:.0%} of them, and "
        f"{best['realised_fdr']:.1%} of its calls were false, at a nominal FDR of {fdr:.0%}.",
        f"When many proteins changed, it found {best['power_many']:.0%}, with {best['realised_fdr_many']:.1%} false.",
    ]
    if not best["fdr_holds_many"]:
        sentences.append("So trust it only if you expect few changes.")
    if np.isnan(best["smallest_fold_change"]):
        sentences.append(f"No planted change, up to {FOLDS[-1]:g}-fold, was found {POWER:.0%} of the time.")
    else:
        sentences.append(
            f"This design detects a change of about {best['smallest_fold_change']:.1f}-fold {POWER:.0%} of the time."
        )
    if best["arguments"] == DEFAULT:
        sentences.append("It is the default test, which is kept unless another is clearly better in these trials.")
    else:
        sentences.append("Run the default test too: it allows for drift between conditions, which trials lack.")
    return f"{' '.join(sentences)} Run:\n  {command} {best['arguments']}"
