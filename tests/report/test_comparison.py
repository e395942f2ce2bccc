"""The page and the workbook of `lfqlab compare`."""

import hashlib
import shlex

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import matrix, saved, sheet
from selenium.webdriver import ActionChains

from lfqlab.abundance import quality
from lfqlab.cli import main
from lfqlab.simulate.tables import example_study
from lfqlab.tables.spreadsheet import sheet_names

SCRIPT = "</script><img src=x onerror=window.hacked=1><b>x"
FORMULA = "=1+1"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Three conditions, a run that is too noisy, and names that look like code."""
    folder, (peptides, samples) = tmp_path_factory.mktemp("study"), example_study()
    samples = samples.drop(columns="patient").assign(site=[SCRIPT, "north"] * 5, age=range(40, 50))
    samples.loc[8:, "condition"] = SCRIPT
    noise = 2 ** np.random.default_rng(0).normal(0, 1.2, 800)
    peptides["control_p2"] *= noise[pd.factorize(peptides["protein"])[0]]
    strongest = peptides[peptides["description"].str.contains("raised 4")]["protein"].value_counts().index
    peptides.loc[peptides["protein"] == strongest[0], ["protein", "gene", "description"]] = SCRIPT
    peptides.loc[peptides["protein"] == strongest[1], "protein"] = FORMULA
    peptides.to_csv(folder / "data.tsv", sep="\t", index=False)
    samples.to_csv(folder / "my sheet.tsv", sep="\t", index=False)
    files = [
        folder / "data.tsv",
        "--samples",
        folder / "my sheet.tsv",
        "--out",
        folder / "out.xlsx",
        "--report",
        folder / "page.html",
    ]
    assert main(["compare", *map(str, files), "--omnibus"]) == 0
    return folder


@pytest.fixture
def page(browser, study):
    browser.open(study / "page.html")
    browser.find("body[data-ready]")
    yield browser
    assert browser.faults() == []
    assert browser.run("return window.hacked") is None


def column(page, heading):
    place = page.texts("#results th").index(heading) + 1
    return page.texts(f"#results td:nth-child({place})")


def test_it_opens_on_the_answer(page, study):
    results = pd.read_excel(study / "out.xlsx")
    assert page.texts(".answer td")[:2] == ["treated - control", str((results["q_value"] <= 0.05).sum())]
    assert "control (5 samples)" in page.find(".answer").text
    assert "The run control_p2 is outlying" in page.find(".warnings").text
    assert page.find(".warnings").rect["y"] < 600
    assert "columns not used" in page.find("#notices").text
    assert "columns not used" not in page.find(".warnings").text  # which is for what may mislead


def test_a_search_finds_a_protein_and_shows_its_values_and_peptides(page, study):
    page.find("#search").send_keys("sim12")
    page.wait(lambda: page.find("#protein-name").text == "Sim12 · SIM0012")
    assert column(page, "Gene")[0] == "Sim12"
    assert all(gene.startswith("Sim12") for gene in column(page, "Gene"))
    drawn = page.run("return document.getElementById('protein-values').data.slice(0, 3).flatMap(trace => trace.y)")
    values = pd.read_excel(study / "out.xlsx", "normalised values", index_col="protein").drop(columns="gene")
    np.testing.assert_allclose(np.array(drawn, float), values.loc["SIM0012"], atol=0.002)
    own = pd.read_csv(study / "data.tsv", sep="\t").query("gene == 'Sim12'")["peptide"]
    page.wait(lambda: len(page.texts("#peptide-values .ytick text")) == len(own))


def test_the_table_sorts_and_a_row_can_be_chosen(page):
    heading = page.find("#results th:nth-child(4) button")
    for sign in (1, -1):
        heading.click()
        changes = sign * np.array(column(page, "log2 fold change"), float)
        assert (np.diff(changes) >= 0).all()
        assert changes[0] < -1
    page.find("#results tbody tr:nth-child(3)").click()
    assert page.find("#protein-name").text.endswith(column(page, "Protein")[2])


def test_a_point_of_the_volcano_has_a_hover_and_leads_to_its_row(page):
    page.find("#missing .bars")  # the last thing to be drawn
    assert len(page.texts("#volcano .annotation")) > 2
    before, point = page.find("#protein-name").text, page.find("#volcano .trace:nth-child(2) .point:last-child")
    page.run("arguments[0].scrollIntoView({block: 'center'})", point)

    def hover():
        ActionChains(page.driver).move_to_element_with_offset(point, 1, 0).move_by_offset(-1, 0).perform()
        return page.texts("#volcano .hovertext")

    page.wait(hover)
    assert "q = " in page.find("#volcano .hovertext").text
    ActionChains(page.driver).click().perform()
    page.wait(lambda: page.find("#protein-name").text != before)
    assert page.find("#protein-name").text.endswith(page.texts("#results tr[aria-selected=true] td")[0])


def test_names_stay_text_in_every_contrast_and_colouring(page):
    page.find("#search").send_keys("onerror")
    page.wait(lambda: page.find("#protein-name").text == SCRIPT)
    for number in (2, 3):
        page.find(f"#contrast option:nth-child({number})").click()
        assert column(page, "Protein") == [SCRIPT]
    assert page.texts("#colour option") == ["condition", "site", "age", "run"]
    page.find("#colour option:nth-child(2)").click()
    assert page.texts("#pca .legendtext")[0].startswith("</script>")
    page.find("#colour option:nth-child(3)").click()
    assert page.texts("#pca .cbtitle") == ["age"]
    assert page.run("return document.querySelectorAll('img, b').length") == 0


def test_it_fits_a_phone(page, study):
    page.open(study / "page.html", phone=True)
    page.find("#missing .bars")
    assert not page.overflows()
    page.find("#peptide-values .xtick")
    assert (
        2 <= len(list(filter(None, page.texts("#peptide-values .xtick")))) < 10
    )  # all ten samples' names would overlap


def test_its_command_repeats_the_analysis(page, study, lfqlab):
    before, words = pd.read_excel(study / "out.xlsx"), shlex.split(page.find("#command").text)
    assert hashlib.sha256((study / "data.tsv").read_bytes()).hexdigest() in page.find("dl").text
    code, _, err = lfqlab(*words[1:])
    assert code == 0
    assert "tested proteins are called at an FDR of 0.05" in err
    pd.testing.assert_frame_equal(pd.read_excel(study / "out.xlsx"), before)


@pytest.mark.parametrize(
    "method", [["--method", "fisher", "--measure", "count"], ["--method", "t", "--index", "spcn", "--measure", "count"]]
)
def test_a_page_of_few_counts(browser, tmp_path, lfqlab, method):
    runs = 1 if "fisher" in method else 2
    arguments = saved(tmp_path, np.random.default_rng(1).poisson(2, (8, 2 * runs)), sheet(runs, runs))
    assert lfqlab("compare", *arguments, *method, "--report", tmp_path / "page.html")[0] == 0
    browser.open(tmp_path / "page.html")
    browser.find("#missing .bars")
    assert browser.faults() == []


def test_the_workbook(study):
    book = openpyxl.load_workbook(study / "out.xlsx")
    assert book.sheetnames[0] == "treated - control"
    assert book.sheetnames[2:] == ["any", "normalised values", "settings"]
    for one in book:
        assert (one.freeze_panes, one.auto_filter.ref) == ("B2", one.dimensions)
        assert "f" not in {cell.data_type for row in one.iter_rows() for cell in row}
    results = pd.read_excel(study / "out.xlsx")
    assert results["q_value"].dropna().is_monotonic_increasing
    assert {FORMULA, SCRIPT} <= set(results["protein"])


def test_sheet_names_are_legal_and_distinct():
    names = sheet_names(["(A + B)/2 - C", "x" * 40, "X" * 41, "Settings"], ["settings"])
    assert names == ["(A + B)_2 - C", "x" * 31, "X" * 27 + " (2)", "Settings (2)"]


def test_quality_against_plain_numpy():
    samples, rng = sheet(4, 4), np.random.default_rng(2)
    logs = matrix(
        rng.normal(20, 2, (300, 1)) + rng.normal(0, 0.2, (300, 8)) + np.outer(rng.normal(size=300), [0] * 4 + [1] * 4),
        samples,
    )
    _, values, right = np.linalg.svd(logs.sub(logs.mean(axis=1), axis=0), full_matrices=False)
    np.testing.assert_allclose(np.abs(quality.principal_components(logs).scores), np.abs(right.T * values)[:, :2])
    logs = logs.mask(rng.random(logs.shape) < 0.1)
    assert quality.distances(logs)[0, 5] == pytest.approx((logs["a0"] - logs["b1"]).std(ddof=0))
    runs = samples.assign(sample=samples["run"])
    assert quality.outlying_runs(logs, runs) == {}
    swapped = quality.outlying_runs(logs, runs.assign(condition=list("AAABBBBB")))
    assert swapped == {"a3": {quality.Fault.LABEL: "it looks more like A than like B"}}
