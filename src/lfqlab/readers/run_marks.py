"""The marks that programs write beside each run of a matrix, found from the header of the run's own column.

So they hold whichever columns were chosen as the runs: by a reader, by --columns, or by whole headers in the sheet.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from lfqlab.readers.text.table import Table

GAP = r"[\W_]*"  # between words, as a program, R or pandas writes them
FILE_ID = r"[\W_](F\d+)(?:[\W_].*)?"  # Proteome Discoverer's name for a run
ENDS_WITH_RUN, STARTS_WITH_RUN = r".*[\W_]{}", r"{}[\W_].*"


class Mark(NamedTuple):
    column: str  # ours; a `kind` of identification may say that it was transferred
    header: str  # a pattern, whose group is the run
    amounts_header: str  # a pattern, with that run in place of {}


MARKS = (
    Mark("kind", rf"Identification{GAP}type[\W_](.+)", ENDS_WITH_RUN),
    Mark("kind", rf"Detection{GAP}Type[\W_](.+)", ENDS_WITH_RUN),
    Mark("kind", rf"(.+)[\W_]Match{GAP}Type", STARTS_WITH_RUN),
    Mark("kind", rf"Found{GAP}in{GAP}Sample(?!{GAP}Group).*?{FILE_ID}", r"Abundance.*?[\W_]{}([\W_].*)?"),
    Mark("q_value", rf"(.+)[\W_](?:EG{GAP}Q{GAP}value|Detection{GAP}Q{GAP}Value)", STARTS_WITH_RUN),
    Mark("run_protein_q_value", rf"(.+)[\W_]PG{GAP}Q{GAP}Value{GAP}Run{GAP}Wise[\W_]*", STARTS_WITH_RUN),
    Mark("excluded", rf"(.+)[\W_]F{GAP}Excluded{GAP}From{GAP}Quantification", STARTS_WITH_RUN + "Area"),
    Mark("excluded", rf"(.+)[\W_](?:EG{GAP}Is{GAP}Imputed|Truncated)", STARTS_WITH_RUN),
)
OF_ONE_PRECURSOR = ("q_value", "excluded")
OF_MANY_PRECURSORS = re.compile(r"(?i)[\W_](PG|PEP)[\W_]")  # such a quantity stands, whatever the marks of one are
TRANSFERRED = ("by matching", "mbr", "peak found")  # MaxQuant's, FragPipe's and Proteome Discoverer's words


def marks_of_runs(table: Table, runs: Mapping[str, int]) -> dict[str, dict[str, int]]:
    """For each of our columns, the position of each run's column of that mark."""
    found: dict[str, dict[str, int]] = {}
    for mark in MARKS:
        for run, position in _columns_of(mark, table, runs).items():
            if not (mark.column in OF_ONE_PRECURSOR and OF_MANY_PRECURSORS.search(table.header[runs[run]])):
                found.setdefault(mark.column, {}).setdefault(run, position)
    return found


def _columns_of(mark: Mark, table: Table, runs: Mapping[str, int]) -> dict[str, int]:
    matches = (re.fullmatch(mark.header, header, re.IGNORECASE) for header in table.header)
    marks = {match[1]: at for at, match in enumerate(matches) if match}
    columns = {}
    for name in sorted(marks, key=len):  # so that "wt 1" replaces "1"
        pattern = mark.amounts_header.format(re.escape(name))
        for run, at in runs.items():
            if (
                name in table.header[at]
                and at != marks[name]
                and re.fullmatch(pattern, table.header[at], re.IGNORECASE)
            ):
                columns[run] = marks[name]
    return columns
