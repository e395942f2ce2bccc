"""Table 3: the sizes of the interference cohorts."""

from lfqlab.studies.milac2012.competition import table3
from lfqlab.studies.milac2012.results import load_elements
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    chosen, by_width = table3(load_elements(job.input.cohorts))
    write_table(chosen, job.output.tidy)
    write_table(by_width, job.output.by_width)


run(main, snakemake)
