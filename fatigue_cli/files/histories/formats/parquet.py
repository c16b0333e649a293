"""Apache Parquet tables, through pyarrow, a batch of rows at a time."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from importlib import import_module
from typing import Any

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.signals.recording import Column, TimeBase
from fatigue_cli.files.headings.columns import describe
from fatigue_cli.files.histories.columns import find_role
from fatigue_cli.files.histories.formats import binary
from fatigue_cli.files.histories.formats.binary import Array, Channel, ChannelRecording, damaged
from fatigue_cli.files.histories.time_columns import find_time_base
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.options import ReadOptions

_NUMBERS = ("int", "uint", "halffloat", "float", "double", "decimal")
_TIMES = ("timestamp", "date", "duration", "time")


class ParquetRecording(ChannelRecording):
    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        library, self.name = import_module("pyarrow.parquet"), stream.name
        with self._guard():
            self._file = library.ParquetFile(
                stream.seekable()[0], buffer_size=2**20, pre_buffer=False, page_checksum_verification=True
            )
            self._fields, about = list(self._file.schema_arrow), self._file.metadata
            self._rows = about.num_rows
            if self._rows != sum(about.row_group(at).num_rows for at in range(about.num_row_groups)):
                raise damaged(self.name, "Parquet", "it gives two different counts of its rows")
            indexes = json.loads((about.metadata or {}).get(b"pandas", b"{}")).get("index_columns", ())
            ranges = [each for each in indexes if isinstance(each, dict) and each.get("kind") == "range"]
            index, axis = _index_time_base(ranges, self._rows), str(ranges[0].get("name")) if ranges else ""
            channels = [
                _described(field, self._rows)._replace(fallback=index, axis=axis) for field in self._fields
            ]
        if len({field.name for field in self._fields}) < len(self._fields):
            raise InputError(f"{self.name}: has two columns with the same name. Rename either column.")
        super().__init__(self.name, channels)
        for column in self.columns:
            if column.role == "text" and column.name.lower() in binary.UNIT_NAMES:
                self.warn_of_unit(column.label, str(self._head([column], 1)[column][0]))
        notes = (about.metadata or {}).get(b"PANDAS_ATTRS", b"").decode("unicode_escape", "replace")
        if "unit" in notes.lower():
            for text in dict.fromkeys(re.findall(r'"([^"]{1,20})"[,}\]]', notes)):
                self.warn_of_unit("the note that pandas saved with the table", text)

    def _guard(self) -> AbstractContextManager[None]:
        return binary.library_errors(damaged(self.name, "Parquet"))

    def _pieces(self, columns: Sequence[Column], length: int) -> Iterator[list[Array]]:
        return binary.guarded(self._batches(columns, length), self._guard)

    def _batches(self, columns: Sequence[Column], length: int) -> Iterator[list[Array]]:
        names, rows = [self._fields[column.number - 1].name for column in columns], 0
        step = max(1, min(length, binary.VALUES_AT_A_TIME // len(columns)))
        for batch in self._file.iter_batches(step, columns=names, use_threads=False):
            rows += batch.num_rows
            yield [_as_array(batch.column(name)) for name in names]
        if rows != self._rows:
            raise damaged(self.name, "Parquet", f"it claims {self._rows:,} rows, and holds {rows:,}")


def _described(field: Any, rows: int) -> Channel:
    stored, given = str(field.type), {key.lower(): text for key, text in (field.metadata or {}).items()}
    kind = "f" if stored.startswith(_NUMBERS) else "M" if stored.startswith(_TIMES) else "O"
    is_index = field.name.startswith("__index_level_")  # as pandas stores one that has no name
    unit = (given.get(b"unit") or given.get(b"units") or b"").decode("utf-8", "replace")
    return Channel("index" if is_index else field.name, unit, rows, kind, is_index=is_index)


def _index_time_base(ranges: list[dict[str, Any]], rows: int) -> TimeBase | None:
    """The time base of an evenly spaced index of times, which pandas saves in its metadata alone."""
    for index in ranges:
        if index.get("name"):
            times, column = (
                range(index["start"], index["stop"], index["step"]),
                describe(1, str(index["name"])),
            )
            # Another program may have dropped rows and kept the metadata.
            if len(times) == rows > 0 and find_role(column, times[:8], first=False)[0] == "time":
                found = find_time_base({column: times[:8]})
                if found and (stated := binary.stated_time_base(times.step, times.start, found.unit)):
                    return replace(stated, assumed=found.assumed)
    return None


def _as_array(values: Any) -> Array:
    stored = str(values.type)
    if stored.startswith("decimal"):
        values = values.cast("float64")
    elif stored.startswith(("time32", "time64")):  # a time of day
        values = values.cast(f"int{stored[4:6]}").cast("int64").cast(f"duration{stored[6:]}")
    return values.to_numpy(zero_copy_only=False)
