from functools import partial
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.severity import SEVERAL_MODELS, run_with_card
from fatigue_cli.commands.common.types import InputPath
from fatigue_cli.options.keywords import DriveKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result


@analysis(
    "compare",
    shows_work=True,
    usual="--slope -m --per --block-length --column -o --plot",
    hidden=SEVERAL_MODELS,
    examples=[
        "fatigue compare sample_histories/rig/track.csv sample_histories/rig/road.csv --slope 5 --per h",
        "fatigue compare sample_histories/bracket.csv sample_histories/pothole.csv -m rqc-100 --kt 2.5",
    ],
)
@click.argument("histories", nargs=-1, required=True, type=InputPath())
@shared.number(
    "slope",
    "M",
    "The S-N exponent, in place of a card. The pseudo-damage is then the sum of count * range^M.",
)
@shared.material_options()
@click.option(
    "--per", metavar="UNIT", help="Compare the damage per h, km or other unit. [default: per repeat]"
)
@click.option(
    "--block-length",
    metavar="AMOUNT",
    multiple=True,
    help="The service in one repeat, such as 12km. Give it for each file, in order. Given once, it is "
    "the total of each schedule by shares.",
)
@shared.flags(DriveKeywords)
@shared.column_options
def command(histories: tuple[str, ...], **options: Any) -> "Result":
    """Compare the damage of histories or schedules, channel by channel.

    Channels are matched by name, and converted to the first file's units. Each ratio is to the first file.
    Signals with the same time base also get their correlation. The options for a notch, a part, its damage
    and a requirement need a card.
    """
    from fatigue_cli.commands.compare.api import compare_histories

    return run_with_card(partial(compare_histories, histories, reading=shared.take_reading(options)), options)
