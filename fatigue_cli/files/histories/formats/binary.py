"""What the binary formats share. Each lists its channels, and gives their numbers piece by piece."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import find_unit
from fatigue_cli.core.signals.recording import Column, TimeBase
from fatigue_cli.files import limits
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.headings.columns import describe, words_of
from fatigue_cli.files.histories.columns import find_role, may_be_time_base, named_role
from fatigue_cli.files.histories.recordings import FileRecording, Part, Sampling
from fatigue_cli.files.histories.time_columns import as_seconds, find_time_base, own_time_bases
from fatigue_cli.files.histories.timeline import Timeline
from fatigue_cli.files.tables.header import SAMPLE_ROWS

VALUES_AT_A_TIME = 2**18
UNIT_NAMES = ("unit", "units", "einheit", "yunit", "yunits")
REAL = "iuf"  # kinds of NumPy type
COPY_AGAIN = "Copy or export the file again."
Array = NDArray[Any]


class ChannelSpan(NamedTuple):
    """The length and time base of a channel. Channels with equal spans can be read in one pass."""

    length: int
    time_base: TimeBase | None


class Channel(NamedTuple):
    """What a file says of a channel."""

    name: str
    unit: str
    length: int
    kind: str = "f"  # of its NumPy type
    time_base: TimeBase | None = (
        None  # a stated step; without one, a column of time in its group is looked for
    )
    group: str = ""
    is_time: bool | None = None  # None leaves that to its name, unit and values
    fallback: TimeBase | None = None  # a step that counts only if its group has no column of time
    is_index: bool = False
    began: float | None = None  # s, from an origin that the file's channels share: when its time base starts
    axis: str = ""  # what its values run over, as 'name (unit)'


class BinaryRecording(FileRecording):
    def __init__(self, name: str, bases: Mapping[Column, ChannelSpan]) -> None:
        super().__init__(name, list(bases))
        self.bases = bases
        self.numeric = tuple(column for column in bases if column.role != "text")
        self.select([next((column for column in bases if column.role == "value"), self.columns[0])])

    def aligned(self, channels: Sequence[Column]) -> Iterator[list[Column]]:
        groups: dict[ChannelSpan, list[Column]] = {}
        for column in channels:
            groups.setdefault(self.bases[column], []).append(column)
        for group in groups.values():
            self.select(group)
            yield group

    def select(self, channels: Sequence[Column]) -> None:
        self._span = base = self.bases[channels[0]]
        if other := next((column for column in channels if self.bases[column] != base), None):
            raise self._not_together(channels[0], other)
        self.time_base, self.timeline = base.time_base, Timeline(base.time_base)

    def _slice(self, columns: Sequence[Column], start: int, stop: int) -> list[Array]:
        """The samples of each of `columns` from position `start` up to `stop`. They share a timebase."""
        raise NotImplementedError

    def _pieces(self, columns: Sequence[Column], length: int) -> Iterator[list[Array]]:
        """The first `length` samples or more, in order. A format that cannot `_slice` writes this instead."""
        step = max(1, VALUES_AT_A_TIME // self._stored_together(columns))
        return (self._slice(columns, at, min(at + step, length)) for at in range(0, length, step))

    def _stored_together(self, columns: Sequence[Column]) -> int:
        """How many channels must be read to get `columns`."""
        return len(columns)

    def _head(self, columns: Sequence[Column], count: int) -> dict[Column, list[object]]:
        if not (columns := [column for column in columns if self.bases[column] == self._span]):
            return {}
        arrays = next(self._pieces(columns, min(count, self._span.length)), [np.empty(0)] * len(columns))
        return {column: array[:count].tolist() for column, array in zip(columns, arrays, strict=True)}

    def _read(self, channels: Sequence[Column], times: bool) -> Iterator[Part]:
        for column in channels:
            if column in self.unusable:
                raise InputError(f"{self.name}: {self.unusable[column]}")
            if column not in self.numeric and column != self.ids:
                remedy = "Save it as numbers, or choose" if column.role == "value" else "Choose"
                raise InputError(
                    f"{self.name}: {column.label} holds no numbers. {remedy} another with --column."
                )
        self.select(channels)
        base = self.bases[channels[0]]
        time_base = [base.time_base.column] if base.time_base and base.time_base.column else []
        last = {each: -np.inf for each in self.guessed if self.chosen_by_role and self.bases[each] == base}
        wanted = list(dict.fromkeys([*channels, *time_base, *last]))
        for arrays in self._pieces(wanted, base.length):
            found = {column: self._floats(column, each) for column, each in zip(wanted, arrays, strict=True)}
            for column in dict.fromkeys([*channels, *(time_base if times else ())]):
                if not (good := np.isfinite(values := found[column])).all():
                    bad = np.flatnonzero(~good)
                    fault = f"{column.label} is {values[bad[0]]}"
                    fault += ", which marks a missing or invalid sample" * bool(np.isnan(values[bad[0]]))
                    self._gap(column, self.samples + int(bad[0]) + 1, fault, count=bad.size)
                    found[column] = np.where(good, values, np.nan)
            for column in last:
                if (falls := found[column] < np.append(last[column], found[column][:-1])).any():
                    raise self._fallen(column, self.samples + int(falls.argmax()) + 1)
                last[column] = found[column][-1]
            seconds = self.timeline.add(found[time_base[0]]) if time_base else None
            yield len(arrays[0]), [found[each] for each in channels], seconds

    def _floats(self, column: Column, array: Array) -> Array:
        if column == self.ids:
            return np.array([np.nan if each is None else self._code(_label(each)) for each in array], float)
        with np.errstate(all="ignore"):  # what does not fit becomes infinite, and is a gap
            return as_seconds(array) if array.dtype.kind in "Mm" else np.asarray(array, float)


class ChannelRecording(BinaryRecording):
    """A file that lists its channels. Roles and time bases follow from the list and the first values."""

    def __init__(self, name: str, channels: Sequence[Channel]) -> None:
        if not any(channel.length for channel in channels):
            raise InputError(f"{name}: holds no channel with samples. Check that it is the right file.")
        if len(channels) > limits.COLUMNS:
            raise InputError(
                f"{name}: has {len(channels):,} channels, over the limit of {limits.COLUMNS:,}. Export fewer."
            )
        self.name = name
        namesakes = Counter(channel.name for channel in channels)
        groups: dict[tuple[str, int, TimeBase | None], dict[Column, Channel]] = {}
        for number, each in enumerate(channels, 1):
            column = describe(number, each.name, each.unit.strip())
            groups.setdefault((each.group, each.length, each.time_base), {})[column] = each
        bases: dict[Column, ChannelSpan] = {}
        guessed = []
        for (_, length, time_base), members in groups.items():
            columns, firsts = [], {}
            for at, (plain, channel) in enumerate(members.items()):
                column, by_values, head = self._with_role(
                    plain, channel, first=at == 0, alone=len(members) == 1
                )
                if channel.group and namesakes[channel.name] > 1:
                    prefix = f"{channel.group}/"
                    column = replace(column, name=prefix + column.name, heading=prefix + column.heading)
                columns.append(column)
                guessed += [column] * by_values
                if column.role == "time" and head:
                    firsts[column] = head
            own, common = (
                {} if time_base else own_time_bases(columns, firsts),
                time_base or find_time_base(firsts, columns),
            )
            for column, channel in zip(columns, members.values(), strict=True):
                bases[column] = ChannelSpan(length, own.get(column, common) or channel.fallback)
        super().__init__(name, dict(sorted(bases.items(), key=lambda item: item[0].number)))
        self.guessed = guessed
        self.axes = {column: channels[column.number - 1].axis for column in self.columns}
        self.sampling = {
            column: Sampling(span.time_base.step, channels[column.number - 1].began)
            for column, span in self.bases.items()
            if span.time_base and span.time_base.step
        }
        self.numeric = tuple(each for each in self.numeric if channels[each.number - 1].kind in REAL)

    def warn_of_unit(self, where: str, text: str) -> None:
        """Say that `text`, which stands apart from the channels, is a unit that has not been applied."""
        if find_unit(text.strip()) and not any(column.unit for column in self.columns):
            said = f"{where} holds '{text.strip()}', but that unit is not applied."
            self.warn("unit-in-cells", f"{said} If it is the unit of the load, give --unit.")

    def _with_role(
        self, column: Column, channel: Channel, *, first: bool, alone: bool
    ) -> tuple[Column, bool, list[float] | str]:
        """The column, whether its role rests on its values, and those of them that were looked at."""
        if channel.kind not in REAL + "Mm" or not channel.length:
            # A load that is stored as text must not leave another channel to be taken in its place.
            is_load = column.unit and channel.length and channel.kind != "b"
            return replace(column, role="value" if is_load else "text"), False, []
        if channel.kind in "Mm":
            return replace(column, role="time"), False, "00:00:00"
        if channel.is_index:
            return replace(column, role="index"), False, []
        if channel.is_time is not None or (channel.time_base and named_role(column) != "time"):
            return replace(column, role="time" if channel.is_time else "value"), False, [0.0]
        if alone and not channel.time_base and not vocabulary.TIME.intersection(words_of(column.name)):
            return column, False, []
        head: list[float] = []
        if may_be_time_base(column, first=first):
            (values,) = next(self._pieces([column], min(SAMPLE_ROWS, channel.length)))
            head = values[:SAMPLE_ROWS].tolist()
        role, by_values = find_role(column, head, first=first)
        return replace(column, role=role), by_values, head


def stated_time_base(step: object, start: object = 0.0, unit: float = 1.0) -> TimeBase | None:
    """The time base for a header's `step` and `start`, in units of `unit` seconds. None if they are
    absurd.
    """
    if not (isinstance(step, int | float) and isinstance(start, int | float)):
        return None
    sound = 1e-30 < step < 1e30 and abs(start) < 1e30
    return TimeBase(step=step * unit, start=start * unit) if sound else None


def step_is_made_up(step: object, samples: object, date: str) -> bool:
    """Whether this is the step of 1 s that LabVIEW gives to single readings and to arrays without times."""
    return step == 1 and (samples == 1 or date.startswith(("1903", "1904")))


def damaged(name: str, what: str, detail: str = "") -> InputError:
    return InputError(f"{name}: is a damaged {what} file{': ' if detail else ''}{detail}. {COPY_AGAIN}")


@contextmanager
def library_errors(error: InputError) -> Iterator[None]:
    """Raise `error` for any failure of a library, even a MemoryError: a damaged file can claim any size."""
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except Exception as cause:
        raise error from cause


def guarded(pieces: Iterator[list[Array]], guard: Callable[[], Any]) -> Iterator[list[Array]]:
    """`pieces`, each of them fetched inside the context that `guard` makes."""
    while True:
        with guard():
            piece = next(pieces, None)
        if piece is None:
            return
        yield piece


def _label(cell: object) -> str:
    return cell.decode("utf-8", "replace") if isinstance(cell, bytes) else str(cell)
