"""Which runs are one sample, as sheets of other programs and other habits say it."""

import numpy as np
import pandas as pd
import pytest
from helpers import matrix, sheet
from scipy.stats import ttest_ind, ttest_rel

import lfqlab as api

PLAIN = {"method": "t", "normalise": "none", "measure": "ion"}
VALUES = 2 ** np.random.default_rng(1).normal(20, 0.5, (6, 12))
MEANS = np.log2(VALUES.reshape(6, 6, 2).mean(axis=2))
BY_SAMPLE = ttest_ind(MEANS[:, 3:], MEANS[:, :3], axis=1).pvalue
RUNS = sheet(6, 6)


def p_values(samples, values=VALUES, runs=RUNS, **settings):
    return api.compare(matrix(values, runs), samples, "B", "A", **PLAIN | settings)["p_value"].to_numpy()


def sdrf(**characteristics):
    columns = {f"characteristics[{name.replace('_', ' ')}]": cells for name, cells in characteristics.items()}
    files = {"comment[data file]": RUNS["run"] + ".raw", "factor value[x]": RUNS["condition"]}
    return pd.DataFrame({"source name": [f"Sample {i}" for i in range(12)]} | columns | files)


def test_replicate_names_the_sample_beside_a_column_of_injections():
    samples = sheet(6, 6, Replicate=list("112233" * 2), TechReplicate=list("12" * 6))
    np.testing.assert_allclose(p_values(samples), BY_SAMPLE)


def test_replicate_still_names_the_sample_once_its_fractions_are_added_up():
    samples = sheet(12, 12, Replicate=list("111122223333" * 2), Fraction=list("12" * 12), order=range(24))
    samples["run"] = [f"r{i:02d}" for i in range(24)]
    halves = np.repeat(VALUES / 2, 2, axis=1)
    np.testing.assert_allclose(p_values(samples, halves, samples), BY_SAMPLE)
    whole = sheet(6, 6, sample=list("112233" * 2), order=np.arange(12) * 2 + 0.5)
    np.testing.assert_allclose(
        p_values(samples, halves, samples, covariates="order"), p_values(whole, covariates="order")
    )


def test_series_that_lack_different_fractions_are_named(caplog):
    p_values(sheet(6, 6, sample=list("112233" * 2), fraction=list("121212232323")))
    assert "lack fractions that other samples have" in caplog.text
    caplog.clear()
    p_values(sheet(6, 6, sample=list("112233" * 2), fraction=list("121212787878")))
    assert "lack fractions" not in caplog.text


def test_an_sdrfs_replicates_hold_without_technical_ones_and_beside_a_pool():
    samples = sdrf(biological_replicate=list("112233" * 2))
    samples.loc[12] = ["Pool", "pooled", "pool.raw", "pool"]
    values, runs = np.column_stack([VALUES, VALUES[:, 0]]), pd.DataFrame({"run": [*RUNS["run"], "pool"]})
    np.testing.assert_allclose(p_values(samples, values, runs), BY_SAMPLE)


def test_sources_stand_where_the_replicates_cannot_be_samples():
    np.testing.assert_allclose(p_values(sdrf(biological_replicate="1")), p_values(RUNS))
    by_sex = sdrf(biological_replicate=list("112233" * 2), sex=["male", "female"] * 6)
    np.testing.assert_allclose(p_values(by_sex), p_values(RUNS))


def test_an_sdrfs_ages_are_numbers():
    written = sdrf(age=[f"{30 + i**2}Y6M" for i in range(12)])
    expected = p_values(RUNS.assign(age=np.arange(12) ** 2), covariates="age")
    np.testing.assert_allclose(p_values(written, covariates="characteristics[age]"), expected)


def test_the_column_that_matches_the_data_names_the_runs():
    annotation = pd.DataFrame({"Raw.file": RUNS["run"], "Condition": RUNS["condition"], "Run": range(12)})
    np.testing.assert_allclose(p_values(annotation), p_values(RUNS))


@pytest.mark.parametrize("column", ["patient", "pair"])
def test_a_pool_without_patients_leaves_the_others_paired(column):
    samples = sheet(5, 5, **{column: list("12345" * 2)})
    samples = pd.concat([samples, pd.DataFrame({"run": ["q1", "q2"], "condition": "QC"})])
    values = VALUES.copy()
    values[:, 11] = values[:, 10]  # so that the pool adds a degree of freedom, and no residual
    results = api.compare(matrix(values, samples), samples, contrasts="B - A", **PLAIN)
    paired = ttest_rel(np.log2(values[:, 5:10]), np.log2(values[:, :5]), axis=1).statistic
    np.testing.assert_allclose(results["statistic"], paired * np.sqrt(5 / 4))


@pytest.mark.parametrize(("spread", "is_warned"), [(0.05, True), (0.5, False)])
def test_a_quiet_condition_that_flatters_the_others_is_named(spread, is_warned, caplog):
    samples = sheet(4, 8).assign(condition=np.repeat(["A", "B", "QC"], 4))
    values = 2 ** np.random.default_rng(0).normal(20, np.repeat([0.5, 0.5, spread], 4), (300, 12))
    api.compare(matrix(values, samples), samples, contrasts="B - A", method="moderated-t", measure="ion")
    assert ("the p-values of 'B - A' are too small" in caplog.text) == is_warned


def test_a_sample_with_many_more_runs_of_counts_is_named(caplog):
    samples = sheet(6, 6, sample=list("111123456789"))
    counts = np.random.default_rng(0).poisson(10, (30, 12))
    api.compare(matrix(counts, samples), samples, method="quasi-poisson")
    assert "sample 'A: 1' has 4 runs, and another has only 1" in caplog.text


@pytest.mark.parametrize("label", ["BioRep", "BioReplicate", "sample"])
def test_replicates_that_are_numbered_within_each_donor_join_no_donors(label):
    samples = sheet(6, 6, donor=list("aabbccddeeff"), **{label: list("12" * 6)})
    np.testing.assert_allclose(p_values(samples), BY_SAMPLE)


def test_a_sample_still_joins_runs_that_each_have_a_subject_of_their_own():
    np.testing.assert_allclose(p_values(sheet(6, 6, sample=list("112233" * 2), subject=range(12))), BY_SAMPLE)


@pytest.mark.parametrize(
    ("stated", "own", "warning"),
    [
        ("112233445566", range(12), "are one sample"),
        ("123456" * 2, range(12), "are pairs"),
        ("112233445566", "aabbccddeeff", None),
    ],
)
def test_a_sheet_that_overrides_the_datas_replicates_is_questioned(caplog, stated, own, warning):
    rows = (
        matrix(VALUES, RUNS).rename_axis(index="ProteinName", columns="Run").stack().rename("Intensity").reset_index()
    )
    rows = rows.assign(PeptideSequence=rows["ProteinName"], BioReplicate=list(stated * 6))
    api.compare(rows, RUNS.assign(sample=list(own)), "B", "A", **PLAIN)
    assert warning in caplog.text if warning else "is used instead" not in caplog.text


@pytest.mark.parametrize("twin", ["Sample #", "Run #"])
def test_a_column_of_numbers_beside_one_of_the_same_name(twin):
    samples = sheet(6, 6, Sample=list("112233" * 2))
    samples.insert(0, twin, list("123412341234"))
    np.testing.assert_allclose(p_values(samples), BY_SAMPLE)


def test_a_refusal_names_the_column_that_merged_the_runs():
    with pytest.raises(api.InputError, match=r"has 1 sample .* share a 'donor' are merged"):
        p_values(sheet(6, 6, donor=list("aaaaaabcdefg")), method="plgem")


def test_fractions_that_are_given_as_blocks_are_not_added_up():
    samples = sheet(6, 6, fraction=list("12" * 6))
    np.testing.assert_allclose(p_values(samples, block="fraction"), p_values(sheet(6, 6, block=list("12" * 6))))
    patients = samples.assign(patient=list("aabbccddeeff"))
    as_batches = patients.rename(columns={"fraction": "batch"})
    np.testing.assert_allclose(p_values(patients, block="fraction"), p_values(as_batches))


def test_files_of_one_name_are_matched_by_their_folders():
    paths = RUNS.assign(run=[f"D:\\data\\{folder}\\rep{i}.raw" for folder in "AB" for i in range(6)])
    samples = RUNS.assign(run=[f"{folder}/rep{i}" for folder in "AB" for i in range(6)])
    data = matrix(VALUES, paths).rename_axis("Protein.Group").assign(**{"N.Sequences": 2})
    np.testing.assert_allclose(api.compare(data, samples, "B", "A", **PLAIN)["p_value"], p_values(RUNS))


@pytest.mark.parametrize(
    ("names", "are_merged"), [("{condition}_{kind}_{number}", False), ("{condition}_{number}{kind}", True)]
)
def test_fragpipe_numbers_replicates_within_each_experiment(names, are_merged):
    rows = pd.DataFrame({"condition": RUNS["condition"], "number": list("112233" * 2), "kind": list("mf" * 6)})
    runs = RUNS.assign(run=[names.format(**row) for row in rows.to_dict("records")])
    annotation = runs.rename(columns={"run": "sample"}).assign(file=runs["run"] + ".raw", replicate=rows["number"])
    np.testing.assert_allclose(p_values(annotation, runs=runs), BY_SAMPLE if are_merged else p_values(RUNS))
