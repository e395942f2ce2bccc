import shutil

from lfqlab.layout import HOME, PACKAGE
from lfqlab.workflow import fingerprint, reference

ANALYSIS = "lfqlab.studies.milac2012.spike_in:analyse"


def test_a_job_depends_on_the_modules_it_imports_and_no_others():
    analysis, prepare = map(fingerprint.modules_of, (ANALYSIS, "lfqlab.workflow.jobs.datasets:prepare"))
    assert {PACKAGE / "stats/models/permutation.py", PACKAGE / "figures/spike_in.py"} <= analysis - prepare
    assert PACKAGE / "readers/quantities/maxquant.py" in prepare - analysis


def test_an_edit_deep_in_the_library_changes_the_fingerprint(tmp_path, monkeypatch):
    copy = shutil.copytree(PACKAGE, tmp_path / "lfqlab")
    monkeypatch.setattr(fingerprint, "PACKAGE", copy)
    before = fingerprint.code.__wrapped__(ANALYSIS)
    (copy / "stats/models/spline.py").write_text((copy / "stats/models/spline.py").read_text() + "EDITED = True\n")
    assert fingerprint.code.__wrapped__(ANALYSIS) != before


def test_drift_from_the_reference_is_found(tmp_path):
    results = shutil.copytree(HOME / "results/reference", tmp_path / "results")
    assert reference.drift(results, HOME / "results/reference") == []
    table = results / "milac2012/cptac6/table3.tsv"
    table.write_text(table.read_text().replace("\nE\t", "\nE\t1"))
    (results / "milac2012/cptac6/table2.tsv").unlink()
    gone, moved = reference.drift(results, HOME / "results/reference")
    assert gone == "milac2012/cptac6/table2.tsv: the run did not make it"
    assert moved.startswith("milac2012/cptac6/table3.tsv, column zero: 1 values drifted; line 5")
