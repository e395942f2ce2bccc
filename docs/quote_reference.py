"""Rewrite the figures that README.md and docs/findings.md quote from results/reference/.

A block is the text between `<!-- reference: NAME -->` and `<!-- end -->`, and `BLOCKS[NAME]` writes it.
`make reference` runs this script, and tests/workflow/test_quoted_numbers.py fails if a page is out of date.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from lfqlab.benchmark import ranking, standing

HOME = Path(__file__).resolve().parents[1]
REFERENCE = HOME / "results/reference"
PAGES = (HOME / "README.md", HOME / "docs/findings.md")
BLOCK = re.compile(r"<!-- reference: (\S+) -->.*?<!-- end -->", re.DOTALL)

PAPERS = {"milac2012": "Milac et al.", "leitch2012": "Leitch et al.", "plpe": "PLPE", "wu2013": "Wu et al."}
VERDICTS = ["reproduced", "consistent", "depends", "mixed", "differs", "unclear", "untestable"]
AGAINST_THE_PAPER = ["depends", "mixed", "differs"]
MOST_READINGS_NAMED = 3
EVIDENCE = {
    "original": "The paper's data",
    "partial": "Some of the paper's runs",
    "reprocessed": "Reprocessed",
    "stand-in": "Stand-ins",
}
MEASURES = {"ion": "Intensities", "count": "Spectral counts"}
SPIKES = "BCDE"  # the CPTAC samples that we compare with the lowest spike, A
LEADING_ROWS = 8  # of a ranking in docs/findings.md; all the published programs are added


def read(path: Path) -> pd.DataFrame:
    """Read a table without its rows of simulated data."""
    rows = pd.read_csv(path, sep="\t")
    labels = rows.columns.intersection(["data", "provenance", "evidence"])
    return rows[~rows[labels].isin(["simulated"]).any(axis="columns")]


def published(paper: str) -> pd.DataFrame:
    return read(HOME / f"papers/{paper}/published.tsv").drop_duplicates("item").set_index("item")


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    """Write a Markdown table whose first columns are text, and whose others are aligned as numbers."""
    lines = ["| " + " | ".join(str(cell).replace("|", r"\|") for cell in row) + " |" for row in (header, *rows)]
    rule = "|" + "---|" * text_columns + "--:|" * (len(header) - text_columns)
    return "\n".join([lines[0], rule, *lines[1:]])


def percent(share: float, decimals: int = 0) -> str:
    return "" if pd.isna(share) else f"{share:.{decimals}%}"


def with_interval(row: Any, column: str) -> str:
    low, high = (100 * getattr(row, f"{column}_{end}") for end in ("low", "high"))
    return percent(getattr(row, column)) + (f" ({low:.0f} to {high:.0f})" if low < high else "")


def judged(reference: Path, paper: str, kind: str) -> pd.DataFrame:
    """Return a paper's findings, or its printed values, on which real data give a verdict."""
    claims = read(reference / paper / "claims.tsv")
    return claims[(claims["kind"] == kind) & claims["verdict"].isin(VERDICTS)]


def verdict_counts(reference: Path) -> str:
    rows = []
    for paper, name in PAPERS.items():
        claims = (published(paper)["kind"] == "finding").sum()
        counts = judged(reference, paper, "finding")["verdict"].value_counts().reindex(VERDICTS, fill_value=0)
        rows.append([name, claims, *counts, claims - counts.sum()])
    return table(["Paper", "Claims", *map(str.capitalize, VERDICTS), "No real data"], rows)


def verdict_in_words(claim: Any) -> str:
    verdict = f"**{claim.verdict.capitalize()}**"
    if claim.verdict != "depends":
        return f"{verdict}. {claim.reason}" if claim.reason else verdict
    names = [f"`{name}`" for name in claim.turns_on.split(", ")]
    more = f" and {len(names) - MOST_READINGS_NAMED} more" if len(names) > MOST_READINGS_NAMED else ""
    return f"{verdict} on {', '.join(names[:MOST_READINGS_NAMED])}{more}"


def experiments(claim: Any) -> str:
    """Say in how many experiments a claim holds under the default reading."""
    counts = {"holds": claim.holds, "fails": claim.differs, "unclear": claim.unclear}
    outcomes = ", ".join(f"{outcome} in {number}" for outcome, number in counts.items() if number)
    return f"{' and '.join(EVIDENCE[kind] for kind in claim.evidence.split(' and '))}: {outcomes}" if outcomes else ""


def claims(paper: str, reference: Path) -> str:
    """Tabulate a paper's headline claims, its main one first, and then any other whose verdict is against it."""
    headlines = yaml.safe_load((HOME / f"papers/{paper}/paper.yaml").read_text(encoding="utf-8"))["headlines"]
    findings = judged(reference, paper, "finding").fillna({"reason": ""}).set_index("item")
    others = findings.index[findings["verdict"].isin(AGAINST_THE_PAPER)]
    shown = [item for item in dict.fromkeys([*headlines, *others]) if item in findings.index]
    rows = [
        [claim.statement, verdict_in_words(claim), experiments(claim), f"{claim.holds_in} of {claim.readings}"]
        for claim in findings.loc[shown].itertuples()
    ]
    header = [
        "The paper's claim",
        "Verdict",
        "Experiments, under the default reading",
        "Readings where it holds outright",
    ]
    return table(header, rows, text_columns=3)


def plpe_reproduced(reference: Path) -> str:
    verdicts = judged(reference, "plpe", "value")["verdict"]
    return f"We reproduce {(verdicts == 'reproduced').sum()} of the {len(verdicts)} numbers that the vignette prints."


def cptac_calls(reference: Path, name: str) -> pd.DataFrame:
    return read(reference / f"milac2012/cptac6/{name}.tsv").set_index(["level", "measure", "case"]).sort_index()


def milac_table2(reference: Path) -> str:
    ours, printed = cptac_calls(reference, "table2").loc["peptide", "ion"], published("milac2012")["published"]
    columns = {}
    for column, name in {"spiked_up": "UPS1 higher", "background_down": "Yeast lower"}.items():
        columns[f"{name}, paper"] = [printed[f"table2.peptide.ion.{case}.{column}"] for case in SPIKES]
        columns[f"{name}, ours"] = [ours.loc[case, column] for case in SPIKES]
    choices = read(reference / "milac2012/cptac6/table2_choices.tsv")
    within_labs = choices.query("within_blocks and level == 'peptide' and measure == 'ion'").set_index("case")
    columns["Yeast lower, ours within labs"] = list(within_labs.loc[list(SPIKES), "background_down"])
    return table(["Sample", *columns], zip(SPIKES, *columns.values(), strict=True))


def milac_normalisation(reference: Path) -> str:
    tables = [cptac_calls(reference, name)["background_down"] for name in ("table2", "table2_median_ratio")]
    rows = [
        [f"{name} of {level}s", *(calls[level, measure, "E"] for calls in tables)]
        for measure, name in MEASURES.items()
        for level in ("peptide", "protein")
    ]
    return table(["What is tested (reprocessed data)", "The paper's normalisation", "Median-ratio normalisation"], rows)


def milac_main_claim(reference: Path) -> str:
    readings = read(reference / "milac2012/readings.tsv").query("item == 'figure3.ion_above_count'")
    shown = {"default": "All contrasts (the default reading)", "roc_against_control": "Only against the control"}
    rows = []
    for dataset, own in readings.groupby("dataset", sort=False):
        values = own.set_index("reading").loc[list(shown)].itertuples()
        rows.append([f"`{dataset}`", *(f"{one.obtained:+.1%} ({one.low:+.1%} to {one.high:+.1%})" for one in values)])
    return table(["Dataset (each is a stand-in for this claim)", *shown.values()], rows)


def milac_zero_cohort(reference: Path) -> str:
    printed = pd.to_numeric(published("milac2012")["published"], errors="coerce")
    shares = {"The paper": [printed[f"table3.{case}.zero"] / printed[f"table3.{case}.total"] for case in SPIKES]}
    default = read(reference / "milac2012/cptac6/table3.tsv")["extent"].iloc[0]
    for extent, rows in read(reference / "milac2012/cptac6/table3_by_width.tsv").groupby("extent", sort=False):
        sizes = rows.set_index("case").loc[list(SPIKES)]
        name = f"Reprocessed, peaks of {extent}" + (" (our Table 3)" if extent == default else "")
        shares[name] = list(sizes["zero"] / sizes["total"])
    return table(["Data", *SPIKES], ([name, *map(percent, values)] for name, values in shares.items()))


def pipeline_name(row: Any) -> str:
    version = f", {row.version}" if isinstance(getattr(row, "version", None), str) else ""
    return f"`{row.pipeline}`{version}{' †' * bool(row.developed_on)}" + ", lfqlab's default" * row.default


def ranking_table(ranks: pd.DataFrame) -> str:
    """Write the leading pipelines of a ranking, with the recommended one, the default, and the published programs."""
    rows = standing.entrants_of(ranks)
    is_leading = rows.index.isin(rows.index[:LEADING_ROWS])
    shown = rows[is_leading | (rows["source"] != "built-in") | rows["default"] | rows["recommended"]]
    header = ["Pipeline", "Flag", "Rank", "Found at a true 5%", "Found at the nominal 5%", "False calls", "Experiments"]
    cells = (
        [
            *(pipeline_name(row), row.flag, int(row.rank), with_interval(row, "recall_at_true_5")),
            *(percent(row.recall), percent(row.fdp, decimals=1), row.experiments),
        ]
        for row in shown.itertuples()
    )
    return table(header, cells, text_columns=2)


def headline(reference: Path) -> str:
    """Write, for each measure, the recommended pipeline, the default, and the best published program without a †."""
    cells = []
    for name, ranks in ranking.headline(read(reference / "benchmark/ranking.tsv")):
        if name == "both":
            continue
        rows = standing.entrants_of(ranks)
        rival = rows[rows["source"] != "built-in"].sort_values("developed_on", kind="stable").index[:1]
        for row in rows[rows["recommended"] | rows["default"] | rows.index.isin(rival)].itertuples():
            data = f"{name.capitalize()}, {row.experiments} {'held out' if row.data == ranking.HELD_OUT else 'in all'}"
            pipeline = pipeline_name(row) + ", recommended" * row.recommended
            cells.append([data, pipeline, with_interval(row, "recall_at_true_5"), percent(row.fdp, decimals=1)])
    header = ["Experiments", "Pipeline", "Found at a true 5% (90% interval)", "False calls at the nominal 5%"]
    return table(header, cells, text_columns=2)


def leaderboard(data: str, name: str, reference: Path) -> str:
    ranks = read(reference / "benchmark/ranking.tsv").query("data == @data and input == @name")
    return f"{ranking_table(ranks)}\n\n{standing.recommendation_from(ranks)}"


def recommendations(reference: Path) -> str:
    chosen = read(reference / "benchmark/what_to_use.tsv").query("data == 'real'").fillna({"as_good": ""})
    rows = [
        [
            standing.kind_in_words(row).capitalize(),
            "None" if pd.isna(row["pipeline"]) else f"`{row['pipeline']}`{' †' * bool(row['developed_on'])}",
            len(row["as_good"].split()),
            *map(percent, (row["recall_at_true_5"], row["recall"], row["splits_with_a_call"])),
            "" if pd.isna(row["cohorts"]) else int(row["cohorts"]),
        ]
        for row in chosen.to_dict("records")
    ]
    header = [
        *("If you have (stand-ins)", "Recommended", "Others as good", "Found at a true 5%", "Found at the nominal 5%"),
        *("Null splits with a call", "Cohorts"),
    ]
    return table(header, rows, text_columns=2)


def cohorts(data: str, reference: Path) -> str:
    levels = read(reference / "benchmark/cohort_levels.tsv").rename(columns={"p_under_0.001": "small_p"})
    levels = levels.query("data == @data and input != 'any' and unit == 'any' and source != 'control'")
    # The default has an entry for each measure, and one that takes whichever the cohort has. One row is enough.
    widest = levels.sort_values("cohorts", ascending=False, kind="stable")
    levels = widest[~(widest["default"] & widest.duplicated(["input", "default"]))]
    header = [
        *("Input (stand-ins)", "Pipeline", "Holds its level", "Cohorts", "Null splits with a call (90% interval)"),
        *("Null p-values under 0.001", "Found at a true 5%", "Found at the nominal 5%"),
        *("95% intervals that contain the planted change", "Real calls confirmed"),
    ]
    rows = [
        [
            *(row.input.capitalize(), pipeline_name(row), "Yes" if row.holds_level else "No", row.cohorts),
            *(with_interval(row, "splits_with_a_call"), percent(row.small_p, decimals=2)),
            *map(percent, (row.recall_at_true_5, row.recall, row.coverage, row.replicated_share)),
        ]
        for row in levels.sort_values(["input", "adjusted_recall"], ascending=False, kind="stable").itertuples()
    ]
    return table(header, rows, text_columns=3)


BLOCKS: dict[str, Callable[[Path], str]] = {
    **{f"{paper}_claims": partial(claims, paper) for paper in PAPERS},
    "held_out_intensities": partial(leaderboard, "held-out", "intensities"),
    "all_intensities": partial(leaderboard, "real", "intensities"),
    "all_counts": partial(leaderboard, "real", "counts"),
    "held_out_cohorts": partial(cohorts, "held-out"),
    "all_cohorts": partial(cohorts, "real"),
    **{
        write.__name__: write
        for write in (
            *(verdict_counts, plpe_reproduced),
            *(milac_table2, milac_normalisation, milac_main_claim, milac_zero_cohort),
            *(headline, recommendations),
        )
    },
}


def rewrite(page: str, reference: Path = REFERENCE) -> str:
    """Return the text of a page with each of its blocks written afresh from the reference."""
    return BLOCK.sub(lambda old: f"<!-- reference: {old[1]} -->\n\n{BLOCKS[old[1]](reference)}\n\n<!-- end -->", page)


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(rewrite(path.read_text(encoding="utf-8")), encoding="utf-8")
