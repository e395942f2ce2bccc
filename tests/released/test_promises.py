"""What was written against release 0.1 still works.

`folder/` is from its `lfqlab init`, and `mann_whitney.py` from its docs.
"""

import importlib
import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import matrix, sheet, snakemake

import lfqlab
from lfqlab.layout import HOME
from lfqlab.stats import TESTS, Method

HERE = Path(__file__).parent
RELEASED_NAMES = {
    "lfqlab": ["InputError", "advise", "compare", "index", "quantify", "read", "read_samples"],
    "lfqlab.layout": ["HOME"],
    "lfqlab.stats": ["TESTS", "Method"],
    "lfqlab.stats.comparison": ["Comparison", "fold_change"],
    "lfqlab.abundance.indices": ["INDICES"],
    "lfqlab.abundance.rollup": ["ROLLUPS"],
    "lfqlab.abundance.normalise": ["NORMALISATIONS"],
    "lfqlab.identify.shared_peptides": ["RULES"],
    "lfqlab.readers": ["FORMATS"],
}
RELEASED_LEADERBOARD = [
    *("dataset", "case", "control", "pipeline", "true_positives", "false_positives", "fdp", "pauc"),
    *("fold_change_error", "f1", "changed", "tested", "proteins", "provenance", "uses"),
]


@pytest.mark.parametrize("module", RELEASED_NAMES)
def test_names_import_from_where_the_docs_named_them(module):
    assert [name for name in RELEASED_NAMES[module] if not hasattr(importlib.import_module(module), name)] == []


def test_a_test_that_was_added_as_the_docs_described(monkeypatch):
    monkeypatch.setitem(TESTS, "mann-whitney", Method(runpy.run_path(HERE / "mann_whitney.py")["mann_whitney"]))
    data = matrix([[1, 2, 3, 7, 8, 9]], sheet(3, 3))
    results = lfqlab.compare(data, sheet(3, 3), "B", "A", method="mann-whitney", measure="ion", normalise="none")
    assert results[["statistic", "p_value"]].to_numpy().tolist() == [[4.5, 0.1]]


def test_a_folder_from_lfqlab_init_runs_with_its_own_pipelines(tmp_path):
    folder = shutil.copytree(HERE / "folder", tmp_path / "analysis")
    smaller = (HOME / "config/datasets/sim_hnscc.yaml").read_text().replace("1713, changed: 170", "200, changed: 20")
    (folder / "config/datasets/sim_hnscc.yaml").write_text(smaller)
    shutil.copy(HOME / "config/datasets/sim_hnscc.tsv", folder / "config/datasets")
    code, log = snakemake(folder, "--config", "datasets=sim_hnscc")
    assert code == 0, log
    leaderboard = pd.read_csv(folder / "results/benchmark/leaderboard.tsv", sep="\t")
    assert set(RELEASED_LEADERBOARD) <= set(leaderboard)
    assert {"combined", "qspec"} <= set(leaderboard["pipeline"])
    assert "moderated-quasi-poisson-treat" not in set(leaderboard["pipeline"])
    assert (folder / "results/report.html").exists()
