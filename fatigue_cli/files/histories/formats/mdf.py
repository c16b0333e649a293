"""ASAM MDF 4 files, through asammdf, a run of records at a time. Values are converted as the file says."""

import gc
import io
import logging
import struct
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from importlib import import_module
from typing import Any, BinaryIO

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.histories.formats import binary
from fatigue_cli.files.histories.formats.binary import (
    REAL,
    Array,
    Channel,
    ChannelRecording,
    damaged,
    library_errors,
)
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.options import ReadOptions

FIRST_BLOCK = 64
RUN_BYTES = 2**24
PLAIN, MASTER, VIRTUAL_MASTER, VIRTUAL = 0, 2, 3, 6  # types of channel
LAST_NUMBER_TYPE = 5  # of data: integers and floats, in either byte order
TIME_SYNC = 1
ALL_INVALID, HAS_INVALIDATION_BIT = 1, 2  # flags of a channel
FORMULA, TO_TEXT = 3, (7, 8, 10, 11)  # types of conversion
TO_TEXT_OR_SCALE = (7, 8)
# How many of the first links of a block lead on along its list or down to another, if more than one.
_DOWNWARD = {b"HD": 5, b"DG": 3, b"CG": 2, b"CN": 2}
_LISTED = {*_DOWNWARD, b"FH", b"AT", b"EV", b"CA", b"HL", b"DL", b"LD"}
MOST_INFLATION = 1100  # the highest ratio that deflate can reach


class MdfRecording(ChannelRecording):
    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        library, self.name = import_module("asammdf"), stream.name
        file, size = stream.seekable()
        finished = file.read(3) == b"MDF"
        with self._guard():
            _check_blocks(file, size, finished)
            file.seek(0)
            # asammdf finishes a logger's unfinished file in a copy, for which it needs a path.
            source = file if finished else stream.on_disk()
            self._file = stream.closing.enter_context(_opened(library, source))
            self._places, channels = [], []
            for number, group in enumerate(self._file.groups):
                _check_records(group, self.name)
                for index, channel in enumerate(group.channels):
                    if group.channel_group.cycles_nr and _holds_numbers(group, index):
                        self._places.append((number, index))
                        channels.append(self._described(channel, number, index))
        super().__init__(self.name, channels)
        for column, (number, index) in zip(self.columns, self._places, strict=True):
            if self._file.groups[number].channels[index].flags & ALL_INVALID:  # which asammdf ignores
                text = f"the file marks all values of {column.label} as invalid."
                self.unusable[column] = f"{text} Use another channel, or repeat the recording."

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """asammdf also logs and prints its troubles, which would spoil the output."""
        logger = logging.getLogger("asammdf")
        disabled, logger.disabled = logger.disabled, True
        try:
            with library_errors(damaged(self.name, "MDF")), redirect_stdout(io.StringIO()):
                yield
        finally:
            logger.disabled = disabled

    def _described(self, channel: Any, number: int, index: int) -> Channel:
        about, master = (
            self._file.groups[number].channel_group,
            channel.channel_type in (MASTER, VIRTUAL_MASTER),
        )
        is_time = master and channel.sync_type == TIME_SYNC
        unit = channel.unit or (channel.conversion and channel.conversion.unit) or ("s" if is_time else "")
        # In a file that is stored by column (MDF 4.2), a group may use the master channel of another.
        timed = number if about.cg_master_index is None else about.cg_master_index
        group = f"{self._file.groups[timed].channel_group.acq_name or 'group'} {timed + 1}"
        return Channel(
            channel.name,
            unit,
            about.cycles_nr,
            group=group,
            is_time=is_time,
            is_index=master and bool(channel.flags & ALL_INVALID),
        )

    def _pieces(self, columns: Sequence[Column], length: int) -> Iterator[list[Array]]:
        """The samples in long runs, as a compressed block that two runs share is decompressed twice."""
        places = [self._places[column.number - 1] for column in columns]
        for column, (number, index) in zip(columns, places, strict=True):
            if formula := _failing_formula(self._file.groups[number].channels[index].conversion):
                raise InputError(
                    f"{self.name}: {column.label} is converted by the formula '{formula[:60]}', which cannot "
                    "be evaluated here. Export the converted values from the program that wrote it."
                )
        record_bytes = self._file.groups[places[0][0]].channel_group.samples_byte_nr
        step = max(1, RUN_BYTES // max(record_bytes, 8 * len(columns)))
        runs = (self._run(places, start, min(step, length - start)) for start in range(0, length, step))
        for arrays in binary.guarded(runs, self._guard):
            for at in range(0, len(arrays[0]), size := binary.VALUES_AT_A_TIME):
                yield [array[at : at + size] for array in arrays]

    def _run(self, places: list[tuple[int, int]], start: int, count: int) -> list[Array]:
        """`count` values of each channel at `places` (group, index), from one reading of the records."""
        others = [place for place in places if self._file.masters_db.get(place[0]) != place[1]] or places
        span = {"record_offset": start, "record_count": count}
        if (
            len(others) == 1
        ):  # twice as quick as `select`; without the last flag, invalid samples would vanish
            signals = [self._file.get(None, *others[0], **span, ignore_invalidation_bits=True)]
        else:
            signals = self._file.select([(None, *place) for place in others], **span, copy_master=False)
        found = dict(zip(others, map(_values, signals), strict=True))
        arrays = [found.get(place, signals[0].timestamps) for place in places]
        if any(each.shape != (count,) or each.dtype.kind not in REAL + "b" for each in arrays):
            raise ValueError("not the numbers that the file announces")
        return arrays


def _opened(library: Any, source: BinaryIO | str) -> Any:
    """The file as an asammdf object. If that fails, the traceback that its clean-up prints is suppressed."""
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
    try:
        with suppress(Exception):
            return library.MDF(source, process_bus_logging=False)
        gc.collect()
        raise ValueError("asammdf cannot open it")
    finally:
        sys.unraisablehook = hook


def _values(signal: Any) -> Array:
    """A signal's numbers, with NaN for each sample that is invalid or that stands for a text."""
    samples, invalid = signal.samples, signal.invalidation_bits
    samples = np.full(samples.shape, np.nan) if samples.dtype.kind == "S" else samples
    return samples if invalid is None else np.where(invalid, np.nan, samples)


def _holds_numbers(group: Any, index: int) -> bool:
    channel = group.channels[index]
    return (
        channel.channel_type in (PLAIN, MASTER, VIRTUAL_MASTER, VIRTUAL)
        and channel.data_type <= LAST_NUMBER_TYPE
        and not group.channel_dependencies[index]
        and not (channel.conversion and _gives_only_text(channel.conversion))
    )


def _gives_only_text(conversion: Any) -> bool:
    """Whether a conversion gives no numbers. Many give a scale, and a text for only a few raw values."""
    if conversion.conversion_type not in TO_TEXT:
        return False
    parts = conversion.referenced_blocks.values() if conversion.conversion_type in TO_TEXT_OR_SCALE else ()
    return all(getattr(part, "conversion_type", TO_TEXT[0]) in TO_TEXT for part in parts)


def _failing_formula(conversion: Any) -> str | None:
    """A formula of this conversion that asammdf cannot evaluate, and would silently ignore; or None."""
    if getattr(conversion, "conversion_type", None) != FORMULA:
        parts = (getattr(conversion, "referenced_blocks", None) or {}).values()
        return next(filter(None, map(_failing_formula, parts)), None)
    known = {"X": np.ones(1), "INF": np.inf, "NaN": np.nan}
    with suppress(Exception):
        import_module("numexpr").evaluate(conversion.formula.replace("X1", "X"), known, {})
        return None
    return str(conversion.formula) or "?"


def _check_records(group: Any, name: str) -> None:
    """Refuse a group whose stated sizes exceed its data, because asammdf's compiled code trusts them."""
    about = group.channel_group
    if about.flags & 1:  # a group of texts of varying length
        return
    held = sum(block.original_size or 0 for block in group.get_data_blocks())
    flags_apart = group.uses_ld and about.invalidation_bytes_nr <= len(group.channels)
    record_bytes = about.samples_byte_nr + (0 if flags_apart else about.invalidation_bytes_nr)
    if about.cycles_nr * max(record_bytes, 1) > held:
        raise damaged(name, "MDF", f"a group claims {about.cycles_nr:,} records, and holds fewer")
    for channel in group.channels:
        stored = channel.channel_type not in (VIRTUAL_MASTER, VIRTUAL)
        end = 8 * channel.byte_offset + channel.bit_offset + channel.bit_count
        flagged = (
            channel.flags & HAS_INVALIDATION_BIT
            and channel.pos_invalidation_bit >= 8 * about.invalidation_bytes_nr > 0
        )
        if (stored and end > 8 * about.samples_byte_nr) or flagged:
            raise damaged(name, "MDF", f"the channel '{channel.name[:60]}' lies outside its record")


def _check_blocks(file: BinaryIO, size: int, finished: bool) -> None:
    """Every link must lead to a whole block, and no list may lead back into itself."""
    seen, pending = set(), [(FIRST_BLOCK, True)]
    listed = set()
    while pending:
        address, downward = pending.pop()
        file.seek(min(address, size))
        mark, kind, length, count = struct.unpack("<2s2s4xQQ", file.read(24))
        if downward and kind in _LISTED:
            if address in listed:
                raise ValueError("a list of blocks loops")
            listed.add(address)
        if address in seen:
            continue
        seen.add(address)
        growing = not finished and kind == b"DT"
        if mark != b"##" or not (growing or 24 + 8 * count <= length <= size - address):
            raise ValueError("a block is cut off")
        links = struct.unpack(f"<{count}Q", file.read(8 * count))
        if kind == b"DZ":
            decompressed, compressed = struct.unpack("<8xQQ", file.read(24))
            if compressed > length or decompressed > max(MOST_INFLATION * compressed, 2**26):
                raise ValueError("a block claims too much")
        pending += [(link, at < _DOWNWARD.get(kind, 1)) for at, link in enumerate(links) if link]
