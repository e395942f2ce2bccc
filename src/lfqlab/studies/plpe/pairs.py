"""The vignette's table: each peptide's abundance in each pair of runs, not normalised."""

from lfqlab.datasets.dataset import Outline
from lfqlab.design.model import Design, design_of
from lfqlab.pipelines.recipes import recipes_of
from lfqlab.pipelines.settings import Pipeline

PIPELINE = Pipeline("plpe-lw", "ion", normalise="none")
RECIPE = recipes_of(PIPELINE, ["ion"]).values


def paired_design(dataset: Outline) -> Design:
    return design_of(dataset.analysable, *dataset.contrasts[0], PIPELINE.demands)
