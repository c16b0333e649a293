"""The support factor n of a stress gradient, by Siebel and Stieler as the FKM guideline has it."""

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.materials.material import SUPPORT_GROUPS, Material

STEEPEST = 100.0  # 1/mm, where the formula ends

# aG, and bG in MPa. A family alone stands for its group with the least support.
_CONSTANTS = {
    "steel": (0.5, 2700),
    "stainless-steel": (0.4, 2400),
    "cast-steel": (0.25, 2000),
    "ductile-iron": (0.05, 3200),
    "grey-iron": (-0.05, 3200),
    "wrought-aluminium": (0.05, 850),
    "cast-aluminium": (-0.05, 3200),
}
_USUAL = {
    "steel": "steel",
    "cast-steel": "cast-steel",
    "cast-iron": "ductile-iron",
    "aluminium": "wrought-aluminium",
}


def support_constants(card: Material) -> tuple[str, float, float]:
    """The card's group of metals in words, with its aG, and its bG in MPa."""
    if card.family not in _USUAL:
        raise InputError(
            f"The method has constants only for the families {', '.join(_USUAL)}, and the card '{card.name}' "
            "is not marked as one of them. Add 'family' to the card, or leave 'support' out."
        )
    if card.support_group and SUPPORT_GROUPS[card.support_group] != card.family:
        raise InputError(
            f"The card '{card.name}' has 'family: {card.family}' but 'support_group: {card.support_group}'. "
            "Correct one of them."
        )
    group = card.support_group or _USUAL[card.family]
    return group.replace("-", " "), *_CONSTANTS[group]


def support_factor(card: Material, gradient: Floats) -> Floats:
    """n for a relative gradient G in 1/mm. It is 1 where G is NaN or beyond the formula."""
    _, a, b = support_constants(card)
    amount = 10 ** -(a + card.to_mpa(card.need("ultimate_strength", "gradient support")) / b)
    ranges = [gradient <= 0.1, gradient <= 1, gradient <= STEEPEST]
    return 1 + amount * np.select(ranges, [np.sqrt(10) * gradient, np.sqrt(gradient), gradient**0.25])
