"""The page of `lfqlab compare --report`: one file, with its data and its charting library inside."""

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from lfqlab.report import html
from lfqlab.report.analysis import Analysis
from lfqlab.report.page_data import packed_peptides, page_data

LARGEST_PAGE, LEAST_FOR_PEPTIDES = 14_000_000, 1_000_000  # bytes; mail servers refuse much more


def comparison_report(analysis: Analysis) -> str:
    content = {
        "analysis": analysis,
        "outliers": analysis.compared.outlying_runs,
        "data": html.script_data(page_data(analysis)),
        "plotly": Markup(get_plotlyjs()),
    }
    room = LARGEST_PAGE - len(html.render("comparison.html", **content, peptides="").encode())
    return html.render("comparison.html", **content, peptides=packed_peptides(analysis, max(room, LEAST_FOR_PEPTIDES)))
