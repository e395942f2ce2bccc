"""A Skyline report of precursors or of transitions, long or pivoted by replicate. Its times are minutes."""

import re

import pandas as pd

from lfqlab.readers import repeats, shapes
from lfqlab.readers.left_out import leave_out
from lfqlab.readers.source import Source
from lfqlab.readers.text.table import Table
from lfqlab.tables import contains, renamed, run_stem

PROTEIN = ("Protein Name", "Protein")
SEQUENCE = ("Modified Sequence", "Peptide Modified Sequence", "Peptide Sequence", "Peptide")
RUN = ("File Name", "Replicate Name", "Replicate")
TOTALS = ("Total Area", "Total Area Fragment", "Total Area MS1")
FRAGMENT = {"ion": "Fragment Ion", "ion charge": "Product Charge", "ion mz": "Product Mz"}
COUNTED_GROUP = re.compile(r"\d+/(.+)")  # as OpenSWATH's libraries name a group: "2/first/second"


def recognises(source: Source) -> bool:
    if source.xml_root is not None or None in (source.table.find(*PROTEIN), source.table.find(*SEQUENCE)):
        return False
    if source.table.find(*RUN) is not None:
        return source.table.find(*TOTALS) is not None or source.has("Area", "Fragment Ion")
    return not source.runs_are_headers and bool(_pivoted(source.table)[1])


def _pivoted(table: Table) -> tuple[bool, dict[str, int]]:
    """Whether the areas are of transitions, and their columns by run."""
    totals = next(filter(None, (table.per_run(f"{{run}} {name}") for name in TOTALS)), {})
    if totals or not table.has("Fragment Ion"):
        return False, totals
    return True, table.per_run("{run} Area")


def read(source: Source) -> pd.DataFrame:
    table = source.table
    is_long, total = table.find(*RUN) is not None, table.find(*TOTALS)
    of_transitions, runs = (total is None, {}) if is_long else _pivoted(table)
    text = {
        "protein": table.require(*PROTEIN),
        "gene": table.find("Protein Gene"),
        "description": table.find("Protein Description"),
        "modified_peptide": table.require(*SEQUENCE),
        "channel": table.find(*repeats.CHANNEL),
        **{ours: table.find(theirs) for ours, theirs in FRAGMENT.items() if of_transitions or not is_long},
    }
    numbers = {"charge": table.find("Precursor Charge"), "precursor": table.find("Precursor Mz")}
    if is_long:
        amount = table.require("Area") if total is None else total
        rows = _long(source, text, numbers | {"ion_abundance": amount})
    else:
        amount = next(iter(runs.values()))
        elements = repeats.light_only(table, shapes.load(table, text, numbers), text["channel"])
        rows = shapes.spread(
            table, elements, {"ion_abundance": runs, "q_value": table.per_run("{run} Detection Q Value")}
        )
    rows["protein"] = rows["proteins"] = renamed(rows["protein"], _members)
    if "charge" not in rows and "precursor" in rows:  # only the m/z then tells a peptide's precursors apart
        rows["modified_peptide"] = rows["modified_peptide"].astype("str") + rows["precursor"].map("[m/z {:.2f}]".format)
    rows = rows.drop(columns="precursor", errors="ignore")
    if of_transitions:
        return repeats.summed_fragments(_products_if_any(rows), *FRAGMENT)
    rows = rows.drop(columns=list(FRAGMENT), errors="ignore")
    return (
        repeats.counted_once(table, rows, amount)
        if is_long
        else repeats.once(rows, repeats.keys_of(rows, "ion_abundance"))
    )


def _long(source: Source, text: shapes.Positions, numbers: shapes.Positions) -> pd.DataFrame:
    table = source.table
    runs = {
        "run": table.require(*RUN),
        "replicate": table.find(*RUN[1:]),
        "bio_replicate": table.find("BioReplicate"),
        "fraction": table.find("Fraction"),
    }
    rows = shapes.load(table, runs | dict(text), {**numbers, "rt_apex": table.find("Best Retention Time")})
    rows["run"] = source.run_column(renamed(rows["run"], run_stem), rows.get("replicate"))
    rows = shapes.in_seconds(rows.drop(columns="replicate", errors="ignore"), "rt_apex")
    return repeats.light_only(table, rows, text["channel"])


def _products_if_any(rows: pd.DataFrame) -> pd.DataFrame:
    """MS1 and MS2 areas are two measurements of one amount, and no parts of it."""
    is_ms1 = contains(rows["ion"], "(?i)^precursor")
    return rows if is_ms1.all() else leave_out(rows, is_ms1, "MS1 traces beside fragments")


def _members(name: str) -> str:
    counted = COUNTED_GROUP.fullmatch(name)
    return counted[1].replace("/", ";") if counted else name
