"""Read one file into a tidy table, unfiltered."""

from lfqlab.datasets.files import File, save_parsed
from lfqlab.design.sheet import read_samples
from lfqlab.messages.log import collected
from lfqlab.readers.parse import parse
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    file = File.at(job.params.entry, job.input.file)
    if "sha256" in file.entry:
        file.checksum()
    sheet = file.sheet(read_samples(job.input.sheet[0])) if job.input.sheet else None
    with collected() as warnings:
        table = parse(file.path, file.reading, sheet)
    save_parsed(table, file.path, warnings, job.output.table)


run(main, snakemake)
