"""The public functions. They take pandas tables or paths, and most do what the command of the same name does."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, replace
from functools import partial
from inspect import signature
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from lfqlab.abundance.indices import INDICES, compute_index
from lfqlab.abundance.quantities import Quantities
from lfqlab.benchmark import advice
from lfqlab.datasets.from_spectra import accepted_matches, matches_of
from lfqlab.design.contrasts import contrasts_of
from lfqlab.design.read_sheet import read_sheet
from lfqlab.design.sample_sheet import SampleSheet
from lfqlab.features.chromatograms import Cleaning
from lfqlab.features.quantify import quantify_matches
from lfqlab.features.run import open_run
from lfqlab.identify.fdr import check_fdr
from lfqlab.messages import InputError, NotApplicable, Phrase, Setting, choose, notice
from lfqlab.pipelines.compare import Analysis, analyse, prepare_file
from lfqlab.pipelines.pipeline import USUAL_FDR, Pipeline, configured_pipelines
from lfqlab.readers.parse import Reading, name_of, names_of_runs, parse
from lfqlab.readers.text.table import Data, table_of
from lfqlab.settings.config import default_config, load_config
from lfqlab.stats import DEFAULT_TEST, TESTS, registered_tests
from lfqlab.tables.columns import DEFAULT_FDR, run_stem

File = str | os.PathLike[str]
Names = str | Iterable[str] | None


def compare(
    data: Data,
    samples: Data,
    case: Names = None,
    control: str | None = None,
    *,
    method: str | None = None,
    contrasts: Names = None,
    omnibus: bool = False,
    joint: bool = False,
    slope: str | None = None,
    block: Names = None,
    covariates: Names = None,
    run: str | None = None,
    condition: Names = None,
    **settings: Any,
) -> pd.DataFrame:
    """Test every protein for a difference between conditions.

    Parameters
    ----------
    data : path or pandas.DataFrame
        A table of intensities or spectral counts, a search engine's output, or a program's output folder.
    samples : path or pandas.DataFrame
        The sample sheet, with a row for each run and a column of conditions, or an SDRF file.
    case : str or list of str, optional
        The conditions to compare with the control, on those conditions' runs alone. By default every other condition
        is compared with the control, in one model of all the runs.
    control : str, optional
        The condition to compare against. The default is the first in the sheet.
    method : str, optional
        A statistical test, or a pipeline of the configuration. The default is "combined". `lfqlab methods` lists the
        tests and their options.
    contrasts : str or list of str, optional
        Formulas of the conditions to test in place of `case`, such as "(A - B) - (C - D)".
    omnibus : bool, default False
        Also test for any difference among the conditions, as the contrast "any".
    joint : bool, default False
        Also test all the contrasts at once, by one F test, as the contrast "joint".
    slope : str, optional
        A column of numbers in the sheet, such as a dose or a time. The log2 change for each unit of it is tested, and
        given as `log2_fold_change`. The sheet then needs no conditions, and any that it has are compared only if
        `case`, `control`, `contrasts`, `omnibus` or `joint` asks for that.
    block, covariates : str or list of str, optional
        Columns of the sheet to allow for: `block` for categories such as a batch, and `covariates` for numbers such as
        age. Columns with headers such as "batch", "pair" or "patient" are used without being named.
    run : str, optional
        The sheet's column of runs, if lfqlab cannot tell which it is.
    condition : str or list of str, optional
        The sheet's column of conditions. Several are joined with "_".
    **settings
        Any of the other parameters below. Where one gives no default, the test or the data decide it.

    Other Parameters
    ----------------
    measure : {"ion", "count"}, optional
        Whether to test ion abundances (intensities) or spectral counts. The default test uses both.
    fdr : float, default 0.05
        The false discovery rate at which proteins are `called`. It changes no p-value or q-value.
    min_fold : float, optional
        Test for a change of more than this fold, such as 1.5, as limma's `treat` does. That is stricter than asking the
        estimate to exceed it, and the FDR then holds for the proteins that are called.
    options : dict, optional
        Options of the test, such as {"null": "theoretical"}.
    level : {"species", "peptide", "protein"}, optional
        The level at which values are tested. A species is a peptide ion. The default test takes the finest level in the
        data, and most others take proteins. The results are always by protein.
    rollup : {"sum", "median-polish", "maxlfq"}, optional
        How values are combined up to that level. Counts are summed, and most tests take intensities by median polish.
    normalise : {"total", "median", "median-ratio", "unchanged", "reference", "none"}, optional
        How the runs are normalised. The default is "total" for counts, and for intensities "median-ratio" with most
        tests. "unchanged" uses the largest set of elements that keep their proportions, and "reference" uses the
        proteins that `reference` names.
    reference : str or list of str, optional
        Proteins that do not change, to normalise on. A name may be a pattern such as "*_HUMAN".
    impute : {"none", "down-shifted", "minimum"}, optional
        How missing intensities are filled in. By default they are not. "down-shifted" draws low values at random, as
        Perseus does, and "minimum" takes the smallest value in the table.
    adjust : {"benjamini-hochberg", "adaptive", "storey", "step-down"}, optional
        The correction for multiple testing. "adaptive", which the default test uses, scales Benjamini-Hochberg by the
        share of unchanged proteins. "step-down" is Holm's method, which controls the family-wise error rate.
    index : str, optional
        An abundance index, such as "nsaf", to test in place of a measure.
    ratio : {"biweight", "weighted"}, optional
        Estimate each fold change from the peptides' ratios, averaged by Tukey's biweight or weighted by precision.
    min_runs : int, optional
        Keep only the peptides or proteins that were detected in at least this many runs of some condition.
    shared : {"unique", "all", "groups", "razor", "distribute", "probability"}, optional
        The rule for peptides that match several proteins; docs/methods.md describes each. The default is the protein
        that the input file chose, or else "razor".
    blocks : bool, default True
        Whether to use the blocks and pairs of the sheet. False is the flag --ignore-blocks; `block` names more of them.
    transferred : bool, default True
        Whether to use intensities that come from matching between runs.
    seed : int, default 0
        The seed of permutations and imputation.
    columns, format, intensity, scale
        How to read the data, as for `read`.
    r_object : str, optional
        The table to read from an R file that has several.
    fasta : path, optional
        Protein sequences, for lengths, genes and descriptions.
    id_fdr : float, default 0.01
        The false discovery rate at which identifications are accepted.
    protein_fdr : float, optional
        For a search engine's output, the false discovery rate at which proteins are accepted.
    decoy_tag : str, optional
        The text that marks a decoy's name, if it is not a usual one.
    keep_contaminants : bool, default False
        Whether to keep the proteins that are marked as contaminants.

    Returns
    -------
    pandas.DataFrame
        A row for each protein and contrast. It has `protein`, `log2_fold_change` (positive if the protein is higher in
        the case), `statistic`, `p_value`, `q_value` (adjusted within the contrast), and a `note` that says why a
        protein was not tested. It also has `standard_error`, the 95% interval `ci_low` to `ci_high`, the numbers of
        samples that saw the protein (`n_case`, `n_control`), and any annotation of the input. `called` says
        whether `q_value` is at most `fdr`, and `mean_CONDITION` is a condition's mean normalised count or log2
        intensity. A column `contrast` names each row's contrast, unless a single `case` is all that was asked for.

    Raises
    ------
    InputError
        If a file cannot be read, the sheet does not match the data, or the test cannot answer the question.

    Notes
    -----
    What was left out, and anything that may make the results mislead, is logged to the logger "lfqlab". Set its level
    to INFO, and give it a handler, to see also what was understood of the data and the sheet.

    Examples
    --------
    >>> results = lfqlab.compare("evidence.txt", "sheet.tsv", "treated", "control")  # doctest: +SKIP
    >>> results[results["called"]]  # doctest: +SKIP
    """
    design: dict[str, Any] = {"contrasts": contrasts, "omnibus": omnibus, "block": block, "covariates": covariates}
    design |= {"joint": joint, "slope": slope}
    analysis = analysis_of(
        data, samples, case, control, method=method, run=run, condition=condition, **design, **settings
    )
    return analysis.table()


def advise(
    data: Data,
    samples: Data,
    case: str,
    control: str,
    *,
    fdr: float = 0.05,
    trials: int = 6,
    seed: int = 0,
    progress: bool = False,
    block: Names = None,
    covariates: Names = None,
    blocks: bool = True,
    run: str | None = None,
    condition: Names = None,
    **reading: Any,
) -> pd.DataFrame:
    """Add changes of known size to your own data, and see which of the configured pipelines finds them best.

    Parameters
    ----------
    data, samples : path or pandas.DataFrame
        The data and the sample sheet, as for `compare`.
    case, control : str
        The two conditions that you mean to compare.
    fdr : float, default 0.05
        The false discovery rate at which proteins are called changed.
    trials : int, default 6
        How many times the samples are split into two groups that should not differ, and changes are planted in one.
        At least 2 are run, since the trials plant few and many changes in turn.
    seed : int, default 0
        The seed of the splits and of the changes.
    progress : bool, default False
        Whether to show a progress bar on a terminal.
    block, covariates, blocks, run, condition
        The design, as for `compare`.
    **reading
        How to read and filter the data, as for `compare`: `measure`, `columns`, `format`, `intensity`, `scale`,
        `r_object`, `fasta`, `id_fdr`, `protein_fdr`, `decoy_tag` and `keep_contaminants`.

    Returns
    -------
    pandas.DataFrame
        A row for each pipeline, best first. `power` is the share of the planted changes that it found, and
        `realised_fdr` the share of its calls that were false. `recommended` marks at most one, and `arguments` has the
        flags that make `lfqlab compare` run it. docs/commands.md describes the other columns.

    Raises
    ------
    InputError
        If the input is bad, or has fewer than 5 samples or 50 proteins.
    """
    if not 0 < fdr < 1:
        raise InputError(problem=f"an FDR of {fdr} is impossible", remedy="give a rate such as 0.05")
    entries, conditions = load_config({})["pipelines"], (str(case), str(control))
    how, pipelines = _reading_of(advise, reading), configured_pipelines(entries, seed)
    sheet = _sheet_of(samples, run, condition, conditions=conditions, runs_in_data=partial(names_of_runs, data, how))
    dataset, _ = prepare_file(data, how, _with_terms(sheet, block, covariates, blocks))
    quantities = dataset.quantities()
    if how.measure:
        matrices = {name: matrix for name, matrix in quantities.matrices.items() if name == how.measure}
        quantities = Quantities(matrices, quantities.proteins)
    every_test = entries == default_config()["pipelines"]  # whoever lists pipelines of their own wants those alone
    return advice.advise(
        quantities, dataset.sheet, conditions, pipelines, fdr, trials, seed, progress, every_test, blocks
    )


def read(
    path: File,
    *,
    measure: str | None = None,
    columns: Mapping[str, str] | None = None,
    format: str | None = None,
    intensity: str | None = None,
    scale: str | None = None,
    r_object: str | None = None,
) -> pd.DataFrame:
    """Read any supported file as a tidy table, without filtering it.

    Parameters
    ----------
    path : path
        A table of quantities, a search engine's output, a file of spectra, or a program's output folder.
    measure : {"ion", "count"}, optional
        Whether a plain matrix holds ion abundances (intensities) or spectral counts.
    columns : dict, optional
        The file's header for each of lfqlab's columns, as in {"protein": "Accession", "ion_abundance": "Area {run}"}.
    format : str, optional
        The file's format, which is otherwise recognised from its content. docs/formats.md lists them.
    intensity : {"raw", "lfq"}, optional
        Which intensities to read, if the program gives both. The default is the raw ones.
    scale : {"linear", "log2", "log10", "ln"}, optional
        The scale of the file's intensities. They are returned on the linear scale. If it is not given, values that look
        plainly like log2 are taken as such, with a warning. `compare` refuses logarithms whose base is unclear.
    r_object : str, optional
        The table to read, if an R file holds several. The default is the first that is not a sample sheet.

    Returns
    -------
    pandas.DataFrame
        A row for each spectrum, or for each run and species, peptide or protein. Its columns are those that the file
        can fill, such as `run`, `protein`, `peptide`, `spectral_count`, `ion_abundance` and `decoy`.

    Raises
    ------
    InputError
        If the file cannot be read or gives no rows, or if it is unclear what its columns hold.
    """
    reading = Reading(measure, columns or {}, format=format, intensity=intensity, scale=scale, r_object=r_object)
    table = parse(Path(path), reading)
    table.attrs = {}
    return table


def read_samples(samples: Data, *, run: str | None = None, condition: Names = None) -> pd.DataFrame:
    """Read and check a sample sheet.

    Parameters
    ----------
    samples : path or pandas.DataFrame
        A table with a row for each run, an SDRF file, or the design file of FragPipe or OpenMS.
    run : str, optional
        The column of runs, if it has no usual header.
    condition : str or list of str, optional
        The column of conditions. Several are joined with "_".

    Returns
    -------
    pandas.DataFrame
        The columns `run` and `condition`, and the sheet's other columns, with every cell as text.

    Raises
    ------
    InputError
        If a column is missing or ambiguous, a run is listed twice, or a run or condition is empty.
    """
    sheet = _sheet_of(samples, run, condition)
    table = sheet.table.copy()
    table.attrs = {"source": str(sheet.source)}  # so that messages name the file when this table is passed on
    return table


def quantify(
    spectra: File,
    ids: File,
    *,
    fdr: float = DEFAULT_FDR,
    min_probability: float | None = None,
    decoy_tag: str | None = None,
    baseline: bool = False,
    smooth: bool = False,
    progress: bool = False,
    format: str | None = None,
) -> pd.DataFrame:
    """Measure the spectral count and the ion abundance of each peptide ion that was identified in one run.

    Parameters
    ----------
    spectra : path
        The run's spectra, as mzML, mzXML or Thermo RAW.
    ids : path
        The search engine's output for this run.
    fdr : float, default 0.01
        The false discovery rate at which matches are accepted.
    min_probability : float, optional
        Accept matches by this PeptideProphet probability, instead of by `fdr`.
    decoy_tag : str, optional
        The text that marks a decoy's name, if it is not a usual one.
    baseline, smooth : bool, default False
        Whether to remove each ion chromatogram's baseline, and to smooth it, before its peak is fitted.
    progress : bool, default False
        Whether to show a progress bar on a terminal.
    format : str, optional
        The format of `ids`, which is otherwise recognised from its content.

    Returns
    -------
    pandas.DataFrame
        A row for each species (a peptide with its modifications and charge). It has its `spectral_count`, its
        `ion_abundance`, the peak's `rt_apex` and `rt_sigma` in seconds, and a `fit_status`, which says why a peak could
        not be fitted.

    Raises
    ------
    InputError
        If a file cannot be read, or the identifications are not of these spectra.
    """
    spectra, ids = Path(spectra), Path(ids)
    matches = matches_of(spectra, parse(ids, Reading(format=format), may_lack_matches=True), ids, decoy_tag)
    with open_run(spectra, progress) as run:
        accepted = accepted_matches(matches, run, run_stem(spectra.name), ids, fdr, min_probability)
        return quantify_matches(run, accepted, Cleaning(baseline, smooth), progress)[0]


def index(data: Data, name: str, *, shared: str | None = None, **reading: Any) -> pd.DataFrame:
    """Estimate each protein's amount in each run with an abundance index.

    Parameters
    ----------
    data : path or pandas.DataFrame
        The data, as for `compare`.
    name : str
        The index, such as "nsaf" or "top3". `lfqlab methods` lists them, with what each needs.
    shared : str, optional
        The rule for peptides that match several proteins, as for `compare`.
    **reading
        How to read and filter the data, as for `compare`. Many indices need `fasta`.

    Returns
    -------
    pandas.DataFrame
        A row for each protein, with its name in the column `protein`, and its index in a column for each run.

    Raises
    ------
    InputError
        If the data cannot be read, or lack what the index needs.
    """
    how, rule = _reading_of(index, reading), shared or choose(INDICES, name, "index").shared
    try:
        return compute_index(name, prepare_file(data, how, shared=rule)[0].quantities()).reset_index()
    except NotApplicable as error:
        raise error.at(name_of(data)) from None


def analysis_of(
    data: Data,
    samples: Data,
    case: Names = None,
    control: str | None = None,
    *,
    method: str | None = None,
    contrasts: Names = None,
    omnibus: bool = False,
    joint: bool = False,
    slope: str | None = None,
    block: Names = None,
    covariates: Names = None,
    run: str | None = None,
    condition: Names = None,
    **settings: Any,
) -> Analysis:
    """Do what `compare` does, and also return all that its report needs."""
    pipeline, reading = _pipeline_and_reading(method, settings)
    cases, formulas = _as_list(case), _as_list(contrasts)
    control = None if control is None else str(control)
    slope = None if slope is None else str(slope)
    asked = {"conditions": [*cases, *_as_list(control)], "contrasts": formulas, "slope": slope}
    sheet = _sheet_of(samples, run, condition, runs_in_data=partial(names_of_runs, data, reading), **asked)
    sheet = _with_terms(sheet, block, covariates, pipeline.blocks).with_slope(slope)
    pipeline.arguments()  # a mistyped option should not wait for a large file to be read
    tested = contrasts_of(sheet, cases, control, formulas, omnibus, joint)
    return analyse(data, sheet, tested, pipeline, reading, names_contrasts=not cases or len(tested) > 1)


def _check_keywords(function: Callable[..., Any], given: Iterable[str], known: list[str]) -> None:
    """Refuse a keyword argument that is not `known`. The hint may also name one of the function's own parameters."""
    own = [name for name, one in signature(function).parameters.items() if one.kind is not one.VAR_KEYWORD]
    for name in given:
        choose(dict.fromkeys(own + known), name, "argument")


def _reading_of(function: Callable[..., Any], settings: Mapping[str, Any]) -> Reading:
    """Make a `Reading` of a public function's keyword arguments. One that is None keeps its default."""
    _check_keywords(function, settings, [field.name for field in fields(Reading)])
    return Reading(**{name: value for name, value in settings.items() if value is not None})


def _pipeline_and_reading(method: str | None, settings: Mapping[str, Any]) -> tuple[Pipeline, Reading]:
    """Divide the keyword arguments between a `Pipeline` and a `Reading`. One that is None keeps its default."""
    given = {name: value for name, value in settings.items() if value is not None}
    of_pipeline, of_reading = ([field.name for field in fields(kind)] for kind in (Pipeline, Reading))
    _check_keywords(compare, given, [*of_pipeline, *of_reading, "min_fold"])
    check_fdr(given.get("fdr", USUAL_FDR))
    preset = _pipeline_named(DEFAULT_TEST if method is None else method)
    if method is not None and given.get("test", preset.test) != preset.test:
        both: Phrase = [Setting("method", method), " and ", Setting("test", given["test"]), " contradict each other"]
        raise InputError(problem=both, remedy=["give only ", Setting("method")])
    if not isinstance(least := given.get("min_runs", 1), Real) or not float(least) >= 0:
        raise InputError(problem=[Setting("min_runs", least), " is not a number of runs"], remedy="give 1 or more")
    own = {name: value for name, value in given.items() if name in of_pipeline}
    own["options"] = {**preset.options, **_options_in(given)}
    if preset.measure and own.get("measure", preset.measure) != preset.measure:
        problem = f"{method} is a pipeline of the measure {preset.measure}"
        raise InputError(problem=problem, remedy=["give ", Setting("method", preset.test)])
    return replace(preset, **own), Reading(**{name: value for name, value in given.items() if name in of_reading})


def _options_in(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the test's options, among them `min_fold`, which is also an argument of its own."""
    options = {name.replace("-", "_"): value for name, value in given.get("options", {}).items()}
    if "min_fold" not in given:
        return options
    if "min_fold" in options:
        both: Phrase = [Setting("min_fold"), " and ", Setting("options", {"min_fold": options["min_fold"]})]
        raise InputError(problem=[both, " set the same threshold"], remedy=["give only ", Setting("min_fold")])
    if given["min_fold"] == 1:
        notice(
            [Setting("min_fold", 1), " is no threshold"],
            remedy=["it is not in log2, so twofold is ", Setting("min_fold", 2)],
        )
    return options | {"min_fold": given["min_fold"]}


def _pipeline_named(method: str) -> Pipeline:
    """Return a test with its defaults, or else a pipeline of the leaderboard."""
    if method in TESTS:
        return Pipeline(method)
    config = load_config({})
    named = {name: Pipeline(name) for name in (*TESTS, *registered_tests())}
    named |= configured_pipelines(config["pipelines"], 0)
    if method not in named and method in config["peers"]:
        problem = f"{method} is another program, which only the leaderboard runs"
        raise InputError(problem=problem, remedy="see `lfqlab methods` for ours")
    return choose(named, method, "method")


def _as_list(names: Names) -> list[str]:
    if names is None:
        return []
    return [str(name) for name in names] if pd.api.types.is_list_like(names) else [str(names)]


def _sheet_of(samples: Data, run: str | None, condition: Names, **asked: Any) -> SampleSheet:
    table = table_of(samples, "the sample sheet", is_sheet=True)
    return read_sheet(
        table, run_column=None if run is None else str(run), condition_columns=_as_list(condition), **asked
    )


def _with_terms(sheet: SampleSheet, block: Names, covariates: Names, uses_blocks: bool) -> SampleSheet:
    blocks = _as_list(block)
    if blocks and not uses_blocks:
        problem: Phrase = [Setting("block"), " and ", Setting("blocks", False), " contradict each other"]
        raise InputError(problem=problem, remedy="give one")
    return sheet.with_terms(blocks, _as_list(covariates))
