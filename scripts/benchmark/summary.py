"""Join the datasets' scores into the leaderboard and its rankings."""

from lfqlab.benchmark.summary import summarise
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    for name, table in summarise(job.input.parts, job.input.stored, job.params.settings).items():
        write_table(table, getattr(job.output, name))


run(main, snakemake)
