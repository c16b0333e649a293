"""MATLAB's level 5 files (saved with -v6 or -v7), through SciPy, which reads each variable whole.

A vector is a channel, a matrix has one in each column, and the fields of a structure count as variables.
"""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.signals.recording import Column, TimeBase
from fatigue_cli.files import limits
from fatigue_cli.files.histories.formats.binary import (
    REAL,
    UNIT_NAMES,
    Array,
    Channel,
    ChannelRecording,
    damaged,
    library_errors,
    stated_time_base,
)
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.options import ReadOptions

HEADER_BYTES = 128
MATRIX, COMPRESSED = 14, 15  # types of element
PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
CELL, STRUCTURE, OBJECT, SPARSE = 1, 2, 3, 5  # classes of array
NUMERIC_CLASSES = range(6, 16)
COMPLEX = 0x800
DEEPEST = 40
RATES = ("fs", "rate", "samplerate", "samplingrate", "samplingfrequency")
STEPS = ("dt", "deltat", "timestep")
STARTS = ("t0", "tstart", "start", "starttime")


class MatRecording(ChannelRecording):
    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        from scipy.io import loadmat

        name, (file, size) = stream.name, stream.seekable()
        if size > limits.MAT_BYTES:
            raise _too_large(name)
        with library_errors(damaged(name, "MATLAB")):
            decompressed = _decompressed(file.read(), name)
            arrays = dict(_arrays(loadmat(decompressed, struct_as_record=False, squeeze_me=False)))
        del decompressed
        unread = [
            path for path, array in arrays.items() if array.dtype.kind not in REAL + "U" or array.ndim > 2
        ]
        arrays = {path: array for path, array in arrays.items() if path not in unread}
        texts = {
            path: str(arrays.pop(path).flat[0]) for path in list(arrays) if arrays[path].dtype.kind == "U"
        }
        self._vectors: list[Array] = []
        channels, wide = [], []
        scalars = {_plain(path): float(array.item()) for path, array in arrays.items() if array.size == 1}
        for path, array in arrays.items():
            (structure, _, field), step = path.rpartition("."), _time_base(scalars, path)
            starts = (scalars.get(_plain(f"{structure}.{word}".lstrip("."))) for word in STARTS)
            began = next((start for start in starts if start is not None), None)
            if f"{structure}.values" in arrays and re.search(r"\.signals(_\d+)?$", structure):  # Simulink's
                if field != "values":
                    continue
                label = texts.get(f"{structure}.label")
                structure, _, field = structure.rpartition(".")
                field = label or field
            wide += [path] * (1 < len(array) < array.shape[1])
            vectors = array if len(array) < array.shape[1] else array.T
            for at, vector in enumerate(vectors[: limits.COLUMNS + 1] if array.size > 1 else (), 1):
                heading = field if len(vectors) == 1 else f"{field} {at}"
                channels.append(
                    Channel(heading, "", len(vector), group=structure, fallback=step, began=began)
                )
                self._vectors.append(vector)
        super().__init__(name, channels)
        self.unread = ["an object such as a timeseries" if path == "None" else f"'{path}'" for path in unread]
        for column, base in self.bases.items():
            self._compare(column, base.time_base, channels[column.number - 1].fallback)
        for path, text in texts.items():
            if _plain(path.rpartition(".")[2]).endswith(UNIT_NAMES):
                self.warn_of_unit(f"the variable '{path}'", text)
        for path in wide:
            self.warn("wide-array", f"'{path}' has more columns than rows, so each row is read as a channel.")

    def _compare(self, column: Column, time_base: TimeBase | None, stated: TimeBase | None) -> None:
        """Warn if a vector of times disagrees with `fs`. The vector is used, as `fs` may be for other
        channels.
        """
        if not (time_base and time_base.column and time_base.assumed and stated and stated.step):
            return
        times = self._vectors[time_base.column.number - 1]
        step = (float(times[-1]) - float(times[0])) / (len(times) - 1) * time_base.unit
        if abs(step / stated.step - 1) > 0.05:
            text = (
                f"{time_base.column.label} goes in steps of {step:.4g} s and is taken as the time, though "
                f"another variable gives steps of {stated.step:.4g} s. If that variable is right, give its "
                "rate with --rate."
            )
            self._notices[column] = [self._notice("time-bases-disagree", text)]

    def _slice(self, columns: Sequence[Column], start: int, stop: int) -> list[Array]:
        return [self._vectors[column.number - 1][start:stop] for column in columns]


def _arrays(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Array]]:
    """The arrays and texts among `variables` and in their structures, with their MATLAB names."""
    for name, value in variables.items():
        if name.startswith("_") or not isinstance(value, np.ndarray) or not value.size:
            continue
        if value.dtype.kind in REAL and value.ndim > 2 and (flat := np.atleast_2d(value.squeeze())).ndim == 2:
            yield prefix + name, flat.T  # the last dimension is that of time
        elif value.dtype.kind != "O" and (value.size > 1 or value.dtype.kind != "c"):
            yield prefix + name, value
        elif value.dtype.kind == "O":
            for at, each in enumerate(value.ravel("F"), 1):
                path = prefix + name + (f"_{at}" if value.size > 1 else "")
                yield from (
                    _arrays(vars(each), f"{path}.") if hasattr(each, "_fieldnames") else _arrays({path: each})
                )


def _plain(path: str) -> str:
    return path.lower().replace("_", "")


def _time_base(scalars: dict[str, float], path: str) -> TimeBase | None:
    """What a lone number such as `fs` or `dt` says, beside the variable or in a structure around it."""
    while path:
        path = path.rpartition(".")[0]
        for word in RATES + STEPS:
            if value := scalars.get(_plain(f"{path}.{word}".lstrip("."))):
                return stated_time_base(1 / value if word in RATES else value)
    return None


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name}: is over {limits.MAT_BYTES // 2**30} GiB, the limit for a MATLAB file. Save fewer variables."
    )


def _decompressed(data: bytes, name: str) -> io.BytesIO:
    """The file without compression, and checked: SciPy trusts its types and sizes, and can crash on them."""
    order, whole = "<" if data[126:128] == b"IM" else ">", io.BytesIO()
    elements = partial(_elements, memoryview(data)[HEADER_BYTES:], order)
    # SciPy skips no padding between variables, so only without any does it see the same ones.
    if all(kind == MATRIX and len(body) % 8 == 0 for kind, body in elements()):
        for kind, body in elements():
            _check_matrix(kind, body, order, 0)
        return io.BytesIO(data)
    whole.write(data[:HEADER_BYTES])
    for kind, body in elements():
        if kind == COMPRESSED:
            kind, size = struct.unpack(order + "II", zlib.decompressobj().decompress(body[:1024], 8))
            if whole.tell() + size > limits.MAT_BYTES:
                raise _too_large(name)
            decompressor = zlib.decompressobj()
            ((kind, body),) = _elements(memoryview(decompressor.decompress(body, size + 16)), order)
            if not decompressor.eof:
                raise EOFError
        _check_matrix(kind, body, order, 0)
        whole.writelines([struct.pack(order + "II", kind, len(body)), body])
    whole.seek(0)
    return whole


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(order + "II", data, position)
        small = kind >> 16  # up to four bytes share the tag
        start, size = (position + 4, small) if small else (position + 8, size)
        if small > 4 or start + size > len(data):
            raise EOFError
        yield kind & 0xFFFF, data[start : start + size]
        position += 8 if small else 8 + size + (0 if kind == COMPRESSED else -size % 8)


def _check_matrix(kind: int, body: memoryview, order: str, depth: int) -> None:
    if kind != MATRIX or depth > DEEPEST:
        raise ValueError("an array is expected")
    if not body:
        return
    parts = list(_elements(body, order))
    flags = struct.unpack(order + "II", parts[0][1])[0]
    array_class = flags & 0xFF
    plain = [kind in PLAIN_TYPES for kind, _ in parts]
    if array_class <= max(NUMERIC_CLASSES):
        shape = struct.unpack(f"{order}{len(parts[1][1]) // 4}i", parts[1][1])
        # After its flags, shape and name, an array has so many plain parts; arrays follow in the first three.
        more = {CELL: 0, STRUCTURE: 2, OBJECT: 3, SPARSE: 3}.get(array_class, 1)
        more += bool(flags & COMPLEX) and array_class >= SPARSE
        if plain != [True] * (3 + more) + [False] * (len(parts) - 3 - more):
            raise ValueError("an array lacks a part")
        if min(shape) < 0 or (math.prod(shape) > len(body) and array_class != SPARSE):
            raise ValueError("an array is larger than its data")
    for kind, inner in parts:
        if kind not in PLAIN_TYPES:
            _check_matrix(kind, inner, order, depth + 1)
