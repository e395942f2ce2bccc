"""The columns of a result that no test gives: where each protein was seen, what it is, and why it was not tested."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.design.contrasts import Contrast
from lfqlab.design.model import Design
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.pipelines.rollup import Rollup
from lfqlab.stats.comparison import row_notes


class Presence(NamedTuple):
    """Where each protein was seen, and what else is known of it."""

    seen: (
        pd.DataFrame
    )  # proteins by conditions, or by the lower and the higher half of a slope: the samples that saw it
    sizes: dict[str, int]  # how many samples each column of `seen` has
    annotation: pd.DataFrame  # `peptides`, `gene` and `description`, as far as they are known
    pipeline: Pipeline
    undefined: np.ndarray  # the proteins that have no value of the pipeline's index

    def samples(self, conditions: Sequence[str]) -> pd.Series:
        """Return how many samples of these conditions saw each protein."""
        return pd.Series(self.seen[list(conditions)].to_numpy().sum(axis=1), self.seen.index)

    def groups_of(self, contrast: Contrast) -> list[str]:
        """Return the columns of `seen` that the contrast asks about."""
        return list(self.seen.columns) if contrast.slope else contrast.involved

    def columns(self, contrast: Contrast) -> pd.DataFrame:
        sizes = pd.DataFrame(pd.NA, self.seen.index, ["n_case", "n_control"], dtype="Int64")
        if contrast.is_directed:
            halves = self.seen.columns
            controls, cases = (halves[:1], halves[1:]) if contrast.slope else (contrast.controls, contrast.cases)
            sizes = pd.DataFrame({"n_case": self.samples(cases), "n_control": self.samples(controls)}, dtype="Int64")
        return sizes.join(self.annotation)

    def notes(self, results: pd.DataFrame, contrast: Contrast) -> pd.Series:
        """Return each protein's note: where it was seen, and then what the test or the filter had to say."""
        conditions = self.groups_of(contrast)
        is_seen = self.samples(conditions).to_numpy() > 0
        least = self.pipeline.min_runs or self.pipeline.method.min_runs
        own = (
            results["note"].fillna(f"not tested: seen in fewer than {least} runs of each condition").where(is_seen, "")
        )
        own = own.mask(results["p_value"].isna() & (own == "") & is_seen, "not tested: the fit failed")
        where = pd.Series(self._where_seen(conditions, bool(contrast.slope)), results.index, dtype="str")
        return (where + "; " + own).where((where != "") & (own != ""), where + own)

    def _where_seen(self, conditions: list[str], is_slope: bool) -> np.ndarray:
        patterns, pattern = np.unique(self.seen[conditions].to_numpy() > 0, axis=0, return_inverse=True)
        texts = np.array([_presence_note(conditions, seen, is_slope) for seen in patterns])[pattern]
        undefined = f"no {self.pipeline.index}: not observed, or its length or sequence is not known"
        return np.where(self.undefined, row_notes((self.undefined, undefined)), texts)


def _presence_note(conditions: list[str], seen: np.ndarray, is_slope: bool) -> str:
    if is_slope and not seen.any():
        return "not observed in the samples that give the slope"
    if not seen.any():
        return "not observed in either condition" if len(conditions) == 2 else "not observed in any of the conditions"
    if seen.sum() == 1:
        return f"seen only in {conditions[seen.argmax()]}"
    return "" if seen.all() else f"not seen in {', '.join(np.array(conditions)[~seen])}"


def presence_of(rollups: Sequence[Rollup], design: Design, pipeline: Pipeline) -> Presence | None:
    """Return where any of the test's measures saw each protein, or None if the rollups do not record that."""
    if rollups[0].seen is None:
        return None
    proteins = rollups[0].proteins
    by_sample = np.any([np.asarray(rollup.seen) for rollup in rollups], axis=0)
    groups, members = design.conditions, np.eye(len(design.conditions))[design.condition]
    if slope := design.slope:
        groups = [f"the samples of {side} {slope.column}" for side in ("lower", "higher")]
        members = (slope.halves[:, None] == [-1, 1]).astype(float)
    seen = (by_sample @ members).astype(int)
    undefined = ~proteins["has_index"].to_numpy(dtype=bool) if pipeline.index else np.zeros(len(proteins), dtype=bool)
    sizes = dict(zip(groups, map(int, members.sum(axis=0)), strict=True))
    return Presence(pd.DataFrame(seen, proteins.index, groups), sizes, _annotation(rollups), pipeline, undefined)


def _annotation(rollups: Sequence[Rollup]) -> pd.DataFrame:
    """Return each protein's gene and description, and the number of its peptides: those seen, or else the file's."""
    proteins = rollups[0].proteins
    if counted := [rollup.proteins["peptides_seen"] for rollup in rollups if "peptides_seen" in rollup.proteins]:
        proteins = proteins.assign(peptides=pd.concat(counted, axis=1).max(axis=1))
    known = proteins.filter(["peptides", "gene", "description", "protein_probability"]).dropna(axis=1, how="all")
    return known.assign(peptides=known["peptides"].round().astype("Int64")) if "peptides" in known else known
