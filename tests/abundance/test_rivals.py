"""Imputation, and the normalisations for data in which much changes."""

import numpy as np
import pandas as pd
import pytest
from helpers import matrix, saved, sheet, table

import lfqlab as api
from lfqlab.abundance.impute import impute
from lfqlab.abundance.normalise import run_sizes

SAMPLES = sheet(4, 4)
LOADS = np.array([0.3, -0.2, 0, 0.1, -0.5, 0.4, 0.2, -0.3])


def one_way(share, seed=0):
    rng = np.random.default_rng(seed)
    logs = rng.normal(22, 2, (1000, 1)) + rng.normal(0, 0.25, (1000, 8)) + LOADS
    logs[: int(1000 * share), 4:] += 1
    return np.where(rng.random(logs.shape) < 0.1, np.nan, 2**logs)


def test_down_shifted_draws_are_where_perseus_puts_them():
    rng = np.random.default_rng(0)
    values = pd.DataFrame(2 ** rng.normal([20, 25], [1, 2], (8000, 2)))
    values.iloc[:3000] = np.nan
    filled = impute(values, "down-shifted", 1)
    assert list(np.log2(filled[:3000]).mean()) == pytest.approx([20 - 1.8, 25 - 3.6], abs=0.1)
    assert list(np.log2(filled[:3000]).std()) == pytest.approx([0.3, 0.6], rel=0.1)
    assert filled[3000:].equals(values[3000:])
    assert filled.equals(impute(values, "down-shifted", 1))


def test_the_minimum_lets_a_protein_of_one_condition_be_tested():
    data = matrix([[0, 0, 0, 0, 800, 801, 800, 799], [100, 300] * 4], SAMPLES)
    settings = {"method": "t", "measure": "ion", "normalise": "none"}
    assert np.isnan(api.compare(data, SAMPLES, "B", "A", **settings)["p_value"][0])
    filled = api.compare(data, SAMPLES, "B", "A", impute="minimum", **settings)
    assert filled["log2_fold_change"][0] == pytest.approx(3, abs=1e-3)
    assert filled["note"][0] == "seen only in B"


@pytest.mark.parametrize("share", [0, 0.2, 0.4])
def test_the_unchanged_proteins_are_found(share):
    def error(name):
        wrong = np.log2(run_sizes(matrix(one_way(share), SAMPLES), name)).to_numpy() - LOADS
        return abs(wrong[4:].mean() - wrong[:4].mean())

    assert error("unchanged") < 0.05
    assert (error("median-ratio") > 0.1) == (share > 0)


@pytest.mark.parametrize("given", ["P9*", "P990, P991,P992,P993,P994,P995,P996,P997", "file"])
def test_reference_proteins_fix_the_zero_when_most_change(tmp_path, lfqlab, given):
    (tmp_path / "names.txt").write_text("".join(f"P{i}\r\n" for i in range(900, 1000)), encoding="utf-16")
    reference = tmp_path / "names.txt" if given == "file" else given
    _, out, _ = lfqlab("compare", *saved(tmp_path, one_way(0.8), SAMPLES), "--method", "t", "--reference", reference)
    assert table(out)["log2_fold_change"][:800].median() == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--reference", "Q1"], "no protein is the reference 'Q1'"),
        (["--normalise", "reference"], "needs --reference"),
        (["--impute", "knn"], "unknown imputation"),
        (["--impute", "minimum", "--measure", "count"], "counts are not imputed"),
    ],
)
def test_refusals(tmp_path, refused, arguments, message):
    assert message in refused("compare", *saved(tmp_path, one_way(0)[:50], SAMPLES), "--method", "t", *arguments)
