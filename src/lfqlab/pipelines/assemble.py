"""From a manifest and its files to a dataset that is ready for analysis."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from lfqlab import readers
from lfqlab.datasets import truth
from lfqlab.datasets.dataset import Dataset, by_search
from lfqlab.datasets.locate import Entry, fetch, find
from lfqlab.datasets.manifest import Manifest
from lfqlab.datasets.samples import match_runs, read_samples
from lfqlab.errors import InputError, listing
from lfqlab.identify.shared_peptides import assign_proteins
from lfqlab.identify.species import as_observations
from lfqlab.identify.targets import leave_out, targets
from lfqlab.output import sha256
from lfqlab.pipelines.quantify import read_species
from lfqlab.pipelines.simulated import simulate_tables
from lfqlab.readers.annotation import read_annotation
from lfqlab.readers.fasta import look_up, read_fasta
from lfqlab.readers.folder import table_in
from lfqlab.readers.source import Source
from lfqlab.readers.table import open_table
from lfqlab.tables import MEASURES, contains, renamed, run_names, stack, tidy

log = logging.getLogger(__name__)

Files = Sequence[tuple[Entry, Path]]


def assemble(manifest: Manifest, species: Sequence[Path] = ()) -> Dataset:
    """`species` are the runs' species tables, for a dataset that starts from spectra."""
    samples = read_samples(manifest.sheet)
    _check_conditions(manifest, samples)
    wanted = [entry for entry in manifest.files() if not entry.get("optional") or find(manifest, entry)]
    files = [(entry, fetch(manifest, entry)) for entry in wanted]

    def of(role: str) -> Files:
        return [(entry, path) for entry, path in files if entry["role"] == role]

    fasta = pd.concat([read_fasta(path) for _, path in of("fasta")], ignore_index=True) if of("fasta") else None
    amounts, more = None, {}
    if manifest.spectra:
        observations = _species(manifest, species)
        if "transferred" in observations:
            moved = observations[observations["transferred"]].groupby("run")["decoy"]
            more["transfers"] = {run: [int((~decoy).sum()), int(decoy.sum())] for run, decoy in moved}
    elif "simulate" in manifest.content:
        observations, fasta, amounts = simulate_tables(manifest, samples)
    else:
        observations = _quantities(manifest, of("quantities"), samples)
        annotations = [read_annotation(path, entry.get("columns", {})) for entry, path in of("annotation")]
        if manifest.content.get("truth", {}).get("leave_out_mixed"):
            observations = _without_mixed(observations, annotations, manifest)
        observations = assign_proteins(observations, manifest.content.get("shared_peptides"))
        observations = _annotated(observations, annotations)
    for entry, path in of("times"):
        observations = _with_times(observations, _read(entry, path, samples), entry, samples)

    if amounts is None:
        amounts = _truth(manifest, of("truth"), observations, samples)
    observations = targets(observations, spiked=() if amounts is None else amounts.index)
    observations = tidy(observations).assign(run=lambda rows: rows["run"].cat.set_categories(samples["run"]))
    checksums = {
        entry["name"]: sha256(path) for entry, path in files if "simulate" not in manifest.content and path.is_file()
    }
    about = manifest.content | more | {"name": manifest.name, "checksums": checksums}
    for _, path in of("validated"):
        table = open_table(path)
        about["validated"] = list(table.load({"protein": table.require("protein")})["protein"].dropna())
    searches = by_search(observations)
    dataset = Dataset(about, next(iter(searches.values()), observations), samples, amounts, fasta, searches)
    if len(empty := samples["run"].drop(dataset.analysable.index)):
        log.warning("nothing was observed in run %s: it stays in the tables, and is left out of tests", listing(empty))
    return dataset


def _check_conditions(manifest: Manifest, samples: pd.DataFrame) -> None:
    conditions = list(samples["condition"].unique())
    named = [("contrasts", name) for pair in manifest.content.get("contrasts", []) for name in pair]
    for key, name in [*named, ("control", manifest.content.get("control", conditions[0]))]:
        if name not in conditions:
            raise InputError(
                f"{manifest.path}, key {key}: {name!r} is no condition of {manifest.sheet}; "
                f"choose from {listing(conditions, 20)}"
            )


def _species(manifest: Manifest, paths: Sequence[Path]) -> pd.DataFrame:
    rows = read_species(paths)
    if rows.empty:
        raise InputError(
            f"{manifest.path}: no run has an identification that passes; check its search settings and FASTA"
        )
    rule = manifest.content.get("shared_peptides")
    return stack([assign_proteins(rows[rows["search"] == cleavage], rule) for cleavage in manifest.cleavages])


def _sheet_names(entry: Entry, samples: pd.DataFrame) -> pd.Series:
    """What this file calls each run, indexed by the sheet's name."""
    column = entry.get("run_names", "run")
    if column not in samples:
        raise InputError(f"{samples.attrs['source']}: the manifest's run_names needs a column {column!r}; add it")
    return samples[column].set_axis(samples["run"]).dropna()


def _read(entry: Entry, path: Path, samples: pd.DataFrame) -> pd.DataFrame:
    measure = entry.get("measure")
    source = Source(
        table_in(path),
        measure,
        entry.get("columns", {}),
        tuple(_sheet_names(entry, samples)),
        tuple(samples["condition"]),
        intensity=entry.get("intensity"),
        scale=entry.get("scale"),
        r_object=entry.get("object"),
    )
    table = readers.read(source, entry.get("format"))
    table = as_observations(table, path)
    if "run" in entry:
        table["run"] = renamed(table["run"], lambda _: entry["run"])
    if measure:
        others = [column for name, column in MEASURES.items() if name != measure]
        table = table.drop(columns=others + ["transferred"] * (measure == "count"), errors="ignore")
    if "exclude" in entry:
        names = table["proteins" if "proteins" in table else "protein"]
        table = leave_out(table, contains(names, entry["exclude"]), f"they match {entry['exclude']!r}")
    if "accession" in entry or "rename" in entry:
        table = table.assign(protein=renamed(table["protein"], lambda name: _protein_name(name, entry)))
    return table


def _protein_name(name: str, entry: Entry) -> str:
    if "accession" in entry and (match := re.search(entry["accession"], name)):
        name = match[match.lastindex or 0]
    return entry.get("rename", {}).get(name, name)


def _under_sheet_names(table: pd.DataFrame, entry: Entry, samples: pd.DataFrame, data: object) -> pd.DataFrame:
    names = _sheet_names(entry, samples)
    table = match_runs(table, names, data, samples.attrs["source"])
    return table.assign(run=table["run"].cat.rename_categories(names.index))


def _quantities(manifest: Manifest, files: Files, samples: pd.DataFrame) -> pd.DataFrame:
    if not files:
        raise InputError(f"{manifest.path}, key files: none has the role 'quantities' or 'spectra'; add one")
    # Files that name runs the same way may each hold some of them, so they are matched to the sheet together.
    tables = []
    for column in dict.fromkeys(entry.get("run_names") for entry, _ in files):
        alike = [(entry, path) for entry, path in files if entry.get("run_names") == column]
        table = stack([_read(entry, path, samples) for entry, path in alike])
        tables.append(_under_sheet_names(table, alike[0][0], samples, alike[0][1]))
    return stack(tables)


def _looked_up(annotations: Sequence[pd.DataFrame], column: str, proteins: pd.Series) -> pd.Series | None:
    """A column of the annotations for each of these proteins, or None if no file has it."""
    tables = [table[["protein", column]] for table in annotations if column in table]
    if not tables:
        return None
    names = proteins.astype("str")
    return names.map(look_up(pd.concat(tables), names.dropna().unique())[column])


def _annotated(observations: pd.DataFrame, annotations: Sequence[pd.DataFrame]) -> pd.DataFrame:
    found = {name: _looked_up(annotations, name, observations["protein"]) for name in ("description", "site_only")}
    return tidy(observations.assign(**{name: cells for name, cells in found.items() if cells is not None}))


def _without_mixed(observations: pd.DataFrame, annotations: Sequence[pd.DataFrame], manifest: Manifest) -> pd.DataFrame:
    """Without the rows whose proteins are of different spikes, or of a spike and the background: they have no truth."""
    lists = observations["proteins" if "proteins" in observations else "protein"]
    distinct = pd.Series(lists.dropna().unique(), dtype="str")
    members = distinct.set_axis(distinct).str.split(";").explode()
    descriptions = _looked_up(annotations, "description", members)
    spike = truth.spike_numbers(members, descriptions, manifest.content["truth"].get("spikes", []))
    kinds = spike.groupby(level=0).nunique()
    return leave_out(observations, lists.isin(kinds.index[kinds > 1]), "their proteins differ in their true amounts")


def _with_times(observations: pd.DataFrame, times: pd.DataFrame, entry: Entry, samples: pd.DataFrame) -> pd.DataFrame:
    """With a row for each feature of a second file, which need not cover all runs. It is joined by sequence."""
    covered = samples[_sheet_names(entry, samples).reindex(samples["run"]).isin(run_names(times)).to_numpy()]
    times = _under_sheet_names(times, entry, covered, entry["name"]).filter(["run", "peptide", "rt_apex", "rt_sigma"])
    peptides = observations.filter(["protein", "proteins", "peptide", "decoy", "contaminant"]).drop_duplicates(
        "peptide"
    )
    times = leave_out(times, ~times["peptide"].isin(peptides["peptide"]), "times of peptides that have no quantities")
    return stack([observations, times.merge(peptides, on="peptide")])


def _truth(manifest: Manifest, files: Files, observations: pd.DataFrame, samples: pd.DataFrame) -> pd.DataFrame | None:
    conditions = list(samples["condition"].unique())
    real = observations[~observations["decoy"]] if "decoy" in observations else observations
    named = real.filter(["protein", "description"]).dropna(subset="protein").drop_duplicates().astype("str")
    proteins = named.groupby("protein", sort=False).first()  # one file may describe what another only names
    known = []
    if spikes := manifest.content.get("truth", {}).get("spikes"):
        known.append(truth.amounts_from_rules(proteins, spikes, conditions, manifest.path))
    for entry, path in files:
        amounts = truth.amounts_from_file(path, entry.get("columns", {}), entry.get("amounts", {}), conditions)
        amounts = amounts.rename(index=lambda name, entry=entry: _protein_name(name, entry))
        if not amounts.index.isin(proteins.index).any():
            raise InputError(f"{path}: none of its proteins is in the data; name them like {proteins.index[0]!r}")
        known.append(amounts)
    return pd.concat(known).groupby(level="protein", sort=False).last() if known else None
