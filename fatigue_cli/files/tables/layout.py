"""The layout of a text table, worked out from its first lines, and warnings about the lines above it."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import Unit, find_unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files import limits
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.headings.columns import describe, words_of
from fatigue_cli.files.histories.columns import find_role, named_role
from fatigue_cli.files.histories.formats import FORMATS
from fatigue_cli.files.source import MemoryFile
from fatigue_cli.files.tables.dialect import (
    MOMENT,
    NUMBER,
    WORD,
    Dialect,
    either_number,
    find_decimal,
    find_separator,
    kind_of,
    trimmed,
    uncommented,
)
from fatigue_cli.files.tables.header import (
    EMPTY,
    JUDGED_CELLS,
    SEARCHED_LINES,
    Header,
    Line,
    Shape,
    column_kinds,
    filled_rows,
    find_header,
    first_data_row,
    header_at,
    sample_rows,
    units_by_position,
)
from fatigue_cli.files.tables.lines import Chunk
from fatigue_cli.files.tables.options import SPACES, ReadOptions

_NOT_APPLIED = (
    "but only a unit in the header is applied. If it is the load's unit, write it there, or give --unit."
)
_FORMATS = ", ".join(each.name for each in FORMATS[:-1] if each.suffixes)
HEAD_ROWS = 50  # chunks are added to the head until this many of its lines start with a number
_PARTS = frozenset(["part", "instance", "body", "odb"])  # headings over the names of parts or of models
_LOADS = ("stress", "strain")  # a force or a moment needs --scale in any case
_REMARK = re.compile(r"(?m)^[ \t]*[#!%*$/].*")
_DERIVED = "|combined|xx|yy|xy|principal_[12]"  # by `fatigue condition`, which keeps the columns of units
_OWN_UNITS = {
    "load_unit": "load" + _DERIVED,
    "stress_unit": r"stress(_(xx|yy|xy|1|2))?|von_mises_stress" + _DERIVED,
}


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """How a table is written, as far as its first lines show."""

    name: str  # of the file, for messages
    dialect: Dialect
    shape: Shape
    header: Header | None
    columns: tuple[Column, ...]
    sample: list[list[str]]  # the cells of the first rows
    first_line: int  # of the body
    preamble: tuple[Line, ...]  # the lines above the header
    guessed: frozenset[int]  # the numbers of the columns that count as time or index because they rise
    percent: frozenset[int]  # the numbers of the columns whose cells end in %
    warnings: tuple[str, ...] = ()
    above: tuple[Line, ...] = ()  # every line above the body, the header included
    remarks: list[Line] = field(default_factory=list)  # comments that name a unit, as the body is read

    def remark_warnings(self) -> list[Notice]:
        """Once the body is read: a warning if only a comment among or below the rows names the unit."""
        return (
            []
            if any(each.unit for each in self.columns)
            else _unit_in_title(self.remarks, self.columns, self.name)
        )


class SmallTableOptions(ReadOptions):
    """The options for a table of tests or of levels, whose rows may have names such as `#1 gear`."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StressTableOptions(ReadOptions):
    """The options for a table of stresses. A job cannot name its decimal mark, so one may be assumed."""

    is_header: Callable[[str], bool]  # knows a line of headings by its words


class NotATableError(InputError):
    """The file is not text, or has no rows of numbers."""


def find_layout(chunks: Iterator[Chunk], name: str, options: ReadOptions) -> tuple[Layout, Iterator[Chunk]]:
    """The layout of a table, and the chunks of its body."""
    if isinstance(name, MemoryFile):  # we wrote it, so its form is known
        options = replace(options, separator="comma", decimal="point", header_line=1)
    small = isinstance(options, SmallTableOptions)
    chunks = _with_names_quoted(chunks, vocabulary.ROW_NAMES if small else frozenset())
    head, declared = _head(chunks, name, options.header_line or 1)
    start = head[0].first_line
    lines = _lines(head)
    known = _known_header(lines, options)
    top = known or 0
    separator = options.separator_mark or declared or find_separator(lines[top:], start + top, name, options)
    dialect = Dialect(separator)
    if any('"' in chunk.text for chunk in head):
        head = [chunk.with_lines(dialect.join_quoted(chunk.lines)) for chunk in head]
        lines = _lines(head)
    first = first_data_row(lines, top + 1 if options.header_line or known is not None else 0, dialect)
    if first is None:
        raise NotATableError(
            f"{name}: has no rows of numbers{_where_searched(head)}. Check that it is the right file, or "
            "say how it is written with --separator, --encoding or --header-line."
        )
    sample = sample_rows(lines, first, dialect)
    check_width(max(map(len, sample)), name, start + first)
    shape = Shape(separator, column_kinds(sample))
    above = [Line(start + at, text) for at, text in enumerate(lines[:first])]
    header = _header(above, shape, options, known)
    header, unit_warnings = (
        _with_units_placed(header, above, name) if header and separator == SPACES else (header, ())
    )
    body = header.last_line + 1 - start if header else _start_without_header(lines[:first], shape)
    if decimal := options.decimal_mark:
        dialect = Dialect(separator, decimal, thousands=True)
    else:
        dialect = find_decimal(
            separator, lines[first:], start + first, name, isinstance(options, StressTableOptions)
        )

    width = max(len(shape.kinds), len(header.names) if header else 0)
    check_width(width, name, header.line if header else start)
    named = header.columns(width) if header else [describe(at + 1, "") for at in range(width)]
    columns, guessed, percent = with_roles(_with_own_units(named, sample), shape, sample)
    preamble = tuple(above[: header.line - start if header else body])
    warnings = (
        preamble_warnings(preamble, shape, columns, sample, name, settled=options.header_line == 0)
        + unit_warnings
    )
    layout = Layout(
        name, dialect, shape, header, columns, sample, start + body, preamble, guessed, percent, warnings
    )
    rows = _noting_units(_from_line(chain(head, chunks), layout.first_line), layout.remarks)
    return replace(layout, above=tuple(above[:body])), rows


def _noting_units(chunks: Iterator[Chunk], remarks: list[Line]) -> Iterator[Chunk]:
    """The chunks. Comments that name a unit go into `remarks`. With no #, only a chunk's end is searched."""
    for chunk in chunks:
        start = 0 if "#" in chunk.text else max(len(chunk.text) - 500, 0)
        for found in [*_REMARK.finditer(chunk.text, start)][-20:] if len(remarks) < 20 else ():
            if title_unit(found[0], _LOADS):
                remarks.append(Line(chunk.first_line + chunk.text.count("\n", 0, found.start()), found[0]))
        yield chunk


def _with_own_units(columns: list[Column], sample: list[list[str]]) -> list[Column]:
    """The columns, with the units that `fatigue hysteresis` writes in `load_unit` and `stress_unit`."""
    headings = [each.heading for each in columns]
    for key, form in _OWN_UNITS.items() if "sample" in headings else ():
        at = headings.index(key) if key in headings else len(sample[0])
        if len(units := {"".join(row[at : at + 1]) for row in sample}) == 1 and find_unit(
            unit := units.pop()
        ):
            columns = [
                replace(describe(each.number, each.heading, unit), unit_column=key)
                if re.fullmatch(form, each.heading)
                else each
                for each in columns
            ]
    return columns


def _with_names_quoted(chunks: Iterator[Chunk], headings: frozenset[str]) -> Iterator[Chunk]:
    """The chunks, with quotes round each name that would otherwise start a comment, such as `#4` or `$a`.

    The first column holds names if its heading has one of the words in `headings`, or names parts.
    """
    name, unsearched = None, list[str]()
    for chunk in chunks:
        start = 0
        if name is None and chunk.first_line <= SEARCHED_LINES:
            unsearched.append(chunk.text)
        # The search is slow, so it waits for a chunk that could hold such a name.
        if unsearched and any(mark in chunk.text for mark in "#!%*$/"):
            for text in unsearched:
                if found := _name_pattern(text, headings):
                    name, start = found[0], found[1] if text is chunk.text else 0
                    break
            unsearched.clear()
        if name:
            text = "\n" + chunk.text
            chunk = replace(chunk, text=(text[:start] + name.sub(r'\n"\1"', text[start:]))[1:])
        yield chunk


def _name_pattern(text: str, headings: frozenset[str]) -> tuple[re.Pattern[str], int] | None:
    """If `text` has the heading of a column of names: the pattern of a name, and where that line ends."""
    for first in re.finditer(r"\n([^\d,;|\t\n][^,;|\t\n]{0,80})([,;|\t]).*", "\n" + text):
        words = {*words_of(first[1])}
        # A setting above the table, such as 'Part, axle', has only two cells.
        parts = bool(words & _PARTS) and sum(map(bool, first[0].split(first[2]))) > 2
        if parts or words & headings:
            mark = re.escape(first[2])
            # A hash and a number make a name. The name of a part may also start with another mark.
            lead = r"#[A-Za-z]{0,3}[-_]?\d" + (r"|(?:[!%*$]|//)\w" if parts else "")
            return re.compile(rf'\n *((?:{lead})[^"\n{mark}]*)(?=.*{mark}[ "<>]*[-+.]?\d)'), first.end()
    return None


def _head(chunks: Iterator[Chunk], name: str, first_line: int) -> tuple[list[Chunk], str | None]:
    """The first chunks from `first_line` on, and the separator that Excel's `sep=` line declares."""
    opening = next(chunks, None)
    if opening is None:
        raise NotATableError(f"{name}: is empty. Check that it is the right file.")
    if "\0" in opening.text[:2000]:
        raise NotATableError(
            f"{name}: is not text, nor another format that can be read ({_FORMATS}). "
            "Export it as one of these, or give --encoding."
        )
    declared = re.match(r'(?i)"?sep=([^"\w\n.+-])"?[,;\t ]*(?:\n|$)', opening.text)
    head, size, rows = [], 0, 0
    for chunk in _from_line(chain([opening], chunks), max(first_line, 2 if declared else 1)):
        head.append(chunk)
        size += len(chunk.text) + 1
        rows += len(re.findall(r'(?m)^[ \t",;]*[-+−]?\.?\d', "\n".join(chunk.last(3 * HEAD_ROWS))))
        if rows >= HEAD_ROWS or size > limits.PREAMBLE_CHARACTERS:
            break
    if not head:
        remedy = "Check --header-line." if first_line > 1 else "Check that it is the right file."
        raise InputError(f"{name}: ends before line {max(first_line, 2)}. {remedy}")
    return head, declared[1] if declared else None


def _lines(head: list[Chunk]) -> list[str]:
    return head[0].lines if len(head) == 1 else [line for chunk in head for line in chunk.lines]


def _from_line(chunks: Iterator[Chunk], line: int) -> Iterator[Chunk]:
    for chunk in chunks:
        if chunk.first_line >= line:
            yield chunk
        elif chunk.first_line + chunk.count > line:
            yield chunk.after(line - chunk.first_line)


def _where_searched(head: list[Chunk]) -> str:
    whole = sum(len(chunk.text) + 1 for chunk in head) <= limits.PREAMBLE_CHARACTERS
    return "" if whole else f" up to line {head[-1].first_line + head[-1].count - 1:,}"


def check_width(width: int, name: str, line: int) -> None:
    if width > limits.COLUMNS:
        raise InputError(
            f"{name}, line {line}: has {width:,} columns, over the limit of {limits.COLUMNS:,}. Write one "
            "sample on each line."
        )


def _known_header(lines: list[str], options: ReadOptions) -> int | None:
    """The index of the header of a table of stresses, if its words identify it."""
    if not isinstance(options, StressTableOptions):
        return None
    return next((at for at, line in enumerate(lines[:SEARCHED_LINES]) if options.is_header(line)), None)


def _header(above: list[Line], shape: Shape, options: ReadOptions, known: int | None) -> Header | None:
    """The header in the lines `above` the rows: where the user says, at index `known`, or by search."""
    if options.header_line == 0:
        return None
    if options.header_line or known is not None:
        line, *below = above[known or 0 :]
        header = header_at(line, next((each for each in below if each.text.strip()), None), shape)
        if options.header_line or shape.fits(header.names):
            return header
    found = find_header(above, shape)
    starts_with_node = isinstance(options, StressTableOptions) and found and found.names[0].isdigit()
    return None if starts_with_node else found


def _with_units_placed(header: Header, above: list[Line], name: str) -> tuple[Header, tuple[str, ...]]:
    """The header with one unit for each name, and any warning.

    Between spaces a blank unit leaves no trace, so each unit goes to the name that it stands under.
    """
    if len(header.units) in (0, len(header.names)) or set(header.units) == {"-"}:
        return header, ()
    over, under = (line for line in above if line.number in (header.line, header.last_line))
    if units := units_by_position(header, over.text, under.text):
        return header._replace(units=units), ()
    # An unknown unit is refused wherever a unit is needed.
    units = ["" if named_role(describe(1, each)) == "time" else "?" for each in header.names]
    if not units[0] and header.columns(1)[0].unit_text in vocabulary.TIME_UNITS:
        units[0] = header.units[0]
        if len(header.units) == 1:
            return header, ()
    text = "does not show which unit stands under which name. Give the unit with --unit."
    return header._replace(units=units), (line_notice("units-unplaced", name, under, text),)


def _start_without_header(above: list[str], shape: Shape) -> int:
    """The index of the body's first line. Lines just `above` the first sound row may be damaged rows."""
    first = len(above)
    for at, cells in reversed(list(filled_rows(above, 0, Dialect(shape.separator)))):
        if not shape.could_be_row(cells):
            break
        first = at
    return first


def with_roles(
    columns: list[Column], shape: Shape, sample: list[list[str]]
) -> tuple[tuple[Column, ...], frozenset[int], frozenset[int]]:
    """The columns with their roles, and the sets for `Layout.guessed` and `Layout.percent`."""
    found, guessed, percent = [], set(), set()
    for at, column in enumerate(columns):
        cells = [row[at] for row in sample if at < len(row) and row[at]]
        numbers = [cell for cell in cells if kind_of(cell) == NUMBER]
        kind = shape.kinds[at] if at < len(shape.kinds) else EMPTY
        if kind == EMPTY:  # a named column may fill further down
            noted = column.name.lower() in vocabulary.NOTES
            kind = NUMBER if numbers or (column.heading and not cells and not noted) else WORD
        if numbers and all(cell.endswith("%") for cell in numbers):
            in_percent = describe(column.number, column.name if column.heading else "", "%")
            if column.unit_text in (None, "-", "%") or column.unit == in_percent.unit is not None:
                column = replace(in_percent, heading=column.heading)
                percent.add(column.number)
        is_named = named_role(column) and column.heading not in _OWN_UNITS
        if len(columns) > 1 and kind != NUMBER and (kind == MOMENT or not is_named):
            column = replace(column, role="time" if kind == MOMENT else "text")
        elif len(columns) > 1:
            values = [value for cell in numbers if (value := either_number(cell)) is not None]
            role, by_values = find_role(column, values, first=at == shape.key)
            column = replace(column, role=role)
            guessed |= {column.number} if by_values else set()
        elif named_role(column) == "time":
            column = replace(column, role="time")
        found.append(column)
    return tuple(found), frozenset(guessed), frozenset(percent)


def preamble_warnings(
    preamble: Sequence[Line],
    shape: Shape,
    columns: Sequence[Column],
    sample: list[list[str]],
    name: str,
    *,
    settled: bool,
) -> tuple[str, ...]:
    """Warnings about lines above the table that may be rows, may be its header, or name a unit.

    `settled` says that the user has declared the table to have no header.
    """
    dialect, lines = Dialect(shape.separator), preamble[-SEARCHED_LINES:]
    rows = [(line, trimmed(dialect.split(line.text))) for line in lines if not dialect.is_comment(line.text)]
    rows = [(line, cells) for line, cells in rows if cells]
    found = []
    numeric = [line for line, cells in rows if _is_like_data(cells, shape)]
    if numeric and not rows[0][1][0].startswith("Results Table"):  # Instron's summary of the specimen
        found.append(
            line_notice(
                "preamble-row",
                name,
                numeric[0],
                "is read as text above the table, not as a row. Check that it is not data.",
            )
        )
    if rows and not settled and not any(column.heading for column in columns):
        line, cells = rows[-1]
        _check_not_split_decimals(line, cells, shape, sample, name)
        prose = (
            shape.separator == SPACES
            and len(cells) != len(shape.kinds)
            and not re.search(r"[(\[]", line.text)
        )
        if len(cells) > 1 and not prose and line not in numeric:
            remedy = f"If it is their header, give --header-line {line.number}."
            found.append(
                line_notice(
                    "unmatched-header",
                    name,
                    line,
                    f"does not match the columns below, and is ignored. {remedy}",
                )
            )
    if not any(column.unit for column in columns):
        found += _unit_in_title(lines, columns, name)
        for column, cell in zip(columns, sample[0], strict=False):
            if column.role == "text" and len(cell) > 1 and cell.lower() != "strain" and find_unit(cell):
                text = f"{column.label} holds '{cell}', {_NOT_APPLIED}"
                found.append(Notice("unit-in-cells", f"{name}: {text}", f"{name}, {column.name}"))
    return tuple(found)


def _unit_in_title(lines: Sequence[Line], columns: Sequence[Column], name: str) -> list[Notice]:
    quantities = {column.quantity for column in columns} - {None} or {*_LOADS}
    stating = next((line for line in lines if title_unit(line.text, quantities)), None)
    return [line_notice("unit-in-title", name, stating, f"names a unit, {_NOT_APPLIED}")] if stating else []


def line_notice(code: str, name: str, line: Line, message: str) -> Notice:
    return Notice(code, f"{name}, line {line.number}: '{line.text.strip()[:40]}' {message}", name)


def _check_not_split_decimals(
    line: Line, cells: list[str], shape: Shape, sample: list[list[str]], name: str
) -> None:
    """Refuse rows such as '0,5,1,25' under 'time,strain', where commas also seem to mark decimals."""
    if shape.separator != "," or len(cells) < 2 or any(kind_of(cell) != WORD for cell in cells):
        return
    if not any("." in cell for row in sample for cell in row):
        raise InputError(
            f"{name}, line {line.number}: has {len(cells)} names, but the rows have {len(shape.kinds)} "
            "cells. If commas also mark decimals, save the file with semicolons. If this line is a "
            "title, give --header-line 0."
        )


def title_unit(text: str, quantities: Collection[str | None]) -> Unit | None:
    """The unit in a title such as 'Units: in, lbf, psi', or 'Stress (ksi)' if `quantities` has stress."""
    if stated := re.search(r"(?i)\b(?:units?|einheit|values in)\b(.{1,200})", text):
        units = [find_unit(word) for word in re.findall(r'[^\s:=,;"()\[\]]+', stated[1])]
        if unit := next((each for each in units if each and each.quantity == "stress"), units and units[0]):
            return unit
    title = describe(1, uncommented(text).rstrip(",; \t"))
    setting = re.search(r"[:=,;\t]\s*[-+]?\d", text)  # 'Yield (MPa): 350' says nothing of the columns
    return title.unit if title.quantity in _LOADS and title.quantity in quantities and not setting else None


def _is_like_data(cells: list[str], shape: Shape) -> bool:
    kinds = [kind_of(cell) for cell in cells[:JUDGED_CELLS]]
    return set(kinds) == {NUMBER} or (kinds[0] == MOMENT and tuple(kinds) == shape.kinds)
