"""A long table, such as time,node,stress, as a recording with a channel for each id."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.signals.recording import Column, TimeBase
from fatigue_cli.files import limits
from fatigue_cli.files.histories.columns import find_column
from fatigue_cli.files.histories.formats.binary import BinaryRecording, ChannelSpan
from fatigue_cli.files.histories.recordings import FileRecording


class SplitRecording(BinaryRecording):
    """A long table with a channel for each id. It is read whole, since the last row may bring a new id."""

    def __init__(self, table: FileRecording, wanted: str) -> None:
        ids = find_column(table.columns, wanted, table.name, table.warnings, "--split-by")
        loads = [column for column in table.columns if column.role == "value" and column != ids]
        if not loads:
            raise InputError(
                f"{table.name}: has no load beside {ids.label}. Name the column of ids with --split-by."
            )
        bases: dict[Column, ChannelSpan] = {}
        self._arrays_by_column: dict[Column, Floats] = {}
        shared: dict[bytes, ChannelSpan] = {}  # ids that have the same times can be added to one another
        sources: dict[Column, Column] = {}
        for code, rows in _rows_by_id(table, ids, loads).items():
            label = list(table.labels)[int(code)] if table.ids else f"{code:.15g}"
            whose = f"{ids.name} {label}" if ids.heading else f"id {label}"
            base = ChannelSpan(rows.shape[1], None)
            if table.time_base and (base := shared.get(key := rows[-1].tobytes(), base)).time_base is None:
                times = Column(
                    len(bases) + 1, f"time, {whose}" if shared else "time", "s", role="time", heading="time"
                )
                time_base = TimeBase(times, dated=table.time_base.dated, assumed=table.time_base.assumed)
                bases[times] = shared[key] = base = base._replace(time_base=time_base)
                self._arrays_by_column[times] = rows[-1]
            for load, values in zip(loads, rows, strict=False):
                name = whose if len(loads) == 1 else f"{load.name}, {whose}"
                column = replace(load, number=len(bases) + 1, name=name, heading=name)
                bases[column], self._arrays_by_column[column], sources[column] = base, values, load
        super().__init__(table.name, bases)
        self.facts, self.warnings = table.facts, [*table.warnings]
        self.refusals = {
            each: table.refusals[load] for each, load in sources.items() if load in table.refusals
        }

    def objection(self) -> None:
        return None

    def _slice(self, columns: Sequence[Column], start: int, stop: int) -> list[Floats]:
        return [self._arrays_by_column[column][start:stop] for column in columns]


def _rows_by_id(table: FileRecording, ids: Column, loads: list[Column]) -> dict[float, Floats]:
    """For each id in order of appearance, an array with a row for each load, and then one of times."""
    table.ids = None if ids in table.numeric else ids
    table.skips_gaps = True  # a gap stays NaN, and is judged when its channel is read
    table.select([ids, *loads])
    parts: dict[float, list[Floats]] = {}
    for block in table.blocks([ids, *loads], times=True):
        codes, *values = block.values
        for column, what, numbers in (
            (ids, "id", codes),
            (table.time_base and table.time_base.column, "time", block.times),
        ):
            if column and numbers is not None and (blank := np.isnan(numbers)).any():
                place = table.first_gap.get(column, f"sample {block.first + blank.argmax()}")
                raise InputError(
                    f"{table.name}, {place}: has no {what} in {column.label}. Fix it or remove it."
                )
        order = np.argsort(codes, kind="stable")
        rows = np.array(values if block.times is None else [*values, block.times])
        for places in sorted(
            np.split(order, np.flatnonzero(np.diff(codes[order])) + 1), key=lambda at: at[0]
        ):
            parts.setdefault(codes[places[0]], []).append(rows[:, places])
        if len(parts) * len(loads) > limits.COLUMNS or table.samples * len(rows) > limits.HELD_VALUES:
            raise InputError(
                f"{table.name}: split by {ids.label}, it exceeds the limit of {limits.COLUMNS:,} channels or "
                f"{limits.HELD_VALUES:,} values. Check that this is the column of ids, or split the file."
            )
    if len(parts) > max(1, table.samples / 2):
        raise InputError(
            f"{table.name}: {ids.label} is different in most rows, so it holds no ids. Check --split-by."
        )
    return {code: np.hstack(parts.pop(code)) for code in list(parts)}
