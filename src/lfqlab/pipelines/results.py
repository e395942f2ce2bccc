"""A pipeline's results on a dataset, and their two files under results/models/."""

import json
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lfqlab.tables.columns import RESULT_COLUMNS
from lfqlab.tables.files import read_table, write_table, write_text


class Outcome(NamedTuple):
    """Of one pipeline on one contrast."""

    name: str
    results: pd.DataFrame | None
    seconds: float
    reason: str = ""  # why there are no results


def untested_results(proteins: pd.Index, reason: str) -> pd.DataFrame:
    return pd.DataFrame({"protein": proteins, "note": f"not tested: {reason}"}).reindex(columns=RESULT_COLUMNS)


def save_outcomes(outcomes: Mapping[str, Outcome], proteins: pd.Index, table: Path, about: Path) -> None:
    """By contrast. Where there are no results, each protein's note gives the reason."""
    tables, described = [], {}
    for contrast, (name, results, seconds, reason) in outcomes.items():
        results = untested_results(proteins, reason) if results is None else results
        tables.append(results.assign(contrast=contrast))
        described[contrast] = {"pipeline": name, "seconds": seconds, "reason": reason, "attrs": results.attrs}
    whole = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=[*RESULT_COLUMNS, "contrast"])
    write_table(whole[[*whole.columns.drop("contrast"), "contrast"]], table)
    write_text(json.dumps(described, indent=1), about)


def load_outcomes(table: Path, about: Path, columns: Collection[str] | None = None) -> dict[str, Outcome]:
    described: dict[str, Any] = json.loads(about.read_text(encoding="utf-8"))
    rows = read_table(table, None if columns is None else {*columns, "contrast"})
    by_contrast, outcomes = dict(list(rows.groupby("contrast"))), {}
    for contrast, own in described.items():
        results = None
        if not own["reason"]:
            results = by_contrast[contrast].drop(columns="contrast").reset_index(drop=True)
            results.attrs = own["attrs"]
        outcomes[contrast] = Outcome(own["pipeline"], results, own["seconds"], own["reason"])
    return outcomes
