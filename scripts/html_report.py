"""Write the report of the papers."""

import pandas as pd

from lfqlab.report.papers import papers_page
from lfqlab.report.shown import read_manifests, with_record
from lfqlab.studies.claims import CLAIM_COLUMNS
from lfqlab.tables.files import read_table, write_text
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    notes = job.notes_behind_inputs()
    settings = with_record(job.params.settings, job.input.abouts, job.input.program_outputs, notes, job.output.page)
    tables = list(map(read_table, job.input.claims))
    claims = pd.concat(tables) if tables else pd.DataFrame(columns=CLAIM_COLUMNS)
    scorecard = read_table(job.input.scorecard) if tables else pd.DataFrame()
    files, settings = job.input.files + job.input.readings, settings | {"made_under": job.params.made_under}
    page = papers_page(scorecard, claims, files, read_manifests(job.input.abouts), settings)
    write_text(page, job.output.page)


run(main, snakemake)
