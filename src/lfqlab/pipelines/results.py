"""A pipeline's result on one contrast, its calls, and the two files under results/models/ that hold a dataset's."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lfqlab.design.contrasts import UNDIRECTED, Contrast
from lfqlab.design.model import Design
from lfqlab.messages import Note, Phrase, joined, worded
from lfqlab.pipelines.recipes import Recipe
from lfqlab.tables.columns import RESULT_COLUMNS
from lfqlab.tables.files import read_table, write_table, write_text
from lfqlab.wording import as_key, for_the_workflow

MEAN_OF = "mean_"  # with a condition, the name of the column of its means
MOST_MEANS = 24  # conditions; with more, a contrast has only its own, or the table would grow with their square


class Steps(NamedTuple):
    """What was done to test one contrast. It differs from the pipeline's settings where the data overruled those."""

    design: Design
    recipes: Sequence[Recipe]  # of each measure, the main one first, with the level and the normalisation that it had
    adjustment: str | None  # for multiple testing; None if the q-values are the test's own
    has_background: bool  # whether one was fitted to the unchanged proteins
    is_by_simes: bool  # whether the p-values join those of other contrasts
    is_between_subjects: bool  # whether the subjects were a random effect, and not blocks


@dataclass(frozen=True, eq=False)
class Result:
    """What one pipeline made of one contrast: its table, with what was used and noted, or else why there is none."""

    pipeline: str  # its name
    table: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=RESULT_COLUMNS))  # a row for each protein
    refusal: Note | None = None  # why the contrast could not be tested
    test: str = ""
    measures: Sequence[str] = ()  # those that the test used
    source: str = "built-in"  # or "outside", or "control"
    version: str | None = None  # of an outside method
    seconds: float = 0.0  # of processor time
    smallest_p: float = 0.0  # that a permutation test can give with these samples
    min_fold: float = 1.0  # the fold change that the test's null hypothesis allows
    log2_threshold: float = 0.0  # the same on the scale of `log2_fold_change`, which for a slope is by the unit
    background: Mapping[str, float] = field(default_factory=dict)  # what the test found of the unchanged proteins
    design: Sequence[Phrase] = ()  # the design's summary
    notes: Sequence[Note] = ()
    steps: Steps | None = None  # of a built-in test, until the result is saved
    seen: pd.DataFrame = field(default_factory=pd.DataFrame)  # as `Presence.seen`; it is not saved
    sizes: Mapping[str, int] = field(default_factory=dict)  # as `Presence.sizes`; it is not saved

    @property
    def uses(self) -> str:
        """The measures, as the leaderboard's column of that name has them."""
        return "+".join(self.measures) or "nothing"

    @property
    def reason(self) -> str:
        """The refusal, as the workflow's tables word it."""
        return for_the_workflow(self.refusal) if self.refusal else ""

    @property
    def design_in_words(self) -> str:
        return worded(joined("; ", self.design), as_key)

    def with_excluded_proteins(self, excluded: Mapping[str, str]) -> "Result":
        """Add a row for each protein of the input that was left out before the rollup, with the reason as its note."""
        if not excluded:
            return self
        rows = pd.DataFrame(excluded.items(), columns=["protein", "note"])
        return replace(self, table=pd.concat([self.table, rows], ignore_index=True))

    def attributes(self) -> dict[str, Any]:
        """Return what `lfqlab.compare` gives as its table's `attrs`."""
        known = {"uses": self.uses, "test": self.test, "source": self.source}
        optional = {"version": self.version, "smallest_p": self.smallest_p, "background": dict(self.background)}
        return known | {name: value for name, value in optional.items() if value} | {"seconds": self.seconds}


class Calls(NamedTuple):
    """How many proteins were tested, and how many of those were called changed."""

    tested: int
    higher: int | None  # the omnibus and joint tests have no direction
    lower: int | None
    called: int

    def in_words(self, fdr: float) -> str:
        sides = "" if self.higher is None else f" ({self.higher} higher, {self.lower} lower)"
        verb = "is" if self.called == 1 else "are"
        return f"{self.called} of {self.tested} tested proteins {verb} called at an FDR of {fdr:g}{sides}"


def is_called(table: pd.DataFrame, fdr: float) -> pd.Series:
    """Return which proteins are called changed. One that was not tested is not."""
    return table["q_value"] <= fdr


def with_calls_and_means(table: pd.DataFrame, contrast: Contrast, fdr: float, means: pd.DataFrame) -> pd.DataFrame:
    """Add the column `called`, and a column `mean_CONDITION` for each column of `means`, which is by protein."""
    shown = means if means.shape[1] <= MOST_MEANS else means[contrast.involved]
    return table.assign(called=is_called(table, fdr)).join(shown.add_prefix(MEAN_OF), on="protein")


def as_one_table(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Stack the tables of several contrasts, with the contrast's name as the last column."""
    whole = pd.concat(tables.values(), ignore_index=True)
    return whole.assign(contrast=pd.Index(tables).repeat([len(table) for table in tables.values()]))


def calls_in(table: pd.DataFrame, contrast: str, fdr: float) -> Calls:
    called = table["statistic"][is_called(table, fdr)]
    higher, lower = (None, None) if contrast in UNDIRECTED else (int((called > 0).sum()), int((called < 0).sum()))
    return Calls(int(table["p_value"].count()), higher, lower, len(called))


def by_evidence(table: pd.DataFrame) -> pd.DataFrame:
    """Sort a table of results with the strongest evidence first, and the untested proteins last."""
    least_important_first = (
        -table["log2_fold_change"].abs(),
        -table["statistic"].abs(),
        table["p_value"],
        table["q_value"],
    )
    return table.iloc[np.lexsort(least_important_first)]


def table_or_reasons(result: Result, proteins: pd.Index) -> pd.DataFrame:
    """Return the result's table, or if it was refused, a row for each protein whose note says why."""
    if not result.refusal:
        return result.table
    return pd.DataFrame({"protein": proteins, "note": f"not tested: {result.reason}"}).reindex(columns=RESULT_COLUMNS)


def save_results(results: Mapping[str, Result], proteins: pd.Index, table: Path, about: Path) -> None:
    """Write one pipeline's results, by contrast: their tables as one, and their other fields as JSON."""
    tables = {contrast: table_or_reasons(result, proteins) for contrast, result in results.items()}
    write_table(as_one_table(tables) if tables else pd.DataFrame(columns=[*RESULT_COLUMNS, "contrast"]), table)
    described = {
        contrast: {
            "pipeline": result.pipeline,
            "seconds": result.seconds,
            "reason": result.reason,
            "attrs": result.attributes() | {"design": result.design_in_words},
            "measures": list(result.measures),
            "threshold": {"min_fold": result.min_fold, "log2_threshold": result.log2_threshold},
            "refusal": result.refusal and result.refusal.to_json(),
            "notes": [note.to_json() for note in result.notes],
        }
        for contrast, result in results.items()
    }
    write_text(json.dumps(described, indent=1), about)


def load_results(table: Path, about: Path, columns: Collection[str] | None = None) -> dict[str, Result]:
    """Read what `save_results` wrote, with all the table's columns or only some."""
    rows = read_table(table, None if columns is None else {*columns, "contrast"})
    by_contrast, results = dict(list(rows.groupby("contrast"))), {}
    for contrast, stored in json.loads(about.read_text(encoding="utf-8")).items():
        if stored["refusal"]:
            results[contrast] = Result(stored["pipeline"], refusal=Note.from_json(stored["refusal"]))
            continue
        facts = stored["attrs"]
        results[contrast] = Result(
            pipeline=stored["pipeline"],
            table=by_contrast[contrast].drop(columns="contrast").reset_index(drop=True),
            test=facts["test"],
            measures=stored["measures"],
            source=facts["source"],
            version=facts.get("version"),
            seconds=stored["seconds"],
            smallest_p=facts.get("smallest_p", 0.0),
            **stored.get("threshold", {}),
            background=facts.get("background", {}),
            design=[facts["design"]],
            notes=list(map(Note.from_json, stored["notes"])),
        )
    return results
