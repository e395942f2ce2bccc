"""The stage `rollup`: filter, roll up, normalise, and merge technical replicates. Its result has three files."""

import json
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lfqlab.abundance.indices import compute_index
from lfqlab.abundance.normalise import normalisation_used, reference_sizes, run_sizes
from lfqlab.abundance.quality import describe_fractional_count, warn_if_imputed
from lfqlab.abundance.quantities import Quantities, level_of, peptide_counts
from lfqlab.abundance.replicates import filter_by_presence, merge_replicates, without_batches
from lfqlab.abundance.rollup import ROLLUPS, by_sum
from lfqlab.messages import NotApplicable, Note, Setting, collecting, listing, notice
from lfqlab.pipelines.recipes import FINEST, Recipe
from lfqlab.tables.columns import LEVELS, MEASURE_NAMES
from lfqlab.tables.files import read_parquet, write_table, write_text


@dataclass(frozen=True, eq=False)
class Rollup:
    """What one recipe made of the runs of some conditions, or else why the data do not allow it."""

    recipe: str  # its name
    conditions: tuple[str, ...]
    values: pd.DataFrame = field(default_factory=pd.DataFrame)  # elements by samples
    # Each sample's `size`, which `values` are not yet divided by, and its `load` in log2.
    samples: pd.DataFrame = field(default_factory=pd.DataFrame)
    # All the dataset's proteins, with their `length` and whatever else is known.
    proteins: pd.DataFrame = field(default_factory=pd.DataFrame)
    seen: pd.DataFrame | None = None  # proteins by samples
    normalisation: str = ""  # the one that was used, if the rollup is explained and was not read from files
    fractional_count: str | None = None  # describes a count that is not whole, if there is one
    refusal: Note | None = None
    subset: str = ""  # a study's label for the part of the data that it was made from, such as one of two searches
    notes: Sequence[Note] = ()
    seconds: float = 0.0


def roll_up(
    quantities: Quantities,
    selections: Iterable[pd.DataFrame],
    recipes: Iterable[Recipe],
    explain: bool = True,
    subset: str = "",
) -> list[Rollup]:
    """Roll up each selection of runs by each recipe. A selection is a table like `Design.runs`.

    `explain` adds what only people read, such as which samples saw each protein.
    """
    rollups, recipes = [], list(recipes)
    for runs in selections:
        for recipe in recipes:
            began = time.process_time()
            try:
                with collecting() as notes:
                    rollup = _rollup(quantities, runs, recipe, explain)
            except NotApplicable as error:
                rollup = refused_rollup(recipe, runs, error)
            rollups.append(replace(rollup, subset=subset, notes=notes, seconds=time.process_time() - began))
    return rollups


def refused_rollup(recipe: Recipe, runs: pd.DataFrame, error: NotApplicable) -> Rollup:
    return Rollup(recipe.name, tuple(runs["condition"].unique()), refusal=error.note)


def find_rollup(rollups: Iterable[Rollup], recipe: Recipe, conditions: Sequence[str]) -> Rollup:
    """Return the rollup of these conditions by this recipe, or raise the reason why the data did not allow it."""
    wanted = recipe.name, tuple(conditions)
    rollup = {(one.recipe, one.conditions): one for one in rollups}[wanted]
    if rollup.refusal:
        raise NotApplicable.of(rollup.refusal)
    return rollup


def by_subset(rollups: Iterable[Rollup]) -> dict[str, list[Rollup]]:
    groups: dict[str, list[Rollup]] = {}
    for rollup in rollups:
        groups.setdefault(rollup.subset, []).append(rollup)
    return groups


def _rollup(quantities: Quantities, runs: pd.DataFrame, recipe: Recipe, explain: bool) -> Rollup:
    measured, samples = _measurements(quantities, runs, recipe), list(runs["sample"])
    level, elements = _level(measured, recipe), _filter_elements(measured, runs, recipe)
    proteins = _with_peptides_used(quantities.proteins, elements)
    if recipe.rollup == "sum":  # Milac et al. normalise each level after summing
        elements = by_sum(elements, level)
    sizes = _sizes(elements, recipe, proteins)
    by_sample = pd.Index(samples, name="sample")
    if recipe.as_observed:
        values, depth = merge_replicates(elements, samples, "sum"), sizes.groupby(by_sample, sort=False).sum()
    else:
        values, depth = ROLLUPS[recipe.rollup](elements / sizes, level), 1.0
        if "batch" in runs and recipe.blocks and recipe.measure == "ion":
            values = without_batches(values, runs)
        values = merge_replicates(values, samples)
    loads = np.log2(sizes).groupby(by_sample, sort=False).mean()
    rollup = Rollup(
        recipe=recipe.name,
        conditions=tuple(runs["condition"].unique()),
        values=values.fillna(0) if recipe.measure == "count" else values,
        samples=pd.DataFrame({"size": depth, "load": loads}),
        proteins=proteins,
        fractional_count=describe_fractional_count(measured) if recipe.as_observed else None,
    )
    if not explain:
        return rollup
    if recipe.measure == "ion" and not recipe.abundance_index:
        warn_if_imputed(measured)
    if (used := normalisation_used(elements, recipe.normalisation)) != recipe.normalisation:
        notice(["there are too few values for ", Setting("normalise", recipe.normalisation), f", so {used} is used"])
    rollup = replace(rollup, normalisation=used)
    return _with_presence(rollup, quantities, measured, samples, recipe)


def _measurements(quantities: Quantities, runs: pd.DataFrame, recipe: Recipe) -> pd.DataFrame:
    if recipe.abundance_index:
        return compute_index(recipe.abundance_index, quantities)[list(runs["run"])]
    if recipe.measure not in quantities.matrices:
        raise NotApplicable(
            problem=f"there are no {MEASURE_NAMES[recipe.measure]}s", remedy="choose another measure or method"
        )
    return quantities.matrices[recipe.measure][list(runs["run"])]


def _level(matrix: pd.DataFrame, recipe: Recipe) -> str:
    finest = level_of(matrix)
    if recipe.level == FINEST:
        return finest
    if LEVELS.index(recipe.level) < LEVELS.index(finest):
        raise NotApplicable(
            problem=f"the {MEASURE_NAMES[recipe.measure]}s are by {finest}, so there is no {recipe.level} level",
            remedy=["choose ", Setting("level", finest)],
        )
    return recipe.level


def _filter_elements(matrix: pd.DataFrame, runs: pd.DataFrame, recipe: Recipe) -> pd.DataFrame:
    if (empty := matrix.count() == 0).any():
        raise NotApplicable(
            problem=f"run {listing(matrix.columns[empty])} is empty: it has no {MEASURE_NAMES[recipe.measure]}s",
            remedy="check the run, or remove it from the sample sheet",
        )
    groups = [list(names) for _, names in runs.groupby("condition")["run"]]
    matrix = filter_by_presence(matrix, groups, recipe.min_runs)
    if matrix.empty:
        problem = f"nothing was seen in {recipe.min_runs} runs of a condition"
        raise NotApplicable(problem=problem, remedy=["lower ", Setting("min_runs")])
    return matrix


def _sizes(matrix: pd.DataFrame, recipe: Recipe, proteins: pd.DataFrame) -> pd.Series:
    if not recipe.references:
        return run_sizes(matrix, recipe.normalisation)
    entry_names = proteins["entry_name"].dropna().to_dict() if "entry_name" in proteins else {}
    return reference_sizes(matrix, recipe.references, recipe.measure, entry_names)


def _with_peptides_used(proteins: pd.DataFrame, elements: pd.DataFrame) -> pd.DataFrame:
    """Add the column `peptides_used`: the number that passed the filter, or else as many as the file states."""
    proteins = proteins.drop(columns="sequence", errors="ignore")
    if level_of(elements) != "protein":
        return proteins.assign(peptides_used=peptide_counts(elements).astype(float))
    if "peptides" in proteins and proteins["peptides"].notna().any():
        return proteins.assign(peptides_used=proteins["peptides"].fillna(1))
    return proteins


def _with_presence(
    rollup: Rollup, quantities: Quantities, measured: pd.DataFrame, samples: list[str], recipe: Recipe
) -> Rollup:
    """Add which samples saw each protein, and with how many peptides, before any filter."""
    flags, proteins = measured.notna(), rollup.proteins
    by_run = flags.groupby(level="protein").any().reindex(proteins.index, fill_value=False)
    if level_of(flags) != "protein":
        proteins = proteins.assign(peptides_seen=peptide_counts(flags[flags.any(axis=1)]).astype(float))
    if recipe.abundance_index:
        proteins = proteins.assign(has_index=compute_index(recipe.abundance_index, quantities).notna().any(axis=1))
    return replace(rollup, proteins=proteins, seen=merge_replicates(by_run, samples, "sum") > 0)


class ByRun(NamedTuple):
    """A recipe's values as people look at them: by run, and with nothing imputed."""

    recipe: Recipe
    elements: pd.DataFrame  # at the finest level, as measured
    sizes: pd.Series  # what each run is divided by
    proteins: pd.DataFrame  # rolled up and normalised
    runs: pd.DataFrame  # as `Design.runs`

    def by_sample(self, of_runs: pd.DataFrame) -> pd.DataFrame:
        """Average each sample's runs. A count of 0 enters that mean, and a missing intensity does not."""
        return merge_replicates(
            of_runs.fillna(0) if self.recipe.measure == "count" else of_runs, list(self.runs["sample"])
        )

    def condition_means(self) -> pd.DataFrame:
        """Return each protein's mean over each condition's samples: of its counts, or of the log2 intensities seen."""
        values = self.by_sample(self.proteins)
        values = values if self.recipe.measure == "count" else np.log2(values)
        return values.T.groupby(self.runs.drop_duplicates("sample")["condition"].to_numpy(), sort=False).mean().T


def by_run(quantities: Quantities, runs: pd.DataFrame, recipe: Recipe) -> ByRun:
    measured = _measurements(quantities, runs, recipe)
    recipe = recipe._replace(level=_level(measured, recipe))
    elements = _filter_elements(measured, runs, recipe)
    sizes = _sizes(by_sum(elements, recipe.level) if recipe.rollup == "sum" else elements, recipe, quantities.proteins)
    return ByRun(recipe, elements, sizes, ROLLUPS[recipe.rollup](elements / sizes, "protein"), runs)


def save_rollups(rollups: Sequence[Rollup], files: Sequence[Path]) -> None:
    """Write the rollups one below another in the two Parquet files. about.json says which rows are whose."""
    path = {file.stem: file for file in files}
    values, proteins = [], []
    for rollup in (rollup for rollup in rollups if not rollup.refusal):
        recipe = f"{rollup.subset}/{rollup.recipe}" if rollup.subset else rollup.recipe
        labels = {"recipe": recipe, "conditions": ", ".join(rollup.conditions)}
        values.append(rollup.values.reset_index().assign(**labels))
        seen = pd.DataFrame() if rollup.seen is None else rollup.seen.astype("float32")
        proteins.append(rollup.proteins.join(seen).reset_index().assign(**labels))
    write_table(_stack(values), path["values"])
    write_table(_stack(proteins), path["proteins"])
    write_text(json.dumps({"rollups": list(map(_to_json, rollups))}, indent=1), path["about"])


def _to_json(rollup: Rollup) -> dict[str, Any]:
    return {
        "recipe": rollup.recipe,
        "conditions": rollup.conditions,
        "subset": rollup.subset,
        "refusal": rollup.refusal and rollup.refusal.to_json(),
        "levels": list(rollup.values.index.names),
        "elements": len(rollup.values),
        "proteins": len(rollup.proteins),
        "protein_columns": list(rollup.proteins),
        "samples": rollup.samples.to_dict("index"),
        "has_seen": rollup.seen is not None,
        "fractional_count": rollup.fractional_count,
        "notes": [note.to_json() for note in rollup.notes],
        "seconds": rollup.seconds,
    }


def _stack(tables: list[pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame({"protein": []})
    names = [name for name in ("recipe", "conditions", *reversed(LEVELS)) if name in table]
    return table[[*names, *table.columns.drop(names)]]


def load_rollups(files: Sequence[Path]) -> list[Rollup]:
    """Read what `save_rollups` wrote, from any number of folders."""
    rollups = []
    for folder in dict.fromkeys(file.parent for file in files):
        path = {file.stem: file for file in files if file.parent == folder}
        values, proteins = read_parquet(path["values"]), read_parquet(path["proteins"])
        for stored in json.loads(path["about"].read_text(encoding="utf-8"))["rollups"]:
            rollups.append(_from_json(stored, values.head(stored["elements"]), proteins.head(stored["proteins"])))
            values, proteins = values.iloc[stored["elements"] :], proteins.iloc[stored["proteins"] :]
    return rollups


def _from_json(stored: dict[str, Any], values: pd.DataFrame, proteins: pd.DataFrame) -> Rollup:
    rollup = Rollup(stored["recipe"], tuple(stored["conditions"]), subset=stored["subset"])
    if stored["refusal"]:
        return replace(rollup, refusal=Note.from_json(stored["refusal"]))
    samples = pd.DataFrame.from_dict(stored["samples"], orient="index").rename_axis("sample")
    names, proteins, values = list(samples.index), proteins.set_index("protein"), values.set_index(stored["levels"])
    return replace(
        rollup,
        values=pd.DataFrame(values[names].to_numpy(), values.index, names),
        samples=samples,
        proteins=proteins[stored["protein_columns"]],
        seen=proteins[names] > 0 if stored["has_seen"] else None,
        fractional_count=stored["fractional_count"],
        notes=list(map(Note.from_json, stored["notes"])),
        seconds=stored["seconds"],
    )
