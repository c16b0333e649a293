"""LS-PrePost's curve files: a title and the labels of the axes, and then one curve after another."""

import re

from fatigue_cli.files.histories.formats.described import (
    Cursor,
    DescribedRecording,
    Tables,
    check_choice,
    is_wanted,
    starting,
)
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.header import Header
from fatigue_cli.files.tables.options import SPACES, ReadOptions

_END = starting(r"endcurve|.*#pts=")


def open_curves(stream: Stream, options: ReadOptions) -> DescribedRecording:
    cursor = Cursor(stream, options)
    return DescribedRecording(cursor, _tables(cursor), SPACES, ".", {2: "value"})


def _tables(cursor: Cursor) -> Tables:
    _, _, x, y = (cursor.take() for _ in range(4))
    titles, found = list[str](), False
    while cursor.peek():
        if not (opening := re.match(r"(.*)#pts= *(\d{1,15})", (line := cursor.take()).text)):
            continue
        titles.append(opening[1].strip())
        if found or not is_wanted(cursor.options.sheet, titles):
            continue
        found, rows = True, 0
        yield Header(x.number, y.number, [x.text.strip(), y.text.strip()], [])
        while (extreme := cursor.peek()) and extreme.text.startswith("*"):
            cursor.take()
        for chunk in cursor.until(_END):
            rows += chunk.filled()
            yield chunk
        if rows != int(opening[2]):
            text = f"the curve announces {int(opening[2]):,} points, but {rows:,} follow."
            cursor.notes.append(("data-short", f"{text} Check that the file is complete.", line.number))
    check_choice(cursor, "curve", titles, found)
