"""Kinds of value on the command line."""

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.checks import WrittenStrain
from fatigue_cli.base.quantities import kind_of_load, not_a_quantity, parse_amount, parse_quantity
from fatigue_cli.base.units import parse_number, parse_strain
from fatigue_cli.files.cards.library import bundled_names

if TYPE_CHECKING:  # only a shell that completes a word needs it
    from click.shell_completion import CompletionItem


class Action(click.Option):
    """An option that says how to run or where to write, not what to compute.

    A result never stores it, so running a stored result again can only read and compute.
    """


class Grouped(click.Option):
    """An option that --help lists under the heading `group`. `repeating` says what giving it again does."""

    def __init__(self, *args: Any, group: str = "", repeating: str = "", **more: Any) -> None:
        super().__init__(*args, **more)
        self.group, self.repeating = group, repeating and f" {repeating}"


class Choice(click.Choice):  # type: ignore[type-arg]
    """One of some names. Help, completion and errors list only those that are `offered`."""

    def __init__(self, choices: Sequence[str], case_sensitive: bool = True) -> None:
        super().__init__(choices, case_sensitive)
        self.offered = list(choices)

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> "list[CompletionItem]":
        return click.Choice(self.offered, self.case_sensitive).shell_complete(ctx, param, incomplete)

    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        return click.Choice(self.offered, self.case_sensitive).get_invalid_choice_message(value, ctx)


class InputPath(click.Path):
    """A file to read. A stored result holds it relative to itself."""

    def __init__(self) -> None:
        super().__init__(readable=False, allow_dash=True)


class OutputPath(click.Path):
    """A file to write. It may never be one of the inputs."""

    def __init__(self) -> None:
        super().__init__(dir_okay=False, readable=False)


class CardPath(InputPath):
    """A card's path, or the name of a bundled one."""

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> "list[CompletionItem]":
        from click.shell_completion import CompletionItem

        names = [CompletionItem(name) for name in bundled_names() if name.startswith(incomplete)]
        return names or super().shell_complete(ctx, param, incomplete)


class _Parsed(click.ParamType):  # type: ignore[type-arg]
    def __init__(self, name: str, parse: Callable[[str], Any], example: str) -> None:
        self.name, self.parse, self.example = name, parse, example

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        parsed = self.parse(str(value))
        if parsed is None:
            self.fail(f"'{value}' is not a {self.name}. Write it like {self.example}.", param, ctx)
        return parsed


class Quantity(click.ParamType):  # type: ignore[type-arg]
    """A number that may carry a unit of one kind, such as "length". It becomes a float in that kind's unit.

    A stress with a unit stays a text, as the run's unit is not known until the card is read. The public
    function converts it with `base.quantities.quantity`.
    """

    def __init__(self, kind: str) -> None:
        self.name = kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        text = str(getattr(value, "text", value)).strip()
        parsed = parse_quantity(text, self.name)
        if parsed is None:
            self.fail(f"'{value}' is {not_a_quantity(text, self.name)}", param, ctx)
        return text if self.name == "stress" and parse_number(text) is None else parsed


def _parse_share(text: str) -> float | None:
    return parse_strain(text) if text.strip().endswith("%") else parse_number(text)


def _parse_load(text: str) -> float | None:
    """A number, or a strain with a unit as a fraction that remembers how it was written. None if neither."""
    strain = parse_strain(text)
    if strain is None or parse_number(text) is not None:
        return strain
    written = WrittenStrain(strain)
    written.unit = re.sub(r"^[-−–+\d.\s]+(?:[eE][-+]?\d+)?", "", text)
    return written


def _parse_any_load(text: str) -> float | str | None:
    """As `_parse_load`, but any other load with its unit stays a text, as in `Quantity`."""
    load = _parse_load(text)
    return text.strip() if load is None and kind_of_load(text) else load


def number_or(words: tuple[str, ...]) -> _Parsed:
    """A type of option that takes a number, or one of `words`."""
    return _Parsed("number", lambda text: text if text in words else parse_number(text), f"2.5 or {words[0]}")


def _parse_life(text: str) -> float | str | None:
    return text.strip() if parse_amount(text) else parse_number(text)


LIFE = _Parsed("life", _parse_life, "1e6, 2000h or 150000km")
LOAD = _Parsed("load", _parse_any_load, "250 or 40ksi, or for a strain 0.004, 0.4% or 4000ue")
NUMBER = _Parsed("number", parse_number, "2.5 or 1e6")
STRAIN = _Parsed("strain", _parse_load, "0.004, 0.4% or 4000ue")
SHARE = _Parsed("fraction", _parse_share, "0.95 or 95%")
STRESS, LENGTH, FORCE, MOMENT = map(Quantity, ("stress", "length", "force", "moment"))
AREA = Quantity("area")
TEMPERATURE, DURATION, FREQUENCY = map(Quantity, ("temperature", "time", "frequency"))
