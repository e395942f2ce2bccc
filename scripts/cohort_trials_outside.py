"""Run a command, or another package's test, on the same trials of a cohort as the built-in pipelines."""

from lfqlab.benchmark import cohorts
from lfqlab.datasets.dataset import load_dataset
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    entrant = cohorts.outside(job.params.name, job.params.entry, job.params.settings["seed"])
    write_table(cohorts.score_cohort(load_dataset(job.input.dataset), entrant, job.params.settings), job.output.trials)


run(main, snakemake)
