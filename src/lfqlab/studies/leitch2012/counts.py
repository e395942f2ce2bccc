"""The two groups of runs that the paper compares, and their counts as its models take them: with no blocks."""

from typing import NamedTuple

import pandas as pd

from lfqlab.datasets.dataset import Outline
from lfqlab.design.model import Design, design_of
from lfqlab.pipelines.model import comparison_of
from lfqlab.pipelines.recipes import Recipe, recipes_of
from lfqlab.pipelines.rolled import Rollup, Rollups
from lfqlab.pipelines.settings import Pipeline
from lfqlab.stats.comparison import Comparison
from lfqlab.studies import Settings

PRINTED, CONTROL = "printed", "control"  # two of the roles that a dataset can have


class Groups(NamedTuple):
    samples: pd.DataFrame
    case: str
    control: str
    role: str

    @property
    def pipeline(self) -> Pipeline:
        """Of the model that asks most of the counts. The printed proteins' run totals are not known."""
        return Pipeline("negative-binomial", normalise="none" if self.role == PRINTED else "total", blocks=False)

    @property
    def design(self) -> Design:
        return design_of(self.samples, self.case, self.control, self.pipeline.demands)

    @property
    def recipe(self) -> Recipe:
        return recipes_of(self.pipeline, ["count"]).values

    def rollup_in(self, rollups: Rollups) -> Rollup:
        return rollups.of(self.recipe.name, self.design.conditions)

    def counts_in(self, rollups: Rollups) -> Comparison:
        return comparison_of(self.rollup_in(rollups), self.recipe, self.design, self.pipeline)


def groups_of(dataset: Outline, settings: Settings) -> Groups:
    """`settings` has the dataset's `role`, and perhaps its `contrast`. Control data are split by any `null_group`."""
    samples, role = dataset.analysable, settings["role"]
    if role == PRINTED:
        control, case = dataset.conditions
    elif role == CONTROL and "null_group" in samples:
        samples = samples.dropna(subset="null_group").assign(condition=lambda rows: rows["null_group"])
        control, case = samples["condition"].unique()[:2]
    else:
        case, control = settings["contrast"] or dataset.contrasts[0]
    samples = samples[samples["condition"].isin([case, control])].drop(columns="block", errors="ignore")
    return Groups(samples, case, control, role)
