"""Names on figures: short ones for proteins and runs, placed on axes and beside points so that none collide."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, Locator

from lfqlab.figures.printed import POINTS, SMALL_TYPE, width_of
from lfqlab.figures.style import short
from lfqlab.tables.columns import Flags, Floats

LONGEST_PROTEIN, LONGEST_NAME = 22, 28  # characters
ENTRY_NAME = re.compile(r"\|([A-Za-z0-9]+_[^|\s]+)")  # as in sp|P12345|ABC_HUMAN
LINE = 1.25 * SMALL_TYPE  # the points that one name takes across its line
# Where a label may stand: at these distances from its point, in points, and in these directions.
DISTANCES, DIRECTIONS = (5, 9, 14, 21, 30, 42), np.radians(np.arange(0, 360, 22.5))
CLEARANCE = 1.5  # points around a label, which also allow for a font that a screen draws a little wider
MOST_COVERED = 2  # points of the data under a label; over more it could not be read
DETOUR = 15  # points that a label moves to avoid covering one, or to keep its line off another named point
LEADER_STEPS = np.linspace(0, 1, 16)  # the places at which a line from a point to its label is checked


def protein_labels(table: pd.DataFrame) -> list[str]:
    """Return a label for each row of a table of results: its gene, or else its protein.

    A group such as "A;B;C" becomes "A +2", and "sp|P12345|ABC_HUMAN" becomes "ABC_HUMAN".
    """
    genes = table["gene"] if "gene" in table else [None] * len(table)
    labels = []
    for protein, gene in zip(table["protein"], genes, strict=True):
        first, *others = _members(gene) or _members(protein) or [protein]
        name = entry[1] if (entry := ENTRY_NAME.search(first)) else first
        labels.append(short(name, LONGEST_PROTEIN) + (f" +{len(others)}" if others else ""))
    return labels


def _members(group: Any) -> list[str]:
    names = [] if pd.isna(group) else str(group).split(";")
    return list(dict.fromkeys(filter(None, map(str.strip, names))))


def short_names(names: Iterable[object], most: int = LONGEST_NAME) -> list[str]:
    """Return labels for runs or conditions that still tell them apart.

    If any is too long, all lose the words that they share at the start and at the end, and are then cut in the middle.
    If two are alike after that, all are numbered.
    """
    whole = cut = list(map(str, names))
    if len(whole) > 1 and max(map(len, whole)) > most:
        words = [re.split(r"(?<=[\W_])", name) for name in whole]  # each with the mark that follows it
        start = _shared_words([own[:-1] for own in words])
        end = _shared_words([own[:start:-1] for own in words])
        cut = ["…" * bool(start) + "".join(own[start : len(own) - end]) + "…" * bool(end) for own in words]
    labels = [short(name, most) for name in cut]
    if len(set(labels)) < len(set(whole)):
        return [f"{label} ({number})" for number, label in enumerate(labels, 1)]
    return labels


def _shared_words(names: Sequence[Sequence[str]]) -> int:
    """Return how many words all these names have in common at their start."""
    return len(list(takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))))


class _NamesThatFit(Locator):
    """Ticks at the given places, less those whose names would touch the last one at the axis's present length."""

    def __init__(self, places: Sequence[float]) -> None:
        self.places = places

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        pixels = axis.axes.bbox.width if axis.axis_name == "x" else axis.axes.bbox.height
        least = LINE / POINTS * axis.figure.dpi / pixels * np.ptp(axis.get_view_interval())
        kept: list[float] = []
        for place in self.places:
            if not kept or place - kept[-1] >= least:
                kept.append(place)
        return kept


def name_ticks(axis: Axis, names: Sequence[str], places: Sequence[float] | None = None, rotation: float = 0) -> None:
    """Write names across an axis, at 0, 1, 2 and so on or at rising `places`. Only some are written if not all fit."""
    by_place = dict(zip(range(len(names)) if places is None else places, names, strict=True))
    axis.set_major_locator(_NamesThatFit(list(by_place)))
    axis.set_major_formatter(FuncFormatter(lambda place, _: by_place.get(place, "")))
    axis.set_tick_params(labelsize=SMALL_TYPE, labelrotation=rotation)


def label_points(panel: Axes, points: Floats, names: Sequence[str], colours: Iterable[str], others: Floats) -> None:
    """Write each name near its point, with a line to it, in a panel whose place and limits are final.

    The names are placed in turn, each in the nearest free place that covers few of the `others`. A free place is inside
    the panel, and clear of the named points, of the earlier names and of their lines. A name without one is left out.
    """
    scale = POINTS / panel.figure.dpi
    anchors, crowd = (panel.transData.transform(xy.reshape(-1, 2)) * scale for xy in (points, others))
    corner, far_corner = panel.bbox.get_points() * scale
    distances = np.repeat(DISTANCES, len(DIRECTIONS))
    directions = np.tile(np.column_stack([np.cos(DIRECTIONS), np.sin(DIRECTIONS)]), (len(DISTANCES), 1))
    kept_clear = anchors
    boxes: list[tuple[Floats, Floats]] = []
    for anchor, name, colour in zip(anchors, names, colours, strict=True):
        half = np.array([1.05 * POINTS * width_of(name, SMALL_TYPE), LINE]) / 2 + [CLEARANCE, CLEARANCE / 2]
        ends = anchor + distances[:, None] * directions
        centres = ends + half * directions / np.abs(directions).max(axis=1, keepdims=True)
        leaders = anchor + LEADER_STEPS[:, None, None] * (ends - anchor)

        is_free = ((centres - half >= corner) & (centres + half <= far_corner)).all(axis=1)
        is_free &= ~_within(kept_clear[:, None], centres, half).any(axis=0)
        for centre, other_half in boxes:
            is_free &= ~_within(centres, centre, half + other_half) & ~_within(leaders, centre, other_half).any(axis=0)
        near = crowd[_within(crowd, anchor, 2 * half + max(DISTANCES))]
        covered = _within(near[:, None], centres, half).sum(axis=0)
        is_free &= covered <= MOST_COVERED
        if not is_free.any():
            continue
        crossed = _within(anchors[:, None, None], leaders, np.full(2, CLEARANCE)).any(axis=1).sum(axis=0)
        cost = distances + DETOUR * (covered + crossed)
        best = np.where(is_free, cost, np.inf).argmin()

        boxes.append((centres[best], half))
        kept_clear = np.vstack([kept_clear, leaders[:, best]])
        start, end, centre = panel.transData.inverted().transform(np.array([anchor, ends[best], centres[best]]) / scale)
        panel.plot(*zip(start, end, strict=True), color="#555555", lw=0.35, scalex=False, scaley=False)
        panel.text(centre[0], centre[1], name, color=colour, size=SMALL_TYPE, ha="center", va="center")


def _within(points: Floats, centres: Floats, half: Floats) -> Flags:
    """Return whether points lie in the boxes that have these centres, and this half of a width and a height."""
    return np.asarray((np.abs(points - centres).round(6) < half).all(axis=-1))
