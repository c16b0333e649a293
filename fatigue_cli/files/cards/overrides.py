"""The --set option: constants typed as KEY=VALUE, which change a card or make a material without one."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.quantities import not_a_quantity, parse_quantity
from fatigue_cli.base.units import STRESS_UNITS, parse_number, parse_strain
from fatigue_cli.core.fracture.laws import ALIASES, LAWS, NUMBERS, Fracture
from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.core.materials.material import (
    CARD_KEYS,
    CURVE_KEYS,
    FAMILIES,
    KINDS_OF_FIELDS,
    SPELLINGS,
    TEST_KEYS,
    Material,
)
from fatigue_cli.core.materials.plausibility import impossibilities

_CHOICES = {"family": FAMILIES, "units": tuple(STRESS_UNITS), "fracture.law": tuple(LAWS)}
_KEYS = CARD_KEYS | CURVE_KEYS
# Typing a key here drops the card's value of the dependent key, which would otherwise overrule it.
_DEPENDENT_KEYS = {"specimens": "degrees_of_freedom", "log_life_sd": "stress_life_sd"}
# A constant may be named by its field, its key on a card, or its symbol.
_FIELDS = (
    {field: field for field in (*_KEYS, *_CHOICES, "name")}
    | {key: field for field, key in _KEYS.items()}
    | {"Su": "ultimate_strength", "Rm": "ultimate_strength", "Sy": "yield_strength"}
    | {f"fracture.{key}": f"fracture.{ALIASES.get(key, key)}" for key in (*NUMBERS, *ALIASES)}
    | {key: f"fracture.{key}" for key in ("threshold", "toughness")}
)


def parse_overrides(texts: Iterable[str]) -> dict[str, str]:
    """The keys and values of texts such as "b=-0.09"."""
    found: dict[str, str] = {}
    for text in texts:
        key, _, value = map(str.strip, text.partition("="))
        if not (key and value):
            raise InputError(f"--set '{text[:40]}' is not KEY=VALUE. Write it like --set b=-0.09.")
        if key in found:
            raise InputError(f"--set gives {key} twice. Give each key once.")
        found[key] = value
    return found


def overridden(card: Material | None, given: Mapping[str, Any], stress_unit: str | None = None) -> Material:
    """The material with these constants, which its name then states. They pass the checks of a card.

    Args:
        card: What to start from. With None, the material holds nothing else.
        given: A number or a text for each key.
        stress_unit: The unit of the stresses in `given`. Without it, they are in the card's unit, or MPa.
    """
    values: dict[str, Any] = {}
    for key, value in given.items():
        if key not in _FIELDS:
            raise InputError(f"--set has no key '{key[:40]}'. {_hint(key)}")
        if _FIELDS[key] in values:
            raise InputError(f"--set gives {_FIELDS[key]} twice, once as {key}. Remove either.")
        values[_FIELDS[key]] = _value(key, str(value))
    units = values.pop("units", None)
    if units and (card or stress_unit not in (None, units)):
        raise InputError("--set units is only for a material with no card. Use only --stress-unit.")
    start = (card or Material("Typed constants", units=units or "MPa")).in_units(stress_unit)
    name = values.pop("name", start.name)
    for field in values.keys() & KINDS_OF_FIELDS:
        values[field] = _quantity(field, values[field], start.units)
    said = ", ".join(
        f"{field}={value}" if isinstance(value, str) else f"{field}={value:.7g}"
        for field, value in values.items()
    )
    typed = (*start.typed, *values)
    for field, dependent in _DEPENDENT_KEYS.items():
        if field in values:
            values.setdefault(dependent, None)
    if "degrees_of_freedom" in values:  # the card's list of tests would overrule a typed count
        values |= dict.fromkeys(TEST_KEYS)
    changed = {_KEYS.get(field) for field in values}
    curve = _curve(start, {field: values.pop(field) for field in CURVE_KEYS if field in values})
    law = {
        field.partition(".")[2]: values.pop(field) for field in list(values) if field.startswith("fracture.")
    }
    values |= {"fracture": replace(start.fracture or Fracture(), **law)} if law else {}
    material = replace(
        start,
        name=f"{name}, with {said}" if said else name,
        # Changed constants are no longer those of the test report or the compilation.
        quality=None if said and start.quality in ("measured", "secondary") else start.quality,
        nominal=tuple(key for key in start.nominal if key not in changed),
        stress_life=curve,
        typed=typed,
        **values,
    )
    for key, message in impossibilities(material):
        raise InputError(
            f"With --set, {key} {message}".replace(", as 'units' says", ", or set --stress-unit")
        )
    return material


def _hint(key: str) -> str:
    hint = suggestion(key[:40], _FIELDS)
    return "Use a key of a card, such as E, b, sigma_f or monotonic.K." if hint.startswith("Use") else hint


def _value(key: str, text: str) -> str | float:
    if key == "name":
        return text
    if known := _CHOICES.get(key):
        for name in known:
            if name.lower() == SPELLINGS.get(text.lower(), text.lower()):
                return name
        raise InputError(f"--set {key} cannot be '{text[:40]}'. {suggestion(text[:40], known)}")
    if _FIELDS[key] in KINDS_OF_FIELDS:  # it is converted once the material's unit is known
        return text
    is_share = text.endswith("%") and _FIELDS[key] in ("reduction_of_area", "survival")
    if (number := parse_strain(text) if is_share else parse_number(text)) is None:
        raise InputError(f"--set {key} is '{text[:40]}', not a number. Write digits, with no unit.")
    return number


def _quantity(field: str, text: str, stress_unit: str) -> float:
    if (value := parse_quantity(text, KINDS_OF_FIELDS[field], stress_unit)) is None:
        raise InputError(
            f"--set {field} is '{text[:40]}', which is {not_a_quantity(text, KINDS_OF_FIELDS[field])}"
        )
    return float(value)


def _curve(start: Material, values: dict[str, Any]) -> KneeCurve | None:
    if start.stress_life and start.stress_life.span and values.keys() & {"amplitude", "cycles", "slope"}:
        raise InputError("The card gives its S-N curve as points, which --set cannot change. Edit the card.")
    if start.stress_life:
        return replace(start.stress_life, **values)
    if values and not values.keys() >= {"amplitude", "cycles", "slope"}:
        raise InputError("A new S-N curve needs --set for each of amplitude, cycles and slope.")
    return KneeCurve(**values) if values else None
