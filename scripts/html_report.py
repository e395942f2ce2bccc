"""Write the report."""

from lfqlab.report.workflow import workflow_report
from lfqlab.tables.files import write_text
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    files, params = job.input, job.params
    page = workflow_report(
        files.scorecard, files.exhibits, files.abouts, files.published, params.unavailable, params.config
    )
    write_text(page, job.output.page)


run(main, snakemake)
