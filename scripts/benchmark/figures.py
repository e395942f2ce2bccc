"""Draw the leaderboard."""

from lfqlab.benchmark import figures
from lfqlab.figures.style import method_styles, save
from lfqlab.tables.files import read_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    ranking, curves, levels = map(read_table, (job.input.ranking, job.input.mean_curves, job.input.levels))
    spike_ins = figures.datasets_drawn(ranking, read_table(job.input.by_dataset), "Spike-ins")
    cohorts = figures.datasets_drawn(levels, read_table(job.input.cohorts), "Cohorts")
    label, fdr = " ".join(spike_ins), job.params.fdr
    styles = method_styles([*ranking["pipeline"], *levels["pipeline"]])
    save(figures.recall_and_false_share(ranking, label, fdr), job.output.power)
    save(figures.nominal_against_realised(curves, label, fdr, styles), job.output.nominal)
    save(figures.found_against_false(curves, label, fdr, styles), job.output.found)
    label = " ".join(spike_ins + cohorts)
    save(figures.spike_ins_and_cohorts(ranking, levels, label, fdr, styles), job.output.side_by_side)


run(main, snakemake)
