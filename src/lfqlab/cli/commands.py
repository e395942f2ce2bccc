"""What each command that reads data does with its arguments."""

import os
import shlex
import sys
from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from lfqlab import api
from lfqlab.benchmark.recommendation import recommendation
from lfqlab.messages import InputError, Phrase, Setting, collecting, inform, quiet
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.readers.parse import PREFERRED, Reading, table_in
from lfqlab.readers.text.stream import open_text
from lfqlab.report.write_up import WriteUp
from lfqlab.tables.files import atomic, write_table, write_workbook
from lfqlab.wording import with_settings

QUESTIONS = ("case", "control", "contrasts", "omnibus", "joint", "slope")
OF_THE_SHEET = ("run", "condition", "block", "covariates")
ADVICE_SETTINGS = ("fdr", "trials", "seed", "blocks", *OF_THE_SHEET)
COMPARES_DEFAULTS = {"blocks": True, "fdr": 0.05, "seed": 0}


def protect_inputs(options: Namespace) -> None:
    """Refuse an output that would overwrite an input, or the other output. The figures' folder has its own check."""
    paths = {name: value.resolve() for name, value in vars(options).items() if isinstance(value, Path)}
    for name in paths.keys() & {"out", "report"}:
        for other, path in paths.items():
            inside = path in paths[name].parents and paths[name].name.lower() in PREFERRED and paths[name].exists()
            if other not in (name, "figures") and (path == paths[name] or inside):
                problem: Phrase = [Setting(name), f" would overwrite the {other} file"]
                raise InputError(place=paths[name], problem=problem, remedy="choose another name")


def _arguments_for(options: Namespace, *kinds: Any) -> dict[str, Any]:
    names = {field.name for kind in kinds for field in fields(kind)}
    return {
        name: dict(value) if name in ("columns", "options") else value
        for name, value in vars(options).items()
        if name in names
    }


def read(options: Namespace) -> None:
    write_table(api.read(options.input, **_arguments_for(options, Reading)), options.out)


def quantify(options: Namespace) -> None:
    names = ("fdr", "min_probability", "decoy_tag", "baseline", "smooth", "format")
    settings = {name: getattr(options, name) for name in names}
    write_table(api.quantify(options.spectra, options.ids, progress=True, **settings), options.out)


def index(options: Namespace) -> None:
    write_table(
        api.index(options.input, options.index, shared=options.shared, **_arguments_for(options, Reading)), options.out
    )


def _reference_names(given: str) -> list[str]:
    """Return the lines of a file, or else the names between commas."""
    if not os.path.isfile(given):
        return [name.strip() for name in given.split(",") if name.strip()]
    with open_text(Path(given)) as lines:
        return [line.strip() for line in lines if line.strip()] or [given]


def compare(options: Namespace) -> None:
    references = options.reference or []
    lists = [Path(given) for given in references if os.path.isfile(given)]
    if options.figures:
        from lfqlab.report import figure_files  # matplotlib is slow to import

        others = [options.input, options.samples, options.fasta, *lists, options.out, options.report]
        figure_files.check_folder(options.figures, filter(None, others))
    options.reference = [name for given in references for name in _reference_names(given)]
    settings = _arguments_for(options, Pipeline, Reading) | {"min_fold": options.min_fold}
    design = {name: getattr(options, name) for name in (*QUESTIONS, *OF_THE_SHEET)}
    with collecting() as notes:
        analysis = api.analysis_of(options.input, options.samples, method=options.method, **design, **settings)
    with quiet():  # reading the data has said which table of a folder was chosen
        data = table_in(options.input, options.intensity)
    files = [data, options.samples, options.fasta, *lists]
    write_up = WriteUp(analysis, list(filter(None, files)), shlex.join(["lfqlab", *options.as_typed]), notes)
    if options.figures:
        figure_files.write_figures(analysis, data.name, options.figures)
    if options.report is None:
        _write_results(write_up, options.out)
    else:
        with atomic(options.report) as page:
            page.write_text(_page(write_up), encoding="utf-8", errors="replace")
            _write_results(write_up, options.out)
    if options.out or options.report or options.figures:
        for contrast, calls in write_up.calls.items():
            inform(place=contrast, problem=calls.in_words(options.fdr))


def _page(write_up: WriteUp) -> str:
    from lfqlab.report.comparison import comparison_report  # most runs need no templates

    return comparison_report(write_up)


def _write_results(write_up: WriteUp, out: Path | None) -> None:
    if out is None or out.suffix.lower() != ".xlsx":
        write_table(write_up.analysis.table(), out)
        return
    from lfqlab.report.workbook import comparison_sheets  # openpyxl is slow to import

    write_workbook(comparison_sheets(write_up), out)


def advise(options: Namespace) -> None:
    reading = _arguments_for(options, Reading)
    settings = {name: getattr(options, name) for name in ADVICE_SETTINGS}
    table = api.advise(
        options.input, options.samples, options.case, options.control, progress=True, **settings, **reading
    )
    write_table(table, options.out)
    given = {name: getattr(options, name) for name in ("samples", "case", "control", *OF_THE_SHEET)}
    design = [Setting(name, value) for name, value in given.items() if value]
    design += [Setting(name, settings[name]) for name, usual in COMPARES_DEFAULTS.items() if settings[name] != usual]
    command = (
        f"lfqlab compare {shlex.quote(str(options.input))} {with_settings([*design, *Reading(**reading).settings()])}"
    )
    print(f"lfqlab: {recommendation(table, options.fdr, command)}", file=sys.stderr)


def methods(options: Namespace) -> None:
    from lfqlab.cli.methods import methods_table

    write_table(methods_table(), options.out)
