"""Every test on data in which nothing changes: its p-values may be cautious, but not too small."""

import numpy as np
import pytest
from helpers import matrix, sheet

import lfqlab
from lfqlab.stats import TESTS

SAMPLES = sheet(6, 6)
LIBERAL = {"plgem": 0.085}  # as the original: resamples of 6 runs have 5/6 of their variance, which gives 7.4%


def null_data(measure):
    rng = np.random.default_rng(11)
    depth = rng.lognormal(0, 0.15, 12)
    if measure == "count":
        return matrix(rng.poisson(rng.lognormal(2.3, 0.9, (2000, 1)) * depth), SAMPLES)
    return matrix(2 ** (rng.normal(22, 2, (2000, 1)) + rng.normal(0, 0.3, (2000, 12))) * depth, SAMPLES)


@pytest.mark.parametrize(("test", "measure"), [(name, m) for name, method in TESTS.items() for m in method.measures])
def test_null_p_values(test, measure):
    samples = SAMPLES.assign(pair=list("123456" * 2)) if TESTS[test].paired else SAMPLES
    results = lfqlab.compare(null_data(measure), samples, "B", "A", method=test, measure=measure)
    assert results["p_value"].between(0, 1).mean() > 0.97
    assert (results["p_value"] <= 0.05).mean() < LIBERAL.get(test, 0.065)
    assert (results["q_value"] <= 0.05).sum() <= 2


@pytest.mark.parametrize(("test", "measure"), [(name, m) for name, method in TESTS.items() for m in method.measures])
def test_planted_changes_are_found_with_their_sign(test, measure):
    samples = SAMPLES.assign(pair=list("123456" * 2)) if TESTS[test].paired else SAMPLES
    data = null_data(measure).iloc[:500].copy()
    data.iloc[:20, 6:] *= 6
    data.iloc[20:40, :6] *= 6
    results = lfqlab.compare(data, samples, "B", "A", method=test, measure=measure)
    assert (results["p_value"][:40] < 0.05).mean() > 0.8
    for column in ("log2_fold_change", "statistic"):
        assert list(np.sign(results[column][:40])) == [1] * 20 + [-1] * 20
    assert results["log2_fold_change"][:40].abs().median() == pytest.approx(np.log2(6), abs=0.3)
