"""The truth of a spike-in: the amounts of the spiked proteins. The background is the same in all conditions."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
import pandas as pd

from lfqlab.datasets.files import DataFile
from lfqlab.datasets.manifest import Manifest, Truth
from lfqlab.datasets.proteins import annotation_of
from lfqlab.messages import InputError, listing, notice
from lfqlab.readers.left_out import leave_out
from lfqlab.readers.text.table import open_table
from lfqlab.tables.columns import Flags, contains

OTHER_WAY = "or list the proteins in a file with the role 'truth' (see docs/datasets.md)"
BACKGROUND = -1  # in place of the number of a spike
NAMING_COLUMNS = ["protein", "description", "entry_name"]


def true_amounts(
    manifest: Manifest, files: Sequence[DataFile], observations: pd.DataFrame, conditions: Sequence[str]
) -> pd.DataFrame | None:
    """Return the spiked proteins' amounts by condition, from the manifest's `truth.spikes` and its files of truth."""
    if not files and not manifest.truth.get("spikes"):
        return None
    named = observations.filter(NAMING_COLUMNS)
    named = (named[~observations["decoy"]] if "decoy" in observations else named).dropna(subset="protein")
    proteins = named.drop_duplicates().astype("str").groupby("protein", sort=False).first()  # any file may describe one
    known = [_amounts_from_patterns(manifest, proteins, conditions)] if manifest.truth.get("spikes") else []
    for file in files:
        amounts = _amounts_from_file(file, conditions).rename(index=file.protein_name)
        if not amounts.index.isin(proteins.index).any():
            remedy = f"name them like {proteins.index[0]!r}"
            raise InputError(place=file.location, problem="none of its proteins is in the data", remedy=remedy)
        if len(absent := amounts.index.difference(proteins.index)):
            problem = f"the data lack {len(absent)} of its {len(amounts)} proteins: {listing(absent)}"
            notice(place=file.location, problem=problem)
        known.append(amounts)
    return pd.concat(known).groupby(level="protein", sort=False).last()


def check_amounts(manifest: Manifest, conditions: Sequence[str]) -> None:
    """Refuse a spike that has no amount for one of these conditions."""
    for number, spike in enumerate(manifest.truth.get("spikes", [])):
        if lacking := [condition for condition in conditions if condition not in spike["amounts"]]:
            raise InputError(
                place=manifest.key(f"truth.spikes.{number}.amounts"),
                problem=f"condition {lacking[0]!r} has no amount",
                remedy="give one for each condition, spelled as in the sample sheet (there are amounts for "
                f"{listing(spike['amounts'])})",
            )


def check_spikes_in_fasta(manifest: Manifest, names: pd.Series) -> None:
    """Refuse a spike whose pattern matches none of the `names` of the proteins that are to be searched."""
    for number, spike in enumerate(manifest.truth.get("spikes", [])):
        if "description" not in spike and not contains(names, spike["proteins"]).any():
            raise InputError(
                place=manifest.key(f"truth.spikes.{number}"),
                problem="the pattern matches no protein of the FASTA",
                remedy=f"add the spiked proteins to it, or match names like {listing(names.iloc[[0, -1]].unique())}",
            )


def _amounts_from_patterns(manifest: Manifest, proteins: pd.DataFrame, conditions: Sequence[str]) -> pd.DataFrame:
    """Return the amounts of the `proteins`, which are indexed by name, that each spike's pattern matches."""
    check_amounts(manifest, conditions)
    amounts: dict[str, list[float]] = {}
    for number, spike in enumerate(manifest.truth["spikes"]):
        key = f"truth.spikes.{number}"
        if "description" in spike and "description" not in proteins:
            remedy = f"match by 'proteins', {OTHER_WAY}"
            raise InputError(place=manifest.key(key), problem="the data have no descriptions", remedy=remedy)
        searched = [proteins["description"] if "description" in spike else proteins.index.to_series()]
        if "entry_name" in proteins:  # DIA-NN and Spectronaut give the organism only there
            searched.append(proteins["entry_name"])
        pattern = spike["description"] if "description" in spike else spike["proteins"]
        found = next(filter(len, (proteins.index[contains(text, pattern)] for text in searched)), None)
        if found is None:
            remedy = (
                f"match text like {listing(name for text in searched for name in text.dropna().head(1))}, {OTHER_WAY}"
            )
            raise InputError(place=manifest.key(key), problem="the pattern matches no protein", remedy=remedy)
        amounts |= {name: [spike["amounts"][condition] for condition in conditions] for name in found}
    return pd.DataFrame.from_dict(amounts, orient="index", columns=list(conditions), dtype=float).rename_axis("protein")


def _amounts_from_file(file: DataFile, conditions: Sequence[str]) -> pd.DataFrame:
    """Read a table that has a column for each condition, except those whose `amounts` the entry itself gives."""
    table, columns = open_table(file.location, file.object), file.columns
    positions = {name: table.require(columns.get(name, name)) for name in conditions if name not in file.amounts}
    protein = "\0"  # no condition can have this name
    rows = table.load({protein: table.require(columns.get("protein", "protein"))}, positions)
    rows = rows.dropna(subset=list(positions), how="all").assign(**file.amounts)
    for name, position in positions.items():
        table.refuse(~(rows[name] >= 0), position, "an amount is empty or negative", "write 0 for an absent protein")
    return rows.set_index(rows[protein].astype("str").rename("protein"))[list(conditions)].astype(float)


def unknown_proteins(rows: pd.DataFrame, spiked: Collection[str], manifest: Manifest) -> list[str]:
    """Return the proteins that are neither spiked nor matched by `truth.unchanged`, if the manifest gives that."""
    if "unchanged" not in manifest.truth:
        return []
    texts = [rows[column] for column in NAMING_COLUMNS if column in rows]
    unchanged = rows["protein"][_any_contains(texts, manifest.truth["unchanged"])].unique()
    if not len(unchanged):
        remedy = f"match text like {listing(name for text in texts for name in text.dropna().head(1))}"
        raise InputError(place=manifest.key("truth.unchanged"), problem="the pattern matches no protein", remedy=remedy)
    return sorted(set(rows["protein"].unique()).difference(spiked, unchanged))


def _any_contains(texts: Sequence[pd.Series], pattern: str) -> Flags:
    return np.any([contains(text, pattern) for text in texts], axis=0)


def without_mixed_proteins(rows: pd.DataFrame, annotations: Sequence[pd.DataFrame], manifest: Manifest) -> pd.DataFrame:
    """Leave out rows whose proteins are of different spikes, or of a spike and the background, if the manifest asks."""
    if not manifest.truth.get("leave_out_mixed"):
        return rows
    lists = rows["proteins" if "proteins" in rows else "protein"]
    is_mixed = _is_mixed(lists, lambda names: annotation_of(annotations, "description", names), manifest.truth)
    if "entry_name" in rows:
        is_mixed |= _is_mixed(rows["entry_name"], lambda names: names, manifest.truth)
    return leave_out(rows, is_mixed, "of proteins that differ in their true amounts")


def _is_mixed(lists: pd.Series, descriptions_of: Callable[[pd.Series], pd.Series | None], truth: Truth) -> pd.Series:
    """Return, for each list of names, whether its members belong to different spikes."""
    distinct = pd.Series(lists.dropna().unique(), dtype="str")
    members = distinct.set_axis(distinct).str.split(";").explode()
    spikes_in_list = _spike_numbers(members, descriptions_of(members), truth).groupby(level=0).nunique()
    return lists.isin(spikes_in_list.index[spikes_in_list > 1])


def _spike_numbers(names: pd.Series, descriptions: pd.Series | None, truth: Truth) -> pd.Series:
    """Return, for each protein, the number of the last spike that it matches, or NaN if its truth is unknown."""
    numbers = np.full(len(names), BACKGROUND, dtype=float)
    if "unchanged" in truth:
        numbers[~_any_contains([names] if descriptions is None else [names, descriptions], truth["unchanged"])] = np.nan
    for number, spike in enumerate(truth.get("spikes", [])):
        if "description" not in spike:
            numbers[contains(names, spike["proteins"]).to_numpy()] = number
        elif descriptions is not None:
            numbers[contains(descriptions, spike["description"]).to_numpy()] = number
    return pd.Series(numbers, names.index)
