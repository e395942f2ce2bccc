"""What all readers of search output share: recognising decoys, and the matches table."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lfqlab.tables import categories, renamed

COLUMNS = ["run", "spectrum", "peptide", "modified_peptide", "charge", "proteins", "score", "decoy", "retention_time"]
# A tag before or after the name, or just after its database. REV1_YEAST and sp|P04618|REV_HV1H2 are no decoys.
DECOY = re.compile(
    r"^(##|(\w{2,3}\|)?(rev|reversed?|decoy\d*|xxx|random|shuffled?)[_:|-])|[_:-](rev|reversed?|decoy)(\||$)",
    re.IGNORECASE,
)
CONTAMINANT = re.compile(r"^(\w{2,3}\|)?(con__|cont_|contam_|contaminant_)", re.IGNORECASE)


def all_match(proteins: pd.Series, pattern: re.Pattern[str]) -> pd.Series:
    """Which lists of proteins hold only names that match."""

    def verdict(names: str) -> str:
        return "yes" if all(pattern.search(name) for name in names.split(";")) else "no"

    return renamed(proteins, verdict) == "yes"


def joined(proteins: Iterable[str]) -> str:
    """Accessions, the first word of each name, once each."""
    return ";".join(dict.fromkeys(name.split()[0].replace(";", "_") for name in proteins if name.strip()))


def from_expectation(value: Any) -> Any:
    """A score, of which more is better, from an expectation value or an error probability."""
    return -np.log10(np.maximum(value, 1e-300)) + 0.0


def matches_table(rows: Sequence[dict[str, Any]], runs: Iterable[str]) -> pd.DataFrame:
    """`runs` are those that the file says it searched, which stay in the table even without a match."""
    table = pd.DataFrame(rows)
    table = table.reindex(
        columns=[*COLUMNS, *(name for name in table if name not in COLUMNS and table[name].notna().any())]
    )
    table["decoy"] = table["decoy"].eq(True) | all_match(table["proteins"], DECOY)
    names = categories(table["run"])
    table["run"] = names.add_categories([run for run in dict.fromkeys(runs) if run not in names.categories])
    return table.astype({"charge": float, "score": float, "retention_time": float})


def with_decoy_tag(table: pd.DataFrame, tag: str | None) -> pd.DataFrame:
    if not tag:
        return table
    tagged = all_match(table["proteins" if "proteins" in table else "protein"], re.compile(re.escape(tag)))
    return table.assign(decoy=tagged | table.get("decoy", False))
