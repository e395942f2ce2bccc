"""Table 1: each model's five best proteins, and the same columns for all proteins."""

from lfqlab.datasets.dataset import load_outline
from lfqlab.pipelines.rolled import load_rollups
from lfqlab.studies.leitch2012.counts import groups_of
from lfqlab.studies.leitch2012.models import load_fits
from lfqlab.studies.leitch2012.tables import printed_rows, top_five
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    counts = groups_of(load_outline(job.input.outline), job.params.groups).counts_in(load_rollups(job.input.rollup))
    fits = load_fits(job.input.fits)
    rows = printed_rows(counts, fits)
    write_table(top_five(rows, fits), job.output.tidy)
    write_table(rows.reset_index(), job.output.statistics)


run(main, snakemake)
