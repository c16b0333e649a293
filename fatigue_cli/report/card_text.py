"""The symbols, names and descriptions with which a material card is shown."""

from typing import NamedTuple

from fatigue_cli.base.figures import figure
from fatigue_cli.core.fracture.laws import INTENSITY_UNITS, NUMBERS, RATE_UNITS
from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.core.materials.material import STRESSES, Material
from fatigue_cli.report.sections import Facts

QUALITY_WORDS = {
    "measured": "constants from tests",
    "secondary": "constants copied from a compilation",
    "estimated": "constants estimated, not tested",
    "standard": "a standard's design curve",
}


class Constant(NamedTuple):
    symbol: str
    meaning: str


CONSTANTS = {
    "E": Constant("E", "Young's modulus"),
    "poisson": Constant("ν", "Poisson's ratio"),
    "yield_strength": Constant("Sy", "yield strength"),
    "ultimate_strength": Constant("Su", "ultimate strength"),
    "reduction_of_area": Constant("RA", "reduction of area"),
    "hardness_hb": Constant("HB", "Brinell hardness"),
    "fracture_strength": Constant("σf", "true fracture strength"),
    "fracture_ductility": Constant("εf", "true fracture ductility"),
    "monotonic_K": Constant("K", "strength coefficient"),
    "monotonic_n": Constant("n", "hardening exponent"),
    "K": Constant("K′", "cyclic strength coefficient"),
    "n": Constant("n′", "cyclic hardening exponent"),
    "sigma_f": Constant("σf′", "fatigue strength coefficient"),
    "b": Constant("b", "fatigue strength exponent"),
    "epsilon_f": Constant("εf′", "fatigue ductility coefficient"),
    "c": Constant("c", "fatigue ductility exponent"),
    "D": Constant("D′", "plastic work coefficient"),
    "d": Constant("d", "plastic work exponent"),
    "C": Constant("C", "crack growth coefficient"),
    "m": Constant("m", "crack growth exponent"),
    "fatigue_limit": Constant("Sn", "fatigue limit, as an amplitude"),
    "walker_gamma": Constant("γ", "Walker's exponent"),
    "log_life_sd": Constant("s", "scatter of log10 life"),
    "specimens": Constant("", "specimens behind that scatter"),
    "degrees_of_freedom": Constant("", "degrees of freedom of that scatter"),
    "stress_life_sd": Constant("s", "scatter of log10 life about the S-N curve"),
    "thickness_exponent": Constant("n", "thickness exponent"),
    "temperature": Constant("T", "temperature"),
    "H": Constant("H", "cycle work coefficient"),
    "h": Constant("h", "cycle work exponent"),
    "total_coefficient": Constant("A", "total strain coefficient"),
    "total_exponent": Constant("a", "total strain exponent"),
}


def unit_of(field: str, stress_unit: str) -> str:
    """The unit of a card's constant: `stress_unit`, or "" for a constant with no unit."""
    return stress_unit if field in (*STRESSES, "H") else "°C" * (field == "temperature")


def card_label(card: Material) -> str:
    """The card's name, and in plain words where its constants come from."""
    return f"{card.name} ({QUALITY_WORDS[card.quality]})" if card.quality in QUALITY_WORDS else card.name


def curve_words(curve: KneeCurve, unit: str) -> str:
    """An S-N curve's reference point, slopes and cut-off, in a sentence."""
    point = f"{figure(float(curve.amplitude))} {unit} at {figure(float(curve.cycles))} cycles"
    knees = [knee for knee in curve.knees if knee.cycles != curve.cutoff_cycles]
    parts = [
        f"an amplitude of {point}, with slope {curve.slope:.4g}",
        *(f"slope {knee.slope:.4g} from {figure(float(knee.cycles))} cycles" for knee in knees),
    ]
    if curve.span:
        points = [
            f"{figure(size)}{f' {unit}' * bool(unit)} at {figure(cycles)}" for size, cycles in curve.points()
        ]
        parts = [
            f"amplitudes of {', '.join(points if len(points) < 9 else [points[0], '…', points[-1]])} cycles"
        ]
    if curve.cutoff_cycles:
        parts.append(f"no damage beyond {figure(float(curve.cutoff_cycles))} cycles")
    return "; ".join(parts)


def fracture_words(card: Material, digits: int = 4) -> str:
    """A card's crack growth law, with its constants and their units."""
    given = card.fracture.given() if card.fracture else {}
    parts = [
        given.pop("law"),
        *(f"{key} {figure(float(given[key]), digits)}" for key in given if key in NUMBERS),
    ]
    parts += [f"{len(given['points'])} points"] if "points" in given else []
    return f"{', '.join(parts)} (da/dN in {RATE_UNITS[card.units]}, K in {INTENSITY_UNITS[card.units]})"


def about_card(card: Material) -> Facts:
    """A card's family, quality, source and notes, and its S-N curve if it has one."""
    texts = {key: getattr(card, key) for key in ("family", "quality", "source", "notes")}
    if card.quality in QUALITY_WORDS:
        texts["quality"] = f"{card.quality}: {QUALITY_WORDS[card.quality]}"
    items = [(key, text) for key, text in texts.items() if text]
    if curve := card.stress_life:
        items.append(("S-N curve", curve_words(curve, card.units)))
        if curve.constant_amplitude_slope:
            items.append(
                ("constant amplitude", f"slope {curve.constant_amplitude_slope:g} from the first knee")
            )
        if curve.limit_cycles:
            limit = f"no damage if every cycle has a life of over {figure(float(curve.limit_cycles))} cycles"
            items.append(("fatigue limit", limit))
        if curve.survival:
            items.append(("survival", f"the curve is for {100 * curve.survival:g}% survival"))
    if card.fracture:
        items.append(("crack growth", fracture_words(card, 7)))
        if points := card.fracture.points:
            items.append(("ΔK and da/dN", "; ".join(f"{dK:.7g}, {rate:.7g}" for dK, rate in points)))
    if card.strain_points:
        items.append(("strain-life curve", curve_words(card.strain_points, "")))
    if card.temperatures:
        items.append(("also at", ", ".join(f"{each.temperature:g} °C" for each in card.temperatures)))
    if creep := card.creep:
        terms = ", ".join(f"{each:.8g}" for each in creep.larson_miller)
        items.append(("creep", f"Larson-Miller terms {terms}; C {creep.C:.7g}; knee {creep.knee:g}"))
    if card.tested_reversals:
        items.append(("tested", " to ".join(map(figure, card.tested_reversals)) + " reversals"))
    return Facts(card.name, items)
