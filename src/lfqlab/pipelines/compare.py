"""One comparison of a user's data, from the files to the results."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.design.sheet import read_samples
from lfqlab.design.two_groups import Demands, design_of
from lfqlab.errors import InputError, NotApplicable
from lfqlab.experiment.from_files import load_experiment
from lfqlab.experiment.reading import Reading, name_of
from lfqlab.pipelines.run import run_pipeline
from lfqlab.pipelines.settings import Pipeline
from lfqlab.readers.text.table import Data


class Compared(NamedTuple):
    results: pd.DataFrame
    quantities: Quantities
    samples: pd.DataFrame  # the runs of the two conditions


def compare_data(data: Data, samples: Data, case: str, control: str, pipeline: Pipeline, reading: Reading) -> Compared:
    pipeline.arguments()  # a mistyped name should not wait for a large file to be read
    sheet, measures = read_samples(samples), pipeline.method.measures
    if len(measures) == 1:
        reading = replace(reading, measure=reading.measure or measures[0])
    experiment = load_experiment(data, sheet, reading, pipeline.shared_rule)
    quantities, set_aside = experiment.quantities(transferred=pipeline.transferred), experiment.set_aside
    del experiment  # its rows take far more memory than the matrices do
    try:
        results = run_pipeline(quantities, sheet, case, control, pipeline)
    except NotApplicable as error:
        own = str(error).startswith(sheet.attrs["source"])
        raise InputError(str(error) if own else f"{name_of(data)}: {error}") from None
    if set_aside:
        about, untested = results.attrs, pd.DataFrame(set_aside.items(), columns=["protein", "note"])
        results = pd.concat([results, untested], ignore_index=True)
        results.attrs = about
    runs = design_of(sheet, case, control, Demands()).runs["run"]
    return Compared(results, quantities, sheet[sheet["run"].isin(runs)])
