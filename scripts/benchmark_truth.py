from pathlib import Path

from lfqlab.datasets.dataset import load
from lfqlab.project.job import job, write_results
from lfqlab.studies.benchmark.dataset import truth

with job(snakemake.log[0]):
    write_results(truth(load(Path(snakemake.input[0]).parent), snakemake.params.settings), snakemake.output)
