"""The comparisons of a user's data, from the files to the results."""

import logging
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.design.contrasts import ANY
from lfqlab.design.model import Design
from lfqlab.design.questions import Asked, Questions, questions_of
from lfqlab.experiment.from_files import load_experiment
from lfqlab.experiment.reading import Reading, name_of
from lfqlab.messages.errors import InputError, NotApplicable
from lfqlab.pipelines.answers import answer, stacked
from lfqlab.pipelines.settings import Pipeline
from lfqlab.readers.text.table import Data

log = logging.getLogger(__name__)


class Compared(NamedTuple):
    results: pd.DataFrame
    tables: dict[str, pd.DataFrame]  # the same, by contrast
    quantities: Quantities
    samples: pd.DataFrame  # the runs that were used
    questions: Questions
    understood: list[str]
    design: Design
    pipeline: Pipeline
    reading: Reading


def compare_data(data: Data, sheet: pd.DataFrame, asked: Asked, pipeline: Pipeline, reading: Reading) -> Compared:
    pipeline.arguments()  # a mistyped name should not wait for a large file to be read
    questions, measures = questions_of(sheet, asked), pipeline.method.measures
    if pipeline.measure or len(measures) == 1:
        reading = replace(reading, measure=reading.measure or pipeline.measure or measures[0])
    experiment = load_experiment(data, sheet, reading, pipeline.shared_rule)
    if not pipeline.transferred and "transferred" not in experiment.observations:
        log.warning("%s does not mark matches between runs, so --no-transfers leaves nothing out", name_of(data))
    quantities = experiment.quantities(transferred=pipeline.transferred)
    sheet, set_aside = experiment.samples, experiment.set_aside
    del experiment  # its rows take far more memory than the matrices do
    try:
        tables, understood, design = answer(quantities, sheet, questions, pipeline)
    except NotApplicable as error:
        own = str(error).startswith(sheet.attrs["source"])
        raise InputError(str(error) if own else f"{name_of(data)}: {error}") from None
    tables = {name: _with_set_aside(table, set_aside) for name, table in tables.items()}
    results = next(iter(tables.values())) if questions.is_plain else stacked(tables)
    used = sheet[sheet["condition"].isin(questions.conditions)]
    return Compared(results, tables, quantities, used, questions, understood, design, pipeline, reading)


class Calls(NamedTuple):
    tested: int
    higher: int | None  # the omnibus test has no direction
    lower: int | None
    called: int


def calls_in(results: pd.DataFrame, contrast: str, fdr: float) -> Calls:
    called = results["statistic"][results["q_value"] <= fdr]
    higher, lower = (None, None) if contrast == ANY else (int((called > 0).sum()), int((called < 0).sum()))
    return Calls(int(results["p_value"].count()), higher, lower, len(called))


def by_evidence(results: pd.DataFrame) -> pd.DataFrame:
    """The strongest first, and the untested last."""
    return results.iloc[
        np.lexsort(
            (-results["log2_fold_change"].abs(), -results["statistic"].abs(), results["p_value"], results["q_value"])
        )
    ]


def _with_set_aside(results: pd.DataFrame, set_aside: dict[str, str]) -> pd.DataFrame:
    if not set_aside:
        return results
    whole = pd.concat([results, pd.DataFrame(set_aside.items(), columns=["protein", "note"])], ignore_index=True)
    whole.attrs = results.attrs
    return whole
