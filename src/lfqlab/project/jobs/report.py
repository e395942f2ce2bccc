"""results/report.html."""

from lfqlab.output import write_text
from lfqlab.project.job import Job
from lfqlab.report.workflow import workflow_report


def report(job: Job) -> None:
    exhibits, abouts, published = (job.inputs[name] for name in ("exhibits", "abouts", "published"))
    page = workflow_report(
        job.input("scorecard"), exhibits, abouts, published, job.params["unavailable"], job.params["config"]
    )
    write_text(page, job.outputs["page"])
