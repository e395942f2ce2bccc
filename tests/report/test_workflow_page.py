"""The workflow's three pages, from a dataset of a user's and a simulated stand-in for a paper's."""

import re
import shlex
import statistics
import unicodedata
from collections import Counter
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote

import pandas as pd
import pytest
from helpers import snakemake

from lfqlab.cli import main
from lfqlab.layout import HOME
from lfqlab.report import html
from lfqlab.report.summary import evidence_in_words, rule_in_words, what_we_found

SCRIPT = "<script>window.hacked=1</script>"
CONFIG = """always: []
datasets: [example]
pipelines: {ions: {test: combined, measure: ion}, t: {test: t}}
studies:
  comparisons: {analyses: {compare: [example]}}
  milac2012: {analyses: {spike_in: [example]}, more_permutations: 9}
"""
PAGES = ("report.html", "benchmark/report.html", "comparisons/report.html")
SMALLEST_TYPE = 7.4  # points
# With each table scrolled to its right end: the rows whose labels cannot all be seen.
LABELS_OUT_OF_VIEW = """return [...document.querySelectorAll('.scroll')].flatMap(box => {
  box.scrollLeft = box.scrollWidth;
  if (box.scrollLeft === 0) return [];
  return [...box.querySelectorAll('tbody tr')].filter(row => {
    const first = row.cells[0], shown = first.innerText + getComputedStyle(first, '::after').content;
    const {left, width} = first.getBoundingClientRect();
    const labels = [...row.querySelectorAll('.label')].map(cell => cell.textContent);
    return left < 0 || width > box.clientWidth / 2 || !labels.every(label => shown.includes(label));
  }).map(row => row.textContent);
})"""


def test_the_pages(tmp_path, browser, lfqlab, monkeypatch):
    """One test, since it runs the workflow."""
    assert main(["example", str(tmp_path)]) == 0
    manifest, results = tmp_path / "config/datasets/example.yaml", tmp_path / "results"
    manifest.write_text(re.sub("title: .*", f"title: {SCRIPT}", manifest.read_text()))
    (tmp_path / "config/config.yaml").write_text(CONFIG)

    code, log = snakemake(tmp_path, "results/report.html")
    assert code == 0, log
    assert not (results / "provenance.json").exists()
    assert "milac2012/example/table2.tsv" in linked_files(results / "report.html")
    code, log = snakemake(tmp_path, "papers")
    assert code == 0, log
    assert not [name for name in ("models", "rollup", "benchmark", "comparisons") if (results / name).exists()]
    assert {"provenance.json", "milac2012/claims.tsv", "milac2012/readings.pdf"} < linked_files(results / "report.html")
    code, log = snakemake(tmp_path)
    assert code == 0, log

    for page in PAGES:
        speaks_only_of_what_ran(results / page)
        for phone in (False, True):
            looks_right(browser, results / page, phone)
        prints_whole(browser, results / page)
    assert {"example/calls.tsv", "power_and_fdp.pdf"} < linked_files(results / "benchmark/report.html")
    assert "example/results.tsv" in linked_files(results / "comparisons/report.html")
    browser.open(results / "report.html")
    assert "simulated" in browser.texts("h1 + p")[0]
    assert [title.split(".")[0] for title in browser.texts(".exhibit h3")] == [
        *("Table 1", "Table 2", "Figure 5", "Figure 6", "Figure 7")
    ]
    assert "522" in browser.texts("#milac2012-table2 td")

    browser.open(results / "benchmark/report.html")
    assert browser.find(".lead").rect["y"] < 400
    assert browser.texts("h1 + p")[0].startswith("This run has too few datasets")
    assert browser.texts("p.aside")[0].endswith("says little about real samples. Simulated data: example.")
    assert sum("lfqlab's default" in name for name in browser.texts("table.printed td.prose")) == 1
    browser.run("for (const one of document.querySelectorAll('details')) one.open = true")
    assert len(browser.texts("td.shaded")) == 2
    browser.find("table th:nth-child(4) button").click()
    names = browser.run(
        "return [...document.querySelector('table:not(.printed) tbody').rows].map(row => row.cells[3].textContent)"
    )
    assert len(set(names)) > 2
    assert names == sorted(names)

    monkeypatch.chdir(tmp_path)
    (flags,) = re.findall("the flags <code>(.*?)</code>", (results / "benchmark/report.html").read_text())
    arguments = ["compare", "simulated_peptides.tsv", "--samples", "paired.tsv"]
    code, out, _ = lfqlab(*arguments, *shlex.split(flags))
    assert code == 0
    assert lfqlab(*arguments, "--method", "ions")[1] == out


def speaks_only_of_what_ran(page):
    text = re.sub(r"data:image[^\"]*", "", page.read_text())
    assert [path.stem for path in (HOME / "config/datasets").glob("*.yaml") if path.stem in text] == []
    assert "split in two" not in text
    assert sum(link.endswith(".html") for link in linked_files(page)) == 2


def linked_files(page):
    """Return the files that a page links to. Each must exist, and no table or figure may be named without a link."""
    text = re.sub(r"data:(image|,)[^\"]*", "", page.read_text())
    links = set(map(unquote, re.findall(r'href="([^"#]+)"', text)))
    assert [link for link in links if not (page.parent / link).is_file()] == []
    assert re.findall(r"results/\S*|\bresults\.tsv|\breadings\.tsv", re.sub(r"<a .*?</a>", "", text)) == []
    return links


def looks_right(browser, page, phone):
    browser.open(page, phone)
    browser.run("for (const one of document.querySelectorAll('details')) one.open = true")
    assert not browser.overflows()
    assert browser.run("return [...document.images].every(image => image.naturalWidth > 0)")
    assert SCRIPT in browser.find("body").text
    assert (browser.faults(), browser.run("return window.hacked")) == ([], None)
    if phone:
        assert browser.run(LABELS_OUT_OF_VIEW) == []


def prints_whole(browser, page):
    browser.open(page)
    before = browser.run("return document.body.innerHTML")
    assert_is_whole(browser.printed(), browser.texts("td, summary, .tag"))
    assert browser.run("return document.body.innerHTML") == before


def assert_is_whole(pdf, texts):
    """Check that each text is on the sheets as often as it is expected, and that the browser shrank nothing to fit."""
    sizes = []

    def note_size(text, page_matrix, text_matrix, font, size):
        if text.strip():
            sizes.append(abs(size * page_matrix[0] * text_matrix[0]))

    printed = "".join("".join(sheet.extract_text(visitor_text=note_size) for sheet in pdf.pages).split())
    printed = unicodedata.normalize("NFKC", printed)  # which takes ligatures apart
    expected = Counter(unicodedata.normalize("NFKC", "".join(text.split())) for text in texts)
    assert [text for text, times in expected.items() if printed.count(text) < times] == []
    assert statistics.median(sizes) > SMALLEST_TYPE


def page_of(tmp_path, tables):
    """Return a page that has these tables in a closed fold."""
    source = """{% extends "base.html" %}{% from "macros.html" import grid %}{% block body %}
        <details><summary>Fold</summary>{% for table in tables %}{{ grid(table) }}{% endfor %}</details>
        <script>{{ asset("print.js") }}</script>{% endblock %}"""
    (tmp_path / "page.html").write_text(html.environment().from_string(source).render(tables=map(html.grid, tables)))
    return tmp_path / "page.html"


def test_a_table_of_any_size_is_printed_whole_with_its_labels_and_headings_on_every_sheet(tmp_path, browser):
    numbers = {f"score_{column}": [100_000 + 1000 * column + row for row in range(120)] for column in range(40)}
    table = pd.DataFrame({"dataset": ["first", "second"] * 60, "pipeline": [f"p{row // 2}" for row in range(120)]})
    browser.open(page_of(tmp_path, [table.assign(**numbers, note="x" * 200)]))
    pdf = browser.printed()
    assert_is_whole(pdf, browser.texts("td.n"))
    for sheet in (sheet.extract_text() for sheet in pdf.pages):
        assert "pipeline" in sheet
        assert "first" in sheet or "second" in sheet


def test_long_names_of_rows_leave_room_on_the_sheet_for_their_numbers(tmp_path, browser):
    names = {column: [f"{column}_{'W' * 40}"] for column in "abcde"}
    browser.open(page_of(tmp_path, [pd.DataFrame(names).assign(found=123456, false=654321)]))
    assert_is_whole(browser.printed(), browser.texts("td"))


@pytest.mark.parametrize(
    ("rows", "labels"),
    [
        ([("a", 1, 5), ("b", 1, 6)], 1),
        ([("a", "x", "B", 5, 0), ("a", "x", "C", 6, 0)], 3),
        ([("a", 3, 0.5, 0), ("a", 4, 0.6, 0)], 2),  # such as a cohort and its number of samples
        ([("real", 1, "t", 0.5), ("real", 2, "g", 0.4)], 3),  # a rank alone would not say whose row it is
        ([("a", "a sentence " * 9, 1), ("a", "another " * 9, 2)], 1),
        ([("a",)], 1),
    ],
)
def test_the_columns_that_name_a_row(rows, labels):
    assert html.grid(pd.DataFrame(rows))["labels"] == labels


def test_a_link_is_relative_to_its_page_and_quoted():
    link = html.link(Path("results/a #1/<b>?.tsv"), Path("results/benchmark/report.html"))
    assert link == '<a href="../a%20%231/%3Cb%3E%3F.tsv">results/a #1/&lt;b&gt;?.tsv</a>'


def test_the_summary_counts_claims_and_numbers_apart():
    findings = ["reproduced", "consistent", "differs", "mixed", "simulated"]
    values = ["reproduced", "differs", "differs", "other-data", "other-data", "not-run"]
    claims = pd.DataFrame({"kind": ["finding"] * 5 + ["value"] * 6, "verdict": findings + values})
    assert what_we_found(claims) == (
        "Real data could test 4 of its 5 claims. "
        "Of those, 2 hold, 1 does not hold and 1 holds in some experiments only. "
        "We could compute 3 of its printed numbers again. Of those, 1 comes out the same and 2 differ. "
        "We show 2 of its printed numbers beside ours without a verdict, since ours come from other data."
    )


@pytest.mark.parametrize(
    ("kind", "verdicts", "sentence"),
    [
        ("finding", ["differs"], "Real data could test its one claim, which does not hold."),
        ("finding", ["differs", "not-run"], "Real data could test 1 of its 2 claims, which does not hold."),
        ("finding", ["consistent", "reproduced"], "Real data could test both of its claims, and they hold."),
        ("finding", ["differs"] * 3, "Real data could test all 3 of its claims, and they do not hold."),
        ("value", ["reproduced"] * 2, "We could compute 2 of its printed numbers again, and they come out the same."),
    ],
)
def test_the_summary_of_claims_that_all_fare_alike(kind, verdicts, sentence):
    assert what_we_found(pd.DataFrame({"kind": kind, "verdict": verdicts})) == sentence


def test_two_experiments_are_both():
    claim = SimpleNamespace(verdict="consistent", holds=2, differs=0, unclear=0, evidence="stand-in")
    assert evidence_in_words(claim) == "It holds in both experiments (stand-in data)."


@pytest.mark.parametrize(
    ("rule", "measured", "needs"),
    [
        ("the share with w > 0 == 1", "the share with w > 0", "exactly 1"),
        ("the lead >=0.05 and <= 0.15", "the lead", "at least 0.05 and at most 0.15"),
    ],
)
def test_a_rule_is_told_apart_from_what_it_measures(rule, measured, needs):
    assert rule_in_words(rule) == f"What we measured: {measured}. The claim holds if that is {needs}."
