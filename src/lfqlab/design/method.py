"""What a statistical test needs of the data and of the design. The tests themselves are listed in lfqlab.stats."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from lfqlab.layout import OnDemand


@dataclass(frozen=True)
class Method:
    """A test, what it needs, and the settings that it has unless a pipeline names others."""

    function: Callable[..., pd.DataFrame]  # its keyword-only arguments are the test's options
    measures: tuple[str, ...] = ("ion", "count")  # in order of preference
    min_samples: int = 2  # in each group
    models_counts: bool = False  # takes counts as observed, with the samples' sizes beside them
    whole_counts: bool = False  # it refuses fractions, such as distributed shared peptides give
    takes_blocks: bool = False
    paired: bool = False  # it needs each case paired with a control
    combines_elements: bool = False  # takes the finest level, and returns proteins
    both_measures: bool = False  # it is given the counts beside the ion abundances, where there are both
    min_runs: int = 1  # an element is kept if this many runs of one condition saw it
    rollup: str = "median-polish"  # of ion abundances; counts are summed
    normalise: str = "median-ratio"  # of ion abundances; counts are normalised by their total
    adjust: str = "benjamini-hochberg"
    has_errors: bool = False  # gives `standard_error` and `df`, and so takes the options of `refine`
    min_fold: float = 1.0  # the fold change that its null hypothesis allows
    any_design: bool = False  # it fits `Comparison.model`, with any terms. Other tests compare only two groups
    between_subjects: bool = False  # it can compare groups of subjects who were each measured in several conditions
    two_groups_with: str | None = None  # an option that makes it a test of two groups, without blocks
    omnibus: Callable[..., pd.DataFrame] | None = None  # its test of any difference; without one, Simes' over all pairs
    joint: Callable[..., pd.DataFrame] | None = None  # its test of `Comparison.joint`; without one, Simes' over those
    own_fdr: bool = False  # it gives q-values of its own
    takes_zeros: bool = False  # an index of counts is 0 where nothing was counted, and not missing
    of_totals: bool = False  # it tests each count's share of its sample's total
    name: str = "the test"  # for messages; a pipeline fills it in
    omnibus_name: str = "an F test"  # what the methods paragraph calls its `omnibus` and its `joint`
    remark: str = ""  # a sentence for that paragraph, if the test departs from what its settings say

    @property
    def needs_of_design(self) -> tuple[object, ...]:
        """All that a design depends on, so that tests which agree in it can share one."""
        return self.min_samples, self.paired, self.takes_blocks, self.any_design, self.between_subjects


# For a design that is wanted for its own sake, such as to check a sample sheet: a model that takes every term.
LINEAR_MODEL = Method(OnDemand("lfqlab.stats.t", "t_test"), min_samples=1, takes_blocks=True, any_design=True)
