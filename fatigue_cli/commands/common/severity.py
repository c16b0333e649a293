"""--slope, or -m in its place, for the commands that compare damage."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.options.declared import DEFAULTS

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result

SEVERAL_MODELS = ("--notch-rule all", "--mean-model all", "--rule all")  # refused: each gives several damages
REQUIREMENTS = ("min_life", "target_life")


def run_with_card(analyse: "Callable[..., Result]", options: dict[str, Any]) -> "Result":
    """Call `analyse` with `options`, of which -m and --set are turned into the keyword `material`."""
    if options["material"] or options["set"]:
        from fatigue_cli.commands.common.cards import take_cards

        cards = take_cards(options)
        return cards.credit(analyse(material=cards.material, **options))
    take_given(options, ["material", "set", *(name for name in options if DEFAULTS.get(name))])
    return analyse(**options)


def refuse_without(needed: str, options: dict[str, Any], names: list[str]) -> None:
    """Take `names` out of `options`, and refuse any that was typed, as only the flag `needed` uses it."""
    for name in take_given(options, names):
        raise InputError(f"{flag(name)} is used only with {needed}. Give that too, or leave it out.")


def take_given(options: dict[str, Any], names: list[str]) -> list[str]:
    """Those of `names` that were typed. The others leave `options`, and no result lists their defaults."""
    ctx = click.get_current_context()
    given = [
        name for name in names if ctx.get_parameter_source(name) is not click.core.ParameterSource.DEFAULT
    ]
    for name in names:
        if name not in given:
            del options[name]
            ctx.params[name] = None
    return given
