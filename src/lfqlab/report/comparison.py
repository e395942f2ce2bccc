"""The one-page report of `lfqlab compare`."""

import pandas as pd
from matplotlib.figure import Figure

from lfqlab import __version__
from lfqlab.figures.style import render
from lfqlab.report import html
from lfqlab.studies import Results
from lfqlab.studies.comparisons import STUDY

MOST_ROWS = 10_000


def comparison_report(
    results: pd.DataFrame, figures: Results, title: str, arguments: str, messages: list[str], fdr: float
) -> str:
    exhibits = [
        {
            "caption": html.caption(STUDY.caption(name).read_text(encoding="utf-8")),
            "image": html.image(render(figure, "png")),
            "path": "",
        }
        for name, figure in figures.items()
        if isinstance(figure, Figure)
    ]
    called = results[results["q_value"] <= fdr]
    numbers = {
        "proteins": len(results),
        "tested": results["p_value"].count(),
        "higher": (called["statistic"] > 0).sum(),
        "lower": (called["statistic"] < 0).sum(),
    }
    table = html.grid(results.sort_values(["q_value", "p_value"]), MOST_ROWS)
    return html.render(
        "comparison.html",
        title=title,
        arguments=arguments,
        messages=messages,
        exhibits=exhibits,
        table=table,
        fdr=fdr,
        version=__version__,
        **numbers,
    )
