"""SDRF-Proteomics as a sample sheet: a run is a data file, its condition the factor values, its sample the source."""

import logging

import pandas as pd

from lfqlab.errors import InputError
from lfqlab.readers.source import Source
from lfqlab.readers.text.table import Table
from lfqlab.tables import renamed, run_stem

log = logging.getLogger(__name__)


def is_sdrf(table: Table) -> bool:
    return table.has("source name", "comment[data file]")


def recognises(source: Source) -> bool:
    return source.xml_root is None and is_sdrf(source.table)


def read(source: Source) -> pd.DataFrame:
    return sheet_of(source.table)


def sheet_of(table: Table) -> pd.DataFrame:
    factors = {f"factor {at}": at for at, name in enumerate(table.header) if name.casefold().startswith("factor value")}
    if not factors:
        raise InputError(
            f"{table.path}: this SDRF has no 'factor value[...]' column; add one that names the conditions"
        )
    known = {"run": table.require("comment[data file]"), "sample": table.require("source name")}
    rows = table.load(known | factors | {"fraction": table.find("comment[fraction identifier]")})
    sheet = pd.DataFrame(
        {
            "run": renamed(rows["run"], run_stem),
            "condition": rows[list(factors)].astype("str").fillna("").agg(" / ".join, axis=1),
            "sample": rows["sample"],
        }
    )
    if "fraction" in rows and rows["fraction"].nunique() > 1:
        log.warning("%s: a sample's fractions are merged as technical replicates are", table.path)
    elif sheet.groupby("condition")["sample"].nunique().max() == 1:
        log.warning(
            "%s: each condition has one source, so its technical replicates are taken as the samples", table.path
        )
        return sheet.drop(columns="sample")
    return sheet
