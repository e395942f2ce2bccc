"""SDRF-Proteomics as a sample sheet: a run is a data file, and its condition the factor values."""

import pandas as pd

from lfqlab.errors import InputError
from lfqlab.readers.source import Source
from lfqlab.readers.text.table import Table
from lfqlab.tables import run_stem

COLUMNS = {
    "run": "comment[data file]",
    "source": "source name",
    "replicate": "characteristics[biological replicate]",
    "technical replicate": "comment[technical replicate]",
    "fraction": "comment[fraction identifier]",
    "patient": "characteristics[individual]",
}
NO_VALUE = ("not available", "not applicable", "anonymized", "pooled")


def is_sdrf(table: Table) -> bool:
    return table.has("source name", "comment[data file]")


def recognises(source: Source) -> bool:
    return source.xml_root is None and is_sdrf(source.table)


def read(source: Source) -> pd.DataFrame:
    return sheet_of(source.table)


def sheet_of(table: Table) -> pd.DataFrame:
    """With those other characteristics and batches that vary within a condition, under their own headers."""
    factors = {f"factor {at}": at for at, name in enumerate(table.header) if name.casefold().startswith("factor value")}
    if not factors:
        raise InputError(
            f"{table.path}: this SDRF has no 'factor value[...]' column; add one that names the conditions"
        )
    known = {ours: table.find(theirs) for ours, theirs in COLUMNS.items()}
    others = {name: at for at, name in enumerate(table.header) if at not in known.values() and _describes_samples(name)}
    rows = table.load(known | factors | others).astype("str")
    rows["condition"] = rows[list(factors)].fillna("").agg(" / ".join, axis=1)
    optional = [name for name in rows if name not in ("run", "source", "condition", *factors)]
    for name in optional:
        rows[name] = rows[name].mask(rows[name].str.casefold().isin(NO_VALUE))

    sample = _samples(rows)
    # A firm `sample` column of one source a condition would leave nothing to test.
    header = "sample" if sample.groupby(rows["condition"]).nunique().max() > 1 else "biological replicate"
    sheet = rows[["run", "condition"]].assign(run=rows["run"].map(run_stem, na_action="ignore"), **{header: sample})
    varying = [name for name in optional if rows.groupby("condition")[name].nunique().max() > 1]
    return sheet.join(rows[[name for name in varying if name != "replicate"]])


def _describes_samples(header: str) -> bool:
    return header.casefold().startswith("characteristics") or "batch" in header.casefold()


def _samples(rows: pd.DataFrame) -> pd.Series:
    """The biological replicates, if with the repeats and fractions they tell all files apart; else the sources too.

    Authors name one source a condition, a sample or a file, and some number every biological replicate 1.
    """
    if "replicate" not in rows or rows["replicate"].isna().any():
        return rows["source"]
    replicates = rows.groupby(["condition", "source"])["replicate"].nunique()
    sources = rows.groupby(["condition", "replicate"])["source"].nunique()
    is_complete = not rows.filter(["condition", "replicate", "technical replicate", "fraction"]).duplicated().any()
    if is_complete and sources.max() > 1:
        return rows["replicate"]
    return rows["source"] if replicates.max() == 1 else rows["source"] + " " + rows["replicate"]
