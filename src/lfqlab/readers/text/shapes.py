"""From a table's columns to tidy rows: the steps that all table formats share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lfqlab.errors import InputError
from lfqlab.peptides import bare_peptide
from lfqlab.readers.text.table import Table
from lfqlab.tables import MEASURES, renamed

Positions = Mapping[str, int | None]
TEXT_BY_RUN = ("kind", "transferred")
NEVER_NEGATIVE = {
    "spectral_count": "a count cannot be negative; correct the cell",
    "ion_abundance": "an intensity cannot be negative; supply intensities on their raw scale, not logarithms",
    "length": "a length cannot be negative; correct the cell",
}


def flag(cells: pd.Series) -> pd.Series:
    """Which cells say yes."""
    return renamed(cells, str.casefold).isin(["+", "true", "yes", "y", "x", "1", "1.0", "wahr", "vrai"])


def load(table: Table, text: Positions, numbers: Positions) -> pd.DataFrame:
    """Load columns, refusing unnamed runs and negative amounts. Unmodified sequences are derived if absent."""
    rows = table.load(text, numbers)
    if (position := text.get("run")) is not None:
        table.refuse(rows["run"].isna(), position, "the run has no name; fill it in")
    for name, problem in NEVER_NEGATIVE.items():
        if (position := numbers.get(name)) is not None:
            table.refuse(rows[name] < 0, position, problem)
    if "modified_peptide" in rows and "peptide" not in rows:
        rows["peptide"] = renamed(rows["modified_peptide"], bare_peptide)
    return rows


def spread(table: Table, elements: pd.DataFrame, per_run: Mapping[str, Mapping[str, int]]) -> pd.DataFrame:
    """One row an element and run, from a table with columns for each run.

    `elements` is the table's loaded rows. `per_run` gives, for each of our columns, the position of each run's column;
    those of TEXT_BY_RUN hold text.
    """
    runs = list(dict.fromkeys(run for name in MEASURES.values() for run in per_run.get(name, {})))
    if not runs:
        raise InputError(f"{table.path}: no column holds a run's counts or intensities; export the table with them")
    for at in (at for columns in per_run.values() for run, at in columns.items() if run in runs):
        if table.header.count(table.header[at]) > 1:
            raise InputError(f"{table.path}: the header has two columns {table.header[at]!r}; rename or remove one")
    amounts = _stacked_by_run(table, elements.index, per_run, runs)
    index = np.tile(np.arange(len(elements), dtype=np.int32), len(runs))
    names = {name: elements[name].array.take(index) for name in elements}
    run = pd.Categorical(runs, runs).repeat(len(elements))
    return pd.DataFrame(names | {"run": run} | amounts, copy=False)


def _stacked_by_run(
    table: Table, lines: pd.Index, per_run: Mapping[str, Mapping[str, int]], runs: list[str]
) -> dict[str, Any]:
    """For each of our columns, the cells of those lines in the first run, then in the second, and so on."""
    cells = {f"{name} {run}": at for name, columns in per_run.items() for run, at in columns.items() if run in runs}
    text = {label: at for label, at in cells.items() if label.partition(" ")[0] in TEXT_BY_RUN}
    loaded = table.load(text, {label: at for label, at in cells.items() if label not in text})
    rows = loaded.index.get_indexer(lines)
    stacked: dict[str, Any] = {}
    for name in filter(per_run.get, per_run):
        block = np.full((len(runs), len(rows)), np.nan, dtype=object if name in TEXT_BY_RUN else float)
        for number, run in enumerate(runs):
            if run in per_run[name]:
                column = loaded.pop(f"{name} {run}").iloc[rows]  # so that the table is never held twice
                if name in NEVER_NEGATIVE:
                    table.refuse(column < 0, per_run[name][run], NEVER_NEGATIVE[name])
                block[number] = column
        stacked[name] = pd.Categorical(block.ravel()) if name in TEXT_BY_RUN else block.ravel()
    return stacked


def in_seconds(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """With a column of minutes converted, if it is there."""
    return rows.assign(**{column: 60 * rows[column]}) if column in rows else rows
