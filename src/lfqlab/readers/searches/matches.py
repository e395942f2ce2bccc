"""What all readers of search output share: recognising decoys, and the matches table."""

import logging
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lfqlab.readers.marks import DECOY, all_match
from lfqlab.tables.columns import DEFAULT_FDR, categories

log = logging.getLogger(__name__)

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


def join_accessions(proteins: Iterable[str]) -> str:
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


def with_protein_q_values(table: pd.DataFrame, q_values: Mapping[str, float], origin: object) -> pd.DataFrame:
    """From a file's own list of proteins. A peptide passes if any of its proteins does."""
    known = {protein: q for protein, q in q_values.items() if not math.isnan(q)}
    if not known or "protein_q_value" in table:
        return table
    if min(known.values()) > DEFAULT_FDR:  # a few proteins cannot have a small q-value
        log.warning("%s: no protein has a q-value under %g, so those q-values are not used", origin, DEFAULT_FDR)
        return table

    def least(names: str) -> float:
        return min((known[name] for name in names.split(";") if name in known), default=np.nan)

    return table.assign(protein_q_value=table["proteins"].astype("str").map(least, na_action="ignore").astype(float))


def with_decoy_tag(table: pd.DataFrame, tag: str | None) -> pd.DataFrame:
    if not tag:
        return table
    tagged = all_match(table["proteins" if "proteins" in table else "protein"], re.compile(re.escape(tag)))
    return table.assign(decoy=tagged | table.get("decoy", False))
