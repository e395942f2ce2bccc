"""results/report.html, from one dataset of a user's."""

import re
import shlex

import pandas as pd
import pytest
from helpers import snakemake

from lfqlab.cli import main
from lfqlab.layout import HOME
from lfqlab.report.answer import two_sentences

SCRIPT = "<script>window.hacked=1</script>"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    assert main(["example", str(folder)]) == 0
    manifest = folder / "config/datasets/example.yaml"
    manifest.write_text(re.sub("title: .*", f"title: {SCRIPT}", manifest.read_text()))
    (folder / "config/config.yaml").write_text(
        "always: []\npipelines: {ions: {test: combined, measure: ion}, t: {test: t}}\n"
    )
    code, log = snakemake(folder, "--config", "datasets=example")
    assert code == 0, log
    return folder


def test_it_speaks_only_of_what_ran(folder):
    text = re.sub(r"data:image[^\"]*", "", (folder / "results/report.html").read_text())
    assert [path.stem for path in (HOME / "config/datasets").glob("*.yaml") if path.stem in text] == []
    assert "split in two" not in text


def test_what_it_recommends_runs(folder, lfqlab, monkeypatch):
    monkeypatch.chdir(folder)
    (flags,) = re.findall("Use <strong>(.*?)</strong>", (folder / "results/report.html").read_text())
    arguments = ["compare", "simulated_peptides.tsv", "--samples", "paired.tsv"]
    code, out, _ = lfqlab(*arguments, *shlex.split(flags))
    assert code == 0
    assert lfqlab(*arguments, "--method", "ions")[1] == out


@pytest.mark.parametrize("phone", [False, True])
def test_in_a_browser(browser, folder, phone):
    browser.open(folder / "results/report.html", phone)
    assert browser.find("img").rect["y"] < 700
    browser.run("for (const one of document.querySelectorAll('details')) one.open = true")
    assert not browser.overflows()
    browser.find("table th:nth-child(4) button").click()
    names = browser.run("return [...document.querySelector('tbody').rows].map(row => row.cells[3].textContent)")
    assert len(set(names)) > 2
    assert names == sorted(names)
    assert SCRIPT in browser.find("body").text
    assert (browser.faults(), browser.run("return window.hacked")) == ([], None)


def test_two_sentences_count_experiments():
    verdicts = [
        ("a", "x", "consistent"),
        ("a", "x", "consistent"),
        ("a", "y", "unclear"),
        ("b", "x", "differs"),
        ("c", "x", "simulated"),
    ]
    rows = pd.DataFrame(verdicts, columns=["item", "experiment", "verdict"])
    rows = rows.assign(kind="finding", statement="It rises", rule="", dataset="d", provenance="stand-in")
    assert two_sentences(rows, "a") == [
        "Its claim “It rises” has the verdict consistent in 1 experiment and unclear in 1 experiment.",
        "Real data could test 2 of its findings: 1 is consistent or reproduced and 1 differs.",
    ]
