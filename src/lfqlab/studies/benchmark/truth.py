"""A dataset's truth beside its observed ratios."""

import logging

from lfqlab.benchmark.truth_check import check_truth, protein_ratios
from lfqlab.datasets.dataset import Dataset
from lfqlab.experiment.build import Experiment
from lfqlab.figures.truth import observed_against_expected
from lfqlab.studies import Results, Settings

log = logging.getLogger(__name__)


def analyse(dataset: Dataset, settings: Settings) -> Results:
    ratios = protein_ratios(dataset, Experiment(dataset.observations).quantities())
    check = check_truth(ratios)
    for row in check[~check["agrees"].astype(bool)].itertuples():
        log.warning(
            "%s, %s against %s: %d proteins should change by %.2f in log2, and change by %.2f; check the truth",
            *(dataset.name, row.case, row.control, row.proteins, row.expected, row.observed),
        )
    return {"truth_check": check, "observed_against_expected": observed_against_expected(ratios, check, dataset.label)}
