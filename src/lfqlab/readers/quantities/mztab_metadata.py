"""What an mzTab's metadata say of its runs, assays and scores."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from lfqlab.readers.run_names import names_of_files
from lfqlab.readers.searches.scores import Meaning, meaning_of
from lfqlab.tables.columns import map_names

LABELS = re.compile(r"(?i)itraq|tmt|silac|icat|dimethyl|heavy|\bratio\b")


@dataclass(frozen=True)
class Metadata:
    entries: Mapping[str, str]

    def _values_of(self, key: str) -> list[str]:
        return [part.strip() for part in re.split("[,|]", self.entries.get(key, "")) if part.strip()]

    @cached_property
    def _run_names(self) -> dict[str, str]:
        locations = {
            key.removesuffix("-location"): location if "://" in location else f"file:/{location}"
            for key, location in self.entries.items()
            if re.fullmatch(r"ms_run.*-location", key) and location != "null"
        }
        names = names_of_files(locations.values())
        return {reference: names[location] for reference, location in locations.items()}

    def run_name(self, reference: str) -> str:
        return self._run_names.get(reference, reference)

    def files_of(self, unit: str) -> list[str]:
        """Of an assay, or of a study variable that has just one."""
        assays = [unit] if unit.startswith("assay") else self._values_of(f"{unit}-assay_refs")
        return list(map(self.run_name, self._values_of(f"{assays[0]}-ms_run_ref"))) if len(assays) == 1 else []

    def with_samples(self, rows: pd.DataFrame) -> pd.DataFrame:
        """An assay's files are the fractions of one measurement, and several assays may be of one sample."""
        assays = [key.removesuffix("-ms_run_ref") for key in self.entries if key.endswith("-ms_run_ref")]
        sample, fraction = {}, {}
        for assay in assays:
            for number, file in enumerate(self.files_of(assay), 1):
                sample[file], fraction[file] = self.entries.get(f"{assay}-sample_ref", assay), str(number)
        if len(set(sample.values())) == len(sample):
            return rows
        return rows.assign(
            sample=map_names(rows["run"], lambda run: sample.get(run, "")),
            fraction=map_names(rows["run"], lambda run: fraction.get(run, "")),
        )

    def score(self, level: str, number: str) -> Meaning:
        """Of a parameter such as [MS, MS:1001171, Mascot:score, ]. Whatever it is called, it is a score."""
        parameter = self.entries.get(f"{level}_search_engine_score{number}", "")
        _, accession, name, *_ = [part.strip(' "') for part in parameter.strip("[]").split(",")] + ["", "", ""]
        return meaning_of(accession or None, name)

    @property
    def is_labelled(self) -> bool:
        """Whether a run holds several assays, as it holds several labelled samples."""
        runs = [run for key in self.entries if key.endswith("-ms_run_ref") for run in self._values_of(key)]
        described = " ".join(value for key, value in self.entries.items() if "quantification" in key)
        return len(set(runs)) < len(runs) and LABELS.search(described) is not None

    @property
    def is_of_search_chunks(self) -> bool:
        return any(name.casefold().endswith(".apl") for name in self._run_names.values())

    @property
    def seconds_a_time(self) -> int:
        if self.is_of_search_chunks:  # MaxQuant writes minutes, and does not say so
            return 60
        units = (value for key, value in self.entries.items() if key.startswith("colunit"))
        return 60 if any("retention_time" in unit and "minute" in unit for unit in units) else 1
