"""MaxQuant's evidence, peptides, proteinGroups and msms tables. Its times are minutes and its zeros are missing."""

import pandas as pd

from lfqlab.errors import InputError
from lfqlab.readers.source import Source
from lfqlab.readers.text import shapes
from lfqlab.readers.text.table import Table
from lfqlab.tables import contains, renamed

COUNT = ("MS/MS count", "MS/MS counts")
INTENSITIES = {"raw": "Intensity {run}", "lfq": "LFQ intensity {run}"}
SITE_ONLY = "Only identified by site"


def is_msms(source: Source) -> bool:
    return source.has("Raw file", "Sequence", "Scan number")


def is_evidence(source: Source) -> bool:
    return (
        source.has("Raw file", "Sequence", "Charge")
        and source.table.find("Proteins", "Leading razor protein") is not None
    )


def is_peptides(source: Source) -> bool:
    return source.has("Sequence", "Proteins") and not source.has("Raw file") and _has_runs(source)


def is_protein_groups(source: Source) -> bool:
    named = source.has("Protein IDs") or source.has("Majority protein IDs")
    return named and _has_runs(source)


def _species_rows(source: Source, text: shapes.Positions, numbers: shapes.Positions) -> pd.DataFrame:
    table = source.table
    names = {
        "run": table.require("Raw file"),
        "sample": table.find("Experiment"),
        "fraction": table.find("Fraction"),
        "peptide": table.require("Sequence"),
    }
    rows = _load(
        table,
        names | {"modified_peptide": table.find("Modified sequence"), **text},
        {"charge": table.require("Charge"), **numbers},
    )
    rows["run"] = source.run_column(rows["run"], rows.get("sample"))
    if "modified_peptide" in rows:
        rows["modified_peptide"] = renamed(rows["modified_peptide"], lambda sequence: sequence.strip("_"))
    return rows


def read_evidence(source: Source) -> pd.DataFrame:
    table = source.table
    numbers = {
        "ion_abundance": table.find("Intensity"),
        "spectral_count": table.find(*COUNT),
        "rt_apex": table.find("Retention time"),
    }
    rows = shapes.in_seconds(_species_rows(source, {"kind": table.find("Type")}, numbers), "rt_apex")
    if "kind" in rows:
        rows["transferred"] = contains(rows.pop("kind"), "(?i)MATCH")
    return rows


def read_msms(source: Source) -> pd.DataFrame:
    table = source.table
    numbers = {
        "score": table.find("Score"),
        "retention_time": table.find("Retention time"),
        "calculated_mz": table.find("m/z"),
    }
    return shapes.in_seconds(
        _species_rows(source, {"spectrum": table.require("Scan number")}, numbers), "retention_time"
    )


def read_peptides(source: Source) -> pd.DataFrame:
    """The count is a proxy: `Experiment` counts evidence rows, not spectra, and is kept where MS/MS identified them."""
    table = source.table
    elements = _load(table, {"peptide": table.require("Sequence")}, {})
    per_run = {"ion_abundance": _intensities(source), "spectral_count": table.per_run("Experiment {run}")}
    rows = _spread(table, elements, per_run)
    if "spectral_count" in rows:
        rows["spectral_count"] = rows["spectral_count"].fillna(0)
    return rows


def read_protein_groups(source: Source) -> pd.DataFrame:
    table = source.table
    text = {"protein": table.require("Protein IDs", "Majority protein IDs"), "description": table.find("Fasta headers")}
    elements = _load(table, text, {"length": table.find("Sequence length")})
    counts = table.per_run("MS/MS count {run}")
    return _spread(table, elements, {"ion_abundance": _intensities(source), "spectral_count": counts})


def _has_runs(source: Source) -> bool:
    patterns = (*INTENSITIES.values(), "MS/MS count {run}")
    return any(map(source.table.per_run, patterns)) or source.has("Intensity", "Reverse")


def _intensities(source: Source) -> dict[str, int]:
    """The columns of the kind asked for; else the raw ones, or LFQ if there are no others."""
    kinds = {kind: source.table.per_run(pattern) for kind, pattern in INTENSITIES.items()}
    if source.intensity and not kinds[source.intensity]:
        raise InputError(f"{source.path}: no column is like {INTENSITIES[source.intensity]!r}; ask for the other kind")
    return kinds[source.intensity] if source.intensity else kinds["raw"] or kinds["lfq"]


def _load(table: Table, text: shapes.Positions, numbers: shapes.Positions) -> pd.DataFrame:
    shared = {
        "protein": table.find("Leading razor protein"),
        "proteins": table.find("Proteins"),
        "decoy": table.find("Reverse", "Decoy"),
        "contaminant": table.find("Potential contaminant", "Contaminant"),
        "site_only": table.find(SITE_ONLY),
    }
    rows = shapes.load(table, shared | dict(text), numbers)
    if not {"protein", "proteins"} & set(rows):
        table.require("Proteins")
    names = rows["protein" if "protein" in rows else "proteins"]
    for column, prefix in (("decoy", "^REV__"), ("contaminant", "^CON__")):
        rows[column] = shapes.flag(rows[column]) if column in rows else contains(names, prefix)
    if "site_only" in rows:
        rows["site_only"] = shapes.flag(rows["site_only"])
    return rows


def _spread(table: Table, elements: pd.DataFrame, per_run: dict[str, dict[str, int]]) -> pd.DataFrame:
    if not any(per_run.values()):  # with no experiments named, MaxQuant writes the totals only
        totals = {"ion_abundance": table.find("Intensity"), "spectral_count": table.find(*COUNT)}
        per_run = {name: {"total": at} for name, at in totals.items() if at is not None}
    rows = shapes.spread(table, elements, per_run | {"kind": table.per_run("Identification type {run}")})
    if "kind" in rows:
        # Empty cells read "By matching" too.
        matched = renamed(rows.pop("kind"), str.casefold) == "by matching"
        rows["transferred"] = matched & (rows.get("ion_abundance", 1) > 0)
        if "spectral_count" in rows and "peptide" in rows:
            rows["spectral_count"] = rows["spectral_count"].mask(matched)
    return rows
