from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.multiaxial import shear_options, shown_progress
from fatigue_cli.commands.common.types import InputPath
from fatigue_cli.options.declared import Components
from fatigue_cli.options.keywords import ComponentKeywords, HysteresisKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result


@analysis(
    "hysteresis",
    shows_work=True,
    usual="-m --strain-amplitude --column --scale --kt --loops -o --plot",
    examples=[
        "fatigue hysteresis -m a36 --strain-amplitude 0.5%",
        "fatigue hysteresis -m man-ten sample_histories/bracket.csv --kt 2.5 --loops",
        "fatigue hysteresis -m man-ten sample_histories/multiaxial/rosette.csv --rosette rectangular",
    ],
)
@click.argument("history", required=False, type=InputPath())
@shared.material_options()
@shared.amplitude_options
@shear_options
@click.option("--loops", is_flag=True, help="Give the closed loops of one steady repeat.")
@shared.flags(HysteresisKeywords)
@shared.flags(ComponentKeywords)
@shared.column_options
def command(history: str | None, column: tuple[str, ...], missing: str, **options: Any) -> "Result":
    """Find the local stress and strain at each reversal, starting from rest.

    Under a multiaxial load, each row has a sample's tensors and principal values.
    """
    from fatigue_cli.commands.common.cards import take_cards
    from fatigue_cli.commands.hysteresis.api import hysteresis
    from fatigue_cli.loads.histories import read_histories
    from fatigue_cli.run.each_column import for_each_column

    if history is None and all(
        options[f"{kind}_amplitude"] is None for kind in ("strain", "stress", "shear")
    ):
        raise InputError("Give a history file, or --strain-amplitude. See `fatigue hysteresis --help`.")
    cards, reading = take_cards(options), shared.take_reading(options)
    components = {name: options.pop(name) for name in ComponentKeywords.__annotations__}
    how = Components(**vars(shared.conditioning_of(options)), **components)
    if history is None:
        for name in how.components:
            raise InputError(f"{flag(name)} is for a history. Leave it out.")
        return cards.credit(hysteresis(None, cards.material, **options))
    signals, asked = (
        read_histories(history, column, missing, reading, how),
        click.get_current_context().params,
    )
    if len(signals) > 1 and (asked["plot"] or asked["report"]):
        raise InputError("--plot and --report show the hysteresis of one column. Name one with --column.")
    with shown_progress():
        result = for_each_column(lambda signal: hysteresis(signal, cards.material, **options), signals)
    return cards.credit(result)
