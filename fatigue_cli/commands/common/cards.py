"""From -m and --set to the materials of a run."""

import os
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import click

from fatigue_cli.base.checks import several
from fatigue_cli.base.errors import InputError
from fatigue_cli.core.materials.material import Material
from fatigue_cli.files.cards.library import with_folders_listed
from fatigue_cli.files.cards.overrides import overridden, parse_overrides
from fatigue_cli.files.cards.reading import Card, load_card
from fatigue_cli.methods.part import in_service
from fatigue_cli.methods.registry import method_for
from fatigue_cli.options.declared import DEFAULTS, Default
from fatigue_cli.run.result import Result

Kind = TypeVar("Kind", bound=Result)


class Cards(NamedTuple):
    """The materials of a run, and the cards that they were read from."""

    materials: list[Material]  # after any --set
    read: list[Card]

    @property
    def material(self) -> Material:
        """The one material of a command that takes one."""
        (material,) = self.materials
        return material

    def credit(self, result: Kind) -> Kind:
        """The result, with the cards among its sources and what reading them warned of."""
        result = result.also_warning(*(notice for card in self.read for notice in card.warnings))
        return result.also_from(*(card.source for card in self.read))


def take_cards(options: dict[str, Any]) -> Cards:
    """Move `material` and `set` out of a command's `options`, and load the cards."""
    asked = options.pop("material")
    paths = with_folders_listed(several(asked))
    if isinstance(asked, str) and len(paths) > 1:
        raise InputError(
            f"-m {asked} is a folder of {len(paths)} cards, and this command takes one. Name a card."
        )
    read, given = list(map(load_card, paths)), parse_overrides(options.pop("set"))
    if not (read or given):
        raise InputError("Give a card with -m (--material), or its constants with --set KEY=VALUE.")
    names = [card.material.name for card in read]
    materials = [  # a copied card may have kept its name, and its rows must still be told apart
        replace(card.material, name=f"{name} ({os.path.basename(card.source.path)})")
        if names.count(name) > 1
        else card.material
        for card, name in zip(read, names, strict=True)
    ]
    if "name" in given and len(read) > 1:
        raise InputError("--set name would give every card the same name. Leave it out.")
    if given:
        unit = options.get("stress_unit")
        materials = [overridden(each, given, unit) for each in materials] or [overridden(None, given, unit)]
    _forget_unused_defaults(materials, click.get_current_context().params)
    return Cards(materials, read)


def _forget_unused_defaults(materials: list[Material], params: dict[str, Any]) -> None:
    """A stored result and a report list every option. They must not name a default that gave way."""
    if params.get("mean_model") is None:
        return
    asked = {name: params[name] for name in ("method", "mean_model") if name in params}
    for card in materials:
        with suppress(InputError):  # the command refuses a temperature, if it has no other use for it
            card = in_service(card, params.get("temperature"))
        method = method_for(card, asked.get("method", DEFAULTS["method"]))
        in_force = {"method": method.name, "mean_model": method.mean_model_name(card, asked["mean_model"])}
        for name, value in asked.items():
            if isinstance(value, Default) and value != in_force[name]:
                params[name] = None
