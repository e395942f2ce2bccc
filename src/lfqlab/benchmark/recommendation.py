"""From the trials' calls to a table of advice, and to a few sentences."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lfqlab.benchmark.ranking import TOLERATED
from lfqlab.benchmark.scoring import f1
from lfqlab.benchmark.trials import FOLDS
from lfqlab.pipelines.settings import Pipeline

POWER = 0.8  # at which a change counts as detectable
LEAST_POWER = 0.05  # a pipeline that finds less keeps its promise only by saying nothing
# Trials lack the drift between real conditions, which the default allows for. So it stays unless clearly beaten.
DEFAULT, CLEAR_LEAD = "--method combined", 0.1


def advice_table(
    outcomes: pd.DataFrame, fdr: float, narrowing: float, pipelines: Mapping[str, Pipeline]
) -> pd.DataFrame:
    few = outcomes[outcomes["planting"] == "few"]
    by_size = few[few["size"] > 0].groupby(["pipeline", "size"])[["true", "proteins"]].sum()
    smallest = (by_size["true"] / by_size["proteins"]).unstack().apply(_smallest, axis=1)
    table = _rates(few, fdr)
    table.insert(3, "smallest_fold_change", 2 ** (smallest * narrowing))
    table.insert(4, "smallest_in_splits", 2**smallest)
    many = _rates(outcomes[outcomes["planting"] == "many"], fdr).add_suffix("_many").reindex(table.index)
    many["fdr_holds_many"] = many["fdr_holds_many"].eq(True)
    arguments = pd.Series({name: pipelines[name].flags() for name in table.index})
    merit = pd.DataFrame(
        {
            "holds": table["fdr_holds"],
            "holds_for_many": table["fdr_holds"] & many["fdr_holds_many"],
            "f1": table["f1"].add(many["f1_many"], fill_value=0) / 2 + CLEAR_LEAD * (arguments == DEFAULT),
        }
    )
    order = merit.sort_values(list(merit), ascending=False, kind="stable").index
    recommended = (table.index == order[0]) & table["fdr_holds"]
    return (
        table.assign(recommended=recommended, arguments=arguments).join(many).loc[order].reset_index(names="pipeline")
    )


def _rates(outcomes: pd.DataFrame, fdr: float) -> pd.DataFrame:
    counted = outcomes.assign(changed=outcomes["proteins"] * (outcomes["size"] > 0))
    true, false, changed = (counted.groupby("pipeline")[name].sum() for name in ("true", "false", "changed"))
    power, realised = true / changed, false / (true + false).clip(lower=1)
    holds = (realised <= TOLERATED * fdr) & (power >= LEAST_POWER)
    return pd.DataFrame({"power": power, "realised_fdr": realised, "f1": f1(true, false, changed), "fdr_holds": holds})


def _smallest(power: pd.Series) -> float:
    """The log2 change at which the power reaches POWER."""
    rising = power.dropna().cummax()
    if not rising.max() >= POWER:
        return np.nan
    return float(np.interp(POWER, rising + 1e-9 * np.arange(len(rising)), rising.index))


def recommendation(table: pd.DataFrame, fdr: float, command: str) -> str:
    """`command` runs `compare` on the data, and lacks only the pipeline's arguments."""
    best = table.iloc[0]
    if not best["recommended"]:
        return (
            f"Nothing can be recommended: no pipeline found {LEAST_POWER:.0%} of the planted changes while keeping "
            f"near its nominal FDR of {fdr:.0%}. These samples vary too much for their number, so treat any list of "
            "calls with caution, and add replicates if you can."
        )
    evidence = ", by trials in these data and not by those that it was developed on" * (best["arguments"] == DEFAULT)
    sentences = [
        f"Recommended: {best['pipeline']}{evidence}.",
        f"With few proteins changed it found {best['power']:.0%} of the planted changes, "
        f"and {best['realised_fdr']:.1%} of its calls were false, at a nominal {fdr:.0%}.",
        f"With many changed it found {best['power_many']:.0%}, with {best['realised_fdr_many']:.1%} false.",
    ]
    if not best["fdr_holds_many"]:
        sentences.append("So trust it only if you expect few changes.")
    if np.isnan(best["smallest_fold_change"]):
        sentences.append(f"No planted change, up to {FOLDS[-1]:g}-fold, was found {POWER:.0%} of the time.")
    else:
        sentences.append(
            f"This design detects a change of about {best['smallest_fold_change']:.1f}-fold {POWER:.0%} of the time."
        )
    if best["arguments"] != DEFAULT:
        sentences.append(
            "Advice has not beaten the default test on the data that it was developed on, so run that too."
        )
    return f"{' '.join(sentences)} Run:\n  {command} {best['arguments']}"
