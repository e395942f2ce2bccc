import numpy as np
import pandas as pd
import pytest
from drawn import drawn_texts, is_inside, legible_texts
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.colors import to_hex

from lfqlab.design.contrasts import Contrast
from lfqlab.figures.volcano import Volcano, volcano

PAIR = Contrast.between("treated", "control")


def results(changes, p_values, **more):
    table = pd.DataFrame({"log2_fold_change": changes, "statistic": changes, "p_value": p_values}, dtype=float)
    usual = {"protein": [f"P{row}" for row in table.index], "q_value": 5 * table["p_value"]}
    usual["called"] = usual["q_value"] <= 0.05
    return table.assign(**usual | more).sort_values("p_value", kind="stable")


def test_the_calls_their_thresholds_and_the_hidden_proteins_are_shown():
    nan = np.nan
    table = results(
        [2, 1.5, -3, 0.1, nan, nan, nan],
        [1e-6, 1e-3, 1e-4, 0.5, nan, nan, 1e-5],
        statistic=[2, 1.5, -3, 0.1, nan, nan, 4],
        n_case=[3, 3, 3, 3, 0, 1, 3],
        n_control=[3, 3, 3, 3, 2, 1, 0],
    )
    figure = volcano([Volcano(PAIR, table, 2, 1)], 0.05, "mine.tsv")
    assert set(legible_texts(figure)) >= {
        *("mine.tsv", "treated - control 4 proteins called at an FDR of 0.05", "P0", "P1", "P2"),
        *("Higher (3)", "Lower (1)", "Not called (1)", "2-fold threshold", "FDR 0.05"),
        "log2 fold change ← higher in control higher in treated →",
        "Not shown: 3 proteins with no p-value or no fold change (2 seen on one side only; 1 called).",
    }
    (panel,) = figure.axes
    points = {to_hex(dots.get_facecolor()[0]): dots.get_offsets().round(6).tolist() for dots in panel.collections}
    assert (points["#d55e00"], points["#0072b2"]) == ([[2, 6], [1.5, 3]], [[-3, 4]])
    fdr, left, right = panel.lines[:3]
    assert (fdr.get_ydata()[0], left.get_xdata()[0], right.get_xdata()[0]) == pytest.approx((2, -1, 1))


@pytest.mark.parametrize("p_value", [0.5, np.nan])
def test_the_rate_is_stated_though_nothing_is_called(p_value):
    figure = volcano([Volcano(PAIR, results([0.0], [p_value]))], 0.1, "")
    assert "treated - control 0 proteins called at an FDR of 0.1" in legible_texts(figure)
    assert not figure.axes[0].lines


def test_infinite_values_are_drawn_at_the_edge_and_counted():
    figure = volcano([Volcano(PAIR, results([np.inf, -1, 2], [1e-3, 0, 1e-4]))], 0.05, "")
    note = "Triangles at the edge: 2 proteins with p = 0 or an infinite fold change."
    assert set(legible_texts(figure)) >= {note, "P0", "P1", "P2"}
    (panel,) = figure.axes
    places = np.vstack([dots.get_offsets() for dots in panel.collections])
    assert len(places) == 3 and all(panel.viewLim.contains(*place) for place in places)


def test_every_contrast_has_a_panel_whatever_its_name():
    long = [f"W{'W' * 90}{number}" for number in range(7)]
    slope = Contrast("slope of dose", {}, (), slope="dose")
    contrasts = [slope, *(Contrast.between(name, long[0]) for name in long[1:])]
    figure = volcano([Volcano(one, results([1, -1], [1e-3, 0.4]), 1.5, 0.58) for one in contrasts], 0.05, "W" * 200)
    texts = legible_texts(figure)
    assert texts.count("P0") == 7
    assert "log2 change for each unit of dose ← falls with dose rises with dose →" in texts


CHANGES = st.sampled_from([-np.inf, -1, 0, 1, 1.001, 30, np.inf, np.nan]) | st.floats(-3, 3)
P_VALUES = st.sampled_from([0, 5e-324, 1e-5, 1.1e-5, 0.01, 1, np.nan]) | st.floats(0, 0.02)
GENES = st.sampled_from(["i", "TP53", "W" * 40, "$a_$", "_x", "A;B;C", "蛋白"])


@settings(max_examples=15)
@given(st.lists(st.tuples(CHANGES, P_VALUES, GENES), min_size=1, max_size=30), st.integers(1, 8), st.floats(0, 3))
def test_labels_never_collide_however_the_points_lie(rows, ties, threshold):
    changes, p_values, genes = map(list, zip(*rows * ties, strict=True))
    figure = volcano([Volcano(PAIR, results(changes, p_values, gene=genes), 2**threshold, threshold)], 0.05, "")
    legible_texts(figure)
    (panel,) = figure.axes
    labels = [box for text, box in drawn_texts(figure).items() if text.get_transform() is panel.transData]
    assert all(is_inside(box, panel.bbox) for box in labels)


def test_the_strongest_of_thousands_of_calls_are_named():
    random = np.random.default_rng(0)
    changes = random.normal(size=6000)
    table = results(changes, 10 ** -(changes**2 * random.uniform(1, 3, 6000)))
    texts = legible_texts(volcano([Volcano(PAIR, table)], 0.05, ""))
    assert set(table["protein"][:5]) <= set(texts)
