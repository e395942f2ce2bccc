"""A dataset's own contrasts, from one pipeline's results: a table of them all, and a summary."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lfqlab.datasets.dataset import Dataset
from lfqlab.design.contrasts import Contrast
from lfqlab.design.model import runs_of_conditions
from lfqlab.messages import Weight, inform, quiet
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.pipelines.recipes import main_recipe
from lfqlab.pipelines.results import Result, as_one_table, calls_in, table_or_reasons, with_calls_and_means
from lfqlab.pipelines.rollup import by_run
from lfqlab.wording import for_the_workflow, gravest_first

NO_MEANS = pd.DataFrame(index=pd.Index([], dtype="str"))  # of a contrast that could not be tested


def results_and_summary(
    dataset: Dataset, results: Mapping[str, Result], pipeline: Pipeline
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a row for each protein and contrast, and a summary with a row for each contrast."""
    tables, summaries, means = {}, [], _means_by_model(dataset, results, pipeline)
    for contrast in dataset.contrasts:
        result, sides = results[contrast.name], _sides(contrast)
        table = table_or_reasons(result, dataset.proteins)
        table = table[~table["protein"].isin(list(dataset.excluded_proteins))]
        table = with_calls_and_means(table, contrast, pipeline.fdr, means.get(contrast.conditions, NO_MEANS))
        tables[contrast.name] = pd.DataFrame(sides, table.index).join(table)
        notes = gravest_first(note for note in result.notes if note.weight > Weight.INFORMATION)
        summaries.append(
            {
                **sides,
                **calls_in(table, contrast.name, pipeline.fdr)._asdict(),
                "test": pipeline.test,
                "note": result.reason or "; ".join(map(for_the_workflow, notes)),
                **result.background,
                "contrast": contrast.name,
                "design": result.design_in_words,
                **_averages(table),
            }
        )
    return as_one_table(tables), pd.DataFrame(summaries)


def _means_by_model(
    dataset: Dataset, results: Mapping[str, Result], pipeline: Pipeline
) -> dict[tuple[str, ...], pd.DataFrame]:
    """Return the conditions' means for each set of conditions that was fitted, since each is normalised on its own."""
    fitted = {contrast.conditions for contrast in dataset.contrasts if not results[contrast.name].refusal}
    means = {}
    with quiet():  # the rollup has already given these notes
        for conditions in fitted:
            quantities = dataset.quantities(pipeline.shared_rule, pipeline.transferred)
            runs = runs_of_conditions(dataset.observed_sheet, conditions)
            means[conditions] = by_run(quantities, runs, main_recipe(pipeline, quantities.matrices)).condition_means()
    return means


def _sides(contrast: Contrast) -> dict[str, str | None]:
    return {"case": ", ".join(contrast.cases) or None, "control": ", ".join(contrast.controls) or None}


def _averages(table: pd.DataFrame) -> dict[str, float]:
    """Average the results over the proteins, so that the check notices a change that moves no call."""
    changes = table["log2_fold_change"].astype(float).abs()
    return {"mean_absolute_log2_change": changes[changes < np.inf].mean(), "mean_p_value": table["p_value"].mean()}


def tell_calls(results: Mapping[str, Result], fdr: float) -> None:
    """Tell the user how many proteins were called in each contrast that could be tested."""
    for contrast, result in results.items():
        if not result.refusal:
            inform(problem=f"{contrast}: {calls_in(result.table, contrast, fdr).in_words(fdr)}")
