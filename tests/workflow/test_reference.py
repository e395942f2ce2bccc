import shutil

from lfqlab.layout import HOME
from lfqlab.workflow import reference


def test_drift_from_the_reference_is_found(tmp_path):
    results = shutil.copytree(HOME / "results/reference", tmp_path / "results")
    assert reference.drift(results, HOME / "results/reference") == []
    table = results / "milac2012/cptac6/table3.tsv"
    table.write_text(table.read_text().replace("\nE\t", "\nE\t1"))
    (results / "milac2012/cptac6/table2.tsv").unlink()
    gone, moved = reference.drift(results, HOME / "results/reference")
    assert gone == "milac2012/cptac6/table2.tsv: the run did not make it"
    assert moved.startswith("milac2012/cptac6/table3.tsv, column zero: 1 values drifted; line 5")
