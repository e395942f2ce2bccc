"""Table 1: the samples."""

from lfqlab.workflow.job import Job
from lfqlab.workflow.job import run
from lfqlab.tables.files import write_table
from lfqlab.datasets.dataset import load_outline
from lfqlab.studies.milac2012.spike_in import table1


def main(job: Job) -> None:
    write_table(table1(load_outline(job.input.outline)), job.output.tidy)


run(main, snakemake)
