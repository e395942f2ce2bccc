"""Run the test of each pipeline of a batch on its rollups, for every contrast."""

from lfqlab.datasets.dataset import load_dataset
from lfqlab.design.contrasts import Contrast
from lfqlab.pipelines.fit import fit_dataset
from lfqlab.pipelines.pipeline import configured_pipelines
from lfqlab.pipelines.results import save_results
from lfqlab.pipelines.rollup import load_rollups
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    dataset, rollups = load_dataset([*job.input.outline, job.input.proteins]), load_rollups(job.input.rollups)
    pipelines = configured_pipelines(job.params.pipelines, job.params.seed, job.params.fdr)
    each_pair_alone = [Contrast.between(*pair) for pair in dataset.condition_pairs]
    contrasts = each_pair_alone if job.params.pairs_alone else dataset.contrasts
    for name, table, about in zip(pipelines, job.output.results, job.output.abouts, strict=True):
        with job.for_pipeline(name, [table, about]):
            results = fit_dataset(dataset, rollups, contrasts, name, pipelines[name])
        save_results(results, dataset.proteins, table, about)


run(main, snakemake)
