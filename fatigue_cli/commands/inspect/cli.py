"""`fatigue inspect`."""

from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.options import reading_options
from fatigue_cli.commands.common.types import InputPath

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result


@analysis(
    "inspect",
    usual="--separator --decimal --header-line --sheet --format",
    examples=[
        "fatigue inspect sample_histories/loader-arm.csv",
        "fatigue inspect sample_models/shaft.frd.gz",
    ],
)
@click.argument("file", type=InputPath())
@reading_options
def command(file: str, **reading: Any) -> "Result":
    """Show how a file is read, and check its signal quality.

    FILE is a text table, a workbook, a logger's file or a finite-element result; - is standard input. The
    result gives the format, the time base, and each column's unit, role and range. Give a file option only
    where the detected setting is wrong.
    """
    from fatigue_cli.commands.inspect.api import inspect_file

    return inspect_file(file, **reading)
