"""Checks of a material's constants: errors for impossible values, and warnings for unusual ones."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fatigue_cli.core.fracture.laws import unit_slips
from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.core.materials.material import (
    CARD_KEYS,
    CURVE_KEYS,
    TEST_KEYS,
    FittedTests,
    Material,
    fracture_ductility,
)

SWT_ADVICE = " With the medians estimate, give --mean-model swt."  # ends the warning on an estimated card
MODULUS_RANGE_MPA = (10e3, 700e3)  # lead to tungsten carbide
HOT_MODULUS = 2  # heat may lower a modulus by this factor
NEGATIVE = ("b", "c", "d")
FRACTIONS = ("n", "monotonic_n", "reduction_of_area")

# These are round limits, set wide so that they catch a typo and not an unusual alloy.
FAMILY_MODULUS_MPA = {
    "steel": (170e3, 230e3),
    "cast-steel": (170e3, 230e3),
    "aluminium": (60e3, 90e3),
    "titanium": (80e3, 135e3),
    "cast-iron": (70e3, 190e3),
}
# A modulus this many times outside its range is in the wrong unit. Temperature cannot explain so large a
# change, and confusing MPa with ksi gives a factor of 6.9.
WRONG_UNIT = 3.5
USUAL = {
    "b": (-0.25, -0.03),
    "c": (-1.2, -0.3),
    "n": (0.03, 0.45),
    "epsilon_f": (0.005, 10),
    "d": (-1, -0.02),
    "fracture_ductility": (0.001, 4),
    "poisson": (0.2, 0.45),
    "hardness_hb": (15, 800),
    "log_life_sd": (0.01, 1),
    "stress_life_sd": (0.01, 1.5),
}
USUAL_OVER_E = (3e-4, 0.04)  # of a strength or a strength coefficient
STRONGEST_MPA = 7000  # no metal has such a strength
USUAL_SLOPE = (2, 50)  # of an S-N curve's first line
# The amplitude at 10⁷ cycles over Su. Aluminium has no fatigue limit, and its share is the lowest.
LONG_LIFE_CYCLES = 1e7
LONG_LIFE_SHARE = {"aluminium": 0.4, "steel": 0.6, "cast-steel": 0.6, "titanium": 0.6, "cast-iron": 0.6}
LOWEST_LONG_LIFE_SHARE = 0.1  # half of the lowest among the published constants of the bundled cards
# The strain amplitude that lasts 1,000 cycles. It is near 1% for most wrought metals, however strong, so a
# factor of 2 is allowed each way. Castings, of aluminium too, are less ductile and have more room below.
SHORT_LIFE_CYCLES = 1e3
SHORT_LIFE_STRAIN = {"steel": (0.005, 0.02), "titanium": (0.005, 0.02), "aluminium": (0.003, 0.02)}
ANY_SHORT_LIFE_STRAIN = (0.002, 0.02)
CURVE_MISMATCH = 0.1  # in stress; on Basquin's line that is a factor of about 3 in life
COMPARED_REVERSALS = (1e2, 1e6)  # unless the card gives its tested range
SETS = (("K", "n"), ("sigma_f", "b", "epsilon_f", "c"), ("C", "m"), ("log_life_sd", "specimens"))


class KeyMessage(NamedTuple):
    """An error or a warning about one key of a card. The message reads on from the key's name."""

    key: str  # on the card
    message: str


def out_of_range(material: Material) -> Iterator[KeyMessage]:
    """An error for each constant that is outside its own bounds, whatever the other constants are."""
    for field, key in CARD_KEYS.items():
        value = getattr(material, field)
        if value is not None and (rule := _broken_rule(field, value)):
            yield KeyMessage(key, f"is {value:g}, but must be {rule}.")
    if material.stress_life:
        yield from _broken_curve(material.stress_life)
    if material.strain_points and (material.sigma_f or material.b or material.epsilon_f or material.c):
        yield KeyMessage("strain_life", "has both points and constants. Keep one of the two.")
    if (creep := material.creep) and not (0 < creep.knee <= 0.5 and creep.C > 0 and creep.larson_miller[1:]):
        yield KeyMessage(
            "creep",
            "must have two or more 'larson_miller' terms, a C above 0, and a knee from above 0 to 0.5.",
        )
    known = [each.temperature for each in (material, *material.temperatures)]
    if material.temperatures and (None in known or len(set(known)) < len(known)):
        message = (
            "needs a different 'temperature' in each entry, and one for the constants at the card's top."
        )
        yield KeyMessage("temperatures", message)
    if material.fracture:
        yield from (KeyMessage(f"fracture.{key}", message) for key, message in material.fracture.faults())
    for field, key in TEST_KEYS.items():
        if (tests := getattr(material, field)) and (rule := _broken_tests(tests, field)):
            yield KeyMessage(key, f"must have {rule}. Fit the card again, or remove its 'tests' section.")


def _broken_tests(tests: FittedTests, field: str) -> str | None:
    """What a list of tests lacks for a design curve, or None if it lacks nothing."""
    if not len(tests.median) == len(tests.tested) == len(tests.runout) or set(tests.runout) - {0, 1}:
        return "a 'median', a 'tested' and a 'runout' of 0 or 1 for each test"
    if not all(
        1e-100 < value < 1e100
        for value in (*tests.median, *tests.tested, 1 if tests.sd is None else tests.sd)
    ):
        return "only positive values"
    failures = [median for median, runout in zip(tests.median, tests.runout, strict=True) if not runout]
    if field == "fatigue_limit_tests":
        return None if 0 < len(failures) < len(tests.runout) else "both failures and run-outs"
    if tests.constants not in ((2, 4) if field == "strain_life_tests" else (2,)):
        return "'constants: 2', or 4 for a fit to total strain"
    if len(failures) <= tests.constants or len(set(failures)) < tests.constants:
        return f"more than {tests.constants} failures, at {tests.constants} or more levels"
    return None


def _broken_curve(curve: KneeCurve) -> Iterator[KeyMessage]:
    for field, key in CURVE_KEYS.items():
        value = getattr(curve, field)
        if value is not None and (rule := _broken_rule(field, value)):
            yield KeyMessage(key, f"is {value:g}, but must be {rule}.")
    lives = [knee.cycles for knee in curve.knees]
    for cycles, slope in curve.knees:
        for field, value in (("cycles", cycles), ("slope", slope)):
            if rule := _broken_rule(field, value):
                yield KeyMessage("stress_life.knees", f"has {field}: {value:g}, but that must be {rule}.")
    if any(later <= earlier for earlier, later in pairwise(lives)):
        yield KeyMessage("stress_life.knees", "must be in order of life, with the fewest cycles first.")
    if lives and curve.cycles > lives[0]:
        message = f"is {curve.cycles:g}, beyond the first knee. Give a point on the line before that knee."
        yield KeyMessage(CURVE_KEYS["cycles"], message)
    if curve.cutoff_cycles and curve.cutoff_cycles < max([curve.cycles, curve.limit_cycles or 0, *lives]):
        message = f"is {curve.cutoff_cycles:g}, but no other life on the curve may be longer. Check them."
        yield KeyMessage(CURVE_KEYS["cutoff_cycles"], message)
    if curve.constant_amplitude_slope and not lives:
        yield KeyMessage(CURVE_KEYS["constant_amplitude_slope"], "applies from the first knee. Add a knee.")


def impossibilities(material: Material) -> Iterator[KeyMessage]:
    """Every error of a card: the values that are out of bounds, and those that contradict each other."""
    yield from out_of_range(material)
    yield from _at_each_temperature(impossibilities, material)
    m = material
    if m.b is not None and m.c is not None and m.b <= m.c < 0:
        yield KeyMessage(CARD_KEYS["c"], f"is {m.c:g}, but must be steeper than b ({m.b:g}). Check both.")
    if m.yield_strength and m.ultimate_strength and m.yield_strength > m.ultimate_strength > 0:
        message = (
            f"is {m.yield_strength:g} {m.units}, above the ultimate strength ({m.ultimate_strength:g}). "
            "Check both."
        )
        yield KeyMessage(CARD_KEYS["yield_strength"], message)
    if m.E is not None and m.E > 0 and not MODULUS_RANGE_MPA[0] <= m.to_mpa(m.E) <= MODULUS_RANGE_MPA[1]:
        yield KeyMessage(
            "E", f"is {m.E:g} {m.units}, which no metal has. Give it in {m.units}, as 'units' says."
        )
    elif m.E is not None and m.E > 0 and _modulus_is_off(m, WRONG_UNIT):
        yield KeyMessage(
            "E", f"is {m.E:g} {m.units}, which no {m.family} has. Give it in {m.units}, as 'units' says."
        )
    if m.fatigue_limit and m.ultimate_strength and m.fatigue_limit > m.ultimate_strength > 0:
        message = f"is {m.fatigue_limit:g} {m.units}, above the ultimate strength ({m.ultimate_strength:g})."
        yield KeyMessage("fatigue_limit", f"{message} Give an amplitude, not a range.")
    if m.degrees_of_freedom and m.specimens and m.degrees_of_freedom >= m.specimens:
        message = f"is {m.degrees_of_freedom:g}, but must be fewer than the {m.specimens:g} specimens."
        yield KeyMessage(CARD_KEYS["degrees_of_freedom"], message)
    if m.tested_reversals and not 0 < m.tested_reversals[0] <= m.tested_reversals[1]:
        yield KeyMessage("tested_reversals", "must be [low, high], both above 0.")


def _at_each_temperature(
    check: Callable[[Material], Iterator[KeyMessage]], m: Material
) -> Iterator[KeyMessage]:
    for each in m.temperatures:
        for key, message in check(replace(each, family=m.family, warning=m.warning)):
            yield KeyMessage("temperatures", f"at {each.temperature or 0:g} °C: {key} {message}")


def _broken_rule(field: str, value: float) -> str | None:
    """What the value must be, such as "negative", or None if it is within its bounds."""
    if field == "temperature":
        return None if -273.15 < value < 3500 else "in °C, from absolute zero to 3,500"
    if field in NEGATIVE:
        return None if value < 0 else "negative"
    if field in FRACTIONS:
        return None if 0 < value < 1 else "between 0 and 1"
    if field in ("poisson", "thickness_exponent"):
        return None if 0 <= value <= 0.5 else "from 0 to 0.5"
    if field == "walker_gamma":
        return None if 0 < value <= 1 else "above 0 and at most 1"
    if field == "survival":
        return None if 0 < value < 1 else "between 0 and 1, such as 0.95"
    if field.endswith("slope"):
        return None if 1 <= value < math.inf else "1 or more: it is the k of N·σa^k = constant, such as 3"
    if field.endswith("cycles"):
        return None if 1 <= value < math.inf else "1 or more"
    if least := {"specimens": 2, "degrees_of_freedom": 1}.get(field):
        return None if value >= least and value == int(value) else f"a whole number, {least} or more"
    return None if value > 0 else "positive"


def _modulus_is_off(m: Material, factor: float) -> bool:
    low, high = FAMILY_MODULUS_MPA.get(m.family or "", (0, math.inf))
    return m.E is not None and not low / factor <= m.to_mpa(m.E) <= high * factor


def card_warnings(material: Material) -> Iterator[KeyMessage]:
    """Every warning of a card that has no errors: its missing keys and its unusual values.

    A curve that is too strong at long lives is not reported if the card has a `warning` of its own.
    """
    yield from _gaps(material)
    yield from _at_each_temperature(_gaps, material)
    for key, message in (
        unit_slips(material.fracture, material.units, material.family) if material.fracture else ()
    ):
        yield KeyMessage(f"fracture.{key}", message)
    yield from unusual_values(material)
    if not material.warning and (share := long_life_excess(material)):
        usual = f"{material.family} seldom passes {LONG_LIFE_SHARE[str(material.family)]:.0%}"
        yield KeyMessage(
            "stress_life" if material.stress_life else "strain_life",
            f"gives an amplitude of {share:.0%} of the ultimate strength at 10^7 cycles, where {usual}. "
            "Long lives may be far too long. Check the curve against tests at long lives.",
        )


def long_life_excess(m: Material) -> float | None:
    """The amplitude at 10⁷ cycles over Su, if that is more than the family usually has.

    A line that was fitted at short lives is often too flat. A curve that was tested to 10⁷ cycles is
    accepted as it is.
    """
    is_tested = m.tested_reversals and m.tested_reversals[1] >= 2 * LONG_LIFE_CYCLES
    if is_tested or not (m.ultimate_strength and (m.stress_life or (m.sigma_f and m.b))):
        return None
    share = float(m.stress_life_curve().parameter(np.array(2 * LONG_LIFE_CYCLES))) / m.ultimate_strength
    return share if share > LONG_LIFE_SHARE.get(m.family or "", math.inf) else None


def unusual_values(material: Material) -> Iterator[KeyMessage]:
    """The warnings about the values on a card. Missing keys are not reported."""
    for check in (
        _unusual_values,
        _modulus,
        _strengths,
        _tensile_properties,
        _curves,
        _family_range,
        _stress_life,
    ):
        yield from check(material)
    yield from _at_each_temperature(unusual_values, material)


def _gaps(m: Material) -> Iterator[KeyMessage]:
    given = {field for field in CARD_KEYS if getattr(m, field) is not None}
    if not (given or m.stress_life or m.strain_points or m.fracture):
        yield KeyMessage("", "The card holds no constants. Add some.")
    elif not (
        m.stress_life
        or m.strain_points
        or m.fracture
        or m.warning
        or given & {"sigma_f", "b", "epsilon_f", "c", "fatigue_limit", "C"}
    ):
        yield KeyMessage(
            "strain_life",
            "is missing, and so is 'stress_life', so the card has no life curve. Add one, or get one from "
            "`fatigue material estimate`.",
        )
    for fields in SETS:
        if given & set(fields):
            for field in (field for field in fields if field not in given):
                yield KeyMessage(
                    CARD_KEYS[field], "is missing, and the rest of its section needs it. Add it."
                )
    if m.E is None and given & {"K", "sigma_f"}:
        yield KeyMessage("E", "is missing, and the curves need it. Add it.")
    for key in sorted(set(m.nominal) - {CARD_KEYS[field] for field in given}):
        yield KeyMessage("nominal", f"names '{key}', which is not on the card. Remove it from the list.")


def _unusual_values(m: Material) -> Iterator[KeyMessage]:
    for field, (low, high) in USUAL.items():
        value = getattr(m, field)
        if value is not None and not low <= value <= high:
            yield KeyMessage(
                CARD_KEYS[field], f"is {value:.4g}, outside the usual {low:g} to {high:g}. Check it."
            )


def _modulus(m: Material) -> Iterator[KeyMessage]:
    if m.E is None:
        return
    if _modulus_is_off(m, HOT_MODULUS if (m.temperature or 0) > 100 else 1):
        low, high = (round(limit / m.to_mpa(1), -2) for limit in FAMILY_MODULUS_MPA[str(m.family)])
        yield KeyMessage(
            "E", f"is {m.E:g} {m.units}; {m.family} at room temperature has {low:g} to {high:g}."
        )
    elif m.family is None and m.to_mpa(m.E) < 40e3:
        yield KeyMessage("E", f"is {m.E:g} {m.units}, less than magnesium has. Check its unit.")
    for field in ("yield_strength", "ultimate_strength", "sigma_f", "K"):
        value = getattr(m, field)
        if value is not None and not USUAL_OVER_E[0] <= value / m.E <= USUAL_OVER_E[1]:
            yield KeyMessage(
                CARD_KEYS[field], f"is {value / m.E:.2g} of E. Check that both are in {m.units}."
            )


def _strengths(m: Material) -> Iterator[KeyMessage]:
    """With E on the card, `_modulus` judges the strengths against that instead."""
    strengths = ("yield_strength", "ultimate_strength", "fracture_strength", "fatigue_limit")
    for field in (*strengths, "sigma_f", "K", "monotonic_K") if m.E is None else ():
        value, most = getattr(m, field), STRONGEST_MPA * (1 if field in strengths else 4)
        if value is not None and m.to_mpa(value) > most:
            yield KeyMessage(
                CARD_KEYS[field], f"is {value:.4g} {m.units}, which no metal has. Check its unit."
            )


def _stress_life(m: Material) -> Iterator[KeyMessage]:
    if (curve := m.stress_life) is None:
        return
    amplitude = f"is {curve.amplitude:.4g} {m.units}"
    if m.to_mpa(curve.amplitude) > STRONGEST_MPA:
        yield KeyMessage(CURVE_KEYS["amplitude"], f"{amplitude}, which no metal has. Check its unit.")
    elif m.ultimate_strength and curve.amplitude > m.ultimate_strength and curve.cycles >= 1000:
        message = f"{amplitude}, above the ultimate strength. Check that it is an amplitude, not a range."
        yield KeyMessage(CURVE_KEYS["amplitude"], message)
    low, high = USUAL_SLOPE
    if not low <= curve.slope <= high:
        yield KeyMessage(
            CURVE_KEYS["slope"], f"is {curve.slope:g}, outside the usual {low} to {high}. Check it."
        )


def _tensile_properties(m: Material) -> Iterator[KeyMessage]:
    if Su := m.ultimate_strength:
        if m.yield_strength == Su:
            yield KeyMessage(CARD_KEYS["yield_strength"], "equals the ultimate strength. Check both.")
        for field in ("sigma_f", "fracture_strength"):
            if (value := getattr(m, field)) is not None and value < Su:
                yield KeyMessage(
                    CARD_KEYS[field],
                    f"is {value:.4g} {m.units}, below the ultimate strength ({Su:.4g}). Check both.",
                )
        if m.sigma_f is not None and m.sigma_f > 4 * Su:
            message = (
                f"is {m.sigma_f / Su:.2g} times the ultimate strength. Check that both are in {m.units}."
            )
            yield KeyMessage(CARD_KEYS["sigma_f"], message)
        if m.fatigue_limit is not None and m.fatigue_limit > 0.75 * Su:
            message = (
                f"is {m.fatigue_limit / Su:.0%} of the ultimate strength. Check that it is an amplitude."
            )
            yield KeyMessage("fatigue_limit", message)
    if m.reduction_of_area and m.fracture_ductility:
        implied = fracture_ductility(m.reduction_of_area)
        if not math.isclose(m.fracture_ductility, implied, rel_tol=0.1):
            message = (
                f"is {m.fracture_ductility:g}, but the reduction of area gives {implied:.3g}. Check both."
            )
            yield KeyMessage(CARD_KEYS["fracture_ductility"], message)


def _family_range(m: Material) -> Iterator[KeyMessage]:
    """Compare two points of the strain-life curve with the range of the metal's family.

    Each constant has a wide range of its own, because a large εf′ goes with a steep c. So a mistyped constant
    can look usual, while the curve that it gives does not.
    """
    if not (m.E and m.sigma_f and m.b and m.epsilon_f and m.c):
        return
    low, high = SHORT_LIFE_STRAIN.get(m.family or "", ANY_SHORT_LIFE_STRAIN)
    strain = float(m.strain_life_curve().parameter(np.array(2 * SHORT_LIFE_CYCLES)))
    if not low <= strain <= high:
        metal = m.family if m.family in SHORT_LIFE_STRAIN else "a metal"
        yield KeyMessage(
            "strain_life",
            f"gives a strain amplitude of {strain:.2%} at 1,000 cycles, where {metal} usually has "
            f"{low:.1%} to {high:.0%}. Check epsilon_f and c.",
        )
    stress = m.sigma_f * (2 * LONG_LIFE_CYCLES) ** m.b
    if m.ultimate_strength and (share := stress / m.ultimate_strength) < LOWEST_LONG_LIFE_SHARE:
        yield KeyMessage(
            "strain_life",
            f"gives an amplitude of only {share:.1%} of the ultimate strength at 10^7 cycles, where a metal "
            f"seldom has under {LOWEST_LONG_LIFE_SHARE:.0%}. Check sigma_f and b.",
        )


def _curves(m: Material) -> Iterator[KeyMessage]:
    """At each life's strain, the cyclic curve and Basquin's line should give the same stress."""
    if not (m.E and m.sigma_f and m.b and m.epsilon_f and m.c):
        return
    log_transition = (math.log10(m.epsilon_f) + math.log10(m.E) - math.log10(m.sigma_f)) / (m.b - m.c)
    if not 0 <= log_transition <= 7:
        message = f"puts the transition life at 10^{log_transition:.3g} reversals. Check its four constants."
        yield KeyMessage("strain_life", message)
    # Values far from usual have been named already, and may be beyond floating point here.
    if not (m.K and m.n) or abs(log_transition) > 30 or m.c < -5 or m.n < 1e-3:
        return
    low, high = m.tested_reversals or COMPARED_REVERSALS
    low = max(low, min(COMPARED_REVERSALS[0], high))  # the stress levels off at the very shortest lives
    ratios = {}
    for step in range(9):
        reversals = min(max(low * (high / low) ** (step / 8), 1), 1e12)
        basquin = m.sigma_f * reversals**m.b
        strain_amplitude = basquin / m.E + m.epsilon_f * reversals**m.c
        ratios[reversals] = float(m.cyclic_curve().stress(strain_amplitude)) / basquin
    reversals, ratio = max(ratios.items(), key=lambda item: abs(item[1] - 1))
    if abs(ratio - 1) > CURVE_MISMATCH:
        K, n = m.derived_curve_constants()
        yield KeyMessage(
            "cyclic",
            f"disagrees with the life constants: at {reversals:,.0f} reversals it gives {ratio:.3g} times "
            f"their stress. They imply K′ = {K:.4g} and n′ = {n:.3g}. Check that both are from one source.",
        )
