"""RPC III time histories (.rsp, .rpc, .drv), by the layout that MTS publishes.

The header is records of 128 bytes (a key of 32, a value of 96) in blocks of 512. The data is in groups:
PTS_PER_GROUP points of the first channel, then as many of the second, and so on. The last group is padded.
Zeros fill the last frame, and HALF_FRAMES adds half a frame without data at each end.
"""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import parse_number
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files import limits
from fatigue_cli.files.encoding import decoded
from fatigue_cli.files.histories.formats import binary
from fatigue_cli.files.histories.formats.binary import (
    COPY_AGAIN,
    Array,
    Channel,
    ChannelRecording,
    stated_time_base,
)
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.options import ReadOptions

BLOCK_BYTES, RECORD_BYTES, KEY_BYTES = 512, 128, 32
BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
DATA_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}
SEARCHED_POINTS = 2**15  # at the end of each channel, for the zeros that fill it
TAPER = 0.01  # of its largest value: a signal that ends below this has come down to 0


class _Header:
    def __init__(self, file: BinaryIO, name: str) -> None:
        self.name = name
        self.values: dict[str, str] = {}
        self._clashes: set[str] = set()
        first = self._read(file, BLOCK_BYTES)
        self._take(first[: 3 * RECORD_BYTES])
        size = self.count("NUM_HEADER_BLOCKS", most=limits.RPC_HEADER_BYTES // BLOCK_BYTES) * BLOCK_BYTES
        records = self.count("NUM_PARAMS", most=size // RECORD_BYTES)
        self._take((first + self._read(file, size - BLOCK_BYTES))[3 * RECORD_BYTES : records * RECORD_BYTES])

    def _read(self, file: BinaryIO, size: int) -> bytes:
        data = file.read(size)
        if len(data) < size:
            raise InputError(f"{self.name}: is cut off inside its RPC III header. {COPY_AGAIN}")
        return data

    def _take(self, records: bytes) -> None:
        for start in range(0, len(records), RECORD_BYTES):
            key = decoded(records[start : start + KEY_BYTES]).upper()
            value = decoded(records[start + KEY_BYTES : start + RECORD_BYTES])
            value = value[1:-1].strip() if value[:1] + value[1:][-1:] in ('""', "''") else value
            if self.values.setdefault(key, value) != value:
                self._clashes.add(key)

    def text(self, key: str, default: str | None = None) -> str:
        value = self.values.get(key, default)
        if value is None or key in self._clashes:
            fault = "has no" if value is None else "has two different values of"
            raise InputError(f"{self.name}: its RPC III header {fault} {key}. {COPY_AGAIN}")
        return value

    def error(self, key: str, rule: str, remedy: str = COPY_AGAIN) -> InputError:
        return InputError(
            f"{self.name}: its RPC III header gives {key} as '{self.text(key)}', {rule}. {remedy}"
        )

    def number(self, key: str) -> float:
        value = parse_number(self.text(key).upper().replace("D", "E"))
        if value is None:
            raise self.error(key, "which is not a number")
        return value

    def count(self, key: str, most: int = 2**40) -> int:
        value = self.number(key)
        if value != int(value) or not 1 <= value <= most:
            raise self.error(key, f"but it must be a whole number from 1 to {most:,}")
        return int(value)

    def choice(self, key: str, known: Sequence[str]) -> str:
        """One of `known`, of which the first is the default."""
        value = self.text(key, known[0]).upper()
        if value not in known:
            raise self.error(
                key, f"but only {' or '.join(known)} can be read", "Export it in that form, or as CSV."
            )
        return value


class RpcRecording(ChannelRecording):
    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        self._file, size = stream.seekable()
        self._header = header = _Header(self._file, stream.name)
        self.name, self._start = stream.name, self._file.tell()
        header.choice("FILE_TYPE", ["TIME_HISTORY"])
        order = BYTE_ORDERS[header.choice("FORMAT", list(BYTE_ORDERS))]
        data_type = header.choice("DATA_TYPE", list(DATA_TYPES))
        self._type = np.dtype(order + DATA_TYPES[data_type])
        self._group = header.count("PTS_PER_GROUP")
        self._width = header.count("CHANNELS", most=limits.COLUMNS)
        frame = header.count("PTS_PER_FRAME")
        framed = header.count("FRAMES") * frame
        stated = (
            header.count("SAMPLES", most=framed) if header.text("SAMPLES", "0") not in ("0", "") else None
        )
        # Padding is needed only to find the next channel, so a lone channel may lack it.
        held = (size - self._start) // self._type.itemsize
        held = held if self._width == 1 else held // (self._width * self._group) * self._group
        if held < (stated or framed):
            raise InputError(
                f"{self.name}: is cut off: its header announces {self._width:,} channels of "
                f"{stated or framed:,} points, and the data ends early. {COPY_AGAIN}"
            )
        self._first, stop = self._between_half_frames(frame, framed, held)
        filling = 0 if stated else self._filling(max(self._first, stop - max(frame, self._group)), stop)
        points = min(stated, held - self._first) if stated else stop - filling - self._first
        step = parse_number(header.values.get("DELTA_T", "").upper().replace("D", "E"))
        named = (
            [header.text(f"{key}.CHAN_{at + 1}", "") for key in ("DESC", "UNITS")]
            for at in range(self._width)
        )
        super().__init__(
            self.name,
            [
                Channel(name, unit, points, time_base=stated_time_base(step), is_time=None if step else False)
                for name, unit in named
            ],
        )
        self.facts = {"data_type": data_type.lower().replace("_", " "), "time_step": step}
        self.header = header.values
        if filling:
            text = f"the last {filling:,} points of every channel are 0. They seem to pad the last frame,"
            self.warn("zero-filling", f"{text} and are left out. If they are real, export the file as CSV.")
        if self._width > 1 and (parse_number(header.values.get("PARTITIONS", "")) or 1) > 1:
            text = "has several partitions, which programs read in different ways. They are read here as one."
            self.warn("partitions", f"{text} Check the channel's extremes in the program that wrote it.")
        if (repeats := parse_number(header.values.get("REPEATS", "")) or 1) > 1:
            text = (
                f"its header gives REPEATS as {repeats:g}, but one repeat here is a single pass of its data."
            )
            self.warn("repeats-not-applied", f"{text} For the life in whole runs, divide by {repeats:g}.")
        padded = -(-max(stop, framed) // self._group) * self._group * self._width * self._type.itemsize
        self._file.seek(min(size, self._start + padded))
        if not stated and self._file.read(8 * BLOCK_BYTES).strip(b"\0\x1a \r\n"):
            announced = f"the {framed:,} points per channel that its header announces"
            self.warn("data-past-end", f"goes on past {announced}. The rest is not read.")

    def _between_half_frames(self, frame: int, framed: int, held: int) -> tuple[int, int]:
        """Where the data starts and stops. MTS does not say whether FRAMES counts the two half frames."""
        if self._header.choice("HALF_FRAMES", ["0", "1", ""]) != "1":
            return 0, framed
        half = frame // 2
        if not self._are_zero(0, half):  # then they hold data after all, and nothing is left out
            return 0, framed if self._are_zero(framed, min(framed + frame, held)) else min(
                framed + frame, held
            )
        later = min(framed + half, held)
        return half, framed - half if framed > frame and self._are_zero(framed - half, later) else later

    def _are_zero(self, start: int, stop: int) -> bool:
        step = max(1, binary.VALUES_AT_A_TIME // self._width)
        spans = ((at, min(at + step, stop)) for at in range(start, stop, step))
        return not any(run.any() for span in spans for run in self._runs(range(self._width), *span))

    def _filling(self, start: int, stop: int) -> int:
        """How many zeros end every channel. None count if all channels come down to 0 by themselves."""
        if not self._are_zero(stop - 1, stop):
            return 0
        start = max(self._first, stop - min(2 * (stop - start), SEARCHED_POINTS, 2**23 // self._width))
        with np.errstate(invalid="ignore"):
            ends = np.nan_to_num(np.array(self._runs(range(self._width), start, stop), np.float32)).astype(
                float
            )
        if not (used := np.flatnonzero(ends.any(axis=0))).size or not used[-1]:
            return 0
        data, zeros = ends[:, : used[-1] + 1], stop - start - int(used[-1]) - 1
        # A single 0 may well be a sample, unless it is out of the signal's reach.
        reach = TAPER * np.abs(data).max(axis=1) if zeros > 1 else 2 * np.abs(np.diff(data)).max(axis=1)
        return zeros if (np.abs(data[:, -1]) > reach).any() else 0

    def _scale(self, column: Column) -> float:
        if self._type.kind == "f":
            return 1.0
        key = f"SCALE.CHAN_{column.number}"
        if abs(scale := self._header.number(key)) > 1e300:
            raise self._header.error(key, "which is too large")
        return scale

    def _stored_together(self, columns: Sequence[Column]) -> int:
        return self._width

    def _slice(self, columns: Sequence[Column], start: int, stop: int) -> list[Array]:
        runs = self._runs([column.number - 1 for column in columns], self._first + start, self._first + stop)
        with np.errstate(invalid="ignore"):  # a signalling NaN is reported as any other
            return [run.astype(float) * self._scale(each) for run, each in zip(runs, columns, strict=True)]

    def _runs(self, places: Sequence[int], start: int, stop: int) -> list[Array]:
        """The points of the channels at `places` from `start` up to `stop`, as they are stored."""
        group, width = self._group, self._width
        first, last = start // group, (stop - 1) // group
        if last - first > 1:  # short groups are read whole
            table = self._stored(first * width * group, (last + 1 - first) * width * group)
            runs = (table.reshape(-1, width, group)[:, place].ravel() for place in places)
            return [run[start - first * group : stop - first * group] for run in runs]
        parts = [(at, max(start, at * group), min(stop, (at + 1) * group)) for at in range(first, last + 1)]
        return [
            np.concatenate(
                [self._stored((at * width + place) * group + a % group, b - a) for at, a, b in parts]
            )
            for place in places
        ]

    def _stored(self, position: int, count: int) -> Array:
        self._file.seek(self._start + position * self._type.itemsize)
        size = count * self._type.itemsize
        return np.frombuffer(self._file.read(size).ljust(size, b"\0"), self._type)
