"""The default test: a moderated t-test of each sample's level of a protein, against the unchanged proteins.

The sample is the unit of evidence. Its intensities, its missing values and its counts are joined into one number,
so however they go together, the spread among the samples shows it. docs/methods.md gives the steps.
"""

from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from lfqlab.messages import quiet
from lfqlab.stats.comparison import Comparison, once_for_all_contrasts, row_notes, t_p
from lfqlab.stats.models.empirical_null import Background, fit_background, warn_if_ambiguous
from lfqlab.stats.models.linear import Estimates, LinearFit, WeightedFit, fit_linear
from lfqlab.stats.models.moderation import ModeratedVariances, moderate
from lfqlab.stats.models.multiple_testing import adjust
from lfqlab.stats.models.rare_proteins import (
    MOST_COUNT_PRIOR_DF,
    ONE_SIGHTING,
    TOO_FEW_SPECTRA,
    has_too_few_spectra,
    is_seen_once,
)
from lfqlab.stats.models.sample_levels import TINY, Levels, sample_levels
from lfqlab.tables.columns import Flags, Floats

NO_ERROR = "not tested: too few values to estimate the contrast and its error"
UNDECIDED = "not tested: the contrast depends on how low the protein is where it was not seen"
NOT_ALL_CONTRASTS = "only some of the contrasts could be tested"
ROUGH_FOLD_CHANGE = "the fold change is from presence, so it is rough"
# Real variances have heavier tails than the bulk of them suggests.
MOST_PRIOR_DF = {"ion": 3.0, "count": MOST_COUNT_PRIOR_DF}
ABSENCE_DF = 10.0  # for each element, where a condition never saw the protein
LARGEST_OPPOSITION = 0.5  # in log2: what chance may set against an absence, among the conditions that saw the protein
BEST_MEASURED_SHARE = 0.25  # the share of the proteins that show how much the samples themselves vary
LEAST_BIOLOGICAL_SD = 0.12  # in log2: separately prepared samples differ by at least this, and injections by less
NOMINAL_FDR = 0.05  # at which the background's cost in calls is judged
MOST_LOST = 1 / 3  # of the calls; if the background takes more, the user is told


class _Fitted(NamedTuple):
    """All that is the same for every contrast."""

    levels: Levels
    among_samples: float  # the variance that the samples themselves add to the levels
    fit: WeightedFit
    lacks_a_block: Flags  # the proteins that some blocks saw, and some did not
    in_seen_blocks: LinearFit  # of those proteins, in the blocks that saw them


def combined(comparison: Comparison, *, null: Literal["empirical", "theoretical"] = "empirical") -> pd.DataFrame:
    """Test intensities, missing values and counts together, against the unchanged proteins."""
    fitted = _fit(comparison)
    levels = fitted.levels
    estimates = _with_df_of_absence(fitted.fit.estimate(comparison), comparison, levels)
    reasons = _reasons_not_to_test(comparison, fitted, estimates)
    is_tested = reasons == ""
    estimates = estimates.of(is_tested)
    # A change that rests on presence is on a scale of its own, so it neither sets the background nor moves with it.
    is_rough = _is_absent_from_a_condition(levels.has_intensity, comparison)
    background, is_exact = Background(), ~is_rough[is_tested]
    if null == "empirical":
        leeway = max(LEAST_BIOLOGICAL_SD**2 / fitted.among_samples - 1, 0)
        background = fit_background(estimates.of(is_exact), comparison.anchored, leeway)

    change = estimates.effect - background.centre * is_exact
    error = np.sqrt(estimates.variance + background.extra_variance(estimates))
    columns = {"log2_fold_change": change, "statistic": change / error, "p_value": t_p(change / error, estimates.df)}
    results = pd.DataFrame(columns | {"standard_error": error, "df": estimates.df}, levels.proteins[is_tested])
    results = results.reindex(levels.proteins)
    results["note"] = np.where(is_tested & is_rough, ROUGH_FOLD_CHANGE, reasons)
    if is_tested.any():
        warn_if_ambiguous(background)
        results.attrs = _facts_of_background(background, estimates._replace(effect=change), columns["p_value"])
    return results


def joint(comparison: Comparison, *, null: Literal["empirical", "theoretical"] = "empirical") -> pd.DataFrame:
    """Test whether any of the joint contrasts is not zero, by Wald's F on the estimates that `combined` gives them.

    A contrast that is not tested in a protein is left out of its F. What the background adds to the contrasts' errors
    is taken to be correlated as their estimates are.
    """
    assert comparison.joint is not None
    parts = [comparison.with_contrast(weights) for weights in comparison.joint]
    with quiet():  # each contrast has had its own warnings
        tables = [combined(part, null=null) for part in parts]
    change, error, df, notes = (
        np.column_stack([table[name] for table in tables])
        for name in ("log2_fold_change", "standard_error", "df", "note")
    )
    is_tested = ~np.isnan(change)
    covariance = _fit(comparison).fit.covariance(parts) * is_tested[:, :, None] * is_tested[:, None, :]
    covariance += np.eye(len(parts)) * ~is_tested[:, :, None]
    own = covariance.diagonal(axis1=1, axis2=2)
    extra = np.sqrt(np.fmax(error**2 / own - 1, 0))
    covariance = covariance * (1 + extra[:, :, None] * extra[:, None, :])

    change, terms = np.nan_to_num(change), is_tested.sum(axis=1)
    squares = (change * np.linalg.solve(covariance, change[:, :, None])[:, :, 0]).sum(axis=1)
    f = squares / np.where(terms, terms, np.nan)
    note = np.where(terms, row_notes((terms < len(parts), NOT_ALL_CONTRASTS)), notes[:, 0])
    columns = {"statistic": f, "p_value": fdtrc(terms, np.fmin.reduce(df, axis=1), f), "note": note}
    return pd.DataFrame({"log2_fold_change": np.nan} | columns, tables[0].index)


@once_for_all_contrasts
def _fit(comparison: Comparison) -> _Fitted:
    """Fit the model to the levels, with each variance moderated towards that of proteins measured as well."""
    levels, among_samples = _levels_and_their_variance(comparison)
    noise = np.log(levels.variances.min(axis=1))
    free = _share_free_to_vary(levels.is_seen, comparison) if comparison.measure == "count" else np.ones(len(noise))

    def shrink(variance: Floats, df: Floats) -> ModeratedVariances:
        variance, df = variance / np.where(free > 0, free, np.nan), df * free
        shrunk = moderate(variance, df, noise, MOST_PRIOR_DF[comparison.measure], levels.shows_variance)
        # Some proteins' intensities truly vary far more than the rest, and small counts often tie by chance.
        least = shrunk.prior if comparison.measure == "count" else variance
        return shrunk._replace(variance=np.fmax(shrunk.variance, least), prior=np.nan_to_num(shrunk.prior))

    weights = 1 / (levels.variances + among_samples)
    fit = WeightedFit(levels.values, comparison, shrink, weights, levels.is_measured)
    in_seen_block = levels.is_seen @ comparison.model.blocks @ comparison.model.blocks.T > 0
    lacks_a_block = np.asarray(in_seen_block.any(axis=1) & ~in_seen_block.all(axis=1))
    in_seen_blocks = fit_linear(np.where(in_seen_block, levels.values, np.nan)[lacks_a_block], comparison.model)
    return _Fitted(levels, among_samples, fit, lacks_a_block, in_seen_blocks)


def _with_df_of_absence(estimates: Estimates, comparison: Comparison, levels: Levels) -> Estimates:
    """Give a protein that a condition never saw the degrees of freedom of its detection.

    Its variance is believed as far as many elements and many samples show it. Two samples may well miss a whole protein
    by chance.
    """
    replicates = sum(group.members.sum() - 1 for group in comparison.groups)
    of_absence = np.minimum(ABSENCE_DF * levels.elements, replicates**2)
    is_absent = _is_absent_from_a_condition(levels.is_measured, comparison)
    return estimates._replace(df=np.where(is_absent, np.maximum(estimates.df, of_absence), estimates.df))


def _share_free_to_vary(is_seen: Flags, comparison: Comparison) -> Floats:
    """Return the share of each protein's residual degrees of freedom that lies in conditions with any spectra.

    A condition of zeros is fitted exactly, however much the protein varies (Lun and Smyth 2017).
    """
    members = np.eye(len(comparison.weights))[comparison.condition]
    replicates = (members.sum(axis=0) - 1).clip(min=0)
    return (is_seen @ members > 0) @ replicates / max(replicates.sum(), 1)


def _reasons_not_to_test(comparison: Comparison, fitted: _Fitted, estimates: Estimates) -> np.ndarray:
    """Return why each protein gets no p-value, which is empty for those that get one."""
    levels, sides = fitted.levels, comparison.compared
    has_error = np.isfinite(estimates.effect) & (estimates.variance > 0) & (estimates.df > 0)
    is_sparse = np.zeros_like(has_error)
    if comparison.measure == "count":
        is_sparse = has_too_few_spectra(comparison.by_protein(), sides)
    return row_notes(
        (is_seen_once(levels.is_seen, sides), ONE_SIGHTING),
        (is_sparse, TOO_FEW_SPECTRA),
        (_absence_leaves_open(comparison, levels) | _needs_an_empty_block(comparison, fitted), UNDECIDED),
        (~has_error, NO_ERROR),
    )


def _absence_leaves_open(comparison: Comparison, levels: Levels) -> Flags:
    """Return which proteins are absent from conditions in such a way that the contrast might have either sign.

    An absence shows only that the protein is lower there than where it was seen. So it settles nothing against another
    absence or a single sighting, nor if the conditions that saw the protein pull the other way.
    """
    if comparison.halves is not None:
        return _absence_leaves_slope_open(comparison, levels)
    weights = np.array([group.weight for group in comparison.groups])
    sightings = np.column_stack([levels.is_seen[:, group.members].sum(axis=1) for group in comparison.groups])
    means = np.column_stack([levels.values[:, group.members].mean(axis=1) for group in comparison.groups])
    is_absent = sightings == 0
    lowest = np.where(is_absent, means.max(), means).min(axis=1, keepdims=True)
    at_the_bound = np.where(is_absent, lowest, means) @ weights / weights.max()
    is_open = np.zeros(len(means), dtype=bool)
    for sign in (-1, 1):
        side = np.sign(weights) == sign
        is_opposed = (sightings[:, ~side] <= 1).any(axis=1) | (sign * at_the_bound > LARGEST_OPPOSITION)
        is_open |= is_absent[:, side].any(axis=1) & is_opposed
    return is_open


def _absence_leaves_slope_open(comparison: Comparison, levels: Levels) -> Flags:
    """Return which proteins are absent from one half of a slope in such a way that it might have either sign.

    A protein that only the higher values saw may be rising from below the detection limit. That is not believed if it
    is absent again at the highest value, or if it falls among the samples that saw it. The same holds in mirror image.
    """
    assert comparison.nuisance is not None
    position, (lower, higher) = comparison.nuisance[:, 0], comparison.compared
    seen = levels.is_seen & (lower | higher)
    direction = seen[:, higher].any(axis=1).astype(int) - seen[:, lower].any(axis=1)
    at_the_top, at_the_bottom = position == position[higher].max(), position == position[lower].min()
    reaches_the_end = np.where(direction > 0, seen[:, at_the_top].any(axis=1), seen[:, at_the_bottom].any(axis=1))
    slope, _ = fit_linear(np.where(seen, levels.values, np.nan), comparison.model).estimate(comparison.contrast)
    span = np.where(seen, position, position.min()).max(axis=1) - np.where(seen, position, position.max()).min(axis=1)
    is_opposed = -direction * slope * span > LARGEST_OPPOSITION
    return ~seen.any(axis=1) | ((direction != 0) & (is_opposed | ~reaches_the_end))


def _needs_an_empty_block(comparison: Comparison, fitted: _Fitted) -> Flags:
    """Return which proteins' contrasts cannot be estimated without a block in which they were never seen."""
    needs = np.zeros_like(fitted.lacks_a_block)
    if fitted.lacks_a_block.any() and not comparison.is_between_subjects:
        needs[fitted.lacks_a_block] = fitted.in_seen_blocks.normal.information(comparison.contrast) == 0
    return needs


def _is_absent_from_a_condition(cells: Flags, comparison: Comparison) -> Flags:
    """Return which rows have no true cell in one of the contrast's conditions."""
    return np.any([~cells[:, group.members].any(axis=1) for group in comparison.groups], axis=0)


def _levels_and_their_variance(comparison: Comparison) -> tuple[Levels, float]:
    """Return the proteins' levels, and the variance that the samples themselves add to them.

    That is the variance of the best-measured proteins among replicates. For counts, it is the part beyond Poisson's.
    """
    levels = sample_levels(comparison)
    typical = np.median(levels.variances, axis=1)
    candidates = typical if levels.shows_variance is None else typical[levels.shows_variance]
    best = typical <= np.quantile(candidates, BEST_MEASURED_SHARE)
    variances = fit_linear(np.where(levels.is_measured, levels.values, np.nan)[best], comparison.model).variance
    if comparison.measure == "count":
        variances = variances - typical[best]
    known = variances[~np.isnan(variances)]
    return levels, max(float(np.median(known)) if len(known) else 0, TINY)


def _facts_of_background(background: Background, estimates: Estimates, p: Floats) -> dict[str, Any]:
    """Return a summary of the background, and whether it is so wide that it costs many calls."""
    without_spread = t_p(estimates.effect / np.sqrt(estimates.variance), estimates.df)
    called, possible = ((adjust(values, "adaptive") <= NOMINAL_FDR).sum() for values in (p, without_spread))
    summary = {
        "shift": background.centre,
        "spread": float(np.sqrt(np.median(background.extra_variance(estimates)))),
        "share_changed": float(max(1 - background.share, called / len(p))),
    }
    is_wide = possible - called > MOST_LOST * possible
    return {"background": summary, "has_background": background != Background(), "has_wide_background": is_wide}
