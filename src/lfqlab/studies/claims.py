"""One verdict for each of a paper's claims and numbers: on its best evidence, and across the paper's readings."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lfqlab.messages import in_series
from lfqlab.settings.papers import DEFAULT_READING
from lfqlab.studies.scorecard import EVIDENCE, HOLDS, MIXED, ON_REAL_DATA, VERDICTS, across_readings, turns_on

CLAIM_COLUMNS = [
    *("study", "item", "kind", "where", "statement", "verdict", "evidence", "datasets", "holds", "differs", "unclear"),
    *("reason", "numbers", "readings", "holds_in", "turns_on"),
]
READING_COLUMNS = [
    *("item", "reading", "dataset", "obtained", "low", "high", "verdict", "evidence", "on_all_datasets", "note"),
]
# One name can be two numbers, such as the proteins of the control data and of the disease data.
CLAIM = ["item", "published"]
MOST_READINGS_EXPLAINED = 3


def on_best_evidence(judged: pd.DataFrame) -> pd.DataFrame:
    """Keep each claim's rows on the datasets that are its best evidence under the default reading.

    Real data that can test the claim come first, then real data that cannot, and then simulated data.
    """
    ran = judged[(judged["verdict"] != "not-run") & judged["kind"].isin(["finding", "value"])]
    default = ran[ran["reading"] == DEFAULT_READING]
    after_all_real_data = EVIDENCE["simulated"] - 0.5
    rank = default["evidence"].map(EVIDENCE).astype(float).mask(default["verdict"] == "untestable", after_all_real_data)
    best = default[rank == rank.groupby([default[column] for column in CLAIM]).transform("min")]
    return ran.merge(best[["source", "item"]])


def by_experiment(rows: pd.DataFrame) -> pd.Series:
    """Return a claim's verdict on each real experiment. Datasets of the same samples count once, and must agree."""

    def together(verdicts: pd.Series) -> str:
        decided = set(verdicts) - {"unclear"}
        if not decided or ("differs" in decided and len(decided) > 1):
            return "unclear"
        return min(decided, key=VERDICTS.index)

    return rows[rows["verdict"].isin(ON_REAL_DATA)].groupby("experiment", sort=False)["verdict"].agg(together)


def _verdict_of(rows: pd.DataFrame) -> str:
    """Return a claim's verdict under one reading, from its rows on its best evidence."""
    votes = set(rows["verdict"] if len(rows) == 1 else by_experiment(rows)) & set(ON_REAL_DATA)
    if not votes:
        return str(rows["verdict"].iloc[0])  # untestable, other-data or simulated
    return MIXED if "differs" in votes and votes.intersection(HOLDS) else min(votes, key=VERDICTS.index)


def _verdicts_by_reading(rows: pd.DataFrame) -> dict[str, str]:
    return {str(reading): _verdict_of(own) for reading, own in rows.groupby("reading", sort=False)}


def _judged_claims(judged: pd.DataFrame) -> dict[Any, pd.DataFrame]:
    """Return each claim's rows on its best evidence. A number that stands beside ours unjudged has no readings."""
    best = on_best_evidence(judged)
    is_judged = (best["kind"] == "finding") | (best["evidence"] == "original")
    is_kept = (best["reading"] == DEFAULT_READING) | (is_judged & (best["verdict"] != "other-data"))
    return dict(list(best[is_kept].groupby(CLAIM, sort=False)))


def readings_table(judged: pd.DataFrame) -> pd.DataFrame:
    """Return each claim's value and verdict under each reading, on each dataset of its best evidence."""
    parts = [pd.DataFrame(columns=READING_COLUMNS)]
    for rows in _judged_claims(judged).values():
        if rows["verdict"].iloc[0] != "other-data":
            overall = rows["reading"].map(_verdicts_by_reading(rows))
            parts.append(rows.assign(on_all_datasets=overall, note=rows["measured_note"])[READING_COLUMNS])
    return pd.concat(parts, ignore_index=True).astype(dict.fromkeys(["obtained", "low", "high"], float))


def claims_of(judged: pd.DataFrame, published: pd.DataFrame, why: Mapping[str, str]) -> pd.DataFrame:
    """Return each of a paper's claims and numbers once. `why` says what in the paper allows each reading."""
    items, rows_of = published[published["kind"].isin(["finding", "value"])], _judged_claims(judged)
    not_run = {"verdict": "not-run"} | dict.fromkeys(["holds", "differs", "unclear", "readings", "holds_in"], 0)
    claims = []
    for item in items[~items.duplicated(CLAIM)].itertuples():
        rows = rows_of.get((item.item, item.published))
        described = {"item": item.item, "kind": item.kind, "where": item.where, "statement": item.statement}
        claims.append(described | (not_run if rows is None else _overall_verdict(item, rows, why)))
    return pd.DataFrame(claims, columns=CLAIM_COLUMNS)


def _overall_verdict(item: Any, rows: pd.DataFrame, why: Mapping[str, str]) -> dict[str, Any]:
    """Judge one claim. `holds`, `differs` and `unclear` count its experiments under the default reading."""
    verdicts, default = _verdicts_by_reading(rows), rows[rows["reading"] == DEFAULT_READING]
    verdict, votes = across_readings(list(verdicts.values())), by_experiment(default)
    reason, numbers = "", ""
    if verdict == "depends":
        reason = _how_it_turns(verdicts, why, item.kind)
    elif verdict == "untestable":
        reason = _sentence(default["note"].iloc[0])
    elif verdict in ("differs", MIXED):
        # No reading removes the difference, so none can show its cause.
        reason = f"Our guess at the cause: {item.known_cause}." if item.known_cause else "We do not know why."
    if (votes == "differs").any():
        numbers = _numbers(item, next(default[default["verdict"] == "differs"].itertuples()))
    return {
        "verdict": verdict,
        "evidence": " and ".join(default["evidence"].unique()),
        "datasets": ", ".join(default["dataset"].unique()),
        "holds": votes.isin(HOLDS).sum(),
        "differs": (votes == "differs").sum(),
        "unclear": (votes == "unclear").sum(),
        "reason": reason,
        "numbers": numbers,
        "readings": len(verdicts),
        "holds_in": sum(one in HOLDS for one in verdicts.values()),
        "turns_on": ", ".join(turns_on(verdicts)),
    }


def _how_it_turns(verdicts: Mapping[str, str], why: Mapping[str, str], kind: str) -> str:
    """Return the sentences that give the default reading's verdict, and then those of the readings that differ."""
    turning = turns_on(verdicts)
    sentences = [f"Under the default reading {_in_words(verdicts[DEFAULT_READING], kind)}."]
    for verdict in dict.fromkeys(verdicts[reading] for reading in turning):
        names = [reading for reading in turning if verdicts[reading] == verdict]
        sentences.append(f"Under the reading{'s' * (len(names) > 1)} {in_series(names)} {_in_words(verdict, kind)}.")
    if len(turning) <= MOST_READINGS_EXPLAINED:
        sentences += [f"Why we tried {reading}: {why[reading]}" for reading in turning]
    return " ".join(sentences)


def _in_words(verdict: str, kind: str) -> str:
    if kind == "value" and verdict in ("reproduced", "differs"):
        return "we get what the paper prints" if verdict == "reproduced" else "we do not get what the paper prints"
    words = {"differs": "not borne out", MIXED: "borne out in some experiments only", "unclear": "too close to call"}
    return f"it is {'borne out' if verdict in HOLDS else words.get(verdict, verdict)}"


def _sentence(note: str) -> str:
    return f"{note[:1].upper()}{note[1:].rstrip('.')}."


def _numbers(item: Any, row: Any) -> str:
    """Return the sentence that sets our value beside what the published item needs."""
    if item.kind == "value":
        return f"On {row.dataset} we get {row.obtained:.3g}, where the paper prints {row.published}."
    outcome = f"On {row.dataset} that is {row.obtained:.3g}, and the claim needs {item.rule}."
    return f"We measured: {item.measured}. {outcome}"
