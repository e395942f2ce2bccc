"""An analysis that one script does: what the script is given, and running it on a dataset."""

import runpy
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from lfqlab.datasets.dataset import Dataset
from lfqlab.messages import InputError, NotApplicable, Place, Within, listing, nearest, notice, quiet
from lfqlab.studies.findings import Finding, findings_table
from lfqlab.tables.files import read_table, write_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Analysis:
    """One analysis of a paper on one dataset, as the function `analyse` of its script is given it.

    Attributes
    ----------
    name : str
        The analysis's name in paper.yaml.
    dataset : Dataset
        Its `name`, a `label` for figures, its filtered `observations`, the `condition_pairs` of case and control that
        its contrasts compare, and the `spiked` proteins of its truth.
    settings : dict
        The paper's settings as the configuration and the reading leave them, and the run's `seed` and `fdr`.
    """

    def __init__(
        self,
        name: str,
        dataset: Dataset,
        settings: Mapping[str, Any],
        results: Mapping[str, Path],
        outputs: Iterable[Path] | None = None,
    ) -> None:
        self.name, self.dataset, self.settings = name, dataset, dict(settings)
        self._results, self._saves = results, outputs is not None
        self._outputs = {path.name: path for path in outputs or ()}

    def results(self, pipeline: str) -> pd.DataFrame:
        """Return the results of one of the analysis's `pipelines` on the dataset, as `load_results` reads them."""
        if pipeline not in self._results:
            problem = f"the analysis has no pipeline {pipeline!r}{nearest(pipeline, self._results)}"
            raise InputError(problem, remedy="list it under the analysis's `pipelines` in paper.yaml")
        return load_results(self._results[pipeline])

    def save(self, exhibit: "pd.DataFrame | Figure", name: str) -> None:
        """Write a table or a figure. Under any reading but the default, nothing is written.

        Parameters
        ----------
        exhibit : DataFrame or matplotlib Figure
            A table's index is written too, if it has a name.
        name : str
            The `file` of one of the analysis's exhibits, or a file under its `with`.
        """
        if not self._saves:
            return
        if name not in self._outputs:
            problem = f"the analysis has no exhibit {name!r}{nearest(name, self._outputs)}"
            raise InputError(problem, remedy="list it under `exhibits` in paper.yaml")
        path, is_figure = self._outputs[name], name.endswith(".png")
        if not is_figure and isinstance(exhibit, pd.DataFrame):
            write_table(exhibit.reset_index(drop=not any(exhibit.index.names)), path)
        elif is_figure and hasattr(exhibit, "savefig"):
            from lfqlab.figures.style import save  # matplotlib is slow to import

            save(exhibit, [path, path.with_suffix(".pdf")])
        else:
            remedy = "save a matplotlib figure as a .png, and a pandas DataFrame as a .tsv"
            raise InputError(f"a {type(exhibit).__name__} cannot be saved as {name}", remedy=remedy)

    def _unsaved(self) -> list[str]:
        return [name for name, path in self._outputs.items() if not path.exists()]


Analyse = Callable[[Analysis], Finding | Iterable[Finding] | None]


def load_results(path: str | Path) -> pd.DataFrame:
    """Read a pipeline's results.

    Parameters
    ----------
    path : str or Path
        A file `results/models/DATASET/PIPELINE.tsv`.

    Returns
    -------
    DataFrame
        A row for each protein and `contrast`, indexed by protein, with `log2_fold_change`, `p_value`, `q_value` and
        the test's other columns. Unlike the table of `lfqlab.compare`, it has no `called` and no means.
    """
    return read_table(Path(path)).set_index("protein")


def write_findings(findings: Iterable[Finding], path: str | Path) -> None:
    """Write what an analysis measured on one dataset, for the paper's scorecard.

    Parameters
    ----------
    findings : list of Finding
        One for each claim of the analysis. Give NaN as the value of a claim that this dataset cannot test.
    path : str or Path
        The file `results/PAPER/DATASET/findings_ANALYSIS.tsv`.
    """
    write_table(_checked_table(findings), Path(path))


def _checked_table(findings: Iterable[Finding], keep_untested: bool = True) -> pd.DataFrame:
    found = list(findings)
    for other in (one for one in found if not isinstance(one, Finding)):
        remedy = "report each claim as Finding(item, value), or by Resamples.finding"
        raise InputError(f"a {type(other).__name__} was reported where a Finding is expected", remedy=remedy)
    table = findings_table(found, keep_untested)
    if repeated := set(table["item"][table["item"].duplicated()]):
        raise InputError(f"{listing(sorted(repeated))} was reported twice", remedy="report each claim once")
    return table


def run_script(script: Path, analysis: Analysis) -> pd.DataFrame:
    """Call the function `analyse` of a paper's script, and return the table of the findings that it reports."""
    script = _from_here(script)
    with _errors_of(script, f"on {analysis.dataset.name}"):
        findings = _findings_of(_analyse_in(script), analysis, keep_untested=True)
    if unsaved := analysis._unsaved():
        problem = f"on {analysis.dataset.name} the script did not save {unsaved[0]}"
        remedy = f"call analysis.save(..., {unsaved[0]!r}), or take the exhibit out of paper.yaml"
        raise InputError(place=script, problem=problem, remedy=remedy)
    return findings


def remeasure(script: Path, readings: Mapping[str, Analysis]) -> pd.DataFrame:
    """Return the findings of a paper's script under each reading, in one table with the column `reading`.

    The script is loaded once, so it can keep what several readings share. A reading that the data do not allow, such
    as a filter that leaves nothing, has no rows.
    """
    script, tables = _from_here(script), [findings_table([]).assign(reading="")]
    with _errors_of(script, "while it was loaded"):
        analyse = _analyse_in(script)
    for reading, analysis in readings.items():
        with _errors_of(script, f"on {analysis.dataset.name}, under the reading {reading!r},"):
            try:
                with quiet():  # the default reading has said what there is to say of the data
                    tables.append(_findings_of(analyse, analysis).assign(reading=reading))
            except NotApplicable as error:
                notice([f"the reading {reading!r} cannot be tried, since ", error.problem], topic="untried reading")
    return pd.concat(tables, ignore_index=True)


def _from_here(script: Path) -> Path:
    """Return a script's path as messages give it: from the working folder, if it is inside that."""
    return script.relative_to(Path.cwd()) if script.is_relative_to(Path.cwd()) else script


def _analyse_in(script: Path) -> Analyse:
    sys.path.insert(0, str(script.parent.absolute()))  # so that it can import the modules beside it
    analyse = runpy.run_path(str(script)).get("analyse")
    if not callable(analyse):
        raise InputError("it has no function `analyse`", remedy="define one, as in `def analyse(analysis):`")
    return analyse


def _findings_of(analyse: Analyse, analysis: Analysis, keep_untested: bool = False) -> pd.DataFrame:
    reported = analyse(analysis)
    return _checked_table([reported] if isinstance(reported, Finding) else reported or [], keep_untested)


@contextmanager
def _errors_of(script: Path, when: str) -> Iterator[None]:
    """Turn any failure of a paper's script into an `InputError` that names its line."""
    try:
        yield
    except InputError as error:
        raise error.at(_line_of(error, script)) from None
    except Exception as error:
        cause = error.msg if isinstance(error, SyntaxError) else str(error)
        problem = f"{when} the script failed with {type(error).__name__}: {cause}"
        raise InputError(place=_line_of(error, script), problem=problem, remedy="correct it, and run again") from None


def _line_of(error: Exception, script: Path) -> Place:
    """Return the line of the script at which an error arose, or the script alone if it arose elsewhere."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(script)]
    if isinstance(error, SyntaxError) and error.filename == str(script):
        lines.append(error.lineno)
    return Within(script, f"line {lines[-1]}") if lines else script
