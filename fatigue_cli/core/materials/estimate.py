"""Strain-life constants, and cyclic behaviour, estimated from monotonic properties or hardness."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import MPA_PER_KSI
from fatigue_cli.core.materials.material import Material, fracture_ductility
from fatigue_cli.core.materials.plausibility import SWT_ADVICE

STRONG_STEEL_MPA = 1500  # of Su


class Estimate(NamedTuple):
    sigma_f: float  # in MPa
    b: float
    epsilon_f: float
    c: float
    range_warnings: tuple[str, ...] = ()  # where the metal is outside the method's range


class Method(NamedTuple):
    title: str
    constants: Callable[[Material], Estimate]  # of a material in MPa
    families: tuple[str, ...] = ()  # the metals that the method was fitted to; empty for any metal


class NoEstimate(InputError):
    """A method has no answer for this metal. The message follows the method's name."""


def option_for(field: str) -> str:
    return "--" + {"E": "modulus", "hardness_hb": "hardness"}.get(field, field.replace("_", "-"))


def _given(m: Material, field: str) -> float:
    value: float | None = getattr(m, field)
    if value is None:
        raise NoEstimate(f"needs {option_for(field)}")
    return value


def _ductility(m: Material) -> float:
    return m.fracture_ductility or fracture_ductility(_given(m, "reduction_of_area"))


def _fracture_properties(m: Material) -> Estimate:
    ductility = _ductility(m)
    # −0.6 is for εf near 1 and −0.5 for εf near 0.5: take the nearer, by ratio.
    c = -0.6 if ductility > 0.5**0.5 else -0.5
    if m.fracture_strength is not None or m.family != "steel":
        return Estimate(_given(m, "fracture_strength"), -0.085, ductility, c)
    range_warnings: tuple[str, ...] = ()
    if m.hardness_hb is None or m.hardness_hb >= 500:
        hardness = (
            "the hardness is not given" if m.hardness_hb is None else f"this steel is {m.hardness_hb:g} HB"
        )
        range_warnings = (f"takes σf = Su + 50 ksi, which is for steels under 500 HB; {hardness}",)
    return Estimate(_given(m, "ultimate_strength") + 50 * MPA_PER_KSI, -0.085, ductility, c, range_warnings)


def _uniform_material_law(m: Material) -> Estimate:
    Su = _given(m, "ultimate_strength")
    if m.family in ("aluminium", "titanium"):
        return Estimate(1.67 * Su, -0.095, 0.35, -0.69)
    if m.family != "steel":
        raise NoEstimate("has constants only for steel, aluminium and titanium")
    psi = min(1.0, 1.375 - 125 * Su / _given(m, "E"))
    if psi <= 0:
        raise NoEstimate("leaves no ductility once Su/E reaches 0.011")
    range_warnings = (
        (f"has ψ = {psi:.2g}: it gives such a strong steel little ductility",) if psi < 0.5 else ()
    )
    return Estimate(1.5 * Su, -0.087, 0.59 * psi, -0.58, range_warnings)


def _universal_slopes(m: Material) -> Estimate:
    return Estimate(1.9 * _given(m, "ultimate_strength"), -0.12, 0.76 * _ductility(m) ** 0.6, -0.6)


def _modified_slopes(m: Material) -> Estimate:
    E = _given(m, "E")
    ratio = _given(m, "ultimate_strength") / E
    return Estimate(0.623 * E * ratio**0.832, -0.09, 0.0196 * _ductility(m) ** 0.155 * ratio**-0.53, -0.56)


def _hardness(m: Material) -> Estimate:
    HB = _given(m, "hardness_hb")
    if HB > 1000:
        raise NoEstimate(f"has no answer at {HB:g} HB, which no steel reaches")
    epsilon_f = (0.32 * HB**2 - 487 * HB + 191000) / _given(m, "E")
    range_warnings = () if 150 <= HB <= 700 else (f"is for 150 to 700 HB, not {HB:g}",)
    return Estimate(4.25 * HB + 225, -0.09, epsilon_f, -0.56, range_warnings)


def _medians(m: Material) -> Estimate:
    Su = _given(m, "ultimate_strength")
    if m.family == "steel":
        return Estimate(1.5 * Su, -0.09, 0.45, -0.59)
    if m.family == "aluminium":
        return Estimate(1.9 * Su, -0.11, 0.28, -0.66)
    raise NoEstimate("has constants here only for steel and aluminium")


METHODS = {
    "fracture-properties": Method("the true fracture strength and ductility", _fracture_properties),
    "uniform-material-law": Method(
        "the uniform material law, Bäumel and Seeger (1990)", _uniform_material_law
    ),
    "universal-slopes": Method("universal slopes, Manson (1965)", _universal_slopes),
    "modified-slopes": Method(
        "modified universal slopes, Muralidharan and Manson (1988)", _modified_slopes, ("steel",)
    ),
    "hardness": Method("the hardness method, Roessle and Fatemi (2000)", _hardness, ("steel",)),
    "medians": Method("the medians method, Meggiolaro and Castro (2004)", _medians),
}


def known_weakness(m: Material) -> str | None:
    """A warning for an estimated card whose method is known to give unsafe lives for its kind of metal."""
    if m.quality != "estimated" or not (m.source or "").startswith("Estimated from "):
        return None
    if m.family == "aluminium":
        is_medians = METHODS["medians"].title in str(m.source)
        return (
            "Estimated constants often give aluminium lives that are over 10 times too long. For wrought "
            "aluminium, the safer choice is a life by `fatigue life --method fkm`."
        ) + (SWT_ADVICE if is_medians else " Otherwise take the medians estimate, and give --mean-model swt.")
    is_strong_steel = m.family == "steel" and m.to_mpa(m.ultimate_strength or 0) > STRONG_STEEL_MPA
    if is_strong_steel and METHODS["medians"].title in str(m.source):
        return (
            f"The medians method can give lives that are far too long for a steel over {STRONG_STEEL_MPA:,} "
            "MPa. The safer choice is `fatigue material estimate --method hardness`, with --hardness."
        )
    return None


def estimated(material: Material, name: str) -> tuple[Material, tuple[str, ...]]:
    """The material with one method's life constants, and warnings if it is outside that method's range."""
    method = METHODS[name]
    sigma_f, b, epsilon_f, c, range_warnings = method.constants(material.in_units("MPa"))
    if method.families and material.family not in method.families:
        range_warnings += (f"is for {' and '.join(method.families)}, not {material.family}",)
    life = replace(
        material,
        source=f"Estimated from {method.title}",
        quality="estimated",
        sigma_f=sigma_f / material.to_mpa(1),
        b=b,
        epsilon_f=epsilon_f,
        c=c,
    )
    return life, range_warnings


class Tendency(NamedTuple):
    """One sign of whether a metal hardens or softens under cycling, and the figure behind it."""

    behaviour: str  # hardens, softens or stable; 'uncertain' where a rule of thumb cannot tell
    basis: str


def cyclic_tendencies(m: Material) -> list[Tendency]:
    """Whether the metal hardens or softens under cycling, by each sign that the card has; the best first."""
    signs = []
    if m.yield_strength and m.E and m.K and m.n:
        ratio = m.cyclic_curve().yield_strength / m.yield_strength
        behaviour = _behaviour(ratio, 0.95, 1.05, "stable")
        signs.append(Tendency(behaviour, f"cyclic yield strength/Sy = {ratio:.3g}"))
    if m.yield_strength and m.ultimate_strength:
        ratio = m.ultimate_strength / m.yield_strength
        signs.append(Tendency(_behaviour(ratio, 1.2, 1.4, "uncertain"), f"Su/Sy = {ratio:.3g}"))
    if m.monotonic_n:
        signs.append(Tendency(_behaviour(m.monotonic_n, 0.1, 0.2, "uncertain"), f"n = {m.monotonic_n:.3g}"))
    return signs


def cyclic_tendency(m: Material) -> str | None:
    """One word for all the signs: 'mixed' where they disagree, as they do for mild steel."""
    behaviours = {sign.behaviour for sign in cyclic_tendencies(m)}
    clear = behaviours - {"uncertain"} or behaviours
    return "mixed" if len(clear) > 1 else next(iter(clear), None)


def _behaviour(value: float, low: float, high: float, between: str) -> str:
    return "softens" if value < low else "hardens" if value > high else between
