"""The README and docs/findings.md quote our results only in blocks that are written from results/reference/."""

import re
import runpy
import shutil

import pandas as pd
import pytest

from lfqlab.layout import HOME

SCRIPT = runpy.run_path(str(HOME / "docs/quote_reference.py"))
BLOCK, PAGES, REFERENCE, rewrite = (SCRIPT[name] for name in ("BLOCK", "PAGES", "REFERENCE", "rewrite"))
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)

# "One" and "zero" are left out, since they are mostly a pronoun and the name of a cohort.
SPELLED = (
    "two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|(?:thir|four|fif|six|seven|eigh|nine)teen"
    "|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|dozen|hundred|thousand|twice|half|(?:third|quarter|fifth|tenth)s?"
)
# Digits that follow a letter are part of a name, such as UPS1 or log2.
NUMBER = re.compile(rf"(?<!\w)\d+(?:[.,]\d+)*|\b(?:{SPELLED})\b", re.IGNORECASE)
NOT_OUR_RESULTS = [
    # Commands, names in code, addresses and the sizes of images
    r"```.*?```|`[^`\n]*[a-z][^`\n]*`|\]\([^)]*\)|width=\"\d+\"|Python 3\.\d+",
    # Citations, and the parts of a paper
    r"\b(?:19|20)\d\d\b|doi \S+|\* \d+(?::\d+|\(\d+\))|(?:Table|Figure|Equation) \d+|BIATECH-54|Study 6",
    # Nominal levels, and thresholds that we chose
    r"(?:FDR\)? of|nominal|true|rarely|should be|really is|at most) [15]%|9[05]% intervals?|under (?:0\.05|0\.001)",
    r"has 0\.1% of its p-values|three times those rates|under 10% of the proteins",
    # The designs of the papers and of their experiments
    r"four papers|Four of the papers' five datasets|(?:48 human|54|ten) proteins|five (?:rising amounts|resamples)",
    r"\b(?:3|9|12) runs|1,500 permutations|paper has two experiments|three (?:statistical )?models|three \*cohorts",
    # Figures that the papers print
    r"under half as many proteins as quasi-Poisson|130 and 158|four proteins of the control data a QSpec FDR of 0",
    r"capped at 1, so some FDRs exceed 1",
    # Counts of things that no run can change
    r"two (?:ways|groups|mixtures|tables|substitutes|statistics|CPTAC)|first two|top.five|three or more conditions",
]


def stray_numbers(page):
    """Return each number outside the blocks that the list above does not explain, with the words around it."""
    prose = " ".join(BLOCK.sub("", page).split())
    rest = re.sub("|".join(NOT_OUR_RESULTS), "…", prose, flags=re.IGNORECASE)
    return [(found[0], rest[max(found.start() - 40, 0) : found.end() + 40]) for found in NUMBER.finditer(rest)]


def text_of(page):
    return page.read_text(encoding="utf-8")


@each_page
def test_the_blocks_are_up_to_date(page):
    assert rewrite(text_of(page)) == text_of(page), "run `python docs/quote_reference.py`"


@each_page
def test_no_result_stands_outside_a_block(page):
    assert stray_numbers(text_of(page)) == [], "quote a result in a block of docs/quote_reference.py, or in words"


def test_every_block_is_used_and_closed():
    pages = "".join(map(text_of, PAGES))
    names = BLOCK.findall(pages)
    assert set(names) == set(SCRIPT["BLOCKS"])
    assert len(names) == pages.count("<!-- reference:") == pages.count("<!-- end -->")


@pytest.mark.parametrize(
    ("page", "file", "column", "value", "shown"),
    [
        ("README.md", "milac2012/cptac6/table2.tsv", "background_down", 98765, "| 98765 |"),
        ("README.md", "benchmark/ranking.tsv", "fdp", 9.87, "| 987.0% |"),
        ("docs/findings.md", "benchmark/ranking.tsv", "recall_at_true_5", 9.87, "| 987% ("),
        ("docs/findings.md", "wu2013/claims.tsv", "holds_in", 98765, "| 98765 of "),
    ],
)
def test_a_change_in_the_reference_is_noticed(tmp_path, page, file, column, value, shown):
    copy = shutil.copytree(REFERENCE, tmp_path / "reference")
    pd.read_csv(copy / file, sep="\t").assign(**{column: value}).to_csv(copy / file, sep="\t", index=False)
    text = text_of(HOME / page)
    assert shown not in text
    assert shown in rewrite(text, copy)


def test_rows_of_simulated_data_are_not_quoted(tmp_path):
    copy = shutil.copytree(REFERENCE, tmp_path / "reference")
    for file, label in {"ranking": "data", "cohort_levels": "data", "leaderboard": "provenance"}.items():
        rows = pd.read_csv(copy / f"benchmark/{file}.tsv", sep="\t")
        doubled = pd.concat([rows.assign(**{label: "simulated"}), rows])
        doubled.to_csv(copy / f"benchmark/{file}.tsv", sep="\t", index=False)
    pages = "".join(map(text_of, PAGES))
    assert rewrite(pages, copy) == rewrite(pages)


@each_page
def test_a_number_edited_in_a_block_is_noticed(page):
    text = rewrite(text_of(page))
    edited = re.sub(r"\| (\d+)% ", lambda cell: f"| {int(cell[1]) + 1}% ", text, count=1)
    assert edited != text
    assert rewrite(edited) == text


@pytest.mark.parametrize(
    ("sentence", "numbers"),
    [
        ("`combined` has a recall of 73% and an FDP of 5%.", ["73", "5"]),
        ("Four of the seven claims do not hold.", ["Four", "seven"]),
        ("In Table 2, intensities call 1,804 proteins at an FDR of 5%.", ["1,804"]),
        ("edgeR finds twice as many, and the correlation is -0.04.", ["twice", "0.04"]),
    ],
)
def test_a_result_added_to_the_prose_is_noticed(sentence, numbers):
    assert [number for number, _ in stray_numbers(text_of(PAGES[0]) + sentence)] == numbers
