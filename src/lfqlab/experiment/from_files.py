"""An experiment from what a user hands to a command: one file or table, and perhaps a sheet."""

import logging
from dataclasses import replace
from pathlib import Path

import pandas as pd

from lfqlab.experiment.build import Experiment, build_experiment
from lfqlab.experiment.fractions import whole_runs
from lfqlab.experiment.reading import Reading, identified, name_of
from lfqlab.experiment.runs import match_runs, under_the_datas_names
from lfqlab.readers.fasta import look_up, read_fasta
from lfqlab.readers.text.table import Data

log = logging.getLogger(__name__)


def load_experiment(
    data: Data, samples: pd.DataFrame | None, reading: Reading, shared: str | None = None
) -> Experiment:
    table = identified(data, reading, samples)
    if samples is not None:
        samples = under_the_datas_names(samples, table)
        table = match_runs(table, samples["run"], name_of(data), samples.attrs["source"])
        table, samples = whole_runs(table, samples)
    fasta = None if reading.fasta is None else read_fasta(Path(reading.fasta))
    experiment = build_experiment([table], shared=shared, fasta=fasta, keep_contaminants=reading.keep_contaminants)
    if fasta is not None:
        sequences = look_up(fasta, experiment.observations["protein"].unique())["sequence"]
        if unknown := sequences.isna().sum():
            log.warning("%s lacks %d of the %d proteins of %s", reading.fasta, unknown, len(sequences), name_of(data))
    return experiment if samples is None else replace(experiment, samples=samples)
