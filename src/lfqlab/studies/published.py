"""One study's scorecard, from what its analyses found on each dataset."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from lfqlab.studies.scorecard import COLUMNS, not_run, score


def read_published(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, sep="\t", dtype="str", keep_default_na=False)


def study_scorecard(
    study: str, published: pd.DataFrame, sources: Sequence[Mapping[str, Any]], files: Sequence[Path]
) -> pd.DataFrame:
    """Each source has an `analysis`, `about` its dataset, and a `reason` unless it has its findings in `files`."""
    parts, remaining = [pd.DataFrame(columns=COLUMNS)], iter(files)
    for source in sources:
        items = published[published["analysis"] == source["analysis"]]
        if source["reason"]:
            parts.append(not_run(study, items, source["about"], source["reason"]))
        else:
            findings = pd.read_csv(next(remaining), sep="\t", dtype={"item": "str", "note": "str"})
            parts.append(score(study, items, findings, source["about"]))
    return pd.concat(parts, ignore_index=True).astype({"obtained": float})
