"""Write the report."""

from lfqlab.workflow.job import Job
from lfqlab.workflow.job import run
from lfqlab.tables.files import write_text
from lfqlab.report.workflow import workflow_report


def main(job: Job) -> None:
    files, params = job.input, job.params
    page = workflow_report(files.scorecard, files.exhibits, files.abouts, files.published, params.unavailable, params.config)
    write_text(page, job.output.page)


run(main, snakemake)
