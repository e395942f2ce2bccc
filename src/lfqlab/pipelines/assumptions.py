"""Warnings where the data contradict what a pipeline assumes, so that its results may mislead."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lfqlab.design.contrasts import Contrast
from lfqlab.design.model import Design
from lfqlab.messages import Setting, counted, inform, listing, warn
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.pipelines.results import Result, is_called
from lfqlab.stats.comparison import Comparison
from lfqlab.stats.models.linear import fit_logs
from lfqlab.tables.columns import Floats

FEWEST_ROWS = 50  # without gaps; with fewer, chance alone makes conditions look unlike
TOO_NOISY = 1.3  # times the pooled variance, at which 9% of null p-values are under 0.05
MOST_UNEVEN = 2  # times as many runs in one sample as in another
MOST_LOAD_GAP = 1.0  # in log2, between conditions
MOST_PAIRS = 0.5  # of a case and a control sample, that must show half of that gap
FEWEST_ALWAYS = 3  # samples, for a protein's presence in all of them to be worth a word
LEAST_CONTRADICTION = 0.5  # in log2; two estimates near zero may differ in sign by chance
MOST_NAMED = 5  # proteins
DECIMALS = 9  # so that no sign or order depends on a processor's rounding
SIGNIFICANT = 0.05  # a p-value at which even a small contradiction gets a note
FEWEST_LOST = 2  # calls; losing no more than these to the background is not worth a warning
NEGLIGIBLE = 1e-9


def warn_of_pooling(comparison: Comparison, design: Design, contrasts: Sequence[Contrast]) -> None:
    """Warn if conditions that vary little, such as injections of one pool, make the model too sure of the others."""
    if len(design.conditions) < 3 or (noise := _relative_variances(comparison)) is None:
        return
    sizes = np.bincount(design.condition)
    noisy = [
        contrast.name
        for contrast in contrasts
        if np.average(noise, weights=contrast.over(design.conditions) ** 2 / sizes) > TOO_NOISY
    ]
    if noisy:
        warn(
            problem=f"the p-values of {listing(noisy)} are too small, because the model pools their variance with that "
            f"of less variable conditions, such as {design.conditions[noise.argmin()]!r}",
            remedy=["take those out of the sheet, or give ", Setting("case"), " and ", Setting("control")],
            topic="pooled variance",
        )


def _relative_variances(comparison: Comparison) -> Floats | None:
    """Return each condition's share of the squared residuals, over the share that equal variances would give it."""
    fit = fit_logs(comparison)
    rows = fit.seen.all(axis=1) & (fit.squares > NEGLIGIBLE)
    if rows.sum() < FEWEST_ROWS:
        return None
    matrix = comparison.design()
    freedom = 1 - np.diag(matrix @ np.linalg.pinv(matrix))
    shares = (fit.residuals[rows] ** 2 / fit.squares[rows, None]).mean(axis=0)
    found, expected = (np.bincount(comparison.condition, part) for part in (shares, freedom / freedom.sum()))
    return np.where(expected > NEGLIGIBLE, found / expected.clip(min=NEGLIGIBLE), 1)


def warn_of_uneven_repeats(design: Design, comparison: Comparison, pipeline: Pipeline) -> None:
    """Warn if some samples have many more runs, since a model of counts sums them and so favours those samples."""
    runs = design.runs.groupby("sample").size()
    if comparison.measure == "count" and pipeline.method.models_counts and runs.max() > MOST_UNEVEN * runs.min():
        warn(
            problem=f"sample {runs.idxmax()!r} has {runs.max()} runs, and another has only {runs.min()}. Counts are "
            "summed over runs, so that sample has too much weight and the p-values may be too small",
            remedy="list about as many runs for each sample",
            topic="uneven repeats",
        )


def warn_of_unlike_loads(comparison: Comparison, design: Design, contrast: Contrast, result: Result) -> None:
    """Warn if normalisation removes a large difference between the conditions, which in a pull-down may be real."""
    if comparison.anchored or comparison.loads is None or not contrast.is_pair:
        return
    weights = contrast.over(design.conditions)[design.condition]
    shift = result.background.get("shift", 0)
    cases, controls = comparison.loads[weights > 0] + shift, comparison.loads[weights < 0]
    gap = np.median(cases) - np.median(controls)
    # A failed injection lowers one run, and a pull-down nearly all the runs of one condition.
    is_throughout = (np.sign(gap) * (cases[:, None] - controls) > MOST_LOAD_GAP / 2).mean() > MOST_PAIRS
    if abs(gap) > MOST_LOAD_GAP and is_throughout:
        higher = (contrast.cases if gap > 0 else contrast.controls)[0]
        warn(
            problem=f"the proteins that seem unchanged are {2 ** abs(gap):.1f} times as abundant in the runs of "
            f"{higher!r}, and normalisation removes that as uneven loading. If the difference is real, as in a "
            "pull-down, every fold change is off by that factor",
            remedy=["name reference proteins with ", Setting("reference"), ", or give ", Setting("normalise", "none")],
            topic="unlike loads",
            is_grave=True,
        )


def warn_of_lost_calls(result: Result, without_background: Result, fdr: float) -> None:
    """Warn that a wide background has cost calls, with the numbers that the user gets with it and without it."""
    called, possible = (is_called(one.table, fdr).sum() for one in (result, without_background))
    if possible - called > FEWEST_LOST:
        warn(
            problem="even the unchanged proteins differ between the conditions by more than the variation between "
            f"replicates explains. Allowing for that leaves {called} of {possible} calls at an FDR of {fdr:g}",
            remedy=[Setting("options", {"null": "theoretical"}), " gives them all, but many of those may be false"],
            topic="wide background",
        )


def with_notes_on_signs(
    comparison: Comparison, design: Design, contrast: Contrast, result: Result, fdr: float
) -> Result:
    """Add a note to each protein whose fold change and measured intensities differ in sign, and count them."""
    if comparison.measure != "ion" or not contrast.is_pair:
        return result
    table, weights = result.table, contrast.over(design.conditions)[design.condition]
    measured = _measured_changes(comparison, weights).reindex(table["protein"]).set_axis(table.index)
    change = table["log2_fold_change"].round(DECIMALS)
    shown = (measured["change"] - result.background.get("shift", 0)).round(DECIMALS)
    matters = (
        ((change - shown).abs() >= LEAST_CONTRADICTION) | (table["p_value"] <= SIGNIFICANT) | is_called(table, fdr)
    )
    is_opposed = (change * shown < 0) & matters
    if not is_opposed.any():
        return result
    notes = table["note"].copy()
    for row in table.index[is_opposed]:
        cause = "missing values" if measured["has_gaps"][row] else "the model"
        cause += " or spectral counts" if comparison.counts else ""
        note = f"the measured intensities change the other way (log2 {shown[row]:+.2g}): the sign comes from {cause}"
        notes[row] = "; ".join(filter(None, [notes[row], note]))
    called = table[is_opposed & is_called(table, fdr)].round({"p_value": DECIMALS})
    names = listing(_leading(called.sort_values("p_value", kind="stable")["protein"]), MOST_NAMED)
    level = f"at an FDR of {fdr:g}"
    calls = f"Called {level}: {names}" if names else f"No such protein is called {level}"
    (warn if len(called) else inform)(
        problem=f"in {contrast.name}, the fold change of {counted(is_opposed.sum(), 'protein')} has the opposite sign "
        f"to the measured intensities, as when missing values count as low. The column 'note' marks each. {calls}",
        topic="signs against the measured values",
    )
    return replace(result, table=table.assign(note=notes))


def _leading(groups: Iterable[str]) -> list[str]:
    """Name each protein group by its leading member, since a message has no room for all."""
    return [group.partition(";")[0] for group in groups]


def _measured_changes(comparison: Comparison, weights: Floats) -> pd.DataFrame:
    """Return each protein's median log2 `change` in the elements that both sides measured, and if it `has_gaps`."""
    is_compared = weights != 0
    values = comparison.values.loc[:, is_compared]
    logs = np.log2(values.where(values > 0) / comparison.sizes[is_compared])
    if comparison.imputed is not None:
        logs = logs.mask(comparison.imputed[:, is_compared])
    is_case = weights[is_compared] > 0
    change = logs.loc[:, is_case].mean(axis=1) - logs.loc[:, ~is_case].mean(axis=1)
    elements = pd.DataFrame({"change": change, "has_gaps": logs.isna().any(axis=1)})
    return elements.groupby(level="protein").agg({"change": "median", "has_gaps": "any"})


def mention_uncalled_absences(
    comparison: Comparison, design: Design, contrast: Contrast, results: pd.DataFrame, fdr: float
) -> None:
    """Name the uncalled proteins that only one condition has, since people look first for a knocked-out protein.

    The most abundant come first, because a faint protein is often missed by chance.
    """
    sizes = dict(zip(design.conditions, np.bincount(design.condition), strict=True))
    if not contrast.is_pair or min(sizes[name] for name in contrast.weights) < FEWEST_ALWAYS:
        return
    in_cases, in_controls = results["n_case"], results["n_control"]
    only_in_cases = (in_cases == sizes[contrast.cases[0]]) & (in_controls == 0)
    only_in_controls = (in_controls == sizes[contrast.controls[0]]) & (in_cases == 0)
    uncalled = results["protein"][(only_in_cases | only_in_controls) & ~is_called(results, fdr)]
    if len(uncalled):
        compared = comparison.values.loc[:, contrast.over(design.conditions)[design.condition] != 0]
        totals = compared.sum(axis=1).groupby(level="protein").sum().reindex(uncalled).fillna(0)
        strongest = np.log1p(totals).round(DECIMALS).sort_values(ascending=False, kind="stable").index
        inform(
            problem=f"worth a look: {counted(len(uncalled), 'protein')} in {contrast.name}, detected in every sample "
            f"of one condition and in none of the other, but not called at an FDR of {fdr:g}, because presence alone "
            f"is weak evidence. The most abundant first: {listing(_leading(strongest), MOST_NAMED)}",
            topic="uncalled absences",
        )
