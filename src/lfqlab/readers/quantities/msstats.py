"""MSstats input: one row a feature and run. Rows of one species (fragments, fractions) are summed later."""

import logging

import pandas as pd

from lfqlab.readers.source import Source
from lfqlab.readers.text import shapes
from lfqlab.tables import renamed

log = logging.getLogger(__name__)

SEQUENCE = ("PeptideSequence", "PeptideModifiedSequence")


def recognises(source: Source) -> bool:
    return source.has("ProteinName", "Run", "Intensity") and source.table.find(*SEQUENCE) is not None


def read(source: Source) -> pd.DataFrame:
    table = source.table
    rows = shapes.load(
        table,
        {
            "run": table.require("Run"),
            "file": table.find("Reference"),
            "protein": table.require("ProteinName"),
            "modified_peptide": table.require(*SEQUENCE),
            "bio_replicate": table.find("BioReplicate"),
            "fraction": table.find("Fraction"),
            "label": table.find("IsotopeLabelType"),
        },
        {"charge": table.find("PrecursorCharge"), "ion_abundance": table.require("Intensity")},
    )
    rows["run"] = source.run_column(rows["run"], rows.get("file"))
    if "label" in rows and (heavy := renamed(rows["label"], str.casefold).isin(["h", "heavy"])).any():
        log.warning("%s: %d rows of heavy-labelled standards are left out", source.path, heavy.sum())
        rows = rows[~heavy]
    return rows.drop(columns=["file", "label"], errors="ignore")
