"""The quick way through a delimited file: Arrow splits whole blocks of lines, for as long as they are regular.

At the first block with anything that needs judgement (a ragged or empty row, an unusual quotation mark),
this stops, and `rows.delimited_rows` takes over. So both ways give the same cells and the same line numbers.
"""

import io
import re
from collections.abc import Generator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from lfqlab.readers.text import stream
from lfqlab.tables.columns import Ints

BLOCK_CHARACTERS = 2**24
BLANK = r"^[\s\x1a\x{feff}\x{a0}]*$"


def regular_chunks(
    path: Path, delimiter: str, width: int, after_line: int, columns: Sequence[int]
) -> Generator[tuple[Ints, list[pa.Array]], None, int | None]:
    """Line numbers and cells, below `after_line`. Returns the last line that it dealt with, or None if that was all."""
    with stream.open_text(path) as text:
        for _ in range(after_line):
            text.readline()
        while block := text.read(BLOCK_CHARACTERS) + text.readline():
            cells = _split(block, delimiter, width, columns)
            if cells is None:
                return after_line
            lines = len(cells[0])
            yield np.arange(after_line + 1, after_line + 1 + lines), cells[1:]
            after_line += lines
    return None


def _split(block: str, delimiter: str, width: int, columns: Sequence[int]) -> list[pa.Array] | None:
    """The first column, then those asked for; or None if the block is not regular."""
    if '"' in block and not _only_whole_cells_are_quoted(block, delimiter):
        return None
    wanted = [str(position) for position in dict.fromkeys([0, *columns])]
    try:
        table = csv.read_csv(
            io.BytesIO(block.encode()),
            csv.ReadOptions(use_threads=False, block_size=2**30, column_names=[str(i) for i in range(width)]),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(wanted, pa.string()), include_columns=wanted, check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    cells = [table[str(position)].combine_chunks() for position in (0, *columns)]
    if pc.any(pc.match_substring_regex(cells[0], BLANK)).as_py() and _has_blank_row(block, delimiter):
        return None
    return cells


def _only_whole_cells_are_quoted(block: str, delimiter: str) -> bool:
    edge = re.escape(delimiter) + r"\n"
    return '"' not in re.sub(rf'"(?<![^{edge}]")[^"\n]*"(?![^{edge}])', "", block)


def _has_blank_row(block: str, delimiter: str) -> bool:
    return re.search(rf'(?m)^[ \x1a\ufeff\u00a0"{re.escape(delimiter)}]*$', block.removesuffix("\n")) is not None
