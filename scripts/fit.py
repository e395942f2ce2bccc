"""Run one pipeline's test on its rollups, for every contrast."""

from lfqlab.datasets.dataset import load_outline, load_proteins
from lfqlab.design.questions import pair_of
from lfqlab.pipelines.of_dataset import fit_dataset
from lfqlab.pipelines.results import save_outcomes
from lfqlab.pipelines.rolled import load_rollups
from lfqlab.pipelines.settings import configured_pipelines
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    dataset, name = load_outline(job.input.outline), job.params.name
    proteins, set_aside = load_proteins(job.input.proteins)
    pipeline = configured_pipelines({name: job.params.entry}, job.params.seed)[name]
    asked = [pair_of(*pair) for pair in dataset.contrasts] if job.params.pairs_alone else dataset.questions
    outcomes = fit_dataset(dataset, load_rollups(job.input.rollups), asked, name, pipeline, set_aside)
    save_outcomes(outcomes, proteins, job.output.results, job.output.about)


run(main, snakemake)
