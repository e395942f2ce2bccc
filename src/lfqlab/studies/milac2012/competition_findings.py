"""What Table 3 and Figures 9 and 10 are taken to show, with intervals. A protein's species are resampled together."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lfqlab.datasets.dataset import Outline
from lfqlab.stats.comparison import t_p
from lfqlab.studies.milac2012.design import cases_to_show, highest_case
from lfqlab.studies.milac2012.interference import COHORTS
from lfqlab.studies.resampling import Resamples, as_found, least_rise
from lfqlab.studies.scorecard import Finding

BORROWED_TIMES = "times come from a second search, so an element can be observed and still have no distance"


class Findings:
    def __init__(self, dataset: Outline, elements: pd.DataFrame, by_width: pd.DataFrame, seed: int) -> None:
        """`elements` are those of the chosen extent, and `by_width` is Table 3 with its tests."""
        self.dataset, self.elements, self.extent = dataset, elements, elements["extent"].iloc[0]
        self.summary = by_width[by_width["extent"] == self.extent].set_index("case")
        self.cases = list(self.summary.index)
        self.resamples = Resamples(elements.index.get_level_values("protein"), seed)
        groups, cells = elements[["cohort", "case"]].astype("str"), pd.MultiIndex.from_product([COHORTS, self.cases])
        self.mean_w = self.resamples.means(elements["w"], groups).reindex(columns=cells)
        self.sizes = self.resamples.totals(elements["cohort"].notna(), groups).reindex(columns=cells, fill_value=0)
        has_times = any(entry.get("role") == "times" for entry in dataset.about.get("files", []))
        self.caveat = BORROWED_TIMES * has_times

    def all(self) -> Iterator[Finding]:
        for case, row in self.summary.iterrows():
            for column in (*COHORTS, "total"):
                yield Finding(
                    f"table3.{case}.{column}", row[column], f"against {self.dataset.control}; extent {self.extent}"
                )
        found = self.resamples.finding
        excess = f"over the positive cohort, among equally often timed: {self._by_case_in_words('zero_excess')}"
        shifts = f"{self._by_case_in_words('mean_w_zero')}; {excess}"
        yield found("figure9.zero_cohort_shifted", self.mean_w["zero"][cases_to_show(self.cases)].min(axis=1), shifts)
        missing = self.elements.loc[self.elements["cohort"] == "missing", "w"]
        yield found("missing_cohort_positive", self.resamples.mean(missing > 0), self.caveat)
        if (top := highest_case(self.dataset)) is not None:
            yield from self._in_highest(top)
        if len(self.cases) > 2:
            yield from self._trends()

    def _by_case_in_words(self, column: str) -> str:
        return ", ".join(f"{value:.4g} in {case}" for case, value in self.summary[column].items())

    def _positive(self, case: str) -> pd.DataFrame:
        return self.elements[(self.elements["case"] == case) & (self.elements["distance"] > 0)]

    def _in_highest(self, top: str) -> Iterator[Finding]:
        found, row, context = self.resamples.finding, self.summary.loc[top], f"in {top}; extent {self.extent}"
        yield Finding("spearman", row["spearman"], context)
        if pd.notna(row["spearman"]):
            ranks = self._positive(top)[["w", "distance"]].rank()
            rho, df = self.resamples.correlation(ranks["w"], ranks["distance"]), len(ranks) - 2
            p = t_p(rho * np.sqrt(df / (1 - rho**2).clip(lower=1e-300)), df)
            yield found("spearman_negative", rho, f"{context}; p = {row['spearman_p']:.2g}")
            yield found("spearman_significant", pd.Series(p), context)
        gap = f"{row['zero_excess']:.3f} among elements timed in equally many runs (p = {row['zero_excess_p']:.2g})"
        yield found(
            "figure9.zero_above_positive", self.mean_w["zero", top] - self.mean_w["positive", top], f"{context}; {gap}"
        )

    def _trends(self) -> Iterator[Finding]:
        found, cases, w = self.resamples.finding, self.cases, self.mean_w["positive"]
        yield found("figure9.positive_cohort_centred", w[cases[0]].abs(), f"in {cases[0]}")
        yield found(
            "figure9.positive_cohort_rises",
            least_rise(w[cases_to_show(cases)]),
            self._by_case_in_words("mean_w_positive"),
        )
        yield found("table3.zero_grows", least_rise(self.sizes["zero"]), self._by_case_in_words("zero"))
        growth = least_rise(self.sizes["missing"].drop(columns="D", errors="ignore"))
        yield found(
            "table3.missing_grows", growth, "; ".join(filter(None, [self._by_case_in_words("missing"), self.caveat]))
        )
        medians = pd.DataFrame({case: self.resamples.median(self._positive(case)["distance"]) for case in cases})
        nearest = ", ".join(f"{value:.3g} s in {case}" for case, value in as_found(medians).items())
        yield found("figure10.closest_in_highest", medians[cases[-1]] - medians[cases[:-1]].min(axis=1), nearest)
