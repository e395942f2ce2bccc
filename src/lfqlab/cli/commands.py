"""What each command that reads data does with its arguments."""

import logging
import os
import shlex
from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from lfqlab import api
from lfqlab.benchmark.advice import recommendation
from lfqlab.errors import InputError
from lfqlab.experiment.reading import Reading
from lfqlab.messages import collected
from lfqlab.output import atomic, write_table
from lfqlab.pipelines.answers import stacked
from lfqlab.pipelines.compare import Compared
from lfqlab.pipelines.settings import Pipeline
from lfqlab.readers.folder import PREFERRED
from lfqlab.readers.text.stream import open_text

log = logging.getLogger(__name__)


def protect_inputs(options: Namespace) -> None:
    paths = {name: value.resolve() for name, value in vars(options).items() if isinstance(value, Path)}
    for name in paths.keys() & {"out", "report"}:
        for other, path in paths.items():
            inside = path in paths[name].parents and paths[name].name.lower() in PREFERRED and paths[name].exists()
            if other != name and (path == paths[name] or inside):
                raise InputError(f"{paths[name]}: --{name} would overwrite the {other} file; choose another name")


def _given(options: Namespace, *kinds: Any) -> dict[str, Any]:
    names = {field.name for kind in kinds for field in fields(kind)}
    return {
        name: dict(value) if name in ("columns", "options") else value
        for name, value in vars(options).items()
        if name in names
    }


def read(options: Namespace) -> None:
    write_table(api.read(options.input, **_given(options, Reading)), options.out)


def quantify(options: Namespace) -> None:
    names = ("fdr", "min_probability", "decoy_tag", "baseline", "smooth", "format")
    settings = {name: getattr(options, name) for name in names}
    write_table(api.quantify(options.spectra, options.ids, progress=True, **settings), options.out)


def index(options: Namespace) -> None:
    write_table(api.index(options.input, options.index, shared=options.shared, **_given(options, Reading)), options.out)


def _reference_names(given: str) -> list[str]:
    """The lines of a file, or else the names between commas."""
    if not os.path.isfile(given):
        return [name.strip() for name in given.split(",") if name.strip()]
    with open_text(Path(given)) as lines:
        return [line.strip() for line in lines if line.strip()] or [given]


def compare(options: Namespace) -> None:
    options.reference = [name for given in options.reference or [] for name in _reference_names(given)]
    settings = _given(options, Pipeline, Reading)
    design = {
        name: getattr(options, name) for name in ("case", "control", "contrasts", "omnibus", "block", "covariates")
    }
    with collected() as messages:
        compared = api.comparison(options.input, options.samples, method=options.method, **design, **settings)
    pipeline, _ = api.settings_of(options.method, **settings)
    if options.report is None:
        write_table(compared.results, options.out)
        return
    with atomic(options.report) as page:
        page.write_text(_report(compared, options, pipeline, messages), encoding="utf-8")
        write_table(compared.results, options.out)


def _report(compared: Compared, options: Namespace, pipeline: Pipeline, messages: list[str]) -> str:
    from lfqlab.report.comparison import comparison_report  # matplotlib is slow to import
    from lfqlab.studies.comparisons.contrasts import exhibits

    results = stacked(compared.tables)
    figures = exhibits(
        results, compared.quantities, pipeline.measure, compared.samples, options.fdr, options.input.name
    )
    command = shlex.join(["compare", options.input.name, *(options.case or [])])
    title = ", ".join(compared.tables)
    return comparison_report(compared.results, figures, title, f"{command} {pipeline.flags()}", messages, options.fdr)


def advise(options: Namespace) -> None:
    settings = {name: getattr(options, name) for name in ("fdr", "trials", "seed")} | _given(options, Reading)
    table = api.advise(options.input, options.samples, options.case, options.control, progress=True, **settings)
    write_table(table, options.out)
    log.info("%s", recommendation(table, options.fdr))


def methods(options: Namespace) -> None:
    from lfqlab.cli.methods import methods_table

    write_table(methods_table(), options.out)
