"""Which runs are one sample. Runs of one condition that share a sample or a patient are never independent."""

import logging
from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.design.roles import Roles, quote_headers, roles_of, source_of
from lfqlab.tables.columns import Ints

log = logging.getLogger(__name__)


class Samples(NamedTuple):
    names: pd.Series  # of each run's sample
    merged_by: list[str]  # the columns that made several runs one sample


def samples_of(runs: pd.DataFrame, roles: Roles | None = None) -> Samples:
    """Replicates are of one condition, so "1" among the cases and "1" among the controls are two samples."""
    roles = roles or roles_of(runs)
    columns = list(dict.fromkeys(roles.samples + roles.pairs))
    samples = _samples_by(runs, columns)
    if set(samples.merged_by) - {"sample"} and samples.names.nunique() == runs["condition"].nunique():
        log.warning(
            "%s: according to %s, each condition has only one sample, so its repeated runs are treated as replicates. "
            "The p-values then reflect measurement error alone, and say nothing about other individuals",
            *(source_of(runs), quote_headers(samples.merged_by)),
        )
        return _samples_by(runs, [column for column in columns if column == "sample"])
    repeated = [column for column in roles.injections if runs.groupby("condition")[column].nunique().max() > 1]
    if repeated and not samples.merged_by:
        log.warning(
            "%s: %s seems to number repeated injections, but no two runs share a sample, so each run is treated as a "
            "sample. If some runs repeat one sample, the p-values are too small: name the samples in a 'sample' column",
            *(source_of(runs), quote_headers(repeated)),
        )
    return samples


def _samples_by(runs: pd.DataFrame, columns: list[str]) -> Samples:
    first_run, merged_by = np.arange(len(runs)), []
    for column in columns * len(columns):  # one column may join what another has joined, so each has several turns
        joined = _join_by_label(first_run, runs["condition"], runs[column])
        if (joined != first_run).any() and column not in merged_by:
            merged_by.append(column)
        first_run = joined
    label = runs[merged_by[-1]].fillna(runs["run"]) if merged_by else runs["run"]
    names = (runs["condition"] + ": " + label).to_numpy()[first_run]
    if len(set(names)) < len(set(first_run)):  # a run is called what another sample is
        names = (runs["condition"] + ": " + runs["run"]).to_numpy()[first_run]
    return Samples(pd.Series(names, runs.index, dtype="str"), merged_by)


def _join_by_label(first_run: Ints, condition: pd.Series, labels: pd.Series) -> Ints:
    """The first run of each run's sample, once runs that share a condition and a label are one."""
    earliest = pd.Series(first_run, labels.index).groupby([condition, labels]).transform("min")
    linked = earliest.fillna(pd.Series(first_run, labels.index)).to_numpy(dtype=np.intp)
    return pd.Series(linked).groupby(first_run).transform("min").to_numpy()
