from unittest import mock

import numpy as np
import pytest
from helpers import oracle
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.stats.multitest import multipletests

from lfqlab.stats.models.multiple_testing import ADJUSTMENTS, adjust, critical_p
from lfqlab.stats.models.spline import smoothing_spline


@pytest.mark.parametrize(("p", "q"), [("p", "q"), ("discrete", "q_discrete")])
def test_storey_equals_r_qvalue(p, q):
    answers = oracle("qvalue")
    assert adjust(answers[p].to_numpy(), "storey") == pytest.approx(answers[q], rel=2e-4)


def test_storey_falls_back_and_says_so(caplog):
    p = np.repeat([0.1, 0.4, 0.7], 40)
    assert adjust(p, "storey") == pytest.approx(adjust(p, "benjamini-hochberg"))
    assert "Storey's method" in caplog.text


@pytest.mark.parametrize(("ours", "theirs"), [("benjamini-hochberg", "fdr_bh"), ("step-down", "holm")])
@given(st.lists(st.floats(0, 1), min_size=1, max_size=30))
def test_adjustments_equal_statsmodels_and_skip_missing_values(ours, theirs, p):
    q = adjust(np.array([np.nan, *p]), ours)
    assert np.isnan(q[0])
    with mock.patch("gc.collect"):  # which statsmodels calls every time, for a tenth of a second
        assert q[1:] == pytest.approx(multipletests(p, method=theirs)[1])


@pytest.mark.parametrize("df", [3, 8])
def test_spline_equals_r_smooth_spline(df):
    answers = oracle("spline")
    x, y = answers["x"].to_numpy(), answers["y"].to_numpy()
    assert smoothing_spline(x, y, df)(x) == pytest.approx(answers[f"df{df}"], abs=5e-4)


def test_the_adaptive_fdr_by_hand():
    p = np.r_[np.full(70, 0.001), np.linspace(0.2, 1, 30)]  # 19 are over a half, so 40% seem null
    assert adjust(p, "adaptive")[0] == pytest.approx(0.001)  # never below its own p-value
    p[0] = 1e-8
    assert adjust(p, "adaptive")[0] == pytest.approx(0.4 * 1e-8 * 100 / 0.5)


def test_the_calls_end_at_benjamini_and_hochbergs_critical_value_however_strong_the_weakest_is():
    p = np.array([1e-13, 1e-9, np.nan, *np.linspace(0.3, 1, 18)])
    assert critical_p(p, adjust(p, "benjamini-hochberg"), 0.05) == pytest.approx(0.05 * 2 / 20)
    assert critical_p(p, adjust(p, "benjamini-hochberg"), 1e-20) is None
    assert critical_p(np.array([0.01, 0.02]), np.array([0.3, 0.04]), 0.05) is None  # as a test's own q-values may be


@given(st.lists(st.floats(0, 1), min_size=1, max_size=60), st.sampled_from(list(ADJUSTMENTS)), st.floats(0.01, 0.9))
def test_the_critical_value_parts_the_calls_from_the_rest(p, name, fdr):
    p = np.array(p)
    q = adjust(p, name)
    if (cut := critical_p(p, q, fdr)) is not None:
        assert p[q <= fdr].max() <= cut * (1 + 1e-12)
        assert cut <= p[q > fdr].min(initial=1)
    assert (cut is None) == (q > fdr).all()
