"""NumPy's .npy files: one history, a table with a column for each, or records with named fields."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.lib import format as npy_format

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files import limits
from fatigue_cli.files.histories.formats.binary import REAL, Array, Channel, ChannelRecording
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.options import ReadOptions

HEADER_BYTES = 2**16
RECORD_BYTES = 2**20


class NpyRecording(ChannelRecording):
    """Reads the bytes itself, so nothing is ever unpickled and memory does not follow the file's size."""

    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        self.name, (self._file, size) = stream.name, stream.seekable()
        shape, self._by_column, self._type = self._read_header()
        self._fields = self._type.names or ()
        sizes = [size for size in shape if size != 1] or [1]  # a single row is one history too
        if len(sizes) > (1 if self._fields else 2) or min(sizes) <= 0:
            raise InputError(
                f"{self.name}: holds an array of shape {shape}. Save one with a row for each sample."
            )
        self._length, self._width = (*sizes, 1)[:2]
        width = len(self._fields) or self._width
        if width > limits.COLUMNS:
            raise InputError(
                f"{self.name}: has {width:,} columns, over the limit of {limits.COLUMNS:,}. "
                "Save it transposed, with a row for each sample."
            )
        self._start = self._file.tell()
        spare = size - self._start - self._length * self._width * self._type.itemsize
        if spare < 0:
            raise InputError(
                f"{self.name}: is cut off: its header announces {self._length:,} rows, and the data ends "
                "early. Copy or save the file again."
            )
        super().__init__(stream.name, [self._channel(at) for at in range(width)])
        self.facts["data_type"] = "records" if self._fields else self._type.name
        if self._width > self._length:
            self.warn(
                "wide-array",
                f"has {self._length:,} rows and {self._width:,} columns, and each column is read as a "
                "history. If each row is a history, transpose the array.",
            )
        if spare:
            self.warn("data-past-end", "has more data after its first array. Only the first array is read.")

    def _read_header(self) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
        start = io.BytesIO(self._file.read(HEADER_BYTES))
        try:
            with warnings.catch_warnings(action="ignore"):
                old = npy_format.read_magic(start) == (1, 0)
                read = npy_format.read_array_header_1_0 if old else npy_format.read_array_header_2_0
                shape, by_column, dtype = read(start, max_header_size=HEADER_BYTES)
        except Exception as error:  # the header is a Python literal, and fails in as many ways as one
            raise InputError(f"{self.name}: its .npy header is damaged. Save the array again.") from error
        self._file.seek(start.tell())
        if (
            dtype.hasobject
            or not (dtype.names or dtype.kind in REAL)
            or not 0 < dtype.itemsize <= RECORD_BYTES
        ):
            raise InputError(f"{self.name}: holds {dtype.name[:40]} values. Save an array of real numbers.")
        return shape, by_column, dtype

    def _channel(self, at: int) -> Channel:
        if not self._fields:
            return Channel("", "", self._length)
        # NumPy's reader for the older headers takes a UTF-8 name as Latin-1.
        with_utf8 = self._fields[at].encode("latin-1", "replace").decode("utf-8", "replace")
        name = self._fields[at] if "\ufffd" in with_utf8 else with_utf8
        return Channel(name, "", self._length, self._type[at].kind)

    def _stored_together(self, columns: Sequence[Column]) -> int:
        return max(1, self._width * self._type.itemsize // 8)

    def _slice(self, columns: Sequence[Column], start: int, stop: int) -> list[Array]:
        places, count = [column.number - 1 for column in columns], stop - start
        if self._by_column and not self._fields:  # in Fortran's order, one whole column follows another
            return [self._stored(at * self._length + start, count) for at in places]
        table = self._stored(start * self._width, count * self._width)
        return [table[self._fields[at]] if self._fields else table[at :: self._width] for at in places]

    def _stored(self, position: int, count: int) -> Array:
        self._file.seek(self._start + position * self._type.itemsize)
        return np.frombuffer(self._file.read(count * self._type.itemsize), self._type)
