"""The part of a sample sheet that one contrast uses, checked against what the test needs."""

import logging
from typing import NamedTuple

import pandas as pd

from lfqlab.errors import InputError, NotApplicable, listing
from lfqlab.tables import Flags, Ints

log = logging.getLogger(__name__)


class Demands(NamedTuple):
    """What a test needs of a design."""

    test: str = "the test"
    min_samples: int = 1
    paired: bool = False
    takes_blocks: bool = False
    blocks: bool = False  # use the sheet's, if it has any


class Design(NamedTuple):
    runs: pd.DataFrame  # `run`, `sample`, `is_case`; controls first
    is_case: Flags  # this and the rest are by sample
    blocks: Ints | None
    pairs: Ints | None

    @property
    def groups(self) -> list[list[str]]:
        return [list(self.runs["run"][self.runs["is_case"] == flag]) for flag in (False, True)]


def design_of(samples: pd.DataFrame, case: str, control: str, demands: Demands) -> Design:
    sheet = samples.attrs.get("source", "the sample sheet")
    case, control = (_condition(samples, name, sheet) for name in (case, control))
    if case == control:
        raise InputError(f"case and control are both {case!r}; name two conditions of {sheet}")
    # Sorted, so that sampled permutations do not depend on the order of the sheet's rows.
    runs = samples[samples["condition"].isin([case, control])].assign(is_case=lambda rows: rows["condition"] == case)
    runs = runs.sort_values(["is_case", "run"])
    # Replicates are of one condition, so "1" in the cases and "1" in the controls are two samples.
    runs["sample"] = runs["condition"] + ": " + runs.get("sample", runs["run"]).fillna(runs["run"])
    for column in runs.columns.intersection(["block", "pair"]) if runs["sample"].duplicated().any() else []:
        if (split := runs.groupby("sample")[column].nunique() > 1).any():
            raise InputError(f"{sheet}: the runs of sample {split.idxmax()!r} differ in {column}; make them agree")
    units = runs.drop_duplicates("sample")
    for condition, members in units.groupby("condition")["run"]:
        if len(members) < demands.min_samples:
            raise NotApplicable(
                f"{sheet}: condition {condition!r} has {len(members)} sample ({listing(members)}), and {demands.test} "
                f"needs {demands.min_samples}; add replicates, or choose a test that needs one (see `lfqlab methods`)"
            )
    pairs = _pairs(units, sheet, demands.test) if demands.paired else None
    blocks = _blocks(units, sheet, demands) if demands.blocks and not demands.paired else None
    return Design(runs[["run", "sample", "is_case"]], units["is_case"].to_numpy(), blocks, pairs)


def _condition(samples: pd.DataFrame, name: str, sheet: str) -> str:
    conditions = {condition.casefold(): condition for condition in samples["condition"]}
    if name.strip().casefold() not in conditions:
        raise InputError(f"{sheet}: no run has the condition {name!r}; choose from {listing(conditions.values(), 20)}")
    return conditions[name.strip().casefold()]


def _codes(units: pd.DataFrame, column: str, sheet: str) -> Ints:
    if units[column].isna().any():
        raise InputError(f"{sheet}: run {listing(units['run'][units[column].isna()])} has no {column}; fill it in")
    return pd.factorize(units[column], sort=True)[0]


def _pairs(units: pd.DataFrame, sheet: str, test: str) -> Ints:
    if "pair" not in units:
        raise NotApplicable(
            f"{sheet}: {test} needs pairs; add a 'pair' column that gives each case and its control a name"
        )
    codes = _codes(units, "pair", sheet)
    for pair, members in units.groupby("pair"):
        if sorted(members["is_case"]) != [False, True]:
            raise InputError(
                f"{sheet}: pair {pair!r} is unmatched ({listing(members['run'])}); "
                "give each pair one case and one control sample"
            )
    return codes


def _blocks(units: pd.DataFrame, sheet: str, demands: Demands) -> Ints | None:
    column = next((name for name in ("block", "pair") if name in units and units[name].nunique() > 1), None)
    if column is None:
        return None
    if not demands.takes_blocks:
        log.warning("%s takes no blocks, so the %r column of %s is not used", demands.test, column, sheet)
        return None
    codes = _codes(units, column, sheet)
    if units.groupby(column)["is_case"].nunique().max() < 2:
        raise InputError(
            f"{sheet}: no {column} holds both conditions, so their effects cannot be told apart; "
            "remove the column, or give --ignore-blocks"
        )
    return codes
