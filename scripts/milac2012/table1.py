"""Table 1: the samples."""

from lfqlab.datasets.dataset import load_outline
from lfqlab.studies.milac2012.spike_in import table1
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    write_table(table1(load_outline(job.input.outline)), job.output.tidy)


run(main, snakemake)
