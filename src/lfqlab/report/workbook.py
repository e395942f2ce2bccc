"""The sheets of `lfqlab compare --out F.xlsx`."""

import numpy as np
import pandas as pd

from lfqlab.pipelines.compare import Analysis
from lfqlab.pipelines.results import by_evidence
from lfqlab.report.write_up import WriteUp
from lfqlab.tables.spreadsheet import sheet_names

VALUES, SETTINGS = "normalised values", "settings"


def comparison_sheets(write_up: WriteUp) -> dict[str, pd.DataFrame]:
    """Return a sheet for each contrast, one of the normalised values, and one of the settings."""
    tables = write_up.analysis.tables
    names = dict(zip(tables, sheet_names(tables, [VALUES, SETTINGS]), strict=True))
    sheets = {names[contrast]: by_evidence(table) for contrast, table in tables.items()}
    return sheets | {VALUES: _values(write_up.analysis), SETTINGS: _settings(write_up, names)}


def _is_logged(analysis: Analysis) -> bool:
    return analysis.values.recipe.measure != "count"


def _values(analysis: Analysis) -> pd.DataFrame:
    values = analysis.by_sample(analysis.values.proteins)
    values = np.log2(values) if _is_logged(analysis) else values
    genes = analysis.quantities.proteins.filter(["gene"]).reindex(values.index).dropna(axis=1, how="all")
    return pd.concat([genes, values], axis=1).reset_index(allow_duplicates=True)


def _settings(write_up: WriteUp, sheets: dict[str, str]) -> pd.DataFrame:
    analysis, calls = write_up.analysis, write_up.calls
    scale = "log2 " if _is_logged(analysis) else ""
    rows = [
        ("command", write_up.command),
        ("methods", write_up.methods),
        *(("design", line) for line in write_up.design),
        *(("warning", line) for line in (*write_up.warnings, *write_up.notices)),
        *(
            (f"sheet {sheet}", f"the contrast {name}: {calls[name].called:,} calls at an FDR of {write_up.fdr:g}")
            for name, sheet in sheets.items()
        ),
        (
            f"sheet {VALUES}",
            f"{scale}{analysis.unit} by protein and sample; nothing is imputed",
        ),
        *((f"version of {name}", number) for name, number in write_up.versions.items()),
        *((f"SHA-256 of {path}", digest) for path, digest in write_up.checksums.items()),
        *(
            (f"run {run}", f"sample {sample}; condition {condition}")
            for run, sample, condition in analysis.runs.to_numpy()
        ),
    ]
    return pd.DataFrame(rows, columns=["setting", "value"])
