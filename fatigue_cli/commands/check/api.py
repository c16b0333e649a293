"""Running a stored result again, through its command's own parser, so that it can only read and compute."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import click

from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.check.baselines import BaselineCheck, Rerun, check_results
from fatigue_cli.commands.common.command import Analysis
from fatigue_cli.commands.common.stored import is_path, stored_input, stored_options
from fatigue_cli.commands.common.types import Action, OutputPath
from fatigue_cli.commands.main import fatigue
from fatigue_cli.files.finding import Paths
from fatigue_cli.files.results import StoredResult, is_remote
from fatigue_cli.files.source import STANDARD_INPUT
from fatigue_cli.options.public import public
from fatigue_cli.report.json_file import json_text


@public
def check_baselines(baselines: Paths, *, tolerance: float = 0.01, update: bool = False) -> BaselineCheck:
    """Run stored results again, with a row for each value compared. Drift or an error sets `failed`.

    Each runs in its own folder, so the working folder changes meanwhile: do not call this from threads.

    Args:
        baselines: JSON results, as files, folders and patterns.
        tolerance: How far a value may move, as a fraction of its stored value: 0.01 is 1%.
        update: Rewrite each baseline that has drifted, has new rows, or whose inputs have changed.
    """
    return check_results(baselines, _runner, tolerance, update)


def _runner(stored: StoredResult) -> Callable[[], Rerun]:
    """Check that a stored result is safe to run, and return the function that runs it."""
    folder = os.path.dirname(stored.source.path) or os.curdir
    try:
        command = _command(stored.command)
        options = stored.options | {  # an option that takes several texts may be stored as one
            str(param.name): [value]
            for param in command.params
            if param.multiple and isinstance(value := stored.options.get(str(param.name)), str)
        }
        paths = _paths(command, options)
        for path in paths:
            _refuse_unless_local(path, folder)
        arguments = _arguments(command, options)
    except InputError as error:
        raise InputError(f"{stored.source.path}: {error}") from error
    return partial(_run, command, arguments, folder, paths, stored.options.get("mean_model"))


def _command(name: str) -> Analysis:
    command: click.Command | None = fatigue
    for word in name.split():
        ctx = click.Context(fatigue, resilient_parsing=True)
        command = command.get_command(ctx, word) if isinstance(command, click.Group) else None
    if not isinstance(command, Analysis) or name.split() == ["check"]:
        raise InputError(f"'{name[:40]}' is not a command that `check` can run. Leave this file out.")
    return command


def _paths(command: Analysis, options: dict[str, Any]) -> list[str]:
    """The input paths among the stored options. Any option that a result may not hold is refused."""
    params = {param.name: param for param in command.params}
    paths: list[str] = []
    for key, value in options.items():
        param = params.get(key)
        if param is None:
            remedy = "Make the baseline again, or upgrade fatigue-cli."
            raise InputError(f"'{key[:40]}' is not an option of `{command.name}`. {remedy}")
        if isinstance(param, Action) or isinstance(param.type, OutputPath) or not param.expose_value:
            raise InputError(
                f"a baseline may not set '{key}': it can only read and compute. Remove that option."
            )
        if not _fits(param, value):
            raise InputError(f"the option '{key}' holds the wrong kind of value. Make the baseline again.")
        if key == "geometry" and str(value).strip().lower().startswith("table") and ":" in value:
            raise InputError("a baseline names a table of Y with 'y_table'. Make the baseline again.")
        # Checked first, as even asking whether a path is a file would reach for the network.
        if isinstance(param.type, click.Path):
            for path in value if isinstance(value, list) else [value]:
                _refuse_remote(path)
                paths += [path] if is_path(param, path) else []
    return paths


def _fits(param: click.Parameter, value: Any) -> bool:
    """Whether a stored value has the type and the nesting that `param` takes."""

    def nested(value: Any, depth: int) -> bool:
        if depth:
            return isinstance(value, list) and all(nested(item, depth - 1) for item in value)
        if isinstance(param, click.Option) and param.is_bool_flag:
            return isinstance(value, bool)
        if isinstance(value, str):
            return "\0" not in value
        return isinstance(value, int | float) and not isinstance(param.type, click.Path)

    sized = param.nargs < 2 or (
        isinstance(value, list)
        and all(isinstance(item, list) and len(item) == param.nargs for item in _uses(param, value))
    )
    return sized and nested(value, param.multiple + (param.nargs != 1))


def _uses(param: click.Parameter, value: Any) -> list[Any]:
    return value if param.multiple else [value]


def _refuse_remote(path: str) -> None:
    if is_remote(path):
        raise InputError(f"a baseline may not read '{path}', which is on the network. Keep a copy beside it.")


def _refuse_unless_local(path: str, folder: str) -> None:
    full = os.path.join(folder, path)
    is_stream = os.path.exists(full) and not (os.path.isfile(full) or os.path.isdir(full))
    if path == STANDARD_INPUT or is_stream or os.path.abspath(full).startswith(("/dev/fd/", "/dev/std")):
        raise InputError(
            f"it read '{path}', a stream that cannot be read again. Save that input as a file, "
            "and make the baseline from the file."
        )


def _arguments(command: Analysis, options: dict[str, Any]) -> list[str]:
    """The command line that gives these options."""
    named: list[str] = []
    positional: list[str] = []
    for param in command.params:
        if param.name not in options:
            continue
        value = options[str(param.name)]
        if not isinstance(param, click.Option):
            positional += map(str, value if param.nargs != 1 else [value])
        elif param.is_bool_flag:
            named += param.opts[:1] if value else param.secondary_opts[:1]
        elif value != (list(param.default) if isinstance(param.default, tuple) else param.default):
            # A default is left out, as a command may refuse an option that is given but unused.
            for use in _uses(param, value):
                named += [param.opts[0], *map(str, use if param.nargs != 1 else [use])]
    return [*named, "--", *positional]


def _run(
    command: Analysis, arguments: list[str], folder: str, paths: list[str], mean_model: str | None
) -> Rerun:
    """Run a command in its baseline's folder, without printing or writing the result."""
    for path in paths:
        if not os.path.exists(os.path.join(folder, path)) and os.path.exists(path):
            raise InputError(
                f"{path}: no such file beside the baseline, though the working folder has one. Paths in a "
                "result are relative to it, but output redirected with > has no known folder. Make the "
                "baseline again with -o."
            )
    try:
        with contextlib.chdir(folder), command.make_context(command.name, list(arguments)) as ctx:
            result = command.compute(ctx)
            options = stored_options(command, ctx.params, "")
            inputs = {source: stored_input(source, "") for source in result.sources}
    except click.UsageError as error:
        raise InputError(error.format_message()) from error
    # A default that gives way to the card's own correction is not stored, so the user gave this one.
    if mean_model and "mean_model" not in options:
        return _run(command, ["--mean-model", mean_model, *arguments], folder, paths, None)
    sources = tuple(
        source
        if source.bundled
        else replace(source, path=os.path.join(folder, source.path), known_sha256=entry["sha256"])
        for source, entry in inputs.items()
    )
    hashes = {entry["path"]: entry["sha256"] for entry in inputs.values()}
    return Rerun(result, hashes, sources, partial(json_text, result, options, list(inputs.values())))
