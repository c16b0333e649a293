"""A conditioned or shortened history as an RPC III file."""

import os
from dataclasses import replace

from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.condition.work import ConditionWork
from fatigue_cli.files.histories.formats.rpc3_writing import rpc_bytes
from fatigue_cli.files.writing import check_writable, whole_file
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Result


@public
def save_rpc(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a history as an RPC III file, for a test rig.

    Args:
        result: What `condition_history` or `shorten_history` gives. Its samples must be evenly spaced.
        path: The file to write.
    """
    path, work = os.fspath(path), getattr(result, "work", None)
    if not isinstance(work, ConditionWork):
        raise InputError("save_rpc takes the result of condition_history or of shorten_history.")
    check_writable([path], result.paths)
    first = next(iter(work.channels.values()))
    if not ((timing := first.timing) and timing.step):
        raise InputError(f"{path}: RPC III needs evenly spaced samples. Give their rate in Hz with --rate.")
    channels = []
    for key, channel in work.channels.items():
        assert channel.column
        unit = channel.column.unit_text if work.how.components else work.how.unit or channel.column.unit_text
        name = "true " * channel.column.is_local + key.removesuffix(f" ({unit})")
        column = replace(channel.column, name=name, unit_text=unit)
        channels.append((column, result.columns[key]))
    with whole_file(path) as file:
        file.writelines(rpc_bytes(path, channels, timing.step, first.header))
