import numpy as np
import pytest
from helpers import oracle

from lfqlab.benchmark.roc import roc_area, roc_curve


def test_areas_equal_rocr_with_ties():
    answers = oracle("roc")
    curve = roc_curve(answers["score"].to_numpy(), answers["positive"].to_numpy() == 1)
    assert roc_area(curve) == pytest.approx(answers["area"][0])
    assert 0.2 * roc_area(curve, 0.2) == pytest.approx(answers["area_to_0.2"][0])


def test_a_positive_with_the_wrong_sign_is_never_found():
    curve = roc_curve(np.array([3.0, 2, 1]), np.array([True, True, False]), found=np.array([True, False, False]))
    assert roc_area(curve) == 0.5
