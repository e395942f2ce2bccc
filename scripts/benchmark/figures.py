"""Draw the leaderboard."""

from lfqlab.benchmark import figures
from lfqlab.benchmark.summary import label_of
from lfqlab.figures.style import save
from lfqlab.tables.files import read_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    ranking, curves = read_table(job.input.ranking), read_table(job.input.mean_curves)
    label, fdr = label_of(read_table(job.input.leaderboard)), job.params.fdr
    save(figures.recall_and_false_share(ranking, label, fdr), job.output.power)
    save(figures.nominal_against_realised(curves, label, fdr), job.output.nominal)
    save(figures.found_against_false(curves, label, fdr), job.output.found)
    cohorts, levels = read_table(job.input.cohorts), read_table(job.input.levels)
    labels = f"Spike-ins. {label}" if label else "", f"Cohorts. {label_of(cohorts)}" if len(cohorts) else ""
    save(figures.spike_ins_and_cohorts(ranking, levels, ". ".join(filter(None, labels)), fdr), job.output.side_by_side)


run(main, snakemake)
