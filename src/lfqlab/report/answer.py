"""The report's opening: which of each paper's findings hold, on what data."""

from typing import Any

import pandas as pd

from lfqlab.studies.scorecard import VERDICTS

REAL = VERDICTS[:3]
STANDINGS = ("holds", "mixed", "differs", "untested")


def standing(verdicts: pd.Series) -> str:
    """A finding over all real datasets."""
    real = verdicts[verdicts.isin(REAL)]
    if real.empty:
        return "untested"
    return "differs" if (real == "differs").all() else "mixed" if (real == "differs").any() else "holds"


def answer(scorecard: pd.DataFrame) -> dict[str, Any]:
    """For one study: its findings with their standing and evidence, and the tally of its printed numbers."""
    findings = [
        {
            "statement": rows["statement"].iloc[0],
            "rule": rows["rule"].iloc[0],
            "standing": standing(rows["verdict"]),
            "evidence": rows[rows["verdict"].isin(REAL)].to_dict("records"),
            "simulated": rows[rows["verdict"] == "simulated"].to_dict("records"),
        }
        for _, rows in scorecard[scorecard["kind"] == "finding"].groupby("item", sort=False)
    ]
    values = scorecard[scorecard["kind"] == "value"].groupby(["dataset", "provenance"], sort=False)["verdict"]
    return {
        "findings": sorted(findings, key=lambda finding: STANDINGS.index(str(finding["standing"]))),
        "tally": {name: sum(finding["standing"] == name for finding in findings) for name in STANDINGS},
        "real_datasets": list(scorecard.loc[scorecard["verdict"].isin(REAL), "dataset"].unique()),
        "numbers": [(*key, verdicts.value_counts().to_dict()) for key, verdicts in values],
    }


def advice(ranking: pd.DataFrame) -> dict[str, Any] | None:
    """For each input, the recommended pipeline or None; on real data if any were ranked."""
    if ranking.empty:
        return None
    data = "real" if (ranking["data"] == "real").any() else "simulated"
    inputs = ranking[(ranking["data"] == data) & (ranking["input"] != "any")].groupby("input", sort=False)
    return {
        "data": data,
        "best": {name: next(iter(rows[rows["recommended"]].itertuples()), None) for name, rows in inputs},
    }
