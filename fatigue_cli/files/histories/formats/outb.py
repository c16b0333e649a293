"""OpenFAST's binary output (.outb), laid out as NREL's own readers take it.

The header has the form's number, the counts of channels and steps, two numbers for the time, each channel's
slope and offset, a description, the names and the units. A row for each step follows, without its time.
"""

from collections.abc import Sequence

import numpy as np

from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files import limits
from fatigue_cli.files.encoding import decoded
from fatigue_cli.files.histories.formats.binary import (
    Array,
    Channel,
    ChannelRecording,
    damaged,
    stated_time_base,
)
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.options import ReadOptions

WITH_TIMES, AS_FLOATS, WITH_NAME_LENGTH = 1, 3, 4  # form 2: scaled integers, a step, 10-letter names


class OutbRecording(ChannelRecording):
    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        self.name, (self._file, self._size) = stream.name, stream.seekable()
        form = self._count("<i2")
        letters = self._count("<i2") if form == WITH_NAME_LENGTH else 10
        self._width, steps = self._count("<i4", limits.COLUMNS), self._count("<i4")
        self._time = self._take("<f8", 2).tolist()  # a slope and an offset, or else a start and a step
        self._type = np.dtype("<f8" if form == AS_FLOATS else "<i2")
        self._scaling = None if form == AS_FLOATS else self._take("<f4", 2 * self._width).reshape(2, -1)
        self._take("u1", int(self._take("<i4", 1)[0]))
        names, units = ([decoded(each) for each in self._take(f"S{letters}", self._width + 1)] for _ in "12")
        self._times_at = self._file.tell() if form == WITH_TIMES else None
        self._rows_at = self._file.tell() + 4 * steps * (form == WITH_TIMES)
        if (spare := self._size - self._rows_at - steps * self._width * self._type.itemsize) < 0:
            raise damaged(self.name, "OpenFAST", f"it claims {steps:,} steps, and the data ends early")
        time_base = None if form == WITH_TIMES else stated_time_base(*self._time[::-1])
        channels = [
            Channel(name, unit, steps, time_base=time_base, is_time=at == 0)
            for at, (name, unit) in enumerate(zip(names, units, strict=True))
        ]
        super().__init__(self.name, channels)
        self.facts["data_type"] = self._type.name
        if spare:
            self.warn(
                "data-past-end", f"goes on past the {steps:,} steps that it announces. The rest is not read."
            )

    def _take(self, kind: str | np.dtype, count: int) -> Array:
        size = count * np.dtype(kind).itemsize
        if not 0 <= size <= self._size - self._file.tell():
            raise damaged(self.name, "OpenFAST", "its header runs past its end")
        return np.frombuffer(self._file.read(size), kind)

    def _count(self, kind: str, most: int = 2**31) -> int:
        if not 0 < (count := int(self._take(kind, 1)[0])) <= most:
            raise damaged(self.name, "OpenFAST", f"its header gives a count of {count:,}")
        return count

    def _stored_together(self, columns: Sequence[Column]) -> int:
        return self._width

    def _slice(self, columns: Sequence[Column], start: int, stop: int) -> list[Array]:
        self._file.seek(self._rows_at + start * self._width * self._type.itemsize)
        rows = self._take(self._type, (stop - start) * self._width).reshape(-1, self._width)
        with np.errstate(all="ignore"):  # a slope of 0 makes gaps
            return [self._values(rows, column.number - 2, start) for column in columns]

    def _values(self, rows: Array, at: int, start: int) -> Array:
        if at >= 0 and self._scaling is None:
            return rows[:, at]
        if at >= 0 and self._scaling is not None:
            slope, offset = self._scaling[:, at].astype(float)
            return (rows[:, at] - offset) / slope
        if self._times_at is None:
            return self._time[0] + self._time[1] * np.arange(start, start + len(rows))
        self._file.seek(self._times_at + 4 * start)
        return (self._take("<i4", len(rows)) - self._time[1]) / self._time[0]
