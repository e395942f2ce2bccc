import pandas as pd
import pytest

from lfqlab.figures.labels import protein_labels, short_names


@pytest.mark.parametrize(
    ("protein", "gene", "label"),
    [
        ("P12345", "TP53", "TP53"),
        ("P1;P2", "ACTB;ACTB", "ACTB"),
        ("sp|P12345|ABC_HUMAN", None, "ABC_HUMAN"),
        ("sp|P12345|ABC_HUMAN;sp|P2|DEF_HUMAN", " ; ", "ABC_HUMAN +1"),
        ("A;B;C", "", "A +2"),
        ("contig|7", None, "contig|7"),
    ],
)
def test_a_protein_is_labelled_by_its_gene_or_a_short_name(protein, gene, label):
    assert protein_labels(pd.DataFrame({"protein": [protein], "gene": [gene]})) == [label]


def test_long_names_that_differ_in_the_middle_stay_distinct():
    runs = [f"20240101_Orbitrap_Exploris_{name}_DDA_120min_HCD.raw" for name in ("wt_1", "ko_2")]
    assert short_names(runs) == ["…wt_1_…", "…ko_2_…"]
    assert len(set(short_names([f"{'x' * 40}{number}{'y' * 40}" for number in range(3)]))) == 3
    assert short_names(["wt_1", "wt_2"]) == ["wt_1", "wt_2"]
