import sys
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import Analysis, show_summary
from fatigue_cli.commands.common.severity import (
    REQUIREMENTS,
    SEVERAL_MODELS,
    refuse_without,
    run_with_card,
    take_given,
)
from fatigue_cli.commands.common.types import DURATION, SHARE, InputPath
from fatigue_cli.options.keywords import ComponentKeywords, DriveKeywords, TensorKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result


RPC_SUFFIXES = (".rsp", ".rpc", ".drv", ".tim")
# The options that only the measure of damage uses.
_OF_DAMAGE = [
    name
    for name in DriveKeywords.__annotations__
    if name not in (*TensorKeywords.__annotations__, *REQUIREMENTS)
]


class Condition(Analysis):
    """The command, whose -o may also name an RPC III file."""

    def form(self, asked: str | None, output: str | None) -> str:
        if not (output and output.lower().endswith(RPC_SUFFIXES)):
            if output and not (asked or output == "-" or output.lower().endswith((".csv", ".json"))):
                raise InputError(
                    f"-o {output}: end the name with .csv or .json, or give --format csv or json. For RPC "
                    "III, end it with .rsp, .rpc, .drv or .tim."
                )
            return super().form(asked, output)
        if asked:
            raise InputError(f"--format {asked} contradicts -o {output}. Leave --format out.")
        return "rpc"

    def deliver(self, ctx: click.Context, result: "Result") -> None:
        output = ctx.params["output"]
        if is_rpc := self.form(ctx.params["format"], output) == "rpc":
            from fatigue_cli.commands.condition.rpc import save_rpc

            save_rpc(result, output)
        else:
            super().deliver(ctx, result)
        # The file does not say how much damage was kept, so a log gets that summary too.
        if output and (is_rpc if sys.stdout.isatty() else result.work.shortening):
            show_summary(result)
            if is_rpc and (about := result.details.get("shortening")):
                from fatigue_cli.files.histories.formats.rpc3_writing import padded

                seconds = about["duration"] * padded(about["samples"]) / about["samples"]
                click.echo(f"The file holds its last value until {seconds:.6g} s, to fill its frames.")


@click.command(
    "condition",
    cls=Condition,
    shows_work=True,
    usual="--column --despike --detrend --lowpass --keep-damage --slope -o",
    hidden=("--gate", "--load-scatter", *SEVERAL_MODELS),
    examples=[
        "fatigue condition sample_histories/gauges/axle.csv --despike --detrend -o clean.csv",
        'fatigue condition sample_histories/loader-arm.csv --combine "0.5*top - 0.5*bottom" --lowpass 2',
        "fatigue condition sample_histories/rig/track.csv --keep-damage 95% --slope 5 -o short.rsp",
    ],
)
@click.argument("history", type=InputPath())
@shared.number(
    "keep_damage",
    "FRACTION",
    "Shorten the history, and keep this much damage. Give a fraction such as 95%, which holds for "
    "each channel.",
    SHARE,
)
@shared.number(
    "slope",
    "M",
    "The S-N exponent, in place of a card. The pseudo-damage is then the sum of count * range^M.",
)
@shared.number(
    "join_time",
    "SECONDS",
    "The shortest join across a removed stretch. [default: about two cycles]",
    DURATION,
)
@shared.material_options()
@shared.flags(TensorKeywords)
@shared.flags(DriveKeywords, but=(*TensorKeywords.__annotations__, *REQUIREMENTS))
@shared.column_options
def command(**options: Any) -> "Result":
    """Repair, filter, combine, shorten or convert a load history.

    Each row is a sample, with every channel unless --column names some. With --rosette, --xx, --yy or --xy,
    the rows hold the components and their principal values. -o writes RPC III if the name ends in .rsp, .rpc,
    .drv or .tim.

    --keep-damage removes quiet stretches for a test rig, and needs --slope or a card. The options for a
    notch, a part and its damage, and --scale, --offset and --input, affect only that measure of damage.
    """
    from fatigue_cli.commands.condition.api import condition_history

    reading = shared.take_reading(options)
    if options["keep_damage"] is None:
        refuse_without(
            "--keep-damage", options, ["keep_damage", "slope", "join_time", "material", "set", *_OF_DAMAGE]
        )
        return condition_history(reading=reading, **options)
    from fatigue_cli.commands.condition.shortening import shorten_history

    for name in take_given(options, list(ComponentKeywords.__annotations__)):
        raise InputError(
            f"{flag(name)} does not go with --keep-damage. Shorten the channels as they were recorded."
        )
    return run_with_card(partial(shorten_history, reading=reading), options)
