"""From a table's columns to tidy rows: the steps that all table formats share."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lfqlab.errors import InputError
from lfqlab.peptides import bare_peptide
from lfqlab.readers.text.table import Table
from lfqlab.tables import MEASURES, renamed

Positions = Mapping[str, int | None]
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
    those named `kind` or `transferred` hold text.
    """
    runs = list(dict.fromkeys(run for name in MEASURES.values() for run in per_run.get(name, {})))
    if not runs:
        raise InputError(f"{table.path}: no column holds a run's counts or intensities; export the table with them")
    cells = {f"{name}\0{run}": at for name, columns in per_run.items() for run, at in columns.items() if run in runs}
    for at in cells.values():
        if table.header.count(table.header[at]) > 1:
            raise InputError(f"{table.path}: the header has two columns {table.header[at]!r}; rename or remove one")
    text = {label: at for label, at in cells.items() if label.startswith(("kind\0", "transferred\0"))}
    loaded = table.load(text, {label: at for label, at in cells.items() if label not in text}).loc[elements.index]
    for label, at in cells.items():
        if problem := NEVER_NEGATIVE.get(label.split("\0")[0]):
            table.refuse(loaded[label] < 0, at, problem)

    index = np.tile(np.arange(len(elements), dtype=np.int32), len(runs))
    columns = {name: elements[name].array.take(index) for name in elements}
    rows = pd.DataFrame(columns, copy=False)
    rows["run"] = pd.Categorical.from_codes(np.repeat(np.arange(len(runs)), len(elements)), pd.Index(runs))
    for name in filter(per_run.get, per_run):
        block = loaded.reindex(columns=[f"{name}\0{run}" for run in runs])
        if name in ("kind", "transferred"):
            rows[name] = pd.Categorical(block.astype(object).to_numpy().ravel("F"))
        else:
            rows[name] = block.to_numpy().ravel("F")
    return rows


def in_seconds(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """With a column of minutes converted, if it is there."""
    return rows.assign(**{column: 60 * rows[column]}) if column in rows else rows
