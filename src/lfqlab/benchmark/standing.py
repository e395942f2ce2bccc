"""A ranking in words."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lfqlab.benchmark.entrants import CONTROLS
from lfqlab.pipelines.settings import configured_pipelines

INPUTS = {"counts": "spectral counts", "intensities": "intensities", "both": "both measures together"}


def standing(ranks: pd.DataFrame, name: str) -> str:
    """One pipeline's place in one ranking, among all but the controls."""
    rivals = ranks[~ranks["pipeline"].isin(CONTROLS)].set_index("pipeline")
    own = rivals.loc[name]
    place = (rivals["rank"] < own["rank"]).sum() + 1
    experiments = f"{own['experiments']} {own['data']} experiment" + "s" * int(own["experiments"] != 1)
    promise = "near" if own["calibrated"] else "well over"
    return (
        f"{name} is in place {place} of {len(rivals)}, on {experiments}; the controls do not count. "
        f"It finds {own['recall']:.0%} of the changed proteins, and {own['fdp']:.1%} of its calls are false, "
        f"which is {promise} what it promises."
    )


def what_to_use(ranking: pd.DataFrame, entries: Mapping[str, Any]) -> dict[str, Any] | None:
    """For each input, the recommended row or None; on real data if any were ranked. `entries` are the pipelines'."""
    if ranking.empty:
        return None
    data = "real" if (ranking["data"] == "real").any() else "simulated"
    best = {}
    for name, rows in ranking[(ranking["data"] == data) & (ranking["input"] != "any")].groupby("input", sort=False):
        row = next(iter(rows[rows["recommended"]].to_dict("records")), None)
        best[INPUTS[name]] = row and row | {"flags": _flags(row["pipeline"], entries)}
    return {"data": data, "best": best}


def _flags(name: str, entries: Mapping[str, Any]) -> str | None:
    """None for a command. No other entry is loaded, since another package's test may fail to."""
    pipeline = configured_pipelines({name: entries.get(name, {})}, 0).get(name)
    return pipeline.flags() if pipeline else None
