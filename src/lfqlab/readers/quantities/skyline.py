"""A Skyline report with one row a precursor and run. Its times are minutes."""

import re

import pandas as pd

from lfqlab.readers.source import Source
from lfqlab.readers.text import shapes
from lfqlab.tables import renamed, run_stem

SEQUENCE = ("Modified Sequence", "Peptide Modified Sequence", "Peptide Sequence", "Peptide")
COUNTED_GROUP = re.compile(r"\d+/(.+)")  # as OpenSWATH's libraries name a group: "2/first/second"


def recognises(source: Source) -> bool:
    return source.has("Protein Name", "Total Area") and source.table.find(*SEQUENCE) is not None


def read(source: Source) -> pd.DataFrame:
    table = source.table
    text = {
        "run": table.require("File Name", "Replicate Name"),
        "replicate": table.find("Replicate Name"),
        "protein": table.require("Protein Name"),
        "modified_peptide": table.require(*SEQUENCE),
    }
    numbers = {
        "charge": table.find("Precursor Charge"),
        "ion_abundance": table.require("Total Area"),
        "rt_apex": table.find("Best Retention Time"),
        "q_value": table.find("Detection Q Value", "annotation_QValue"),
    }
    rows = shapes.in_seconds(shapes.load(table, text, numbers), "rt_apex")
    rows["run"] = source.run_column(renamed(rows["run"], run_stem), rows.get("replicate"))
    rows["protein"] = rows["proteins"] = renamed(rows["protein"], _members)
    return rows.drop(columns="replicate", errors="ignore")


def _members(name: str) -> str:
    counted = COUNTED_GROUP.fullmatch(name)
    return counted[1].replace("/", ";") if counted else name
