"""What the report and the workbook of `lfqlab compare` say of an analysis: its files, warnings, calls and methods."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from pathlib import Path

from lfqlab import __version__
from lfqlab.installation import commit
from lfqlab.messages import Note, Weight, listing, worded
from lfqlab.pipelines.compare import Analysis
from lfqlab.pipelines.recipes import Recipe
from lfqlab.pipelines.results import Calls, calls_in
from lfqlab.pipelines.sources import with_citation
from lfqlab.tables.files import sha256
from lfqlab.wording import as_flag, for_the_command_line, gravest_first

PACKAGES = ("numpy", "scipy", "pandas")
COMBINED = "It joins each protein's {} into one level for each sample, and compares those by a moderated t-test"
EVIDENCE = {  # by the measures that it used
    "ion": "intensities and missing values",
    "count": "spectral counts",
    "count+ion": "intensities, missing values and spectral counts",
}


@dataclass(frozen=True)
class WriteUp:
    """An analysis, with the files and the command that made it, and its notes."""

    analysis: Analysis
    files: Sequence[Path]  # that were read, the data first
    command: str
    notes: Sequence[Note]

    @property
    def fdr(self) -> float:
        return self.analysis.fdr

    @property
    def warnings(self) -> list[str]:
        """What the user should check and what was left out, the gravest first."""
        notes = gravest_first((note for note in self.notes if note.weight > Weight.INFORMATION), by_topic=False)
        return list(map(for_the_command_line, notes))

    @property
    def design(self) -> list[str]:
        """The lines of the design's summary."""
        return [worded(line, as_flag) for line in self.analysis.first.design]

    @property
    def calls(self) -> dict[str, Calls]:
        return {name: calls_in(table, name, self.fdr) for name, table in self.analysis.tables.items()}

    @cached_property
    def checksums(self) -> dict[str, str]:
        return {str(path): sha256(path) for path in self.files if path.is_file()}

    @property
    def versions(self) -> dict[str, str]:
        ours = f"{__version__} (commit {commit()})" if commit() else __version__
        return {"lfqlab": ours} | {name: version(name) for name in PACKAGES} | {"Python": platform.python_version()}

    @property
    def methods(self) -> str:
        """A paragraph for the methods section of a paper."""
        return " ".join(f"{sentence}." for sentence in (*self._preparation(), *self._testing()))

    def _preparation(self) -> list[str]:
        pipeline, reading, recipe = self.analysis.pipeline, self.analysis.reading, self.analysis.values.recipe
        marked = "Decoys" if reading.keep_contaminants else "Decoys, contaminants"
        sentences = [
            f"The data in {self.files[0].name} were analysed with lfqlab {__version__}",
            f"{marked} and identifications over an FDR of {reading.id_fdr:g} were left out, where the file marks them",
        ]
        if rate := reading.protein_fdr:
            sentences.append(f"Proteins were kept at a picked target-decoy FDR of {rate:g} (Savitski et al. 2015)")
        if pipeline.shared_rule:
            sentences.append(
                f"Shared peptides were assigned by the rule {with_citation('shared', pipeline.shared_rule)}"
            )
        if pipeline.index:
            sentences.append(f"Abundance was measured by the index {with_citation('index', pipeline.index)}")
        if recipe.min_runs > 1:
            sentences.append(f"Only what was detected in at least {recipe.min_runs} runs of a condition was kept")
        sentences.append(f"The runs' {self.analysis.unit} values were {_scaling(recipe)}")
        if recipe.level != self.analysis.values.elements.index.names[-1]:
            sentences.append(f"They were rolled up to {recipe.level}s by {with_citation('rollup', recipe.rollup)}")
        if pipeline.impute in (None, "none"):
            return [*sentences, "No values were imputed"]
        return [*sentences, f"Missing values were imputed by the rule {with_citation('imputation', pipeline.impute)}"]

    def _testing(self) -> list[str]:
        pipeline = self.analysis.pipeline
        options = ", ".join(f"{name}={value}" for name, value in pipeline.options.items())
        sentences = [
            f"The design had these {'; '.join(self.design)}",
            f"Proteins were tested by {with_citation('test', pipeline.test)}"
            + (f", with {options}" if options else ""),
        ]
        if pipeline.method.both_measures:
            is_empirical = pipeline.arguments().get("null") != "theoretical"
            joining = COMBINED.format(EVIDENCE["ion" if pipeline.index else self.analysis.first.uses])
            sentences.append(joining + ", against a background of unchanged proteins fitted to the data" * is_empirical)
        if pipeline.method.own_fdr and not pipeline.adjust:
            rate = "q-values are the method's own"
        else:
            adjustment = with_citation("adjustment", pipeline.adjust or pipeline.method.adjust)
            rate = f"p-values were adjusted by the method {adjustment}"
        return [*sentences, f"Within each contrast, {rate}, and proteins with q \u2264 {self.fdr:g} were called"]


def _scaling(recipe: Recipe) -> str:
    if recipe.references:
        return f"normalised on the reference proteins {listing(recipe.references, 20)}"
    if recipe.normalisation == "none":
        return "not normalised"
    return f"normalised by the method {recipe.normalisation}"
