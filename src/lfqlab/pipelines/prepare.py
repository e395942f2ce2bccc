"""From quantities to what a test is given: filter, roll up, normalise, and merge technical replicates."""

import logging
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.abundance.filters import merge_replicates, present
from lfqlab.abundance.impute import impute
from lfqlab.abundance.indices import INDICES, compute_index
from lfqlab.abundance.matrix import level_of, proteins_of
from lfqlab.abundance.normalise import NORMALISATIONS, run_sizes
from lfqlab.abundance.quantities import Quantities
from lfqlab.abundance.reference import reference_sizes
from lfqlab.abundance.rollup import ROLLUPS, by_sum
from lfqlab.design.model import Demands, Design, design_of
from lfqlab.messages.errors import InputError, NotApplicable, choose, listing
from lfqlab.pipelines.settings import Pipeline
from lfqlab.stats.comparison import BY_UNCHANGED, Comparison
from lfqlab.tables.columns import LEVELS, MEASURE_NAMES, Floats

log = logging.getLogger(__name__)


def measure_for(quantities: Quantities, pipeline: Pipeline) -> str:
    allowed = pipeline.method.measures
    if pipeline.measure and pipeline.measure not in allowed:
        choose(MEASURE_NAMES, pipeline.measure, "measure")
        raise InputError(
            f"{pipeline.test} is a test of {MEASURE_NAMES[allowed[0]]}s, not {MEASURE_NAMES[pipeline.measure]}s; "
            "choose another (see `lfqlab methods`)"
        )
    wanted = [pipeline.measure] if pipeline.measure else allowed
    for measure in wanted:
        if measure in quantities.matrices:
            return measure
    raise NotApplicable(
        f"there are no {' or '.join(MEASURE_NAMES[measure] + 's' for measure in wanted)} for {pipeline.test}; "
        "supply a table that has them, or choose another measure or method"
    )


class Recipe(NamedTuple):
    """Every choice that turns a measure's matrix into the values of a test."""

    measure: str
    min_runs: int
    level: str
    rollup: str
    normalisation: str
    references: tuple[str, ...]
    as_observed: bool  # counts stay as they are, with the sizes beside them


class Values(NamedTuple):
    matrix: pd.DataFrame  # elements by samples
    sizes: Floats
    peptides: Floats | None
    loads: Floats  # of each sample: the mean log2 size of its runs


class Prepared:
    """The designs and values already made for one case and control, for pipelines that share them."""

    def __init__(self) -> None:
        self._made: dict[tuple[int, Recipe], tuple[Quantities, Values, float]] = {}
        self._designs: dict[Demands, Design] = {}
        self.seconds_saved = 0.0

    def design(self, samples: pd.DataFrame, case: str, control: str, demands: Demands) -> Design:
        key = demands._replace(test="")  # which only messages name
        if key not in self._designs:
            self._designs[key] = design_of(samples, case, control, demands)
        return self._designs[key]

    def values(self, quantities: Quantities, design: Design, recipe: Recipe) -> Values:
        key = (id(quantities), recipe)
        if key in self._made:
            self.seconds_saved += self._made[key][2]
        else:  # the quantities are held, so that their id is not reused
            began = time.process_time()
            self._made[key] = (quantities, _values(quantities, design, recipe), time.process_time() - began)
        return self._made[key][1]


def prepare(quantities: Quantities, design: Design, pipeline: Pipeline, prepared: Prepared | None = None) -> Comparison:
    """Its contrast is the design's second condition less its first."""
    prepared = prepared or Prepared()
    quantities, pipeline = _with_index(quantities, pipeline)
    measure = measure_for(quantities, pipeline)
    comparison = _comparison(quantities, design, pipeline, measure, prepared)
    if pipeline.index and pipeline.method.takes_zeros and INDICES[pipeline.index].measures == ["count"]:
        return replace(comparison, values=comparison.values.fillna(0))
    if pipeline.method.both_measures and not pipeline.measure and measure == "ion" and "count" in quantities.matrices:
        normalise = "none" if pipeline.normalise == "none" else None
        plain = replace(pipeline, level="protein", rollup=None, normalise=normalise, impute=None)
        try:
            return replace(comparison, counts=_comparison(quantities, design, plain, "count", prepared))
        except NotApplicable as error:
            log.warning(
                "only the intensities are used, since %s", str(error).split(";")[0].replace(" is empty: it", "")
            )
    return comparison


def _with_index(quantities: Quantities, pipeline: Pipeline) -> tuple[Quantities, Pipeline]:
    """An index is a continuous abundance, whatever it is made from."""
    if not pipeline.index:
        return quantities, pipeline
    if "ion" not in pipeline.method.measures:
        raise InputError(
            f"{pipeline.test} models counts, and {pipeline.index} is not one; choose moderated-t, t or plgem"
        )
    indexed = Quantities({"ion": compute_index(pipeline.index, quantities)}, quantities.proteins)
    return indexed, replace(pipeline, measure="ion")


class Normalised(NamedTuple):
    """A pipeline's values as people look at them: by run, and with nothing imputed."""

    recipe: Recipe
    elements: pd.DataFrame  # at the finest level, as measured
    sizes: pd.Series  # what each run is divided by
    proteins: pd.DataFrame  # rolled up and normalised


def normalised(quantities: Quantities, design: Design, pipeline: Pipeline) -> Normalised:
    quantities, pipeline = _with_index(quantities, pipeline)
    measure = measure_for(quantities, pipeline)
    recipe = _recipe(quantities.matrices[measure], pipeline, measure)
    elements = _filtered(quantities, design, recipe)
    sizes = _sizes(by_sum(elements, recipe.level) if recipe.rollup == "sum" else elements, recipe)
    return Normalised(recipe, elements, sizes, ROLLUPS[recipe.rollup](elements / sizes, "protein"))


def _comparison(
    quantities: Quantities, design: Design, pipeline: Pipeline, measure: str, prepared: Prepared
) -> Comparison:
    recipe = _recipe(quantities.matrices[measure], pipeline, measure)
    matrix, sizes, peptides, loads = prepared.values(quantities, design, recipe)
    if measure == "count" and pipeline.method.whole_counts:
        _refuse_fractions(quantities.matrices[measure][list(design.runs["run"])], pipeline.test)
    if pipeline.impute not in (None, "none") and measure == "count":
        raise NotApplicable("a count of zero is not missing, so counts are not imputed; leave out --impute")
    places = quantities.proteins.index.get_indexer(proteins_of(matrix))
    lengths = quantities.proteins["length"].iloc[places]
    return Comparison(
        impute(matrix, pipeline.impute or "none", pipeline.seed),
        measure,
        design.condition == 1,
        sizes,
        design.blocks,
        design.pairs,
        lengths=lengths.to_numpy(dtype=float) if lengths.notna().any() else None,
        peptides=peptides,
        seed=pipeline.seed,
        anchored=recipe.normalisation in ("none", "reference"),
        conditions=design.condition,
        weights=(-1.0, 1.0, *[0.0] * (len(design.conditions) - 2)),
        nuisance=design.nuisance,
        normalisation=recipe.normalisation,
        places=places,
        loads=loads,
    )


def _recipe(matrix: pd.DataFrame, pipeline: Pipeline, measure: str) -> Recipe:
    method, is_count = pipeline.method, measure == "count"
    rollup = pipeline.rollup or ("sum" if is_count else method.rollup)
    choose(ROLLUPS, rollup, "rollup")
    if is_count and rollup != "sum":
        raise InputError(f"the rollup {rollup!r} is for ion abundances; counts are summed")
    usual = "reference" if pipeline.references else "total" if is_count else method.normalise
    normalisation = pipeline.normalise or usual
    if (normalisation == "reference") != bool(pipeline.references):
        raise InputError("--normalise reference and --reference go together; name the proteins, and no other way")
    choose(dict.fromkeys([*NORMALISATIONS, "reference"]), normalisation, "normalisation")
    if method.of_totals and normalisation not in ("total", *BY_UNCHANGED):
        log.warning("%s tests shares of the total, so --normalise %s is not used", pipeline.test, normalisation)
        normalisation = "total"
    return Recipe(
        measure=measure,
        min_runs=pipeline.min_runs or method.min_runs,
        level=_level(matrix, pipeline, measure),
        rollup=rollup,
        normalisation=normalisation,
        references=pipeline.references,
        as_observed=is_count and method.models_counts,
    )


def _filtered(quantities: Quantities, design: Design, recipe: Recipe) -> pd.DataFrame:
    matrix = quantities.matrices[recipe.measure][list(design.runs["run"])]
    if (empty := matrix.count() == 0).any():
        raise NotApplicable(
            f"run {listing(matrix.columns[empty])} is empty: it has no {MEASURE_NAMES[recipe.measure]}s; "
            "check the run, or remove it from the sample sheet"
        )
    matrix = present(matrix, design.groups, recipe.min_runs)
    if matrix.empty:
        raise NotApplicable(f"nothing was seen in {recipe.min_runs} runs of a condition; lower --min-runs")
    return matrix


def _sizes(matrix: pd.DataFrame, recipe: Recipe) -> pd.Series:
    if recipe.references:
        return reference_sizes(matrix, recipe.references, recipe.measure)
    return run_sizes(matrix, recipe.normalisation)


def _values(quantities: Quantities, design: Design, recipe: Recipe) -> Values:
    matrix = _filtered(quantities, design, recipe)
    peptides, roll = peptide_counts(matrix), ROLLUPS[recipe.rollup]
    if peptides is None and "peptides" in quantities.proteins and quantities.proteins["peptides"].notna().any():
        peptides = quantities.proteins["peptides"].fillna(1)
    if recipe.rollup == "sum":  # Milac et al. normalise each level after summing
        matrix = roll(matrix, recipe.level)
    sizes, samples = _sizes(matrix, recipe), list(design.runs["sample"])
    if recipe.as_observed:
        values = merge_replicates(matrix, samples, "sum")
        depth = sizes.groupby(pd.Index(samples), sort=False).sum().to_numpy()
    else:
        values = merge_replicates(roll(matrix / sizes, recipe.level), samples)
        depth = np.ones(values.shape[1])
    return Values(
        values.fillna(0) if recipe.measure == "count" else values,
        depth,
        None if peptides is None else peptides.reindex(proteins_of(values)).to_numpy(dtype=float),
        np.log2(sizes).groupby(pd.Index(samples), sort=False).mean().to_numpy(),
    )


def _level(matrix: pd.DataFrame, pipeline: Pipeline, measure: str) -> str:
    finest = level_of(matrix)
    level = pipeline.level or (finest if pipeline.method.combines_elements else "protein")
    choose(dict.fromkeys(LEVELS), level, "level")
    if LEVELS.index(level) < LEVELS.index(finest):
        raise NotApplicable(
            f"the {MEASURE_NAMES[measure]}s are by {finest}, so there is no {level} level; choose --level {finest}"
        )
    return level


def peptide_counts(matrix: pd.DataFrame) -> pd.Series | None:
    if level_of(matrix) == "protein":
        return None
    protein, peptide = (codes.astype(np.int64) for codes in matrix.index.codes[:2])
    names, width = matrix.index.levels[0], peptide.max() + 1
    protein_of_each_peptide = np.unique(protein * width + peptide) // width
    return pd.Series(np.bincount(protein_of_each_peptide, minlength=len(names)), names)


def _refuse_fractions(matrix: pd.DataFrame, test: str) -> None:
    rows, columns = np.nonzero(np.abs(matrix - matrix.round()).to_numpy() > 1e-6)
    if len(rows):
        raise NotApplicable(
            f"protein {proteins_of(matrix)[rows[0]]!r} has the fractional count {matrix.iat[rows[0], columns[0]]:g} in "
            f"run {matrix.columns[columns[0]]!r}, and {test} needs whole counts; use quasi-poisson instead"
        )
