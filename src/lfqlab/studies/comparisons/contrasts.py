"""A dataset's own contrasts, with figures of their quality."""

import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.datasets.dataset import Dataset
from lfqlab.errors import NotApplicable
from lfqlab.experiment.build import Experiment
from lfqlab.figures import quality
from lfqlab.messages import collected
from lfqlab.pipelines.grid import configured_pipelines
from lfqlab.pipelines.run import run_pipeline
from lfqlab.studies import Results, Settings
from lfqlab.tables import RESULT_COLUMNS


def exhibits(
    results: pd.DataFrame, quantities: Quantities, measure: str | None, samples: pd.DataFrame, fdr: float, label: str
) -> Results:
    """`results` has `case` and `control` columns."""
    measure = measure if measure in quantities.matrices else "ion" if "ion" in quantities.matrices else "count"
    matrix = quantities.matrices[measure][list(samples["run"])].dropna(how="all")
    return {
        "volcano": quality.volcano(results, fdr, label),
        "p_values": quality.p_value_histogram(results, label),
        "missing_values": quality.missing_values(matrix, samples.set_index("run")["condition"], measure, label),
        "run_correlations": quality.run_correlations(matrix, measure, label),
    }


def analyse(dataset: Dataset, settings: Settings) -> Results:
    (pipeline,) = configured_pipelines({"comparisons": settings["pipeline"]}, settings["seed"]).values()
    quantities = Experiment(dataset.observations, dataset.fasta).quantities(pipeline.shared_rule, pipeline.transferred)
    tables, notes, backgrounds = [], [], []
    for case, control in dataset.contrasts:
        try:
            with collected() as messages:
                table = run_pipeline(quantities, dataset.analysable, case, control, pipeline)
            note = "; ".join(messages)
        except NotApplicable as error:
            table, note = (
                pd.DataFrame({"protein": quantities.proteins.index, "note": f"not tested: {error}"}),
                str(error),
            )
        tables.append(
            table.reindex(columns=list(dict.fromkeys([*RESULT_COLUMNS, *table]))).assign(case=case, control=control)
        )
        notes.append(note)
        backgrounds.append(table.attrs.get("background", {}))
    results = pd.concat(tables)
    called = results["q_value"] <= settings["fdr"]
    summary = results[["case", "control"]].assign(
        tested=results["p_value"].notna(),
        higher=called & (results["statistic"] > 0),
        lower=called & (results["statistic"] < 0),
    )
    return {
        "results": results[["case", "control", *results.columns[:-2]]],
        "summary": summary.groupby(["case", "control"], sort=False)
        .sum()
        .reset_index()
        .assign(test=pipeline.test, note=notes)
        .join(pd.DataFrame(backgrounds)),
        **exhibits(results, quantities, pipeline.measure, dataset.samples, settings["fdr"], dataset.label),
    }
