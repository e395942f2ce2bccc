"""The sheets of `lfqlab compare --out F.xlsx`."""

import numpy as np
import pandas as pd

from lfqlab.pipelines.calls import by_evidence
from lfqlab.report.analysis import Analysis
from lfqlab.tables.spreadsheet import sheet_names

VALUES, SETTINGS = "normalised values", "settings"


def comparison_sheets(analysis: Analysis) -> dict[str, pd.DataFrame]:
    tables = analysis.compared.tables
    names = dict(zip(tables, sheet_names(tables, [VALUES, SETTINGS]), strict=True))
    sheets = {names[contrast]: by_evidence(table) for contrast, table in tables.items()}
    return sheets | {VALUES: _values(analysis), SETTINGS: _settings(analysis, names)}


def _is_logged(analysis: Analysis) -> bool:
    return analysis.values.recipe.measure != "count"


def _values(analysis: Analysis) -> pd.DataFrame:
    values = analysis.by_sample(analysis.values.proteins)
    values = np.log2(values) if _is_logged(analysis) else values
    genes = analysis.compared.quantities.proteins.filter(["gene"]).reindex(values.index).dropna(axis=1, how="all")
    return pd.concat([genes, values], axis=1).reset_index(allow_duplicates=True)


def _settings(analysis: Analysis, sheets: dict[str, str]) -> pd.DataFrame:
    calls = analysis.calls
    rows = [
        ("command", analysis.command),
        ("methods", analysis.methods),
        *(("design", line) for line in analysis.compared.understood),
        *(("warning", line) for line in analysis.warnings),
        *(
            (f"sheet {sheet}", f"the contrast {name}: {calls[name].called:,} calls at an FDR of {analysis.fdr:g}")
            for name, sheet in sheets.items()
        ),
        (
            f"sheet {VALUES}",
            f"{'log2 ' * _is_logged(analysis)}{analysis.unit} by protein and sample; nothing is imputed",
        ),
        *((f"version of {name}", number) for name, number in analysis.versions.items()),
        *((f"SHA-256 of {path}", digest) for path, digest in analysis.checksums.items()),
        *(
            (f"run {run}", f"sample {sample}; condition {condition}")
            for run, sample, condition in analysis.runs.to_numpy()
        ),
    ]
    return pd.DataFrame(rows, columns=["setting", "value"])
