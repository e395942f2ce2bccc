"""What the paper compares, and by which pipeline. It has two case studies: mixtures, and a spike-in."""

from lfqlab.datasets.dataset import Outline
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Settings
from lfqlab.tables.columns import LEVELS

SPIKE_IN, MIXTURES = "spike_in", "mixtures"
GRID = [(level, measure) for level in LEVELS for measure in ("ion", "count")]  # in the order of Table 2


def paper_pipeline(settings: Settings, level: str, measure: str, normalise: str | None = None) -> Pipeline:
    """The paper's quantifier transfers no identifications between runs."""
    chosen = {"min_runs": settings["min_runs"], "blocks": settings["within_blocks"]}
    return Pipeline("wilcoxon-tau", measure, level, normalise=normalise, transferred=False, **chosen)


def pairs_of(dataset: Outline, case_study: str) -> list[tuple[str, str]]:
    """Each case with its control."""
    if case_study == MIXTURES:
        return dataset.contrasts
    return [(case, dataset.control) for case in cases_by_dose(dataset)]


def cases_by_dose(dataset: Outline) -> list[str]:
    assert dataset.truth is not None
    return list(dataset.truth.median().drop(dataset.control).sort_values(kind="stable").index)


def cases_to_show(cases: list[str]) -> list[str]:
    """The lowest, middle and highest: the paper shows A, C and E."""
    return list(dict.fromkeys([cases[0], cases[(len(cases) - 1) // 2], cases[-1]]))


def highest_case(dataset: Outline) -> str | None:
    """The case that answers for the paper's E. A part of the CPTAC study that lacks E has none."""
    cases = cases_by_dose(dataset)
    return None if dataset.about["provenance"] == "reprocessed" and "E" not in cases else cases[-1]
