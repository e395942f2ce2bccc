"""mzIdentML 1.1 and later."""

import re
from typing import Any

import numpy as np
import pandas as pd

from lfqlab.errors import InputError
from lfqlab.peptides import tryptic_termini, with_modifications
from lfqlab.readers.searches.matches import from_expectation, joined, matches_table
from lfqlab.readers.source import Source
from lfqlab.readers.text import xml
from lfqlab.tables import run_stem

EXPECTATION = re.compile(r"(?i)e-?value|expect|:PEP$")
SCORE = re.compile(r"(?i)score$|xcorr|mvh")
Records = dict[str, dict[str, Any]]


def recognises(source: Source) -> bool:
    return (source.xml_root or "").lower() == "mzidentml"


def read(source: Source) -> pd.DataFrame:
    if re.search(r"(?i)<mzIdentML[^>]*\sversion=.1\.0", source.start):
        raise InputError(f"{source.path}: mzIdentML 1.0 is not supported; export version 1.1 or later, or pepXML")
    from psims.controlled_vocabulary.controlled_vocabulary import obo_cache
    from pyteomics import mzid

    obo_cache.use_remote = False  # or it asks the network for the vocabulary
    with xml.open_seekable(source.path, "mzIdentML") as content:
        # Each kind of record is read once and joined here; pyteomics would look each reference up in the file.
        reader = mzid.MzIdentML(content, use_index=False, retrieve_refs=False)
        known: dict[str, Records] = {}
        for kind in ("SpectraData", "DBSequence", "Peptide", "PeptideEvidence"):
            content.seek(0)
            known[kind] = {record["id"]: record for record in reader.iterfind(kind, retrieve_refs=False)}
        content.seek(0)
        runs = {name: run_stem(data["location"]) for name, data in known["SpectraData"].items()}
        results = reader.iterfind("SpectrumIdentificationResult", retrieve_refs=False)
        rows = [_match(result, known, runs) for result in results if result.get("SpectrumIdentificationItem")]
    return matches_table(rows, runs.values())


def _match(result: dict[str, Any], known: dict[str, Records], runs: dict[str, str]) -> dict[str, Any]:
    item = min(result["SpectrumIdentificationItem"], key=lambda item: item["rank"])
    evidence = [known["PeptideEvidence"][link["peptideEvidence_ref"]] for link in item["PeptideEvidenceRef"]]
    record = known["Peptide"][item.get("peptide_ref") or evidence[0]["peptide_ref"]]
    peptide = record["PeptideSequence"]
    shifts = [(mod.get("location", 0), mod.get("monoisotopicMassDelta", 0)) for mod in record.get("Modification", [])]
    numbers = {name: float(value) for name, value in item.items() if isinstance(value, int | float)}
    expectations = [from_expectation(value) for name, value in numbers.items() if EXPECTATION.search(name)]
    time = result.get("scan start time", result.get("retention time"))
    return {
        "run": runs[result["spectraData_ref"]],
        "spectrum": result["spectrumID"],
        "peptide": peptide,
        "modified_peptide": with_modifications(peptide, shifts),
        "charge": item["chargeState"],
        "proteins": joined(known["DBSequence"][entry["dBSequence_ref"]]["accession"] for entry in evidence),
        "score": [*expectations, *(value for name, value in numbers.items() if SCORE.search(name)), np.nan][0],
        "decoy": all(entry.get("isDecoy") for entry in evidence),
        "retention_time": time and float(time) * (60 if "minute" in str(getattr(time, "unit_info", "")) else 1),
        "precursor_mz": item["experimentalMassToCharge"],
        "calculated_mz": item.get("calculatedMassToCharge"),
        "tryptic_termini": max(tryptic_termini(entry.get("pre"), peptide, entry.get("post")) for entry in evidence),
    }
