"""Tabulate and draw a dataset's own contrasts, with figures of its runs' quality."""

from lfqlab.datasets.dataset import load_dataset
from lfqlab.figures import quality
from lfqlab.figures.style import save
from lfqlab.figures.volcano import Volcano, volcano
from lfqlab.pipelines.pipeline import pipeline_of
from lfqlab.pipelines.results import by_evidence, load_results
from lfqlab.studies.comparisons import results_and_summary, tell_calls
from lfqlab.tables.columns import MEASURE_NAMES
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run

DPI = 160  # at which type for print can be read in the report


def main(job: Job) -> None:
    dataset, entry, fdr = load_dataset(job.input.dataset), job.params.entry, job.params.fdr
    results = load_results(job.input.results, job.input.about)
    table, summary = results_and_summary(dataset, results, pipeline_of(entry, job.params.seed, fdr))
    write_table(table, job.output.results)
    write_table(summary, job.output.summary)
    tell_calls(results, fdr)

    tables = {name: by_evidence(rows) for name, rows in table.groupby("contrast", sort=False)}
    panels = [
        Volcano(one, tables[one.name], results[one.name].min_fold, results[one.name].log2_threshold)
        for one in dataset.contrasts
        if one.is_directed
    ]
    save(volcano(panels, fdr, dataset.label), job.output.volcano, DPI)
    save(quality.p_value_histogram(tables, dataset.label), job.output.p_values, DPI)

    matrices = dataset.quantities(transferred=entry.get("transferred", True)).matrices
    measure = next(name for name in (entry.get("measure"), "ion", "count") if name in matrices)
    matrix, conditions = matrices[measure].dropna(how="all"), dataset.sheet.table.set_index("run")["condition"]
    runs = matrix, conditions, MEASURE_NAMES[measure], dataset.label
    save(quality.missing_values(*runs), job.output.missing_values, DPI)
    save(quality.run_correlations(*runs), job.output.run_correlations, DPI)


run(main, snakemake)
