"""Any analysis that a study declares, on one dataset."""

from lfqlab.datasets.dataset import load
from lfqlab.studies.needs import check_needs
from lfqlab.workflow.job import Job, imported


def analyse(job: Job) -> None:
    dataset, function = load(job.input("dataset").parent), job.params["analysis"][0]
    check_needs(dataset, job.params.get("needs", ()), job.params.get("name", function))
    example = {"example": job.input("example")} if job.inputs.get("example") else {}
    job.write(imported(function)(dataset, job.params["settings"] | example))
