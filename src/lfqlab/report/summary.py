"""A paper's opening sentences: what we had of its data, and what we found. All is of the run at hand."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from lfqlab.datasets.manifest import Manifest
from lfqlab.messages import counted, in_series
from lfqlab.studies.scorecard import MIXED, ON_REAL_DATA

JUDGED = (*ON_REAL_DATA, MIXED, "depends")
NO_EVIDENCE = "This run had no real data that could test its claims, so nothing here is evidence for or against it."
OUTCOMES = {  # of one claim, and of several
    "holds": ("holds", "hold"),
    "differs": ("does not hold", "do not hold"),
    MIXED: ("holds in some experiments only", "hold in some experiments only"),
    "depends": ("depends on how the paper is read", "depend on how the paper is read"),
    "unclear": ("is too close to call", "are too close to call"),
}
NUMBERS = {
    "reproduced": ("comes out the same", "come out the same"),
    "depends": OUTCOMES["depends"],
    "differs": ("differs", "differ"),
}
RELATIONS = {">": "above", ">=": "at least", "<": "below", "<=": "at most", "==": "exactly"}
CONDITION = r"([<>]=?|==)\s*([^\s<>=]+)"


def what_we_had(own_data: str | None, scorecard: pd.DataFrame, datasets: Mapping[str, Manifest]) -> str:
    """Return the sentences on which data this run had for a paper. `own_data` describes the paper's, if it has any."""
    used = scorecard[scorecard["verdict"] != "not-run"].drop_duplicates("dataset")
    kinds = {kind: [datasets[name] for name in rows["dataset"]] for kind, rows in used.groupby("evidence")}
    lacks_own = bool(((scorecard["evidence"] == "original") & ~scorecard["dataset"].isin(used["dataset"])).any())
    originals = kinds.get("original", []) + kinds.get("partial", [])
    sentences = _of_its_own_data(own_data, originals, lacks_own)
    if others := _other_real_data(kinds):
        sentences.append(f"We {'also used' if originals else 'used'} {in_series(others)}.")
    elif "simulated" in kinds and not originals:
        sentences.append("We tried its claims on simulated data alone.")
    elif "simulated" in kinds and lacks_own:
        sentences.append("We simulated the rest.")
    return " ".join(sentences)


def _of_its_own_data(own_data: str | None, originals: list[Manifest], lacks_own: bool) -> list[str]:
    if own_data is None:
        return ["It has no data of its own."]
    if not originals:
        return [f"Its data are {own_data}, and this run did not have them."]
    if not lacks_own and not any(manifest.part for manifest in originals):
        return [f"Its data are {own_data}, and we had them."]
    names = [
        f"{'a part of' if one.part else 'the dataset'} {one.name}" + (f" (“{one.title}”)" if one.title else "")
        for one in originals
    ]
    return [f"Its data are {own_data}.", f"We had only some of them: {in_series(names)}."]


def _other_real_data(kinds: Mapping[Any, list[Manifest]]) -> list[str]:
    others = []
    if names := [manifest.name for manifest in kinds.get("reprocessed", [])]:
        others.append(f"the same samples through other software ({in_series(names)})")
    if experiments := {manifest.experiment_name for manifest in kinds.get("stand-in", [])}:
        others.append(f"real data from {counted(len(experiments), 'other experiment')}")
    return others


def what_we_found(claims: pd.DataFrame) -> str:
    """Return the sentences that count a paper's claims and printed numbers by their verdicts."""
    findings, values = claims[claims["kind"] == "finding"], claims[claims["kind"] == "value"]
    sentences = [_tally(findings)] if findings["verdict"].isin(JUDGED).any() else []
    numbers = values["verdict"].value_counts()
    if computed := {name: numbers[name] for name in NUMBERS if name in numbers}:
        sentences.append(
            f"We could compute {sum(computed.values())} of its printed numbers again{_outcomes(computed, NUMBERS)}"
        )
    if other := numbers.get("other-data"):
        sentences.append(
            f"We show {other} of its printed numbers beside ours without a verdict, since ours come from other data."
        )
    return " ".join(sentences) or NO_EVIDENCE


def _tally(findings: pd.DataFrame) -> str:
    numbers = findings["verdict"].replace({"reproduced": "holds", "consistent": "holds"}).value_counts()
    tested = {name: numbers[name] for name in OUTCOMES if name in numbers}
    how_many = f"{sum(tested.values())} of its {len(findings)} claims"
    if sum(tested.values()) == len(findings):
        how_many = {1: "its one claim", 2: "both of its claims"}.get(
            len(findings), f"all {len(findings)} of its claims"
        )
    return f"Real data could test {how_many}{_outcomes(tested, OUTCOMES)}"


def _outcomes(numbers: Mapping[str, int], words: Mapping[str, tuple[str, str]]) -> str:
    """Return the end of a sentence that has just counted some claims or numbers: how many had each outcome."""
    if len(numbers) > 1:
        return (
            f". Of those, {in_series(f'{number} {words[name][int(number > 1)]}' for name, number in numbers.items())}."
        )
    ((name, number),) = numbers.items()
    return f", which {words[name][0]}." if number == 1 else f", and they {words[name][1]}."


def evidence_in_words(claim: Any) -> str:
    """Return the sentence that summarises one claim's verdict, from its row of claims.tsv."""
    experiments = claim.holds + claim.differs + claim.unclear
    if claim.verdict not in JUDGED:
        words = {
            "simulated": "It was run on simulated data alone.",
            "untestable": f"Our data cannot test it. {claim.reason}",
        }
        return words.get(claim.verdict, "This run had no data that could test it.")
    if claim.verdict == "depends":
        names = claim.turns_on.split(", ")
        turning = f"the reading{'s' * (len(names) > 1)} {in_series(names)}"
        return (
            f"It holds under {claim.holds_in or 'none'} of the {claim.readings} readings of the paper that we tried "
            f"({claim.evidence} data). The verdict changes under {turning}."
        )
    if experiments == 1:
        outcome = "It holds" if claim.holds else "It does not hold" if claim.differs else "It is too close to call"
        return f"{outcome} on {in_series(claim.datasets.split(', '))} ({claim.evidence} data)."
    parts = {"holds in": claim.holds, "does not hold in": claim.differs, "is too close to call in": claim.unclear}
    if alone := [words for words, number in parts.items() if number == experiments]:
        return (
            f"It {alone[0]} {'both' if experiments == 2 else f'all {experiments}'} experiments ({claim.evidence} data)."
        )
    tally = in_series([f"{words} {number}" for words, number in parts.items() if number])
    return f"Of {experiments} experiments ({claim.evidence} data), it {tally}."


def rule_in_words(rule: str) -> str:
    """Word the `rule` of a row of the scorecard, which is what was measured and then conditions such as "> 0"."""
    parts = re.fullmatch(rf"(.*?) ({CONDITION}(\s+and\s+{CONDITION})*)\s*", rule, re.DOTALL)
    if not parts:
        return f"The rule that judges it: {rule}."
    needs = " and ".join(f"{RELATIONS[relation]} {bound}" for relation, bound in re.findall(CONDITION, parts[2]))
    return f"What we measured: {parts[1]}. The claim holds if that is {needs}."
