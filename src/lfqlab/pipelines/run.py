"""Running a pipeline on one contrast, to a result for every protein."""

import logging
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from lfqlab.abundance.indices import INDICES
from lfqlab.abundance.quantities import Quantities
from lfqlab.abundance.ratios import RATIOS
from lfqlab.design.contrasts import Contrast
from lfqlab.design.model import Design
from lfqlab.messages.errors import InputError, choose, counted, listing
from lfqlab.pipelines.explain import Presence, presence_of
from lfqlab.pipelines.prepare import Prepared, prepare
from lfqlab.pipelines.settings import Pipeline, keyword_options
from lfqlab.stats.comparison import Comparison
from lfqlab.stats.models.multiple import adjust
from lfqlab.stats.models.refinements import refine
from lfqlab.stats.moderated_t import moderated_fit
from lfqlab.tables.columns import RESULT_COLUMNS

log = logging.getLogger(__name__)

FEWEST_TO_NORMALISE = 20  # proteins
LEAST_USEFUL_P = 0.005  # a test that cannot go lower makes calls only if a tenth of the proteins change
ROUNDING = 1e-9
CONFIDENCE = 0.95
TESTS_COLUMNS = ("log2_fold_change", "statistic", "p_value", "note")
ERROR_COLUMNS = ["standard_error", "ci_low", "ci_high"]


def run_pipeline(
    quantities: Quantities,
    samples: pd.DataFrame,
    case: str,
    control: str,
    pipeline: Pipeline,
    explain: bool = True,
    prepared: Prepared | None = None,
) -> pd.DataFrame:
    """Of two conditions alone. One row for each protein of `quantities`, in its order."""
    design = (prepared or Prepared()).design(samples, case, control, pipeline.demands)
    fitted = Fitted(quantities, design, pipeline, explain, prepared)
    return fitted.results(Contrast.between(*reversed(design.conditions)))


class Fitted:
    """A pipeline's values for one design, ready for any of its contrasts. `explain` adds what only people read."""

    def __init__(
        self,
        quantities: Quantities,
        design: Design,
        pipeline: Pipeline,
        explain: bool = True,
        prepared: Prepared | None = None,
    ) -> None:
        self.quantities, self.design, self.pipeline, self.explain = quantities, design, pipeline, explain
        self.comparison = prepare(quantities, design, pipeline, prepared)
        self.measures = [part.measure for part in (self.comparison.counts, self.comparison) if part]
        self.presence: Presence | None = None
        if explain or len(design.conditions) > 2:
            self.presence = presence_of(quantities, design, pipeline, self.measures)

    def results(self, contrast: Contrast) -> pd.DataFrame:
        tested = self.tested(contrast)
        if self.pipeline.ratio:  # the test's interval is not of this estimate
            ratios = self._from_peptide_ratios(contrast).reindex(tested.index)
            tested["log2_fold_change"] = ratios.fillna(tested["log2_fold_change"])
            tested = tested.drop(columns=["standard_error", "df"], errors="ignore")
        return self.finished(tested, contrast)

    def tested(self, contrast: Contrast) -> pd.DataFrame:
        """The test's own table, by protein."""
        comparison, method = self._of(self.comparison, contrast), self.pipeline.method
        own, shared = self.options()
        tested = method.function(comparison, **own)
        _check_results(tested, self.pipeline.test)
        tested = by_protein(refine(tested, comparison.anchored, **shared) if method.has_errors else tested)
        if self.presence and len(self.design.conditions) > 2:  # zeros and imputed values would be tested too
            unseen = self.presence.samples(list(contrast.weights)).reindex(tested.index) == 0
            tested.loc[unseen, ["p_value", "note"]] = np.nan, ""
        return tested

    def options(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """The test's own, and those of `refine`."""
        method, arguments = self.pipeline.method, self.pipeline.arguments()
        own = {name: arguments.pop(name) for name in keyword_options(method.function) if name in arguments}
        return own, {"min_fold": method.min_fold} | arguments

    def finished(self, tested: pd.DataFrame, contrast: Contrast | None) -> pd.DataFrame:
        """With q-values and a row for every protein. The omnibus test has no contrast."""
        pipeline, about = self.pipeline, dict(tested.attrs)
        if "q_value" not in tested or pipeline.adjust:
            adjustment = pipeline.adjust or pipeline.method.adjust
            tested["q_value"] = adjust(tested["p_value"].to_numpy(dtype=float), adjustment)
        results = tested.reindex(self.quantities.proteins.index)
        results.loc[results["p_value"].isna(), results.columns.drop("note")] = np.nan
        first = RESULT_COLUMNS
        if self.explain and self.presence:
            self._warn_of_limits(results, about.get("smallest_p", 0.0))
            added = _intervals(results).join(self.presence.described(contrast))
            results = results.assign(**added, note=self.presence.notes(results, contrast))
            first = [*RESULT_COLUMNS, *added]
        results = results.drop(columns="df", errors="ignore").reset_index()
        results = results[first + [column for column in results if column not in first]]
        used = INDICES[pipeline.index].measures if pipeline.index else self.measures
        results.attrs = {"uses": "+".join(used), "test": pipeline.test, "source": "built-in", **about}
        return results

    def _warn_of_limits(self, results: pd.DataFrame, smallest_p: float) -> None:
        proteins = len(self.comparison.values.index.unique("protein"))
        if proteins < FEWEST_TO_NORMALISE and not self.comparison.anchored:
            log.warning(
                "the runs were normalised on only %s, so a change in one moves all the others and may hide itself; "
                "give --normalise none, or name unchanged proteins with --reference",
                counted(proteins, "protein"),
            )
        if smallest_p > LEAST_USEFUL_P and not (results["q_value"] <= 0.05).any():
            log.warning(
                "with so few samples %s can give no p-value under %.2g, so having no calls says little; "
                "choose a test that does not permute, such as the default",
                *(self.pipeline.test, smallest_p),
            )

    def _of(self, comparison: Comparison, contrast: Contrast) -> Comparison:
        weights = contrast.over(self.design.conditions)
        is_only_one = tuple(weights) == comparison.weights == (-1, 1)  # then nothing is worth remembering
        return comparison if is_only_one else comparison.with_contrast(weights)

    def _from_peptide_ratios(self, contrast: Contrast) -> pd.Series:
        combine = choose(RATIOS, str(self.pipeline.ratio), "ratio")
        by_peptide = replace(self.pipeline, test="t", measure="ion", level="peptide", index=None, options={})
        peptides = self._of(prepare(self.quantities, self.design, by_peptide), contrast)
        fit, shrunk = moderated_fit(peptides, "intensity")
        effect, information = fit.estimate(peptides.contrast)
        variances = np.nan_to_num(shrunk.variance, nan=1) / information.clip(min=1e-9)
        return combine(pd.Series(effect, peptides.values.index), pd.Series(variances, peptides.values.index))


def _check_results(tested: pd.DataFrame, test: str) -> None:
    """A test may be another package's."""
    if lacking := [name for name in TESTS_COLUMNS if name not in getattr(tested, "columns", ())]:
        raise InputError(f"the test {test!r} gives no {listing(lacking)}; have it return comparison.result(...)")
    for column in tested.columns.intersection(["p_value", "q_value"]):
        if (outside := (tested[column] < 0) | (tested[column] > 1 + ROUNDING)).any():
            raise InputError(
                f"the test {test!r} gives {outside.idxmax()!r} a {column} of {tested[column][outside].iloc[0]:g}, "
                "which is outside 0 to 1; mend the test, or choose another"
            )


def _intervals(results: pd.DataFrame) -> pd.DataFrame:
    if not {"standard_error", "df"} <= set(results):
        return results.reindex(columns=ERROR_COLUMNS)
    change, error = results["log2_fold_change"], results["standard_error"]
    distinct, which = np.unique(results["df"].to_numpy(dtype=float), return_inverse=True)
    reach = stdtrit(distinct, (1 + CONFIDENCE) / 2)[which] * error
    return pd.DataFrame({"standard_error": error, "ci_low": change - reach, "ci_high": change + reach})


def by_protein(elements: pd.DataFrame) -> pd.DataFrame:
    """Simes' p-value over each protein's tested elements, with their median fold change and statistic."""
    if elements.index.nlevels == 1:
        return elements
    tested = elements.dropna(subset="p_value")
    grouped = tested.groupby(level="protein")
    simes = tested["p_value"] * grouped["p_value"].transform("size") / grouped["p_value"].rank(method="max")
    proteins = grouped[["log2_fold_change", "statistic"]].median()
    proteins["p_value"] = simes.groupby(level="protein").min()
    # The note of the element that decided the p-value, or of any if none was tested.
    reasons = elements.sort_values("p_value", kind="stable")["note"].groupby(level="protein").first()
    proteins = proteins.reindex(reasons.index).assign(note=reasons)
    proteins.attrs = elements.attrs
    return proteins
