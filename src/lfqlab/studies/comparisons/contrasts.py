"""A dataset's own contrasts, with figures of their quality."""

import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.datasets.dataset import Dataset
from lfqlab.design.contrasts import Contrast
from lfqlab.design.questions import Questions
from lfqlab.experiment.build import Experiment
from lfqlab.figures import quality
from lfqlab.messages.errors import NotApplicable, listing
from lfqlab.messages.log import collected
from lfqlab.pipelines.answers import answer
from lfqlab.pipelines.compare import calls_in
from lfqlab.pipelines.grid import configured_pipelines
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Results, Settings
from lfqlab.tables.columns import RESULT_COLUMNS


def _figures(
    results: pd.DataFrame, quantities: Quantities, measure: str | None, samples: pd.DataFrame, fdr: float, label: str
) -> Results:
    """`results` has a `contrast` column."""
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
    tables, summaries = [], []
    for questions in dataset.questions:
        by_contrast, note = _answered(quantities, dataset.analysable, questions, pipeline)
        contrasts = {contrast.name: contrast for contrast in questions.contrasts}
        for name, table in by_contrast.items():
            sides = _sides(contrasts.get(name))
            tables.append(pd.DataFrame(sides, table.index).join(table).assign(contrast=name))
            about = {"test": pipeline.test, "note": note, **table.attrs.get("background", {}), "contrast": name}
            summaries.append(sides | calls_in(table, name, settings["fdr"])._asdict() | about)
    results = pd.concat(tables)
    figures = _figures(results, quantities, pipeline.measure, dataset.samples, settings["fdr"], dataset.label)
    return {"results": results, "summary": pd.DataFrame(summaries), **figures}


def _answered(
    quantities: Quantities, sheet: pd.DataFrame, questions: Questions, pipeline: Pipeline
) -> tuple[dict[str, pd.DataFrame], str]:
    """The results by contrast, and the warnings. A contrast that the data do not allow costs only its own rows."""
    try:
        if absent := set(questions.conditions) - set(sheet["condition"]):
            raise NotApplicable(f"nothing was observed in the condition {listing(sorted(absent))}; check its runs")
        with collected() as messages:
            return answer(quantities, sheet, questions, pipeline).tables, "; ".join(messages)
    except NotApplicable as error:
        untested = pd.DataFrame({"protein": quantities.proteins.index, "note": f"not tested: {error}"})
        return {one.name: untested.reindex(columns=RESULT_COLUMNS) for one in questions.contrasts}, str(error)


def _sides(contrast: Contrast | None) -> dict[str, str | None]:
    if contrast is None:
        return {"case": None, "control": None}
    return {"case": ", ".join(contrast.cases), "control": ", ".join(contrast.controls)}
