"""Loggers' text files, which each have one header of a fixed form above their rows."""

import math
import re
from dataclasses import replace

from fatigue_cli.core.signals.recording import TimeBase
from fatigue_cli.files.histories.formats.binary import stated_time_base
from fatigue_cli.files.histories.formats.described import (
    Cursor,
    DescribedRecording,
    Tables,
    is_row,
    separator_after,
    starting,
)
from fatigue_cli.files.histories.recordings import Sampling
from fatigue_cli.files.histories.time_columns import Moments, seconds_in
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.dialect import Dialect, either_number, trimmed
from fatigue_cli.files.tables.header import Header
from fatigue_cli.files.tables.options import SEPARATORS, ReadOptions

_KEYENCE_UNITS = ("Unit", "単位", "単位".encode("cp932").decode("cp1252"))


def open_toa5(stream: Stream, options: ReadOptions) -> DescribedRecording:
    """Campbell Scientific's TOA5: a line each for the logger, the names, the units and the processing."""
    cursor = Cursor(stream, options)
    dialect = Dialect(options.separator_mark or separator_after("TOA5", cursor.take()))

    def tables() -> Tables:
        while True:
            while not (names := cursor.take()).text.strip(" \t,;"):
                pass
            units, _ = cursor.take(), cursor.take()
            yield Header(names.number, units.number, dialect.split(names.text), dialect.split(units.text))
            yield from cursor.until(starting('"?TOA5'))  # where files are joined end to end
            if not cursor.peek():
                return
            cursor.take()

    return DescribedRecording(cursor, tables(), dialect.separator)


def open_catman(stream: Stream, options: ReadOptions) -> DescribedRecording:
    """HBM catman's text export: settings, a header that starts with names and units, and the rows.

    An empty line stands between each of those and the next.
    """
    cursor, settings = Cursor(stream, options), dict[str, str]()
    while (text := cursor.take().text.strip(" \t,;")) or "CHANNELS" not in settings:
        key, _, value = text.partition(":")
        settings[key] = value.strip()
    marks = {str(ord(mark)): mark for mark in SEPARATORS.values()}
    dialect = Dialect(options.separator_mark or marks.get(settings.get("SEPARATOR", ""), "\t"))
    names, units, steps = cursor.take(), cursor.take(), list[str]()
    starts: list[str] = []
    while (text := cursor.take().text).strip(" "):  # a line of separators alone is still part of the header
        starts = dialect.split(text) if re.match("T0 *=", text) else starts
        steps = dialect.split(text) if re.match("dt *=", text) else steps

    def tables() -> Tables:
        yield Header(names.number, units.number, dialect.split(names.text), dialect.split(units.text))
        rows = 0
        for chunk in cursor.until():
            rows += chunk.filled()
            yield chunk
        if rows < (announced := either_number(settings.get("MAXLINES", "")) or 0):
            text = f"the header announces {announced:,.0f} rows, but {rows:,} follow. Check the file."
            cursor.notes.append(("data-short", text, names.number))

    recording = DescribedRecording(cursor, tables(), dialect.separator)
    stated = {
        each: time_base
        for each, cell in zip(recording.columns, steps, strict=False)
        if (time_base := _dt(cell))
    }
    dates = Moments()
    for column, time_base in stated.items():
        began = dates.seconds("".join(starts[column.number - 1 : column.number]).partition("=")[2].strip())
        recording.sampling[column] = Sampling(time_base.step or 0.0, None if math.isnan(began) else began)
    if not recording.time_base or len({*stated.values()}) > 1:
        recording.own_time_bases = {**stated}
        shortest = min((time_base.step or 0.0 for time_base in stated.values()), default=0.0)
        recording.slower = {each for each, time_base in stated.items() if time_base.step != shortest}
        recording.select(recording.numeric[:1])
    return recording


def _dt(cell: str) -> TimeBase | None:
    """The time base in a cell such as `dt =5 ms`, or None."""
    found = re.fullmatch(r"dt *= *([\d.,]+) *(\w+)", cell)
    unit = seconds_in(found[2]) if found else None
    return stated_time_base(either_number(found[1]), 0.0, unit) if found and unit else None


class _Stamped(DescribedRecording):
    """Its rows are stamped to the second, and the column at `place` counts parts of `unit` seconds."""

    def __init__(self, cursor: Cursor, tables: Tables, separator: str, place: int, unit: float) -> None:
        self._place, self._unit = place, unit
        super().__init__(cursor, tables, separator, roles={place + 1: "index"})

    def _reading(self, cells: list[str]) -> float:
        parts = self.rows.dialect.number("".join(cells[self._place : self._place + 1]))
        return super()._reading(cells) + (float("nan") if parts is None else parts) * self._unit


def open_graphtec(stream: Stream, options: ReadOptions) -> DescribedRecording:
    """Graphtec's CSV: settings, names and units. A row has a number, a stamp, its `ms` and the channels."""
    cursor = Cursor(stream, options)
    names, units = cursor.take(), cursor.take()
    dialect = Dialect(options.separator_mark or separator_after(r"^[^,;\t]*?", names))
    while not ((line := cursor.peek()) and is_row(dialect.split(line.text))):
        names, units = units, cursor.take()
    over, under = dialect.split(names.text), dialect.split(units.text)
    place = next((at for at, name in enumerate(over[:4]) if name in ("ms", "us")), 1)

    def tables() -> Tables:
        yield Header(names.number, units.number, over, [""] * (place + 1) + under[place + 1 :])
        for chunk in cursor.until():  # blanks after a sign would keep every row from the fast reader
            yield replace(chunk, text=re.sub(r"- +", "-", re.sub(r"\+ +", "+", chunk.text)))

    if unit := seconds_in("".join(over[place : place + 1])):
        return _Stamped(cursor, tables(), dialect.separator, place, unit)
    return DescribedRecording(cursor, tables(), dialect.separator)


def open_keyence(stream: Stream, options: ReadOptions) -> DescribedRecording:
    """Keyence's CSV: #EndHeader starts the names, and a row starts with a stamp and its microseconds."""
    cursor = Cursor(stream, options)
    dialect = Dialect(options.separator_mark or separator_after("#BeginHeader", cursor.take()))

    def tables() -> Tables:
        while cursor.peek():
            units: list[str] = []
            while not (line := cursor.take()).text.startswith("#EndHeader"):
                units = dialect.split(line.text)[2:] if line.text.startswith(_KEYENCE_UNITS) else units
            yield Header(
                line.number, line.number, ["time", "us", *dialect.split(line.text)[2:]], ["", "", *units]
            )
            yield from cursor.until(starting("#Begin"))
            sum(1 for _ in cursor.until(starting("#BeginHeader")))  # the marks that the operator set

    return _Stamped(cursor, tables(), dialect.separator, 1, 1e-6)


def open_oscilloscope(stream: Stream, options: ReadOptions) -> DescribedRecording:
    """Rigol's CSV: the last two names are Start and Increment, and their values stand under them."""
    cursor = Cursor(stream, options)
    names, units = cursor.take(), cursor.take()
    dialect = Dialect(options.separator_mark or separator_after("(?i:start)", names))
    channels, below = trimmed(dialect.split(names.text))[:-2], dialect.split(units.text)
    start, step = map(either_number, [*below[len(channels) :], "", ""][:2])

    def tables() -> Tables:
        yield Header(names.number, units.number, channels, below[: len(channels)])
        yield from cursor.until()

    roles = {number: "index" if name == "X" else "value" for number, name in enumerate(channels, 1)}
    recording = DescribedRecording(cursor, tables(), dialect.separator, roles=roles)
    recording.set_time_base(stated_time_base(step, start))
    return recording
