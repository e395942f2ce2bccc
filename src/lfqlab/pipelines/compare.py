"""`lfqlab compare`: the stages of the workflow in a row, in memory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.datasets.dataset import Dataset
from lfqlab.datasets.files import DataFile
from lfqlab.datasets.prepare import one_file_manifest, prepare
from lfqlab.design.contrasts import Contrast
from lfqlab.design.model import runs_of_conditions
from lfqlab.design.sample_sheet import SampleSheet
from lfqlab.design.summary import tell_design
from lfqlab.messages import NotApplicable, Setting, inform, notice, quiet
from lfqlab.pipelines.checks import check_runs, peptide_facts
from lfqlab.pipelines.designs import designs_of, run_selections
from lfqlab.pipelines.fit import fit
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.pipelines.recipes import main_recipe, recipes_of
from lfqlab.pipelines.results import Result, as_one_table, with_calls_and_means
from lfqlab.pipelines.rollup import ByRun, by_run, roll_up
from lfqlab.readers.parse import AsParsed, Reading, name_of, parse_with_record
from lfqlab.readers.text.table import Data
from lfqlab.tables.columns import MEASURE_NAMES


@dataclass(frozen=True)
class Analysis:
    """One run of `compare`: its results, and all that its report shows beside them."""

    results: Mapping[str, Result]  # by contrast
    contrasts: Sequence[Contrast]
    names_contrasts: bool  # whether its table has a column `contrast`
    quantities: Quantities
    sheet: SampleSheet  # of the runs that were used
    design_runs: pd.DataFrame  # as `Design.runs`
    pipeline: Pipeline
    reading: Reading
    as_parsed: AsParsed
    outlying_runs: Mapping[str, Sequence[str]]  # with the reasons

    @property
    def first(self) -> Result:
        """The first contrast's result. All have the same proteins, measures and summary of the design."""
        return next(iter(self.results.values()))

    @property
    def fdr(self) -> float:
        """The false discovery rate at which proteins are called."""
        return self.pipeline.fdr

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each contrast's table as the user gets it, with the calls and the conditions' means."""
        means, asked = self.values.condition_means(), {contrast.name: contrast for contrast in self.contrasts}
        return {
            name: with_calls_and_means(one.table, asked[name], self.fdr, means) for name, one in self.results.items()
        }

    def table(self) -> pd.DataFrame:
        """Return the results as one table. Its `attrs` say what the test used, for those who call it from Python."""
        if not self.names_contrasts:
            table = next(iter(self.tables.values())).copy(deep=False)
            table.attrs = self.first.attributes()
            return table
        table = as_one_table(self.tables)
        backgrounds = {name: dict(result.background) for name, result in self.results.items() if result.background}
        table.attrs = {name: getattr(self.first, name) for name in ("uses", "test", "source")}
        table.attrs["backgrounds"] = backgrounds
        return table

    @cached_property
    def values(self) -> ByRun:
        with quiet():  # `roll_up` has already given these notes
            return by_run(self.quantities, self.design_runs, main_recipe(self.pipeline, self.quantities.matrices))

    @property
    def unit(self) -> str:
        """What the values are: a measure's name, or an abundance index."""
        return self.pipeline.index or MEASURE_NAMES[self.values.recipe.measure]

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Each `run` with its `sample` and `condition`, for showing. A sample of one run has that run's name."""
        runs = self.design_runs[["run", "sample", "condition"]].reset_index(drop=True)
        names = runs["sample"].where(runs.duplicated("sample", keep=False), runs["run"])
        return runs.assign(sample=names) if names.nunique() == runs["sample"].nunique() else runs

    def by_sample(self, of_runs: pd.DataFrame) -> pd.DataFrame:
        """Average each sample's runs, and name the samples as `runs` does."""
        return self.values.by_sample(of_runs).set_axis(list(self.runs["sample"].unique()), axis=1)


def prepare_file(
    data: Data,
    reading: Reading,
    sheet: SampleSheet | None = None,
    shared: str | None = None,
    compared: Sequence[str] | None = None,
) -> tuple[Dataset, AsParsed]:
    """Run the stages `parse` and `prepare` on one file or table. Return it as a dataset, and how it was read."""
    manifest, records = one_file_manifest(name_of(data), reading, shared), []

    def parse(_: DataFile) -> pd.DataFrame:
        table, record = parse_with_record(data, reading, sheet.table if sheet else None)
        records.append(record)
        return table

    return prepare(manifest, manifest.files(), parse, sheet, compared=compared), records[0]


def analyse(
    data: Data,
    sheet: SampleSheet,
    contrasts: Sequence[Contrast],
    pipeline: Pipeline,
    reading: Reading,
    names_contrasts: bool,
) -> Analysis:
    """Parse, prepare, roll up and fit one file, and check its runs."""
    conditions, measures = contrasts[0].conditions, pipeline.method.measures
    if pipeline.measure or len(measures) == 1:
        reading = replace(reading, measure=reading.measure or pipeline.measure or measures[0])

    dataset, as_parsed = prepare_file(data, reading, sheet, pipeline.shared_rule, conditions)
    if not pipeline.transferred and "transferred" not in dataset.observations:
        unmarked = f"{name_of(data)} does not mark matches between runs, so "
        notice(problem=[unmarked, Setting("transferred", False), " leaves nothing out"])
    quantities, facts = dataset.quantities(transferred=pipeline.transferred), peptide_facts(dataset.observations)
    sheet, excluded = dataset.sheet, dataset.excluded_proteins
    del dataset  # its rows take far more memory than the matrices do

    try:
        designs = designs_of(sheet, contrasts, pipeline)
        tell_design(designs[contrasts[0].name].summary, sheet)
        rollups = roll_up(quantities, run_selections(designs), recipes_of(pipeline, quantities.matrices))
        results = fit(rollups, quantities.matrices, contrasts, designs, pipeline)
    except NotApplicable as error:
        raise error.at(name_of(data)) from None

    _say_which_measures(quantities, pipeline, results[contrasts[0].name].measures)
    # A test of two groups never sees a condition that is in no contrast, so neither do the means and the report.
    fitted = {name for contrast in contrasts for name in designs[contrast.name].selected}
    conditions = tuple(name for name in conditions if name in fitted)
    with quiet():  # `designs_of` has already given these notes
        runs = runs_of_conditions(sheet, conditions)
    return Analysis(
        results={name: result.with_excluded_proteins(excluded) for name, result in results.items()},
        contrasts=contrasts,
        names_contrasts=names_contrasts,
        quantities=quantities,
        sheet=sheet.with_conditions(conditions),
        design_runs=runs,
        pipeline=pipeline,
        reading=reading,
        as_parsed=as_parsed,
        outlying_runs=check_runs(quantities, facts, sheet, runs, contrasts),
    )


def _say_which_measures(quantities: Quantities, pipeline: Pipeline, used: Sequence[str]) -> None:
    """Name the measures that were tested, if the user had a choice and left it open."""
    has_both = MEASURE_NAMES.keys() <= quantities.matrices.keys()
    if has_both and len(pipeline.method.measures) > 1 and not (pipeline.measure or pipeline.index):
        names = " and the ".join(f"{MEASURE_NAMES[measure]}s" for measure in used)
        inform(
            problem=f"the {names} are tested",
            remedy=["the file has both measures, and ", Setting("measure"), " chooses between them"],
        )
