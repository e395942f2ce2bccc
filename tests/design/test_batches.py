"""A batch is allowed for in the fold change as in the p-value, or the user is told that it is not."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import matrix, sheet

import lfqlab

BATCH = np.array([0] * 6 + [1] * 2 + [0] * 2 + [1] * 6)
SAMPLES = sheet(8, 8, batch=BATCH)
MODEL = np.column_stack([np.ones(16), BATCH, np.repeat([0, 1], 8)])
RNG = np.random.default_rng(0)
COUNTS = RNG.poisson(40 * 2 ** np.outer(RNG.normal(0, 1, 30), BATCH))
INTENSITIES = 2 ** RNG.normal(20 + np.outer(RNG.normal(0, 1, 30), BATCH), 0.2)


def compare(values, samples, **settings):
    return lfqlab.compare(matrix(values, samples), samples, normalise="none", **settings)


@pytest.mark.parametrize(
    ("method", "settings"),
    [("combined", {}), ("combined", {"covariates": "batch"}), ("spectral-index", {}), ("saspect", {})],
)
def test_changes_of_counts_are_the_poisson_models(method, settings):
    """`combined` fits log counts, so its changes are only near them. Without the batch they would be off by up to 1."""
    expected = [sm.GLM(row, MODEL, sm.families.Poisson()).fit().params[2] / np.log(2) for row in COUNTS]
    results = compare(COUNTS, SAMPLES, case="B", control="A", method=method, measure="count", **settings)
    np.testing.assert_allclose(results["log2_fold_change"], expected, atol=0.2 if method == "combined" else 1e-6)


def test_a_rank_tests_changes_are_the_linear_models():
    expected = [sm.OLS(row, MODEL).fit().params[2] for row in np.log2(INTENSITIES)]
    results = compare(INTENSITIES, SAMPLES, case="B", control="A", method="wilcoxon-tau", measure="ion")
    np.testing.assert_allclose(results["log2_fold_change"], expected, atol=1e-9)


@pytest.mark.parametrize("case", ["B", None])
def test_a_paired_test_says_that_it_cannot_allow_for_a_batch(caplog, case):
    caplog.set_level("INFO")
    paired, settings = SAMPLES.assign(patient=list("abcdefgh" * 2)), {"method": "paired-t", "measure": "ion"}
    compare(INTENSITIES, paired, case=case, **settings)
    assert "cannot allow for 'batch'" in caplog.text
    assert "blocks by" not in caplog.text
    with pytest.raises(lfqlab.InputError, match="cannot allow for 'batch'"):
        compare(INTENSITIES, paired, case=case, block="batch", **settings)
    caplog.clear()
    compare(INTENSITIES, paired.assign(batch=list("11112222" * 2)), case=case, **settings)
    assert "cannot allow" not in caplog.text


def test_a_block_may_name_the_pairs():
    mice, settings = list("abcdefgh" * 2), {"case": "B", "method": "paired-t", "measure": "ion"}
    by_block = compare(INTENSITIES, sheet(8, 8, mouse=mice), block="mouse", **settings)
    pd.testing.assert_frame_equal(by_block, compare(INTENSITIES, sheet(8, 8, pair=mice), **settings))


def test_the_omnibus_test_says_when_a_batch_passes_for_a_condition(caplog):
    samples = sheet(8, 8, batch=[1] * 12 + [2] * 4).assign(condition=np.repeat(list("ABBC"), 4))
    compare(INTENSITIES, samples, contrasts="B - A", omnibus=True, method="t", measure="ion")
    assert "includes 'C - A', 'C - B', confounded with 'batch'" in caplog.text
