"""Sage's results and lfq tables. Its times are minutes."""

import logging

import pandas as pd

from lfqlab.peptides import mass_to_charge
from lfqlab.readers.source import Source
from lfqlab.readers.text import shapes
from lfqlab.tables import renamed, run_stem

log = logging.getLogger(__name__)

LFQ_COLUMNS = ("peptide", "charge", "proteins", "q_value", "score", "spectral_angle")


def is_results(source: Source) -> bool:
    return source.has("peptide", "proteins", "filename", "scannr")


def is_lfq(source: Source) -> bool:
    return source.has("peptide", "proteins", "spectral_angle")


def read_results(source: Source) -> pd.DataFrame:
    table = source.table
    text = {"run": "filename", "spectrum": "scannr", "modified_peptide": "peptide", "proteins": "proteins"}
    numbers = {"q_value": "spectrum_q", "retention_time": "rt", "fragment_intensity": "ms2_intensity"}
    numbers |= {name: name for name in ("charge", "label", "rank", "expmass", "calcmass")}
    positions = {ours: table.find(theirs) for ours, theirs in numbers.items()}
    positions["score"] = table.find("sage_discriminant_score", "hyperscore")
    rows = shapes.load(table, {ours: table.require(theirs) for ours, theirs in text.items()}, positions)
    if "rank" in rows and (lower := rows.pop("rank") > 1).any():
        log.warning("%s: %d matches that are not their spectrum's best are left out", source.path, lower.sum())
        rows = rows[~lower]
    for ours, theirs in (("precursor_mz", "expmass"), ("calculated_mz", "calcmass")):
        if theirs in rows and "charge" in rows:
            rows[ours] = mass_to_charge(rows.pop(theirs), rows["charge"].where(rows["charge"] > 0))
    if "label" in rows:
        rows["decoy"] = rows.pop("label") < 0
    return shapes.in_seconds(rows, "retention_time").assign(run=renamed(rows["run"], run_stem))


def read_lfq(source: Source) -> pd.DataFrame:
    table = source.table
    text = {"modified_peptide": table.require("peptide"), "proteins": table.require("proteins")}
    elements = shapes.load(table, text, {name: table.find(name) for name in ("charge", "q_value")})
    if "charge" in elements:  # -1 stands for all charges together
        elements["charge"] = elements["charge"].where(elements["charge"] > 0)
    known = {table.find(name) for name in LFQ_COLUMNS}
    runs = {run_stem(name): at for at, name in enumerate(table.header) if at not in known and name}
    return shapes.spread(table, elements, {"ion_abundance": runs})
