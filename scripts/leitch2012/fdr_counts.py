"""Count the proteins that each model calls at each FDR."""

from lfqlab.studies.leitch2012.models import load_fits
from lfqlab.studies.leitch2012.tables import fdr_counts
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    write_table(fdr_counts(load_fits(job.input.fits)), job.output.tidy)


run(main, snakemake)
