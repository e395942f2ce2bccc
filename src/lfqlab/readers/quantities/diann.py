"""DIA-NN's main report, as TSV or Parquet. Its times are minutes. The quantity read is the one not yet normalised."""

import pandas as pd

from lfqlab.readers.source import Source
from lfqlab.readers.text import shapes
from lfqlab.tables import renamed, run_stem

QUANTITY = ("Precursor.Quantity", "Precursor.Normalised")


def recognises(source: Source) -> bool:
    return source.has("Protein.Group") and source.table.find(*QUANTITY) is not None


def read(source: Source) -> pd.DataFrame:
    table = source.table
    text = {
        "run": table.require("Run", "File.Name"),
        "protein": table.require("Protein.Group"),
        "proteins": table.find("Protein.Ids"),
        "peptide": table.find("Stripped.Sequence"),
        "modified_peptide": table.require("Modified.Sequence", "Precursor.Id", "Stripped.Sequence"),
        "decoy": table.find("Decoy"),
    }
    numbers = {
        "charge": table.find("Precursor.Charge"),
        "ion_abundance": table.require(*QUANTITY),
        "rt_apex": table.find("RT"),
        "q_value": table.find("Q.Value"),
    }
    rows = shapes.in_seconds(shapes.load(table, text, numbers), "rt_apex")
    if "decoy" in rows:
        rows["decoy"] = shapes.flag(rows["decoy"])
    return rows if table.has("Run") else rows.assign(run=renamed(rows["run"], run_stem))
