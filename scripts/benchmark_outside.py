from pathlib import Path

from lfqlab.datasets.dataset import load
from lfqlab.project.job import job, write_results
from lfqlab.studies.benchmark.outside import analyse

with job(snakemake.log[0]):
    write_results(analyse(load(Path(snakemake.input[0]).parent), snakemake.params.settings), snakemake.output)
