"""Small tables, held as text: test results and block programs."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files import limits
from fatigue_cli.files.source import Source
from fatigue_cli.files.tables.dialect import (
    COULD_BE_THOUSANDS,
    NUMBER,
    WORD,
    Dialect,
    ambiguous_mark,
    kind_of,
    trimmed,
)
from fatigue_cli.files.tables.layout import SmallTableOptions
from fatigue_cli.files.tables.lines import Chunk
from fatigue_cli.files.tables.options import SPACES, ReadOptions
from fatigue_cli.files.tables.rows import Row, Rows, check_unit, is_summary


class CellRow(NamedTuple):
    line: int
    cells: list[str]  # stripped, one for each column


@dataclass(frozen=True, eq=False, repr=False)
class CellTable:
    """A small table, with each cell as text."""

    source: Source
    columns: tuple[Column, ...]
    header: range  # the numbers of its lines; empty if there is none
    rows: list[CellRow]
    warnings: tuple[str, ...]
    dialect: Dialect
    lines: Mapping[int, str]  # every line as written, by its number

    @property
    def has_header(self) -> bool:
        return bool(self.header)

    def number(self, cell: str) -> float | None:
        """The finite number in `cell`, written as this file writes numbers; or None."""
        return self.dialect.number(cell)


def read_cells(path: str, options: ReadOptions = ReadOptions()) -> CellTable:  # noqa: B008
    """The table at `path` with every cell as text, in the order of its first header."""
    from fatigue_cli.files.histories.opening import open_recording
    from fatigue_cli.files.histories.text_recording import TextRecording

    if options.split_by is not None:
        raise InputError(f"{path}: is read as a table, and --split-by is only for a history. Leave it out.")
    with open_recording(path, SmallTableOptions(**asdict(options))) as text:
        if not isinstance(text, TextRecording):
            kind = text.facts["format"]
            raise InputError(f"{text.name}: is a history in {kind} form. Give a table, as text or .xlsx.")
        layout, rows = text.layout, text.rows
        rows.checks_every_comment = True
        found, lines = [], {line.number: line.text for line in layout.above}
        for row in _all_rows(text.body, rows, lines):
            if row.labelled and is_summary(row.cells):
                label = next(filter(None, row.cells))
                rows.warn("summary-row", row.line, f"the row '{label}' is a summary, and is left out.")
                continue
            found.append(CellRow(row.line, _cells(row, rows)))
            if len(found) * len(layout.columns) > limits.SMALL_TABLE_CELLS:
                raise _too_large(layout.name, f"{limits.SMALL_TABLE_CELLS:,} cells")
        if rows.dialect.separator != "," and not options.decimal_mark:
            _refuse_unproven_marks(found, layout.name)
        _warn_of_lone_marks(found, rows)
        rows.warnings += layout.remark_warnings()
    header = range(layout.header.line, layout.header.last_line + 1) if layout.header else range(0)
    return CellTable(text.source, layout.columns, header, found, (*rows.warnings,), rows.dialect, lines)


def _all_rows(body: Iterator[Chunk], rows: Rows, lines: dict[int, str]) -> Iterator[Row]:
    """The rows of the body. The text of every line is also stored in `lines`, by its number."""
    size = 0
    for chunk in body:
        size += len(chunk.text) + 1
        if size > limits.SMALL_TABLE_CHARACTERS:
            raise _too_large(rows.layout.name, f"{limits.SMALL_TABLE_CHARACTERS:,} characters")
        rows.settle_decimal(chunk)
        yield from rows.read(chunk)
        lines.update(enumerate(chunk.lines, chunk.first_line))
    yield from rows.finish()


def _warn_of_lone_marks(found: list[CellRow], rows: Rows) -> None:
    """Warn of a row named `#92` among rows named 91 and 93, as it may have been meant as a comment."""
    marked = [row for row in found if re.fullmatch(r"#\S+", row.cells[0])]
    for row in marked if len(marked) < len(found) else ():
        remedy = "To leave it out, put a space after the #."
        rows.warn("marked-row", row.line, f"'{row.cells[0][:40]}' is read as the name of a row. {remedy}")


def _refuse_unproven_marks(rows: list[CellRow], name: str) -> None:
    """Refuse a table in which no number proves the decimal mark. Cycles are often written as 1.000."""
    cells = ((row.line, cell) for row in rows for cell in row.cells if "." in cell or "," in cell)
    marked = [(line, cell) for line, cell in cells if kind_of(cell) == NUMBER]
    if marked and all(re.fullmatch(COULD_BE_THOUSANDS, cell) for _, cell in marked):
        raise ambiguous_mark(name, *marked[0])


def _too_large(name: str, limit: str) -> InputError:
    return InputError(
        f"{name}: has over {limit}, the limit for a table of tests, levels or cycles. If it is a history, or "
        "was counted from one, give that history to `fatigue life`. Or bin the cycles, as `fatigue count "
        "--repeat --matrix --bins 256` does."
    )


def _cells(row: Row, rows: Rows) -> list[str]:
    """The cells of `row`, in the order of the table's own header."""
    layout, cells = rows.layout, _fitted(row, rows)
    ordered = []
    for column, place in zip(layout.columns, row.section.places, strict=True):
        check_unit(column, row.section, layout.name)
        cell = "" if place is None else cells[place]
        if column.number in layout.percent and kind_of(cell) == NUMBER:
            if not cell.endswith("%"):
                raise InputError(
                    f"{layout.name}, line {row.line}: '{cell[:40]}' has no %, unlike the other cells of "
                    f"{column.label}. Write % in all cells or in none."
                )
            cell = cell.removesuffix("%").strip()
        unread = column.role == "value" and rows.dialect.number(cell.lstrip("<>")) is None
        if unread and re.fullmatch(COULD_BE_THOUSANDS, cell):
            raise ambiguous_mark(layout.name, row.line, cell)
        ordered.append(cell)
    return ordered


def _fitted(row: Row, rows: Rows) -> list[str]:
    """One cell for each column of the row's section. A short row is filled with empty cells."""
    shape, width, cells = row.section.shape, len(row.section.columns), trimmed(row.cells)
    spaced = shape.separator == SPACES
    apart = not spaced and cells[width : width + 1] == [""]  # an empty column sets notes apart from the table
    if not apart and (len(cells) > width or spaced) and (fault := shape.misfit(cells, width)):
        remedy = "Fill every cell" if len(cells) < width else "Quote any cell that holds the separator"
        raise InputError(f"{rows.layout.name}, line {row.line}: {fault}. {remedy}, or check --separator.")
    if not apart and len(cells) > width and shape.kinds[-1] == WORD and width == len(shape.kinds):
        return [*cells[: width - 1], shape.separator.join(cells[width - 1 :])]
    if note := " ".join(cells[width:]).strip():
        rows.warn("note-beside-table", row.line, f"'{note[:40]}' is in no column, and is ignored.")
    return (cells + [""] * width)[:width]
