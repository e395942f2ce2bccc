"""Injections and fractions that the sheet does not declare are noticed, and what matters most is said last."""

import numpy as np
import pandas as pd
import pytest

import lfqlab
from lfqlab.abundance import quality

PROTEINS = 600


def simulated(first, second, seed=0, counts=False, batches=None, pairs=0.0, outliers=0.0):
    """Simulate two conditions, whose samples were injected as often as `first` and `second` say."""
    rng, sample = np.random.default_rng(seed), np.repeat(np.arange(len(first + second)), first + second)
    is_case = sample >= len(first)
    logs = rng.normal(0, 2, (PROTEINS, 1)) + rng.normal(0, 0.1, (PROTEINS, len(sample)))
    logs += rng.normal(0, 0.45, (PROTEINS, len(sample)))[:, sample]
    logs += rng.normal(0, pairs, (PROTEINS, len(first)))[:, sample % len(first)]
    logs[:90] += rng.normal(0, 2, (90, 1)) * is_case
    logs[:, [0, -1]] += rng.normal(0, outliers, (PROTEINS, 2))
    if batches:
        logs += rng.normal(0, 0.8, (PROTEINS, len(batches)))[:, batches]
    values = rng.poisson(10 * 2**logs) if counts else np.where(logs > -3, 2 ** (20 + logs), 0)
    runs = [f"r{at:02}" for at in range(len(sample))]
    table = pd.DataFrame(values, pd.Index([f"P{i}" for i in range(PROTEINS)], name="protein"), runs)
    return table, pd.DataFrame({"run": runs, "condition": np.where(is_case, "ko", "wt"), "sample": sample})


def found(table, sheet):
    logs, samples = np.log2(table.where(table > 0)), sheet.assign(block=0)
    return quality.repeated_injections(logs, samples), quality.samples_like_fractions(logs, samples)


@pytest.mark.parametrize("counts", [False, True])
@pytest.mark.parametrize("sizes", [([2] * 3, [2] * 3), ([3] * 3, [3] * 3), ([1, 2, 3], [2, 2, 1])])
def test_the_sets_of_injections_are_found(sizes, counts):
    table, sheet = simulated(*sizes, counts=counts)
    assert found(table, sheet) == ([list(runs) for _, runs in sheet.groupby("sample")["run"] if len(runs) > 1], None)


@pytest.mark.parametrize("counts", [False, True])
@pytest.mark.parametrize("design", [{}, {"batches": [0, 0, 1, 1] * 2}, {"pairs": 0.8}, {"outliers": 2.0}])
def test_sound_designs_draw_no_warning(design, counts):
    for seed in range(5):
        assert found(*simulated([1] * 4, [1] * 4, seed, counts, **design)) == ([], None)


def test_following_the_advice_on_injections_ends_the_warning(caplog):
    table, sheet = simulated([2] * 3, [2] * 3)
    lfqlab.compare(table, sheet.drop(columns="sample"))
    assert "'r00' + 'r01'; 'r02' + 'r03'" in caplog.text
    assert "there are 6 samples and not 12" in caplog.text
    caplog.clear()
    lfqlab.compare(table, sheet)
    assert "injections" not in caplog.text


@pytest.mark.parametrize("counts", [False, True])
@pytest.mark.parametrize("slices", [2, 5])
def test_slices_are_noticed_until_the_sheet_declares_them(caplog, slices, counts):
    table, sheet = simulated([slices] * 3, [slices] * 3, counts=counts)
    fraction = np.arange(len(sheet)) % slices
    table = (table * np.where(np.arange(PROTEINS)[:, None] % slices == fraction, 1, 0.03)).round()
    lfqlab.compare(table, sheet.drop(columns="sample").assign(band=fraction), block="band")
    assert "look like fractions" in caplog.text
    caplog.clear()
    lfqlab.compare(table, sheet.assign(fraction=fraction))
    assert "fractions" not in caplog.text


def test_warnings_come_last_and_a_swapped_label_last_of_all(tmp_path, lfqlab):
    table, sheet = simulated([1] * 12, [1] * 12)
    table.iloc[300:, 1:4] = 0
    sheet.loc[8, "condition"] = "ko"
    table.to_csv(tmp_path / "data.csv")
    sheet.to_csv(tmp_path / "sheet.csv", index=False)
    err = lfqlab("compare", tmp_path / "data.csv", "--samples", tmp_path / "sheet.csv", "--out", tmp_path / "o.tsv")[2]
    lines = err.splitlines()
    is_warning = [line.startswith("lfqlab: warning: ") for line in lines]
    assert is_warning == sorted(is_warning)
    assert not is_warning[0]
    assert "3 runs stand out, because they saw few proteins: 'r01', 'r02', 'r03'" in lines[-2]
    assert "looks swapped" in lines[-1]
    assert "'r08'" in lines[-1]


@pytest.mark.parametrize("settings", [{}, {"method": "t", "impute": "minimum"}])
def test_a_sign_against_the_measured_values_is_noted(caplog, settings):
    caplog.set_level("INFO", "lfqlab")
    table, sheet = simulated([1] * 12, [1] * 12)
    table.loc["P100"] = [2**19.0] * 12 + [2**19.6] + [0] * 11
    results = lfqlab.compare(table, sheet, "ko", "wt", **settings).set_index("protein")
    assert results["log2_fold_change"]["P100"] < 0
    assert "the other way (log2 +0." in results["note"]["P100"]
    is_noted = results["note"].str.contains("the other way")
    assert not is_noted[(table > 0).all(axis=1)].any()
    assert f"the fold change of {is_noted.sum()} protein" in caplog.text


def test_uncalled_proteins_of_opposite_sign_do_not_read_as_if_nothing_were_called(caplog):
    caplog.set_level("INFO", "lfqlab")
    table, sheet = simulated([1] * 12, [1] * 12)
    table.loc["P100"] = [2**19.0] * 12 + [2**19.6] * 8 + [0] * 4
    lfqlab.compare(table, sheet, "ko", "wt", method="t", impute="minimum", fdr=1e-9)
    assert "marks each. No such protein is called at an FDR of 1e-09" in caplog.text


def test_the_most_abundant_absent_protein_is_named_first(caplog):
    caplog.set_level("INFO", "lfqlab")
    table, sheet = simulated([1] * 3, [1] * 3)
    table.iloc[100:110] = np.outer(2 ** np.linspace(17, 19, 10), [1, 3, 9, 0, 0, 0])
    table.loc["P500"] = [2**25, 2**27, 2**26, 0, 0, 0]
    lfqlab.compare(table, sheet, "ko", "wt", method="t")
    assert "The most abundant first: 'P500', " in caplog.text
