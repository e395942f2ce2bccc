"""The page of `lfqlab compare --report`: one file, with its data and its charting library inside."""

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from lfqlab.report import html
from lfqlab.report.contrast_view import contrast_views
from lfqlab.report.page_data import MOST_DIGITS, packed_peptides, page_data
from lfqlab.report.write_up import WriteUp

LARGEST_PAGE, LEAST_FOR_PEPTIDES = 14_000_000, 1_000_000  # bytes; mail servers refuse much more


def comparison_report(write_up: WriteUp) -> str:
    analysis = write_up.analysis
    views = contrast_views(analysis)
    data = page_data(analysis, views, write_up.files[0].name)
    content = {
        "analysis": analysis,
        "views": views,
        "rate": data["rate"],
        "fewer_digits": data["digits"] if data["digits"] < MOST_DIGITS else None,
        "write_up": write_up,
        "colourings": [column["name"] for column in data["quality"]["columns"]],
        "pipeline": analysis.pipeline,
        "outliers": analysis.outlying_runs,
        "data": html.script_data(data),
        "plotly": Markup(get_plotlyjs()),
    }
    room = LARGEST_PAGE - len(html.render("comparison.html", **content, peptides="").encode())
    return html.render("comparison.html", **content, peptides=packed_peptides(analysis, max(room, LEAST_FOR_PEPTIDES)))
