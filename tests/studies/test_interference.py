import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lfqlab.studies.milac2012.interference import cohort_of, interference_distance, nearest_gap

extents = st.lists(st.tuples(st.integers(0, 100), st.integers(0, 30)), min_size=1, max_size=8)


@given(extents, extents)
def test_nearest_gap_is_equation_5_over_all_pairs(background, spiked):
    y, u = (np.array([(start, start + width) for start, width in group], dtype=float) for group in (background, spiked))
    expected = [min(yl - ur if yl > ur else ul - yr if ul > yr else 0 for ul, ur in u) for yl, yr in y]
    assert list(nearest_gap(*y.T, *u.T)) == expected


@pytest.mark.parametrize(("over_runs", "far"), [("mean", 10), ("max", 16)])
def test_distances_and_cohorts_by_hand(over_runs, far):
    rows = [
        ("U", "1", 100),
        ("U", "2", 100),
        ("near", "1", 103),
        ("near", "1", 500),
        ("far", "1", 108),
        ("far", "2", 80),
        ("lone", "3", 100),
    ]
    features = pd.DataFrame(rows, columns=["element", "run", "apex"]).set_index("element")
    distance = interference_distance(features.assign(reach=2.0, spiked=features.index == "U"), over_runs)["distance"]
    assert (distance["near"], distance["far"]) == (0, far)
    assert cohort_of(distance).to_dict() == {"far": "positive", "lone": "missing", "near": "zero"}
