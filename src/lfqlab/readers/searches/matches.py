"""What all readers of search output share: recognising decoys, and the matches table."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lfqlab.readers.marks import DECOY, all_match
from lfqlab.tables import categories

COLUMNS = ["run", "spectrum", "peptide", "modified_peptide", "charge", "proteins", "score", "decoy", "retention_time"]


class Match(NamedTuple):
    """A spectrum, and its best match if it has one."""

    run: str
    spectrum: str
    charge: float
    retention_time: float
    precursor_mz: float
    spectrum_number: float = np.nan
    peptide: str | None = None
    modified_peptide: str | None = None
    proteins: str | None = None
    decoy: bool = False
    calculated_mz: float = np.nan
    tryptic_termini: float = np.nan
    probability: float = np.nan


def most_termini(termini: Iterable[float]) -> float:
    """Over a peptide's places in its proteins, of which some may be unknown."""
    known = [number for number in termini if not math.isnan(number)]
    return max(known) if known else np.nan


def joined(proteins: Iterable[str]) -> str:
    """Accessions, the first word of each name, once each."""
    return ";".join(dict.fromkeys(name.split()[0].replace(";", "_") for name in proteins if name.strip()))


def from_expectation(value: Any) -> Any:
    """A score, of which more is better, from an expectation value or an error probability."""
    return -np.log10(np.maximum(value, 1e-300)) + 0.0


def matches_table(rows: Sequence[Match], runs: Iterable[str], **more: Any) -> pd.DataFrame:
    """`runs` are those that the file says it searched, which stay in the table even without a match."""
    table = pd.DataFrame(rows).assign(**more)
    others = [name for name in table if name not in COLUMNS and table[name].notna().any()]
    table = table.reindex(columns=[*COLUMNS, *others])
    table["decoy"] = table["decoy"].eq(True) | all_match(table["proteins"], DECOY)
    names = categories(table["run"])
    table["run"] = names.add_categories([run for run in dict.fromkeys(runs) if run not in names.categories])
    return table.astype({"charge": float, "score": float, "retention_time": float})


def with_decoy_tag(table: pd.DataFrame, tag: str | None) -> pd.DataFrame:
    if not tag:
        return table
    tagged = all_match(table["proteins" if "proteins" in table else "protein"], re.compile(re.escape(tag)))
    return table.assign(decoy=tagged | table.get("decoy", False))
