"""Where the bundled cards are."""

import os
import re
from collections.abc import Iterable
from typing import Any

from fatigue_cli.base.errors import InputError, suggestion

_PACKAGE = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))


def _folder() -> str:
    """A wheel has the cards inside the package; a checkout has them beside it."""
    inside = os.path.join(_PACKAGE, "materials")
    return inside if os.path.isdir(inside) else os.path.join(os.path.dirname(_PACKAGE), "materials")


def bundled_names() -> list[str]:
    return sorted(name.removesuffix(".yaml") for name in os.listdir(_folder()) if name.endswith(".yaml"))


def weld_class(card: str) -> tuple[str, str] | None:
    """The standard and the detail, if `card` is a name such as iiw-90, ec3-shear-80 or dnv-f1."""
    match = re.fullmatch(r"((?:iiw|ec3)(?:-shear)?)-([0-9]{1,4}(?:\.[0-9]+)?)", card.lower())
    match = match or re.fullmatch(r"(dnv)-([a-z][0-9]?)", card.lower())
    return (match[1], match[2]) if match and not os.path.isfile(card) else None


def is_in_library(name: str) -> bool:
    """Whether `name` is that of a bundled card or a weld class."""
    return name.lower() in bundled_names() or weld_class(name) is not None


def is_bundled_name(card: str) -> bool:
    """Whether `card` is meant as a name: it is no file, and does not look like a path."""
    like_a_path = card.lower().endswith((".yaml", ".yml")) or "/" in card or "\\" in card
    return not like_a_path and not os.path.isfile(card)


def is_card_folder(name: str) -> bool:
    """Whether `name` is a folder. A bundled card's name wins over a folder that happens to share it."""
    return os.path.isdir(name) and not is_in_library(name)


def with_folders_listed(cards: Iterable[Any]) -> list[Any]:
    """`cards`, with the YAML files in and below each folder in that folder's place."""
    found = []
    for card in cards:
        if isinstance(card, str) and is_card_folder(card):
            from fatigue_cli.files.finding import find_files

            found += find_files(card, (".yaml", ".yml"))
        else:
            found.append(card)
    return found


def bundled_path(name: str) -> str:
    names = bundled_names()
    if name.lower() not in names:
        hint = suggestion(name, names)
        hint = "" if hint.startswith("Use") else f" {hint}"
        if re.match(r"iiw|ec3|dnv|fat|en.?1993", name.lower()):
            hint = " Write a weld class like iiw-90 or ec3-71, or like ec3-shear-80 or dnv-d."
        raise InputError(
            f"'{name}' is neither a file nor a bundled card.{hint} `fatigue material list` lists the cards"
            + ("." if hint else ", and `fatigue material estimate` makes one from a metal's strength.")
        )
    return os.path.join(_folder(), f"{name.lower()}.yaml")
