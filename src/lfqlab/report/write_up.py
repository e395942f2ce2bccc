"""What the report and the workbook of `lfqlab compare` say of an analysis: its files, warnings, calls and methods."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from pathlib import Path

from lfqlab import __version__
from lfqlab.installation import commit
from lfqlab.messages import Note, Weight, worded
from lfqlab.pipelines.compare import Analysis
from lfqlab.pipelines.results import Calls, calls_in
from lfqlab.report.methods import methods_paragraph
from lfqlab.tables.files import sha256
from lfqlab.wording import as_flag, for_the_command_line, gravest_first

PACKAGES = ("numpy", "scipy", "pandas")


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
        """What the user should check, the gravest first."""
        return self._lines(Weight.WARNING)

    @property
    def notices(self) -> list[str]:
        """What was left out or not used, as it should be."""
        return self._lines(Weight.NOTICE)

    def _lines(self, weight: Weight) -> list[str]:
        notes = gravest_first((note for note in self.notes if note.weight is weight), by_topic=False)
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
        return methods_paragraph(self.analysis, self.files[0].name, self.notes)
