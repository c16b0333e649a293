"""`material estimate`: strain-life constants for a metal that has had no fatigue tests."""

import os
from dataclasses import replace
from typing import Any

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.quantities import converted
from fatigue_cli.base.warnings import Notice
from fatigue_cli.commands.material.derived_values import (
    LIFE_CONSTANTS,
    DerivedValues,
    derived_values,
    stress_units,
)
from fatigue_cli.commands.material.shigley import ShigleyViews, shigley_estimate
from fatigue_cli.commands.material.views import EstimateViews
from fatigue_cli.commands.material.work import Estimates
from fatigue_cli.core.materials.estimate import METHODS, NoEstimate, estimated, known_weakness, option_for
from fatigue_cli.core.materials.material import CARD_KEYS, FAMILIES, STRESSES, TEST_KEYS, Material
from fatigue_cli.core.materials.plausibility import card_warnings, impossibilities
from fatigue_cli.files.cards.reading import load_card
from fatigue_cli.options.public import public
from fatigue_cli.run.result import by_column

# What a card's fatigue tests gave, and so what an estimate from that card must not carry over.
FROM_FATIGUE_TESTS: tuple[str, ...] = (
    *("K", "n", *LIFE_CONSTANTS, "D", "d", "stress_life", "strain_points", "tested_reversals", "warning"),
    *("log_life_sd", "specimens", "degrees_of_freedom", "stress_life_sd", *TEST_KEYS),
)


class EstimatedMaterial(DerivedValues[Estimates]):
    method: str
    endurance_limit: float  # this and the rest are keys of Shigley's method
    specimen_limit: float
    f: float
    a: float
    slope: float


@public
def estimate_material(
    material: Material | str | os.PathLike[str] | None = None,
    *,
    method: str = "all",
    family: str | None = None,
    modulus: float | str | None = None,
    yield_strength: float | str | None = None,
    ultimate_strength: float | str | None = None,
    reduction_of_area: float | None = None,
    fracture_strength: float | str | None = None,
    fracture_ductility: float | None = None,
    hardness: float | None = None,
    stress_unit: str | None = None,
    name: str | None = None,
    finish: str | None = None,
    diameter: float | str | None = None,
    non_rotating: bool = False,
    loading: str | None = None,
    temperature: float | str | None = None,
    survival: float | None = None,
) -> EstimatedMaterial:
    """A row for each method that the properties allow. A keyword adds to `material`, or overrides it.

    Args:
        material: A card, or its path or name, from which the tensile properties are taken.
        method: The name of one method, or "all" for those that give strain-life constants. "shigley" gives an
            S-N curve, to which the keywords from `finish` on apply Marin's factors.
        family: The kind of metal, such as "steel".
        modulus: Young's modulus, in `stress_unit`.
        yield_strength: In `stress_unit`. No method uses it, but it goes on the card.
        ultimate_strength: The tensile strength, in `stress_unit`.
        reduction_of_area: A fraction, such as 0.52.
        fracture_strength: The true stress at fracture, in `stress_unit`.
        fracture_ductility: The true strain at fracture. Without it, it follows from the reduction of area.
        hardness: The Brinell hardness.
        stress_unit: "MPa" or "ksi". It is the card's, or MPa, unless you give one.
        name: The name of the estimated material.
        finish: The surface, such as "machined".
        diameter: In mm.
        non_rotating: The bar bends without rotating, so its size has less effect.
        loading: "bending" or "tension".
        temperature: In °C.
        survival: The share of parts that reach the endurance limit, as a fraction.
    """
    if method not in (*METHODS, "shigley", "all"):
        raise InputError(f"'{method}' is not a method. {suggestion(method, [*METHODS, 'shigley'])}")
    card = None if material is None or isinstance(material, Material) else load_card(os.fspath(material))
    start = card.material if card else material if isinstance(material, Material) else None
    given = _properties(
        (start or Material(name="estimated material")).in_units(stress_unit),
        name=name,
        family=family or ("steel" if method == "shigley" and not (start and start.family) else None),
        E=modulus,
        yield_strength=yield_strength,
        ultimate_strength=ultimate_strength,
        reduction_of_area=reduction_of_area,
        fracture_strength=fracture_strength,
        fracture_ductility=fracture_ductility,
        hardness_hb=hardness,
    )
    sources, units = (card.source,) if card else (), stress_units(given.units)
    part: dict[str, Any] = {"finish": finish, "diameter": diameter, "non_rotating": non_rotating}
    part |= {"loading": loading, "temperature": temperature, "survival": survival}
    if method == "shigley":
        work, row, notices = shigley_estimate(given, **part)
        return EstimatedMaterial(
            "material estimate",
            by_column([row]),
            units,
            tuple(notices),
            sources,
            work=work,
            views=ShigleyViews,
        )
    for option in (option for option, value in part.items() if value is not None and value is not False):
        raise InputError(f"{flag(option)} is for --method shigley. Give that, or leave it out.")
    if given.E is None:
        raise InputError(f"An estimate needs Young's modulus. Give --modulus, in {given.units}.")
    materials, skipped = {}, {}
    # The given properties have no life curve yet, which needs no warning here.
    given_warnings = [each for each in card_warnings(given) if each.key != "strain_life"]
    warnings = [Notice("unusual-constant", f"{key} {message}") for key, message in given_warnings]
    for each in METHODS if method == "all" else [method]:
        try:
            materials[each], range_warnings = estimated(given, each)
        except NoEstimate as reason:
            skipped[each] = str(reason)
            continue
        warnings += [Notice("estimate-out-of-range", f"The {each} method {text}.") for text in range_warnings]
        new_warnings = [found for found in card_warnings(materials[each]) if found not in given_warnings]
        warnings += [
            Notice("unusual-constant", f"By the {each} method, {key} {message}")
            for key, message in new_warnings
        ]
        if weakness := known_weakness(materials[each]):
            materials[each] = replace(materials[each], warning=weakness)
            if all(weakness.partition(". ")[0] not in text for text in warnings):
                warnings.append(Notice("unsafe-estimate", weakness))
    if not materials:
        raise InputError(f"No estimate: {'; '.join(f'{each} {why}' for each, why in skipped.items())}.")
    rows = [
        {"method": each} | {field: getattr(m, field) for field in LIFE_CONSTANTS} | derived_values(m)
        for each, m in materials.items()
    ]
    return EstimatedMaterial(
        "material estimate",
        by_column(rows),
        units,
        tuple(warnings),
        sources,
        details={"skipped": skipped},
        work=Estimates(given, materials, skipped),
        views=EstimateViews,
    )


def _properties(start: Material, **options: Any) -> Material:
    stated = {field: value for field, value in options.items() if value is not None}
    for field in stated.keys() & STRESSES:
        stated[field] = float(converted(stated[field], option_for(field)[2:], "stress", start.units))
    if "reduction_of_area" in stated:  # otherwise the card's εf would overrule it
        stated.setdefault("fracture_ductility", None)
    if any(
        stated.get(key) not in (None, getattr(start, key)) for key in ("ultimate_strength", "hardness_hb")
    ):
        stated["fatigue_limit"] = None  # the card's is for another strength
    changes: dict[str, Any] = dict.fromkeys(FROM_FATIGUE_TESTS) | {"temperatures": ()} | stated
    replaced = {CARD_KEYS.get(field) for field in changes}
    m = replace(
        start, **changes, notes=None, nominal=tuple(key for key in start.nominal if key not in replaced)
    )
    if m.family not in FAMILIES:
        raise InputError(f"The methods differ by kind of metal. Give --family: {', '.join(FAMILIES)}.")
    refuse_impossible(m)
    return m


def refuse_impossible(m: Material) -> None:
    """Refuse an impossible constant that came from an option. The message names that option."""
    for key, message in impossibilities(m):
        name = key.rpartition(".")[2]
        message = message.replace(", as 'units' says", ", or set --stress-unit")
        hint = " Write 52% or 0.52." if name == "reduction_of_area" else ""
        raise InputError(f"{option_for(name)} {message}{hint}")
