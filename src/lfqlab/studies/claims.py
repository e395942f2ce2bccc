"""Each published claim and number once, judged by the best evidence that a run had for it."""

from typing import Any

import pandas as pd

from lfqlab.studies.scorecard import by_experiment

COLUMNS = ["study", "item", "kind", "where", "statement", "verdict", "evidence", "datasets"]
COLUMNS += ["holds", "differs", "unclear", "reason", "numbers"]
# Best first. A part of the paper's runs may be far too few, so it does not overrule its samples reprocessed.
EVIDENCE = {"original": 0, "partial": 1, "reprocessed": 1, "stand-in": 2, "simulated": 3}
MIXED = "mixed"  # it holds in some experiments and not in others


def claims_of(scorecard: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Of one paper. A variant is a claim again under another reading, so it is not counted."""
    items = published[published["kind"].isin(["finding", "value"])]
    # One name can be two numbers, such as the proteins of the control data and of the disease data.
    items = items[~items.duplicated(["item", "published"])]
    ran = scorecard[scorecard["verdict"] != "not-run"]
    rows_of = dict(list(ran.groupby(["item", "published"])))
    claims = [
        {"item": item.item, "kind": item.kind, "where": item.where, "statement": item.statement}
        | _overall_verdict(item, rows_of.get((item.item, item.published), ran[:0]))
        for item in items.itertuples()
    ]
    return pd.DataFrame(claims, columns=COLUMNS)


def _overall_verdict(item: Any, rows: pd.DataFrame) -> dict[str, Any]:
    if rows.empty:
        return {"verdict": "not-run", "holds": 0, "differs": 0, "unclear": 0}
    standing = rows["evidence"].map(EVIDENCE)
    best = rows[standing == standing.min()]
    votes = by_experiment(best).value_counts()
    holds, differs = votes.get("reproduced", 0) + votes.get("consistent", 0), votes.get("differs", 0)
    if votes.empty:
        verdict = best["verdict"].iloc[0]  # other-data or simulated
    elif holds and differs:
        verdict = MIXED
    else:
        verdict = next(name for name in ("reproduced", "consistent", "differs", "unclear") if name in votes)
    failing = next(best[best["verdict"] == "differs"].itertuples()) if differs else None
    return {
        "verdict": verdict,
        "evidence": " and ".join(best["evidence"].unique()),
        "datasets": ", ".join(best["dataset"].unique()),
        "holds": holds,
        "differs": differs,
        "unclear": votes.get("unclear", 0),
        "reason": _reason(item, failing) if failing else "",
        "numbers": _numbers(item, failing) if failing else "",
    }


def _reason(item: Any, row: Any) -> str:
    """Why the published item differs in this row of the scorecard."""
    cause = row.note if item.kind == "value" else item.known_cause
    return f"A likely reason: {cause}." if isinstance(cause, str) and cause else "We do not know why."


def _numbers(item: Any, row: Any) -> str:
    if item.kind == "value":
        return f"On {row.dataset} we get {row.obtained:.3g}, where the paper prints {row.published}."
    outcome = f"On {row.dataset} that is {row.obtained:.3g}, and the claim needs {item.rule}."
    return f"We measured: {item.measured}. {outcome}"
