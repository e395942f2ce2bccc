import numpy as np
import pytest
from helpers import matrix, oracle, sheet
from hypothesis import given
from hypothesis import strategies as st

import lfqlab
from lfqlab.stats import TESTS
from lfqlab.stats.models.refinements import beyond_threshold

# A wandering background is already part of the error of PLPE, which pools the differences themselves, and of combined.
WITH_ERRORS = [
    name for name, method in TESTS.items() if method.has_errors and not name.startswith(("plpe", "combined"))
]


def test_treat_equals_limma():
    samples = sheet(6, 6, block=list("xyz" * 4))
    data = matrix(2 ** oracle("limma").iloc[:, :12].to_numpy(), samples)
    ours = lfqlab.compare(data, samples, "B", "A", method="treat", normalise="none")
    r = oracle("treat")
    np.testing.assert_allclose(ours[["statistic", "p_value"]], r.where(r["p"].notna(), axis=0), rtol=1e-6)


@given(st.floats(-5, 5), st.floats(0.01, 3), st.floats(1, 100), st.floats(0, 2))
def test_a_threshold_never_lowers_a_p_value(change, error, df, threshold):
    plain, raised = (beyond_threshold(np.array([change]), error, df, least)[1] for least in (0, threshold))
    assert plain - 1e-12 <= raised <= 1 + 1e-12


@pytest.mark.parametrize("test", WITH_ERRORS)
def test_both_options_keep_a_wandering_background_from_being_called(test):
    rng, samples = np.random.default_rng(1), sheet(5, 5, **{"pair": list("12345" * 2)} if TESTS[test].paired else {})
    logs = rng.normal(10, 1, (400, 1)) + rng.normal(0, 0.05, (400, 10))
    logs[:, 5:] += rng.normal(0, 0.2, (400, 1)) + 3 * (np.arange(400) < 10)[:, None]
    data = matrix(rng.poisson(2**logs), samples)

    def called(**options):
        settings = {"method": test, "measure": TESTS[test].measures[0], "options": {"min_fold": 1} | options}
        return lfqlab.compare(data, samples, "B", "A", **settings)["q_value"] <= 0.05

    plain = called()[10:].sum()
    assert plain > 40
    for refined in (called(null="empirical"), called(min_fold=1.8)):
        assert refined[:10].all()
        assert refined[10:].sum() <= plain / 3


def test_an_impossible_threshold_is_refused():
    with pytest.raises(lfqlab.InputError, match=r"min_fold=0\.5"):
        lfqlab.compare(
            matrix([[1, 2, 3, 4]], sheet(2, 2)), sheet(2, 2), "B", "A", method="t", options={"min_fold": 0.5}
        )
