"""The studies. Each is a folder, whose `STUDY` declares its analyses; the workflow's rules follow from that.

An analysis takes a dataset and its settings, and returns tables and figures by file name. Planning a run imports the
declarations alone, so they name their functions rather than import them.
"""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from lfqlab.datasets.manifest import Manifest
from lfqlab.layout import PACKAGE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Settings = Mapping[str, Any]
Results = dict[str, "pd.DataFrame | Figure | dict[str, pd.DataFrame]"]  # the last is a folder of tables


@dataclass(frozen=True)
class Analysis:
    name: str
    function: str  # "module:function", in the study's folder
    outputs: tuple[str, ...]  # file names. Those with a file in the study's captions/ are shown in the reports
    needs: tuple[str, ...] = ()  # of `studies.needs.NEEDS`
    listed_as: tuple[str, ...] | None = None  # its keys under the study's `analyses` in the config; None is its name
    also_on: Callable[[Manifest], bool] | None = None  # the datasets that it runs on without being listed
    more_settings: Callable[[Settings], Settings] | None = None  # from the whole configuration

    @property
    def keys(self) -> tuple[str, ...]:
        return (self.name,) if self.listed_as is None else self.listed_as


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    analyses: tuple[Analysis, ...]
    is_paper: bool = True  # its analyses also return `findings`, which config/published/ has the rules for
    summary: tuple[str, ...] = ()  # outputs over all datasets, which a rule of the study's own makes
    claim: str = ""  # the item of config/published/ that the report leads with
    key_figure: str = ""  # and the output that it shows beside it

    def caption(self, output: str) -> Path:
        return PACKAGE / "studies" / self.name / "captions" / f"{Path(output).stem}.rst"

    def findings_file(self, analysis: Analysis) -> str:
        return f"findings_{'_or_'.join(analysis.keys)}.tsv"

    def files(self, analysis: Analysis) -> dict[str, str]:
        """The analysis's file names, by the name of the result that each holds."""
        return named_files(analysis.outputs) | ({"findings": self.findings_file(analysis)} if self.is_paper else {})


def named_files(outputs: tuple[str, ...]) -> dict[str, str]:
    """With a PDF beside each PNG."""
    files = {Path(name).stem: name for name in outputs}
    return files | {f"{stem}_pdf": f"{stem}.pdf" for stem, name in files.items() if name.endswith(".png")}


@cache
def all_studies() -> dict[str, Study]:
    names = sorted(path.parent.name for path in PACKAGE.glob("studies/*/settings.schema.yaml"))
    return {name: importlib.import_module(f"lfqlab.studies.{name}").STUDY for name in names}
