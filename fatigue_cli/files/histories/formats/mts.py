"""MTS 793 data files (.dat): blocks of a title, names, units and rows, with an empty line between them.

A test may record several tables at once, such as timed samples and their maxima and minima. The first block
with rows says which table is meant, and the later blocks of that table are joined to it.
"""

from fatigue_cli.files.histories.columns import named_role
from fatigue_cli.files.histories.formats.described import Cursor, DescribedRecording, Tables, is_row, starting
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.dialect import Dialect, trimmed
from fatigue_cli.files.tables.header import Header, Line
from fatigue_cli.files.tables.lines import Chunk
from fatigue_cli.files.tables.options import ReadOptions

_EMPTY_LINE = starting(r"[ \t,;]*\n")
DECIMAL_FIELD = 5  # of the first line, as in MTS793|MPT|DEU|1|2|,|.|:|49|1|1|A


def open_mts(stream: Stream, options: ReadOptions) -> DescribedRecording:
    cursor = Cursor(stream, options)
    decimal = "".join(cursor.take().text.split("|")[DECIMAL_FIELD : DECIMAL_FIELD + 1])
    start = options.header_line or 0
    while (title := cursor.peek()) and (title.number < start or not title.text.strip(" \t,;")):
        cursor.take()
    marks = [mark for mark in "\t;," if title and mark in title.text]
    dialect = Dialect(options.separator_mark or [*marks, "\t"][0])
    return DescribedRecording(
        cursor, _tables(cursor, dialect), dialect.separator, decimal if decimal in (".", ",") else None
    )


def _tables(cursor: Cursor, dialect: Dialect) -> Tables:
    first: Header | None = None
    above: list[Line] = []  # since the last rows, or the last empty line
    wanted, left_out = False, dict[tuple[str, ...], list[int]]()
    while line := cursor.peek():
        cells = dialect.split(line.text)
        if not any(cells):
            cursor.take()
            above = []
        elif not is_row(cells) or (first is None and len(above) < 2):
            above = [*above[-1:], cursor.take()]
        else:
            if len(above) == 2:
                names, units = (trimmed(dialect.split(each.text)) for each in above)
                header = Header(above[0].number, above[1].number, names, units)
                first = first or header
                if wanted := _is_same_table(header, first):
                    yield header
            elif above and wanted:  # a damaged row, which the reader of rows will name
                yield Chunk(above[0].number, above[0].text, 1)
            above = []
            for chunk in cursor.until(_EMPTY_LINE):
                if wanted:
                    yield chunk
                else:
                    left_out.setdefault(tuple(header.names), [header.line, 0])[1] += chunk.count
    for at, rows in left_out.values():
        text = f"a table of {rows:,} rows with other columns, such as maxima and minima, is left out."
        cursor.notes.append(("other-table", f"{text} To read it instead, give --header-line {at}.", at))


def _is_same_table(header: Header, first: Header) -> bool:
    """Whether a block has the columns of the first, or at least its time base."""
    time_bases = [
        {column.name for column in each.columns(len(each.names)) if named_role(column) == "time"}
        for each in (header, first)
    ]
    return sorted(header.names) == sorted(first.names) or bool(time_bases[0] & time_bases[1])
