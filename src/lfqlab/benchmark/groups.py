"""The groups of contrasts within which pipelines are ranked. Real and simulated data are never mixed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

INPUTS = {"counts": {"count"}, "intensities": {"ion"}, "both": {"count", "ion"}}
KINDS = {
    "changes": {"few": "few changes", "many": "many changes"},
    "acquisition": {"dda": "DDA", "dia": "DIA"},
    "replicates": {"technical": "technical replicates", "biological": "biological replicates"},
}

Groups = Iterator[tuple[str, pd.DataFrame]]


def by_data(scores: pd.DataFrame) -> Groups:
    yield from scores.groupby(np.where(scores["provenance"] == "simulated", "simulated", "real"))


def by_input(scores: pd.DataFrame) -> Groups:
    """Everything; then for each input, the pipelines that need no more, on the datasets that have it."""
    yield "any", scores
    uses, offers = (scores[name].map(lambda text: set(text.split("+")) - {"nothing"}) for name in ("uses", "offers"))
    for name, measures in INPUTS.items():
        # A pipeline that takes both measures where it can is not also listed under the one that it fell back on.
        needs_no_more = uses.map(measures.issuperset).groupby(scores["pipeline"]).transform("all")
        rows = scores[needs_no_more & offers.map(measures.issubset)]
        if (rows["source"] != "control").any():
            yield name, rows


def by_kind(scores: pd.DataFrame) -> Groups:
    for column, names in KINDS.items():
        for value, rows in scores.groupby(column):
            yield names[value], rows
    yield from ((name, rows) for name, rows in by_input(scores) if name in ("counts", "intensities"))


def real_if_any(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of real data, or those of simulated data if there are no others."""
    is_real = table["data"] == "real"
    return table[is_real] if is_real.any() else table
