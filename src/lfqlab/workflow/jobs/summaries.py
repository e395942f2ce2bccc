"""What is made over all datasets: the leaderboard, and a paper's scorecard."""

from lfqlab.studies.published import read_published, study_scorecard
from lfqlab.workflow.job import Job, imported


def summarise(job: Job) -> None:
    job.write(imported(job.params["analysis"][0])(job.inputs["parts"], job.inputs["stored"], job.params["settings"]))


def scorecard(job: Job) -> None:
    published = read_published(job.input("published"))
    job.write({"scorecard": study_scorecard(job.params["study"], published, job.params["sources"])})
