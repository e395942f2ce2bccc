"""The folder of `lfqlab compare --figures`: which figures it gets, their files' names, and writing them."""

import os
import re
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from lfqlab.design.contrasts import ANY, JOINT, Contrast
from lfqlab.design.terms import slope_values
from lfqlab.figures import quality
from lfqlab.figures.heat_map import heat_map
from lfqlab.figures.style import missing_characters, render
from lfqlab.figures.volcano import Volcano, volcano
from lfqlab.messages import InputError, Phrase, Setting, inform, listing, notice
from lfqlab.pipelines.compare import Analysis
from lfqlab.pipelines.results import by_evidence
from lfqlab.tables.files import atomic, fingerprint

FORMATS, PRINT_DPI = ("pdf", "svg", "png"), 300
LONGEST_STEM = 60  # characters of a contrast's name in a file's
TITLES = {ANY: "Any difference among the conditions", JOINT: "All the contrasts at once"}
FIGURE_FILE = re.compile(
    r"((volcano|heat_map|p_values)_[\w.-]+|principal_components|normalisation|missing_values|run_correlations)"
    rf"\.({'|'.join(FORMATS)})",
    re.IGNORECASE,
)


def check_folder(folder: Path, other_files: Iterable[Path]) -> None:
    """Refuse a folder that cannot be written, or in which a figure could overwrite one of the command's other files."""
    existing = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not os.path.isdir(existing):
        raise InputError(place=existing, problem="is not a folder", remedy=["choose another for ", Setting("figures")])
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        problem = f"cannot be written ({error.strerror})"
        raise InputError(place=folder, problem=problem, remedy=["choose another for ", Setting("figures")]) from None
    for path in map(Path.resolve, other_files):
        is_in_the_way = path in (folder.resolve(), *folder.resolve().parents) and not path.is_dir()
        if is_in_the_way or (path.parent == folder.resolve() and FIGURE_FILE.fullmatch(path.name)):
            clash: Phrase = [Setting("figures"), " could overwrite this file"]
            raise InputError(place=path, problem=clash, remedy="choose another name or folder")


def file_stems(contrasts: Collection[str]) -> dict[str, str]:
    """Return the part of a file's name that stands for each contrast, such as "treated_vs_control".

    It has only ASCII letters, digits, dots, hyphens and underscores. A name that loses something by that, or would
    differ from another only in case, ends in a mark of the whole name.
    """
    spelt = {name: name.replace(" - ", " vs ").replace(" ", "_") for name in contrasts}
    uses, stems = Counter(text.lower() for text in spelt.values()), {}
    for name, text in spelt.items():
        unaccented = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall(r"[A-Za-z0-9.-]+", unaccented))[:LONGEST_STEM]
        stems[name] = stem if stem == text and uses[text.lower()] == 1 else f"{stem}_{fingerprint(name, 8)}"
    return stems


def figures_of(analysis: Analysis, label: str) -> Iterator[tuple[str, Figure]]:
    """Draw each figure of an analysis in turn, and yield it after its file's name, less the ending."""
    values, unit, fdr = analysis.values, analysis.unit, analysis.fdr
    by_sample = analysis.by_sample(values.proteins)
    if values.recipe.measure == "count":  # a count of 0 is a value, and has no logarithm
        logs, log_unit = np.log2(by_sample + 1), f"log2 ({unit} + 1)"
    else:
        logs, log_unit = np.log2(by_sample.where(by_sample > 0)), f"log2 {unit}"

    stems = file_stems(analysis.results)
    for contrast in analysis.contrasts:
        name, result = contrast.name, analysis.results[contrast.name]
        table, groups = by_evidence(analysis.tables[name]), _groups(analysis, contrast)
        if contrast.is_directed:
            panel = Volcano(contrast, table, result.min_fold, result.log2_threshold)
            yield f"volcano_{stems[name]}", volcano([panel], fdr, label)
        title = TITLES.get(name, name)
        yield f"heat_map_{stems[name]}", heat_map(title, table[table["called"]], logs, groups, log_unit, fdr, label)
        yield f"p_values_{stems[name]}", quality.p_value_histogram({title: table}, label)

    conditions = analysis.runs.set_index("run")["condition"]
    yield "principal_components", quality.principal_components(np.log2(values.proteins), conditions, unit, label)
    yield "normalisation", quality.normalisation(values.elements, values.sizes, conditions, unit, label)
    yield "missing_values", quality.missing_values(values.elements, conditions, unit, label)
    yield "run_correlations", quality.run_correlations(values.elements, conditions, unit, label)


def _groups(analysis: Analysis, contrast: Contrast) -> pd.Series:
    """Return the group of each sample that a contrast asks about: its condition, or for a slope its value."""
    samples = analysis.runs.drop_duplicates("sample").set_index("sample")
    if contrast.slope:
        by_run = pd.Series(slope_values(analysis.sheet), analysis.sheet.table["run"])
        doses = samples["run"].map(by_run).sort_values(kind="stable")
        return doses.map(lambda dose: f"{contrast.slope} {dose:.10g}")
    conditions = samples["condition"].astype("category").cat.set_categories(samples["condition"].unique())
    return conditions[conditions.isin(contrast.involved)].sort_values(kind="stable")


def write_figures(analysis: Analysis, label: str, folder: Path) -> None:
    """Write every figure in every format. No file is replaced until all have been drawn."""
    written, undrawn = set(), set()
    with ExitStack() as files:
        for stem, figure in figures_of(analysis, label):
            undrawn |= missing_characters(figure)
            for kind in FORMATS:
                files.enter_context(atomic(folder / f"{stem}.{kind}")).write_bytes(render(figure, kind, PRINT_DPI))
                written.add(f"{stem}.{kind}")
    inform(place=folder, problem=f"{len(written) // len(FORMATS)} figures were written, each as PDF, SVG and PNG")
    if undrawn:
        problem = f"the figures' font lacks {listing(sorted(undrawn))}, so the PDF and PNG files show boxes for them"
        notice(place=folder, problem=problem, remedy="use the SVG files, which keep the text")
    if stale := sorted({file.name for file in folder.glob("*") if FIGURE_FILE.fullmatch(file.name)} - written):
        problem = f"some figures are not from this analysis, and were left as they were: {listing(stale, 3)}"
        notice(place=folder, problem=problem, remedy="delete them if they are out of date")
