"""A delimited table of stresses: plain CSV, Abaqus's CSV, Ansys Mechanical's export, or bare columns.

The parser in `files.tables` finds the separator, the decimal mark, the headers and the rows, as it does for a
history. This module adds only what the columns of a table of stresses mean.
"""

import re
from collections.abc import Iterable, Iterator

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import Unit
from fatigue_cli.base.warnings import Notice, as_notice
from fatigue_cli.core.mesh.stress_field import COMPONENTS
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.headings.columns import describe
from fatigue_cli.files.meshes.components import CSV_COLUMNS, Heading, read_heading
from fatigue_cli.files.meshes.contents import Stored, cut_off
from fatigue_cli.files.meshes.tables import Table, stored_results, text_chunks
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables import fast
from fatigue_cli.files.tables.dialect import WORD, Dialect, uncommented
from fatigue_cli.files.tables.endings import COMPARED_LINES, lost_ending
from fatigue_cli.files.tables.header import SEARCHED_LINES
from fatigue_cli.files.tables.layout import (
    Layout,
    NotATableError,
    StressTableOptions,
    find_layout,
    title_unit,
)
from fatigue_cli.files.tables.lines import Chunk
from fatigue_cli.files.tables.options import SEPARATORS, SPACES
from fatigue_cli.files.tables.rows import Row, Rows, Section

TYPED_LINES = 100  # a longer file was written by a program, which ends its last line
LONGEST_HEADER = 20_000  # characters
_BARE = [Heading("the node number", "node"), *(Heading(f"column {at}", None) for at in range(2, 8))]
# The parser advises options that apply only to histories. This is the advice for a file of stresses.
_REMEDIES = {
    "--decimal": "Give the case 'decimal: point' or 'decimal: comma', or export it without thousands marks.",
    "--unit": "Give the case that unit with 'units', if it is the unit of the stresses.",
    "--": "Give each column one heading, in the line above the first row.",
}


def is_table(head: str) -> bool:
    """Whether a line near the top names nodes and stresses. With a column of time, the file is a history."""
    lines = (line for line in head.splitlines()[:SEARCHED_LINES] if re.search(r"(?i)node", line))
    for headings in map(_headings_in, lines):
        roles = {each.role for each in headings}
        if "node" in roles and not any(re.match(r"(?i)t(ime)?\b", each.text) for each in headings):
            return len(roles.intersection(COMPONENTS)) > 2 or headings[0].text == "Node Number"
    return False


def _headings_in(line: str) -> list[Heading]:
    """The meaning of each cell of a line that may be a header. Empty if the line is a row or a title."""
    if len(line) > LONGEST_HEADER or line.lstrip()[:1].isdigit():
        return []
    line = uncommented(line)
    separator = next((mark for mark in SEPARATORS.values() if line.count(mark) > (mark != "\t")), SPACES)
    text = re.sub(r"\s+(?=[(\[])", "", line) if separator == SPACES else line
    headings = [read_heading(cell) for cell in Dialect(separator).split(text)]
    return headings if separator != SPACES or _mostly_known(headings) else []


def _is_header(line: str) -> bool:
    return len({each.role for each in _headings_in(line)}.intersection(COMPONENTS)) > 2


def is_bare(head: bytes) -> bool:
    """Whether the first row is a whole number and six more numbers."""
    cells = head.lstrip().partition(b"\n")[0].replace(b",", b" ").split()
    return len(cells) == len(_BARE) and cells[0].isdigit()


def read_table(stream: Stream, decimal: str | None = None) -> list[Stored]:
    """The stress fields in a delimited table: one for each step and frame."""
    try:
        options = StressTableOptions(decimal=decimal, is_header=_is_header)
        layout, body = find_layout(text_chunks(stream), stream.name, options)
        reader = _Reader(layout)
        reader.read(body)
    except NotATableError as error:
        raise InputError(
            f"{stream.name}: is not a stress field that can be read. Give a CalculiX .frd, an Abaqus report, "
            f"an Ansys listing or export, a .vtu, or a CSV file with the columns {CSV_COLUMNS}."
        ) from error
    except InputError as error:
        raise InputError(_without_options(str(error))) from error
    unit = _title_unit(layout, reader.tables[0])
    # Each header has a table of its own, so a column that a later header adds is not lost.
    unwanted = {"header-adds-columns", "unit-in-title" if unit is None else ""}
    warnings = tuple(
        Notice(each.code, _without_options(each), each.place)
        for each in map(as_notice, (*reader.rows.warnings, *layout.remark_warnings()))
        if each.code not in unwanted
    )
    return stored_results(stream.name, reader.tables, warnings, unit)


class _Reader:
    """Fills a `Table` for each header of a file. Abaqus repeats the header above each frame."""

    def __init__(self, layout: Layout) -> None:
        self.name, self.rows = layout.name, Rows(layout)
        self.rows.checks_every_comment = layout.shape.kinds[0] == WORD  # a part may be named '# 10 screw'
        self.tables: list[Table] = []
        self._enter(self.rows.section)

    def read(self, body: Iterator[Chunk]) -> None:
        before: list[str] = []
        for chunk in body:
            self.rows.settle_decimal(chunk, assume=True)
            self.tables[-1].dialect = self.rows.dialect
            if not chunk.ended:
                self._add(self._check_last(row, chunk.text, before) for row in self.rows.read(chunk))
            elif not self._add_regular(chunk):
                self._add(self.rows.read(chunk))
            before = (before + chunk.last(COMPARED_LINES))[-COMPARED_LINES:]
        self._add(self.rows.finish())
        if number := self.rows.dialect.assumed:
            text = (
                f"{self.name}: '{number}' is read as a number with three decimals. If its '{number[-4]}' "
                f"marks thousands, give the case 'decimal: {'point' if ',' in number else 'comma'}'."
            )
            self.rows.warnings.append(Notice("decimal-comma", text, self.name))

    def _enter(self, section: Section) -> None:
        self._section = section
        headings = [_heading(column) for column in section.columns]
        spaced = self.rows.dialect.separator == SPACES
        if not any(each.role for each in headings) or (spaced and not _mostly_known(headings)):
            if len(headings) != len(_BARE):
                raise InputError(
                    f"{self.name}, line {self.rows.layout.first_line}: has {len(headings)} columns, and no "
                    f"headings that name them. Add the headings {CSV_COLUMNS}; or keep only the node number "
                    "and the six stress components."
                )
            headings = [
                bare._replace(unit_text=each.unit_text) for bare, each in zip(_BARE, headings, strict=True)
            ]
        table = Table(self.name, headings, dialect=self.rows.dialect)
        if "job" in table.roles:  # each header starts another of Abaqus's reports
            table.report = section.line
        if not self.tables or (table.report, headings) != (self.tables[-1].report, self.tables[-1].headings):
            self.tables.append(table)

    def _add_regular(self, chunk: Chunk) -> bool:
        """Add a whole chunk with NumPy, and return whether it was regular enough for that."""
        table, dialect = self.tables[-1], self.rows.dialect
        if self.rows.holding or self.rows.section is not self._section:
            return False
        layout = self.rows.layout
        if layout.header and self.rows.sections == 1 and "job" not in table.roles:
            header = layout.above[len(layout.preamble)].text  # which changes nothing when it heads each page
            if header in chunk.text and not layout.header.units:
                chunk = chunk.with_lines([line for line in chunk.lines if line != header])
        if not (numbers := fast.parse(chunk, dialect, self._section, table.number_places)):
            return False
        return table.add_columns(numbers, fast.texts(chunk, dialect, table.text_places))

    def _add(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if row.section is not self._section:
                self._enter(row.section)
            table, cells = self.tables[-1], row.cells
            # A row whose part or step is named 'mean' is labelled like a summary, but it has a node.
            if row.fault and not (row.labelled and len(cells) == len(table.roles)):
                raise InputError(f"{self.name}, line {row.line}: {row.fault}. Fix it or export it again.")
            table.add(row.line, cells[: len(table.roles)])

    def _check_last(self, row: Row, line: str, before: list[str]) -> Row:
        """Return a last row that has no line ending, unless the lines `before` it show that it is cut off."""
        place, dialect = f"{self.name}, line {row.line}", self.rows.dialect
        lost = lost_ending(row.cells, [dialect.split(each) for each in before])
        sign = f"'{row.cells[-1][:40]}' is shorter than the numbers above it"
        if not row.labelled and len(row.cells) < len(row.section.columns):
            raise cut_off(place, f"it has {len(row.cells)} cells of {len(row.section.columns)}")
        widths = {len(each.rstrip()) for each in before}
        aligned = dialect.separator == SPACES and len(widths) == 1 and not self.rows.layout.header
        if lost == "exponent" or (aligned and len(line.rstrip()) < min(widths)):
            raise cut_off(place, sign)
        if lost:
            self.rows.warn("last-line-short", row.line, f"the last line seems cut off: {sign}. Check it.")
        elif row.line > TYPED_LINES:
            self.rows.warn(
                "maybe-cut-off", row.line, "has no line ending. Check that the file is not cut off."
            )
        return row


def _heading(column: Column) -> Heading:
    """The meaning of a column, with its unit from a row of units if there is one."""
    heading, unit = read_heading(column.heading), column.unit_text or ""
    from_row = unit not in vocabulary.NO_UNIT and unit != describe(1, column.heading).unit_text
    return heading._replace(unit_text=unit) if from_row else heading


def _mostly_known(headings: list[Heading]) -> bool:
    """Whether words that are separated only by spaces are headings, and not a title."""
    known = sum(each.role is not None or "stress" in each.text.lower() for each in headings)
    return 2 * known > len(headings) and any(each.role in ("node", "element") for each in headings)


def _title_unit(layout: Layout, table: Table) -> Unit | None:
    """The unit of stress that a title or a comment names, if the headings name none."""
    if any(table.headings[at].unit_text for at in table.stresses):
        return None
    units = (
        title_unit(line.text, ["stress"]) for line in (*layout.preamble[-SEARCHED_LINES:], *layout.remarks)
    )
    return next((unit for unit in units if unit and unit.quantity == "stress"), None)


def _without_options(message: str) -> str:
    """`message`, with any closing advice to give an option replaced by advice that works in a job."""
    fault, _, advice = message.rpartition(". ")
    if not re.search(r" --[a-z]", advice):
        return message
    return f"{fault}. {next(remedy for option, remedy in _REMEDIES.items() if option in advice)}"
