from pathlib import Path

from lfqlab.project.job import job, write_results
from lfqlab.studies.benchmark.summary import summarise

with job(snakemake.log[0]):
    parts, stored = ([Path(path) for path in files] for files in (snakemake.input.parts, snakemake.input.stored))
    write_results(summarise(parts, stored, snakemake.params.settings), snakemake.output)
