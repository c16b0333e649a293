from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.multiaxial import shown_progress
from fatigue_cli.commands.common.types import InputPath
from fatigue_cli.options.keywords import AnyLifeKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result


@analysis(
    "block",
    shows_work=True,
    usual="-m --kt --scale --rule --steps --min-life -o --report",
    hidden=("--relaxation", "--hold", "--split-by"),
    examples=[
        "fatigue block -m rqc-100 sample_histories/programs/duty-cycle.yaml --kt 2.5",
        "fatigue block -m man-ten sample_histories/programs/spectrum.csv --kt 2.5",
        "fatigue block -m man-ten sample_histories/programs/schedule.csv --kt 2.5 --steps -o steps.csv",
    ],
)
@click.argument("program", type=InputPath())
@shared.material_options(multiple=True)
@click.option(
    "--block-length",
    metavar="AMOUNT",
    help="The service that one block stands for, such as 120km or 1.5h. For a schedule by shares, it is "
    "the total.",
)
@click.option(
    "--steps", is_flag=True, help="Give a row for each step or event. Each row has its share of the damage."
)
@click.option("--column", metavar="NAME", help="The channel to use, from a count of several channels.")
@shared.flags(AnyLifeKeywords, but=("frequency",))
@shared.reading_options
def command(program: str, **options: Any) -> "Result":
    """Find the life under a block program, a schedule of events, or a load spectrum.

    PROGRAM is a YAML file of steps, or a table. A schedule has the columns history,repeats. A spectrum has
    range,mean,count, or is a rainflow matrix or any table from `fatigue count`. A table of levels has
    max,min,cycles, or strain_amplitude,cycles and optionally mean_stress.
    """
    from fatigue_cli.commands.block.api import block_life
    from fatigue_cli.commands.common.cards import take_cards

    cards, reading = take_cards(options), shared.take_reading(options)
    with shown_progress():
        return cards.credit(block_life(program, cards.materials, reading=reading, **options))
