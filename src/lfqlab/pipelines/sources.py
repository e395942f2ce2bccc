"""Where each method comes from, and what it was checked against."""

from functools import cache
from pathlib import Path

import pandas as pd


@cache
def sources() -> pd.DataFrame:
    """`citation`, `checked_against` and `how`, by `kind` and `name`."""
    return pd.read_csv(Path(__file__).with_suffix(".tsv"), sep="\t", keep_default_na=False, index_col=["kind", "name"])


def cited(kind: str, name: str) -> str:
    """The name, with its citation if it has one."""
    citation = sources()["citation"].get((kind, name))
    return f"{name} ({citation})" if citation else name
