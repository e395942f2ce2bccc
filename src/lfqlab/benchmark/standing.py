"""A ranking in words. The same sentences serve every entrant, lfqlab's own among them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lfqlab.benchmark.cohort_summary import MOST_FEW, TOLERATED
from lfqlab.benchmark.ranking import HELD_OUT, SIMULATED, real_if_any
from lfqlab.messages import counted, in_series

INPUTS = {"intensities": "intensities", "counts": "spectral counts", "both": "data with both measures"}
FEWEST_EXPERIMENTS = 3  # with fewer, a lead says little, and the page warns against following its advice
MOST_NAMED = 8  # pipelines in one sentence
MOSTLY = 0.9  # with this share of its calls false and of the changes missed, a method may have its signs reversed
REVERSED = "Check the sign of your fold changes: they must be positive where a protein is higher in the case."
SIZES = {"few": f"up to {MOST_FEW}", "many": f"more than {MOST_FEW}"}


def entrants_of(ranks: pd.DataFrame) -> pd.DataFrame:
    """Return a ranking without its controls. The default stands once, though two of its entries may do the same."""
    rows = ranks[ranks["source"] != "control"].fillna({"flag": ""})
    return rows[~(rows["default"] & rows.duplicated(["default", "rank"]))]


def evidence_for(ranks: pd.DataFrame) -> str:
    """Say what one ranking rests on."""
    data, measure = ranks["data"].iloc[0], INPUTS[ranks["input"].iloc[0]]
    experiments = counted(ranks["experiments"].max(), f"{data} spike-in experiment")
    if data == HELD_OUT:
        return f"The ranking for {measure} rests on {experiments}, which had no part in making any method of lfqlab."
    if data == SIMULATED:
        return f"The ranking for {measure} rests on {experiments}, and so says little about real samples."
    none, them = ("It is not", "it") if ranks["experiments"].max() == 1 else ("None of them is", "them")
    return (
        f"The ranking for {measure} rests on {experiments}. {none} held out, so the scores flatter any "
        f"pipeline that was developed on {them}."
    )


def recommendation_from(ranks: pd.DataFrame) -> str:
    """Say which pipeline one ranking recommends, which are as good, and why any that rank higher are passed over."""
    rows = entrants_of(ranks)
    if not rows["recommended"].any():
        return "No pipeline can be recommended, since each one has a flag."
    best = rows[rows["recommended"]].iloc[0]
    sentences = [
        f"The recommended pipeline is {best['pipeline']}. It finds {best['recall_at_true_5']:.0%} of the changes at a "
        f"true 5%. At the nominal FDR it finds {best['recall']:.0%}, and {best['fdp']:.1%} of its calls are false."
    ]
    others, experiments = rows[~rows["recommended"]], ranks["experiments"].max()
    sentences += _as_good(best, others[others["as_good"] & (others["flag"] == "")], experiments)
    if best["developed_on"]:
        share = "each" if best["developed_on"] == experiments else f"{best['developed_on']:g}"
        those = "that experiment" if experiments == 1 else f"{share} of these experiments"
        sentences.append(f"The recommended one was developed on {those}, so these scores flatter it.")
        untuned = others[others["developed_on"] == 0].head(1).to_dict("records")
        # Whichever experiments each of the two lacks, they have at least this many in common.
        sentences += [_best_untuned(row, row["experiments"] + best["experiments"] - experiments) for row in untuned]
    for flag, own in others[others["rank"] < best["rank"]].groupby("flag", sort=False):
        why = f"flagged ({flag})" if flag else "developed on these data"
        subject, verbs = (
            ("pipeline", "ranks higher, but was") if len(own) == 1 else ("pipelines", "rank higher, but were")
        )
        sentences.append(f"The {subject} {_names(own)} {verbs} {why}.")
    return " ".join(sentences)


def _as_good(best: pd.Series, equals: pd.DataFrame, experiments: int) -> list[str]:
    """Say which pipelines may be as good. All were set beside the first without a flag, which need not be `best`."""
    if equals.empty:
        return []
    if experiments == 1:
        return ["One experiment cannot show that it is better than any other pipeline."]
    if equals["rank"].iloc[0] >= best["rank"]:
        return [f"These experiments cannot tell it apart from {_names(equals, 'or')}."]
    leader, rest = _names(equals[:1]), equals[1:]
    also = [f"Nor do they show that {_names(rest, 'or')} is behind {leader}."] if len(rest) else []
    return [f"These experiments cannot tell it apart from {leader}.", *also]


def _best_untuned(row: Mapping[str, Any], shared_experiments: int) -> str:
    """Describe the best pipeline without a †. A lead over it is called clear only on enough experiments."""
    if shared_experiments < FEWEST_EXPERIMENTS:
        gap = "There are too few experiments to say which of the two finds more."
    elif row["as_good"]:
        gap = "The experiments do not show that it finds fewer."
    else:
        gap = "It is clearly behind, but on data that favour the recommended pipeline."
    return (
        f"The best pipeline that was not developed on these data is {row['pipeline']}, which finds "
        f"{row['recall_at_true_5']:.0%} at a true 5%, with {row['fdp']:.1%} false calls at the nominal FDR. {gap}"
    )


def _names(rows: pd.DataFrame, last: str = "and") -> str:
    names = [f"'{name}'" for name in rows["pipeline"]]
    return in_series(
        names if len(names) <= MOST_NAMED + 1 else [*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} others"], last
    )


def standing(ranks: pd.DataFrame, name: str) -> str:
    """Describe one pipeline's place in one ranking."""
    own = ranks.fillna({"flag": ""}).set_index("pipeline").loc[name]
    experiments = counted(own["experiments"], f"{own['data']} experiment")
    sentences = [
        f"For {INPUTS[own['input']]}, {name} is in place {own['rank']:g} of {ranks['rank'].max():g}, on {experiments}.",
        "Pipelines that tie share a place, and two places go to controls: oracle, which knows the truth, and random.",
        f"At a true 5% it finds {own['recall_at_true_5']:.0%} of the changed proteins. At the nominal FDR it finds "
        f"{own['recall']:.0%}, and {own['fdp']:.1%} of its calls are false.",
        f"It cannot be recommended, since it has a flag: {own['flag']}." if own["flag"] else "It has no flag.",
    ]
    if own["fdp"] > MOSTLY and own["recall"] < 1 - MOSTLY:
        sentences.append(REVERSED)
    return " ".join(sentences)


def standing_on_cohorts(levels: pd.DataFrame, name: str, fdr: float) -> str:
    """Say whether one pipeline holds its level on individuals, overall and in each kind of experiment."""
    own = real_if_any(levels[levels["pipeline"] == name])
    if own.empty:
        return (
            f"{name} ran on no cohort, so it is not known how often it finds differences between similar individuals."
        )
    overall = own.iloc[0]
    holds = own["holds_level"][own["unit"] == "any"].all()
    sentences = [
        f"On {counted(overall['cohorts'], overall['data'] + ' cohort')}, {name} "
        f"{'holds' if holds else 'does not hold'} its level. When samples that should not differ are split into two "
        f"groups, it makes a call in {overall['splits_with_a_call']:.0%} of the splits; {fdr:.0%} is expected, and up "
        f"to {TOLERATED * fdr:.0%} is accepted. It finds {overall['recall']:.0%} of the changes that we planted there."
    ]
    failing = own[(own["unit"] != "any") & ~own["holds_level"]]
    if len(failing):
        sentences.append(f"It fails on {'; '.join(kind_in_words(row) for row in failing.to_dict('records'))}.")
    return " ".join(sentences)


def kind_in_words(row: Mapping[str, Any]) -> str:
    return f"{INPUTS[row['input']]} of {row['unit']}, with {SIZES[row['size']]} samples in each group"
