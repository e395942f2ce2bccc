"""A ranking in words."""

import pandas as pd

from lfqlab.benchmark.entrants import CONTROLS


def standing(ranks: pd.DataFrame, name: str) -> str:
    """One pipeline's place in one ranking, among all but the controls."""
    rivals = ranks[~ranks["pipeline"].isin(CONTROLS)].set_index("pipeline")
    own = rivals.loc[name]
    place = (rivals["rank"] < own["rank"]).sum() + 1
    experiments = f"{own['experiments']} {own['data']} experiment" + "s" * int(own["experiments"] != 1)
    promise = "near" if own["calibrated"] else "well over"
    return (
        f"{name} is in place {place} of {len(rivals)}, on {experiments}; the controls do not count. "
        f"It finds {own['recall']:.0%} of the changed proteins, and {own['fdp']:.1%} of its calls are false, "
        f"which is {promise} what it promises."
    )
