from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.types import LOAD, Choice
from fatigue_cli.options.keywords import CycleKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result


@analysis(
    "notch",
    shows_work=True,
    usual="-m --max --min --kt --radius --notch-rule --target-life --explain",
    examples=[
        "fatigue notch -m man-ten --kt 3 --max 200 --min -50",
        "fatigue notch -m rqc-100 --kt 2.5 --radius 1 --max 400 --notch-rule all --kp 2.5",
    ],
)
@shared.material_options(multiple=True)
@shared.number(
    "max",
    "LOAD",
    "The maximum nominal load, such as 200MPa. Without it, --target-life finds the allowable load.",
    LOAD,
)
@shared.number("min", "LOAD", "The minimum nominal load. [default: fully reversed]", LOAD)
@click.option(
    "--input",
    type=Choice(["stress", "strain"]),
    help="Whether the loads are nominal stresses or strains. [default: stress]",
)
@shared.flags(CycleKeywords, but=("input", "unit", "offset", "gate"))
def command(max: float | str | None, min: float | str | None, **options: Any) -> "Result":
    """Find the stress, strain and life at a notch root, for one nominal cycle."""
    from fatigue_cli.commands.common.cards import take_cards
    from fatigue_cli.commands.notch.api import notch_life

    cards = take_cards(options)
    return cards.credit(notch_life(cards.materials, max, min, **options))
