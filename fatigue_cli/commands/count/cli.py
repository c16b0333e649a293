from functools import partial
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.severity import (
    REQUIREMENTS,
    SEVERAL_MODELS,
    refuse_without,
    run_with_card,
    take_given,
)
from fatigue_cli.commands.common.types import InputPath
from fatigue_cli.options.keywords import CountKeywords, DriveKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result

# The options that only --blocks uses.
_OF_BLOCKS = [
    name
    for name in DriveKeywords.__annotations__
    if name not in (*CountKeywords.__annotations__, *REQUIREMENTS)
]


@analysis(
    "count",
    shows_work=True,
    usual="--column --gate --repeat --matrix --bins --slope --blocks -o --plot",
    hidden=("--load-scatter", *SEVERAL_MODELS),
    examples=[
        "fatigue count sample_histories/bracket.csv",
        "fatigue count sample_histories/bracket.csv --matrix --bins 32 -o matrix.csv",
        "fatigue count sample_histories/bracket.csv --slope 5 --equivalent-cycles 1e6",
        "fatigue count sample_histories/bracket.csv --blocks 8 --slope 5 -o levels.csv",
    ],
)
@click.argument("history", type=InputPath())
@click.option(
    "--repeat",
    is_flag=True,
    help="Count the history as repeating. Every cycle then closes, as `fatigue block` needs.",
)
@click.option("--matrix", is_flag=True, help="Give the range-mean matrix, not the cycles.")
@click.option("--from-to", is_flag=True, help="Give the from-to matrix, not the cycles.")
@click.option(
    "--bins",
    type=int,
    metavar="N",
    default=8,
    show_default=True,
    help="The number of rows and columns in a matrix.",
)
@shared.number(
    "slope",
    "M",
    "The S-N exponent, for damage-equivalent loads. It needs --equivalent-cycles or --blocks.",
)
@shared.number(
    "equivalent_cycles", "CYCLES", "Give the damage-equivalent load range for this number of cycles."
)
@click.option(
    "--blocks",
    type=int,
    metavar="LEVELS",
    help="Give a block program with this many levels. It has the same damage and largest cycle as the "
    "history or schedule. It needs --slope or -m.",
)
@click.option(
    "--block-length",
    metavar="AMOUNT",
    help="For --blocks, the total of a schedule by shares, such as 1000km.",
)
@shared.material_options()
@shared.flags(CountKeywords, but=("stress_unit",))
@shared.flags(DriveKeywords, but=(*CountKeywords.__annotations__, *REQUIREMENTS))
@shared.choice("stress_unit", "The unit of stresses in the result. [default: MPa, unless the file is in ksi]")
@shared.column_options
def command(history: str, column: tuple[str, ...], missing: str, **options: Any) -> "Result":
    """Count the cycles of a history by the rainflow method (ASTM E1049).

    Each row is a cycle or a half cycle, with its range and mean. A card, and the options for a notch, a part
    and its damage, apply only with --blocks.
    """
    if options["blocks"] is not None:
        from fatigue_cli.commands.count.blocks import equivalent_blocks

        del options["repeat"]  # a block program always repeats
        for name in take_given(options, ["matrix", "from_to", "bins", "equivalent_cycles"]):
            raise InputError(f"{flag(name)} and --blocks ask for different rows. Give one at a time.")
        reading = shared.take_reading(options)
        return run_with_card(
            partial(equivalent_blocks, history, column=column, missing=missing, reading=reading), options
        )
    refuse_without("--blocks", options, ["blocks", "block_length", "material", "set", *_OF_BLOCKS])

    from fatigue_cli.commands.count.api import rainflow
    from fatigue_cli.loads.histories import read_histories
    from fatigue_cli.run.each_column import for_each_column

    signals = read_histories(
        history, column, missing, shared.take_reading(options), shared.conditioning_of(options)
    )
    asked = click.get_current_context().params
    if len(signals) > 1 and (asked["plot"] or asked["report"]):
        raise InputError("--plot and --report show the count of one column. Name one with --column.")
    return for_each_column(lambda signal: rainflow(signal, **options), signals)
