"""A file about to be read, with what the user has said of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import pandas as pd

from lfqlab.messages import InputError, Setting, inform, warn
from lfqlab.readers.run_names import same_runs
from lfqlab.readers.text import stream
from lfqlab.readers.text.table import Table, open_table

T = TypeVar("T")
EMPTY_ROWS = re.compile(r"[\r\n][\s,;]*[\r\n]")
XML_START = 20_000  # characters, within which the root element is sought


@dataclass(frozen=True)
class Source:
    """A file that is about to be read, with what the user has said about it."""

    path: Path
    measure: str | None = None  # what the numbers of a plain matrix are
    columns: Mapping[str, str] = field(default_factory=dict)  # our column name -> the file's
    listed: Sequence[str] = ()  # the sample sheet's runs, where there is one
    conditions: Sequence[str] = ()  # and their conditions
    in_memory: Table | None = None  # a caller's own table, for which `path` is only a name
    intensity: str | None = None  # "raw" or "lfq", for the programs that give both
    scale: str | None = None  # one of `scales.SCALES`
    r_object: str | None = None  # which table of an R file
    kinds_read: list[str] = field(default_factory=list)  # what `intensities` has chosen, for the record of the run

    @cached_property
    def start(self) -> str:
        """The file's first text, by which formats are recognised, without the empty rows that would slow a search."""
        start = b"" if self.in_memory else stream.head(self.path)
        return EMPTY_ROWS.sub("\n", start.decode(stream.encoding_of(start), "replace"))

    @cached_property
    def xml_root(self) -> str | None:
        """The name of the root element, or None if this is not XML."""
        if not re.match(r"\s*<(\?xml|!--|!DOCTYPE|\w+[\s>]*(xmlns|version|<|lang))", self.start, re.IGNORECASE):
            return None
        root = re.search(r"<(?:\w+:)?(\w+)[\s>/]", re.sub(r"<!--.*?-->", "", self.start[:XML_START], flags=re.DOTALL))
        return root[1] if root else ""

    @cached_property
    def table(self) -> Table:
        return self.scaled(self.in_memory or open_table(self.path, self.r_object))

    @cached_property
    def header(self) -> list[str]:
        """The table's header, which is empty for a file that is no table."""
        try:
            return self.table.header if self.xml_root is None else []
        except InputError:
            return []

    @cached_property
    def runs(self) -> list[str]:
        """The sheet's runs. Those that head a column are spelt as the header spells them."""
        headers = same_runs(self.listed, self.header) if self.listed else {}
        return [headers.get(run, run) for run in self.listed] if 2 * len(headers) > len(self.listed) else [*self.listed]

    def scaled(self, table: Table) -> Table:
        """Return the table with the scale that the user stated, if any."""
        return replace(table, scale=self.scale)

    def intensities(self, raw: T, lfq: T, normalised: T | None = None) -> T:
        """Choose among a program's intensities: the kind asked for, or else the first of `normalised`, raw and LFQ.

        `normalised` is the program's main quantity, if it has scaled that between runs. Where the file cannot show
        whether it did, the same columns are given as `raw` too.
        """
        offered = {"normalised": normalised, "raw": raw, "lfq": lfq}
        kinds = {kind: found for kind, found in offered.items() if found is not None and found != {}}
        if self.intensity and self.intensity not in kinds:
            has_only = ", only those that its program has normalised" if self.intensity == "raw" and kinds else ""
            raise InputError(
                place=self.path,
                problem=f"it has no {self.intensity} intensities{has_only}",
                remedy=["leave out ", Setting("intensity")],
            )
        chosen = kinds[self.intensity] if self.intensity else next(iter(kinds.values()), raw)
        if self.measure == "count" or not kinds:
            return chosen
        is_normalised = chosen == normalised and self.intensity != "lfq"
        self.kinds_read.append("normalised" if is_normalised else self.intensity or next(iter(kinds)))
        remedy: list[str | Setting] = []
        if not self.intensity and kinds.get("raw", chosen) != chosen:
            remedy = [Setting("intensity", "raw"), " takes the values as measured"]
        elif not self.intensity and kinds.get("lfq", chosen) != chosen:
            whose = "its LFQ intensities" if "normalised" in kinds else "the program's normalised ones"
            remedy = [Setting("intensity", "lfq"), f" takes {whose}"]
        if is_normalised:
            problem = "the intensities that are read were normalised by its program, unless that was turned off"
            (warn if self.intensity else inform)(place=self.path, problem=problem, remedy=remedy)
        elif remedy:
            inform(place=self.path, problem="its raw intensities are read", remedy=remedy)
        return chosen

    @property
    def runs_are_headers(self) -> bool:
        """Whether the sheet names whole columns, such as "LFQ intensity a"."""
        return 2 * len(set(self.runs) & set(self.header)) > len(self.runs)

    def has(self, *names: str) -> bool:
        return self.xml_root is None and self.table.has(*names)

    def run_column(self, *candidates: pd.Series | None) -> pd.Series:
        """Choose, among a format's several names for its runs, those that the sheet uses, or else the first."""
        complete = [names for names in candidates if names is not None and names.notna().all()]
        if not complete:
            raise InputError(place=self.path, problem="some rows name no run", remedy="fill them in")
        return max(complete, key=lambda names: len(same_runs(self.listed, names.unique())))
