"""Search one run's spectra with X!Tandem."""

from lfqlab.datasets.files import File
from lfqlab.identify.xtandem import search
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    spectra = File.at(job.params.entry, job.input.spectra).path
    search(spectra, job.input.database, job.output.matches, job.params.search, job.wildcards.cleavage, job.threads)


run(main, snakemake)
