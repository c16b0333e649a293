"""What the readers of all formats share: an open file as a recording, and the choice of its channels."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError, NotAHistory
from fatigue_cli.base.warnings import Notice, as_notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.signals.recording import Block, Column, Recording, TimeBase
from fatigue_cli.files.headings.columns import describe
from fatigue_cli.files.headings.table_kinds import table_kind
from fatigue_cli.files.histories.columns import (
    choose,
    find_ids,
    holds_counts,
    holds_places,
    is_density,
    is_monotonic,
    names_channels,
    names_counts,
    names_extremes,
    names_frequency,
    names_ids,
    names_places,
)
from fatigue_cli.files.histories.timeline import Timeline
from fatigue_cli.files.source import Source

HEAD_SAMPLES = 2048  # searched for the ids of a long table
MOST_LEVELS = 64  # rows: a longer table with a column of counts is taken for a record
Part = tuple[int, list[Floats], Floats | None]  # a block's length, its channels, and a column's times
USE_BLOCK = "Give it to `fatigue block`. In a job or in another program, name it with `program:`."
_APPLY_COUNTS = "Give such a table to `fatigue block`, which applies its counts."
_CYCLES = "has the headings of a table of levels or of counted cycles"


class Sampling(NamedTuple):
    """When a header says that a channel was sampled."""

    step: float  # s
    start: float | None  # s, from an origin that the file's channels share; None if it is not stated
    restarts: tuple[tuple[int, float], ...] = ()  # each later start, after the count of samples before it
    dated: bool = True  # starts with a date cannot be compared with those that have none


class FileRecording(Recording):
    """An open file. A format builds on `formats.binary` or on `formats.described`."""

    source: Source  # once the file is closed
    place_word = "sample"  # what messages count in

    def __init__(self, name: str, columns: Sequence[Column], time_base: TimeBase | None = None) -> None:
        super().__init__(name, columns, time_base)
        self.facts: dict[str, str | int | float | None] = {}  # for `inspect`
        self.header: dict[str, str] = {}  # the keywords of an RPC III file
        self.numeric = self.columns  # those that hold numbers, as far as the head of the file shows
        self.guessed: Sequence[Column] = ()  # those taken for time or an index only because they rise
        self.timeline = Timeline(time_base)
        self.warnings: list[str] = []  # about the whole file
        self.skips_gaps = False
        self.gaps: Counter[Column] = Counter()
        self.first_gap: dict[Column, str] = {}
        self.refusals: dict[Column, InputError] = {}  # of each first gap, whether or not it is skipped
        self.chosen_by_role = False  # so that a guessed role, if wrong, would hide a load
        self.ids: Column | None = None  # a column of text that is read as the places of its cells in `labels`
        self.labels: dict[str, int] = {}
        self.sampling: dict[Column, Sampling] = {}
        self.axes: dict[Column, str] = {}  # what a header says that a channel runs over, as 'name (unit)'
        self.unusable: dict[Column, str] = {}  # why no value of a channel can be trusted, with the remedy
        self.unread: list[str] = []  # the names of data that could be a load, in a form that is not read
        self.read_as_history = False  # and not by `inspect`, or as the record of a laboratory test
        self._notices: dict[Column, list[Notice]] = {}

    def aligned(self, channels: Sequence[Column]) -> Iterator[list[Column]]:
        """`channels` in groups that share a time base, each for one call of `blocks`. Most files have one."""
        self.select(channels)
        yield list(channels)

    def select(self, channels: Sequence[Column]) -> None:
        """Make `time_base` that of `channels`, or refuse them."""

    def select_together(self, channels: Sequence[Column]) -> None:
        """As `select`, for channels that will be paired sample by sample, as in a linear combination.

        Starts may differ by less than half a step, since many loggers scan their channels in turn.
        """
        stated = {column: self.sampling[column] for column in channels if column in self.sampling}
        if stated:
            fastest, slowest = (pick(stated, key=lambda each: stated[each].step) for pick in (min, max))
            if stated[slowest].step > stated[fastest].step * (1 + 1e-9):
                raise self._not_together(fastest, slowest, ": their rates differ")
            for dated in (True, False):
                self._check_starts({column: each for column, each in stated.items() if each.dated == dated})
        self.select(channels)

    def _check_starts(self, stated: Mapping[Column, Sampling]) -> None:
        changes: dict[int, dict[Column, float]] = {}
        for column, each in stated.items():
            for count, start in ((0, each.start), *each.restarts):
                if start is not None:
                    changes.setdefault(count, {})[column] = start - count * each.step
        starts: dict[Column, float] = {}
        for count in sorted(changes):
            starts |= changes[count]
            first, last = (pick(starts, key=starts.__getitem__) for pick in (min, max))
            if (lag := starts[last] - starts[first]) >= stated[first].step / 2:
                where = f" after sample {count:,}" if count else ""
                raise self._not_together(first, last, f":{where} the second starts {lag:.4g} s later")

    def _not_together(self, one: Column, other: Column, why: str = "") -> InputError:
        return InputError(
            f"{self.name}: {one.label} and {other.label} were not sampled together{why}. Analyse them "
            "separately, or export them on one time base."
        )

    def blocks(self, channels: Sequence[Column], *, times: bool = False) -> Iterator[Block]:
        self.samples = 0
        for size, values, seconds in self._read(channels, times):
            first, self.samples = self.samples + 1, self.samples + size
            if times and self.time_base and self.time_base.step:
                seconds = self.time_base.start + np.arange(first - 1, self.samples) * self.time_base.step
            yield Block(first, values, seconds if times and self.time_base else None)
        self.duration = self.timeline.duration(self.samples)
        for ids in filter(names_channels, self.columns):
            if ids not in channels and holds_places(ids, self._some_cells(ids)):
                self._warn_of_long_table(ids, "seems to name several channels")
        if self.time_base and self.time_base.column:
            self._judge_time_base(self.time_base.column, channels)
        self._judge_places(channels)
        if self.read_as_history:
            self._judge_spectrum(channels)
            self._judge_cycles(channels)

    def notices(self, *channels: Column) -> tuple[str, ...]:
        about = (notice for column in channels for notice in self._about(column))
        return tuple(dict.fromkeys((*self.warnings, *about)))

    def warn(self, code: str, text: str, at: int | None = None) -> None:
        """A warning about the whole file, which may name a line or a sample."""
        self.warnings.append(self._notice(code, text, at))

    def objection(self) -> str | None:
        """Why no column of this file is a history as it stands, with the remedy."""
        if table_kind(self.columns) == "schedule":
            return f"is a schedule of events, not a history. {USE_BLOCK}"
        time_base = self.time_base.column if self.time_base else None
        times = self._head([time_base], 2)[time_base] if time_base else []
        if not time_base or len(times) < 2 or times[0] != times[1]:
            return None
        if not (ids := find_ids(self._head(self.columns, HEAD_SAMPLES), time_base)):
            return None
        return (
            f"the time {times[0]} is repeated for each id in {ids.label}, so the rows of several places are "
            f"interleaved. Give --split-by {ids.number} to make a channel of each, and then choose a channel."
        )

    def _notice(self, code: str, text: str, at: int | None = None) -> Notice:
        place = self.name if at is None else f"{self.name}, {self.place_word} {at}"
        return Notice(code, f"{place}: {text}", self.name)

    def _judge_time_base(self, time_base: Column, channels: Sequence[Column]) -> None:
        """Warn of what the time column shows, and refuse places whose rows follow one another."""
        others = [each for each in self.columns if each not in channels]
        ids = next(filter(names_ids, others), None)
        if self.timeline.restarts:
            labels = (each for each in others if each.role == "text" or names_ids(each))
            changing = [each for each in labels if holds_places(each, self._some_cells(each))]
            if self.read_as_history and (places := next(filter(names_places, changing), None)):
                raise InputError(
                    f"{self.name}: the time starts again, and {places.label} names several places, so their "
                    f"rows follow one another. Give --split-by {places.number} to make a channel of each, "
                    "and then choose a channel."
                )
            ids = ids or next(iter(changing), None)
        if any(as_notice(warning).code == "long-table" for warning in self.warnings):
            return
        for code, at, text in self.timeline.faults():
            if time_base in self.guessed and not time_base.heading and not self.timeline.restarts:
                continue  # nothing but its values made it a time column, and they have stopped rising
            if ids and (code == "time-repeats" or self.timeline.restarts):
                text += f" To make a channel of each id in {ids.label}, give --split-by {ids.number}."
            for column in channels:
                self._notices.setdefault(column, []).append(self._notice(code, text, at))

    def _judge_places(self, channels: Sequence[Column]) -> None:
        """Warn of a column of place ids, which is the only sign of a long table that has no time column."""
        said = (*self.warnings, *(notice for column in channels for notice in self._notices.get(column, ())))
        if any("--split-by" in each for each in said):
            return
        for ids in self.columns:
            named = names_ids(ids) and not any(map(str.isdigit, ids.name)) and ids not in channels
            if named and holds_places(ids, self._some_cells(ids)):
                self._warn_of_long_table(ids, "names several places")
                return

    def _judge_spectrum(self, channels: Sequence[Column]) -> None:
        """Warn of values that run over frequency. A history may log a frequency too, so that must rise."""
        axes = () if self.time_base else filter(names_frequency, self.columns)
        axis = next((each for each in axes if is_monotonic(self._head([each], 16).get(each, ()))), None)
        for column in channels:
            if names_frequency(describe(1, self.axes.get(column, ""))) or is_density(column):
                sign = f"{column.label} is a function of frequency"
            elif axis and len(self.numeric) > 1:
                sign = f"its rows are in order of frequency, in {axis.label}, and have no times"
            else:
                continue
            text = f"{sign}. A spectrum is not a history, and its cycles mean nothing. Give the time data."
            self._notices.setdefault(column, []).append(self._notice("not-over-time", text))

    def _judge_cycles(self, channels: Sequence[Column]) -> None:
        """Warn of rows that each stand for whole cycles, where the headings alone do not settle that."""
        if table_kind(self.columns):
            return
        if self.samples <= MOST_LEVELS and not any(each.role == "time" for each in self.columns):
            for column in filter(names_counts, self.numeric):
                if column not in channels and holds_counts(self._some_cells(column)):
                    text = f"{column.label} seems to count cycles, but each row is read as one sample."
                    self.warn("levels-as-history", f"{text} {_APPLY_COUNTS}")
                    return
        for column in channels:
            if names_extremes(column, self.columns):
                text = (
                    f"by its name, {column.label} holds only the highest or the lowest values, so the "
                    "cycles between the two are lost. Give the whole signal, or give `fatigue block` a table "
                    "of max,min,cycles."
                )
                self._notices.setdefault(column, []).append(self._notice("extremes-as-history", text))

    def _warn_of_long_table(self, ids: Column, sign: str) -> None:
        text = f"{ids.label} {sign}, but all rows are read as one history."
        self.warn("long-table", f"{text} To make a channel of each, give --split-by {ids.number}.")

    def _some_cells(self, column: Column) -> Sequence[object]:
        """Some of the entries of a column, once the file has been read."""
        return self._head([column], HEAD_SAMPLES).get(column, ())

    def _about(self, column: Column) -> Iterator[Notice]:
        yield from self._notices.get(column, ())
        if count := self.gaps[column]:
            rows, at = ("1 row", "at") if count == 1 else (f"{count:,} rows", "the first at")
            text = f"skipped {rows} with no number in {column.label}, {at} {self.first_gap[column]}."
            yield Notice("gaps-skipped", f"{self.name}: {text}", f"{self.name}, {column.name}")

    def _gap(self, column: Column, at: int, fault: str, remedy: str = "Fix it", count: int = 1) -> None:
        """Refuse `count` missing values at line or sample `at`, or count them under --missing skip.

        The message also offers --missing skip, unless `remedy` ends in a full stop. Give such a remedy
        where skipping would lose a real load.
        """
        place = f"{self.place_word} {at}"
        if column not in self.first_gap:
            remedy += "" if remedy.endswith(".") else ", or leave it out with --missing skip."
            self.first_gap[column] = place
            self.refusals.setdefault(column, InputError(f"{self.name}, {place}: {fault}. {remedy}"))
        if not self.skips_gaps:
            raise self.refusals[column]
        self.gaps[column] += count

    def _fallen(self, column: Column, at: int) -> InputError:
        like = "an index" if column.role == "index" else "a time column"
        return InputError(
            f"{self.name}: {column.label} rises at first, like {like}, "
            f"but has fallen by {self.place_word} {at}, so it may be a load. "
            "Choose the load with --column."
        )

    def _code(self, label: str) -> int:
        return self.labels.setdefault(label, len(self.labels))

    def _head(self, columns: Sequence[Column], count: int) -> Mapping[Column, Sequence[object]]:
        """The first `count` entries of each column, as the file has them. They are not used up."""
        raise NotImplementedError

    def _read(self, channels: Sequence[Column], times: bool) -> Iterator[Part]:
        raise NotImplementedError


def choose_channels(recording: FileRecording, wanted: Sequence[str | int] = ()) -> list[Column]:
    """The channels that `wanted` gives by name, by number from 1, or as 'all'; or else the only load."""
    if objection := recording.objection():
        kind = NotAHistory if objection.endswith(USE_BLOCK) else InputError
        raise kind(f"{recording.name}: {objection}")
    words = [wanted] if isinstance(wanted, str) else [str(each) for each in wanted]
    recording.chosen_by_role |= not words or "all" in words
    recording.read_as_history = True
    if table_kind(recording.columns) == "cycles":
        remedy = _APPLY_COUNTS
        if not words:
            raise NotAHistory(
                f"{recording.name}: {_CYCLES}. {remedy} If it is a history, choose its load with --column."
            )
        recording.warn("table-of-cycles", f"{_CYCLES}, but each row is read as one sample. {remedy}")
    if recording.unread and recording.chosen_by_role:
        text = f"holds data in a form that is not read: {', '.join(recording.unread[:5])}."
        recording.warn("data-not-read", f"{text} If the load is there, save it as a vector of real numbers.")
    channels = choose(recording.columns, words, recording.name, recording.warnings)
    next(recording.aligned(channels))
    return channels
