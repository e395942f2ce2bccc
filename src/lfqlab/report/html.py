"""Tables, images and captions as pieces of a page. The templates escape all text."""

import base64
import io
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
import pandas as pd
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup, escape

from lfqlab.layout import PACKAGE
from lfqlab.messages import in_series
from lfqlab.settings.papers import inline
from lfqlab.tables.markdown import Grid

TEMPLATES = PACKAGE / "report" / "templates"
LONG_TEXT = 45  # characters, above which a cell is wrapped like prose
MOST_LABELS = 5  # columns that together name a row


def number(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() or 100 <= abs(value) < 1e7 else f"{value:.3g}"
    return str(value)


def grid(table: pd.DataFrame | Grid) -> dict[str, Any]:
    """Return a table as the `grid` macro takes it. A table of a Markdown page keeps its text and its order."""
    if isinstance(table, Grid):
        header, rows, is_numeric = table.header, table.rows, table.is_numeric
    else:
        header = [str(name).replace("_", " ") for name in table]
        rows = [[number(cell) for cell in row] for row in table.itertuples(index=False)]
        is_numeric = [pd.api.types.is_numeric_dtype(table[name]) for name in table]
    is_prose = [any(len(row[column]) > LONG_TEXT for row in rows) for column in range(len(header))]
    labels = _label_columns(rows, is_numeric, is_prose)
    classes = []
    for column, name in enumerate(header):
        kinds = {
            "label": column < labels,
            "n": is_numeric[column],
            "long": is_prose[column],
            "ours": name.endswith(", ours"),
        }
        classes.append(" ".join(kind for kind, applies in kinds.items() if applies))
    return {"header": header, "rows": rows, "classes": classes, "labels": labels, "as_printed": isinstance(table, Grid)}


def _label_columns(rows: Sequence[Sequence[str]], is_numeric: Sequence[bool], is_prose: Sequence[bool]) -> int:
    """Return how many of the first columns name a row: those that tell the rows apart, and any names right after."""
    most = min(MOST_LABELS, len(is_numeric) - 1, [*is_prose[1:], True].index(True) + 1)
    telling = (count for count in range(1, most + 1) if len({tuple(row[:count]) for row in rows}) == len(rows))
    count = next(telling, 1)
    while count < most and not is_numeric[count]:
        count += 1
    return count


def link(file: Path, page: Path, text: str | None = None) -> Markup:
    """Return a link from a page to a file. It shows the file's path, unless a `text` is given."""
    address = quote(Path(os.path.relpath(file, page.parent)).as_posix())
    return Markup('<a href="{}">{}</a>').format(address, text or file.as_posix())


def links(files: Sequence[Path], page: Path) -> list[Markup]:
    """Return links to those of one folder's files that exist. The first shows its path, and the others their names."""
    return [link(file, page, file.name if later else None) for later, file in enumerate(filter(Path.is_file, files))]


def image(path: Path) -> str:
    """Return a figure as a data address. It gets a palette, which looks the same at a third of the size."""
    from PIL import Image  # a page without figures need not load it

    packed = io.BytesIO()
    with Image.open(path) as figure:
        figure.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(packed, "PNG")
    return "data:image/png;base64," + base64.b64encode(packed.getvalue()).decode()


class Caption(NamedTuple):
    title: str
    paragraphs: list[Markup]

    def with_links(self, files: Sequence[Path], page: Path) -> "Caption":
        """Return the caption with a link wherever it names one of these files."""
        links = {str(escape(file.name)): link(file, page, file.name) for file in files}
        names = re.compile(rf"(?<![\w/.-])({'|'.join(map(re.escape, links))})(?![\w/-])")
        return Caption(
            self.title, [Markup(names.sub(lambda name: str(links[name[0]]), one)) for one in self.paragraphs]
        )


def caption(title: str, body: str) -> Caption:
    """Return a caption whose body is reStructuredText as paragraphs of HTML. Emphasis and literal spans are kept."""
    paragraphs = (str(escape(" ".join(paragraph.split()))) for paragraph in body.strip().split("\n\n"))
    marked = (re.sub(r"\*(.+?)\*", r"<em>\1</em>", paragraph) for paragraph in paragraphs)
    return Caption(title, [Markup(re.sub(r"``(.+?)``", r"<code>\1</code>", paragraph)) for paragraph in marked])


def script_data(data: Any) -> Markup:
    """Return JSON for a script element, escaped so that no user's text can end that element."""
    return htmlsafe_json_dumps(data, separators=(",", ":"), allow_nan=False)


def environment() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(TEMPLATES)
    jinja = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    jinja.filters |= {"number": number, "in_series": in_series, "inline": inline}
    jinja.globals["asset"] = lambda name: Markup((TEMPLATES / name).read_text(encoding="utf-8"))
    return jinja


def render(template: str, **content: Any) -> str:
    return environment().get_template(template).render(content)
