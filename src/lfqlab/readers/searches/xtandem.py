"""X!Tandem's XML."""

import re
from typing import Any
from urllib.parse import unquote

import pandas as pd

from lfqlab.peptides import PROTON, mass_to_charge, tryptic_termini, with_modifications
from lfqlab.readers.searches.matches import from_expectation, joined, matches_table
from lfqlab.readers.source import Source
from lfqlab.readers.text import xml
from lfqlab.tables import run_stem


def recognises(source: Source) -> bool:
    return source.xml_root == "bioml"


def read(source: Source) -> pd.DataFrame:
    from pyteomics import tandem

    label = re.search(r"models from (?:'|&apos;)(.*?)(?:'|&apos;)\"", source.start)
    spectra = label[1] if label else source.path.name
    # From an mzML in seconds, X!Tandem writes times 60 times too large, and its output does not say which it read.
    timed = not spectra.lower().endswith(".mzml")
    with xml.open_seekable(source.path, "X!Tandem output") as content:
        rows = [_match(group, run_stem(spectra), timed) for group in tandem.read(content)]
    return matches_table(rows, [run_stem(spectra)])


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _match(group: dict[str, Any], run: str, timed: bool) -> dict[str, Any]:
    hits = [
        (protein, hit)
        for protein in group["protein"]
        for hit in _listed(protein["peptide"].get("domain", protein["peptide"]))
    ]
    best = max((hit for _, hit in hits), key=lambda hit: float(hit["hyperscore"]))
    hits = [(protein, hit) for protein, hit in hits if hit["seq"] == best["seq"]]
    shifts = [(int(mod["at"]) - int(best["start"]) + 1, float(mod["modified"])) for mod in _listed(best.get("aa", []))]
    # The label is cut short, and the note is whole.
    names = [protein["note"] if isinstance(protein.get("note"), str) else protein["label"] for protein, _ in hits]
    title = group.get("support", {}).get("fragment ion mass spectrum", {}).get("note")
    charge = int(group["z"])
    return {
        "run": run,
        "spectrum": re.sub(r"\s*RTINSECONDS=.*", "", title).strip() if isinstance(title, str) else str(group["id"]),
        "spectrum_number": int(group["id"]),
        "peptide": best["seq"],
        "modified_peptide": with_modifications(best["seq"], shifts),
        "charge": charge,
        "proteins": joined(map(unquote, names)),
        "score": from_expectation(float(group["expect"])),
        "decoy": all(name.endswith(":reversed") for name in names),
        "retention_time": group.get("rt") if timed else None,
        "precursor_mz": float(mass_to_charge(float(group["mh"]) - PROTON, charge)),
        "calculated_mz": float(mass_to_charge(float(best["mh"]) - PROTON, charge)),
        "tryptic_termini": max(tryptic_termini(hit.get("pre"), hit["seq"], hit.get("post")) for _, hit in hits),
    }
