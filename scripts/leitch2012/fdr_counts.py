"""Count the proteins that each model calls at each FDR."""

from lfqlab.workflow.job import Job
from lfqlab.workflow.job import run
from lfqlab.tables.files import write_table
from lfqlab.studies.leitch2012.models import load_fits
from lfqlab.studies.leitch2012.tables import fdr_counts


def main(job: Job) -> None:
    write_table(fdr_counts(load_fits(job.input.fits)), job.output.tidy)


run(main, snakemake)
