"""National Instruments' TDMS files, through npTDMS, a chunk at a time."""

import logging
import struct
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any, BinaryIO

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.histories.formats import binary
from fatigue_cli.files.histories.formats.binary import (
    Array,
    Channel,
    ChannelRecording,
    damaged,
    stated_time_base,
    step_is_made_up,
)
from fatigue_cli.files.histories.recordings import Sampling
from fatigue_cli.files.histories.time_columns import as_seconds, seconds_in
from fatigue_cli.files.stream import Stream
from fatigue_cli.files.tables.options import ReadOptions

LEAD_IN_BYTES = 28
BIG_ENDIAN = 1 << 6  # in a segment's table of contents
# How the names of some properties start. A channel with no scale has that of its group, or of the file.
OF_CHANNEL = ("unit_string", "NI_UnitDescription", "wf_increment")
OF_SCALE, STATUS = ("NI_Scale[", "NI_Number_Of_Scales"), "NI_Scaling_Status"
OF_START = ("wf_start_time", "wf_start_offset")
FIRST_DATE = np.datetime64("1950-01-01")  # a waveform that has no date counts from LabVIEW's epoch, 1904
_Earlier = dict[int, dict[str, Any]]  # by a count of samples, the properties that held up to there


class TdmsRecording(ChannelRecording):
    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        library, self.name = import_module("nptdms"), stream.name
        file, size = stream.seekable()
        _check_segments(file, size, self.name)
        with self._guard():
            changes, starts = _changed_properties(file)
            file.seek(0)
            groups = stream.closing.enter_context(library.TdmsFile.open(file)).groups()
            self._channels = [channel for group in groups for channel in group.channels()]
            channels = [_described(channel) for channel in self._channels]
        if any(channel.length > size for channel in channels):
            raise damaged(self.name, "TDMS", "it claims more samples than it holds")
        super().__init__(self.name, channels)
        for column, channel in zip(self.columns, self._channels, strict=True):
            if column in self.sampling:
                self.sampling[column] = _sampling(channel, self.sampling[column].step, starts[channel.path])
            for key, before in changes[channel.path].items():
                text = f"{column.label} changes its {key} after sample {before:,}"
                if key == "wf_increment":
                    text += ", but all times and hours use the last step. Export each part separately."
                    self._notices[column] = [self._notice("step-changes", text)]
                else:
                    self.unusable[column] = f"{text}. Export the scaled values, all in one unit."

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """Refuse whatever npTDMS only logs and passes over, such as a scale that it cannot apply."""

        def refuse(record: logging.LogRecord) -> bool:
            if (
                record.levelno >= logging.WARNING and record.name != "nptdms.types"
            ):  # that is a name's encoding
                raise InputError(
                    f"{self.name}: is a damaged or unsupported TDMS file: {record.getMessage()[:100]}. "
                    "Export the scaled values from the program that wrote it."
                )
            return False

        handler = import_module("nptdms.log").log_manager.console_handler
        handler.addFilter(refuse)
        try:
            with binary.library_errors(damaged(self.name, "TDMS")):
                yield
        finally:
            handler.removeFilter(refuse)

    def _pieces(self, columns: Sequence[Column], length: int) -> Iterator[list[Array]]:
        step = max(1, min(length, binary.VALUES_AT_A_TIME // len(columns)))
        runs = (_in_steps(self._channels[column.number - 1], step) for column in columns)
        return binary.guarded(map(list, zip(*runs, strict=True)), self._guard)


def _described(channel: Any) -> Channel:
    given = channel.properties
    unit = seconds_in(str(given.get("wf_xunit_string") or "s"))
    time_base = (
        stated_time_base(given.get("wf_increment"), given.get("wf_start_offset", 0.0), unit) if unit else None
    )
    others = (value for key, value in given.items() if key.lower() in binary.UNIT_NAMES)
    load_unit = given.get("unit_string") or given.get("NI_UnitDescription") or next(others, "")
    found = Channel(
        channel.name,
        str(load_unit),
        len(channel),
        channel.dtype.kind,
        time_base,
        channel.group_name,
        axis=f"{given.get('wf_xname', '')} ({given.get('wf_xunit_string', '')})",
    )
    if not time_base or time_base.step != 1:
        return found
    made_up = step_is_made_up(1, given.get("wf_samples"), str(given.get("wf_start_time")))
    return found._replace(time_base=None, fallback=None if made_up else time_base)


def _sampling(channel: Any, step: float, earlier: _Earlier) -> Sampling:
    """When a channel starts, and where a later segment starts it again."""
    last, starts, dated = channel.properties, dict[int, float](), False
    held = {count: given for count, given in earlier.items() if count < len(channel)}
    for count, given in zip((0, *held), (*held.values(), last), strict=True):
        time, offset = (given.get(key, last.get(key)) for key in OF_START)
        time = time.as_datetime64() if hasattr(time, "as_datetime64") else time  # as the reader holds it
        if isinstance(time, np.datetime64):
            shift = offset * step / last["wf_increment"] if isinstance(offset, int | float) else 0
            starts[count], dated = float(as_seconds(np.array(time))) + shift, bool(time > FIRST_DATE)
    return Sampling(step, starts.pop(0, None), tuple(starts.items()), dated)


def _changed_properties(file: BinaryIO) -> tuple[dict[str, dict[str, int]], dict[str, _Earlier]]:
    """By channel path: each unit, scale or step that changes, with the samples before that; and its starts.

    npTDMS keeps only the last value of a property, and applies it to the whole channel. That is right for
    one that is first stated late, or that is corrected after the last sample.
    """
    reader = import_module("nptdms.reader").TdmsReader(file)
    read_segment, objects = reader._read_segment_metadata, reader.object_metadata
    settings, starts = defaultdict[str, _Earlier](dict), defaultdict[str, _Earlier](dict)

    def watched(*arguments: Any) -> Any:
        segment, properties = read_segment(*arguments)
        for path, pairs in (properties or {}).items():
            old = objects[path].properties if path in objects else {}
            new = [key for key, value in pairs if str(old.get(key)) != str(value)]
            if any(key in old for key in new if key in OF_START) and (count := objects[path].num_values):
                starts[path].setdefault(count, {key: old[key] for key in OF_START if key in old})
            if any(key.startswith((*OF_CHANNEL, *OF_SCALE, STATUS)) for key in new):
                for each in [path] if path.count("/'") > 1 else objects:
                    if each in objects and (count := objects[each].num_values):
                        settings[each].setdefault(count, _settings(objects, each))
        return segment, properties

    reader._read_segment_metadata = watched
    reader.read_metadata()
    changes = defaultdict[str, dict[str, int]](dict)
    for path, earlier in settings.items():
        last = _settings(objects, path)
        for count, given in earlier.items():
            for key, value in given.items() if count < objects[path].num_values else ():
                if value and last.get(key, value) != value:
                    changes[path].setdefault(key, count)
    return changes, starts


def _settings(objects: Mapping[str, Any], path: str) -> dict[str, str]:
    """The unit, step and scale that are now in force for the channel at `path`."""
    group = import_module("nptdms.common").ObjectPath.from_string(path).group_path()
    found = {key: value for key, value in objects[path].properties.items() if key.startswith(OF_CHANNEL)}
    for given in (objects[each].properties for each in (path, group, "/") if each in objects):
        scale = {key: value for key, value in given.items() if key.startswith(OF_SCALE)}
        if given.get(STATUS) == "scaled":
            found[STATUS] = "scaled"
        elif scale and scale.get("NI_Number_Of_Scales") != 0:
            found |= scale | {STATUS: "unscaled"}
            break
        elif scale:
            found |= {"NI_Number_Of_Scales": 0}
    return {key: str(value) for key, value in found.items()}


def _in_steps(channel: Any, step: int) -> Iterator[Array]:
    """A channel's values, `step` at a time. The file's own chunks may be of any size."""
    held, count, total = [], 0, 0
    for chunk in channel.data_chunks():
        held.append(chunk[:])
        count, total = count + len(held[-1]), total + len(held[-1])
        if count >= step:
            values, whole = np.concatenate(held) if len(held) > 1 else held[0], count - count % step
            yield from (values[at : at + step] for at in range(0, whole, step))
            held, count = [values[whole:]], count - whole
    if total != len(channel):
        raise EOFError
    if count:
        yield np.concatenate(held)


def _check_segments(file: BinaryIO, size: int, name: str) -> None:
    """Refuse a file whose last segment is cut off, which npTDMS would read as far as it goes."""
    position = 0
    while position < size:
        file.seek(position)
        lead_in = file.read(LEAD_IN_BYTES).ljust(LEAD_IN_BYTES, b"\xff")
        rest, metadata = struct.unpack(">QQ" if lead_in[4] & BIG_ENDIAN else "<QQ", lead_in[12:])
        if metadata > rest or position + LEAD_IN_BYTES + rest > size:
            raise damaged(name, "TDMS", f"the segment at byte {position:,} is cut off, or was never finished")
        position += LEAD_IN_BYTES + rest
    file.seek(0)
