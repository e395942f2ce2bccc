"""FragPipe's psm, combined_ion and combined_protein tables. Its times are seconds and its zeros are missing."""

import re

import pandas as pd

from lfqlab.peptides import with_modifications
from lfqlab.readers.searches.matches import from_expectation, joined
from lfqlab.readers.source import Source
from lfqlab.readers.text import shapes
from lfqlab.readers.text.table import Table
from lfqlab.tables import renamed

SUMMARIES = re.compile(r"(?i)(^|[ ._])(combined|total|unique|razor|maxlfq)$")
ASSIGNED = re.compile(r"(\d+|N-term|C-term)[A-Z]?\(([+-]?\d+\.\d+)\)")


def is_psm(source: Source) -> bool:
    return source.has("Spectrum", "Peptide", "Charge", "Protein") and not source.has("run")


def is_ions(source: Source) -> bool:
    return source.has("Peptide Sequence", "Protein") and any(_per_run(source.table).values())


def is_proteins(source: Source) -> bool:
    if not source.has("Protein") or source.has("run") or set(source.runs) & set(source.table.header):
        return False
    return any(_per_run(source.table).values())


def _per_run(table: Table) -> dict[str, dict[str, int]]:
    def runs(*patterns: str) -> dict[str, int]:
        found = (
            {run: at for run, at in table.per_run(pattern).items() if not SUMMARIES.search(run)} for pattern in patterns
        )
        return next(filter(None, found), {})

    return {
        "spectral_count": runs("{run} Spectral Count", "{run} Razor Spectral Count"),
        "ion_abundance": runs("{run} Intensity", "{run} Razor Intensity", "{run} MaxLFQ Intensity"),
    }


def _load(table: Table, text: shapes.Positions, numbers: shapes.Positions) -> pd.DataFrame:
    others = table.find("Mapped Proteins", "Indistinguishable Proteins")
    rows = shapes.load(table, {"protein": table.require("Protein"), "others": others, **text}, numbers)
    names = rows["protein"].astype("str").fillna("") + (
        "," + rows.pop("others").astype("str").fillna("") if others else ""
    )
    return rows.assign(proteins=renamed(names, lambda listed: joined(listed.split(","))))


def read_psm(source: Source) -> pd.DataFrame:
    table = source.table
    text = {
        "spectrum": table.require("Spectrum"),
        "peptide": table.require("Peptide"),
        "assigned": table.find("Assigned Modifications"),
        "decoy": table.find("Is Decoy"),
    }
    numbers = {
        "charge": table.require("Charge"),
        "retention_time": table.find("Retention"),
        "score": table.find("Expectation"),
        "probability": table.find("Probability", "PeptideProphet Probability"),
        "precursor_mz": table.find("Observed M/Z"),
        "calculated_mz": table.find("Calculated M/Z"),
        "tryptic_termini": table.find("Number of Enzymatic Termini"),
        "ion_abundance": table.find("Intensity"),
    }
    rows = _load(table, text, numbers)
    table.refuse(
        rows["peptide"].isna() | rows["spectrum"].isna(),
        table.require("Peptide"),
        "a match is incomplete; delete the row",
    )
    assigned = rows.pop("assigned").astype("str").fillna("") if "assigned" in rows else [""] * len(rows)
    return rows.assign(
        run=renamed(rows["spectrum"], lambda name: re.sub(r"\.\d+\.\d+\.\d+$", "", name)),
        modified_peptide=[_modified(*pair) for pair in zip(rows["peptide"], assigned, strict=True)],
        **({"score": from_expectation(rows["score"])} if "score" in rows else {}),
        **({"decoy": shapes.flag(rows["decoy"])} if "decoy" in rows else {}),
    )


def _modified(peptide: str, assigned: str) -> str:
    ends = {"N-term": 0, "C-term": len(peptide) + 1}
    return with_modifications(
        peptide, [(ends[at] if at in ends else int(at), float(shift)) for at, shift in ASSIGNED.findall(assigned)]
    )


def read_ions(source: Source) -> pd.DataFrame:
    table = source.table
    text = {"peptide": table.require("Peptide Sequence"), "modified_peptide": table.find("Modified Sequence")}
    more = {"rt_apex": table.per_run("{run} Apex Retention Time"), "kind": table.per_run("{run} Match Type")}
    rows = shapes.spread(table, _load(table, text, {"charge": table.find("Charge")}), _per_run(table) | more)
    if "kind" in rows:
        rows["transferred"] = renamed(rows.pop("kind"), str.casefold) == "mbr"
    return rows


def read_proteins(source: Source) -> pd.DataFrame:
    table = source.table
    elements = _load(table, {"description": table.find("Description")}, {"length": table.find("Protein Length")})
    return shapes.spread(table, elements, _per_run(table))
