"""A dataset ready for analysis, and its form on disk."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from lfqlab.datasets.comparisons import manifests_questions, with_manifests_terms
from lfqlab.datasets.truth import true_log2_ratios
from lfqlab.design.questions import Questions
from lfqlab.tables.columns import MEASURES, stack, tidy
from lfqlab.tables.files import write_table, write_text


@dataclass(frozen=True)
class Dataset:
    about: dict[str, Any]  # the manifest's content, with `name`, `checksums` and `messages`
    observations: pd.DataFrame
    samples: pd.DataFrame
    truth: pd.DataFrame | None = None  # the amounts of the spiked proteins, by condition
    fasta: pd.DataFrame | None = None
    searches: dict[str, pd.DataFrame] = field(default_factory=dict)  # by cleavage; `observations` is the first

    @property
    def name(self) -> str:
        return self.about["name"]

    @property
    def label(self) -> str:
        """The name and provenance, as every figure shows them."""
        proxy = "; counts are a proxy" if self.about.get("count_is_proxy") else ""
        return f"{self.name} ({self.about['provenance']} data{proxy})"

    @cached_property
    def analysable(self) -> pd.DataFrame:
        """The sample sheet without the runs in which nothing was observed. Preparing a dataset warns of those."""
        observed = self.samples["run"].isin(self.observations["run"][self._seen].unique())
        return with_manifests_terms(self.samples, self.about)[observed]

    @cached_property
    def measures(self) -> list[str]:
        """Those of which something was observed."""
        rows = self.observations
        return [name for name, column in MEASURES.items() if column in rows and (rows[column] > 0).any()]

    @property
    def conditions(self) -> list[str]:
        return list(self.samples["condition"].unique())

    @property
    def control(self) -> str:
        return self.about.get("control", self.conditions[0])

    @cached_property
    def questions(self) -> list[Questions]:
        return manifests_questions(self.samples, self.about)

    @property
    def contrasts(self) -> list[tuple[str, str]]:
        """Pairs of case and control: the manifest's, or every other condition against the control."""
        contrasts = (contrast for questions in self.questions for contrast in questions.contrasts)
        return list(dict.fromkeys((one.cases[0], one.controls[0]) for one in contrasts if one.is_pair))

    def true_ratios(self, case: str, control: str) -> pd.Series:
        """The true log2 change of every protein that either condition saw."""
        assert self.truth is not None
        runs = self.samples["run"][self.samples["condition"].isin([case, control])]
        proteins = self.observations["protein"][self._seen & self.observations["run"].isin(runs)].unique()
        return true_log2_ratios(self.truth, pd.Index(proteins.astype("str"), name="protein"), case, control)

    @cached_property
    def _seen(self) -> pd.Series:
        return (self.observations.filter(MEASURES.values()) > 0).any(axis=1)

    @property
    def spiked(self) -> pd.Index:
        return pd.Index([], dtype="str") if self.truth is None else self.truth.index


def by_search(observations: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return dict(list(observations.groupby("search", sort=False))) if "search" in observations else {}


def save(dataset: Dataset, folder: Path) -> None:
    empty = pd.DataFrame({"protein": []})
    write_table(stack(list(dataset.searches.values()) or [dataset.observations]), folder / "observations.parquet")
    write_table(dataset.samples, folder / "samples.tsv")
    write_table(empty if dataset.truth is None else dataset.truth.reset_index(), folder / "truth.tsv")
    write_table(empty if dataset.fasta is None else dataset.fasta, folder / "sequences.parquet")
    write_text(json.dumps(dataset.about, indent=1), folder / "about.json")


def load(folder: Path) -> Dataset:
    about = json.loads((folder / "about.json").read_text(encoding="utf-8"))
    samples = pd.read_csv(folder / "samples.tsv", sep="\t", dtype="str", keep_default_na=False, na_values=[""])
    samples.attrs = {"source": f"the sample sheet of {about['name']}", "fractions": about.get("fractions")}
    observations = tidy(pd.read_parquet(folder / "observations.parquet"))
    observations["run"] = observations["run"].cat.set_categories(samples["run"])
    truth = pd.read_csv(folder / "truth.tsv", sep="\t", dtype={"protein": "str"}, keep_default_na=False)
    fasta = pd.read_parquet(folder / "sequences.parquet")
    searches = by_search(observations)
    return Dataset(
        about,
        next(iter(searches.values()), observations),
        samples,
        truth.set_index("protein").astype(float) if truth.shape[1] > 1 else None,
        fasta if len(fasta) else None,
        searches,
    )
