"""pepXML, from Comet, MSFragger, PeptideProphet and others."""

from typing import Any

import numpy as np
import pandas as pd

from lfqlab.peptides import RESIDUE_MASSES, mass_to_charge, tryptic_termini, with_modifications
from lfqlab.readers.searches.matches import from_expectation, joined, matches_table
from lfqlab.readers.source import Source
from lfqlab.readers.text import xml
from lfqlab.tables import run_stem

TERMINI = (1.007825, 17.00274)  # pepXML counts the H and the OH in a modified terminus's mass
SCORES = ("hyperscore", "xcorr", "ionscore", "mvh")


def recognises(source: Source) -> bool:
    return source.xml_root == "msms_pipeline_analysis"


def read(source: Source) -> pd.DataFrame:
    from pyteomics import pepxml

    with xml.open_seekable(source.path, "pepXML") as content:
        searched: list[str] = []
        runs: list[str] = []  # the run of each query, which pyteomics does not report
        for element in xml.elements(content, "spectrum_query", "msms_run_summary"):
            is_query = xml.local_name(element) == "spectrum_query"
            summary = element.getparent() if is_query else element
            (runs if is_query else searched).append(run_stem(summary.get("base_name") or source.path.name))
        content.seek(0)
        queries = zip(runs, pepxml.read(content, use_index=False), strict=True)  # building its index takes minutes
        rows = [_match(query, run) if query.get("search_hit") else _spectrum(query, run) for run, query in queries]
    return matches_table(rows, searched)


def _spectrum(query: dict[str, Any], run: str) -> dict[str, Any]:
    return {
        "run": run,
        # Comet's start_scan is not always the scan.
        "spectrum": query.get("spectrumNativeID") or query.get("native_id") or str(query["start_scan"]),
        "spectrum_number": query["start_scan"],
        "charge": query["assumed_charge"],
        "retention_time": query.get("retention_time_sec"),
        "precursor_mz": float(mass_to_charge(query["precursor_neutral_mass"], query["assumed_charge"])),
    }


def _match(query: dict[str, Any], run: str) -> dict[str, Any]:
    hit, charge = query["search_hit"][0], query["assumed_charge"]
    peptide, scores, first = hit["peptide"], hit.get("search_score", {}), hit["proteins"][0]
    unmodified = [TERMINI[0], *(RESIDUE_MASSES.get(residue, 0) for residue in peptide), TERMINI[1]]
    shifts = [(mod["position"], mod["mass"] - unmodified[mod["position"]]) for mod in hit["modifications"]]
    analyses = {name: value for analysis in hit.get("analysis_result", []) for name, value in analysis.items()}
    prophet = analyses.get("interprophet_result") or analyses.get("peptideprophet_result") or {}
    expectation = next((scores[name] for name in ("expect", "EValue", "SpecEValue") if name in scores), None)
    other = next((scores[name] for name in SCORES if name in scores), prophet.get("probability", np.nan))
    flanks = [(protein.get("peptide_prev_aa"), peptide, protein.get("peptide_next_aa")) for protein in hit["proteins"]]
    return _spectrum(query, run) | {
        "peptide": peptide,
        "modified_peptide": with_modifications(peptide, shifts),
        "proteins": joined(protein["protein"] for protein in hit["proteins"]),
        "score": other if expectation is None else from_expectation(expectation),
        "probability": prophet.get("probability"),
        "calculated_mz": float(mass_to_charge(hit.get("calc_neutral_pep_mass", np.nan), charge)),
        "tryptic_termini": np.fmax.reduce(
            [first["num_tol_term"] or np.nan, *(tryptic_termini(*ends) for ends in flanks)]
        ),
    }
