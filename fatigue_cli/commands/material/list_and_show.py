"""`material list` and `material show`: a row of constants for each card."""

import itertools
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_cli.base.checks import several
from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.warnings import Notice
from fatigue_cli.commands.material.derived_values import (
    DerivedValues,
    LifeConstants,
    derived_values,
    stress_units,
)
from fatigue_cli.commands.material.views import ListViews, ShowViews
from fatigue_cli.commands.material.work import Shown
from fatigue_cli.core.damage.rules.delta_j import crack_exponent
from fatigue_cli.core.materials.estimate import cyclic_tendency
from fatigue_cli.core.materials.life_curves import Knee
from fatigue_cli.core.materials.material import CARD_KEYS, CURVE_KEYS, FAMILIES, Material, MissingConstant
from fatigue_cli.core.materials.plausibility import card_warnings
from fatigue_cli.files.cards.library import bundled_names, bundled_path, with_folders_listed
from fatigue_cli.files.cards.reading import load_card
from fatigue_cli.files.cards.writing import card_constants
from fatigue_cli.files.finding import Paths
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Row, Work, by_column, known

LISTED = ("E", "yield_strength", "ultimate_strength", "K", "n", "sigma_f", "b", "epsilon_f", "c")


class _CardKeys(LifeConstants[Work]):
    name: str
    family: str | None
    quality: str | None
    E: float | None
    yield_strength: float | None
    ultimate_strength: float | None
    K: float | None
    n: float | None
    nominal: str | None
    cyclic_curve: str | None
    source: str | None


class MaterialList(_CardKeys[None]):
    card: str


class ShownMaterial(_CardKeys[Shown], DerivedValues[Shown]):
    """A curve with knees adds `knee_1_amplitude`, `knee_1_cycles`, `knee_1_slope` and so on to the rows."""

    poisson: float | None
    reduction_of_area: float | None
    hardness_hb: float | None
    fracture_strength: float | None
    fracture_ductility: float | None
    monotonic_K: float | None
    monotonic_n: float | None
    D: float | None
    d: float | None
    C: float | None
    m: float | None
    fatigue_limit: float | None
    walker_gamma: float | None
    log_life_sd: float | None
    specimens: float | None
    degrees_of_freedom: float | None
    stress_life_sd: float | None
    tested_reversals_low: float | None
    tested_reversals_high: float | None
    cyclic_yield_strength: float | None
    fitted_m: float | None
    stress_life_amplitude: float | None
    stress_life_cycles: float | None
    stress_life_slope: float | None
    stress_life_cutoff_cycles: float | None
    stress_life_limit_cycles: float | None
    stress_life_constant_amplitude_slope: float | None
    stress_life_survival: float | None
    thickness_exponent: float | None
    stress: str | None
    temperature: float | None
    further_values: int  # how many numbers the curves, temperatures, creep and fracture hold
    cyclic_behaviour: str | None
    notes: str | None


@public
def list_materials(*, family: str | None = None, stress_unit: str | None = None) -> MaterialList:
    """A row for each bundled card.

    Args:
        family: Only the cards of this kind of metal, such as "steel".
        stress_unit: "MPa" or "ksi". It is MPa unless you give one.
    """
    if family is not None and family not in FAMILIES:
        raise InputError(f"'{family}' is not a family. {suggestion(family, FAMILIES)}")
    unit = stress_unit or "MPa"
    rows, sources = [], []
    for name in bundled_names():
        card = load_card(bundled_path(name))  # by path, as a file here may have the same name
        m = card.material.in_units(unit)
        if family in (None, m.family):
            about = {"card": name, "name": m.name, "family": m.family, "quality": m.quality}
            constants = {field: getattr(m, field) for field in LISTED}
            rows.append(about | constants | _origins(m) | {"source": m.source})
            sources.append(replace(card.source, path=name, bundled=True))
    if not rows:
        raise InputError(f"No bundled card is of the family '{family}'. Leave --family out.")
    rows.sort(key=lambda row: FAMILIES.index(row["family"] or "other"))
    return MaterialList(
        "material list", by_column(rows), stress_units(unit), sources=tuple(sources), views=ListViews
    )


@public
def show_material(
    card: Paths | Material | Iterable[Material | str | os.PathLike[str]], *, stress_unit: str | None = None
) -> ShownMaterial:
    """A card's constants, and what follows from them. `save_plot` draws its curves.

    Args:
        card: A path, a bundled card's name, a weld class or a `Material`. With several, or with a
            folder, each has a row.
        stress_unit: "MPa" or "ksi". It is the first card's unless you give one.
    """
    asked = [each if isinstance(each, Material) else os.fspath(each) for each in several(card)]
    cards = list(map(load_card, with_folders_listed(asked)))
    if not cards:
        raise InputError("Give a card: its path, or the name of a bundled one.")
    unit = stress_unit or cards[0].material.units
    materials = [each.material.in_units(unit) for each in cards]
    warnings = [notice for each in cards for notice in each.warnings]
    for m in materials:
        said = [f"{key} {message}".strip() for key, message in card_warnings(m)] + several(m.warning)
        warnings += [Notice("unusual-card", f"{m.name}: " * (len(cards) > 1) + text, m.name) for text in said]
    sources = tuple(each.source for each in cards)
    rows = by_column(map(_shown_row, materials))
    released = [key for key in rows if key.startswith(("stress_life_", "knee_")) and key != "stress_life_sd"]
    first = [*itertools.takewhile("fitted_m".__ne__, rows), "fitted_m", *released]
    rows = {key: rows[key] for key in (*first, *rows)}  # a later card may be the first with an S-N curve
    return ShownMaterial(
        "material show",
        rows,
        stress_units(unit),
        tuple(warnings),
        sources,
        work=Shown(materials),
        views=ShowViews,
    )


def _shown_row(m: Material) -> Row:
    low, high = m.tested_reversals or (None, None)
    row = {key: getattr(m, key) for key in ("name", "family", "quality", *CARD_KEYS)}
    row |= {"tested_reversals_low": low, "tested_reversals_high": high} | derived_values(m) | _origins(m)
    row["cyclic_yield_strength"] = fitted = None
    with suppress(MissingConstant):
        row["cyclic_yield_strength"] = m.cyclic_curve().yield_strength
        with suppress(InputError, OverflowError), np.errstate(all="ignore"):  # an unusual card is still shown
            fitted = known(crack_exponent(m)) if m.m is None else None
    row |= {"cyclic_behaviour": cyclic_tendency(m), "source": m.source, "notes": m.notes}
    # The columns of release 0.1.0 keep their positions, so constants that were added later go last.
    row |= {key: row.pop(key) for key in list(CARD_KEYS)[list(CARD_KEYS).index("specimens") + 1 :]}
    row["fitted_m"] = fitted
    if curve := m.stress_life:
        row |= {f"stress_life_{field}": getattr(curve, field) for field in CURVE_KEYS}
        for number, knee in enumerate(curve.lines()[1:], 1):
            row |= {
                f"knee_{number}_{key}": value
                for key, value in zip(("amplitude", *Knee._fields), knee, strict=True)
            }
    row |= {key: row.pop(key) for key in ("thickness_exponent", "temperature")} | {"stress": m.stress}
    # So that a stored result pins the whole card, each remaining value has a column, under its dotted key.
    values = {key: x for key, x in _flattened(card_constants(m)) if key not in CARD_KEYS.values()}
    shown = (*CURVE_KEYS.values(), "stress_life.knees", "tested_reversals", "nominal", "tests")
    further = {key: value for key, value in values.items() if not key.startswith(shown)}
    return row | {"further_values": sum(not key.startswith(shown[-3:]) for key in values)} | further


def _flattened(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Each value in nested mappings and lists, under a key such as temperatures.1.E."""
    if isinstance(value, dict | list | tuple):
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _flattened(inner, f"{key}.{name}".lstrip("."))
    else:
        yield key, value


def _origins(m: Material) -> Row:
    """The keys that say which values are nominal, and whether the cyclic curve is given or derived."""
    curve = "given" if m.has_cyclic_curve else "derived" if derived_values(m)["K_derived"] else None
    return {"nominal": " ".join(m.nominal) or None, "cyclic_curve": curve}
