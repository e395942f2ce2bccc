import hashlib
import html
import re

import pandas as pd
import pytest
from helpers import snakemake, table
from server import serving

TABLE3 = "results/milac2012/sim_tiny/table3.tsv"
COUNTS = ("protein\ta\tb\tc\td\n" + "".join(f"P{i}\t{i + 1}\t{i + 3}\t{i + 2}\t{i + 5}\n" for i in range(30))).encode()
PARENT = """from lfqlab.layout import HOME

configfile: "config/config.yaml"

module lfqlab:
    snakefile: str(HOME / "Snakefile")
    config: config
    prefix: "lfq"

use rule * from lfqlab as lfqlab_*

assert set(config) == {"genome", "dataset", "fdr"}

rule mine:
    default_target: True
    input: "lfq/results/milac2012/sim_tiny/table3.tsv"
"""
ONLINE = {"LFQLAB_OFFLINE": "0", "NO_PROXY": "127.0.0.1"}


def add_remote(project, url):
    files = f"files: [{{url: '{url}', sha256: '{hashlib.sha256(COUNTS).hexdigest()}', measure: count}}]"
    (project / "config/datasets/remote.yaml").write_text(f"format_version: 1\nprovenance: original\n{files}\n")
    (project / "config/datasets/remote.tsv").write_text("run\tcondition\na\tX\nb\tX\nc\tY\nd\tY\n")


def test_a_run_reports_what_it_lacks_and_then_reruns_only_what_changed(project):
    code, log = snakemake(project)
    assert code == 0, log
    assert "cptac6: no public address" in log.split("were left out")[1]
    scorecard = pd.read_csv(project / "results/scorecard.tsv", sep="\t")
    assert set(scorecard.loc[scorecard["dataset"] == "sim_tiny", "verdict"]) == {"simulated"}
    assert set(scorecard.loc[scorecard["dataset"] == "cptac6", "verdict"]) == {"not-run"}
    assert list(pd.read_csv(project / "results/benchmark/leaderboard.tsv", sep="\t")["pipeline"]) == [
        "mine",
        "oracle",
        "random",
    ]
    page = (project / "results/report.html").read_text()
    assert "was asked for" not in page
    assert "The data on this page are simulated" in page.partition("What it claims")[0]
    assert "This run had no real data that could test its claims" in page
    assert "resources/cptac6/" in page

    log = snakemake(project)[1]
    assert "Nothing to be done" in log
    assert "cptac6: no public address" in log

    assert snakemake(project, "--report", "own.html")[0] == 0
    assert (project / "own.html").stat().st_size > 10_000

    prepared, before = (
        (project / "results/datasets/sim_tiny/about.json").stat().st_mtime,
        (project / TABLE3).read_text(),
    )
    snakemake(project, TABLE3, "--config", "studies={milac2012: {extent_sigmas: 30}}")
    assert (project / TABLE3).read_text() != before
    assert (project / "results/datasets/sim_tiny/about.json").stat().st_mtime == prepared

    manifest = project / "config/datasets/sim_tiny.yaml"
    manifest.write_text(manifest.read_text().replace("seed: 1", "seed: 2"))
    assert "prepare" in snakemake(project, TABLE3, "--dry-run")[1]


def test_one_result_needs_only_its_own_chain_and_equals_compare(project, lfqlab, tmp_path):
    (project / "config/config.yaml").write_text("always: []\n")
    target, seen = "results/models/remote/quasi-poisson.tsv", []
    with serving(COUNTS, [], seen=seen) as url:
        add_remote(project, url)
        assert "benchmark_null_splits" in snakemake(project, "--config", "datasets=remote", "--dry-run", **ONLINE)[1]
        assert [request.method for request in seen] == ["HEAD"]
        code, log = snakemake(project, target, **ONLINE)
    assert code == 0, log
    chain = ["download", "parse", "prepare", "rollup", "rollup_counts", "fit_counts"]
    assert sorted(re.findall(r"Finished.*Rule: (\w+)", log)) == sorted(chain)

    (tmp_path / "counts.tsv").write_bytes(COUNTS)
    sheet = ["--samples", project / "config/datasets/remote.tsv", "--case", "Y", "--control", "X"]
    compared = table(lfqlab("compare", tmp_path / "counts.tsv", *sheet, "--method", "quasi-poisson")[1])
    compared = compared.drop(columns=["called", "mean_X", "mean_Y"])  # which the rule `comparison` adds
    pd.testing.assert_frame_equal(table((project / target).read_text()), compared.assign(contrast="Y - X"))

    code, log = snakemake(project, "results/models/remote/moderated-t.tsv")
    assert (code, "there are no ion abundances" in log.strip().splitlines()[-1]) == (1, True)


def test_a_labs_own_files_are_taken_and_the_run_says_what_it_made_of_them(project):
    (project / "config/config.yaml").write_text("always: []\npipelines: {mine: {test: quasi-poisson}}\n")
    datasets = project / "config/datasets"
    (datasets / "sim_tiny.yaml").unlink()
    counts = table(COUNTS.decode()).assign(e=7)
    counts.loc[5:, "d"] = 0  # an injection that failed
    counts.to_csv(datasets / "lab.txt", sep="\t", index=False)
    (datasets / "lab.yaml").write_text("format_version: 1\nprovenance: original\nfiles: [{path: lab.txt}]\n")
    rows = "t1,a,wt,\nt2,b,wt,again\nt3,c,ko,\nt4,d,ko,\n"
    (datasets / "lab.csv").write_text("Tube,Sample Name,Genotype,Notes\n" + rows)
    pd.read_csv(datasets / "lab.csv").to_excel(datasets / "lab.xlsx", index=False)
    code, log = snakemake(project, "--config", "datasets=lab")  # as the README has it
    assert code == 0, log
    assert "so nothing is ranked" in (project / "results/benchmark/report.html").read_text()
    for emptied in ("report.html", "benchmark/report.html"):
        assert "This run was asked for lab alone" in (project / "results" / emptied).read_text()
    notes = re.findall(r"(?m)^  (.*)", log.partition("\nlab (original data):\n")[2])
    assert "the sample sheet has 2 runs of wt, 2 runs of ko" in notes
    assert "lab.csv: the runs are read from the column 'Sample Name'" in notes
    assert "columns not used: 'Tube', 'Notes'" in notes
    assert any(note.startswith("ko - wt: 0 of 30 tested proteins are called") for note in notes)
    assert "  warning: run 'd' stands out: it saw 5 proteins" in log
    assert "  warning: the sample sheet is read from 'lab.csv', not from 'lab.xlsx'" in log
    (left_out,) = (note for note in notes if note.endswith("'e'"))
    page = html.unescape((project / "results/comparisons/report.html").read_text())
    assert "run 'd' stands out" in page.partition("Check these")[2].partition("</div>")[0]
    assert left_out in page.partition("What was left out or assumed")[2].partition("</div>")[0]
    assert "conditions: wt (2 samples), ko (2 samples)" in page

    (datasets / "lab.csv").write_text("Tube,Sample Name,Diet,Notes\n" + rows)
    code, log = snakemake(project, "comparisons", "--config", "datasets=lab")
    assert code != 0
    assert "name one or more with `condition_column`" in log.strip().splitlines()[-1]


def test_a_dead_address_is_left_out_and_tried_again_by_the_next_run(project):
    (project / "config/config.yaml").write_text("always: []\nstudies: {benchmark: null}\n")
    (project / "config/datasets/sim_tiny.yaml").unlink()
    with serving(COUNTS, [], head=404) as url:
        add_remote(project, url)
        code, log = snakemake(project, **ONLINE)
    assert code == 0, log
    assert "remote: data.tsv could not be downloaded" in log
    assert "404" in (project / "results/comparisons/report.html").read_text()
    with serving(COUNTS, []) as url:
        add_remote(project, url)
        code, log = snakemake(project, **ONLINE)
    assert code == 0, log
    assert "remote:" not in log.split("were left out")[1]
    assert hashlib.sha256(COUNTS).hexdigest() in (project / "results/comparisons/report.html").read_text()
    assert (project / "results/comparisons/remote/volcano.pdf").exists()
    assert "Nothing to be done" in snakemake(project)[1]


def test_a_download_that_fails_in_mid_run_stops_no_other_dataset(project):
    with serving(COUNTS, [403]) as url:
        add_remote(project, url)
        code, log = snakemake(project, "results/datasets/remote/about.json", TABLE3, **ONLINE)
        assert code != 0
        assert "403" in log.strip().splitlines()[-1]
        assert log.strip().endswith("run again with --config skip=remote")
        assert (project / TABLE3).exists()
        code, log = snakemake(project, "--dry-run", "--config", "skip=remote", **ONLINE)
    assert (code, "remote: the configuration's 'skip'" in log, re.search(r"\bdownload\b", log)) == (0, True, None)


def test_as_a_module_with_a_prefix_beside_the_parents_own_settings(project):
    (project / "config/config.yaml").write_text("genome: yeast\ndataset: theirs\nfdr: 0.1\n")
    (project / "Snakefile").write_text(PARENT)
    code, log = snakemake(project)
    assert code == 0, log
    assert (project / "lfq" / TABLE3).exists()
    assert not (project / "results").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--config", "datasets=sim_tiny,remote"], "dataset remote was asked for, and is unavailable: LFQLAB_OFFLINE"),
        (["--config", "require_data=true"], "dataset remote was asked for"),
        (["results/milac2012/cptac6/table2.tsv"], "dataset cptac6 was asked for"),
        (["--config", "datasets=sim_tin"], "nearest: 'sim_tiny'"),
        (["--config", "pipelines={mine: {test: t, developed_on: [sim_tin]}}"], "nearest: 'sim_tiny'"),
        (["--config", "fdr=5"], "--config, key fdr"),
    ],
)
def test_a_request_that_cannot_be_met_fails_with_one_line(project, arguments, message):
    add_remote(project, "http://127.0.0.1:1/data.tsv")  # never contacted: these runs are offline
    code, log = snakemake(project, *arguments)
    assert code != 0
    assert message in log.strip().splitlines()[-1]


def test_a_job_with_bad_input_ends_the_run_with_its_line(project):
    sheet = project / "config/datasets/sim_tiny.tsv"
    sheet.write_text(sheet.read_text() + "E0\tE\n")
    code, log = snakemake(project, TABLE3)
    assert code != 0
    assert "sim_tiny.tsv, line 12, column 'run': run 'E0' is listed twice" in log.strip().splitlines()[-1]
    assert not (project / TABLE3).exists()
