"""The counts that the paper prints: Table 1's ten proteins, and the examples of section 5."""

from lfqlab.datasets.dataset import load_outline
from lfqlab.pipelines.rolled import load_rollups
from lfqlab.studies.leitch2012 import printed
from lfqlab.studies.leitch2012.counts import groups_of
from lfqlab.studies.leitch2012.models import load_fits
from lfqlab.studies.leitch2012.pages import refitted_page
from lfqlab.studies.scorecard import findings_table
from lfqlab.tables.files import read_cells, write_table
from lfqlab.tables.markdown import write_page
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    dataset, rollups = load_outline(job.input.outline), load_rollups(job.input.rollup)
    groups, fits = groups_of(dataset, job.params.groups), load_fits(job.input.fits, drop_flagged=False)
    rows = printed.refitted_rows(groups.counts_in(rollups), fits, groups.rollup_in(rollups).proteins.index)
    examples = printed.section5_vectors()
    write_table(rows.reset_index(), job.output.refitted)
    write_page(refitted_page(rows, dataset, groups, read_cells(job.input.published)), job.output.printed)
    write_table(examples.reset_index(names="example"), job.output.vectors)
    write_table(findings_table(printed.findings(rows, examples)), job.output.findings)


run(main, snakemake)
