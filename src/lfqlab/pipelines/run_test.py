"""Running a pipeline's test on the rollups of one design, and completing its table for the user."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy

from lfqlab.abundance.impute import impute
from lfqlab.abundance.indices import INDICES
from lfqlab.abundance.quantities import level_of, proteins_of
from lfqlab.design.contrasts import Contrast
from lfqlab.design.model import Design
from lfqlab.layout import OnDemand
from lfqlab.messages import InputError, NotApplicable, Setting, counted, listing, warn
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.pipelines.presence import Presence, presence_of
from lfqlab.pipelines.recipes import Recipe, count_recipe, main_recipe, peptide_recipe
from lfqlab.pipelines.results import Result, Steps, is_called
from lfqlab.pipelines.rollup import Rollup, find_rollup
from lfqlab.stats.comparison import Comparison, Subjects, model_of
from lfqlab.stats.models.multiple_testing import adjust, adjustment_used
from lfqlab.stats.models.refinements import refine
from lfqlab.tables.columns import RESULT_COLUMNS, Floats

FEWEST_TO_NORMALISE = 20  # proteins
LEAST_USEFUL_P = 0.005  # a test that cannot go lower makes calls only if a tenth of the proteins change
ROUNDING = 1e-9
CONFIDENCE = 0.95
REQUIRED_COLUMNS = ("log2_fold_change", "statistic", "p_value", "note")
ERROR_COLUMNS = ["standard_error", "ci_low", "ci_high"]
PEPTIDE_RATIOS = OnDemand("lfqlab.pipelines.ratios", "from_peptide_ratios")  # it uses a test's module


class TestInput(NamedTuple):
    """The values and the design that a test needs, which are made once for all the contrasts of that design."""

    design: Design
    comparison: Comparison
    rollups: list[Rollup]  # those that the comparison was made from
    recipes: list[Recipe]  # theirs, as they were carried out
    peptides: Comparison | None  # for a fold change from the peptides' ratios
    presence: Presence | None  # if the rollups say which samples saw each protein


def prepare_test(rollups: Sequence[Rollup], measures: Collection[str], design: Design, pipeline: Pipeline) -> TestInput:
    """Find the rollups that the pipeline needs for this design, and make its `Comparison` of them."""
    recipe = main_recipe(pipeline, measures)
    used = [find_rollup(rollups, recipe, design.selected)]
    recipes = [_as_carried_out(recipe, used[0])]
    comparison, peptides = comparison_of(used[0], recipe, design, pipeline), None
    if of_counts := count_recipe(pipeline, measures):
        try:
            counts = find_rollup(rollups, of_counts, design.selected)
            comparison = replace(
                comparison, counts=comparison_of(counts, of_counts, design, replace(pipeline, impute=None))
            )
            used.append(counts)
            recipes.append(_as_carried_out(of_counts, counts))
        except NotApplicable as error:
            warn(problem=["only the intensities are used, since ", error.problem])
    if of_peptides := peptide_recipe(pipeline, measures):
        peptides = comparison_of(find_rollup(rollups, of_peptides, design.selected), of_peptides, design, pipeline)
    return TestInput(design, comparison, used, recipes, peptides, presence_of(used, design, pipeline))


def _as_carried_out(recipe: Recipe, rollup: Rollup) -> Recipe:
    return recipe._replace(level=level_of(rollup.values), normalisation=rollup.normalisation or recipe.normalisation)


def comparison_of(rollup: Rollup, recipe: Recipe, design: Design, pipeline: Pipeline) -> Comparison:
    """Return what a test is given. Its contrast is the design's slope, or its second condition less its first."""
    if rollup.fractional_count and pipeline.method.whole_counts:
        problem = f"{rollup.fractional_count}, and {pipeline.test} needs whole counts"
        raise NotApplicable(problem=problem, remedy="use quasi-poisson instead")
    if pipeline.impute not in (None, "none") and recipe.measure == "count":
        problem = "a count of zero is not missing, so counts are not imputed"
        raise NotApplicable(problem=problem, remedy=["leave out ", Setting("impute")])
    values = impute(rollup.values, pipeline.impute or "none", pipeline.seed)
    if recipe.abundance_index and pipeline.method.takes_zeros and INDICES[recipe.abundance_index].measures == ["count"]:
        values = values.fillna(0)
    places = rollup.proteins.index.get_indexer(proteins_of(values))
    lengths, peptides = rollup.proteins["length"].iloc[places], rollup.proteins.get("peptides_used")
    return Comparison(
        values,
        recipe.measure,
        (design.slope.halves if design.slope else design.condition) == 1,
        rollup.samples["size"].to_numpy(),
        design.blocks,
        design.pairs,
        lengths=lengths.to_numpy(dtype=float) if lengths.notna().any() else None,
        peptides=None if peptides is None else peptides.iloc[places].to_numpy(dtype=float),
        seed=pipeline.seed,
        anchored=recipe.normalisation in ("none", "reference"),
        conditions=design.condition,
        weights=(0.0,) * len(design.conditions) if design.slope else (-1.0, 1.0, *[0.0] * (len(design.conditions) - 2)),
        halves=design.slope.halves if design.slope else None,
        nuisance=_nuisance(design, recipe),
        normalisation=recipe.normalisation,
        places=places,
        loads=rollup.samples["load"].to_numpy(),
        subjects=_subjects(design, recipe),
        imputed=None if pipeline.impute in (None, "none") else rollup.values.isna().to_numpy(),
    )


def _nuisance(design: Design, recipe: Recipe) -> Floats | None:
    """Return the model's columns for the covariates, and for all blocks but the largest.

    If a batch differs within samples, the rollup takes it out of intensities only, so counts get columns for it here.
    """
    parts = [design.nuisance, design.batch_shares if recipe.measure == "count" else None]
    known = [part for part in parts if part is not None]
    return np.hstack(known) if known else None


def _subjects(design: Design, recipe: Recipe) -> Subjects | None:
    if not (design.subjects and (without := design.without_subjects)):
        return None
    conditions = np.eye(len(design.conditions))[design.condition]
    return Subjects(design.subjects.matrix, model_of(conditions, without.blocks, _nuisance(without, recipe)))


def run_test(given: TestInput, contrast: Contrast, pipeline: Pipeline) -> pd.DataFrame:
    """Return the test's own table for one contrast, with a row for each protein that it was given."""
    comparison, method = _with_contrast(given.comparison, given.design, contrast), pipeline.method
    own, shared = pipeline.split_arguments()
    statistics = method.function(comparison, **own)
    _check_statistics(statistics, pipeline.test)
    statistics = by_protein(refine(statistics, comparison.anchored, **shared) if method.has_errors else statistics)
    return without_unseen(given, statistics, contrast)


def without_unseen(given: TestInput, statistics: pd.DataFrame, contrast: Contrast) -> pd.DataFrame:
    """Take the p-value from proteins that none of the contrast's samples saw. Zeros and imputed values get one."""
    if given.presence and (len(given.design.conditions) > 2 or contrast.slope):
        unseen = given.presence.samples(given.presence.groups_of(contrast)).reindex(statistics.index) == 0
        statistics.loc[unseen, ["p_value", "note"]] = np.nan, ""
    return statistics


def estimate(given: TestInput, contrast: Contrast, pipeline: Pipeline) -> pd.DataFrame:
    """Run the test, and take the fold changes from the peptides' ratios instead if the pipeline asks for that."""
    statistics = run_test(given, contrast, pipeline)
    if given.peptides is None:
        return statistics
    ratios = PEPTIDE_RATIOS(_with_contrast(given.peptides, given.design, contrast), pipeline.ratio)
    statistics["log2_fold_change"] = ratios.reindex(statistics.index).fillna(statistics["log2_fold_change"])
    return statistics.drop(columns=["standard_error", "df"], errors="ignore")  # they are not of this estimate


def _with_contrast(comparison: Comparison, design: Design, contrast: Contrast) -> Comparison:
    if contrast.slope:
        return comparison
    weights = contrast.over(design.conditions)
    is_the_only_one = tuple(weights) == comparison.weights == (-1, 1)  # so there is no fit to share
    return comparison if is_the_only_one else comparison.with_contrast(weights)


def to_result(given: TestInput, statistics: pd.DataFrame, contrast: Contrast, pipeline: Pipeline) -> Result:
    """Complete a test's table with q-values, intervals and a row for every protein."""
    facts = statistics.attrs  # a test returns a plain table, so its other facts can leave it only in this way
    smallest_p, adjustment = facts.get("smallest_p", 0.0), None
    if "q_value" not in statistics or pipeline.adjust:
        p, asked = statistics["p_value"].to_numpy(dtype=float), pipeline.adjust or pipeline.method.adjust
        statistics["q_value"], adjustment = adjust(p, asked), adjustment_used(p, asked)
    statistics.attrs = {}  # or pandas would copy them at every step
    table = statistics.reindex(given.rollups[0].proteins.index)
    if (is_untested := table["p_value"].isna().to_numpy()).any():
        table.loc[is_untested, table.columns.drop("note")] = np.nan
    if slope := given.design.slope:  # the test saw the change over the whole span, so that units cannot matter
        table[table.columns.intersection(["log2_fold_change", "standard_error"])] /= slope.span
    columns = {"protein": table.index, **{name: table[name].array for name in table if name != "df"}}
    added = _intervals(table)
    if given.presence:
        _warn_of_limits(given.comparison, table, smallest_p, pipeline)
        added |= {name: cells.array for name, cells in given.presence.columns(contrast).items()}
        columns["note"] = given.presence.notes(table, contrast).array
    measures = [part.measure for part in (given.comparison.counts, given.comparison) if part]
    is_between_subjects = (
        given.design.subjects is not None
        and contrast.is_directed
        and _with_contrast(given.comparison, given.design, contrast).is_between_subjects
    )
    result = Result(
        pipeline=pipeline.test,
        table=pd.DataFrame(dict.fromkeys([*RESULT_COLUMNS, *added]) | columns | added),
        test=pipeline.test,
        measures=INDICES[pipeline.index].measures if pipeline.index else measures,
        smallest_p=smallest_p,
        min_fold=pipeline.min_fold,
        log2_threshold=float(np.log2(pipeline.min_fold) / (slope.span if slope else 1)),
        background=facts.get("background", {}),
        design=given.design.summary,
        notes=[note for rollup in given.rollups for note in rollup.notes],
        steps=Steps(
            given.design,
            given.recipes,
            adjustment,
            facts.get("has_background", False),
            "by_simes" in facts,
            is_between_subjects,
        ),
    )
    return replace(result, seen=given.presence.seen, sizes=given.presence.sizes) if given.presence else result


def _warn_of_limits(comparison: Comparison, table: pd.DataFrame, smallest_p: float, pipeline: Pipeline) -> None:
    """Warn if there are too few proteins to normalise on, or too few samples for a permutation test to call any."""
    proteins = len(comparison.values.index.unique("protein"))
    if proteins < FEWEST_TO_NORMALISE and not comparison.anchored:
        warn(
            problem=f"the runs were normalised on only {counted(proteins, 'protein')}, so a change in one protein "
            "shifts all the others and may be hidden",
            remedy=["give ", Setting("normalise", "none"), ", or name unchanged proteins with ", Setting("reference")],
            topic="too few proteins to normalise",
        )
    if smallest_p > LEAST_USEFUL_P and not is_called(table, pipeline.fdr).any():
        warn(
            problem=f"with so few samples, {pipeline.test} cannot give a p-value under {smallest_p:.2g}, so a lack of "
            "calls means little",
            remedy="choose a test that does not use permutations, such as the default",
            topic="too few permutations",
        )


def _check_statistics(statistics: pd.DataFrame, test: str) -> None:
    """Refuse a table that lacks a column or has an impossible p-value, as another package's test may return."""
    if lacking := [name for name in REQUIRED_COLUMNS if name not in getattr(statistics, "columns", ())]:
        problem = f"the test {test!r} gives no {listing(lacking)}"
        raise InputError(problem=problem, remedy="have it return comparison.result(...)")
    for column in statistics.columns.intersection(["p_value", "q_value"]):
        if (outside := (statistics[column] < 0) | (statistics[column] > 1 + ROUNDING)).any():
            raise InputError(
                problem=f"the test {test!r} gives {outside.idxmax()!r} a {column} of "
                f"{statistics[column][outside].iloc[0]:g}, which is outside 0 to 1",
                remedy="mend the test, or choose another",
            )


def _intervals(results: pd.DataFrame) -> dict[Any, Any]:
    if not {"standard_error", "df"} <= set(results):
        return {name: results[name].to_numpy() if name in results else np.nan for name in ERROR_COLUMNS}
    change, error = results["log2_fold_change"].to_numpy(), results["standard_error"].to_numpy()
    distinct, which = np.unique(results["df"].to_numpy(dtype=float), return_inverse=True)
    half_width = scipy.special.stdtrit(distinct, (1 + CONFIDENCE) / 2)[which] * error
    return {"standard_error": error, "ci_low": change - half_width, "ci_high": change + half_width}


def by_protein(elements: pd.DataFrame) -> pd.DataFrame:
    """Give each protein Simes' p-value over its tested elements, and their median fold change and statistic."""
    if elements.index.nlevels == 1:
        return elements
    with_p = elements.dropna(subset="p_value")
    grouped = with_p.groupby(level="protein")
    simes = with_p["p_value"] * grouped["p_value"].transform("size") / grouped["p_value"].rank(method="max")
    proteins = grouped[["log2_fold_change", "statistic"]].median()
    proteins["p_value"] = simes.groupby(level="protein").min()
    # The note of the element that decided the p-value, or of any if none was tested.
    reasons = elements.sort_values("p_value", kind="stable")["note"].groupby(level="protein").first()
    proteins = proteins.reindex(reasons.index).assign(note=reasons)
    proteins.attrs = elements.attrs
    return proteins
