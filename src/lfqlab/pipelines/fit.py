"""The stage `fit`: a pipeline's test on its rollups, for each contrast."""

import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.datasets.dataset import Dataset
from lfqlab.design.contrasts import JOINT, Contrast, by_model, every_pair
from lfqlab.design.model import Design
from lfqlab.design.sample_sheet import SampleSheet
from lfqlab.design.summary import tell_design
from lfqlab.messages import NotApplicable, Note, Weight, about, collecting, listing, notice, progress, quiet, tell
from lfqlab.pipelines import assumptions
from lfqlab.pipelines.designs import designs_of, run_selections
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.pipelines.recipes import recipes_of
from lfqlab.pipelines.results import Result
from lfqlab.pipelines.rollup import Rollup, roll_up
from lfqlab.pipelines.run_test import TestInput, by_protein, estimate, prepare_test, run_test, to_result, without_unseen
from lfqlab.stats.models.multiple_testing import simes

PLAIN_OPTIONS = {"min_fold": 1, "null": "theoretical"}  # an F test has no other


def fit(
    rollups: Sequence[Rollup],
    measures: Collection[str],
    contrasts: Sequence[Contrast],
    designs: Mapping[str, Design],
    pipeline: Pipeline,
) -> dict[str, Result]:
    """Return the result of each contrast, on data that have these measures. `designs_of` gives the designs."""
    inputs: dict[int, TestInput] = {}

    def input_for(contrast: Contrast) -> TestInput:
        design = designs[contrast.name]
        if id(design) not in inputs:
            inputs.clear()  # only the model of all the conditions is used twice, and each can be large
            inputs[id(design)] = prepare_test(rollups, measures, design, pipeline)
        return inputs[id(design)]

    results = {}
    directed = [contrast for contrast in contrasts if contrast.is_directed]
    for contrast in progress(directed, "contrasts"):
        given = input_for(contrast)
        results[contrast.name] = _fit_contrast(given, contrast, pipeline, names_contrast=len(directed) > 1)
        sharing = [other for other in directed if designs[other.name] is given.design]
        if given.presence and contrast is sharing[-1]:
            if not contrast.slope:
                assumptions.warn_of_pooling(given.comparison, given.design, sharing)
            assumptions.warn_of_uneven_repeats(given.design, given.comparison, pipeline)
    for joint in (contrast for contrast in contrasts if contrast.parts):
        given = input_for(joint)
        results[joint.name] = to_result(given, _joint_test(given, joint, pipeline), joint, pipeline)
    for omnibus in (contrast for contrast in contrasts if contrast.is_omnibus):
        given = input_for(omnibus)
        pairs = progress(every_pair(omnibus.conditions), "pairs of conditions")
        of_pairs = (run_test(input_for(pair), pair, pipeline) for pair in pairs)
        results[omnibus.name] = to_result(given, _any_difference(given, of_pairs, pipeline), omnibus, pipeline)
    return results


def _fit_contrast(given: TestInput, contrast: Contrast, pipeline: Pipeline, names_contrast: bool) -> Result:
    began = time.process_time()
    place = contrast.name if names_contrast else None
    with about(place):
        statistics = estimate(given, contrast, pipeline)
    has_wide_background = statistics.attrs.get("has_wide_background")
    result = to_result(given, statistics, contrast, pipeline)
    result = replace(result, seconds=time.process_time() - began + sum(rollup.seconds for rollup in given.rollups))
    if given.presence and has_wide_background:
        plain = replace(pipeline, options={**pipeline.options, "null": "theoretical"})
        with quiet():
            without_background = to_result(given, estimate(given, contrast, plain), contrast, plain)
        with about(place):
            assumptions.warn_of_lost_calls(result, without_background, pipeline.fdr)
    if given.presence:
        assumptions.warn_of_unlike_loads(given.comparison, given.design, contrast, result)
        result = assumptions.with_notes_on_signs(given.comparison, given.design, contrast, result, pipeline.fdr)
        assumptions.mention_uncalled_absences(given.comparison, given.design, contrast, result.table, pipeline.fdr)
    return result


def _joint_test(given: TestInput, joint: Contrast, pipeline: Pipeline) -> pd.DataFrame:
    """Run the test's own F test of the contrasts, if it has one that covers them. Else take Simes' p over them."""
    method, weights = pipeline.method, np.array([part.over(given.design.conditions) for part in joint.parts])
    # A test against a smaller model, such as the omnibus test, sees only what differs within the subjects.
    needs_subjects = any(given.comparison.with_contrast(row).is_between_subjects for row in weights)
    if method.joint and _has_plain_options(pipeline) and not (needs_subjects and method.omnibus):
        statistics = method.joint(given.comparison.with_joint(weights), **pipeline.split_arguments()[0])
        return without_unseen(given, by_protein(statistics), joint)
    notice(
        problem=f"{pipeline.test} has no F test of this hypothesis, so {JOINT!r} joins the p-values by Simes' method"
    )
    of_parts = (run_test(given, part, pipeline) for part in joint.parts)
    return _by_simes(of_parts, "not tested: too few values for any of the contrasts")


def _any_difference(given: TestInput, of_pairs: Iterator[pd.DataFrame], pipeline: Pipeline) -> pd.DataFrame:
    """Run the test's own F test, if it has one that covers all the conditions. Else take Simes' p over the pairs."""
    method, design = pipeline.configured_method, given.design
    if (
        method.omnibus
        and _has_plain_options(pipeline)
        and method.any_design
        and all(map(design.can_estimate, every_pair(design.conditions)))
    ):
        return by_protein(method.omnibus(given.comparison, **pipeline.split_arguments()[0]))
    return _by_simes(of_pairs, "not tested: too few values in any two conditions")


def _has_plain_options(pipeline: Pipeline) -> bool:
    shared = pipeline.split_arguments()[1]
    return all(shared.get(name, value) == value for name, value in PLAIN_OPTIONS.items())


def _by_simes(of_contrasts: Iterator[pd.DataFrame], untested: str) -> pd.DataFrame:
    """Join several contrasts' tables into one of Simes' p-values. `untested` is the note of a protein without any."""
    with quiet():  # these contrasts were not asked about, or have had their warnings
        tables = list(of_contrasts)
    p = pd.concat([table["p_value"] for table in tables], axis=1)
    largest = pd.concat([table["statistic"].abs() for table in tables], axis=1).max(axis=1)
    combined = simes(p.to_numpy(dtype=float))
    note = np.where(np.isnan(combined), untested, "")
    table = pd.DataFrame({"log2_fold_change": np.nan, "statistic": largest, "p_value": combined, "note": note}, p.index)
    table.attrs = {"by_simes": True}
    return table


def fit_pair(
    rollups: Sequence[Rollup],
    measures: Collection[str],
    sheet: SampleSheet,
    case: str,
    control: str,
    pipeline: Pipeline,
) -> Result:
    """Test one case against one control, on their own runs."""
    contrasts = [Contrast.between(case, control)]
    (result,) = fit(rollups, measures, contrasts, designs_of(sheet, contrasts, pipeline), pipeline).values()
    return result


def fit_dataset(
    dataset: Dataset, rollups: Sequence[Rollup], contrasts: Sequence[Contrast], name: str, pipeline: Pipeline
) -> dict[str, Result]:
    """Return the result of each contrast of a dataset. One that the data do not allow costs only its own rows."""
    results: dict[str, Result] = {}
    for together in by_model(contrasts):
        try:
            with collecting() as notes:
                fitted = _fit_one_model(dataset, rollups, together, pipeline)
        except NotApplicable as error:
            tell(Note(name, ["not tested: ", error.problem], error.remedy, Weight.NOTICE))
            results |= {contrast.name: Result(name, refusal=error.note) for contrast in together}
            continue
        for contrast, result in fitted.items():
            all_notes = [*result.notes, *(note for note in notes if note not in result.notes)]
            results[contrast] = replace(result, pipeline=name, notes=all_notes).with_excluded_proteins(
                dataset.excluded_proteins
            )
    return results


def _fit_one_model(
    dataset: Dataset, rollups: Sequence[Rollup], contrasts: Sequence[Contrast], pipeline: Pipeline
) -> dict[str, Result]:
    sheet = dataset.observed_sheet
    if absent := set(contrasts[0].conditions) - set(sheet.conditions):
        problem = f"nothing was observed in the condition {listing(sorted(absent))}"
        raise NotApplicable(problem=problem, remedy="check its runs")
    designs = designs_of(sheet, contrasts, pipeline)
    tell_design(designs[contrasts[0].name].summary, sheet)
    return fit(rollups, dataset.measures, contrasts, designs, pipeline)


def fit_each(
    data: Dataset | Quantities, sheet: SampleSheet, case: str, control: str, pipelines: Mapping[str, Pipeline]
) -> Iterator[Result]:
    """Roll up and test one pair of conditions by each pipeline, in memory, for resampling that refits many times.

    Pipelines that roll up alike share that work, and those that need the same of a design share a design.
    Two that differ only in whether they name the measure that both end up with share their result.
    """
    contrasts, rollups = [Contrast.between(case, control)], list[Rollup]()
    designs_by_needs: dict[tuple[object, ...], dict[str, Design]] = {}
    results: dict[str, Result] = {}
    for name, pipeline in pipelines.items():
        needs = (pipeline.configured_method.needs_of_design, pipeline.blocks)
        try:
            quantities = (
                data if isinstance(data, Quantities) else data.quantities(pipeline.shared_rule, pipeline.transferred)
            )
            if needs not in designs_by_needs:
                designs_by_needs[needs] = designs_of(sheet, contrasts, pipeline)
            designs, made = designs_by_needs[needs], {rollup.recipe for rollup in rollups}
            recipes = recipes_of(pipeline, quantities.matrices)
            work = repr((replace(pipeline, measure=None), recipes))
            if work not in results:
                new = [recipe for recipe in recipes if recipe.name not in made]
                rollups += roll_up(quantities, run_selections(designs), new, explain=False)
                (results[work],) = fit(rollups, quantities.matrices, contrasts, designs, pipeline).values()
        except NotApplicable as error:
            yield Result(name, refusal=error.note)
        else:
            yield replace(results[work], pipeline=name)
