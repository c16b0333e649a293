"""Headings that take up several rows, joined into one for each column."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice, reworded
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.headings.columns import describe, is_unit
from fatigue_cli.files.headings.meanings import terms, unknown_terms
from fatigue_cli.files.histories.recordings import FileRecording
from fatigue_cli.files.histories.text_recording import TextRecording
from fatigue_cli.files.tables.cells import CellTable, read_cells
from fatigue_cli.files.tables.dialect import GAP, WORD, Dialect, kind_of, trimmed, uncommented
from fatigue_cli.files.tables.options import SPACES, ReadOptions

# Under a merged cell, these words need the heading on their left: 'Strain' over 'total' and 'plastic'.
_PARTS = frozenset(["total", "elastic", "plastic", "max", "min", "mean", "amplitude", "range"])
_NAMES = ("strain", "cycles", "min")  # below a name, these continue the name, though they are also units
_OPTION_ADVICE = r"\. (?:(?!\. ).)* --(?:decimal|separator|encoding|header-line|sheet|unit)\b.*"
_PLAIN_CSV = ". Save the table as UTF-8 CSV, with one row of headings and units, and with decimal points."
_TELLING = _PARTS - {"total", "max", "min", "mean"} | {"true", "halved", "delta", "reversals"}


class _Head(NamedTuple):
    """The top of a text file."""

    name: str
    columns: Sequence[Column]
    header: range  # the numbers of its lines
    lines: Mapping[int, str]
    dialect: Dialect


def record_headings(recording: FileRecording) -> tuple[Sequence[Column], list[Notice]]:
    """The columns of a long record, with the rows of words above its header joined to that header."""
    if not isinstance(recording, TextRecording) or not (header := recording.layout.header):
        return recording.columns, []
    lines = {line.number: line.text for line in recording.layout.above}
    rows = range(header.line, header.last_line + 1)
    return _headings(_Head(recording.name, recording.columns, rows, lines, recording.layout.dialect), {})


def read_table(path: str, options: ReadOptions) -> CellTable:
    """The table at `path`, with the rows of words above and below its header joined to that header."""
    table = read_cells(path, options)
    if not table.header:
        return table
    below = list(takewhile(lambda row: _is_heading(row.cells) or _is_dashes(row.cells), table.rows))
    first = min((row.line for row in table.rows[len(below) :]), default=0)
    lower = {row.line: row.cells for row in below}
    for line in range(table.header.stop, first):  # a row of units that starts with % looks like a comment
        cells = table.dialect.split(table.lines.get(line, ""))
        if cells[:1] == ["%"] and all(map(is_unit, filter(None, cells))):
            lower[line] = cells
    head = _Head(table.source.path, table.columns, table.header, table.lines, table.dialect)
    columns, warnings = _headings(head, lower)
    return replace(
        table, columns=columns, rows=table.rows[len(below) :], warnings=(*table.warnings, *warnings)
    )


def read_without_options(path: str, read: Callable[[str, ReadOptions], CellTable] = read_table) -> CellTable:
    """A table to which no option applies, such as an included program. Its messages advise no option."""
    plain = partial(re.sub, _OPTION_ADVICE, _PLAIN_CSV)
    try:
        table = read(path, ReadOptions())
    except InputError as error:
        raise InputError(plain(str(error))) from error
    return replace(table, warnings=tuple(reworded(table.warnings, plain)))


def _headings(table: _Head, lower: Mapping[int, list[str]]) -> tuple[tuple[Column, ...], list[Notice]]:
    """The columns with their joined headings, and any warnings. `lower` has the rows under the header."""
    upper, warnings = _rows_above(table)
    if not (upper or lower):
        return tuple(table.columns), warnings
    own = [_cells(table, line) for line in table.header]
    if any(not 0 < len(cells) <= len(table.columns) or table.dialect.separator == SPACES for cells in own):
        own = [[column.heading for column in table.columns]]
        own += [[column.unit_text or "" for column in table.columns]] * (len(table.header) > 1)
    width = len(table.columns)
    rows = [
        (cells + [""] * width)[:width] for cells in (*upper, *own, *(lower[line] for line in sorted(lower)))
    ]
    for at in range(1, width):
        under = set(terms(describe(1, " ".join(row[at] for row in rows[1:])).name))
        if not rows[0][at] and under and under <= _PARTS:
            rows[0][at] = rows[0][at - 1]
    columns = tuple(_joined(column, [row[at] for row in rows]) for at, column in enumerate(table.columns))
    return columns, warnings


def _cells(table: _Head, line: int) -> list[str]:
    text = table.lines.get(line, "")
    text = uncommented(text) if table.dialect.is_comment(text) else text
    spaced = table.dialect.separator == SPACES and '"' not in text
    return trimmed(re.split(r"\s{2,}|\t", text.strip()) if spaced else table.dialect.split(text))


def _is_dashes(cells: list[str]) -> bool:
    return not "".join(cells).strip("-–")


def _is_heading(cells: list[str]) -> bool:
    """Whether a row has no numbers, and half of its cells are units or hold only words that headings do."""
    filled = [cell for cell in cells if kind_of(cell) != GAP]
    if not filled or any(kind_of(cell) != WORD and not is_unit(cell) for cell in filled):
        return False
    return 2 * sum(is_unit(cell) or not unknown_terms(describe(1, cell).name) for cell in filled) >= len(
        filled
    )


def _rows_above(table: _Head) -> tuple[list[list[str]], list[Notice]]:
    """The rows of headings above the header that was found, and a warning of one that may be such a row."""
    rows: list[list[str]] = []
    width, is_comment = len(table.columns), table.dialect.is_comment
    commented = is_comment(table.lines.get(table.header[0], ""))
    for line in range(table.header[0] - 1, 0, -1):
        text, cells = table.lines.get(line, ""), _cells(table, line)
        if (
            not cells
            or is_comment(text) != commented
            or any(table.dialect.number(cell) is not None for cell in cells)
        ):
            break
        spaced = table.dialect.separator == SPACES
        telling = _TELLING.intersection(terms(text))
        # A title has one cell, and so has a 'Plastic' over the first column alone.
        title = len(cells) == 1 and (spaced or table.dialect.separator not in text or not telling)
        title |= len(cells) == 1 and bool(vocabulary.TITLES.intersection(terms(text)))
        if not title and _is_heading(cells) and (len(cells) == width if spaced else len(cells) <= width):
            rows.insert(0, cells)
            continue
        if telling and not title:
            remedy = f"Write the headings in one row, or if it is a title, give --header-line {line + 1}."
            place = f"{table.name}, line {line}"
            return rows, [
                Notice("heading-row", f"{place}: '{text.strip()[:40]}' is ignored. {remedy}", place)
            ]
        break
    return rows, []


def _joined(column: Column, cells: list[str]) -> Column:
    first, *others = [cell for cell in cells if cell.strip("-–")] or [""]
    units = [cell for cell in others if is_unit(cell) and cell.lower() not in _NAMES][-1:]
    name = " ".join([first, *(cell for cell in others if cell not in units)])
    joined = describe(column.number, name, *units)
    if column.unit and joined.unit_text is None:  # the cells themselves end in %
        joined = describe(column.number, name, column.unit.symbol)
    return replace(joined, role=column.role)
