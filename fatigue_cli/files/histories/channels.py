"""The channels of a file or an array: conditioned, combined, and kept whole or reduced to reversals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any, TypeVar, cast

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.reversals import ReversalFinder, Reversals
from fatigue_cli.core.signals.combinations import Combination, parse_sum, summed_column
from fatigue_cli.core.signals.quality import QualityMonitor, SignalQuality
from fatigue_cli.core.signals.recording import BLOCK_SAMPLES, ArrayRecording, Block, Column
from fatigue_cli.core.signals.timing import Stamps, Timing, stamps_of
from fatigue_cli.files import limits
from fatigue_cli.files.headings.vocabulary import NO_UNIT
from fatigue_cli.files.histories import formats
from fatigue_cli.files.histories.conditioned import Conditioned
from fatigue_cli.files.histories.opening import open_recording
from fatigue_cli.files.histories.recordings import FileRecording, choose_channels
from fatigue_cli.files.source import Source, can_reread
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.options.declared import Conditioning

HISTORY_SUFFIXES = formats.SUFFIXES
AS_WRITTEN = Conditioning()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class HistoryMetadata:
    """All that is known of a channel or a history but its values."""

    column: Column | None = None
    source: Source | None = None
    warnings: tuple[str, ...] = ()
    sample_count: int = 0  # data rows, skipped ones included
    timing: Timing | None = None
    conditioning: Conditioning = AS_WRITTEN
    changes: dict[str, Any] = field(default_factory=dict)  # what conditioning did, as keys of a result
    filtered_mean: float = 0.0  # that a high-pass filter took off
    header: Mapping[str, str] = field(default_factory=dict)  # of an RPC III file, to write it again
    terms: tuple[tuple[Column, float], ...] = ()  # the file's columns that it is made of, with their factors

    @property
    def duration(self) -> float | None:
        """In s, from the first sample to the last, plus one step. None without a time base."""
        return self.timing.duration if self.timing else None

    @property
    def unit_suffix(self) -> str:
        """The heading's unit, such as " um/m", to write after a value. Empty if there is none."""
        text = (self.column and self.column.unit_text) or ""
        return "" if text.lower() in NO_UNIT else f" {text}"

    @property
    def summed_units(self) -> list[str]:
        """The units of the columns in a combination that has no unit: its factors may make it a stress."""
        if not self.column or self.column.number or self.column.unit_text:
            return []
        texts = (column.unit_text or "" for column, _ in self.terms)
        return ["" if text.lower() in NO_UNIT else text for text in texts]


@dataclass(frozen=True, eq=False, repr=False)
class ReversalChannel(HistoryMetadata):
    """A channel of which only the reversals are kept, so that a long file needs little memory."""

    reversals: Reversals  # values in the unit that they are written in; samples count the file's rows from 1
    quality: SignalQuality | None = None

    @property
    def varies(self) -> bool:
        return self.reversals.values.size > 1


@dataclass(frozen=True, eq=False, repr=False)
class SampledChannel(HistoryMetadata):
    """A channel with every sample, as is needed where several channels act together."""

    values: Floats  # NaN at a gap
    first: int = 1  # the number of its first sample

    @property
    def varies(self) -> bool:
        return bool(np.nanmin(self.values) < np.nanmax(self.values))

    @property
    def reversals(self) -> Reversals:
        return self._reduced.reversals

    @property
    def quality(self) -> SignalQuality | None:
        return self._reduced.quality

    @property
    def reduced(self) -> ReversalChannel:
        """The same channel with only its reversals, as if it had been read alone."""
        return replace(
            self._reduced, **{each.name: getattr(self, each.name) for each in fields(HistoryMetadata)}
        )

    @cached_property
    def _reduced(self) -> ReversalChannel:
        reducer = _Reducer()
        for start in range(0, self.values.size, BLOCK_SAMPLES):
            reducer.add(self.values[start : start + BLOCK_SAMPLES], self.first + start)
        return reducer.finish()


Channel = ReversalChannel | SampledChannel
Kind = TypeVar("Kind", ReversalChannel, SampledChannel)


class _Reducer:
    """Finds the reversals and judges the quality of a signal that comes piece by piece."""

    def __init__(self) -> None:
        self.finder, self.monitor = ReversalFinder(), QualityMonitor()

    def add(self, values: Floats, first: int) -> None:
        self.finder.add(*Block(first, [values]).finite(0))
        self.monitor.add(values, first)

    def finish(self, **metadata: Any) -> ReversalChannel:
        return ReversalChannel(self.finder.finish(), self.monitor.finish(self.finder.found), **metadata)


@dataclass(frozen=True)
class _Load:
    """A column, or a linear combination of columns."""

    column: Column
    terms: tuple[tuple[Column, float], ...]
    constant: float = 0.0

    def of(self, block: Block, places: dict[Column, int]) -> Floats:
        parts = [block.values[places[channel]] for channel, _ in self.terms]
        if self.terms == ((self.column, 1.0),):
            return parts[0]
        with np.errstate(over="ignore", invalid="ignore"):
            total = sum(factor * values for (_, factor), values in zip(self.terms, parts, strict=True))
            if np.isinf(total := np.asarray(total) + self.constant).any():
                raise InputError(
                    f"The combination {self.column.name} is too large to calculate. Check its factors."
                )
        return total

    def about(self, read: Conditioned) -> dict[str, Any]:
        how, channels = read.how, list(dict.fromkeys(channel for channel, _ in self.terms))
        done = [read.changes[channel] for channel in channels]
        missing_codes, spikes = (
            sum(each.missing_codes for each in done),
            len({at for each in done for at in each.spikes}),
        )
        changes: dict[str, Any] = (
            {"stand_ins_skipped": missing_codes} if how.missing_value is not None else {}
        )
        changes |= {"spikes_removed": spikes} if how.despike else {}
        if how.detrend:
            changes["drift_removed"] = sum(
                factor * read.changes[channel].drift for channel, factor in self.terms
            )
        if changes or how.filters:
            changes["samples_changed"] = (
                read.samples if how.detrend or how.filters else missing_codes + spikes
            )
        return {
            "column": self.column,
            "warnings": tuple(read.notices(channels)),
            "sample_count": read.samples,
            "timing": read.timing,
            "conditioning": how,
            "changes": changes,
            "filtered_mean": sum(factor * read.changes[channel].mean for channel, factor in self.terms),
            "terms": self.terms,
        }


def read_reversals(
    path: str,
    columns: Sequence[str] = (),
    missing: str = "refuse",
    options: ReadOptions = ReadOptions(),  # noqa: B008
    conditioning: Conditioning = AS_WRITTEN,
) -> list[ReversalChannel]:
    """The reversals of each of `columns`: names, numbers from 1, or 'all'. The file is read once."""
    found: dict[_Load, ReversalChannel] = {}
    with open_recording(path, options, missing) as recording:
        loads = _loads(recording, columns, conditioning)
        for read, group in _passes(recording, loads, conditioning, partial(_read_stamps, path, options)):
            found |= zip(group, _reduced(read, group), strict=True)
    for load in loads:
        if not found[load].reversals.values.size:
            raise InputError(
                f"{recording.name}: {load.column.label} holds no numbers. Choose another with --column."
            )
    return [replace(found[load], source=recording.source) for load in loads]


def read_channels(
    path: str,
    columns: Sequence[str | Combination] = (),
    missing: str = "refuse",
    options: ReadOptions = ReadOptions(),  # noqa: B008
    conditioning: Conditioning = AS_WRITTEN,
) -> list[SampledChannel]:
    """Every sample of each of `columns`, which may be combinations, on one time base."""
    with open_recording(path, options, missing) as recording:
        loads = _loads(recording, columns, conditioning)
        passes = _passes(recording, loads, conditioning, partial(_read_stamps, path, options), together=True)
        ((read, _),) = passes
        found = _gathered(read, loads)
    return [replace(channel, source=recording.source, header=recording.header) for channel in found]


def array_channel(
    samples: Floats,
    conditioning: Conditioning,
    kind: type[Kind] = ReversalChannel,  # type: ignore[assignment]
) -> Kind:
    """An array in memory, conditioned as a file's channel would be."""
    if conditioning.combine:
        raise InputError(
            "--combine adds up the columns of a file. Give it to read_history(), or add the arrays."
        )
    column = Column(1, "load")
    read = Conditioned(ArrayRecording("The history", [column], [samples]), [column], conditioning, True)
    loads = [_Load(column, ((column, 1.0),))]
    found = (
        _gathered(read, loads)[0]
        if kind is SampledChannel
        else replace(_reduced(read, loads)[0], column=None)
    )
    return cast(Kind, found)


def _loads(recording: FileRecording, wanted: Sequence[str | Combination], how: Conditioning) -> list[_Load]:
    if how.combine and wanted:
        raise InputError("--combine names its own columns. Leave --column out.")
    wanted = [parse_sum(how.combine)] if how.combine else [wanted] if isinstance(wanted, str) else wanted
    if not any(isinstance(each, Combination) for each in wanted):
        return [_Load(each, ((each, 1.0),)) for each in choose_channels(recording, list(map(str, wanted)))]
    loads = []
    for total in (each if isinstance(each, Combination) else Combination.of_column(each) for each in wanted):
        if any(term.name.lower() == "all" for term in total.terms):
            raise InputError("A combination cannot use 'all'. Give column names, or numbers in quotes.")
        columns = [choose_channels(recording, [term.name])[0] for term in total.terms]
        column = summed_column(total, columns, recording.name, how.unit is not None)
        terms = tuple((each, term.factor) for each, term in zip(columns, total.terms, strict=True))
        loads.append(_Load(column, terms, total.constant))
    return loads


def _passes(
    recording: FileRecording, loads: list[_Load], how: Conditioning, stamps: Any, together: bool = False
) -> Iterator[tuple[Conditioned, list[_Load]]]:
    """A pass through the file for each time base. Only a few binary formats have more than one."""
    channels = list(dict.fromkeys(channel for load in loads for channel, _ in load.terms))
    if together or any(len(load.terms) > 1 for load in loads):
        recording.select_together(channels)
        groups: Iterator[list[Column]] = iter([channels])
    else:
        groups = recording.aligned(channels)
    for group in groups:
        read = Conditioned(recording, group, how, recording.skips_gaps, partial(stamps, group[0].number))
        members = set(group)
        yield read, [load for load in loads if load.terms[0][0] in members]


def _reduced(read: Conditioned, loads: list[_Load]) -> list[ReversalChannel]:
    reducers, places = [_Reducer() for _ in loads], {channel: at for at, channel in enumerate(read.channels)}
    for block in read.blocks() if read.windowed else _joined(read.blocks()):  # a window may skip samples
        for load, reducer in zip(loads, reducers, strict=True):
            reducer.add(load.of(block, places), block.first)
        found = sum(each.finder.found for each in reducers)
        if isinstance(read.recording, FileRecording) and found > limits.REVERSALS:
            raise InputError(
                f"{read.recording.name}: has over {limits.REVERSALS:,} reversals, the limit. Split the file, "
                "or read fewer columns at a time."
            )
    return [reducer.finish(**load.about(read)) for load, reducer in zip(loads, reducers, strict=True)]


def _joined(blocks: Iterator[Block]) -> Iterator[Block]:
    """Consecutive short blocks joined into longer ones, without times, as each block costs a fixed time."""
    for first in blocks:
        parts, size = [first.values], len(first.values[0])
        while 2 * size * len(first.values) < BLOCK_SAMPLES and (block := next(blocks, None)):
            parts.append(block.values)
            size += len(block.values[0])
        yield Block(first.first, list(map(np.concatenate, zip(*parts, strict=True)))) if parts[1:] else first


def _gathered(read: Conditioned, loads: list[_Load]) -> list[SampledChannel]:
    wholes = [bytearray() for _ in loads]  # these grow without a second copy
    places = {channel: at for at, channel in enumerate(read.channels)}
    for block in read.blocks():
        for load, whole in zip(loads, wholes, strict=True):
            whole += np.ascontiguousarray(load.of(block, places)).data
    found = []
    for load, whole in zip(loads, wholes, strict=True):
        if np.isnan(values := np.frombuffer(whole)).all():
            raise InputError(f"{read.recording.name}: {load.column.label} holds no numbers. Choose another.")
        found.append(SampledChannel(values, read.first, **load.about(read)))
    return found


def _read_stamps(path: str, options: ReadOptions, column: int) -> Stamps | None:
    """The times of unevenly spaced samples, by a second reading. Most runs never ask for them."""
    if not can_reread(path):
        return None
    try:
        with open_recording(path, options, "skip") as recording:
            blocks = recording.blocks(choose_channels(recording, [column]), times=True)
            stamps = [stamps_of(block.first, block.times) for block in blocks if block.times is not None]
    except InputError:  # it has changed or gone, and the life does not depend on it
        return None
    samples, times = (np.concatenate(each) for each in zip(*stamps, strict=True))
    return samples, times
