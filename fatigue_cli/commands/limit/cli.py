from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.types import STRESS, Choice
from fatigue_cli.core.damage.fatigue_limit import LINES, MODELS_AT_A_LIFE
from fatigue_cli.options.declared import ALL
from fatigue_cli.options.keywords import LimitKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result


@analysis(
    "limit",
    shows_work=True,
    usual="-m --mean --amplitude --cycles --kt --kf --finish --plot",
    examples=[
        "fatigue limit -m man-ten --cycles 1e6 --mean 0 50",
        "fatigue limit -m man-ten --set fatigue_limit=250 --kt 2 --plot haigh.png",
        "fatigue limit -m man-ten --set fatigue_limit=250 --kt 2 --mean 100 --amplitude 50",
    ],
    several_numbers="--mean",
)
@shared.material_options()
@shared.number(
    "mean",
    "STRESS...",
    "The nominal mean stresses. [default: the whole Haigh diagram]",
    STRESS,
    multiple=True,
)
@shared.number(
    "amplitude",
    "STRESS",
    "The nominal stress amplitude in service. With --mean, it gives safety factors.",
    STRESS,
)
@shared.number(
    "cycles",
    "CYCLES",
    "The required life in cycles. [default: infinite]",
)
@click.option(
    "--method",
    type=Choice([*LINES, *MODELS_AT_A_LIFE, ALL], case_sensitive=False),
    default=ALL,
    show_default=True,
    help="The mean-stress line or correction. The first three choices are for an infinite life only. "
    f"These need --cycles: {', '.join(MODELS_AT_A_LIFE)}.",
)
@shared.number(
    "local_yield",
    "FACTOR",
    "In Little's method, the notch root yields at this multiple of the yield strength.",
    default=1.5,
    show_default=True,
)
@shared.flags(LimitKeywords)
def command(**options: Any) -> "Result":
    """Find the allowable stress amplitude at each mean stress (a Haigh diagram).

    For an infinite life, the card needs a fatigue limit. With --cycles, the card's life curve is used.
    """
    from fatigue_cli.commands.common.cards import take_cards
    from fatigue_cli.commands.limit.api import fatigue_limit

    cards = take_cards(options)
    return cards.credit(fatigue_limit(cards.material, **options))
