"""A history after conditioning, sample by sample."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from fatigue_cli.base.checks import flag, several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice, grouped
from fatigue_cli.commands.condition.tensors import tensor_channels
from fatigue_cli.commands.condition.views import ConditionViews
from fatigue_cli.commands.condition.work import ConditionWork
from fatigue_cli.core.counting.reversals import as_samples
from fatigue_cli.files.histories.channels import SampledChannel, array_channel, read_channels
from fatigue_cli.files.in_memory import PathOrValues, as_file, is_mapping
from fatigue_cli.files.load_units import read_unit
from fatigue_cli.files.source import can_reread
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.histories import read_one
from fatigue_cli.options.declared import Components
from fatigue_cli.options.keywords import TensorKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Result


class ConditionedHistory(Result[ConditionWork]):
    """Besides these, each column is a key, under its name and unit."""

    sample: int
    time: float | None


@public
def condition_history(
    history: PathOrValues,
    column: str | int | Sequence[str | int] = (),
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    **options: Unpack[TensorKeywords],
) -> ConditionedHistory:
    """A row for each sample, with its time in s and its conditioned values in their own units.

    With `rosette`, `xx`, `yy` or `xy`, the values are the components and their principal values.

    Args:
        history: The path of a file, a mapping of headings to columns, or a flat sequence of numbers.
        column: Names, or numbers from 1. Without it, every channel is taken.
        missing: What to do with a cell that is no number: "refuse" it, or "skip" it and leave a gap.
        reading: How the file is written, where its content does not show that.
    """
    how, read = Components(**options), _reader(history, several(column), missing, reading or ReadOptions())
    read_unit(how.unit)
    channels = dict(zip(_keys(found := read(how), how), found, strict=True))
    first = found[0]
    samples = np.arange(first.first, first.first + first.values.size)
    times = first.timing.at(samples) if first.timing else None
    columns: dict[str, Any] = {"sample": samples, "time": [None] * samples.size if times is None else times}
    rereadable = first.source is None or can_reread(first.source.path)
    units = unit_columns(channels, how, samples.size)
    is_local = any(column.is_local for channel in found for column, _ in channel.terms)
    text = "The result does not say that its stresses are true stresses. Read them with --input true-stress."
    lost = [Notice("true-stress-unmarked", text)] * (is_local and "stress_unit" not in units)
    return ConditionedHistory(
        "condition",
        columns | {key: channel.values for key, channel in channels.items()} | units,
        {"time": "s"},
        grouped([*(warning for channel in found for warning in channel.warnings), *lost]),
        (first.source,) if first.source else (),
        details={"changes": {key: channel.changes for key, channel in channels.items()}},
        work=ConditionWork(channels, read if rereadable else None, how),
        views=ConditionViews,
    )


def _reader(
    history: Any, columns: list[Any], missing: str, reading: ReadOptions
) -> Callable[[Components], list[SampledChannel]]:
    if isinstance(history, str | os.PathLike) or is_mapping(history):
        return partial(_read_file, as_file(history, "the history"), list(map(str, columns)), missing, reading)
    return partial(_read_array, history)


def _read_array(history: ArrayLike, how: Components) -> list[SampledChannel]:
    for name in how.components:
        raise InputError(f"{flag(name)} names the columns of a file. Give its path, or a mapping of columns.")
    return [array_channel(as_samples(history), how, SampledChannel)]


def _read_file(
    path: str, columns: list[str], missing: str, reading: ReadOptions, how: Components
) -> list[SampledChannel]:
    if how.components:
        return tensor_channels(read_one(path, columns, missing, reading, how))
    return read_channels(path, columns or ([] if how.combine else ["all"]), missing, reading, how)


def unit_columns(channels: dict[str, SampledChannel], how: Components, size: int) -> dict[str, Any]:
    """The columns of units from `fatigue hysteresis`, which stand in for units in the headings."""
    columns = [each.column for each in channels.values() if each.column and each.column.unit_column]
    return {each.unit_column: np.broadcast_to(str(each.unit_text), size) for each in columns if not how.unit}


def _keys(channels: list[SampledChannel], how: Components) -> list[str]:
    """Headings that keep each unit, so that the written file means what the first one did."""
    keys = ["sample", "time"]
    for column in (channel.column for channel in channels if channel.column):
        name, unit = "combined" if how.combine else column.name, how.unit or column.unit_text
        unit = column.unit_text if how.components else unit
        key = f"{name} ({unit})" if unit and (how.unit or not column.unit_column) else name
        keys.append(key.replace(name, f"{name} {column.number}", 1) if key in keys else key)
    return keys[2:]
