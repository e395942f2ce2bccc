"""Reading the files of a manifest, each as its entry says, under the sheet's names for the runs."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lfqlab.datasets.locate import Entry
from lfqlab.datasets.manifest import Manifest
from lfqlab.experiment.reading import Naming, Reading, identified, read_data
from lfqlab.experiment.runs import match_runs
from lfqlab.messages.errors import InputError, listing
from lfqlab.readers.left_out import leave_out
from lfqlab.tables.columns import DEFAULT_FDR, MEASURE_NAMES, MEASURES, renamed, run_names, stack

log = logging.getLogger(__name__)


class File(NamedTuple):
    entry: Entry
    path: Path

    @property
    def reading(self) -> Reading:
        given = {
            key: self.entry[key] for key in ("measure", "columns", "format", "intensity", "scale") if key in self.entry
        }
        return Reading(**given, r_object=self.entry.get("object"))

    @property
    def naming(self) -> Naming:
        return Naming(self.entry.get("exclude"), self.entry.get("accession"), self.entry.get("rename", {}))

    def sheet(self, samples: pd.DataFrame) -> pd.DataFrame:
        """The sheet with this file's names for the runs, indexed by the sheet's own."""
        column = self.entry.get("run_names", "run")
        if column not in samples:
            raise InputError(f"{samples.attrs['source']}: the manifest's run_names needs a column {column!r}; add it")
        return samples.assign(run=samples[column]).set_axis(samples["run"].to_numpy()).dropna(subset="run")


def quantities_in(files: Sequence[File], manifest: Manifest) -> pd.DataFrame:
    if not files:
        raise InputError(f"{manifest.path}, key files: none has the role 'quantities' or 'spectra'; add one")
    # Files that name runs the same way may each hold some of them, so they are matched to the sheet together.
    tables = []
    for column in dict.fromkeys(file.entry.get("run_names") for file in files):
        alike = [file for file in files if file.entry.get("run_names") == column]
        sheet = alike[0].sheet(manifest.samples)
        parts = [_observations(file, sheet, manifest) for file in alike]
        _warn_of_overlap(parts, alike)
        tables.append(_under_sheet_names(stack(parts), sheet, alike[0]))
    return stack(tables)


def _warn_of_overlap(tables: Sequence[pd.DataFrame], files: Sequence[File]) -> None:
    if len(tables) < 2:
        return
    for measure, column in MEASURES.items():
        first: dict[str, File] = {}
        for table, file in zip(tables, files, strict=True):
            runs = table["run"][table[column].notna()].unique() if column in table else []
            if shared := [run for run in runs if first.setdefault(run, file) is not file]:
                log.warning(
                    "%s and %s both have %ss of run %s, which are added up; unless they are parts of it, list one",
                    *(first[shared[0]].path, file.path, MEASURE_NAMES[measure], listing(shared)),
                )


def _observations(file: File, sheet: pd.DataFrame, manifest: Manifest) -> pd.DataFrame:
    search = manifest.content.get("search", {})
    if "min_probability" in search:
        log.warning("%s: search.min_probability is for spectra, so %s is filtered by FDR", manifest.path, file.path)
    reading = replace(file.reading, decoy_tag=search.get("decoy_tag"), id_fdr=search.get("fdr", DEFAULT_FDR))
    table = identified(file.path, reading, sheet)
    if "run" in file.entry:
        table["run"] = renamed(table["run"], lambda _: file.entry["run"])
    if measure := file.reading.measure:
        if MEASURES[measure] not in table:
            raise InputError(
                f"{manifest.path}, key measure: {file.path} has no {MEASURE_NAMES[measure]}s; correct or remove the key"
            )
        others = [column for name, column in MEASURES.items() if name != measure]
        table = table.drop(columns=others + ["transferred"] * (measure == "count"), errors="ignore")
    return file.naming.applied_to(table)


def _under_sheet_names(table: pd.DataFrame, sheet: pd.DataFrame, file: File) -> pd.DataFrame:
    table = match_runs(table, sheet["run"], file.path, sheet.attrs["source"])
    return table.assign(run=table["run"].cat.rename_categories(sheet.index))


def with_times(observations: pd.DataFrame, file: File, samples: pd.DataFrame) -> pd.DataFrame:
    """With a row for each feature of a second file, which need not cover all runs. It is joined by sequence."""
    sheet = file.sheet(samples)
    times = read_data(file.path, file.reading, sheet)
    times = _under_sheet_names(times, sheet[sheet["run"].isin(run_names(times))], file)
    times = times.filter(["run", "peptide", "rt_apex", "rt_sigma"])
    peptides = observations.filter(["protein", "proteins", "peptide", "decoy", "contaminant"])
    times = leave_out(
        times, ~times["peptide"].isin(peptides["peptide"].unique()), "times of peptides without quantities"
    )
    return stack([observations, times.merge(peptides.drop_duplicates("peptide"), on="peptide")])
