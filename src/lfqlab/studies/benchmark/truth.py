"""A dataset's truth beside its observed ratios."""

from lfqlab.benchmark.truth_check import check_truth, protein_ratios
from lfqlab.datasets.dataset import Dataset
from lfqlab.experiment.build import Experiment
from lfqlab.figures.truth import observed_against_expected
from lfqlab.studies import Results, Settings


def analyse(dataset: Dataset, settings: Settings) -> Results:
    ratios = protein_ratios(dataset, Experiment(dataset.observations).quantities())
    check = check_truth(ratios)
    return {"truth_check": check, "observed_against_expected": observed_against_expected(ratios, check, dataset.label)}
