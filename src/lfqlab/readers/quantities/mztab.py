"""mzTab 1.0. It may hold both matches and quantities: the quantities are read for a comparison, or on request."""

import re
from collections.abc import Iterator

import pandas as pd

from lfqlab.errors import InputError
from lfqlab.readers.searches.matches import from_expectation, joined
from lfqlab.readers.source import Source
from lfqlab.readers.text import rows, shapes
from lfqlab.readers.text.table import Table, row_table
from lfqlab.tables import renamed, run_stem

HEADERS = {"PSM": "PSH", "PEP": "PEH", "PRT": "PRH"}
SMALLER_IS_BETTER = re.compile(r"(?i)e-?value|expect|error prob|\bPEP\b|q-?value|fdr|p-?value")


def recognises(source: Source) -> bool:
    return re.search(r"(?im)^\W*MTD\W+mzTab-version", source.start.replace("\r", "\n")) is not None


def read(source: Source) -> pd.DataFrame:
    metadata, present = {}, set()
    for _, cells in rows.delimited_rows(source.path, "\t"):
        present.add(cells[0].strip())
        if cells[0].strip() == "MTD" and len(cells) > 2:
            metadata[cells[1].strip()] = cells[2].strip()
    sections = {kind: _section(source, kind) for kind in HEADERS if kind in present}
    if source.measure != "count" and (source.measure or source.runs or "PSM" not in sections):
        for kind in ("PEP", "PRT"):
            if kind in sections and (runs := _abundance_columns(sections[kind], metadata)):
                return _quantities(sections[kind], runs)
    if "PSM" not in sections:
        raise InputError(
            f"{source.path}: this mzTab has no matches, and no peptide or protein abundances; export those"
        )
    return _matches(sections["PSM"], metadata)


def _section(source: Source, kind: str) -> Table:
    def lines() -> Iterator[rows.Row]:
        return (row for row in rows.delimited_rows(source.path, "\t") if row[1][0].strip() in (kind, HEADERS[kind]))

    return row_table(source.path, lines, "\t")


def _run_name(metadata: dict[str, str], reference: str) -> str:
    location = metadata.get(f"{reference}-location", "null")
    return reference if location == "null" else run_stem(location)


def _abundance_columns(table: Table, metadata: dict[str, str]) -> dict[str, int]:
    """By assay, named as its run where it has one to itself; or failing that by study variable."""
    for unit in ("assay", "study_variable"):
        found = {
            match[1]: at
            for at, name in enumerate(table.header)
            if (match := re.fullmatch(rf"\w+_abundance_({unit}\[\d+\])", name))
        }
        names = []
        for name in found:
            assay = name if unit == "assay" else metadata.get(f"{name}-assay_refs", "")
            reference = metadata.get(f"{assay}-ms_run_ref", ",")
            names.append(name if "," in reference else _run_name(metadata, reference))
        if found:
            return dict(zip(names if len(set(names)) == len(names) else found, found.values(), strict=True))
    return {}


def _peptides(table: Table, text: shapes.Positions, numbers: shapes.Positions) -> pd.DataFrame:
    shared = {
        "peptide": table.require("sequence"),
        "proteins": table.require("accession"),
        "changes": table.find("modifications"),
    }
    decoy = next((at for at, name in enumerate(table.header) if "decoy_peptide" in name), None)
    loaded = shapes.load(table, {**shared, "decoy": decoy, **text}, {"charge": table.find("charge"), **numbers})
    changes = (
        loaded.pop("changes").astype("str").fillna("null") if "changes" in loaded else pd.Series("null", loaded.index)
    )
    marks = ("[" + changes.str.replace(r"\[[^\]]*\]", "", regex=True) + "]").where(~changes.isin(["null", "0"]), "")
    loaded["proteins"] = renamed(loaded["proteins"], lambda names: "" if names == "null" else joined(names.split(",")))
    if "decoy" in loaded:
        loaded["decoy"] = shapes.flag(loaded["decoy"])
    return loaded.assign(modified_peptide=loaded["peptide"].astype("str") + marks)


def _one_row_each(loaded: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """mzTab repeats a row for each of its proteins."""
    keys = [key for key in keys if key in loaded]
    proteins = loaded["proteins"].astype("str").fillna("").groupby([loaded[key] for key in keys], dropna=False)
    return loaded.assign(
        proteins=proteins.transform(lambda names: joined(";".join(names).split(";")) or None)
    ).drop_duplicates(keys)


def _quantities(table: Table, runs: dict[str, int]) -> pd.DataFrame:
    if table.has("sequence"):
        first = {f"value {number}": at for number, at in enumerate(list(runs.values())[:3])}
        elements = _one_row_each(_peptides(table, {}, first), ["modified_peptide", "charge", *first]).drop(
            columns=list(first)
        )
    else:
        elements = shapes.load(
            table, {"protein": table.require("accession"), "kind": table.find("opt_global_result_type")}, {}
        )
        if "kind" in elements:  # OpenMS lists each member of a group again
            elements = elements[elements.pop("kind") != "protein_details"]
    return shapes.spread(table, elements, {"ion_abundance": runs})


def _matches(table: Table, metadata: dict[str, str]) -> pd.DataFrame:
    text = {
        "reference": table.require("spectra_ref"),
        "identifier": table.find("PSM_ID"),
        "time": table.find("retention_time"),
    }
    numbers = {
        "score": "search_engine_score[1]",
        "precursor_mz": "exp_mass_to_charge",
        "calculated_mz": "calc_mass_to_charge",
    }
    loaded = _peptides(table, text, {ours: table.find(theirs) for ours, theirs in numbers.items()})
    loaded = _one_row_each(loaded, ["reference", "identifier", "modified_peptide", "charge"]).drop(
        columns="identifier", errors="ignore"
    )
    reference = loaded.pop("reference").astype("str").fillna("null").str.split("|").str[0].str.partition(":")
    name = metadata.get("psm_search_engine_score[1]", "")
    if "score" in loaded and SMALLER_IS_BETTER.search(name):
        loaded = loaded.assign(
            score=from_expectation(loaded["score"]), **({"q_value": loaded["score"]} if "q-value" in name else {})
        )
    if "time" in loaded:  # seconds, unless the metadata say otherwise
        minutes = any(
            "retention_time" in value and "minute" in value
            for key, value in metadata.items()
            if key.startswith("colunit")
        )
        loaded["retention_time"] = pd.to_numeric(
            loaded.pop("time").astype("str").str.split("|").str[0], errors="coerce"
        ) * (60 if minutes else 1)
    return loaded.assign(run=renamed(reference[0], lambda run: _run_name(metadata, run)), spectrum=reference[2])
