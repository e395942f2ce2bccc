"""The default test: a moderated t-test of each sample's level of a protein, against the unchanged proteins.

The sample is the unit of evidence. Its intensities, its missing values and its counts are joined into one number,
so however they go together, the spread among the samples shows it. docs/methods.md gives the steps.
"""

import logging
from typing import Literal

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import Comparison, notes, once_for_all_contrasts, t_p
from lfqlab.stats.models.empirical_null import Background, fit_background, warn_of_doubts
from lfqlab.stats.models.linear import fit_linear
from lfqlab.stats.models.moderation import ModeratedVariances, moderate
from lfqlab.stats.models.multiple import adjust
from lfqlab.stats.models.sample_levels import TINY, Levels, sample_levels
from lfqlab.stats.models.weighted import Estimates, estimate_contrast
from lfqlab.tables.columns import Flags, Floats

log = logging.getLogger(__name__)

NO_ERROR = "not tested: too few values to estimate the contrast and its error"
ROUGH = "the fold change is from presence, so it is rough"
MOST_PRIOR_DF = {"ion": 3.0, "count": 4.0}  # real variances have heavier tails than the bulk of them suggests
ABSENCE_DF = 10.0  # for each element, where a condition never saw the protein
BEST_MEASURED = 0.25  # the share of the proteins that show how much the samples themselves vary
LEAST_BIOLOGY = 0.12  # in log2: separately prepared samples differ by at least this, and mere injections by less
LEVEL = 0.05  # of the calls that the messages count
MOST_LOST = 1 / 3  # of the calls; if the background takes more, the user is told


def combined(comparison: Comparison, *, null: Literal["empirical", "theoretical"] = "empirical") -> pd.DataFrame:
    """Intensities, missing values and counts in one test, against the unchanged proteins."""
    levels, among_samples = _levels_and_their_variance(comparison)
    estimates = _moderated_estimates(comparison, levels, among_samples)
    is_tested = np.isfinite(estimates.effect) & (estimates.variance > 0) & (estimates.df > 0)
    estimates = estimates.of(is_tested)
    # A change that rests on presence is on a scale of its own, so it neither sets the background nor moves with it.
    is_rough = _lacks_a_side(levels.has_intensity, comparison)
    background, is_exact = Background(), ~is_rough[is_tested]
    if null == "empirical":
        leeway = max(LEAST_BIOLOGY**2 / among_samples - 1, 0)
        background = fit_background(estimates.of(is_exact), comparison.anchored, leeway)

    change = estimates.effect - background.centre * is_exact
    error = np.sqrt(estimates.variance + background.extra_variance(estimates))
    columns = {"log2_fold_change": change, "statistic": change / error, "p_value": t_p(change / error, estimates.df)}
    results = pd.DataFrame(columns | {"standard_error": error, "df": estimates.df}, levels.proteins[is_tested])
    results = results.reindex(levels.proteins)
    results["note"] = notes((~is_tested, NO_ERROR), (is_rough, ROUGH))
    if is_tested.any():
        results.attrs["background"] = _report_on_background(
            background, estimates._replace(effect=change), columns["p_value"]
        )
    return results


def _moderated_estimates(comparison: Comparison, levels: Levels, among_samples: float) -> Estimates:
    """Each variance is moderated towards that of proteins that are measured as well, but is never made too small."""

    def shrink(variance: Floats, df: Floats) -> ModeratedVariances:
        shrunk = moderate(variance, df, np.log(levels.variances.min(axis=1)), MOST_PRIOR_DF[comparison.measure])
        # Some proteins' intensities truly vary far more than the rest, and small counts often tie by chance.
        least = shrunk.prior if comparison.measure == "count" else variance
        return shrunk._replace(variance=np.fmax(shrunk.variance, least), prior=np.nan_to_num(shrunk.prior))

    weights = 1 / (levels.variances + among_samples)
    estimates = estimate_contrast(levels.values, comparison, shrink, weights, levels.is_measured)
    # The variance of an absent protein is that of its detection, which is believed as far as many elements and many
    # samples show it. Two samples may well miss a whole protein by chance.
    replicates = sum(group.members.sum() - 1 for group in comparison.groups)
    of_absence = np.minimum(ABSENCE_DF * levels.elements, replicates**2)
    is_absent = _lacks_a_side(levels.is_measured, comparison)
    return estimates._replace(df=np.where(is_absent, np.maximum(estimates.df, of_absence), estimates.df))


def _lacks_a_side(cells: Flags, comparison: Comparison) -> Flags:
    return np.any([~cells[:, group.members].any(axis=1) for group in comparison.groups], axis=0)


@once_for_all_contrasts
def _levels_and_their_variance(comparison: Comparison) -> tuple[Levels, float]:
    """The variance is that of the best-measured proteins among replicates; for counts, beyond Poisson's."""
    levels = sample_levels(comparison)
    typical = np.median(levels.variances, axis=1)
    best = typical <= np.quantile(typical, BEST_MEASURED)
    variances = fit_linear(np.where(levels.is_measured, levels.values, np.nan)[best], comparison.model).variance
    if comparison.measure == "count":
        variances = variances - typical[best]
    known = variances[~np.isnan(variances)]
    return levels, max(float(np.median(known)) if len(known) else 0, TINY)


def _report_on_background(background: Background, estimates: Estimates, p: Floats) -> dict[str, float]:
    """What the report says of the background. The user is warned if it is in doubt, or has cost many calls."""
    warn_of_doubts(background)
    without_spread = t_p(estimates.effect / np.sqrt(estimates.variance), estimates.df)
    called, possible = ((adjust(values, "adaptive") <= LEVEL).sum() for values in (p, without_spread))
    if possible - called > max(MOST_LOST * possible, 2):
        log.warning(
            "even the unchanged proteins differ between the conditions by more than the variation between replicates "
            "explains. Allowing for that leaves %d of %d calls; to see them all, give --option null=theoretical",
            *(called, possible),
        )
    return {
        "shift": background.centre,
        "spread": float(np.sqrt(np.median(background.extra_variance(estimates)))),
        "share_changed": float(max(1 - background.share, called / len(p))),
    }
