"""Where each method comes from, and what it was checked against."""

from functools import cache
from pathlib import Path

import pandas as pd

from lfqlab.tables.files import read_cells


@cache
def sources() -> pd.DataFrame:
    """Return each method's `citation`, `checked_against` and `how`, by `kind` and `name`."""
    return read_cells(Path(__file__).with_suffix(".tsv")).set_index(["kind", "name"])


def with_citation(kind: str, name: str) -> str:
    """Return the name in quotes, with its citation if it has one."""
    citation = sources()["citation"].get((kind, name))
    return f"{name!r} ({citation})" if citation else repr(name)
