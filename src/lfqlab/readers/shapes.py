"""From a table's columns to tidy rows: the steps that all table formats share."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from lfqlab.errors import InputError, listing
from lfqlab.peptides import bare_peptide
from lfqlab.readers.left_out import as_read, leave_out
from lfqlab.readers.marks import Marks, flag
from lfqlab.readers.text.table import PREVIEW_ROWS, Table
from lfqlab.tables import MEASURES, Floats, contains, renamed

Positions = Mapping[str, int | None]
PerRun = Mapping[str, Mapping[str, int]]  # for each of our columns, the position of each run's column

TEXT_BY_RUN = ("kind", "transferred", "excluded")
NEVER_NEGATIVE = {
    "spectral_count": "a count cannot be negative; correct the cell",
    "ion_abundance": "an intensity cannot be negative; give --scale log2 if the intensities are logarithms",
    "length": "a length cannot be negative; correct the cell",
}
LARGEST_LOG2 = 100
SUMMARY_ROW = (
    r"(?i)^((grand|column|sub) ?)?(totals?|sums?|summe|gesamt|mean|average|median|all(?= ))"
    r"( (of|all|proteins?|peptides?|spectra|spectral|counts?|ions?|intensity|intensities|abundances?|areas?|signal))*"
    r":?$"
)


def load(table: Table, text: Positions, numbers: Positions, runs: Collection[int] = ()) -> pd.DataFrame:
    """Load columns and the table's marks, refusing unnamed runs and negative amounts. `runs` are columns of no mark."""
    marks = Marks(table, {*text.values(), *numbers.values(), *runs})
    rows = table.load({**text, **marks.text}, {**numbers, **marks.numbers})
    rows = as_read(marks.read_from(rows), len(rows))
    if (names := rows.get("protein", rows.get("proteins"))) is not None:
        is_summary = contains(names, SUMMARY_ROW)
        rows = leave_out(rows, is_summary, f"totals or averages ({listing(names[is_summary].unique())})")
    if (position := text.get("run")) is not None:
        table.refuse(rows["run"].isna(), position, "the run has no name; fill it in")
    for name in NEVER_NEGATIVE:
        if (position := numbers.get(name)) is not None:
            _check_amounts(table, rows[name], name, position)
    if table.logs and "ion_abundance" in rows:
        rows["ion_abundance"] = _from_log2(rows["ion_abundance"].to_numpy())
    if "modified_peptide" in rows and "peptide" not in rows:
        rows["peptide"] = renamed(rows["modified_peptide"], bare_peptide)
    return rows.drop(columns="length") if _is_the_peptides_length(rows) else rows


def _is_the_peptides_length(rows: pd.DataFrame) -> bool:
    """Ours is the protein's."""
    if not {"length", "peptide"} <= set(rows):
        return False
    first = rows.head(PREVIEW_ROWS)
    residues = renamed(first["peptide"].astype("str"), bare_peptide).astype("str").str.len()
    return bool((residues == first["length"]).mean() > 0.5)


def _check_amounts(table: Table, amounts: pd.Series, name: str, position: int) -> None:
    if table.logs and name == "ion_abundance":
        table.refuse(amounts > LARGEST_LOG2, position, "this is too large to be a logarithm; give --scale linear")
    elif name in NEVER_NEGATIVE:
        table.refuse(amounts < 0, position, NEVER_NEGATIVE[name])


def _from_log2(logs: Floats) -> Floats:
    """A zero stands for a missing value, unless other logarithms come near it."""
    has_true_zeros = ((logs < 1) & (logs != 0)).any()
    return np.exp2(logs if has_true_zeros else np.where(logs == 0, np.nan, logs))


def spread(table: Table, elements: pd.DataFrame, per_run: PerRun) -> pd.DataFrame:
    """One row an element and run, from a table with columns for each run. `elements` is the table's loaded rows."""
    runs = list(dict.fromkeys(run for name in MEASURES.values() for run in per_run.get(name, {})))
    if not runs:
        raise InputError(f"{table.path}: no column holds a run's counts or intensities; export the table with them")
    for at in (at for columns in per_run.values() for run, at in columns.items() if run in runs):
        if table.header.count(table.header[at]) > 1:
            raise InputError(f"{table.path}: the header has two columns {table.header[at]!r}; rename or remove one")
    amounts = _stacked_by_run(table, elements.index, per_run, runs)
    if table.logs and "ion_abundance" in amounts:
        amounts["ion_abundance"] = _from_log2(amounts["ion_abundance"])
    index = np.tile(np.arange(len(elements), dtype=np.int32), len(runs))
    names = {name: elements[name].array.take(index) for name in elements}
    if "excluded" in amounts:
        amounts["excluded"] = flag(pd.Series(amounts["excluded"])).to_numpy() | names.get("excluded", False)
    run = pd.Categorical(runs, runs).repeat(len(elements))
    rows = pd.DataFrame(names | {"run": run} | amounts, copy=False)
    total = elements.attrs.get("origin", {}).get("rows", len(elements))
    return as_read(rows, total, "rows" if "peptide" in elements else "protein groups", "wide")


def _stacked_by_run(table: Table, lines: pd.Index, per_run: PerRun, runs: list[str]) -> dict[str, Any]:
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
                _check_amounts(table, column, name, per_run[name][run])
                block[number] = column
        if name == "ion_abundance" and not table.logs:
            block[block == 0] = np.nan  # here, where it costs no copy
        stacked[name] = pd.Categorical(block.ravel()) if name in TEXT_BY_RUN else block.ravel()
    return stacked


def columns_like(table: Table, pattern: str) -> dict[str, int]:
    """By the `run` that a regular expression finds in each header. Two columns of one run are refused."""
    found: dict[str, int] = {}
    for at, header in enumerate(table.header):
        if (match := re.fullmatch(pattern, header, re.IGNORECASE)) and found.setdefault(match["run"], at) != at:
            raise InputError(
                f"{table.path}: {table.header[found[match['run']]]!r} and {header!r} are both of run {match['run']!r}, "
                "as labelled channels are; keep one, or list the whole headers as the sample sheet's runs"
            )
    return found


def with_modifications(rows: pd.DataFrame) -> pd.DataFrame:
    """With `modified_peptide` in place of a column of `modifications`, in whatever notation."""
    if "modifications" not in rows:
        return rows
    changes = rows["modifications"].astype("str").str.replace(r"[\[\]]", "", regex=True)
    marks = ("[" + changes + "]").where(~changes.str.casefold().isin(["none", "null", "unmodified", "0"])).fillna("")
    return rows.drop(columns="modifications").assign(modified_peptide=rows["peptide"].astype("str") + marks)


def in_seconds(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """With a column of minutes converted, if it is there."""
    return rows.assign(**{column: 60 * rows[column]}) if column in rows else rows
