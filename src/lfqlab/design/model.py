"""The design: the model of some conditions of a sample sheet, checked against what the test needs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.design.contrasts import Contrast, every_pair
from lfqlab.design.method import LINEAR_MODEL, Method
from lfqlab.design.sample_sheet import ONE_CONDITION, SampleSheet, quote_headers, samples_of
from lfqlab.design.terms import (
    Term,
    batch_share_term,
    category_term,
    check_last_term,
    covariate_term,
    differs_within_a_sample,
    is_estimable,
    is_numeric,
    model_rank,
    slope_values,
)
from lfqlab.messages import InputError, NotApplicable, Phrase, Setting, listing, notice, warn
from lfqlab.tables.columns import Floats, Ints


class Slope(NamedTuple):
    """The slope that a design tests. It is the design's first term, scaled so that its effect is over the span."""

    column: str
    span: float  # from the least value to the greatest
    # 1 in the higher half of a condition's values, by rank, and otherwise -1. It is 0 if the condition has one value.
    halves: Ints


class Design(NamedTuple):
    """Which runs are which samples, and the parts of their model matrix. Each array has a row for each sample."""

    runs: pd.DataFrame  # `run`, `sample`, `condition` and perhaps `batch`, in the order of `conditions`
    conditions: list[str]
    condition: Ints  # each sample's condition, as a position in `conditions`
    merged_by: list[str]  # the columns that made several runs one sample
    terms: Sequence[Term] = ()
    blocks: Ints | None = None  # the block with most categories; for a test that fits no model, all blocks crossed
    nuisance: Floats | None = None  # the other blocks' indicators, and the covariates
    pairs: Ints | None = None  # each sample's pair, for a paired test
    subjects: Term | None = None  # individuals in several conditions, if the test can compare between them
    without_subjects: "Design | None" = None  # the same design without that term, for contrasts between subjects
    batch_shares: Floats | None = None  # see `Term.is_within_samples`
    summary: Sequence[Phrase] = ()  # what was understood of the sheet, for the user to check
    slope: Slope | None = None  # if that is what the design tests

    @property
    def selected(self) -> list[str]:
        """The sheet's conditions whose runs it has. They are its `conditions`, unless a slope stands in for them."""
        return list(self.runs["condition"].unique()) if self.slope else self.conditions

    @property
    def of_slope(self) -> Floats:
        """The slope, as weights of the conditions and the first term."""
        return np.append(np.zeros(len(self.conditions)), 1)

    @property
    def runs_by_condition(self) -> list[list[str]]:
        return [list(self.runs["run"][self.runs["condition"] == condition]) for condition in self.conditions]

    def can_estimate(self, contrast: Contrast, any_between_subjects: bool = False) -> bool:
        """Return whether the model can estimate the contrast, within the subjects or else between them.

        One condition less another is better tested on its own runs than between subjects, and so counts only with
        `any_between_subjects`.
        """
        design = self if contrast.is_pair and not any_between_subjects else self.without_subjects or self
        weights = self.of_slope if contrast.slope else contrast.over(design.conditions)
        return is_estimable(design.condition, design.terms, weights)


def design_of(
    sheet: SampleSheet, case: str, control: str, method: Method = LINEAR_MODEL, use_blocks: bool = True
) -> Design:
    """Return the design of these two conditions alone."""
    case, control = sheet.find_condition(case), sheet.find_condition(control)
    if case == control:
        problem = f"case and control are both {case!r}"
        raise InputError(place=sheet.source, problem=problem, remedy="name two conditions")
    return joint_design(sheet, [control, case], method, use_blocks)


def joint_design(whole_sheet: SampleSheet, conditions: Sequence[str], method: Method, use_blocks: bool) -> Design:
    """Return the design that fits the runs of all these conditions in one model.

    A block stays in it while any two conditions can be compared within that block, so that no patient counts twice.
    """
    sheet = _sorted_selection(whole_sheet, conditions)
    if sheet.slope_column and not _has_slope_within_conditions(sheet):  # the conditions say all that it does
        others = [column for column in sheet.covariate_columns if column != sheet.slope_column]
        sheet = replace(sheet, slope_column=None, covariate_columns=others)
    samples, merged_by = samples_of(sheet)
    condition = pd.Index(conditions).get_indexer(sheet.table["condition"][~samples.duplicated()])
    design = Design(_runs_table(sheet, samples), list(conditions), condition, merged_by)
    _check_sizes(design, sheet, method)
    if sheet.covariate_columns and not method.any_design:
        raise NotApplicable(
            place=sheet.source,
            problem=f"{method.name} compares two groups, and cannot allow for {quote_headers(sheet.covariate_columns)}",
            remedy=[
                "leave out ",
                Setting("covariates"),
                ", or choose a test that takes any design (see `lfqlab methods`)",
            ],
        )
    if method.paired:
        pairs = _pair_term(design, sheet, method)
        return design._replace(pairs=pairs.codes, terms=[pairs])
    categories = _categories_to_fit(sheet, whole_sheet, method) if use_blocks else []
    terms = _terms_that_fit(design, sheet, [*categories, *sheet.covariate_columns], method)
    return _with_subjects(_with_terms(design, terms, method), sheet, method)


def slope_design(whole_sheet: SampleSheet, conditions: Sequence[str], method: Method, use_blocks: bool) -> Design:
    """Return the design that tests the sheet's slope, which is common to these conditions.

    Each condition has a level of its own, unless each has only one value of the slope, as when they name the doses.
    """
    sheet, column = _sorted_selection(whole_sheet, conditions), whole_sheet.slope_column
    assert column
    samples, merged_by = samples_of(sheet)
    is_first, fitted = ~samples.duplicated().to_numpy(), list(conditions)
    values, condition = slope_values(sheet)[is_first], pd.Index(fitted).get_indexer(sheet.table["condition"][is_first])
    if not _has_slope_within_conditions(sheet):
        fitted, condition = [ONE_CONDITION], np.zeros_like(condition)
    _note_conditions_of_one_value(sheet, column, are_fitted=len(fitted) > 1)
    slope = Slope(column, float(np.ptp(values)), _halves(values, condition))
    design = Design(_runs_table(sheet, samples), fitted, condition, merged_by, slope=slope)
    categories = _categories_to_fit(sheet, whole_sheet, method) if use_blocks else []
    columns = list(dict.fromkeys([column, *categories, *sheet.covariate_columns]))
    return _with_subjects(_with_terms(design, _terms_that_fit(design, sheet, columns, method), method), sheet, method)


def _has_slope_within_conditions(sheet: SampleSheet) -> bool:
    """Return whether the sheet has a slope, and some condition has several values of it."""
    return sheet.treatments.nunique() > len(sheet.conditions)


def _halves(values: Floats, condition: Ints) -> Ints:
    by_condition = pd.Series(values).groupby(condition)
    is_higher = 2 * by_condition.rank() > by_condition.transform("size") + 1
    return np.where(is_higher, 1, -1) * (by_condition.transform("nunique") > 1).to_numpy()


def _note_conditions_of_one_value(sheet: SampleSheet, column: str, are_fitted: bool) -> None:
    """Tell the user of conditions that add nothing to the slope, or that the slope does not tell apart."""
    values = sheet.treatments.groupby(sheet.table["condition"], sort=False).nunique()
    if are_fitted and (values == 1).any():
        warn(
            place=sheet.source,
            problem=f"the slope is fitted within conditions, so the runs of {listing(values.index[values == 1])}, "
            f"which have only one {column!r}, add nothing to it",
            remedy="if they are a point of the same line, as untreated controls are, give them that line's condition",
        )
    elif not are_fitted and len(values) > len(set(slope_values(sheet))):
        warn(
            place=sheet.source,
            problem=f"each condition has only one {column!r}, so one line is fitted through them all, and what else "
            "differs between them is not allowed for",
            remedy=["put that, such as the genotype, in a column of its own, and name it with ", Setting("condition")],
        )


def runs_of_conditions(sheet: SampleSheet, conditions: Sequence[str]) -> pd.DataFrame:
    """Return the `runs` that every design of these conditions has, whatever its test needs."""
    selected = _sorted_selection(sheet, conditions)
    return _runs_table(selected, samples_of(selected)[0])


def _sorted_selection(sheet: SampleSheet, conditions: Sequence[str]) -> SampleSheet:
    """Select these conditions' runs, sorted so that sampled permutations do not depend on the sheet's order."""
    rows = sheet.table[sheet.table["condition"].isin(conditions)].sort_values("run")
    return sheet.with_rows(rows.iloc[np.argsort(pd.Index(conditions).get_indexer(rows["condition"]), kind="stable")])


def _runs_table(sheet: SampleSheet, samples: pd.Series) -> pd.DataFrame:
    """Return each run's sample and condition, and its `batch` if the blocks differ among the runs of a sample."""
    rows = sheet.table
    runs = pd.DataFrame({"run": rows["run"], "sample": samples, "condition": rows["condition"]})
    within_samples = [name for name in sheet.block_columns if differs_within_a_sample(rows[name], samples)]
    return runs.assign(batch=rows.groupby(within_samples).ngroup()) if within_samples else runs


def _merged_by_other_columns(design: Design) -> list[str]:
    """Return the columns, such as "patient", that made several runs one sample although they are not `sample`."""
    return [name for name in design.merged_by if name != "sample"]


def _after_merging(design: Design, sheet: SampleSheet) -> str:
    """Return the words that explain, in an error, why there are fewer samples than rows in the sheet."""
    if columns := _merged_by_other_columns(design):
        return f" once the runs that share a {quote_headers(columns)} are merged"
    return " once its fractions are added up" if sheet.fractions_summed else ""


def _check_sizes(design: Design, sheet: SampleSheet, method: Method) -> None:
    """Refuse a design in which a condition has fewer samples than the test needs."""
    samples = design.runs.drop_duplicates("sample")
    # In a model, a lone sample can borrow the others' error. Of two conditions, it is more likely a mistake.
    may_borrow = method.any_design and (len(design.conditions) > 2 or _merged_by_other_columns(design))
    if may_borrow and len(samples) > len(design.conditions):
        return
    for condition, members in samples.groupby("condition")["run"]:
        if len(members) < method.min_samples:
            as_slope: Phrase = ["; if the conditions are doses or times, give ", Setting("slope", "condition")]
            are_numbers = len(design.conditions) > 2 and is_numeric(sheet.table["condition"])
            raise NotApplicable(
                place=sheet.source,
                problem=f"condition {condition!r} has {len(members)} sample ({listing(members)})"
                f"{_after_merging(design, sheet)}, and {method.name} needs {method.min_samples}",
                remedy=[
                    "add replicates, or choose a test that needs one (see `lfqlab methods`)",
                    as_slope if are_numbers else "",
                ],
            )


def _categories_to_fit(sheet: SampleSheet, whole_sheet: SampleSheet, method: Method) -> list[str]:
    """Return the columns of pairs and blocks that vary among these runs.

    Patients who are each in one condition are samples, not blocks. But a column `pair` that pairs nothing in
    the whole sheet is a mistake, and is kept so that it will be refused.
    """
    pairs = [
        column
        for column in sheet.pair_columns
        if sheet.spans_conditions(column) or (column == "pair" and not whole_sheet.spans_conditions(column))
    ]
    categories = [column for column in (*pairs, *sheet.block_columns) if sheet.table[column].nunique() > 1]
    if categories and not method.takes_blocks:
        unused = f"{quote_headers(categories)} of {sheet.source}"
        warn(problem=f"{method.name} cannot allow for blocks, so {unused} is not used", topic="blocks not used")
        return []
    return categories


def _terms_that_fit(design: Design, sheet: SampleSheet, columns: Sequence[str], method: Method) -> list[Term]:
    """Return a term for each column, beginning with the columns that must be fitted.

    If one of those cannot be fitted, the design is refused. Any other such column is left out with a warning.
    """
    if not columns:
        return []
    pairs = (pair.over(design.conditions) for pair in every_pair(design.conditions))
    contrasts = [design.of_slope] if design.slope else list(pairs)
    needs_replicates = method.any_design and method.min_samples > 1
    terms: list[Term] = []
    for column in sorted(columns, key=lambda column: not sheet.must_be_fitted(column)):
        term = None
        try:
            term = _term_of(design, sheet, column, method)
            check_last_term(sheet, design.condition, [*terms, term], contrasts, needs_replicates)
        except InputError as error:
            if sheet.must_be_fitted(column) and not _is_split_by_merging(design, sheet, column):
                raise error.at(sheet.source) from None
            problem = [f"the column {column!r} is not used, since ", error.problem]
            # If the term was made, the error's remedy is to leave it out, and that has now been done.
            warn(place=sheet.source, problem=problem, remedy="" if term else error.remedy)
            continue
        _note_uninformative_term(design, sheet, terms, term)
        terms.append(term)
    return terms


def _term_of(design: Design, sheet: SampleSheet, column: str, method: Method) -> Term:
    rows, samples = sheet.table, design.runs["sample"]
    if column in sheet.covariate_columns:
        return covariate_term(rows, samples, column)
    if column in sheet.block_columns and method.any_design and differs_within_a_sample(rows[column], samples):
        return batch_share_term(rows, samples, column)
    return category_term(rows, samples, column)


def _is_split_by_merging(design: Design, sheet: SampleSheet, column: str) -> bool:
    """Return whether samples span this column's blocks only because a column such as "patient" merged their runs."""
    if sheet.was_requested(column) or not _merged_by_other_columns(design):
        return False
    return bool((sheet.table[column].groupby(design.runs["sample"]).nunique() > 1).any())


def _note_uninformative_term(design: Design, sheet: SampleSheet, earlier: list[Term], term: Term) -> None:
    """Tell the user of a covariate that adds nothing to the model, and of samples that are alone in their block."""
    is_covariate = term.column in sheet.covariate_columns
    if is_covariate and model_rank(design.condition, [*earlier, term]) == model_rank(design.condition, earlier):
        notice(place=sheet.source, problem=f"the covariate {term.column!r} adds no information to the other columns")
    if term.codes is not None and (alone := (np.bincount(term.codes) == 1).sum()):
        warn(
            place=sheet.source,
            problem=f"{alone} of {len(term.codes)} samples share their {term.column!r} with no other sample, and so "
            "add nothing to the comparison",
            topic="samples alone in their block",
        )


def _with_terms(design: Design, terms: list[Term], method: Method) -> Design:
    terms = terms if method.any_design else _permutable(terms, design.condition, method)
    blocks, nuisance = _blocks_and_nuisance([term for term in terms if not term.is_within_samples], method)
    shares = [term.matrix for term in terms if term.is_within_samples]
    return design._replace(
        blocks=blocks, nuisance=nuisance, terms=terms, batch_shares=np.hstack(shares) if shares else None
    )


def _permutable(blocks: list[Term], condition: Ints, method: Method) -> list[Term]:
    """Return the blocks that a test without a model can use: all, if crossing them leaves anything to compare."""
    if len(blocks) < 2 or pd.Series(condition).groupby(_crossed(blocks)).nunique().max() > 1:
        return blocks
    largest = _largest(blocks)
    unused = quote_headers(term.column for term in blocks if term is not largest)
    warn(problem=f"{method.name} can permute the samples within only one kind of block, so {unused} is not used")
    return [largest]


def _crossed(blocks: list[Term]) -> Ints:
    return np.unique(np.column_stack([term.matrix for term in blocks]), axis=0, return_inverse=True)[1]


def _largest(blocks: list[Term]) -> Term:
    return max(blocks, key=lambda term: term.matrix.shape[1])


def _blocks_and_nuisance(terms: list[Term], method: Method) -> tuple[Ints | None, Floats | None]:
    """Split the terms as the tests take them: the block with most categories, and a matrix of all the others."""
    categories = [term for term in terms if term.codes is not None]
    largest = _largest(categories) if categories else None
    others = [term for term in terms if term is not largest]
    blocks = None if largest is None else largest.codes
    if not others:
        return blocks, None
    if not method.any_design:
        return _crossed(categories), None
    # The first category of a block is its baseline.
    return blocks, np.column_stack([term.matrix if term.codes is None else term.matrix[:, 1:] for term in others])


def _with_subjects(design: Design, sheet: SampleSheet, method: Method) -> Design:
    """Add the same design without its subjects, for a test that can compare between them."""
    subjects = [term for term in design.terms if term.column in sheet.pair_columns]
    if not (subjects and method.between_subjects):
        return design
    without = _with_terms(design, [term for term in design.terms if term.column not in sheet.pair_columns], method)
    return design._replace(subjects=min(subjects, key=lambda term: term.matrix.shape[1]), without_subjects=without)


def _pair_term(design: Design, sheet: SampleSheet, method: Method) -> Term:
    """Return the pairs of a paired test, each of which must have one case and one control."""
    candidates = sheet.pair_columns or [name for name in sheet.block_columns if name in sheet.requested_blocks]
    if not candidates:
        remedy = "add a 'pair' column that gives each case and its control a name"
        raise NotApplicable(place=sheet.source, problem=f"{method.name} needs pairs", remedy=remedy)
    column, samples = next(filter(sheet.spans_conditions, candidates), candidates[0]), design.runs["sample"]
    try:
        term = category_term(sheet.table, samples, column)
    except InputError as error:
        problem = [error.problem, _after_merging(design, sheet)]
        raise InputError(place=sheet.source, problem=problem, remedy=error.remedy) from None
    for pair, members in sheet.table[~samples.duplicated()].groupby(column):
        if len(members) != 2 or members["condition"].nunique() != 2:
            # Patients may lack a visit, and other tests can then take over. A gap in `pair` is a mistake.
            kind = InputError if column == "pair" else NotApplicable
            raise kind(
                place=sheet.source,
                problem=f"pair {pair!r} is unmatched ({listing(members['run'])})",
                remedy=[
                    "give each pair one case and one control sample, or give ",
                    *(Setting("method", "t"), ", which allows for such gaps"),
                ],
            )
    _check_blocks_within_pairs(sheet, column, method)
    return term


def _check_blocks_within_pairs(sheet: SampleSheet, pair: str, method: Method) -> None:
    """Warn of a pair whose samples are in two batches, since its difference then holds the batches' difference."""
    for column in sheet.block_columns:
        if column == pair or sheet.table.groupby(pair)[column].nunique().max() < 2:
            continue
        problem = f"{method.name} cannot allow for {column!r}, which differs within pairs"
        remedy: Phrase = ["give ", Setting("method", "t"), ", which fits both"]
        if column in sheet.requested_blocks:
            raise NotApplicable(place=sheet.source, problem=problem, remedy=remedy)
        warn(place=sheet.source, problem=f"{problem}, so its effect may be mistaken for a change", remedy=remedy)
