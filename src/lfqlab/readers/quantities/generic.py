"""Any long or wide table, by the usual column names or by the user's mapping. lfqlab's own output is one."""

import logging

import numpy as np
import pandas as pd

from lfqlab.errors import InputError, choose, listing
from lfqlab.readers.source import Source
from lfqlab.readers.text import shapes
from lfqlab.readers.text.cells import MISSING, looks_numeric
from lfqlab.readers.text.table import Table
from lfqlab.tables import FLAG_COLUMNS, MEASURE_NAMES, MEASURES, NUMBER_COLUMNS, TEXT_COLUMNS, run_stem

log = logging.getLogger(__name__)

COLUMNS = {name: (name,) for name in (*TEXT_COLUMNS, *NUMBER_COLUMNS, *FLAG_COLUMNS)} | {
    "run": ("run", "raw file", "run name", "file name", "sample", "sample name", "experiment"),
    "protein": ("protein", "protein id", "protein ids", "protein name", "protein group", "accession", "protid", "id"),
    "peptide": ("peptide", "sequence", "peptide sequence"),
    "modified_peptide": ("modified_peptide", "modified sequence"),
    "spectrum": ("spectrum", "scan", "scan number"),
    "charge": ("charge", "precursor charge"),
    "spectral_count": ("spectral_count", "count", "counts", "spectral counts", "spc", "ms/ms count"),
    "ion_abundance": ("ion_abundance", "intensity", "abundance", "area"),
    "sample": ("sample", "biological replicate"),
    "length": ("length", "protein length", "sequence length", "protlen", "len"),
}
LARGEST_TYPICAL_COUNT = 1000


def read(source: Source) -> pd.DataFrame:
    table = source.table
    if table.has("protein", "log2_fold_change", "p_value", "note"):
        raise InputError(f"{table.path}: these are lfqlab's own results; supply the data that they came from")
    for name in source.columns:
        choose(COLUMNS, name, "column of a mapping")
    patterns = {name: pattern for name, pattern in source.columns.items() if "{run}" in pattern}
    usual = {name: table.find(*aliases) for name, aliases in COLUMNS.items() if name not in source.columns}
    mapped = {name: table.require(column) for name, column in source.columns.items() if name not in patterns}
    found = {name: at for name, at in usual.items() if at is not None and at not in mapped.values()} | mapped
    if found.get("sample") == found.get("run"):
        found.pop("sample", None)
    if source.runs:  # a run may be called "Sample" or "Count"
        found = {name: at for name, at in found.items() if table.header[at] not in source.runs}
    if source.measure and "run" in found and (value := table.find("value", "quantity")) is not None:
        found.setdefault(MEASURES[source.measure], value)
    is_search = bool(found.keys() & {"spectrum", "retention_time"} and found.keys() & {"peptide", "modified_peptide"})
    is_search &= "spectrum" in found or not (source.runs or source.measure)
    is_long = not patterns and (is_search or ("run" in found and bool(found.keys() & MEASURES.values())))
    if "protein" not in found and "proteins" not in found:
        found["protein"] = table.require("protein") if is_long else _first_column(table)
    if is_long:
        rows = _rows(table, found)
        return rows if "run" in rows else rows.assign(run=run_stem(table.path.stem))

    found = {name: at for name, at in found.items() if name not in ("run", "spectrum", *MEASURES.values())}
    elements = _rows(table, found)
    if "peptide" not in elements:
        refuse_repeats(table, elements["protein" if "protein" in elements else "proteins"])
    if patterns:
        rows = shapes.spread(table, elements, {name: _matching(table, pattern) for name, pattern in patterns.items()})
        return rows.assign(transferred=shapes.flag(rows["transferred"])) if "transferred" in patterns else rows
    runs = _run_columns(source, set(found.values()))
    return shapes.spread(table, elements, {MEASURES[source.measure or _guess_measure(table, runs)]: runs})


def refuse_repeats(table: Table, proteins: pd.Series) -> None:
    repeated = proteins[proteins.duplicated(keep=False)]
    if len(repeated):
        first, second = repeated.index[repeated == repeated.iloc[0]][:2]
        raise InputError(
            f"{table.path}, lines {first} and {second}: protein {repeated.iloc[0]!r} appears twice; "
            "merge the rows, or add a 'peptide' column if they are peptides"
        )


def _rows(table: Table, found: dict[str, int]) -> pd.DataFrame:
    numbers = {name: at for name, at in found.items() if name in NUMBER_COLUMNS}
    rows = shapes.load(table, {name: at for name, at in found.items() if name not in numbers}, numbers)
    names = [name for name in ("protein", "proteins") if name in rows]
    unnamed = rows[names].isna().all(axis=1)
    if "spectrum" not in rows:
        table.refuse(unnamed, found[names[0]], "the protein has no name; fill it in or delete the row")
    return rows.assign(**{name: shapes.flag(rows[name]) for name in FLAG_COLUMNS if name in rows})


def _matching(table: Table, pattern: str) -> dict[str, int]:
    if columns := table.per_run(pattern):
        return columns
    raise InputError(f"{table.path}: no column fits {pattern!r}; correct the mapping (it has {listing(table.header)})")


def _numeric_share(table: Table, position: int) -> float:
    cells = [row[position] for row in table.preview if row[position].casefold() not in MISSING]
    return sum(map(looks_numeric, cells)) / len(cells) if cells else 1.0


def _first_column(table: Table) -> int:
    if len(table.header) < 2 or (_numeric_share(table, 0) > 0.5 and table.header[0] and table.preview):
        raise InputError(
            f"{table.path}: not a format that lfqlab knows, and no column is called 'protein'; rename one, "
            f"or map it with --columns protein=NAME (the header has {listing(table.header)})"
        )
    return 0


def _run_columns(source: Source, taken: set[int]) -> dict[str, int]:
    table = source.table
    others = {name: at for at, name in enumerate(table.header) if at not in taken and name}
    wanted = {run_stem(run).casefold() for run in source.runs}
    runs = {name: at for name, at in others.items() if run_stem(name).casefold() in wanted}
    if not wanted or len(runs) < len(wanted):
        runs = {name: at for name, at in others.items() if name in runs or _numeric_share(table, at) >= 0.5}
    if unused := [name for name in others if name not in runs]:
        reason = "not in the sample sheet" if wanted else "not numbers"
        log.warning("%s: columns left out, as they are %s: %s", table.path, reason, listing(unused))
    return runs


def _guess_measure(table: Table, runs: dict[str, int]) -> str:
    values = table.load({}, runs).to_numpy()
    values = values[values > 0]
    whole = bool((values == np.round(values)).all())
    measure = "count" if whole and (not values.size or np.median(values) < LARGEST_TYPICAL_COUNT) else "ion"
    log.warning("%s: its numbers are taken as %ss; if they are not, give --measure", table.path, MEASURE_NAMES[measure])
    return measure
