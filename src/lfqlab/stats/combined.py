"""One test of both measures, which allows for a shifting background.

Ion abundances see small changes, and counts and detection see presence and absence. Each signal is set against the
unchanged proteins, and their z-scores are summed. docs/methods.md gives the steps.
"""

import logging
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import (
    Comparison,
    count_fold_change,
    implied_error,
    ion_fold_change,
    normal_p,
    notes,
    once_for_all_contrasts,
    t_p,
)
from lfqlab.stats.models.changes import adjusted_fold_change
from lfqlab.stats.models.empirical_null import (
    FEWEST,
    Background,
    Estimates,
    fit_background,
    theoretical,
    warn_of_doubts,
)
from lfqlab.stats.models.linear import fit_linear
from lfqlab.stats.models.multiple import adjust
from lfqlab.stats.signals import estimates_in
from lfqlab.stats.signals.abundance import abundance
from lfqlab.stats.signals.counts import counts
from lfqlab.stats.signals.detection import detection
from lfqlab.stats.signals.pooling import following_background, pooled_z, response, scored

log = logging.getLogger(__name__)

NO_ERROR = "not tested: too few values to estimate the contrast and its error"
ROUGH = "the fold change is from presence, so it is rough"
LEVEL = 0.05  # of the intervals, and of the calls that the messages count
DIRECTED = 0.2  # under this p-value, the fold change always has the statistic's sign
MOST_TECHNICAL = 0.15  # in log2: repeated injections of a well-measured protein differ by less
NOTABLE_SHIFT = 0.1  # in log2
PLAIN_TESTS = {"abundance": "moderated-t", "counts": "moderated-quasi-poisson"}
FEWEST_LOST = 3  # calls of a plain test, for their loss to be worth a warning


def combined(comparison: Comparison, *, null: Literal["empirical", "theoretical"] = "empirical") -> pd.DataFrame:
    """Ion abundances, counts and detection in one test, against the unchanged proteins."""
    ions = comparison if comparison.measure == "ion" else None
    counted = comparison.counts if ions else comparison.by_protein()
    # The chance of being seen is not linear in the abundance, so presence can answer only for a pair of conditions.
    pair = ions.of_its_groups() if ions and len(ions.groups) == 2 else None
    pair = pair if pair and len(pair.values) else None
    signals, proteins = _signals(ions, counted, pair), _all_proteins(comparison)
    if not signals:
        empty = dict.fromkeys(["log2_fold_change", "statistic", "p_value", "standard_error", "df"], np.nan)
        return pd.DataFrame(empty | {"note": NO_ERROR}, proteins)

    leader = _leader(signals)
    backgrounds = _backgrounds(signals, leader, null == "empirical", comparison)
    membership = pd.Series(backgrounds[leader].membership, signals[leader].index)
    scores = {name: scored(signal, backgrounds[name]) for name, signal in signals.items()}
    if leader == "abundance" and "counts" in scores:
        scores["counts"]["weight"] *= response(scores["counts"], scores[leader], membership)
    z = pd.Series(pooled_z(list(scores.values()), membership, proteins), proteins)

    changes = _changes(z, scores, _presence_changes(pair, counted, backgrounds))
    results = pd.DataFrame({"statistic": z, "p_value": normal_p(z.to_numpy())}).join(changes)
    results["note"] = notes((z.isna(), NO_ERROR), (results.pop("rough") & (ions is not None), ROUGH))
    results.attrs["background"] = _explain(results, leader, signals[leader], backgrounds[leader], null == "empirical")
    return results


@once_for_all_contrasts
def _all_proteins(comparison: Comparison) -> pd.Index:
    names = {name for part in (comparison, comparison.counts) if part for name in part.values.index.unique("protein")}
    return pd.Index(sorted(names), name="protein")


def _signals(ions: Comparison | None, counted: Comparison | None, pair: Comparison | None) -> dict[str, pd.DataFrame]:
    """Those that say anything, in the order in which they would lead."""
    signals = {
        "abundance": abundance(ions) if ions else None,
        "counts": counts(counted) if counted else None,
        "detection": detection(pair) if pair else None,
    }
    return {name: signal for name, signal in signals.items() if signal is not None and len(signal)}


def _leader(signals: dict[str, pd.DataFrame]) -> str:
    """Abundance, unless it measures too few proteins to find the background in, and the counts measure more."""
    measured = [name for name in signals if name != "detection"] or ["detection"]
    return max(measured, key=lambda name: min(len(signals[name]), FEWEST))


def _backgrounds(
    signals: dict[str, pd.DataFrame], leader: str, empirical: bool, comparison: Comparison
) -> dict[str, Background]:
    if not empirical or leader == "detection":
        return _theoretical_backgrounds(signals, leader)
    estimates = estimates_in(signals[leader])
    varied = leader == "abundance" and _least_spread(estimates, comparison) > MOST_TECHNICAL
    leading = fit_background(estimates, comparison.anchored, varied)
    membership = pd.Series(leading.membership, signals[leader].index)
    return {
        name: leading if name == leader else following_background(signal, membership)
        for name, signal in signals.items()
    }


def _theoretical_backgrounds(signals: dict[str, pd.DataFrame], leader: str) -> dict[str, Background]:
    """Detection is centred all the same: no normalisation takes out that a deeper run sees more of every protein."""
    backgrounds = {name: theoretical(estimates_in(signal)) for name, signal in signals.items()}
    if "detection" in signals and leader != "detection":
        membership = pd.Series(backgrounds[leader].membership, signals[leader].index)
        backgrounds["detection"] = following_background(signals["detection"], membership)._replace(spread=0.0)
    return backgrounds


def _least_spread(estimates: Estimates, comparison: Comparison) -> float:
    """The standard deviation between replicates of the tenth of the proteins that are measured best."""
    _, information = fit_linear(np.zeros((1, comparison.values.shape[1])), comparison.model).estimate(
        comparison.contrast
    )
    return float(np.sqrt(np.quantile(estimates.typical, 0.1) * information[0]))


def _presence_changes(
    ions: Comparison | None, counted: Comparison | None, backgrounds: dict[str, Background]
) -> list[pd.Series]:
    """Rough log2 changes, best first: of the counts, of the height above the detection limit, and of being seen."""
    centres = {name: background.centre for name, background in backgrounds.items()}
    changes = []
    if counted:
        changes.append(pd.Series(adjusted_fold_change(counted), counted.values.index) - centres.get("counts", 0))
    if ions:
        seen = replace(ions, values=ions.values.notna().astype(float)).by_protein()
        often = pd.Series(count_fold_change(seen), seen.values.index)
        scale = max(ions.weights)  # of a contrast such as 2 A - 2 B
        above = scale * pd.Series(ion_fold_change(ions), ions.values.index).groupby(level="protein").median()
        changes += [above.where((np.sign(above) == np.sign(often)) & (above.abs() > often.abs())), often]
    return changes


def _changes(z: pd.Series, scores: dict[str, pd.DataFrame], by_presence: list[pd.Series]) -> pd.DataFrame:
    """The fold change and its error: the abundances', unless there are none or presence decided against them.

    The error is replaced by the one that z implies wherever its interval would disagree with the p-value.
    """
    measured = scores.get("abundance", next(iter(scores.values()))[:0]).reindex(z.index)
    candidates = [measured["change"], *by_presence, *(score["change"] for score in scores.values())]
    table = np.column_stack([change.reindex(z.index) for change in candidates])
    p, direction = normal_p(z.to_numpy()), np.sign(z.to_numpy())[:, None]
    known = ~np.isnan(table)
    suitable = np.sign(table) == direction
    suitable[:, 0] |= known[:, 0] & (p > DIRECTED)
    chosen = np.where(suitable.any(axis=1), suitable.argmax(axis=1), known.argmax(axis=1))
    change, rough = table[np.arange(len(z)), chosen], chosen > 0

    error, df = measured["error"].to_numpy(), measured["df"].to_numpy()
    agrees = ~rough & ((t_p(change / error, df) < LEVEL) == (p < LEVEL))
    columns = {
        "log2_fold_change": change,
        "standard_error": np.where(agrees, error, implied_error(change, z.to_numpy())),
        "df": np.where(agrees, df, np.inf),
        "rough": rough,
    }
    return pd.DataFrame(columns, z.index)


def _explain(
    results: pd.DataFrame, leader: str, leading: pd.DataFrame, background: Background, empirical: bool
) -> dict[str, float]:
    """Say what the background is like, and warn of whatever may have cost calls."""
    called = adjust(results["p_value"].to_numpy(), "adaptive") <= LEVEL
    changed = 1 - pd.Series(background.membership, leading.index).reindex(results.index).fillna(1)
    summary = {
        "shift": background.centre,
        "spread": float(np.sqrt(np.median(background.extra_variance(estimates_in(leading))))),
        "share_changed": float(np.maximum(changed, called)[results["p_value"].notna()].mean()),
    }
    if empirical and len(leading) >= FEWEST:
        log.info(
            "the background of unchanged proteins has a shift of %+.2f and a spread of %.2f in log2, beyond what the "
            "normalisation and the replicates explain; about %.0f%% of the proteins seem to change",
            *(summary["shift"], summary["spread"], 100 * summary["share_changed"]),
        )
    warn_of_doubts(background._replace(narrowed=background.narrowed and bool(called.any())))
    plain = (adjust(leading["plain_p"].to_numpy(), "benjamini-hochberg") <= LEVEL).sum() if "plain_p" in leading else 0
    if plain - called.sum() >= max(FEWEST_LOST, plain / 3):
        log.warning(
            "a plain moderated test would call about %d proteins, and this one calls %d: the rest do not stand out "
            "from the background, or have too little support. To see them, give --method %s%s",
            *(plain, called.sum(), PLAIN_TESTS[leader]),
            "; but it takes a shift of all proteins for change" * (abs(background.centre) >= NOTABLE_SHIFT),
        )
    return summary
