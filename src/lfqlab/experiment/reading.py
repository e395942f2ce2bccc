"""From one file or table to observations that passed the identification filter."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from lfqlab import readers
from lfqlab.identify.species import as_observations
from lfqlab.messages.errors import InputError, choose
from lfqlab.readers.folder import table_in
from lfqlab.readers.left_out import leave_out
from lfqlab.readers.scale import check_linear
from lfqlab.readers.searches.matches import with_decoy_tag
from lfqlab.readers.source import Source
from lfqlab.readers.text.table import Data, table_of
from lfqlab.tables.columns import DEFAULT_FDR, MEASURES, contains, renamed


@dataclass(frozen=True)
class Reading:
    """How to read and filter the data. These are the public functions' arguments."""

    measure: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    fasta: str | os.PathLike[str] | None = None
    id_fdr: float = DEFAULT_FDR
    decoy_tag: str | None = None
    keep_contaminants: bool = False
    format: str | None = None
    intensity: str | None = None
    scale: str | None = None
    r_object: str | None = None
    protein_fdr: float | None = None

    def words(self) -> list[str]:
        """The arguments that make a command read its data so."""
        words = [word for ours, theirs in self.columns.items() for word in ("--columns", f"{ours}={theirs}")]
        for name, value in vars(self).items():
            if name != "columns" and value != getattr(Reading, name):
                flag = f"--{name.replace('_', '-')}"
                words += [flag] if value is True else [flag, str(value)]
        return words


@dataclass(frozen=True)
class Naming:
    """What a manifest says of a file's protein names."""

    exclude: str | None = None  # a pattern
    accession: str | None = None  # a pattern, whose last group is the name to use
    rename: Mapping[str, str] = field(default_factory=dict)

    def name_of(self, protein: str) -> str:
        if self.accession and (match := re.search(self.accession, protein)):
            protein = match[match.lastindex or 0]
        return self.rename.get(protein, protein)

    def applied_to(self, table: pd.DataFrame) -> pd.DataFrame:
        if self.exclude:
            names = table["proteins" if "proteins" in table else "protein"]
            table = leave_out(table, contains(names, self.exclude), f"matched by {self.exclude!r}")
        if self.accession or self.rename:
            table = table.assign(protein=renamed(table["protein"], self.name_of))
        return table


def name_of(data: Data) -> str:
    return "the data" if isinstance(data, pd.DataFrame) else str(data)


def read_data(data: Data, reading: Reading, samples: pd.DataFrame | None = None) -> pd.DataFrame:
    """As it is, unfiltered. The sheet helps to tell a table's runs from its other columns."""
    for name, choices in (("measure", MEASURES), ("intensity", ("raw", "lfq")), ("scale", ("linear", "log2"))):
        if (chosen := getattr(reading, name)) is not None:
            choose(dict.fromkeys(choices), chosen, name)
    table = table_of(data, "the data") if isinstance(data, pd.DataFrame) else None
    source = Source(
        path=table.path if table else table_in(Path(data), reading.intensity),
        measure=reading.measure,
        columns=reading.columns,
        runs=() if samples is None else tuple(samples["run"]),
        conditions=() if samples is None else tuple(samples["condition"]),
        in_memory=table,
        intensity=reading.intensity,
        scale=reading.scale,
        r_object=reading.r_object,
    )
    rows = readers.read(source, reading.format)
    if reading.scale == "log2" and "spectral_count" in rows and "ion_abundance" not in rows:
        raise InputError(
            f"{source.path}: --scale log2 is for intensities, and it is read as spectral counts; "
            "supply the counts themselves, or give --measure ion"
        )
    return rows


def identified(data: Data, reading: Reading, samples: pd.DataFrame | None = None) -> pd.DataFrame:
    table = read_data(data, reading, samples)
    if not {"protein", "proteins"} & set(table):
        raise InputError(f"{name_of(data)}: it names no proteins; supply a table of quantities, or search output")
    has_scale = reading.scale or table.attrs.get("scale")
    if not has_scale and reading.measure != "count" and "ion_abundance" in table:
        check_linear(table["ion_abundance"].to_numpy(), name_of(data))
    table = with_decoy_tag(table, reading.decoy_tag)
    return as_observations(table, name_of(data), reading.id_fdr, reading.protein_fdr, reading.decoy_tag)
