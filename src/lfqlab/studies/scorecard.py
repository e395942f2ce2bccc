"""Published numbers and findings beside ours, each with a verdict. docs/findings.md defines the verdicts."""

import operator
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

COLUMNS = [
    "study",
    "item",
    "published",
    "obtained",
    "dataset",
    "provenance",
    "verdict",
    "note",
    "kind",
    "statement",
    "rule",
]
VERDICTS = ("reproduced", "consistent", "differs", "simulated", "not-run")
_UNJUDGED = ("unsettled", "design")  # illegible in print; or an input of ours too, so that it could not differ
_RELATIONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le, "==": operator.eq}


class Finding(NamedTuple):
    """What a study measured for an item of `config/published/`. It never sees the published value."""

    item: str
    obtained: float
    note: str = ""


def findings_table(findings: Iterable[Finding]) -> pd.DataFrame:
    """Those that the data could answer."""
    return (
        pd.DataFrame(list(findings), columns=list(Finding._fields))
        .astype({"obtained": float})
        .dropna(subset="obtained")
    )


def holds(rule: str, value: float) -> bool:
    """Whether a value meets a rule such as "> 0" or ">= 0.05 and <= 0.15"."""
    return all(_RELATIONS[relation](value, float(bound)) for relation, bound in map(str.split, rule.split(" and ")))


def verdict(item: Any, obtained: float, provenance: str) -> str:
    if provenance == "simulated":
        return "simulated"
    if item.kind == "finding":
        met = holds(item.rule, obtained)
    else:
        met = abs(obtained - pd.to_numeric(item.published, errors="coerce")) <= float(item.tolerance) + 1e-12
    return "differs" if not met else "reproduced" if provenance == "original" else "consistent"


def score(study: str, published: pd.DataFrame, findings: pd.DataFrame, about: Mapping[str, Any]) -> pd.DataFrame:
    """The rows for one dataset. A stand-in is other samples, so it is judged on findings and not on values."""
    provenance, rows = about["provenance"], []
    for item in published.merge(findings, on="item", how="left").fillna({"note": ""}).itertuples():
        own = about["name"] == item.original or about.get("stands_for") == item.original
        if item.kind in _UNJUDGED or (item.kind == "value" and (provenance == "stand-in" or not own)):
            continue
        if np.isnan(item.obtained):
            if about["name"] == item.original:
                rows.append(
                    _row(study, item, about, np.nan, "not-run", "the files supplied do not hold what this needs")
                )
            continue
        # The original data of one paper are just other real data to another.
        standing = "stand-in" if provenance == "original" and about["name"] != item.original else provenance
        outcome = verdict(item, item.obtained, standing)
        reasons = [item.note]
        if outcome == "differs":
            reasons += [item.known_cause, about.get("caveat", "")]
        elif outcome == "simulated":
            reasons.append("simulated data: no evidence for or against the paper")
        if about.get("count_is_proxy") and "count" in item.item:
            reasons.append("counts are a proxy")
        rows.append(_row(study, item, about, item.obtained, outcome, "; ".join(filter(None, reasons))))
    return pd.DataFrame(rows, columns=COLUMNS)


def not_run(study: str, published: pd.DataFrame, about: Mapping[str, Any], reason: str) -> pd.DataFrame:
    """The rows for a dataset that is not at hand: every item if it is the paper's own, and else the findings."""
    wanted = (published["kind"] == "finding") | (
        (published["original"] == about["name"]) & (published["kind"] == "value")
    )
    rows = [_row(study, item, about, np.nan, "not-run", reason) for item in published[wanted].itertuples()]
    return pd.DataFrame(rows, columns=COLUMNS)


def _row(study: str, item: Any, about: Mapping[str, Any], obtained: float, outcome: str, note: str) -> list[Any]:
    rule = f"{item.measured} {item.rule}" if item.kind == "finding" else f"within {item.tolerance}"
    identity = [about["name"], about["provenance"]]
    return [study, item.item, item.published, obtained, *identity, outcome, note, item.kind, item.statement, rule]
