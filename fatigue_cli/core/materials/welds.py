"""The weld classes of the IIW recommendations (Hobbacher), EN 1993-1-9 and DNV-RP-C203, as materials."""

from dataclasses import replace

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.materials.life_curves import Knee, KneeCurve
from fatigue_cli.core.materials.material import Material

CLASS_CYCLES = 2e6  # a class is the stress range, in MPa, that lasts this long
SHORTEST_CYCLES = 1e4  # where the standards' curves begin
SURVIVAL = 0.95
STEEL_MODULUS = 210e3  # MPa; it only turns a measured strain into a stress
REFERENCE_THICKNESS = 25.0  # mm
IIW, EUROCODE = "IIW", "EN 1993-1-9"  # how the name of a class begins
# DNV-RP-C203 (2011), in air: m and log a of N = a·Δσ^−m up to 10⁷ cycles, and the thickness exponent.
DNV_CURVES = {
    "b1": (4, 15.117, 0.0),
    "b2": (4, 14.885, 0.0),
    "c": (3, 12.592, 0.15),
    "c1": (3, 12.449, 0.15),
    "c2": (3, 12.301, 0.15),
    "d": (3, 12.164, 0.2),
    "e": (3, 12.010, 0.2),
    "f": (3, 11.855, 0.25),
    "f1": (3, 11.699, 0.25),
    "f3": (3, 11.546, 0.25),
    "g": (3, 11.398, 0.25),
    "w1": (3, 11.261, 0.25),
    "w2": (3, 11.107, 0.25),
    "w3": (3, 10.970, 0.25),
}


def iiw_class(number: float) -> Material:
    """FAT `number`, for normal stress. It has no family, as aluminium welds have classes of the same form.

    The thickness exponent is the largest of any detail: that of a cruciform joint, as welded.
    """
    curve = KneeCurve(
        number / 2, CLASS_CYCLES, 3, (Knee(1e7, 5),), constant_amplitude_slope=22, survival=SURVIVAL
    )
    return Material(
        name=f"{IIW} FAT {number:g}",
        source="IIW, Recommendations for Fatigue Design of Welded Joints and Components (Hobbacher)",
        notes="For a spectrum, the IIW recommends --damage-sum 0.5.",
        quality="standard",
        E=STEEL_MODULUS,
        nominal=("E",),
        stress_life=curve,
        thickness_exponent=0.3,
    )


def eurocode_class(number: float) -> Material:
    """Detail category `number`, for normal stress. Its thickness exponent is for a butt weld."""
    curve = KneeCurve(number / 2, CLASS_CYCLES, 3, (Knee(5e6, 5),), 1e8, limit_cycles=5e6, survival=SURVIVAL)
    return Material(
        name=f"{EUROCODE} category {number:g}",
        source="EN 1993-1-9:2005, Eurocode 3: Design of steel structures, Part 1-9: Fatigue",
        notes="The partial factors are 1 unless you give --gamma-mf and --gamma-ff.",
        quality="standard",
        family="steel",
        E=STEEL_MODULUS,
        stress_life=curve,
        thickness_exponent=0.2,
    )


def iiw_shear_class(number: float) -> Material:
    """FAT `number`, for shear stress. Beyond the knee, a spectrum has Haibach's slope 2m − 1."""
    curve = KneeCurve(
        number / 2, CLASS_CYCLES, 5, (Knee(1e8, 9),), constant_amplitude_slope=22, survival=SURVIVAL
    )
    return _for_shear(iiw_class(number), curve)


def eurocode_shear_class(number: float) -> Material:
    """Detail category `number`, for shear stress."""
    return _for_shear(
        eurocode_class(number), KneeCurve(number / 2, CLASS_CYCLES, 5, (), 1e8, survival=SURVIVAL)
    )


def _for_shear(normal: Material, curve: KneeCurve) -> Material:
    return replace(normal, name=f"{normal.name} in shear", stress_life=curve, stress="shear")


def dnv_curve(letter: str) -> Material:
    """A curve of DNV-RP-C203 in air. It lies two standard deviations below the mean, and has no cut-off."""
    slope, log_a, exponent = DNV_CURVES[letter]
    curve = KneeCurve(10 ** ((log_a - 7) / slope) / 2, 1e7, slope, (Knee(1e7, 5),), survival=0.977)
    parent_slope, parent_log_a, _ = DNV_CURVES["b1"]
    if slope < parent_slope:  # no weld outlives its plate, so at short lives the curve follows B1
        crossing = 10 ** ((parent_log_a - log_a) / (parent_slope - slope))  # a stress range
        if (cycles := 10**log_a / crossing**slope) > SHORTEST_CYCLES:
            knees = (Knee(cycles, slope), *curve.knees)
            curve = replace(curve, amplitude=crossing / 2, cycles=cycles, slope=parent_slope, knees=knees)
    return Material(
        name=f"DNV-RP-C203 curve {letter.upper()}",
        source="DNV-RP-C203 (2011), Fatigue Design of Offshore Steel Structures",
        notes="The curve is for air, not seawater. For a design fatigue factor, give --damage-sum 1/DFF.",
        quality="standard",
        family="steel",
        E=STEEL_MODULUS,
        stress_life=curve,
        thickness_exponent=exponent,
    )


_NUMBERED = {
    "iiw": iiw_class,
    "ec3": eurocode_class,
    "iiw-shear": iiw_shear_class,
    "ec3-shear": eurocode_shear_class,
}


def weld_material(standard: str, detail: str) -> Material:
    """The class whose name is `standard`-`detail`, such as iiw-90, ec3-shear-80 or dnv-f1."""
    if standard == "dnv":
        if detail not in DNV_CURVES:
            raise InputError(
                f"'dnv-{detail}' is not a DNV curve. After dnv-, write one of: {', '.join(DNV_CURVES)}."
            )
        return dnv_curve(detail)
    if float(detail) == 0:
        raise InputError(
            f"'{standard}-{detail}' is not a weld class. Give the stress range in MPa, as in {standard}-80."
        )
    return _NUMBERED[standard](float(detail))


def thickness_factor(thickness: float, exponent: float) -> float:
    """(25/t)^n, by which the strength of a plate t mm thick falls. A thin plate earns no credit."""
    return min(1.0, REFERENCE_THICKNESS / thickness) ** exponent
