"""Running many pipelines on the same observations."""

import logging
import time
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.experiment.build import Experiment
from lfqlab.messages.errors import InputError, NotApplicable
from lfqlab.pipelines.prepare import Prepared
from lfqlab.pipelines.run import run_pipeline
from lfqlab.pipelines.settings import Pipeline

log = logging.getLogger(__name__)

LABELS = ("developed_on", "version")  # what an entry says of a pipeline, beside its settings


class Outcome(NamedTuple):
    name: str
    results: pd.DataFrame | None
    seconds: float
    reason: str = ""  # why there are no results


def configured_pipelines(entries: Mapping[str, Mapping[str, Any]], seed: int) -> dict[str, Pipeline]:
    """The entries that name a test. Those with a command are no pipelines of ours."""
    pipelines = {
        name: Pipeline(**{key: value for key, value in entry.items() if key not in LABELS}, seed=seed)
        for name, entry in entries.items()
        if "test" in entry
    }
    for name, pipeline in pipelines.items():
        try:
            pipeline.arguments()
        except InputError as error:
            raise InputError(f"the configuration, key pipelines.{name}: {error}") from None
    return pipelines


def run_each(
    data: Experiment | Quantities, samples: pd.DataFrame, case: str, control: str, pipelines: Mapping[str, Pipeline]
) -> Iterator[Outcome]:
    """Pipelines that prepare the data alike share that work, and each is charged its time."""
    prepared = Prepared()
    for name, pipeline in pipelines.items():
        try:
            quantities = (
                data if isinstance(data, Quantities) else data.quantities(pipeline.shared_rule, pipeline.transferred)
            )
            began = time.process_time() + prepared.seconds_saved
            results = run_pipeline(quantities, samples, case, control, pipeline, explain=False, prepared=prepared)
            yield Outcome(name, results, time.process_time() + prepared.seconds_saved - began)
        except NotApplicable as error:
            yield Outcome(name, None, 0, str(error))
