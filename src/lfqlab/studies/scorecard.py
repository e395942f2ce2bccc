"""Published numbers and findings beside ours, each with a verdict. docs/findings.md defines the verdicts."""

import itertools
import operator
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

COLUMNS = [
    *("study", "item", "published", "obtained", "dataset", "provenance", "verdict", "note", "kind", "statement"),
    *("rule", "low", "high", "experiment", "evidence"),
]
VERDICTS = ("reproduced", "consistent", "differs", "unclear", "other-data", "simulated", "not-run")
ON_REAL_DATA = VERDICTS[:4]
BY_RULE = ("finding", "variant")  # a variant is a finding again, under another reading of the paper
_UNJUDGED = ("unsettled", "design")  # illegible in print; or an input of ours too, so that it could not differ
_RELATIONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le, "==": operator.eq}


class Finding(NamedTuple):
    """What a study measured for an item of `config/published/`. It never sees the published value."""

    item: str
    obtained: float
    note: str = ""
    low: float = np.nan  # of its 95% interval
    high: float = np.nan

    def without_interval(self, reason: str) -> "Finding":
        return self._replace(note="; ".join(filter(None, [self.note, f"no interval, since {reason}"])))


def findings_table(findings: Iterable[Finding]) -> pd.DataFrame:
    """Those that the data could answer."""
    return (
        pd.DataFrame(list(findings), columns=list(Finding._fields))
        .astype(dict.fromkeys(["obtained", "low", "high"], float))
        .dropna(subset="obtained")
    )


def holds(rule: str, value: float) -> bool:
    """Whether a value meets a rule such as "> 0" or ">= 0.05 and <= 0.15"."""
    return all(_RELATIONS[relation](value, float(bound)) for relation, bound in map(str.split, rule.split(" and ")))


def spans(rule: str, low: float, high: float) -> bool:
    """Whether an interval has values that meet the rule and values that do not."""
    bounds = [float(part.split()[1]) for part in rule.split(" and ")]
    points = sorted({low, high, *(bound for bound in bounds if low < bound < high)})
    between = [(first + second) / 2 for first, second in itertools.pairwise(points)]
    return low < high and len({holds(rule, value) for value in points + between}) == 2


def verdict(item: Any, obtained: float, provenance: str, like_for_like: bool) -> str:
    if provenance == "simulated":
        return "simulated"
    if item.kind in BY_RULE:
        if spans(item.rule, item.low, item.high):
            return "unclear"
        met = holds(item.rule, obtained)
    elif not like_for_like:
        return "other-data"
    else:
        met = abs(obtained - pd.to_numeric(item.published, errors="coerce")) <= float(item.tolerance) + 1e-12
    return "differs" if not met else "reproduced" if like_for_like else "consistent"


def standing(item: Any, about: Mapping[str, Any]) -> str:
    """What the dataset is to this item. One paper's own samples are just a stand-in to another."""
    if about["provenance"] == "original":
        if about["name"] != item.original:
            return "stand-in"
        return "partial" if about.get("part") else "original"
    if about["provenance"] == "reprocessed" and not _is_of_the_papers_samples(item, about):
        return "stand-in"
    return about["provenance"]


def is_like_for_like(item: Any, about: Mapping[str, Any]) -> bool:
    """Whether these are all of the paper's own runs, against the paper's own control."""
    control = getattr(item, "control", "")
    return standing(item, about) == "original" and control in ("", about.get("control"))


def score(study: str, published: pd.DataFrame, findings: pd.DataFrame, about: Mapping[str, Any]) -> pd.DataFrame:
    """The rows for one dataset."""
    findings, rows = findings.reindex(columns=list(Finding._fields)), []
    items = published.merge(findings, on="item", how="left").fillna({"note": ""}).itertuples()
    for item in (item for item in items if _applies_to(item, about)):
        if not np.isnan(item.obtained):
            outcome = verdict(item, item.obtained, about["provenance"], is_like_for_like(item, about))
            rows.append(_row(study, item, about, outcome, _note(item, about, outcome)))
        elif about["name"] == item.original:
            rows.append(_row(study, item, about, "not-run", "the files supplied do not hold what this needs"))
    return pd.DataFrame(rows, columns=COLUMNS)


def _applies_to(item: Any, about: Mapping[str, Any]) -> bool:
    """A stand-in is other samples, so it is judged on findings and not on values."""
    if item.kind == "value":
        return about["provenance"] != "stand-in" and _is_of_the_papers_samples(item, about)
    return item.kind not in _UNJUDGED


def _is_of_the_papers_samples(item: Any, about: Mapping[str, Any]) -> bool:
    return item.original in (about["name"], about.get("stands_for"))


def _note(item: Any, about: Mapping[str, Any], outcome: str) -> str:
    reasons = [item.note, about.get("part", "")]
    if outcome == "differs":
        reasons += [item.known_cause, about.get("caveat", "")]
    elif outcome == "other-data":
        reasons.append("not judged, since the paper's value comes from other runs, software or control samples")
    elif outcome == "simulated":
        reasons.append("simulated data: no evidence for or against the paper")
    if about.get("count_is_proxy") and "count" in item.item:
        reasons.append("counts are a proxy")
    return "; ".join(filter(None, reasons))


def not_run(study: str, published: pd.DataFrame, about: Mapping[str, Any], reason: str) -> pd.DataFrame:
    """The rows for a dataset that is not at hand: every item if it is the paper's own, and else the findings."""
    wanted = published["kind"].isin(BY_RULE) | (
        (published["original"] == about["name"]) & (published["kind"] == "value")
    )
    rows = [_row(study, item, about, "not-run", reason) for item in published[wanted].itertuples()]
    return pd.DataFrame(rows, columns=COLUMNS)


def _row(study: str, item: Any, about: Mapping[str, Any], outcome: str, note: str) -> dict[str, Any]:
    """The item brings its own `published` value, and any that was `obtained`."""
    return item._asdict() | {
        "study": study,
        "dataset": about["name"],
        "provenance": about["provenance"],
        "verdict": outcome,
        "note": note,
        "rule": f"{item.measured} {item.rule}" if item.kind in BY_RULE else f"within {item.tolerance}",
        "experiment": about.get("experiment", about["name"]),
        "evidence": standing(item, about),
    }


def by_experiment(rows: pd.DataFrame) -> pd.Series:
    """One finding's verdict on each real experiment. Datasets of the same samples count once, and must not conflict."""

    def together(verdicts: pd.Series) -> str:
        decided = set(verdicts) - {"unclear"}
        if not decided or ("differs" in decided and len(decided) > 1):
            return "unclear"
        return min(decided, key=VERDICTS.index)

    return rows[rows["verdict"].isin(ON_REAL_DATA)].groupby("experiment", sort=False)["verdict"].agg(together)
