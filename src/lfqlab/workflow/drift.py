"""How a table differs from its reference, in lines that name the item and both values."""

import numpy as np
import pandas as pd

# The columns that say what a row is about, in the order in which a line names them.
KEYS = (
    *("study", "item", "dataset", "data", "input", "kind", "pipeline", "method", "example", "search", "statistic"),
    *("level", "measure", "index", "rule", "test", "replicates", "extent", "run", "case", "control", "expected", "fdr"),
)
WORDING = ("note", "statement", "reason", "numbers")  # free to change
TOLERANCE = (1e-4, 1e-7)  # relative and absolute
MOST_LINES = 10  # of one table


def _by_item(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Indexed by a name for each row. Rows that share their keys are numbered."""
    names = pd.Series([", ".join(f"{key} {row[key]}" for key in keys) for row in table.to_dict("records")], dtype="str")
    repeat = names.groupby(names).cumcount()
    return table.set_axis(names.where(repeat == 0, names + " (" + (repeat + 1).astype("str") + ")"))


def differences(was: pd.DataFrame, now: pd.DataFrame) -> list[str]:
    """Of tables of text. A table may gain columns."""
    if was.equals(now):
        return []
    if lost := [column for column in was if column not in now]:
        return [f"it has lost the columns {', '.join(lost)}"]
    keys = [key for key in KEYS if key in was]
    was, now = _by_item(was, keys), _by_item(now, keys)
    lines = [f"{item}: the row is gone" for item in was.index.difference(now.index, sort=False)]
    lines += [f"{item}: the row is new" for item in now.index.difference(was.index, sort=False)]
    both = was.index.intersection(now.index, sort=False)
    for column in was.columns.difference([*keys, *WORDING], sort=False):
        old, new = was.loc[both, column], now.loc[both, column]
        is_close = np.isclose(pd.to_numeric(new, errors="coerce"), pd.to_numeric(old, errors="coerce"), *TOLERANCE)
        for item in both[(old != new) & ~is_close]:
            printed = f" (the paper has {was['published'][item]})" if "published" in was else ""
            lines.append(f"{item}: {column} was {old[item] or 'empty'} and is now {new[item] or 'empty'}{printed}")
    more = [f"and {len(lines) - MOST_LINES} more differences"] * (len(lines) > MOST_LINES)
    return lines[:MOST_LINES] + more
