"""Tabulate and draw a dataset's own contrasts, with figures of its runs' quality."""

from lfqlab.datasets.dataset import load_dataset
from lfqlab.figures import quality
from lfqlab.figures.style import save
from lfqlab.pipelines.pipeline import pipeline_of
from lfqlab.pipelines.results import load_results
from lfqlab.studies.comparisons import results_and_summary, tell_calls
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    dataset, entry, fdr = load_dataset(job.input.dataset), job.params.entry, job.params.fdr
    results = load_results(job.input.results, job.input.about)
    table, summary = results_and_summary(dataset, results, pipeline_of(entry, job.params.seed, fdr))
    write_table(table, job.output.results)
    write_table(summary, job.output.summary)
    tell_calls(results, fdr)
    save(quality.volcano(table, fdr, dataset.label), job.output.volcano)
    save(quality.p_value_histogram(table, dataset.label), job.output.p_values)

    matrices = dataset.quantities(transferred=entry.get("transferred", True)).matrices
    measure = next(name for name in (entry.get("measure"), "ion", "count") if name in matrices)
    matrix, conditions = matrices[measure].dropna(how="all"), dataset.sheet.table.set_index("run")["condition"]
    save(quality.missing_values(matrix, conditions, measure, dataset.label), job.output.missing_values)
    save(quality.run_correlations(matrix, measure, dataset.label), job.output.run_correlations)


run(main, snakemake)
