"""A prepared dataset, and its files under results/datasets/."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lfqlab.datasets.comparisons import manifests_questions, with_manifests_terms
from lfqlab.design.model import selection_of
from lfqlab.design.questions import Questions
from lfqlab.tables.columns import has_amount, measures_in, stack, tidy
from lfqlab.tables.files import read_parquet, read_table, write_table, write_text


@dataclass(frozen=True)
class Outline:
    """All of a dataset but its rows. A job that reads other jobs' results needs no more."""

    about: dict[str, Any]  # the manifest's content, with `name`, `checksums` and `messages`
    samples: pd.DataFrame
    truth: pd.DataFrame | None = None  # the amounts of the spiked proteins, by condition

    @property
    def name(self) -> str:
        return self.about["name"]

    @property
    def label(self) -> str:
        """The name and provenance, as every figure shows them."""
        proxy = "; counts are a proxy" if self.about.get("count_is_proxy") else ""
        part = ", in part" if self.about.get("part") else ""
        return f"{self.name} ({self.about['provenance']} data{part}{proxy})"

    @cached_property
    def measures(self) -> list[str]:
        """Those of which something was observed."""
        return self.about["measures"]

    @cached_property
    def empty_runs(self) -> list[str]:
        return self.about["empty_runs"]

    @cached_property
    def analysable(self) -> pd.DataFrame:
        """The sample sheet without the runs in which nothing was observed. Preparing a dataset warns of those."""
        return with_manifests_terms(self.samples, self.about)[~self.samples["run"].isin(self.empty_runs)]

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

    def selections(self) -> list[pd.DataFrame]:
        """Each set of runs that some test may take together: those of a model, and those of two of its conditions."""
        wanted = [questions.conditions for questions in self.questions]
        wanted += [[control, case] for case, control in self.contrasts]
        for questions in (one for one in self.questions if one.omnibus):
            wanted += [pair.controls + pair.cases for pair in questions.pairs]
        observed = set(self.analysable["condition"])
        distinct = dict.fromkeys(tuple(conditions) for conditions in wanted if observed.issuperset(conditions))
        return [selection_of(self.analysable, conditions) for conditions in distinct]

    @property
    def spiked(self) -> pd.Index:
        return pd.Index([], dtype="str") if self.truth is None else self.truth.index

    def true_ratios_of(self, proteins: pd.Index, case: str, control: str) -> pd.Series:
        """In log2: zero for an unchanged protein, and infinite for one that a condition lacks."""
        assert self.truth is not None
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = pd.Series(np.log2(self.truth[case] / self.truth[control]))
        return ratios.reindex(proteins).fillna(0.0)


@dataclass(frozen=True, kw_only=True)
class Dataset(Outline):
    observations: pd.DataFrame
    fasta: pd.DataFrame | None = None
    searches: dict[str, pd.DataFrame] = field(default_factory=dict)  # by cleavage; `observations` is the first
    set_aside: dict[str, str] = field(default_factory=dict)  # proteins of the input that were left out, and why

    @cached_property
    def measures(self) -> list[str]:
        return measures_in(self.observations)

    @cached_property
    def empty_runs(self) -> list[str]:
        runs = self.samples["run"]
        return list(runs[~runs.isin(self.observations["run"][self._has_amount].unique())])

    @property
    def proteins(self) -> pd.Index:
        return pd.Index(self.observations["protein"].dropna().unique().astype("str"), name="protein")

    def true_ratios(self, case: str, control: str) -> pd.Series:
        """The true log2 change of every protein that either condition saw."""
        runs = self.samples["run"][self.samples["condition"].isin([case, control])]
        proteins = self.observations["protein"][self._has_amount & self.observations["run"].isin(runs)].unique()
        return self.true_ratios_of(pd.Index(proteins.astype("str"), name="protein"), case, control)

    @cached_property
    def _has_amount(self) -> pd.Series:
        return has_amount(self.observations)


def by_search(observations: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return dict(list(observations.groupby("search", sort=False))) if "search" in observations else {}


def save_dataset(dataset: Dataset, files: Sequence[Path]) -> None:
    path, empty = {file.stem: file for file in files}, pd.DataFrame({"protein": []})
    proteins = dict.fromkeys(dataset.proteins, "") | dataset.set_aside
    about = dataset.about | {"measures": dataset.measures, "empty_runs": dataset.empty_runs}
    write_table(stack(list(dataset.searches.values()) or [dataset.observations]), path["observations"])
    write_table(dataset.samples, path["samples"])
    write_table(empty if dataset.truth is None else dataset.truth.reset_index(), path["truth"])
    write_table(empty if dataset.fasta is None else dataset.fasta, path["sequences"])
    write_table(pd.DataFrame(proteins.items(), columns=["protein", "note"]), path["proteins"])
    write_text(json.dumps(about, indent=1), path["about"])


def load_outline(files: Sequence[Path]) -> Outline:
    """From about.json, samples.tsv and truth.tsv."""
    path = {file.stem: file for file in files}
    about = json.loads(path["about"].read_text(encoding="utf-8"))
    samples = pd.read_csv(path["samples"], sep="\t", dtype="str", keep_default_na=False, na_values=[""])
    samples.attrs = {"source": f"the sample sheet of {about['name']}", "fractions": about.get("fractions")}
    truth = pd.read_csv(path["truth"], sep="\t", dtype={"protein": "str"}, keep_default_na=False)
    return Outline(about, samples, truth.set_index("protein").astype(float) if truth.shape[1] > 1 else None)


def load_proteins(path: Path) -> tuple[pd.Index, dict[str, str]]:
    """From proteins.tsv: those that are analysed, and those that were set aside, with the reasons."""
    notes = read_table(path).set_index("protein")["note"]
    return notes.index[notes.isna()], notes.dropna().to_dict()


def load_dataset(files: Sequence[Path]) -> Dataset:
    path, outline = {file.stem: file for file in files}, load_outline(files)
    observations = tidy(read_parquet(path["observations"]))
    observations["run"] = observations["run"].cat.set_categories(outline.samples["run"])
    fasta, searches = read_parquet(path["sequences"]), by_search(observations)
    return Dataset(
        outline.about,
        outline.samples,
        outline.truth,
        observations=next(iter(searches.values()), observations),
        fasta=fasta if len(fasta) else None,
        searches=searches,
        set_aside=load_proteins(path["proteins"])[1],
    )
