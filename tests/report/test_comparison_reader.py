"""What a reader does with the page of `lfqlab compare`: leave it and return, filter, save and print."""

import itertools
import re
import shutil
import subprocess
import unicodedata

import numpy as np
import pandas as pd
import pypdf
import pytest
from helpers import saved, sheet
from lxml import etree
from selenium.webdriver.support.select import Select

from lfqlab.cli import main
from lfqlab.report import page_data
from lfqlab.simulate.tables import example_study

ODD = 'R&D;2 <b>"é"'
FORMULAS = ["=1+1", "+A", '-B, "so"', "@C\tβ"]
GROUP = ";".join(f"Q{number:05}-2" for number in range(30))
FIGURES = ["volcano", "protein-values", "peptide-values", "pca", "variation", "before", "after", "found", "missing"]
BOXES = "return [...document.querySelectorAll(arguments[0])].map(one => one.getBoundingClientRect().toJSON())"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Three conditions, names as long as MaxQuant's, odd names, and a test that cannot judge an absent protein."""
    folder, (peptides, samples) = tmp_path_factory.mktemp("study"), example_study()
    samples.loc[8:, "condition"] = ODD
    raised = peptides[peptides["description"].str.contains("raised 4")]["protein"].value_counts().index
    for protein, name in zip(raised, [*FORMULAS, "bell\x07"], strict=False):
        peptides.loc[peptides["protein"] == protein, "gene"] = name
    peptides.loc[peptides["protein"] == raised[5], "gene"] = "Sim1x"
    peptides.loc[peptides["protein"] == raised[6], "protein"] = GROUP
    peptides.loc[peptides["protein"].isin(raised[7:10]), peptides.filter(like="control").columns] = np.nan
    peptides["description"] += " OS=Homo sapiens" * 12
    peptides.to_csv(folder / "my data.tsv", sep="\t", index=False)
    samples.to_csv(folder / "sheet.tsv", sep="\t", index=False)
    files = [folder / "my data.tsv", "--samples", folder / "sheet.tsv", "--out", folder / "out.csv"]
    settings = ["--method", "moderated-t", "--min-fold", "1.2", "--omnibus", "--report", folder / "page.html"]
    assert main(["compare", *map(str, files + settings)]) == 0
    return folder


@pytest.fixture
def results(study):
    return pd.read_csv(study / "out.csv").query("contrast == 'treated - control'").set_index("protein", drop=False)


def opened(browser, path, phone=False):
    browser.open(path, phone)
    browser.find("#missing .bars")
    return browser


@pytest.fixture
def page(browser, study):
    yield opened(browser, study / "page.html")
    assert browser.faults() == []


def column(page, heading, table="#results"):
    return page.texts(f"{table} td:nth-child({page.texts(f'{table} th').index(heading) + 1})")


def search(page, text):
    page.find("#search").clear()
    page.find("#search").send_keys(text)


def words(pdf):
    text = " ".join(" ".join(one.extract_text() for one in pdf.pages).split())
    return unicodedata.normalize("NFKC", text)  # which parts the ligature in "first"


def test_the_controls_and_the_data_agree_after_back_and_after_a_reload(page):
    def seen():
        page.find("#missing .bars")
        controls = [page.find(f"#{name}").get_property("value") for name in ("contrast", "search", "colour")]
        data = [page.texts(part) for part in ("#results td", "#volcano .xtitle", "#pca .legendtext", "#one-sided td")]
        return [*controls, page.find("#only-called").is_selected()], data

    first = seen()
    Select(page.find("#contrast")).select_by_index(1)
    Select(page.find("#colour")).select_by_visible_text("patient")
    page.find("#only-called").click()
    search(page, "raised")
    chosen = seen()
    page.driver.get("about:blank")
    page.driver.back()
    assert seen() == chosen != first
    page.driver.refresh()
    assert seen() in (first, chosen)  # browsers differ in whether they keep the controls


def test_a_search_says_what_the_filter_hides_and_shows_no_other_protein(page, results):
    def shows_nothing():
        return not any(page.find(part).is_displayed() for part in ("#protein-values", "#peptide-values"))

    page.find("#only-called").click()
    search(page, "unchanged os")
    hidden = results[results["description"].str.contains("unchanged") & ~results["called"]]
    assert f"{len(hidden)} matches are hidden" in page.find("#search-notice").text
    assert abs(page.find("#search-notice").rect["y"] - page.find("#search").rect["y"]) < 80

    assert not results.loc["SIM0001", "called"]
    search(page, "sim1")
    page.wait(shows_nothing)
    assert "Sim1x" in column(page, "Gene")  # which is called, and must not pass for Sim1
    assert "Sim1 · SIM0001 is not called" in page.find("#search-notice").text
    page.find("#only-called").click()
    assert (page.find("#protein-name").text, page.find("#search-notice").text) == ("Sim1 · SIM0001", "")

    search(page, "no such gene")
    page.wait(shows_nothing)
    assert "No protein matches" in page.find("#search-notice").text


def test_notes_are_on_screen_and_whole(page):
    page.run("[...document.querySelectorAll('#results th')].find(one => one.textContent == 'Note').click()")
    assert all(column(page, "Note")[:5])
    cells = f"#results td:nth-child({page.texts('#results th').index('Note') + 1})"
    assert max(box["right"] for box in page.run(BOXES, cells)) <= page.run(BOXES, "h1")[0]["right"]
    assert page.run(
        "return [...document.querySelectorAll(arguments[0])].every(one => one.scrollWidth <= one.clientWidth)", cells
    )


def test_the_proteins_of_one_condition_are_listed_though_they_cannot_be_tested(page, results, tmp_path):
    expected = results[(results["n_case"] == 0) != (results["n_control"] == 0)]
    assert page.texts(".answer td")[5] == str(len(expected))
    assert column(page, "Call", "#one-sided")[0] == "not tested"
    assert f"including {len(expected)} seen in only one of the two conditions" in page.find("#volcano-details").text
    listed = pd.read_csv(page.saved("#save-one-sided", tmp_path / "list"))
    assert set(listed["protein"]) == set(expected["protein"])
    samples, is_case = listed["n_case"] + listed["n_control"], listed["n_case"] > 0
    assert samples.is_monotonic_decreasing
    shown = zip(
        column(page, "Seen only in", "#one-sided"), column(page, "Samples that saw it", "#one-sided"), strict=True
    )
    sides = [
        ("treated", f"{n} of 3") if case else ("control", f"{n} of 5") for n, case in zip(samples, is_case, strict=True)
    ]
    assert list(shown) == sides[:10]

    page.find(".answer tbody tr:last-child a").click()
    assert page.find("#one-sided-about").text.startswith("In the omnibus test")
    assert all(note.startswith("seen only in") for note in column(page, "Note", "#one-sided"))
    assert column(page, "Note", "#one-sided")


def test_the_saved_list_is_the_results_file_filtered_and_in_the_order_shown(page, results, tmp_path):
    file = page.saved("#save-results", tmp_path / "all")
    assert file.read_bytes().startswith(b"\xef\xbb\xbf")
    whole = pd.read_csv(file).set_index("protein", drop=False)
    pd.testing.assert_frame_equal(whole.sort_index(), results.sort_index(), check_dtype=False, check_exact=True)
    assert {f"'{name}" for name in FORMULAS} <= set(whole["gene"])

    page.find("#only-called").click()
    page.find("#results th:nth-child(4) button").click()
    file = page.saved("#save-results", tmp_path / "called")
    called = pd.read_csv(file)
    assert file.name == "my_data_treated-control_called.csv"
    assert len(called) == results["called"].sum() > 25
    assert list(called["protein"][:25]) == column(page, "Protein")
    assert called["log2_fold_change"].is_monotonic_increasing


def test_a_q_value_just_over_the_fdr_never_reads_as_the_fdr(browser, tmp_path, lfqlab, monkeypatch):
    monkeypatch.setattr(page_data, "ROOM_FOR_RESULTS", 0)  # as for a very large table
    values = 2 ** np.random.default_rng(0).normal(20, 1, (40, 6))
    arguments = [
        *saved(tmp_path, values, sheet(3, 3)),
        "--measure",
        "ion",
        "--method",
        "t",
        "--out",
        tmp_path / "out.csv",
    ]
    lfqlab("compare", *arguments)
    q = pd.read_csv(tmp_path / "out.csv")["q_value"]
    fdr = next(round(one, 4) for one in q if 0.1 < round(one, 4) < one)
    assert lfqlab("compare", *arguments, "--fdr", fdr, "--report", tmp_path / "page.html")[0] == 0
    page = opened(browser, tmp_path / "page.html")
    assert "4 significant digits" in page.find("body").text
    listed = pd.read_csv(page.saved("#save-results", tmp_path / "list"))
    assert list(listed["q_value"] <= fdr) == list(listed["called"])
    assert [float(one) <= fdr for one in column(page, "q")] == list(listed["called"][:25])


def test_each_figure_saves_as_a_vector_file_that_stands_alone(page, results, tmp_path):
    search(page, "bell")
    page.wait(lambda: page.find("#protein-name").text.startswith("bell"))
    assert len(page.texts(".js-plotly-plot")) == len(FIGURES)
    files = {name: etree.parse(page.saved(f"[data-saves={name}]", tmp_path / name)) for name in FIGURES}
    texts = {
        name: "".join(text for one in file.iter("{*}text") for text in one.itertext()) for name, file in files.items()
    }
    for name, file in files.items():
        assert not list(file.iter("{*}image"))
        assert "my data.tsv" in texts[name]
    assert "treated - control" in texts["volcano"]
    assert ODD in texts["pca"]
    assert "bell" in texts["peptide-values"]
    points = files["volcano"].xpath("//*[@class='scatterlayer mlayer']//*[starts-with(@class, 'point ')]")
    assert len(points) == results["p_value"].count()  # so none is left out, and there is no ring or mark of the search


@pytest.mark.parametrize("phone", [False, True])
def test_the_volcano_shows_its_thresholds_with_labels_that_do_not_collide(page, study, results, phone):
    opened(page, study / "page.html", phone)
    assert "by more than 1.2-fold" in page.find(".answer").text
    lower, higher, fdr = page.run("return document.getElementById('volcano').layout.shapes")
    assert -lower["x0"] == higher["x0"] == pytest.approx(np.log2(1.2))
    weakest = results.query("called").nlargest(1, "p_value").iloc[0]
    assert 10 ** -fdr["y0"] == pytest.approx(weakest["p_value"] * 0.05 / weakest["q_value"])
    labels = page.texts("#volcano .annotation-text")
    assert labels[:2] == ["1.2-fold lower", "1.2-fold higher"]
    assert labels[2].startswith("FDR 5%")
    assert len(labels) > 7
    for a, b in itertools.combinations(page.run(BOXES, "#volcano .annotation-text, #volcano .legend"), 2):
        assert a["right"] <= b["left"] or b["right"] <= a["left"] or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]


def test_with_no_calls_the_rate_is_still_shown_and_a_table_is_printed(browser, tmp_path, lfqlab):
    arguments = saved(tmp_path, 2 ** np.random.default_rng(0).normal(20, 1, (60, 6)), sheet(3, 3))
    assert lfqlab("compare", *arguments, "--measure", "ion", "--fdr", 0.01, "--report", tmp_path / "page.html")[0] == 0
    page = opened(browser, tmp_path / "page.html")
    assert page.texts("#volcano .legendtitletext") == ["None is called at an FDR of 1%"]
    assert page.texts("#volcano .shapelayer path") == []
    assert re.search("No protein is called.* Only the first 25 are printed", words(page.printed()))


def test_it_prints_whole_and_says_what_was_chosen(page, results):
    page.run(f"addEventListener('beforeprint', () => window.boxes = (function () {{ {BOXES} }})('.main-svg'))")
    on_screen, pdf = page.texts("#results td"), page.printed()
    text = words(pdf)
    assert all(protein.split(";")[0] in text for protein in results["protein"][results["called"]])
    assert f"only the called proteins, of which there are {results['called'].sum()}" in text
    assert not re.search("Previous|Save as", text)
    assert (
        max(box["width"] for box in page.run("return boxes")) <= (210 - 2 * 12) / 25.4 * 96
    )  # A4 without its margins, in pixels
    sheets = [one.extract_text() for one in pdf.pages if "OS=" in one.extract_text() and "higher" in one.extract_text()]
    assert all("Description" in one for one in sheets[-2:])
    assert page.texts("#results td") == on_screen

    Select(page.find("#contrast")).select_by_index(2)
    Select(page.find("#colour")).select_by_visible_text("patient")
    search(page, "unchanged")
    text = words(page.printed())
    assert all(
        part in text
        for part in ("for the omnibus test", "\u201cunchanged\u201d", "coloured by patient", "first 500 are")
    )


def test_it_prints_from_a_browser_without_a_window(browser, study, tmp_path):
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path}",
    ]
    command = [shutil.which("chromium"), *flags, f"--print-to-pdf={tmp_path / 'page.pdf'}", study / "page.html"]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    text = words(pypdf.PdfReader(tmp_path / "page.pdf"))
    assert all(part in text for part in ("FDR 5%", "peptides of", "Component 1", "All are printed"))


def test_a_phone_keeps_the_names_in_view(page, study):
    opened(page, study / "page.html", phone=True)
    assert page.run(BOXES, ".answer table")[0]["right"] <= page.run(BOXES, ".answer")[0]["right"]
    assert page.run(BOXES, "#volcano .legend")[0]["top"] >= page.run(BOXES, "#volcano")[0]["top"]
    before = page.run(BOXES, "#results td:first-child")
    assert (
        page.run(
            "const box = document.getElementById('results').parentElement; box.scrollLeft = 400; return box.scrollLeft"
        )
        == 400
    )
    assert [box["left"] for box in page.run(BOXES, "#results td:first-child")] == [box["left"] for box in before]
    assert before[0]["width"] < 130


def test_the_opening_says_what_higher_means_for_any_question(browser, tmp_path, lfqlab):
    samples = sheet(4, 4, dose=range(8))
    arguments = saved(tmp_path, 2 ** np.random.default_rng(0).normal(20, 1, (60, 8)), samples)[:3]
    questions = ["--slope", "dose", "--contrast=-A + B", "--measure", "ion"]
    assert lfqlab("compare", *arguments, *questions, "--report", tmp_path / "page.html")[0] == 0
    opening = opened(browser, tmp_path / "page.html").find(".answer").text
    assert "higher means that the protein rises with dose" in opening
    assert "In -A + B, higher means more in B than in A" in opening
