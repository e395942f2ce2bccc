"""Write the leaderboard's page."""

from lfqlab.report.by_dataset import leaderboard_page
from lfqlab.report.shown import read_abouts
from lfqlab.tables.files import write_text
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    write_text(leaderboard_page(job.input.files, read_abouts(job.input.abouts), job.params.settings), job.output.page)


run(main, snakemake)
