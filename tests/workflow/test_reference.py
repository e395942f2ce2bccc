import shutil

import pandas as pd
import pytest

from lfqlab.layout import HOME
from lfqlab.tables.markdown import read_page
from lfqlab.workflow import reference

REFERENCE = HOME / "results/reference"


@pytest.fixture
def results(tmp_path):
    return shutil.copytree(REFERENCE, tmp_path / "results")


def change(path, row, column, value):
    """Returns what the cell was."""
    table = pd.read_csv(path, sep="\t", dtype="str", keep_default_na=False)
    (old,), table.loc[table.eval(row), column] = table.query(row)[column], value
    table.to_csv(path, sep="\t", index=False)
    return old


def test_drift_is_named_by_paper_and_item_with_both_values(results):
    assert reference.drift(results, REFERENCE) == []
    zero = change(results / "milac2012/cptac6/table3.tsv", "case == 'E'", "zero", "7")
    ours = change(results / "scorecard.tsv", "item == 'table3.E.zero'", "obtained", "7")
    (results / "milac2012/cptac6/table2.tsv").unlink()
    gone, table3, scorecard = reference.drift(results, REFERENCE)
    assert gone == "Milac et al., milac2012/cptac6/table2.tsv: the run did not make it"
    assert table3.startswith("Milac et al., milac2012/cptac6/table3.tsv:")
    assert table3.endswith(f"case E: zero was {zero} and is now 7")
    assert "study milac2012, item table3.E.zero, dataset cptac6" in scorecard
    assert scorecard.endswith(f"obtained was {ours} and is now 7 (the paper has 2683)")


def test_some_datasets_can_be_checked_alone(results):
    change(results / "scorecard.tsv", "item == 'table3.E.zero'", "obtained", "7")
    (results / "benchmark/ranking.tsv").unlink()
    assert reference.drift(results, REFERENCE, ["sealion"]) == []
    assert len(reference.drift(results, REFERENCE, ["cptac6"])) == 1


def test_the_table_for_people_has_the_numbers_of_the_table_for_programs():
    folder = REFERENCE / "milac2012/cptac6"
    (grid,) = (block for block in read_page(folder / "table2.md").blocks if not isinstance(block, str))
    page = pd.DataFrame(grid.rows, columns=grid.header).set_index(["Level", "Measure", "Sample"])
    tidy = pd.read_csv(folder / "table2.tsv", sep="\t", dtype="str").set_index(["level", "measure", "case"])
    row = page.loc["protein", "ion abundance", "E"]
    assert (row["Yeast lower, paper"], row["Yeast lower, ours"]) == (
        "522",
        tidy["background_down"]["protein", "ion", "E"],
    )
    assert len(page) == 30
