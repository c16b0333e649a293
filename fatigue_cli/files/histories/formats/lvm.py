"""LabVIEW measurement files (.lvm), by National Instruments' specification.

A header for the file is followed by segments. A segment may have a header of its own, whose lines hold a tag
and then a value above each column; a line of names, which starts with X_Value, comes after it.
"""

import math
import re
from collections.abc import Sequence

from fatigue_cli.core.signals.recording import Column, TimeBase
from fatigue_cli.files.headings.columns import describe
from fatigue_cli.files.histories.columns import named_role
from fatigue_cli.files.histories.formats.binary import stated_time_base, step_is_made_up
from fatigue_cli.files.histories.formats.described import (
    Cursor,
    DescribedRecording,
    Tables,
    separator_after,
    starting,
)
from fatigue_cli.files.histories.recordings import Sampling
from fatigue_cli.files.histories.time_columns import Moments, seconds_in
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.dialect import Dialect, either_number, trimmed
from fatigue_cli.files.tables.header import Header
from fatigue_cli.files.tables.options import ReadOptions

END_OF_HEADER, SPECIAL, END_OF_SPECIAL = "***End_of_Header***", "***Start_Special***", "***End_Special***"
X = "X_Value"
_TAG = starting(r'"?(?:\*\*\*|X_Value|Channels|Notes|Test_|UUT_|LabVIEW Measurement)')
_Tags = dict[str, list[str]]  # the cells of each line, with its tag in the place of the first column


class LvmRecording(DescribedRecording):
    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        self._cursor = cursor = Cursor(stream, options)
        above = [cursor.take()]
        while END_OF_HEADER not in above[-1].text:
            above.append(cursor.take())
        marks = (
            separator_after('^"?Separator', line) for line in above if re.match('"?Separator', line.text)
        )
        self._dialect = Dialect(options.separator_mark or next(marks, "\t"))
        given = {cells[0]: cells[1] for line in above if len(cells := self._dialect.split(line.text)) > 1}
        self._x_columns = given.get("X_Columns", "One")
        self._timed = self._x_columns != "No"
        self._segment: _Tags = {}  # the header of the first one
        roles: dict[int, str] = {}
        decimal = given.get("Decimal_Separator")
        super().__init__(
            cursor,
            self._tables(roles),
            self._dialect.separator,
            decimal if decimal in (".", ",") else None,
            roles,
        )
        self.numeric = tuple(column for column in self.numeric if column.role != "text")
        self._channel_of_times = None if self._timed else self.time_base
        counts = {each: self._number("Samples", each.number - 1) or 0 for each in self.numeric}
        self.slower = {each for each, count in counts.items() if 0 < count < max(counts.values())}
        dates = Moments()
        for column in self.numeric:
            if _above(self._segment, "X_Dimension", column.number - 1) in ("", "Time"):  # others have warned
                self.axes[column] = _above(self._segment, "X_Unit_Label", column.number - 1)
            if column.role == "value" and (stated := self._stated(column)) and stated.step:
                began = dates.seconds(
                    " ".join(_above(self._segment, tag, column.number - 1) for tag in ("Date", "Time"))
                )
                # X0 counts from the channel's Date and Time, unless it is itself the seconds since 1904.
                undated = math.isnan(began) or abs(stated.start) > 1e9
                self.sampling[column] = Sampling(stated.step, stated.start + (0 if undated else began))

    def select(self, channels: Sequence[Column]) -> None:
        time_bases = {column: self._time_base_of(column) for column in channels if column.role == "value"}
        if len({time_base.step for time_base in map(self._stated, time_bases) if time_base}) > 1:
            self._without_time_base()
        elif time_bases:
            self.set_time_base(next(iter(time_bases.values())))

    def _number(self, tag: str, place: int) -> float | None:
        return either_number(_above(self._segment, tag, place))

    def _made_up(self, place: int) -> bool:
        step, samples = self._number("Delta_X", place), self._number("Samples", place)
        return step_is_made_up(step, samples, _above(self._segment, "Date", place))

    def _unit(self, place: int) -> float | None:
        """The seconds in a unit of the channel's X."""
        label = _above(self._segment, "X_Unit_Label", place)
        return seconds_in(describe(1, label).unit_text or label or "s")

    def _stated(self, column: Column) -> TimeBase | None:
        if self._made_up(at := column.number - 1) or not (unit := self._unit(at)):
            return None
        return stated_time_base(self._number("Delta_X", at), self._number("X0", at) or 0.0, unit)

    def _time_base_of(self, column: Column) -> TimeBase | None:
        if _above(self._segment, "X_Dimension", column.number - 1) not in ("", "Time"):
            return None
        if not self._timed:
            return self._stated(column) or self._channel_of_times
        # A lone X column is that of the channel with the most samples.
        if self._x_columns == "One" and column in self.slower and (stated := self._stated(column)):
            return stated
        times = next((each for each in self.columns[column.number - 1 :: -1] if each.heading == X), None)
        return TimeBase(times, unit=unit) if times and (unit := self._unit(column.number - 1)) else None

    def _tables(self, roles: dict[int, str]) -> Tables:
        cursor, tags, rows, names = self._cursor, _Tags(), 0, None
        start = cursor.options.header_line or 0
        while line := cursor.peek():
            cells = self._dialect.split(line.text)
            if names and not _TAG.match("\n" + line.text):
                for chunk in cursor.until(_TAG):
                    rows += chunk.filled()
                    if names.number >= start:
                        yield chunk
            elif cells[:1] == [SPECIAL]:
                while END_OF_SPECIAL not in cursor.take("a special block").text:
                    pass
            elif cells[:1] == [X]:
                names, rows = cursor.take(), 0
                if names.number >= start:
                    yield self._header(names.number, trimmed(cells), tags, roles)
            elif any(cells):
                tags, names = self._segment_header(), None
            else:
                cursor.take()
        stated = either_number(_above(tags, "Samples", 1)) or 0
        if names and rows < stated:
            text = f"the header announces {stated:,.0f} samples, but {rows:,} follow. Check the file."
            cursor.notes.append(("data-short", text, names.number))

    def _segment_header(self) -> _Tags:
        tags: _Tags = {}
        while END_OF_HEADER not in (line := self._cursor.take("a segment's header")).text:
            cells = self._dialect.split(line.text)
            tags.setdefault("".join(cells[:1]), cells)
        return tags

    def _header(self, line: int, names: list[str], tags: _Tags, roles: dict[int, str]) -> Header:
        units = ["" if name == X else _above(tags, "Y_Unit_Label", at) for at, name in enumerate(names)]
        if not roles:
            self._segment = tags
            self._timed &= not self._made_up(1) or self._number("Samples", 1) == 1  # or X only counts
            for at in range(len(names)):  # where LabVIEW had no times, a channel may hold the times
                if self._number("Samples", at) == 0:
                    roles[at + 1] = "text"
                elif not self._made_up(at) or named_role(describe(1, names[at], units[at])) != "time":
                    roles[at + 1] = "value"
            roles |= {at: "time" if self._timed else "text" for at, name in enumerate(names, 1) if name == X}
            roles |= {len(names): "text"} if names[-1] == "Comment" else {}
            if (across := _above(tags, "X_Dimension", 1)) not in ("", "Time"):
                text = f"its x axis is {across[:40]}, not time. Check that the values are a load history."
                self._cursor.notes.append(("not-over-time", text, line))
        elif not self._timed and trimmed(tags.get("Delta_X", [])) != trimmed(
            self._segment.get("Delta_X", [])
        ):
            text = "the time step changes, but all times and hours use the first step. Split the file here."
            self._cursor.notes.append(("step-changes", text, line))
        return Header(line, line, names, units)


def _above(tags: _Tags, tag: str, place: int) -> str:
    return "".join(tags.get(tag, [])[place : place + 1])
