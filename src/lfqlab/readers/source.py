"""A file about to be read, with what the user has said of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd

from lfqlab.readers.text import stream
from lfqlab.readers.text.table import Table, open_table
from lfqlab.tables import run_stem


@dataclass(frozen=True)
class Source:
    path: Path
    measure: str | None = None  # what the numbers of a plain matrix are
    columns: Mapping[str, str] = field(default_factory=dict)  # our column name -> the file's
    runs: Sequence[str] = ()  # the sample sheet's runs, where there is one
    conditions: Sequence[str] = ()  # and their conditions
    in_memory: Table | None = None  # a caller's own table, for which `path` is only a name
    intensity: str | None = None  # "raw" or "lfq", for the programs that give both
    scale: str | None = None  # "linear" or "log2"
    r_object: str | None = None  # which table of an R file

    @cached_property
    def start(self) -> str:
        start = b"" if self.in_memory else stream.head(self.path)
        return start.decode(stream.encoding_of(start), "replace")

    @cached_property
    def xml_root(self) -> str | None:
        """The name of the root element, or None if this is not XML."""
        if not re.match(r"\s*<(\?xml|!--|!DOCTYPE|\w+[\s>]*(xmlns|version|<|lang))", self.start, re.IGNORECASE):
            return None
        root = re.search(r"<(?:\w+:)?(\w+)[\s>/]", re.sub(r"<!--.*?-->", "", self.start[:20000], flags=re.DOTALL))
        return root[1] if root else ""

    @cached_property
    def table(self) -> Table:
        return self.in_memory or open_table(self.path, self.r_object)

    def has(self, *names: str) -> bool:
        return self.xml_root is None and self.table.has(*names)

    def run_column(self, *candidates: pd.Series | None) -> pd.Series:
        """Of a format's several names for a run, the ones the sample sheet uses; the first without a sheet."""
        wanted = {run_stem(run).casefold() for run in self.runs}
        complete = [names for names in candidates if names is not None and names.notna().all()]
        return max(complete, key=lambda names: len(wanted & {run_stem(run).casefold() for run in names.unique()}))
