"""The body of a text table line by line, through comments, repeated headers and a footer."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.tables.dialect import NUMBER, WORD, find_decimal, kind_of, trimmed, uncommented
from fatigue_cli.files.tables.header import SEARCHED_LINES, Header, Line, Shape, column_kinds, find_header
from fatigue_cli.files.tables.layout import Layout
from fatigue_cli.files.tables.lines import Chunk
from fatigue_cli.files.tables.options import SPACES

WARNINGS_OF_A_KIND = 3


class Section(NamedTuple):
    """The rows under one header."""

    line: int  # of that header
    places: tuple[int | None, ...]  # where each of the table's columns is in these rows
    columns: tuple[Column, ...]  # as that header gives them
    shape: Shape


class Row(NamedTuple):
    line: int
    cells: list[str]
    section: Section
    fault: str | None = None  # why its cells cannot be trusted to be in their columns
    labelled: bool = False  # it has a word where the other rows start with a number, or no number at all


class Rows:
    """Reads the rows of a table from its chunks, which must come in order.

    A line of words may be a header, a title, a footer or a damaged row. It is held back until the next row of
    data, or the end of the file, shows which.
    """

    def __init__(self, layout: Layout) -> None:
        self.checks_every_comment = False  # set where any row may have a name that starts with #
        self.layout, self.dialect, header = layout, layout.dialect, layout.header
        places = tuple(range(len(layout.columns)))
        self.section = Section(header.line if header else 0, places, layout.columns, layout.shape)
        self.sections = 1
        self.warnings = list(layout.warnings)
        self._held: list[Line] = []
        self._names = {name for name in header.names if kind_of(name) == WORD} if header else set()
        self._titles = {self._first_cell(line) for line in layout.preamble[-SEARCHED_LINES:]} - {""}
        # In a table without a header, a new page starts with lines like those above the first page.
        self._page_heading = set() if header else set(map(_form, layout.preamble[-SEARCHED_LINES:]))
        self._warned: Counter[str] = Counter()

    @property
    def holding(self) -> bool:
        return bool(self._held)

    def settle_decimal(self, chunk: Chunk, *, assume: bool = False) -> None:
        """Find the decimal mark in `chunk`, as `find_decimal` does, if only whole numbers came before."""
        if self.dialect.decimal is None and ("." in chunk.text or "," in chunk.text):
            separator, name = self.dialect.separator, self.layout.name
            self.dialect = find_decimal(separator, chunk.lines, chunk.first_line, name, assume)

    def read(self, chunk: Chunk) -> Iterator[Row]:
        dialect = self.dialect
        lines = dialect.join_quoted(chunk.lines) if '"' in chunk.text else chunk.lines
        for number, text in enumerate(lines, chunk.first_line):
            cells = dialect.split(text)
            if not any(cells) and not (len(self.section.columns) == 1 and '"' in text):
                continue  # but a lone "" is how a table of one column writes a gap
            if dialect.is_comment(text):
                self._check_comment(number, text)
            elif self._is_data(cells):
                if self._held:
                    yield from self._release(cells)
                yield Row(
                    number, cells, self.section, self.section.shape.misfit(cells, len(self.section.columns))
                )
                continue
            self._held.append(Line(number, text))
            if len(self._held) > 10 * SEARCHED_LINES:
                yield from self._as_rows(self._held[:-SEARCHED_LINES])
                del self._held[:-SEARCHED_LINES]

    def finish(self) -> Iterator[Row]:
        """The damaged rows among the lines that are still held at the end. A footer gets a warning."""
        held, self._held = self._held, []
        yield from self._unless_prose(held, "footer")

    def warn(self, code: str, line: int, message: str) -> None:
        """Add a warning about a line, unless there are already enough with this code."""
        self._warned[code] += 1
        if self._warned[code] <= WARNINGS_OF_A_KIND:
            last = (
                " Any further lines like it are not reported."
                if self._warned[code] == WARNINGS_OF_A_KIND
                else ""
            )
            name = self.layout.name
            self.warnings.append(Notice(code, f"{name}, line {line}: {message}{last}", name))

    def _check_comment(self, number: int, text: str) -> None:
        """Warn of a comment that may be a row: a specimen or a part may be named #left."""
        shape = self.section.shape
        may_be_name = shape.kinds[0] == WORD and not text.lstrip()[1:2].isspace()
        if not (self.checks_every_comment or may_be_name):
            return
        cells = trimmed(self.dialect.split(uncommented(text)))
        if len(cells) >= len(shape.kinds) and not shape.is_worded(cells):
            remedy = "If it is a row, put its first cell in double quotes."
            self.warn(
                "commented-row", number, f"'{text.strip()[:40]}' is a comment, and is left out. {remedy}"
            )

    def _first_cell(self, line: Line) -> str:
        return next(iter(self.dialect.split(line.text)), "")

    def _is_data(self, cells: list[str]) -> bool:
        shape = self.section.shape
        if shape.kinds[shape.key] == WORD:
            if is_summary(cells):
                return False
            numbers = {cell for cell in cells if kind_of(cell) == NUMBER}
            header = self.layout.header
            return bool(numbers) and not (header and numbers <= {*header.names} and self._names & {*cells})
        lead = next(filter(None, cells[: shape.key + 1]), "")
        # `fast` makes the same test, so a row is read in the same way whichever reader meets it.
        if "+" <= lead[:1] <= "9" and len(cells) >= len(shape.kinds) and self._names.isdisjoint(cells):
            return True
        if kind_of(lead) == WORD or (not self._names.isdisjoint(cells) and shape.is_worded(cells)):
            return False
        return bool(lead) or not any(kind_of(cell) == WORD for cell in cells) or not shape.is_worded(cells)

    def _release(self, following: list[str]) -> Iterator[Row]:
        """The damaged rows among the held lines, given the `following` row. A header starts a section."""
        held, self._held = self._held, []
        shape = Shape(self.dialect.separator, column_kinds([trimmed(following) or [""]]))
        header = self._new_header(held, shape)
        if header is None:
            self._warn_of_hashes(held)
            yield from self._as_rows([line for line in held if _form(line) not in self._page_heading])
            return
        above = [line for line in held if line.number < header.line]
        yield from self._unless_prose([line for line in above if not self._is_title(line)], "title")
        self.start_section(header, shape)
        yield from self._as_rows([line for line in held if line.number > header.last_line])

    def _warn_of_hashes(self, held: list[Line]) -> None:
        """Warn of ##### in a lone column: it reads as a comment, but may be a number too wide to show."""
        if len(self.section.columns) == 1 and all(re.fullmatch(r"\s*#{3,20}\s*", text) for _, text in held):
            text = (
                f"'{held[0].text.strip()}' is skipped as a comment. If it stands for a number that was too "
                "wide for its cell, widen the column and export it again."
            )
            self.warn("hashes-as-comment", held[0].number, text)

    def _is_title(self, line: Line) -> bool:
        """Whether a line above a later header starts as one above the first header does."""
        return self._first_cell(line) in self._titles

    def _new_header(self, held: list[Line], shape: Shape) -> Header | None:
        """A header among `held` that shares a name with the table's own."""
        own = self.layout.header
        if own is None:
            return None
        if not own.units and self.layout.shape.names(held[-1].text) == own.names:
            return Header(held[-1].number, held[-1].number, own.names, [])
        header = find_header(held, shape)
        if header is None:
            return None
        known = {column.name.casefold() for column in self.layout.columns if column.heading}
        shared = known & {column.name.casefold() for column in header.columns(len(header.names))}
        if any(self.dialect.is_comment(line.text) for line in held if line.number == header.line):
            # A remark may well mention a column or two.
            certain = shared == known or (self.dialect.separator != SPACES and len(shared) > 1)
            return header if shared and certain else None
        return header if shared else None

    def start_section(self, header: Header, shape: Shape) -> None:
        """Read the rows from here on under `header`, whose columns are matched to the first by name."""
        own, table = self.layout.header, self.layout.columns
        places: list[int | None]
        if own and header.names == own.names:
            places, columns, shape = list(range(len(table))), header.columns(len(table)), self.layout.shape
        else:
            columns = header.columns(max(len(header.names), len(shape.kinds)))
            places = [_place(column, table, columns) for column in table]
        if new := [each.name for each in columns if each.heading and each.number - 1 not in places]:
            listed = ", ".join(f"'{name[:40]}'" for name in new[:5])
            remedy = f"To read from there on, give --header-line {header.line}."
            self.warn("header-adds-columns", header.line, f"a new header adds {listed}. {remedy}")
        for column, place in zip(table, places, strict=True):
            if place is not None and columns[place].unit_text is None:
                columns[place] = replace(columns[place], unit_text=column.unit_text, unit=column.unit)
        self.section = Section(header.line, tuple(places), tuple(columns), shape)
        self.sections += 1

    def _unless_prose(self, lines: list[Line], taken_as: str) -> Iterator[Row]:
        """`lines` as damaged rows. A line of plain text gets a warning instead, with the code `taken_as`."""
        own = self.layout.header
        for line in lines:
            if self.dialect.is_comment(line.text):
                continue
            if own and self.layout.shape.names(line.text) in (own.names, own.units):
                continue  # a section without rows
            if self.section.shape.is_prose(trimmed(self.dialect.split(line.text))):
                self.warn(taken_as, line.number, f"'{line.text.strip()[:40]}' is taken as a {taken_as}.")
            else:
                yield from self._as_rows([line])

    def _as_rows(self, lines: list[Line]) -> Iterator[Row]:
        for number, text in lines:
            if not self.dialect.is_comment(text):
                fault = f"'{text.strip()[:40]}' is not a row of data"
                yield Row(number, self.dialect.split(text), self.section, fault, labelled=True)


def _form(line: Line) -> str:
    """The text of a line with its numbers set to 0, so that the headings of all pages compare equal."""
    return " ".join(re.sub(r"\d+", "0", line.text).split())


def is_summary(cells: list[str]) -> bool:
    """Whether a row is labelled as a total or an average of the others."""
    return next(filter(None, cells), "").lower().rstrip(":.") in vocabulary.SUMMARIES


def _place(column: Column, table: Sequence[Column], columns: Sequence[Column]) -> int | None:
    """The index of `column` under a later header, or None. Units tell columns of one name apart."""
    before, now = (
        [other for other in others if other.name.casefold() == column.name.casefold()]
        for others in (table, columns)
    )
    if len(before) > 1 or len(now) > 1:
        before, now = (
            [other for other in others if other.unit_text == column.unit_text] for others in (before, now)
        )
    return now[0].number - 1 if len(before) == len(now) == 1 else None


def check_unit(column: Column, section: Section, name: str) -> None:
    """Refuse a column whose unit changes under a later header."""
    place = section.places[column.number - 1]
    later = column if place is None else section.columns[place]
    if (later.unit or later.unit_text) != (column.unit or column.unit_text):
        raise InputError(
            f"{name}, line {section.line}: {column.label} changes its unit from "
            f"'{column.unit_text or 'none'}' to '{later.unit_text}'. Split the file there, or read from "
            f"there on with --header-line {section.line}."
        )
