"""Run a command, or another package's test, on every pair of conditions."""

from lfqlab.workflow.job import Job
from lfqlab.workflow.job import run
from lfqlab.datasets.dataset import load_dataset
from lfqlab.pipelines.results import save_outcomes
from lfqlab.benchmark.outside import fit_outside


def main(job: Job) -> None:
    dataset = load_dataset(job.input.dataset)
    outcomes = fit_outside(dataset, job.params.name, job.params.entry, job.params.seed)
    save_outcomes(outcomes, dataset.proteins, job.output.results, job.output.about)


run(main, snakemake)
