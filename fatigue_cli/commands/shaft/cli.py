from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.types import MOMENT, Choice
from fatigue_cli.core.damage.shaft_criteria import CRITERIA
from fatigue_cli.options.declared import ALL
from fatigue_cli.options.keywords import ShaftKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result

_STEEL = "--set family=steel --set Su=690 --set Sy=580 --set fatigue_limit=340 --finish machined"
_MOMENTS = {
    "bending_amplitude": "The bending moment's amplitude, in N·m. On a rotating shaft, "
    "a steady moment is an amplitude.",
    "bending_mean": "The bending moment that does not reverse, in N·m.",
    "torque_amplitude": "The torque's amplitude, in N·m.",
    "torque_mean": "The steady torque, in N·m.",
}
_OWN_HELP = {
    "shape": "The section, such as shoulder:D=45,d=30,r=1.5. Sizes are in mm. A groove takes the same keys. "
    "The other shapes are cross-hole:d=30,r=2 and keyway:D=40,r=0.8.",
    "diameter": "The diameter in mm, in place of a --shape.",
    "kts": "The stress concentration factor in torsion. --kt is for bending.",
    "survival": "The fraction of shafts that reach the endurance limit, such as 99%. [default: 50%]",
    "target_life": "With --solve, the life to size for: in cycles, or as 2000h with --frequency. "
    "Otherwise, find the load factor that gives this life.",
}


@analysis(
    "shaft",
    shows_work=True,
    usual="-m --shape --bending-amplitude --torque-mean --finish --safety-factor --solve",
    examples=[
        f"fatigue shaft {_STEEL} --shape groove:D=34,d=30,r=2 --bending-amplitude 200Nm --torque-mean 90Nm",
        f"fatigue shaft {_STEEL} --kt 1.7 --bending-amplitude 1260lbf.in --solve d --safety-factor 1.5",
    ],
)
@shared.material_options()
@shared.group(*(shared.number(name, "MOMENT", help, MOMENT) for name, help in _MOMENTS.items()))
@click.option(
    "--mean-model",
    type=Choice([*CRITERIA, ALL], case_sensitive=False),
    help="The failure criterion. [default: all]",
)
@shared.number(
    "safety_factor",
    "N",
    "The required safety factor. Exit with 1 if the factor against fatigue or yield is lower.",
)
@click.option(
    "--solve",
    type=Choice(["d", "r"]),
    help="Find the smallest diameter or root radius. It meets --safety-factor or --target-life, with the "
    "other dimensions unchanged.",
)
@shared.group(*(shared.choice(name, help) for name, help in _OWN_HELP.items()))
@shared.flags(ShaftKeywords, but=_OWN_HELP)
def command(**options: Any) -> "Result":
    """Find the safety factors, life or size of a round shaft.

    The shaft is solid, and is assessed in bending and torsion by Shigley's method. Give --shape, or
    --diameter with --kt and --kts.
    """
    from fatigue_cli.commands.common.cards import take_cards
    from fatigue_cli.commands.shaft.api import shaft_life

    cards = take_cards(options)
    given = {name: value for name, value in options.items() if value is not None}
    return cards.credit(shaft_life(cards.material, **given))
