"""Running many pipelines on the same observations."""

import logging
import time
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from lfqlab.abundance.quantities import Quantities, quantities_of
from lfqlab.errors import InputError, NotApplicable
from lfqlab.identify.shared_peptides import assign_proteins
from lfqlab.identify.targets import without_transfers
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


class Measured:
    """Observations, and their quantities under each rule for shared peptides, made once."""

    def __init__(self, observations: pd.DataFrame, fasta: pd.DataFrame | None = None) -> None:
        self.observations, self.fasta = observations, fasta
        self._made: dict[tuple[str | None, bool], Quantities] = {}

    def quantities(self, shared: str | None = None, transferred: bool = True) -> Quantities:
        if (shared, transferred) not in self._made:
            rows = assign_proteins(self.observations, shared)
            self._made[shared, transferred] = quantities_of(
                rows if transferred else without_transfers(rows), self.fasta
            )
        return self._made[shared, transferred]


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
    data: Measured | Quantities, samples: pd.DataFrame, case: str, control: str, pipelines: Mapping[str, Pipeline]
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
