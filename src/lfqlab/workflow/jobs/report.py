"""results/report.html."""

from lfqlab.report.workflow import workflow_report
from lfqlab.tables.files import write_text
from lfqlab.workflow.job import Job


def report(job: Job) -> None:
    exhibits, abouts, published = (job.inputs[name] for name in ("exhibits", "abouts", "published"))
    page = workflow_report(
        job.input("scorecard"), exhibits, abouts, published, job.params["unavailable"], job.params["config"]
    )
    write_text(page, job.outputs["page"])
