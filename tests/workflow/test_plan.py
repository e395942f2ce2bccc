"""Faults that show while a run is planned, and the batches of pipelines."""

import html

import pytest
from helpers import snakemake

from lfqlab.messages import InputError
from lfqlab.settings.config import load_config
from lfqlab.settings.schema import check
from lfqlab.workflow.models import Models
from lfqlab.workflow.plan import Plan
from lfqlab.workflow.targets import datasets_of

MANIFEST = "format_version: 1\nprovenance: original\nfiles: [{path: '%s', measure: count}]\n"
SHEET = "run\tcondition\na\tX\nb\tX\nc\tY\nd\tY\n"
COUNTS = "protein\ta\tb\tc\td\n" + "".join(f"P{i}\t{i + 1}\t{i + 3}\t{i + 2}\t{i + 5}\n" for i in range(30))


def add(project, name, file="counts.txt", more="", sheet=SHEET):
    datasets = project / "config/datasets"
    (datasets / file).parent.mkdir(exist_ok=True)
    (datasets / file).write_text(COUNTS)
    (datasets / f"{name}.yaml").write_text(MANIFEST % file + more)
    (datasets / f"{name}.tsv").write_text(sheet)


def test_a_bad_manifest_or_sheet_stops_no_other_dataset_and_is_named(project):
    add(project, "sound")
    add(project, "draft", more="contrl: X\n")
    add(project, "twice", sheet=SHEET + "a\tY\n")
    (project / "config/datasets/cptac6.yaml").write_text("files: [")  # which a paper lists
    code, log = snakemake(project, "comparisons")
    assert code == 0, log
    assert (project / "results/comparisons/sound/results.tsv").exists()
    page = html.unescape((project / "results/comparisons/report.html").read_text())
    for said in (log.partition("until an error is corrected")[2], page.partition("that were left out")[2]):
        assert "unknown key 'contrl'" in said
        assert "run 'a' is listed twice" in said
    assert snakemake(project, "--dry-run")[0] == 0
    for asking in (["--config", "datasets=draft"], ["results/datasets/draft/about.json"]):
        code, log = snakemake(project, *asking)
        assert (code, "unknown key 'contrl'" in log.strip().splitlines()[-1]) == (1, True)


def test_a_path_that_snakemake_would_take_for_a_wildcard_is_refused(project, monkeypatch):
    add(project, "braces", file="export {batch2}/counts.txt")
    monkeypatch.chdir(project)
    with pytest.raises(InputError, match=r"takes \{batch2\} in .*counts.txt for a wildcard"):
        Plan({"datasets": "braces"})
    assert not Plan({}).is_available("braces")


@pytest.mark.parametrize("truth", ["", "truth: {spikes: [{proteins: P1, amounts: {X: 1, Y: 2}}]}\n"])
def test_a_manifest_can_keep_its_dataset_off_the_leaderboard(project, monkeypatch, truth):
    add(project, "entered", more=truth)
    add(project, "withheld", more=truth + "leaderboard: false\n")
    monkeypatch.chdir(project)
    plan = Plan({})
    chosen = {name for analysis in ("scores", "cohorts", "truth") for name in datasets_of(plan, "benchmark", analysis)}
    assert ("entered" in chosen, "withheld" in chosen) == (True, False)
    assert ("withheld" in datasets_of(plan, "comparisons", "compare")) == (not truth)


def test_a_sheet_that_a_shipped_manifest_would_pass_over_is_pointed_out(project, monkeypatch):
    (project / "config/datasets/sealion.yaml").unlink()  # which leaves the sheet
    monkeypatch.chdir(project)
    (line,) = Plan({"datasets": "all"}).unread_sheets()
    assert "config/datasets/sealion.tsv is not read" in line


def test_null_on_the_command_line_switches_a_study_off(project, monkeypatch):
    monkeypatch.chdir(project)
    assert "plpe" not in load_config({"studies": {"plpe": "null"}})["studies"]


def test_a_value_that_may_be_text_stays_as_it_was_written():
    alike = [{"condition": "010"}, {"condition": "1e3"}]
    assert check({"format_version": "1", "provenance": "original", "alike": alike}, "dataset", "x")["alike"] == alike


def test_each_pipeline_and_recipe_is_in_one_batch_and_the_comparisons_wait_for_no_other(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    models = Models(Plan({}))
    assert sorted(name for batch in models.batches.values() for name in batch) == sorted(models.built_in)
    assert ("moderated-t-maxlfq" in models.batches["ion"], "qspec" in models.batches["count"]) == (True, True)
    made = [name for batch in models.batches for name in models.recipes_made_by(batch)]
    assert len(made) == len(set(made))
    assert set(models.recipes_read_by(models.built_in, "sim_cptac6")) <= set(made)
    assert set(models.recipes_read_by(models.batches["any"], "sim_cptac6")) <= set(models.recipes_made_by("any"))
    assert not [name for name in models.recipes_made_by("any") if "maxlfq" in name]


@pytest.mark.parametrize("setting", ["rollup: maxlfk", "adjust: bonferoni", "options: {prior: nine}"])
def test_a_bad_setting_names_its_pipeline_among_those_of_a_job(project, setting):
    pipelines = f"pipelines={{odd: {{test: moderated-t, {setting}}}}}"
    code, log = snakemake(
        project, "results/models/sim_tiny/mine.tsv", "results/models/sim_tiny/odd.tsv", "--config", pipelines
    )
    assert (code, "key pipelines.odd: " in log.strip().splitlines()[-1]) == (1, True), log


def test_a_mistyped_pipeline_is_refused_in_one_line(project):
    code, log = snakemake(project, "results/models/sim_tiny/mien.tsv")
    assert (code, "nearest: 'mine'" in log.strip().splitlines()[-1]) == (1, True), log
