import numpy as np
import pandas as pd
import pytest
from helpers import matrix, saved, sheet, table

import lfqlab as api
from lfqlab.stats import TESTS, Method

TAU = ["--method", "wilcoxon-tau"]
VALUES = np.array(
    [
        [10, 11, 12, 13, 50, 51, 52, 53],
        [20, 25, 22, 27, 21, 24, 23, 26],
        [0, 0, 0, 0, 5, 6, 7, 8],
        [0, 0, 0, 3, 0, 0, 0, 0],
        [0] * 8,
    ]
)


def test_a_matrix_keeps_every_protein_with_a_reason(tmp_path, lfqlab):
    code, out, _ = lfqlab(
        "compare", *saved(tmp_path, VALUES, sheet(4, 4)), *TAU, "--measure", "count", "--normalise", "none"
    )
    results = table(out)
    assert code == 0
    assert list(results) == [
        *("protein", "log2_fold_change", "statistic", "p_value", "q_value", "note"),
        *("standard_error", "ci_low", "ci_high", "n_case", "n_control", "called", "mean_A", "mean_B"),
    ]
    np.testing.assert_allclose(results["statistic"], [1, 0, 1, np.nan, np.nan])
    np.testing.assert_allclose(results["p_value"], [2 / 70, 1, 2 / 70, np.nan, np.nan])
    assert results["log2_fold_change"][0] == pytest.approx(np.log2(206 / 46))
    assert list(results["note"][2:]) == [
        "seen only in B",
        "seen only in A; not tested: seen in fewer than 3 runs of each condition",
        "not observed in either condition",
    ]


@pytest.mark.parametrize(("level", "tau"), [("species", 1 / 3), ("peptide", 0), ("protein", 1)])
def test_an_msstats_table_at_each_level(tmp_path, lfqlab, level, tau):
    samples = sheet(3, 3)
    species = [("AAK", 2, 1000, 9000), ("AAK", 3, 100, 200), ("CM(Oxidation)K", 2, 500, 100)]
    rows = [
        ("P", peptide, charge, "NA", "NA", "L", condition, run, run, (b if condition == "B" else a) + i)
        for i, (run, condition) in enumerate(samples.to_numpy())
        for peptide, charge, a, b in species
    ]
    header = (
        "ProteinName,PeptideSequence,PrecursorCharge,FragmentIon,ProductCharge,IsotopeLabelType,Condition,BioReplicate"
    )
    pd.DataFrame(rows, columns=[*header.split(","), "Run", "Intensity"]).to_csv(tmp_path / "in.csv", index=False)
    arguments = saved(tmp_path, VALUES[:, :6], samples)[1:]
    _, out, _ = lfqlab("compare", tmp_path / "in.csv", *arguments, *TAU, "--level", level, "--normalise", "none")
    assert table(out)["statistic"][0] == pytest.approx(tau)


def test_technical_replicates_count_once():
    samples = sheet(4, 4, sample=list("11223344"))
    data = pd.DataFrame(VALUES[:1] * 1e3, index=["P"], columns=samples["run"])
    results = api.compare(data, samples, "B", "A", method="wilcoxon-tau", normalise="none")
    assert results["p_value"][0] == pytest.approx(2 / 6)


def test_the_order_of_rows_does_not_matter():
    samples = sheet(8, 8)
    data = pd.DataFrame(
        np.random.default_rng(0).lognormal(9, 1, (30, 16)), [f"P{i}" for i in range(30)], samples["run"]
    )
    first = api.compare(data, samples, "B", "A", method="wilcoxon-tau")
    second = api.compare(data.iloc[::-1, ::-1], samples[::-1], "B", "A", method="wilcoxon-tau")
    pd.testing.assert_frame_equal(first, second[::-1].reset_index(drop=True))


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (["--case", "C"], "no run has the condition 'C'; choose from 'A', 'B'"),
        (["--case", "A"], "both 'A'"),
        (["--method", "wilcoxon"], "nearest: 'wilcoxon-tau'"),
        (["--level", "species"], "no species level"),
        (["--normalise", "quantile"], "unknown normalisation"),
        (["--option", "permutations=many"], "permutations=many is not valid"),
        (["--option", "permutation=9"], "nearest: 'permutations'"),
        (["--seed", "-1"], "whole number"),
    ],
)
def test_bad_arguments_leave_no_output(tmp_path, refused, extra, message):
    arguments = [*saved(tmp_path, VALUES, sheet(4, 4)), *TAU, *extra, "--out", tmp_path / "out.tsv"]
    assert message in refused("compare", *arguments)
    assert not list(tmp_path.glob("*out*"))


def test_an_input_is_never_overwritten(tmp_path, refused):
    arguments = saved(tmp_path, VALUES, sheet(4, 4))
    assert "would overwrite" in refused("compare", *arguments, "--out", arguments[0])


def test_an_output_that_cannot_be_written(tmp_path, refused):
    arguments = saved(tmp_path, VALUES, sheet(4, 4))
    assert "cannot be written" in refused("compare", *arguments, *TAU, "--out", arguments[0] / "out.tsv")


def test_a_tiny_table_and_a_test_that_cannot_call_are_warned_of(tmp_path, lfqlab):
    values = 2 ** np.random.default_rng(0).normal(20, 0.1, (30, 6))
    assert "normalised on only 2 proteins" in lfqlab("compare", *saved(tmp_path, values[:2], sheet(3, 3)))[2]
    err = lfqlab("compare", *saved(tmp_path, values, sheet(3, 3)), "--method", "wilcoxon-tau")[2]
    assert "cannot give a p-value under 0.1" in err
    assert "normalised on only" not in err


@pytest.mark.parametrize("method", ["g", "fisher", "audic-claverie", "beta-binomial"])
def test_a_test_of_shares_heeds_reference_proteins(method, caplog):
    counts = np.tile([[20, 20, 20, 20], [20, 20, 200, 200]], (15, 1))
    samples = sheet(2, 2)
    results = api.compare(matrix(counts, samples), samples, method=method, reference=["P0", "P2", "P4"])
    assert results["log2_fold_change"][:2].tolist() == pytest.approx([0, np.log2(10)])
    assert (results["p_value"][:2] < 0.01).tolist() == [False, True]
    api.compare(matrix(counts, samples), samples, method=method, normalise="none")
    assert "`normalise='none'` is not used" in caplog.text


def test_qprot_calls_nothing_where_no_count_exceeds_one():
    samples = sheet(3, 3)
    counts = matrix(np.random.default_rng(0).integers(0, 2, (200, 6)), samples)
    assert api.compare(counts, samples, method="qprot")["q_value"].min() == 1


def test_a_test_that_gives_impossible_p_values_is_refused(monkeypatch):
    monkeypatch.setitem(TESTS, "mine", Method(lambda comparison: comparison.result(1.0, 1.0, -0.4)))
    with pytest.raises(api.InputError, match=r"'mine' gives 'P0' a p_value of -0\.4"):
        api.compare(matrix(np.full((3, 4), 5000.0), sheet(2, 2)), sheet(2, 2), method="mine")


@pytest.mark.parametrize(("method", "said"), [("treat-unchange", "nearest: 'treat-unchanged'"), ("rots", "another")])
def test_an_unknown_method_is_sought_on_the_leaderboard(method, said):
    with pytest.raises(api.InputError, match=said):
        api.compare(matrix(np.ones((3, 4)), sheet(2, 2)), sheet(2, 2), method=method)
