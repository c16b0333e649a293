"""Warnings that a row of numbers may not be a sample, or that a sample may be missing."""

import re
from collections.abc import Iterator, Sequence

from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.tables.dialect import either_number
from fatigue_cli.files.tables.endings import fixed_decimals
from fatigue_cli.files.tables.header import RUN, SAMPLE_ROWS
from fatigue_cli.files.tables.layout import Layout
from fatigue_cli.files.tables.lines import Chunk

FAR = 5  # a first value this many times the range away from the other values may be a heading
_Rows = list[tuple[int, list[str]]]  # each with its line


class EmptyLines:
    """In a file of one column, an empty line between two values could be a missing value."""

    def __init__(self) -> None:
        self._count, self._first = 0, 0

    def note(self, chunk: Chunk, before: str) -> None:
        """Count the empty lines between values in `chunk`, and at the end of the text `before` it."""
        before = before[before.rstrip().rfind("\n") + 1 :]
        text, first_line = f"{before}\n{chunk.text}", chunk.first_line - 1 - before.count("\n")
        for found in re.finditer(r"(?<=[\d.%])[ ,;\t]*\n((?:[ ,;\t]*\n)+)(?=[ \t\"]*[-+−]?[.,]?\d)", text):
            self._count += found[1].count("\n")
            self._first = self._first or first_line + text.count("\n", 0, found.start(1))

    def warning(self, rows: int) -> str | None:
        if not self._count or (self._count >= rows - 1 and rows > 3):  # the latter is double spacing
            return None
        lines = "1 empty line" if self._count == 1 else f"{self._count:,} empty lines"
        remedy = "Check that no value is missing there."
        return f"skipped {lines} among the values, from line {self._first}. {remedy}"


def stray_rows(
    layout: Layout, channels: Sequence[Column], samples: int, first: _Rows, last: _Rows
) -> Iterator[tuple[str, str, int | None]]:
    """A code, a warning and a line for each of the `first` and `last` rows that may not be a sample."""
    if not first or not last:
        return
    (line, cells), remedy = first[0], "If it is not a sample, put # before it."
    if len(layout.columns) == 1 and samples > SAMPLE_ROWS and cells == [str(samples - 1)]:
        text = f"{cells[0]} is read as a load, but is also the number of rows below it."
        yield "count-as-sample", f"{text} {remedy}", line
    elif not layout.header and _numbers_columns(first):
        text = "this line is read as a sample, but it may only number the columns, as pandas does."
        yield "heading-as-sample", f"{text} If it is a heading, give --header-line {line}.", line
    elif not layout.header and (
        odd := next((each for each in channels if _is_heading(each, first, last)), None)
    ):
        text = f"{cell_of(cells, odd)} is read as a load, but is unlike the values below it."
        yield "heading-as-sample", f"{text} If it is a heading, give --header-line {line}.", line
    if not layout.header and len(layout.columns) > max(samples, SAMPLE_ROWS):
        text = (
            f"has {samples:,} rows and {len(layout.columns):,} columns, and each column is read as a history."
        )
        yield "wide-array", f"{text} If each row is a history, transpose the table.", None
    time_base = layout.columns[layout.shape.key]
    if time_base.role in ("time", "index") and all(cell_of(cells, time_base) for _, cells in first[:RUN]):
        timeless = (
            at for at, cells in last if not cell_of(cells, time_base) and any(map(either_number, cells))
        )
        if line := next(timeless, 0):
            yield (
                "row-without-time",
                f"this row is read as a sample, though it has no {time_base.role}. {remedy}",
                line,
            )


def _numbers_columns(first: _Rows) -> bool:
    """Whether the first row is 0, 1, 2 over decimals. Of two columns, `0,1` may well be a time and a load."""
    top, *below = (cells for _, cells in first)
    if len(top) < 2 or top != [str(at) for at in range(len(top))] or not below:
        return False
    return any("." in cell for cell in below[0]) and (len(top) > 2 or either_number(below[0][0]) == 0)


def _is_heading(column: Column, first: _Rows, last: _Rows) -> bool:
    """Whether a column starts with a number such as 4711, written unlike the rest or far from them."""
    top, *cells = (
        cell_of(cells, column) for _, cells in first + [row for row in last if row[0] > first[-1][0]]
    )
    values = [value for cell in cells if (value := either_number(cell)) is not None]
    if not re.fullmatch(r"0|[1-9]\d{0,15}", top) or len(values) < RUN:
        return False
    # A program that writes 410.0 would write 0.0 too. pandas heads unnamed columns 0, 1, 2 and so on.
    if all("." in cell for cell in cells) and any(cell.endswith(".0") for cell in cells):
        return top != "0" or column.number == 1
    if top == "0":  # many loads start from a plain 0
        return False
    beyond = max(int(top) - max(values), min(values) - int(top))
    return bool(fixed_decimals(cells)) or (
        len(values) > 2 * RUN and beyond > FAR * (max(values) - min(values)) > 0
    )


def cell_of(cells: list[str], column: Column) -> str:
    return cells[column.number - 1] if column.number <= len(cells) else ""
