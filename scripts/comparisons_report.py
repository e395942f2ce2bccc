"""Write the page of the datasets' own comparisons."""

from lfqlab.report.shown import comparisons_page, read_manifests, with_record
from lfqlab.tables.files import write_text
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    notes = job.notes_behind_inputs()
    settings = with_record(job.params.settings, job.input.abouts, job.input.program_outputs, notes, job.output.page)
    write_text(comparisons_page(job.input.files, read_manifests(job.input.abouts), settings), job.output.page)


run(main, snakemake)
