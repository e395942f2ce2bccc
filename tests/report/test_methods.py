"""The methods paragraph says what was done, which is not always what was asked for."""

from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from helpers import matrix, sheet
from two_groups import Scenario, simulate

from lfqlab.abundance.normalise import NORMALISATIONS
from lfqlab.api import analysis_of
from lfqlab.messages import collecting
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.readers.parse import Reading
from lfqlab.report.methods import methods_paragraph
from lfqlab.simulate.tables import example_study

# What each setting adds to the paragraph of a moderated t-test of `study`.
SETTINGS = {
    "test": ("treat", "more than 1.2-fold"),
    "measure": ("count", "spectral counts were normalised"),
    "level": ("peptide", "Each peptide was tested"),
    "rollup": ("maxlfq", "by 'maxlfq' (Cox"),
    "normalise": ("none", "not normalised"),
    "adjust": ("step-down", "Holm 1979"),
    "min_runs": (2, "at least 2 runs"),
    "blocks": (False, "were ignored"),
    "options": ({"prior": "intensity", "null": "empirical"}, "prior=intensity"),
    "seed": (7, "seed 7"),
    "index": ("top3", "the index 'top3'"),
    "ratio": ("biweight", "peptides' ratios by the rule 'biweight'"),
    "shared": ("unique", "by the rule 'unique'"),
    "transferred": (False, "between runs were left out"),
    "impute": ("minimum", "imputed by the rule 'minimum'"),
    "reference": ("SIM0005*", "reference proteins 'SIM0005*'"),
    "fdr": (0.01, "at most 0.01"),
    "columns": ({"protein": "protein"}, "'protein' as protein"),
    "id_fdr": (0.001, "over the q-value of 0.001"),
    "decoy_tag": ("SIM0002", "'SIM0002' were taken as decoys"),
    "keep_contaminants": (True, "Contaminants were kept"),
}
TESTED_APART = {"intensity", "format", "scale", "protein_fdr"}
NAME_AN_INPUT = {"fasta", "r_object"}


def paragraph(data, samples, *conditions, **settings):
    with collecting() as notes:
        analysis = analysis_of(data, samples, *conditions, **settings)
    return methods_paragraph(analysis, "data.tsv", notes)


def intensities(proteins, runs):
    return 2 ** np.random.default_rng(0).normal(22, 1, (proteins, runs))


@pytest.fixture(scope="module")
def study():
    rows, samples, _ = simulate(Scenario(proteins=80, counts=True, missing=0.1))
    rows = rows.assign(transferred=np.arange(len(rows)) % 7 == 0, q_value=np.where(rows.index < 6, 0.005, 0))
    return rows, samples.assign(batch=["x", "y", "z"] * 2)


def test_no_setting_is_without_a_test():
    assert {field.name for kind in (Pipeline, Reading) for field in fields(kind)} == {
        *SETTINGS,
        *TESTED_APART,
        *NAME_AN_INPUT,
    }


@pytest.mark.parametrize("name", SETTINGS)
def test_each_setting_is_mentioned_when_it_is_used(study, name):
    value, words = SETTINGS[name]
    assert words in paragraph(*study, **{"test": "moderated-t", name: value})
    assert words not in paragraph(*study, test="moderated-t")


def test_storey_is_cited_only_where_it_was_used(study):
    peptides, paired = example_study()
    few_permutations = paragraph(peptides, paired, measure="ion", method="wilcoxon-tau")
    assert "Benjamini and Hochberg 1995" in few_permutations
    assert "Storey" not in few_permutations
    assert "Storey and Tibshirani" in paragraph(*study, method="moderated-t", adjust="storey")


def test_a_sentence_that_holds_for_some_contrasts_names_them():
    samples = pd.DataFrame({"run": list("abcdefghi"), "condition": list("AAABBBCCC")})
    values = intensities(300, 9)
    values[20:, 6:] = np.nan  # which leaves C too few p-values for Storey's method
    text = paragraph(matrix(values, samples), samples, measure="ion", method="t", adjust="storey")
    assert "For 'B - A', the p-values were adjusted within each contrast by the method 'storey'" in text
    assert "For 'C - A', the p-values were adjusted within each contrast by the method 'benjamini-hochberg'" in text


@pytest.mark.parametrize("method", ["combined", "moderated-t"])
@pytest.mark.parametrize(("proteins", "is_enough"), [(8, False), (200, True)])
def test_steps_that_need_many_proteins_are_claimed_only_with_them(method, proteins, is_enough, caplog):
    samples, settings = sheet(3, 3), {"normalise": "unchanged", "options": {"null": "empirical"}}
    text = paragraph(matrix(intensities(proteins, 6), samples), samples, measure="ion", method=method, **settings)
    assert ("keep their proportions" in text) == ("background of unchanged" in text) == is_enough
    assert ("median ratio" in text) == ("median-ratio is used" in caplog.text) == (not is_enough)


@pytest.mark.parametrize(
    ("headers", "intensity", "words"),
    [
        (["Intensity", "LFQ intensity"], None, "Its raw intensities"),
        (["Intensity", "LFQ intensity"], "lfq", "Its LFQ intensities"),
        (["LFQ intensity"], None, "Its LFQ intensities"),
    ],
)
def test_it_says_which_intensities_were_read(headers, intensity, words):
    samples = sheet(2, 2)
    columns = [f"{header} {run}" for header in headers for run in samples["run"]]
    groups = pd.DataFrame(intensities(30, len(columns)), columns=columns)
    names = [f"P{number}" for number in range(30)]
    groups = groups.assign(**{"Protein IDs": names, "Majority protein IDs": names, "Reverse": ["+"] + [""] * 29})
    text = paragraph(groups, samples, intensity=intensity)
    assert words in text
    assert "format maxquant-protein-groups" in text
    assert "left out if they were decoys." in text


def test_logarithms_are_mentioned_whether_stated_or_recognised():
    samples = sheet(3, 3)
    values = matrix(intensities(50, 6), samples)
    assert "logarithms" not in paragraph(values, samples, measure="ion")
    assert "logarithms to base 2" in paragraph(np.log2(values), samples, measure="ion")
    assert "logarithms to base 10" in paragraph(np.log10(values), samples, measure="ion", scale="log10")


def test_the_design_is_described_without_the_terminals_advice():
    samples = sheet(4, 4, patient=[1, 2, 3, 4] * 2, age=[31, 45, 52, 38, 33, 47, 51, 44])
    text = paragraph(matrix(intensities(50, 8), samples), samples, measure="ion", covariates="age")
    assert "The conditions were A (4 samples) and B (4 samples)." in text
    assert "allowed for the covariate 'age' and pairs by 'patient'." in text
    assert "--" not in text


def test_a_block_that_the_test_could_not_use_is_not_claimed(caplog):
    samples = sheet(4, 4, batch=list("wxyzwxyz"), site=list("nnssssnn"))
    values = matrix(intensities(50, 8), samples)
    text = paragraph(values, samples, measure="ion", method="wilcoxon-tau", block=["batch", "site"])
    assert "'site' is not used" in caplog.text
    assert "allowed for blocks by 'batch'." in text


@pytest.mark.parametrize(
    ("method", "how"), [("moderated-t", "an F test"), ("treat", "joining the p-values of all pairs")]
)
def test_it_says_how_any_difference_was_tested(method, how):
    samples = pd.DataFrame({"run": list("abcdef"), "condition": list("AABBCC")})
    text = paragraph(matrix(intensities(50, 6), samples), samples, measure="ion", method=method, omnibus=True)
    assert f"The contrast 'any' was tested by {how}" in text


@pytest.mark.parametrize("has_decoys", [True, False])
def test_matches_are_said_to_pass_an_fdr_only_if_one_could_be_judged(tmp_path, has_decoys):
    samples, rng = sheet(2, 2), np.random.default_rng(0)
    proteins = [f"P{number}" for number in rng.integers(0, 5, 400)] + ["DECOY_P0"] * 4 * has_decoys
    rows = [
        (
            f"PEPTIDE{'ACDEF'[int(protein[-1])]}K"[:: -1 if "DECOY" in protein else 1],
            protein,
            f"{samples['run'][at % 4]}.mzML",
            at,
        )
        for at, protein in enumerate(proteins)
    ]
    matches = pd.DataFrame(rows, columns=["peptide", "proteins", "filename", "scannr"]).assign(charge=2, rank=1)
    matches = matches.assign(hyperscore=1000 - matches["scannr"], label=np.where(matches["scannr"] < 400, 1, -1))
    matches.assign(sage_discriminant_score=matches["hyperscore"]).to_csv(
        tmp_path / "matches.tsv", sep="\t", index=False
    )
    text = paragraph(
        tmp_path / "matches.tsv", samples, method="g", id_fdr=0.05, protein_fdr=0.5 if has_decoys else None
    )
    assert ("accepted at an FDR of 0.05" in text) == ("target-decoy FDR of 0.5" in text) == has_decoys
    assert ("were all accepted" in text) != has_decoys


def test_a_normalisation_that_a_contributor_registers_is_named(study, monkeypatch):
    monkeypatch.setitem(NORMALISATIONS, "largest", pd.DataFrame.max)
    assert "were normalised by the method 'largest'" in paragraph(*study, method="moderated-t", normalise="largest")


def design(conditions, **columns):
    samples = pd.DataFrame({"run": [f"r{at}" for at in range(len(conditions))], "condition": list(conditions)})
    return matrix(intensities(50, len(samples)), samples), samples.assign(**columns)


def test_a_likelihood_ratio_is_not_called_an_f_test():
    values, samples = design("AAABBBCCC")
    text = paragraph((values / 3e5).round(), samples, measure="count", method="negative-binomial", omnibus=True)
    assert "'any' was tested by a likelihood-ratio test" in text


@pytest.mark.parametrize(("method", "words"), [("saspect", "not normalised"), ("qprot", "counts over lengths")])
def test_a_test_that_sets_the_normalisation_aside_says_so(study, method, words):
    assert words in paragraph(*study, method=method)


def test_the_least_fold_change_of_a_slope_is_over_its_range():
    values, samples = design("AAAABBBB", dose=[0, 1, 2, 3] * 2)
    words = "over the whole range of 'dose'"
    assert words in paragraph(values, samples, measure="ion", slope="dose", min_fold=1.5)
    assert words not in paragraph(values, samples, measure="ion", slope="dose")


def test_subjects_are_pairs_only_in_a_contrast_within_them():
    values, samples = design("AAABBBCCCDDD", subject=list("abcabcdefdef"))
    text = paragraph(values, samples, measure="ion", contrasts=["B - A", "A + B - C - D"])
    assert "For 'B - A', the test allowed for pairs by 'subject'." in text
    assert "For 'A + B - C - D', the test allowed for a random effect of 'subject'." in text


def test_ignored_blocks_are_mentioned_beside_a_covariate():
    values, samples = design("AAAABBBB", batch=list("xyxyxyxy"), age=[1, 5, 3, 8, 2, 9, 4, 4])
    assert "were ignored" in paragraph(values, samples, measure="ion", blocks=False, covariates="age")


def test_a_condition_that_no_test_used_is_not_described_and_may_have_an_empty_run():
    values, samples = design("AAABBBCCC")
    text = paragraph(values.assign(r8=np.nan), samples, measure="ion", method="lpe", contrasts=["B - A"])
    assert "The conditions were A (3 samples) and B (3 samples)." in text
