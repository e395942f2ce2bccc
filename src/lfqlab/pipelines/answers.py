"""Running a pipeline on all that was asked of a sheet: several contrasts, and the test of any difference."""

import itertools
import logging
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.design.conditions import source_of
from lfqlab.design.contrasts import ANY, Contrast
from lfqlab.design.model import Design, design_of, joint_design
from lfqlab.design.questions import Questions
from lfqlab.design.roles import named, roles_of
from lfqlab.design.understood import say_what_was_understood, understood
from lfqlab.messages.errors import InputError, NotApplicable, listing
from lfqlab.messages.log import about, progress, quiet
from lfqlab.pipelines import assumptions
from lfqlab.pipelines.run import Fitted, by_protein
from lfqlab.pipelines.settings import Pipeline
from lfqlab.stats.models.multiple import simes
from lfqlab.tables.columns import MEASURE_NAMES

log = logging.getLogger(__name__)

PLAIN_OPTIONS = {"min_fold": 1, "null": "theoretical"}  # an F test has no other


class Answers(NamedTuple):
    tables: dict[str, pd.DataFrame]  # by contrast
    understood: list[str]
    design: Design


def answer(quantities: Quantities, sheet: pd.DataFrame, questions: Questions, pipeline: Pipeline) -> Answers:
    """One model serves every contrast that it can. Others are of the runs of their two conditions alone."""
    design = _design(sheet, questions, pipeline)
    lines = _described(design, sheet, pipeline)
    say_what_was_understood(lines, sheet)
    _say_which_measure(quantities, pipeline)
    if not pipeline.index and pipeline.measure != "count" and "ion" in pipeline.method.measures:
        assumptions.warn_of_filled_gaps(quantities, design)
    is_joint = pipeline.demands.any_design or questions.is_plain
    joint = Fitted(quantities, design, pipeline) if is_joint else None

    def fitted_for(contrast: Contrast) -> Fitted:
        if joint and design.can_estimate(contrast):
            return joint
        return Fitted(quantities, _own_design(sheet, contrast, pipeline), pipeline)

    tables = {}
    for contrast in progress(questions.contrasts, "contrasts"):
        with about(contrast.name if len(questions.contrasts) > 1 else None):
            tables[contrast.name] = _checked_results(fitted_for(contrast), contrast)
    if joint:
        assumptions.warn_of_pooling(joint.comparison, design, list(filter(design.can_estimate, questions.contrasts)))
        assumptions.warn_of_uneven_repeats(design, joint.comparison, pipeline)
    if questions.omnibus:
        fitted = joint or Fitted(quantities, design, pipeline)
        pairs = (fitted_for(pair).tested(pair) for pair in progress(list(_pairs(questions)), "pairs of conditions"))
        tables[ANY] = fitted.finished(_any_difference(fitted, pairs, questions), None)
    return Answers(tables, lines, design)


def _checked_results(fitted: Fitted, contrast: Contrast) -> pd.DataFrame:
    results = fitted.results(contrast)
    assumptions.warn_of_unlike_loads(fitted.comparison, fitted.design, contrast, results)
    assumptions.mention_uncalled_absences(fitted.design, contrast, results)
    return results


def _pairs(questions: Questions) -> Iterator[Contrast]:
    return (Contrast.between(case, control) for control, case in itertools.combinations(questions.conditions, 2))


def _design(sheet: pd.DataFrame, questions: Questions, pipeline: Pipeline) -> Design:
    """Of all the conditions. Contrasts that are beyond it, and are no pair of conditions either, are refused."""
    demands = pipeline.demands
    wider = [contrast for contrast in questions.contrasts if not contrast.is_pair]
    if wider and not demands.any_design:
        raise NotApplicable(
            f"{demands.test} compares two groups, and {wider[0].name!r} is not one condition less another; "
            "choose a test that takes any design (see `lfqlab methods`)"
        )
    if not demands.any_design and not questions.is_plain:  # each pair is checked in its turn
        if demands.paired and (roles := roles_of(sheet)).pairs:  # it fits nothing else, and must not seem to
            sheet = sheet.drop(columns=[name for name in roles.blocks if name not in roles.samples])
        demands = demands._replace(min_samples=1, paired=False, takes_blocks=demands.takes_blocks or demands.paired)
    # A block stays in the model while any pair can be compared within it, so that no patient counts twice.
    design = joint_design(sheet, questions.conditions, list(_pairs(questions)), demands)
    for contrast in (one for one in questions.contrasts if not design.can_estimate(one)):
        problem = f"{source_of(sheet)}: {contrast.name!r} is confounded with {named(t.column for t in design.terms)}"
        if not contrast.is_pair:
            raise InputError(f"{problem}; compare conditions that share them, or one condition with another")
        _own_design(sheet, contrast, pipeline)  # which may be refused too
        log.warning("%s, so it is tested on the runs of its two conditions alone", problem)
    if questions.omnibus and (apart := [pair.name for pair in _pairs(questions) if not design.can_estimate(pair)]):
        log.warning(
            "%s: the test of any difference includes %s, confounded with %s, so a difference between those passes "
            "for one between the conditions",
            *(source_of(sheet), listing(apart), named(term.column for term in design.terms)),
        )
    return design


def _own_design(sheet: pd.DataFrame, contrast: Contrast, pipeline: Pipeline) -> Design:
    try:
        return design_of(sheet, contrast.cases[0], contrast.controls[0], pipeline.demands)
    except InputError as error:
        raise type(error)(f"{error}; or ask for other contrasts than {contrast.name!r}") from None


def _described(design: Design, sheet: pd.DataFrame, pipeline: Pipeline) -> list[str]:
    lines = understood(design, sheet)
    if not pipeline.demands.any_design and len(design.conditions) > 2:
        lines[0] += f"; {pipeline.demands.test} compares two groups, so each pair of conditions is tested on its own"
    return lines


def _say_which_measure(quantities: Quantities, pipeline: Pipeline) -> None:
    takes_either = len(pipeline.method.measures) > 1 and not pipeline.method.both_measures
    if takes_either and len(quantities.matrices) > 1 and not (pipeline.measure or pipeline.index):
        log.info("the %ss are tested; --measure chooses the others", MEASURE_NAMES[pipeline.method.measures[0]])


def _any_difference(fitted: Fitted, pairs: Iterator[pd.DataFrame], questions: Questions) -> pd.DataFrame:
    """The test's own F test where it has one and that covers all conditions; else Simes' p-value over the `pairs`."""
    method, (own, shared) = fitted.pipeline.method, fitted.options()
    is_plain = all(shared.get(name, value) == value for name, value in PLAIN_OPTIONS.items())
    is_whole = fitted.pipeline.demands.any_design and all(map(fitted.design.can_estimate, _pairs(questions)))
    if method.omnibus and is_plain and is_whole:
        return by_protein(method.omnibus(fitted.comparison, **own))
    with quiet():  # nobody asked about these pairs
        tables = list(pairs)
    p = pd.concat([table["p_value"] for table in tables], axis=1)
    largest = pd.concat([table["statistic"].abs() for table in tables], axis=1).max(axis=1)
    combined = simes(p.to_numpy(dtype=float))
    note = np.where(np.isnan(combined), "not tested: too few values in any two conditions", "")
    return pd.DataFrame({"log2_fold_change": np.nan, "statistic": largest, "p_value": combined, "note": note}, p.index)


def stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """One table, with a `contrast` column."""
    results = pd.concat([table.assign(contrast=name) for name, table in tables.items()], ignore_index=True)
    first = next(iter(tables.values())).attrs
    backgrounds = {name: table.attrs["background"] for name, table in tables.items() if "background" in table.attrs}
    results.attrs = {name: first[name] for name in ("uses", "test", "source")} | {"backgrounds": backgrounds}
    return results
