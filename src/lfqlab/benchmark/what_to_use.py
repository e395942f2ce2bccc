"""What to use for each kind of experiment, by the cohorts and the spike-ins together."""

import pandas as pd

from lfqlab.benchmark.cohort_summary import ANY, KIND
from lfqlab.benchmark.ranking import COVERAGE

COLUMNS = ["data", *KIND, "pipeline", "splits_with_a_call", "recall", "cohorts", "splits", "holds_on_spike_ins"]


def unfit_pipelines(levels: pd.DataFrame, scores: pd.DataFrame) -> set[str]:
    """The pipelines that fail their level on these cohorts, or that were not tried on those of their input."""
    overall = levels[levels["unit"] == ANY]
    inputs = scores["uses"].str.contains("ion").map({True: "intensities", False: "counts"})
    tried = set(zip(overall["pipeline"], overall["input"], strict=True))
    needed = set(zip(scores["pipeline"], inputs, strict=True))
    untried = {name for name, input in needed - tried if input in set(overall["input"])}
    return untried | set(overall["pipeline"][~overall["holds_level"].astype(bool)])


def what_to_use(levels: pd.DataFrame, ranks: pd.DataFrame) -> pd.DataFrame:
    """A row for each kind of experiment that a cohort stands for. Its pipeline is missing if none holds its level."""
    chosen = []
    for data, own in levels.groupby("data"):
        failing = own["pipeline"][(own["unit"] == ANY) & ~own["holds_level"]]
        spike_ins = ranks[(ranks["data"] == data) & (ranks["input"] == "any")].set_index("pipeline")["calibrated"]
        own = own.assign(holds_on_spike_ins=own["pipeline"].map(spike_ins))
        for kind, rows in own[own["unit"] != ANY].groupby(KIND):
            is_fit = rows["holds_level"] & ~rows["pipeline"].isin(failing) & (rows["source"] != "control")
            rows = rows[is_fit & (rows["cohorts"] >= COVERAGE * rows["cohorts"].max())]
            merit = rows["holds_on_spike_ins"].eq(True) + rows["recall"].fillna(0).round(9)
            best = rows.loc[merit.idxmax()].to_dict() if len(rows) else {}
            chosen.append(best | {"data": data} | dict(zip(KIND, kind, strict=True)))
    return pd.DataFrame(chosen, columns=COLUMNS)
