"""Set one paper's published numbers and findings beside ours, each with a verdict."""

from lfqlab.studies.published import read_published, study_scorecard
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    published = read_published(job.input.published)
    scorecard = study_scorecard(job.wildcards.study, published, job.params.sources, job.input.findings)
    write_table(scorecard, job.output.scorecard)


run(main, snakemake)
