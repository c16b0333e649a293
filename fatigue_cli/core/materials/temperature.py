"""A card's constants at a temperature. They are interpolated, and never extrapolated."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.materials.life_curves import KneeCurve, LifeCurve
from fatigue_cli.core.materials.material import CARD_KEYS, CURVE_KEYS, Material, MissingConstant
from fatigue_cli.core.materials.shigley import HOTTEST

ROOM = (15.0, 30.0)  # °C: where a card that states no temperature holds
ROUNDING = 0.5  # °C: a temperature so near the end of a card's range, as from whole °F, is taken as that end
# These are interpolated linearly. The strengths and coefficients are interpolated in their logarithms.
LINEAR = ("E", "poisson", "n", "monotonic_n", "b", "c", "d", "m", "walker_gamma", "reduction_of_area")
SCATTER = ("log_life_sd", "specimens", "degrees_of_freedom", "stress_life_sd")
# A temperature takes these from the top of the card. It takes no strength or curve, as heat lowers those.
_ALWAYS = (
    "source",
    "notes",
    "quality",
    "family",
    "support_group",
    "units",
    "warning",
    "typed",
    "stress",
    "creep",
)
_UNLESS_GIVEN = ("poisson", "walker_gamma", "thickness_exponent")
_TABULATED_CYCLES = np.geomspace(1, 1e12, 97)


def levels(card: Material) -> list[Material]:
    """The card's own constants and those of each further temperature, coldest first."""
    found = [replace(card, temperatures=())]
    for own in card.temperatures:
        lacking = [field for field in _UNLESS_GIVEN if getattr(own, field) is None]
        lacking += SCATTER if own.log_life_sd is None else ()
        found.append(replace(own, **{field: getattr(card, field) for field in (*_ALWAYS, *lacking)}))
    return sorted(found, key=lambda each: each.temperature or 0.0)


def neighbours(card: Material, temperature: float) -> tuple[Material, Material, float]:
    """The levels on each side of `temperature`, and how far it lies from the first to the second."""
    if card.temperature is None:
        if ROOM[0] <= temperature <= ROOM[1]:
            return card, card, 0.0
        if card.quality == "standard":
            raise InputError(
                f"--temperature is {temperature:.4g} °C, but {card.name} is for room temperature. If your "
                f"standard allows it at that temperature, give --set temperature={temperature:.4g}, and put "
                "any reduction of its strength in --gamma-mf."
            )
        remedy = "Add 'temperature' and 'temperatures'."
        if card.family == "steel":
            remedy += " For a steel with no such data, Marin's factor kd covers only 20 to 538 °C."
            if ROOM[1] < temperature <= HOTTEST:
                remedy += " `fatigue shaft` and `fatigue material estimate --method shigley` apply it."
        raise InputError(
            f"--temperature is {temperature:.4g} °C, but the card '{card.name}' states no 'temperature', and "
            f"so is for room temperature. {remedy}"
        )
    known = levels(card)
    at = np.array([each.temperature for each in known], float)
    if not at[0] - ROUNDING <= temperature <= at[-1] + ROUNDING:
        held = " to ".join(dict.fromkeys(f"{each:g}" for each in at[[0, -1]]))
        raise InputError(
            f"--temperature is {temperature:.4g} °C, outside the range of the card '{card.name}', which is "
            f"{held} °C. Constants are never extrapolated. Add that temperature to the card."
        )
    place = round(float(np.interp(temperature, at, range(at.size))), 12)
    return known[int(place)], known[int(np.ceil(place))], place % 1


@lru_cache(maxsize=64)  # a batch asks once for every file
def at_temperature(card: Material, temperature: float) -> Material:
    """The material at `temperature` in °C. A constant that --set gave holds at any temperature."""
    cold, hot, share = neighbours(card, temperature)
    found = _between(cold, hot, share) if share else cold
    typed: dict[str, Any] = {field: getattr(card, field) for field in card.typed if field in CARD_KEYS}
    if (of_curve := [field for field in card.typed if field in CURVE_KEYS]) and found.stress_life:
        typed["stress_life"] = replace(
            found.stress_life, **{x: getattr(card.stress_life, x) for x in of_curve}
        )
    name = f"{card.name} at {temperature:.4g} °C" if card.temperatures else card.name
    return replace(replace(found, **typed), name=name, temperature=float(temperature))


def _between(cold: Material, hot: Material, share: float) -> Material:
    """What only one of the two has is left out, unless the other's constants imply it."""
    if cold.has_cyclic_curve != hot.has_cyclic_curve:
        cold, hot = _with_cyclic_curve(cold), _with_cyclic_curve(hot)
    found: dict[str, Any] = {field: getattr(cold, field) for field in _ALWAYS}
    for field in CARD_KEYS.keys() - {"temperature"}:
        if (low := getattr(cold, field)) is None or (high := getattr(hot, field)) is None:
            continue
        if field in SCATTER:  # the less certain of the two
            found[field] = max(low, high) if field.endswith("sd") else min(low, high)
        else:
            found[field] = (
                low + share * (high - low) if field in LINEAR or not low else low * (high / low) ** share
            )
    if ranges := [each.tested_reversals for each in (cold, hot) if each.tested_reversals]:
        found["tested_reversals"] = tuple(sorted((max(x for x, _ in ranges), min(x for _, x in ranges))))
    if cold.stress_life or hot.stress_life:
        with suppress(MissingConstant):
            found["stress_life"] = _curve_between(cold.stress_life_curve(), hot.stress_life_curve(), share)
    if cold.strain_points or hot.strain_points:
        with suppress(MissingConstant):
            curves = [each.strain_points or each.strain_life_curve() for each in (cold, hot)]
            found["strain_points"] = _curve_between(curves[0], curves[1], share)
    return Material(nominal=tuple(dict.fromkeys(cold.nominal + hot.nominal)), **found)


def _with_cyclic_curve(material: Material) -> Material:
    with suppress(MissingConstant):
        curve = material.cyclic_curve()
        return replace(material, K=curve.K, n=curve.n)
    return material


def _curve_between(cold: LifeCurve, hot: LifeCurve, share: float) -> KneeCurve:
    """The curve whose log life, at each amplitude, lies `share` of the way from `cold` to `hot`.

    It has a fatigue limit or a cut-off only if both curves have one.
    """
    low, high = (
        each
        if isinstance(each, KneeCurve)
        else KneeCurve(1, 1, 1).through(
            zip(each.parameter(2 * _TABULATED_CYCLES), _TABULATED_CYCLES, strict=True)
        )
        for each in (cold, hot)
    )

    def cycles_at(amplitude: Any) -> Any:
        first, second = (replace(x, cutoff_cycles=None).reversals_to_failure(amplitude) for x in (low, high))
        return first * (second / first) ** share / 2

    corners = np.array([amplitude for each in (low, high) for amplitude, _ in each.points()])
    corners = np.unique([*corners, 2 * corners.max(), corners.min() / 2])[::-1]
    corners = corners[np.append(True, np.diff(np.log(corners)) < -1e-6)]
    corners = (
        corners[np.flatnonzero(cycles_at(corners) >= 1)[0] :] if cycles_at(corners[-2]) >= 1 else corners
    )
    more: dict[str, Any] = {"survival": low.survival and high.survival and min(low.survival, high.survival)}
    for field in ("cutoff_cycles", "limit_cycles"):
        if getattr(low, field) and getattr(high, field):
            first, second = (each.parameter(np.array(2 * getattr(each, field))) for each in (low, high))
            more[field] = float(cycles_at(first * (second / first) ** share))
    if ends := [
        replace(x, cutoff_cycles=None).parameter(2 * np.array(x.span)) for x in (low, high) if x.span
    ]:
        shared = np.array([min(x[0] for x in ends), max(x[1] for x in ends)])  # the amplitudes that both have
        more["span"] = tuple(sorted(cycles_at(shared).tolist()))
    return KneeCurve(1, 1, 1, **more).through(zip(corners.tolist(), cycles_at(corners).tolist(), strict=True))
