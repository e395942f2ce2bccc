"""`lfqlab compare --figures`."""

import errno
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from drawn import legible_texts
from lxml import etree
from PIL import Image
from pypdf import PdfReader

from lfqlab import api
from lfqlab.report import figure_files

QUALITY = {"principal_components", "normalisation", "missing_values", "run_correlations"}
ODD = "$a_$<b>&蛋"


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Write simulated counts in which the first five proteins rise with the dose, and return the command's start."""
    monkeypatch.chdir(tmp_path)
    sheet = pd.DataFrame({"run": [f"r{run}" for run in range(9)], "condition": list("ABC") * 3, "dose": [2, 10, 0] * 3})
    means = np.full((60, 9), 40.0)
    means[:5] *= 1 + sheet["dose"].to_numpy()
    proteins = pd.Index([ODD, "bell\x07", *(f"P{row}" for row in range(2, 60))], name="protein")
    counts = pd.DataFrame(np.random.default_rng(0).poisson(means), proteins, sheet["run"])
    counts.iloc[2, 2] = 0
    counts.to_csv("counts.tsv", sep="\t")
    sheet.to_csv("sheet.tsv", sep="\t", index=False)
    return "compare", "counts.tsv", "--samples", "sheet.tsv", "--measure", "count"


def contents(folder):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def test_the_files_are_ready_for_print_and_the_same_each_time(study, lfqlab):
    code, out, err = lfqlab(*study, "--case", "B", "--min-fold", "1.5", "--figures", "new/figures")
    assert code == 0 and out.startswith("protein\t") and "font lacks '蛋'" in err
    stems = QUALITY | {f"{kind}_B_vs_A" for kind in ("volcano", "heat_map", "p_values")}
    first = contents("new/figures")
    assert set(first) == {f"{stem}.{kind}" for stem in stems for kind in ("pdf", "svg", "png")}
    for stem in stems:
        assert "counts.tsv" in etree.fromstring(first[f"{stem}.svg"]).xpath("//*[local-name()='text']/text()")
    volcano = etree.fromstring(first["volcano_B_vs_A.svg"]).xpath("//*[local-name()='text']/text()")
    assert {ODD, "Higher (5)", "1.5-fold threshold"} <= set(volcano)
    with Image.open("new/figures/volcano_B_vs_A.png") as image:
        assert (image.width, round(image.info["dpi"][0])) == (1050, 300)
    assert "Higher (5)" in PdfReader("new/figures/volcano_B_vs_A.pdf").pages[0].extract_text()
    assert b"/FontFile2" in first["volcano_B_vs_A.pdf"]

    Path("new/figures/notes.txt").write_text("mine")
    Path("new/figures/volcano_C_vs_A.png").write_text("earlier")
    err = lfqlab(*study, "--case", "B", "--min-fold", "1.5", "--figures", "new/figures", "--out", "new/figures/r.tsv")[
        2
    ]
    assert contents("new/figures").items() >= (first | {"notes.txt": b"mine", "volcano_C_vs_A.png": b"earlier"}).items()
    assert "were left as they were: 'volcano_C_vs_A.png';" in err


def test_each_kind_of_contrast_gets_its_figures_with_its_own_samples(study):
    asked = {"contrasts": ["B - C", "(A + B)/2 - C"], "omnibus": True, "joint": True, "measure": "count"}
    figures = dict(figure_files.figures_of(api.analysis_of("counts.tsv", "sheet.tsv", **asked), "counts.tsv"))
    figures |= figure_files.figures_of(api.analysis_of("counts.tsv", "sheet.tsv", slope="dose", measure="count"), "")
    kinds = {re.sub(r"_[0-9a-f]{8}$", "", stem) for stem in figures if stem.startswith(("volcano", "heat_map"))}
    directed = ["B_vs_C", "A_B_2_vs_C", "slope_of_dose"]
    assert kinds == {f"volcano_{name}" for name in directed} | {f"heat_map_{n}" for n in [*directed, "any", "joint"]}

    def names(stem, panel):
        return " ".join(label.get_text() for label in figures[stem].axes[panel].get_xticklabels())

    assert (names("heat_map_B_vs_C", 0), names("heat_map_B_vs_C", 1)) == ("B C", "r1 r4 r7 r2 r5 r8")
    assert names("heat_map_slope_of_dose", 0) == "dose 0 dose 2 dose 10"
    assert names("heat_map_slope_of_dose", 1) == "r2 r5 r8 r0 r3 r6 r1 r4 r7"
    assert "Missing" not in legible_texts(figures["heat_map_any"])  # a count of 0 is a value


def test_file_names_are_safe_and_distinct():
    names = ["a - b", "A - B", "A/B - ..", "A+ - B", "A- - B", "蛋 - 白", "白 - 蛋", "x y - z", "x_y - z", "wt - ko"]
    stems = figure_files.file_stems([*names, "L" * 300 + " - a", "L" * 300 + " - b"])
    assert len({stem.lower() for stem in stems.values()}) == 12 and stems["wt - ko"] == "wt_vs_ko"
    assert all(re.fullmatch(r"[\w.-]{1,70}", stem, re.ASCII) for stem in stems.values())


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (["--figures", "sheet.tsv"], "sheet.tsv: is not a folder"),
        (["--figures", "sheet.tsv/inner"], "sheet.tsv: is not a folder"),
        (["--figures", "f", "--out", "f"], "--figures could overwrite this file"),
        (["--figures", "f", "--report", "f/volcano_B_vs_A.svg"], "--figures could overwrite this file"),
        (["--figures", ".", "--fasta", "normalisation.pdf"], "--figures could overwrite this file"),
    ],
)
def test_a_bad_folder_is_refused_before_the_data_are_read(study, refused, arguments, error):
    Path("counts.tsv").write_text("")
    assert error in refused(*study, *arguments)
    assert set(contents(".")) == {"counts.tsv", "sheet.tsv"}


def test_an_unwritable_folder_is_refused_before_the_data_are_read(study, refused, monkeypatch):
    def deny(**_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(tempfile, "TemporaryFile", deny)  # root may write anywhere
    Path("counts.tsv").write_text("")
    assert "f: cannot be written (Permission denied)" in refused(*study, "--figures", "f")


def test_a_full_disk_leaves_the_folder_as_it_was(study, refused, monkeypatch):
    def render(figure, kind, dpi):
        if kind == "png":
            raise OSError(errno.ENOSPC, "No space left on device")
        return b"new"

    monkeypatch.setattr(figure_files, "render", render)
    Path("f").mkdir()
    Path("f/volcano_B_vs_A.pdf").write_text("earlier")
    assert "No space left" in refused(*study, "--figures", "f")
    assert contents("f") == {"volcano_B_vs_A.pdf": b"earlier"}


def test_matplotlib_is_not_imported_without_the_flag(study):
    code = "import sys; from lfqlab.cli import main; sys.exit(main(sys.argv[1:]) or 'matplotlib' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code, *study, "--report", "r.html"], capture_output=True).returncode == 0
    )
