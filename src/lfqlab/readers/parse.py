"""The stage `parse`: recognise any supported file by its content, and read it as a tidy and unfiltered table."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lfqlab import limits
from lfqlab.messages import InputError, Setting, choose, inform, listing, quiet, warn
from lfqlab.readers import DECLARED, FORMATS
from lfqlab.readers.column_roles import UnclearColumns, advice_for
from lfqlab.readers.left_out import file_behind
from lfqlab.readers.quality_marks import flag_tagged_proteins
from lfqlab.readers.quantities.guess_columns import patterns_of_runs
from lfqlab.readers.scales import BASES, SCALES
from lfqlab.readers.source import Source
from lfqlab.readers.text import stream
from lfqlab.readers.text.table import R_MAGIC, Data, table_of
from lfqlab.tables.columns import DEFAULT_FDR, MEASURES, is_matches, run_names, tidy

# Finest first. Only these names are looked for, so lfqlab's own output in the folder is never read back.
PREFERRED = (
    *("evidence.txt", "peptides.txt", "proteingroups.txt", "combined_ion.tsv", "combined_protein.tsv"),
    *("report.parquet", "report.tsv", "report.pr_matrix.tsv", "report.pg_matrix.tsv"),
    *("lfq.tsv", "lfq.parquet", "results.sage.tsv", "results.sage.parquet"),
)
WITH_LFQ = ("proteingroups.txt", "combined_protein.tsv")
TAKE_COLUMNS = ("table", *DECLARED)  # the formats whose columns the user can name


@dataclass(frozen=True)
class Reading:
    """The settings for reading and filtering data. They are also the public functions' arguments."""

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

    def settings(self) -> list[Setting]:
        """Return the settings that differ from their defaults, which make another call read its data alike."""
        settings = [Setting("columns", dict(self.columns))] if self.columns else []
        for name, value in vars(self).items():
            if name != "columns" and value != getattr(Reading, name):
                settings.append(Setting(name, os.fspath(value) if isinstance(value, os.PathLike) else value))
        return settings


class AsParsed(NamedTuple):
    """What `parse` did with a file, which its settings alone do not tell."""

    format: str
    named_columns: Mapping[str, str]  # those that the user named, if the format takes them
    intensity: str | None  # "raw", "lfq" or "normalised", if the format has several kinds
    scale: str | None
    columns: Sequence[str]  # of the tidy table
    is_matches: bool


def name_of(data: Data) -> str:
    """Return what messages call the data."""
    return "the data" if isinstance(data, pd.DataFrame) else str(data)


def parse(
    data: Data, reading: Reading, samples: pd.DataFrame | None = None, *, may_lack_matches: bool = False
) -> pd.DataFrame:
    """Read a file, a program's output folder or a DataFrame as a tidy table, with no row filtered out.

    The sample sheet, with the columns `run` and `condition`, helps to tell a table's runs from its other columns.
    A file that gives no rows is refused. Search output `may_lack_matches` where it may be that of a blank run.
    """
    return parse_with_record(data, reading, samples, may_lack_matches)[0]


def parse_with_record(
    data: Data, reading: Reading, samples: pd.DataFrame | None = None, may_lack_matches: bool = False
) -> tuple[pd.DataFrame, AsParsed]:
    """Return the table that `parse` gives, and a record of how it was read."""
    source = _source(data, reading, samples)
    try:
        name = reading.format or recognise(source)
        rows = read_source(source, name)
    except InputError as error:
        _refuse_first_of_several_tables(source, error)
        if isinstance(error, UnclearColumns):
            raise advice_for(error, lambda more: _read_with(source, more, reading.format)) from None
        raise
    if "run" in rows:
        limits.RUNS.check(len(run_names(rows)), source.path)
    if len(rows) == 0 and not (may_lack_matches and is_matches(rows)):
        raise InputError(
            place=source.path,
            problem=f"read as {name}, it gives no rows",
            remedy="check that the file is complete, and that it holds what docs/formats.md lists for that format",
        )
    if reading.scale in BASES and "spectral_count" in rows and "ion_abundance" not in rows:
        raise InputError(
            place=source.path,
            problem=[Setting("scale", reading.scale), " is for intensities, and it is read as spectral counts"],
            remedy=["supply the counts themselves, or give ", Setting("measure", "ion")],
        )
    return rows, AsParsed(
        format=name,
        named_columns=source.columns if name in TAKE_COLUMNS else {},
        intensity=next(reversed(source.kinds_read), None),
        scale=reading.scale or ("log2" if file_behind(rows).held_logs else None),
        columns=list(rows),
        is_matches=is_matches(rows),
    )


def _refuse_first_of_several_tables(source: Source, error: InputError) -> None:
    """Ask which of an R file's tables was meant, if the user named none and the first could not be read."""
    if source.in_memory or source.r_object or not stream.head(source.path).startswith(R_MAGIC):
        return
    from lfqlab.readers.text.rfile import names_of_data_tables  # rdata is slow to import

    if len(names := names_of_data_tables(source.path)) > 1:
        raise InputError(
            place=source.path,
            problem=[f"its first table, {names[0]!r}, cannot be read as it is (", error.problem, ")"],
            remedy=[f"choose from {listing(names)}, as in ", Setting("r_object", names[1])],
        ) from None


def _source(data: Data, reading: Reading, samples: pd.DataFrame | None = None) -> Source:
    for name, choices in (("measure", MEASURES), ("intensity", ("raw", "lfq")), ("scale", SCALES)):
        if (chosen := getattr(reading, name)) is not None:
            choose(dict.fromkeys(choices), chosen, name)
    table = table_of(data, "the data") if isinstance(data, pd.DataFrame) else None
    return Source(
        path=table.path if table else table_in(Path(data), reading.intensity),
        measure=reading.measure,
        columns=reading.columns,
        listed=() if samples is None else tuple(samples["run"]),
        conditions=() if samples is None else tuple(samples["condition"]),
        in_memory=table,
        intensity=reading.intensity,
        scale=reading.scale,
        r_object=reading.r_object,
    )


def _read_with(source: Source, more_columns: Mapping[str, str], format: str | None) -> pd.DataFrame:
    return read_source(replace(source, columns={**source.columns, **more_columns}), format)


def names_of_runs(data: Data, reading: Reading, columns: Sequence[Sequence[str]]) -> Iterator[Sequence[str]]:
    """Yield each set of names that a sample sheet might use for the data's runs.

    `columns` holds the cells of each of the sheet's columns that might name the runs.
    """
    with quiet():
        source, failure = _source(data, reading), None
        try:
            rows = read_source(source, reading.format)
        except InputError as error:
            rows, failure = pd.DataFrame(), error
    if "run" in rows:
        yield run_names(rows)
    yield source.header
    # Some readers know several names for a run, and some tables can be read only with a sheet.
    found = []
    for runs in columns:
        with quiet(), suppress(InputError):
            found += run_names(read_source(replace(source, listed=runs), reading.format))
    yield found
    if source.header:
        yield [run for runs in columns if patterns_of_runs(source.table, runs) for run in runs]
    if failure:
        raise failure


def recognise(source: Source) -> str:
    """Return the name of the file's format in `FORMATS`."""
    if source.start.lstrip().startswith(">"):
        raise InputError(
            place=source.path,
            problem="this is a FASTA file, which holds sequences and no runs",
            remedy=["give it as ", Setting("fasta")],
        )
    if source.columns:  # they take the place of a declared format's columns, and of any other reader
        return next((name for name in DECLARED if FORMATS[name].recognises(source)), "table")
    for name, candidate in FORMATS.items():
        if candidate.recognises(source):
            return name
    raise InputError(
        place=source.path,
        problem=f"XML with the root <{source.xml_root}> is not a supported format",
        remedy="see docs/formats.md",
    )


def read_source(source: Source, format: str | None = None) -> pd.DataFrame:
    """Read the file as a table of matches or of observations, unfiltered."""
    name = format or recognise(source)
    reader = choose(FORMATS, name, "format")
    if source.intensity == "lfq" and not reader.has_lfq:
        example = Setting("columns", {"ion_abundance": "LFQ {run}"})
        raise InputError(
            place=source.path,
            problem=f"read as {name}, it has one kind of intensity",
            remedy=["leave out ", Setting("intensity"), ", or name the columns with ", example],
        )
    if source.columns and name not in TAKE_COLUMNS:
        warn(
            place=source.path,
            problem=[Setting("columns"), f" is not used, since the format {name} has columns of its own"],
        )
    try:
        return flag_tagged_proteins(tidy(reader.read(source)))
    except InputError:
        raise
    except (AssertionError, AttributeError, LookupError, StopIteration, TypeError, ValueError) as error:
        # A file may lack or garble anything, and `format` can name a reader that it was never meant for.
        detail = f"{type(error).__name__}: {str(error)[:100]}"
        raise InputError(
            place=source.path,
            problem=f"not readable as {name} ({detail})",
            remedy=["export it again, or give ", Setting("format")],
        ) from error


def table_in(path: Path, intensity: str | None = None) -> Path:
    """Return the table to read in a MaxQuant, FragPipe, DIA-NN or Sage folder. A file's path is returned as it is."""
    if not path.is_dir():
        return path
    places = (place for place in (path / "combined" / "txt", path / "txt", path) if place.is_dir())
    files = {file.name.lower().removesuffix(".gz"): file for place in places for file in sorted(place.iterdir())}
    preferred = (*WITH_LFQ, *PREFERRED) if intensity == "lfq" else PREFERRED
    if (name := next((name for name in preferred if name in files), None)) is None:
        raise InputError(
            place=path, problem=f"the folder holds none of {', '.join(PREFERRED)}", remedy="name the file itself"
        )
    inform(problem=f"reading {files[name]}")
    return files[name]
