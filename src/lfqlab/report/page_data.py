"""The numbers that the page of `lfqlab compare` draws, small enough to send by mail."""

import base64
import gzip
import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from lfqlab.abundance import quality
from lfqlab.abundance.rollup import by_sum
from lfqlab.design.terms import is_numeric
from lfqlab.pipelines.compare import Analysis
from lfqlab.report.contrast_view import ContrastView
from lfqlab.tables.files import FORMULA_STARTS

Json = dict[str, Any]

MOST_DIGITS, FEWEST_DIGITS = 12, 4  # significant; the most are what a results file has
ROOM_FOR_RESULTS = 4_000_000  # characters; a larger table's numbers get fewer digits
BESIDE_DIGITS = 3  # the characters that a number takes for its sign, its point and a comma
WHISKERS = [0.05, 0.25, 0.5, 0.75, 0.95]
PROTEIN_STEP, PEPTIDE_STEP = 0.002, 0.08  # log2 units that one step of a packed value stands for
PEPTIDE_LIMITS = (1000, 30, 12, 8, 5, 3, 2, 1)  # a protein's, tried in turn until the page is small enough


def page_data(analysis: Analysis, views: Sequence[ContrastView], file: str) -> Json:
    """Return all that the page's scripts need, except the peptides. `file` is the name of the data's file."""
    whole, proteins = analysis.table(), len(analysis.first.table)
    tables = [whole.iloc[start : start + proteins].reset_index(drop=True) for start in range(0, len(whole), proteins)]
    shared = [name for name in whole if all(table[name].equals(tables[0][name]) for table in tables)]
    parts = [tables[0][shared], *(table.drop(columns=shared) for table in tables)]  # what they share is stored once
    numbers = sum(part.select_dtypes("float").count().sum() for part in parts)
    digits = int(np.clip(ROOM_FOR_RESULTS // max(numbers, 1) - BESIDE_DIGITS, FEWEST_DIGITS, MOST_DIGITS))
    common, *own = ({name: _column(part[name], digits, analysis.fdr) for name in part} for part in parts)
    values = analysis.by_sample(analysis.values.proteins).reindex(tables[0]["protein"])
    return {
        "file": file,
        "fdr": analysis.fdr,
        "rate": f"{100 * analysis.fdr:g}%",
        "unit": analysis.unit,
        "isCount": analysis.values.recipe.measure == "count",
        "isNormalised": analysis.values.recipe.normalisation != "none",
        "columns": list(whole.columns),
        "digits": digits,
        "formulaStarts": FORMULA_STARTS,
        "proteins": common,
        "contrasts": [_contrast(view) | {"columns": columns} for view, columns in zip(views, own, strict=True)],
        "samples": analysis.runs.drop_duplicates("sample")[["sample", "condition"]].to_dict("list"),
        "values": _pack(values, PROTEIN_STEP, np.dtype("<i2")),
        "quality": _quality(analysis),
    }


def _column(cells: pd.Series, digits: int, fdr: float) -> list[Any] | Json:
    """Encode a column of results. One with few distinct values becomes those, and each row's place among them."""
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    if cells.dtype.kind == "f":
        levels = [_rounded(number, digits, fdr if cells.name == "q_value" else None) for number in distinct]
    else:
        levels = _json_values(distinct)
    return {"levels": levels, "codes": codes.tolist()} if 2 * len(levels) < len(codes) else [levels[at] for at in codes]


def _rounded(number: float, digits: int, limit: float | None) -> float | str | None:
    """Round a number, unless that would take it across the limit. JSON has an infinity only as text."""
    if not math.isfinite(number):
        return None if math.isnan(number) else json.dumps(number)
    rounded = float(f"{number:.{digits}g}")
    return rounded if limit is None or (rounded <= limit) == (number <= limit) else number


def _json_values(values: Any) -> list[Any]:
    return [None if pd.isna(value) else value for value in pd.Series(values).astype(object)]


def _json_numbers(values: Any, digits: int = 4) -> list[float | None]:
    numbers = pd.Series(values).to_numpy(dtype=float, na_value=np.nan)
    rounded = [float(f"{number:.{digits}g}") if np.isfinite(number) else None for number in numbers]
    return [int(number) if number is not None and number.is_integer() else number for number in rounded]


def _contrast(view: ContrastView) -> Json:
    return {
        "name": view.contrast.name,
        "phrase": view.phrase,
        "isDirected": view.contrast.is_directed,
        "isSlope": bool(view.contrast.slope),
        "minFold": view.result.min_fold,
        "threshold": view.result.log2_threshold,
        "criticalP": view.critical_p,
        "meaning": view.meaning,
        "sides": [{"name": name, "size": size} for name, size in view.sizes.items()],
        "aboutSides": view.about_sides,
        "oneSided": view.one_sided.to_numpy().tolist(),
        "onlyIn": view.only_in,
        "aboutOneSided": view.about_one_sided,
    }


def _pack(values: pd.DataFrame, step: float, kind: np.dtype[Any]) -> Json:
    """Encode each row's log2 values as whole steps from its centre. The type's least number marks a missing one."""
    logs, limits = np.log2(values.where(values > 0)), np.iinfo(kind)
    centres = ((logs.max(axis=1) + logs.min(axis=1)) / 2).fillna(0).round(1)
    steps = (logs.sub(centres, axis=0) / step).round().clip(limits.min + 1, limits.max).fillna(limits.min)
    content = base64.b64encode(steps.to_numpy().astype(kind).tobytes()).decode()
    return {"centres": centres.tolist(), "step": step, "bytes": kind.itemsize, "steps": content}


def packed_peptides(analysis: Analysis, room: int) -> str:
    """Encode as many of each protein's best-seen peptides as fit in `room` characters, as compressed JSON in base64."""
    values = analysis.values
    if values.elements.index.nlevels == 1:
        return ""
    peptides = analysis.by_sample(by_sum(values.elements / values.sizes, "peptide"))
    merit = pd.DataFrame({"seen": (peptides > 0).sum(axis=1), "level": peptides.mean(axis=1)}).reset_index(drop=True)
    peptides = peptides.iloc[merit.sort_values(["seen", "level"], ascending=False, kind="stable").index]
    proteins = pd.Index(analysis.first.table["protein"])
    place = peptides.groupby(level="protein").cumcount().to_numpy()
    for limit in PEPTIDE_LIMITS:
        kept = peptides[place < limit]
        if kept.size > 2 * room and limit > 1:  # no compression would make it fit
            continue
        content = {
            "protein": proteins.get_indexer(kept.index.get_level_values("protein")).tolist(),
            "peptide": list(kept.index.get_level_values("peptide")),
            "values": _pack(kept, PEPTIDE_STEP, np.dtype("i1")),
        }
        text = base64.b64encode(gzip.compress(json.dumps(content, separators=(",", ":")).encode(), 6, mtime=0)).decode()
        if len(text) <= room:
            break
    return text


def _boxes(columns: Any) -> list[list[float | None]]:
    return [_json_numbers(column.quantile(WHISKERS)) for column in columns]


def _quality(analysis: Analysis) -> Json:
    values, runs = analysis.values, analysis.runs
    elements, proteins = values.elements, np.log2(values.proteins)
    components, before = quality.principal_components(proteins), np.log2(elements).quantile(WHISKERS)
    samples = analysis.by_sample(values.proteins)
    by_sample, conditions = (
        np.log2(samples.where(samples > 0)),
        runs.drop_duplicates("sample").groupby("condition", sort=False),
    )
    found = {"proteins": proteins.count().tolist()}
    if elements.index.nlevels > 1:
        found["peptides"] = by_sum(elements, "peptide").count().tolist()
    return {
        "runs": list(runs["run"]),
        "columns": _sheet_columns(analysis),
        "pca": {
            "scores": [_json_numbers(axis) for axis in components.scores.T],
            "shares": _json_numbers(components.shares),
            "proteins": components.proteins,
        },
        "before": [_json_numbers(before[run]) for run in before],
        "after": [_json_numbers(before[run] - np.log2(values.sizes[run])) for run in before],
        "found": found,
        "missing": _json_numbers(100 * elements.isna().mean()),
        "conditions": [name for name, _ in conditions],
        "variation": _boxes(quality.variation(by_sample[own["sample"]]) for _, own in conditions),
    }


def _sheet_columns(analysis: Analysis) -> list[Json]:
    """Return the sheet's columns by which the runs can be coloured, the condition first."""
    sheet = analysis.sheet.table.set_index("run", drop=False).loc[analysis.runs["run"]]
    names = [
        "condition",
        *(name for name in sheet if name not in ("run", "condition") and sheet[name].notna().any()),
        "run",
    ]
    return [
        {
            "name": name,
            "cells": _json_values(sheet[name].astype("str")),
            "isNumeric": is_numeric(sheet[name].astype("str")),
        }
        for name in names
    ]
