import numpy as np
import pandas as pd
import pytest

from lfqlab.benchmark.scoring import against_truth, error_rates, true_at_share
from lfqlab.simulate.planting import detection_curve, scale_abundances, thin_counts


def test_error_rates_by_hand():
    truth = pd.Series({"found": 1, "wrong way": 2, "untested": np.inf, "false": 0, "quiet": 0, "absent": 0})
    results = pd.DataFrame(
        [
            ("found", 1.5, 9, 0.001),
            ("wrong way", -1, -8, 0.002),
            ("untested", *[np.nan] * 3),
            ("false", 1, 3, 0.01),
            ("quiet", 0, 0, 0.9),
            ("extra", 1, 9, 0),
        ],
        columns=["protein", "log2_fold_change", "statistic", "p_value"],
    )
    rates = error_rates(against_truth(results.assign(q_value=results["p_value"]), truth), 0.05)
    assert list(rates.values()) == pytest.approx([1, 2, 2 / 3, 1 / 3, 1.75, 2 / 6, 3, 4, 6, 1 / 3, 1 / 3])


def test_the_list_is_cut_at_the_last_place_where_5_percent_is_false_and_never_within_a_tie():
    right = np.array([True, False] + [True] * 18 + [False] + [True] * 5)
    assert true_at_share(-np.arange(26.0), right, 0.05) == 19
    assert true_at_share(-np.arange(26.0).clip(max=19), right, 0.05) == 1
    assert true_at_share(np.full(26, np.nan), right, 0.05) == 0


def test_planted_changes_have_their_size_and_the_datas_own_dropout():
    rng = np.random.default_rng(0)
    counts = thin_counts(pd.DataFrame(np.full((2000, 2), 40.0)), np.array([1, 0.25]), rng)
    assert (counts[0].std(), counts[1].mean(), counts[1].var()) == pytest.approx((0, 10, 7.5), rel=0.1)
    levels = pd.DataFrame(np.repeat(rng.uniform(17, 25, (4000, 1)), 12, axis=1))
    seen = (2**levels).where(rng.random(levels.shape) < 1 / (1 + np.exp(19 - levels)))
    curve = detection_curve(seen)
    assert curve == pytest.approx([1, -19], rel=0.15)
    kept = scale_abundances(seen, np.full(12, 0.25), curve, rng).notna().mean().mean()
    assert kept == pytest.approx((1 / (1 + np.exp(21 - levels))).mean().mean(), abs=0.03)
