"""The paper's pipeline, which both of its case studies use."""

from collections.abc import Iterator

import pandas as pd

from lfqlab.abundance.matrix import level_of
from lfqlab.abundance.quantities import Quantities, quantities_of
from lfqlab.identify.targets import without_transfers
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Settings
from lfqlab.studies.resampling import Resamples, as_found
from lfqlab.studies.scorecard import Finding
from lfqlab.tables.columns import LEVELS


def paper_quantities(observations: pd.DataFrame) -> Quantities:
    """The paper's quantifier transfers no identifications between runs."""
    return quantities_of(without_transfers(observations))


def paper_pipeline(settings: Settings, measure: str, level: str | None = None, statistic: str = "wilcoxon") -> Pipeline:
    return Pipeline(
        "wilcoxon-tau",
        measure,
        level,
        min_runs=settings["min_runs"],
        blocks=settings["within_blocks"],
        options={"permutations": settings["permutations"], "statistic": statistic},
        seed=settings["seed"],
    )


def levels_and_measures(quantities: Quantities) -> Iterator[tuple[str, str]]:
    """Every pair that the data allow, finest level first."""
    finest = {measure: LEVELS.index(level_of(matrix)) for measure, matrix in quantities.matrices.items()}
    for coarseness, level in enumerate(LEVELS):
        for measure in ("ion", "count"):
            if measure in finest and coarseness >= finest[measure]:
                yield level, measure


def t_variant_finding(areas: pd.DataFrame, resamples: Resamples) -> Finding:
    """From ROC areas, whose columns start with the statistic."""
    means = areas.T.groupby(level=0).mean().T
    note = f"mean ROC area {as_found(means)['wilcoxon']:.3f} with w, {as_found(means)['t']:.3f} with t"
    return resamples.finding("t_variant_worse", means["wilcoxon"] - means["t"], note)
