"""Check the protein probabilities and the protein FDR on a simulated search."""

from lfqlab.benchmark.protein_probabilities import stated_against_present
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    write_table(stated_against_present(), job.output.table)


run(main, snakemake)
