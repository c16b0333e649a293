"""`fatigue inspect`: how a file is read, with the unit, range and signal quality of each column."""

import math
from dataclasses import dataclass, field

import numpy as np

from fatigue_cli.base.warnings import as_notice
from fatigue_cli.commands.inspect.views import HistoryFileViews
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.counting.reversals import ReversalFinder, Reversals
from fatigue_cli.core.signals.quality import QualityMonitor, find_drift
from fatigue_cli.core.signals.recording import Block, Column
from fatigue_cli.files import limits
from fatigue_cli.files.headings.table_kinds import table_kind
from fatigue_cli.files.histories.channels import ReversalChannel
from fatigue_cli.files.histories.opening import open_recording
from fatigue_cli.files.histories.recordings import FileRecording
from fatigue_cli.files.in_memory import PathOrValues, as_file
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.signal_quality import (
    REMEDIES,
    burst_text,
    clipping_text,
    drift_text,
    missing_code_text,
    spike_text,
)
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Result, Row, by_column

LARGEST_RANGES = 5  # that show how many samples a cycle has
FEWEST_IN_A_CYCLE = 7
QUALITY_KEYS = ("spikes", "first_spike", "clipped_samples", "drift", "samples_per_cycle")


@dataclass
class _Signal:
    """Collects the reversals and the signal quality of one channel."""

    finder: ReversalFinder = field(default_factory=ReversalFinder)
    watch: QualityMonitor = field(default_factory=QualityMonitor)

    def add(self, block: Block, at: int) -> None:
        self.finder.add(*block.finite(at))
        self.watch.add(block.values[at], block.first)

    def finish(self) -> tuple[Row, list[str]]:
        """The signal-quality keys of the channel's row, and a sentence for each fault."""
        if not self.finder.found or not (quality := self.watch.finish(self.finder.found)).sampled:
            return {}, []
        history, spikes = ReversalChannel(self.finder.finish(), quality), quality.spikes.samples
        outliers = np.append(spikes, quality.bursts.samples)
        row = {
            "spikes": spikes.size,
            "first_spike": int(spikes[0]) if spikes.size else None,
            "clipped_samples": sum(each.held for each in quality.clipping),
            "drift": find_drift(history.reversals.values, history.reversals.samples),
            "samples_per_cycle": _samples_per_cycle(history.reversals, outliers),
        }
        if quality.missing_code:  # which would pass for each of the other faults
            return row, [missing_code_text(history, *quality.missing_code)]
        faults = [("spike", spike_text(history, quality.spikes))] if spikes.size else []
        faults += [("burst", burst_text(history, quality.bursts))] if quality.bursts.samples.size else []
        faults += [("clipping", clipping_text(history, each)) for each in quality.clipping]
        faults += [("drift", drift_text(history, drift))] if (drift := row["drift"]) else []
        found = [f"{text} {REMEDIES[code]}" for code, text in faults]
        if (few := row["samples_per_cycle"]) and few < FEWEST_IN_A_CYCLE:
            found.append(
                f"its largest cycles have about {few:.0f} samples each, too few to catch their peaks."
            )
        return row, found


def _samples_per_cycle(reversals: Reversals, spikes: Indices) -> float | None:
    """The median number of samples in the largest cycles, without spikes. None if there are too few."""
    real = ~np.isin(reversals.samples, spikes)
    ranges = np.abs(np.diff(reversals.values)) * (real[1:] & real[:-1])
    if ranges.size < 2 * LARGEST_RANGES:
        return None
    largest = np.argpartition(ranges, -LARGEST_RANGES)[-LARGEST_RANGES:]
    return 2 * float(np.median(np.diff(reversals.samples)[largest]))


@dataclass
class _Tally:
    """The running count, extremes and mean of a column."""

    count: int = 0
    lowest: float = math.inf
    highest: float = -math.inf
    mean: float = 0.0

    def add(self, values: Floats) -> None:
        if values.size:
            self.count += values.size
            self.lowest = min(self.lowest, float(values.min()))
            self.highest = max(self.highest, float(values.max()))
            with np.errstate(over="ignore"):  # values near the largest float
                share = float((values / self.count).sum())
            self.mean = self.mean * (1 - values.size / self.count) + share


class Inspection(Result[None]):
    """A row for each column of a file. `details["file"]` holds what was found out about the whole of it."""

    column: int
    name: str
    unit: str | None
    unit_read_as: str | None
    quantity: str | None
    role: str
    values: int | None
    gaps: int | None
    first_gap: str | None
    min: float | None
    max: float | None
    mean: float | None
    rate: float | None
    duration: float | None
    even: bool | None
    spikes: int | None
    first_spike: int | None
    clipped_samples: int | None
    drift: float | None
    samples_per_cycle: float | None


@public
def inspect_file(
    path: PathOrValues,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header_line: int | None = None,
    sheet: str | None = None,
    split_by: str | None = None,
) -> Inspection:
    """A row for each column of a file, with its unit, role, range and rate. Gaps are counted, not refused.

    `min`, `max`, `mean` and `drift` are in the column's own unit, `rate` is in Hz and `duration` in seconds.
    For a file of finite-element stresses, the rows show what that holds instead.

    Args:
        path: The file, in any format that can be read; "-" is standard input. Or a mapping of columns.
        encoding: The name of the text's encoding, such as "cp1251".
        separator: "comma", "semicolon", "tab", "space" or "bar".
        decimal: "point" or "comma".
        header_line: The line of the header, counted from 1. 0 says that there is no header.
        sheet: The sheet of a workbook or the zone of a Tecplot file, by name or by number from 1.
        split_by: The column of ids of a long table, by name or number. Each id becomes a channel.
    """
    from fatigue_cli.commands.inspect.stress_fields import inspect_field

    file = as_file(path, "the table")
    if split_by is None and (field := inspect_field(file)) is not None:
        return Inspection(**vars(field))
    options = ReadOptions(encoding, separator, decimal, header_line, sheet, split_by)
    with open_recording(file, options, missing="skip") as recording:
        if objection := recording.objection():
            recording.warn("no-history", objection)
        for reason in recording.unusable.values():
            recording.warn("unusable-channel", reason)
        tallies, rows = {each: _Tally() for each in recording.numeric if each not in recording.unusable}, 0
        time_bases: dict[Column, Row | None] = {}
        signals = {column: _Signal() for column in tallies if column.role == "value"}
        for channels in recording.aligned(list(tallies)):
            for block in recording.blocks(channels):
                for at, column in enumerate(channels):
                    tallies[column].add(block.finite(at)[0])
                    if column in signals:
                        signals[column].add(block, at)
                if sum(each.finder.found for each in signals.values()) > limits.REVERSALS:
                    recording.warn(
                        "quality-not-checked", "has too many reversals to be searched for spikes or drift."
                    )
                    signals.clear()
            time_bases |= dict.fromkeys(channels, None if objection else _time_base(recording))
            rows = max(rows, recording.samples)
    with np.errstate(all="ignore"):  # values near the largest float
        quality = {column: signal.finish() for column, signal in signals.items()}
    loads = [column for column in recording.columns if column.role == "value"]
    distinct = list({id(time_base): time_base for time_base in time_bases.values()}.values())
    facts = {
        **recording.facts,
        "rows": rows,
        "default_column": loads[0].number if len(loads) == 1 else None,
        "clock": distinct[0] if len(distinct) == 1 else None,
        "clocks": sum(time_base is not None for time_base in distinct),
        "findings": [{"column": each.number, "text": text} for each in quality for text in quality[each][1]],
    }
    if kind := table_kind(recording.columns):
        facts |= {"table": kind, "default_column": None}
    warnings = map(as_notice, recording.notices(*tallies))
    return Inspection(
        "inspect",
        by_column(
            _row(each, tallies.get(each), time_bases.get(each), recording)
            | (quality[each][0] if each in quality else {})
            for each in recording.columns
        ),
        warnings=tuple(each for each in warnings if each.code != "gaps-skipped"),
        sources=(recording.source,),
        details={"file": facts},
        views=HistoryFileViews,
    )


def _time_base(recording: FileRecording) -> Row | None:
    """The time base of the channels just read. Its rate, in Hz, is the usual one, or else the mean."""
    if (time_base := recording.time_base) is None:
        return None
    timeline, duration = recording.timeline, recording.duration
    step = timeline.step if timeline.mostly_even else duration and duration / recording.samples
    return {
        "column": time_base.column.number if time_base.column else None,
        "seconds_assumed": time_base.assumed,
        "rate": 1 / step if step and duration else None,
        "duration": duration,
        "even": timeline.even,
    }


def _row(column: Column, tally: _Tally | None, time_base: Row | None, recording: FileRecording) -> Row:
    filled = tally if tally and tally.count else None
    return {
        "column": column.number,
        "name": column.name,
        "unit": column.unit_text,
        "unit_read_as": column.unit.symbol if column.unit else None,
        "quantity": column.quantity,
        "role": column.role,
        "values": tally.count if tally else None,
        "gaps": recording.gaps[column] if tally else None,
        "first_gap": recording.first_gap.get(column),
        "min": filled.lowest if filled else None,
        "max": filled.highest if filled else None,
        "mean": filled.mean if filled else None,
        **{key: time_base[key] if time_base else None for key in ("rate", "duration", "even")},
        **dict.fromkeys(QUALITY_KEYS),
    }
