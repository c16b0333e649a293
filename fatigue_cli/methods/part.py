"""The part: the card's material after finish, size and stress state, and its notch."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from fatigue_cli.base.checks import flag, several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import Written, in_inches, parse_quantity
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.damage.rules.delta_j import crack_exponent
from fatigue_cli.core.damage.rules.plastic_work import work_exponent
from fatigue_cli.core.materials import concentration, part_factors
from fatigue_cli.core.materials.material import SHIGLEY_SOURCE, Material, MissingConstant
from fatigue_cli.core.materials.plausibility import SWT_ADVICE, impossibilities, out_of_range, unusual_values
from fatigue_cli.core.materials.welds import thickness_factor
from fatigue_cli.options.declared import OPTIONS, Options

if TYPE_CHECKING:  # a run with no shape does not wait for it to be imported
    from fatigue_cli.core.materials.shapes import Shape

PART_EFFECTS = (
    "finish",
    "surface_factor",
    "treatment_factor",
    "diameter",
    "triaxiality",
    "biaxiality",
)  # options
FLATTEST = -0.01  # the exponent of a life curve that is all but level
STRONGEST_TREATMENT = 1.6  # the largest typical factor on unnotched steel, which is for case hardening
NOTABLE_SIZE = 0.97  # a smaller size factor shortens a long life by a quarter or more
CODE_FACTORS = ("thickness", "gamma_mf", "gamma_ff")  # options that lower an S-N curve


class Effect(NamedTuple):
    """One step from the specimen to the part."""

    key: str  # in results
    value: float
    origin: str  # the option that it was worked out from, if any
    before: Material
    after: Material


class Notch(NamedTuple):
    """A notch, with its stress concentration factor Kt and its fatigue notch factor Kf."""

    kt: float | None  # None where only Kf is given
    kf: float
    q: float | None = None
    method: str | None = None  # whose formula gave q
    radius: float | None = None
    shape: "Shape | None" = None
    loading: str = ""  # of the shape
    blunter: float | None = None  # the larger radius whose Kf is taken, where the notch is very sharp


@dataclass(frozen=True, eq=False, repr=False)
class Part:
    """The card's material, as changed by the finish, the size and the stress state of the part."""

    specimen: Material  # the card, in the unit of the results
    material: Material
    effects: tuple[Effect, ...]
    notch: Notch | None
    warnings: tuple[Notice, ...]

    @property
    def kf(self) -> float:
        return self.notch.kf if self.notch else 1.0

    def kts(self, options: Options) -> float | None:
        """The stress concentration factor in shear: as given, or that of the shape in torsion."""
        shape = self.notch and self.notch.shape
        return options.kts or (shape.kt("torsion") if shape and "torsion" in shape.form.nominal else None)

    @property
    def notch_keys(self) -> dict[str, Any]:
        return {"kt": self.notch and self.notch.kt, "kf": self.notch and self.notch.kf}

    @property
    def effect_keys(self) -> dict[str, Any]:
        return {effect.key: effect.value for effect in self.effects}


@lru_cache(maxsize=64)  # a batch asks several times for every file
def check_card(card: Material) -> None:
    """Refuse constants that a caller in Python may pass, but no equation can take."""
    for key, message in out_of_range(card):
        raise InputError(f"The material '{card.name}' cannot be used: {key} {message}")


def in_service(card: Material, temperature: float | None) -> Material:
    """The card at --temperature. To ask for that a second time changes nothing."""
    check_card(card)
    if temperature is None:
        return card
    from fatigue_cli.core.materials.temperature import at_temperature

    return at_temperature(card, temperature)


def make_part(card: Material, options: Options, uses_curve: bool = True) -> Part:
    """The part that the options describe. `uses_curve` says that the method needs the cyclic curve."""
    card = in_service(card, options.temperature)
    specimen = card.in_units(options.stress_unit)
    material = _with_derived_constants(specimen, uses_curve)
    effects = []
    if uses_curve and any(_changes(specimen, options)):
        with suppress(MissingConstant):
            material = replace(material, d=work_exponent(material), m=crack_exponent(material))
    for key, value, origin, change in _changes(specimen, options):
        if key == "treatment_factor":
            _check_treatment(material, value)
        effects.append(Effect(key, value, origin, material, change(material, value)))
        material = effects[-1].after
    if material.b and material.c and material.b <= material.c:
        raise InputError(
            "The surface factor is so low that it makes b as steep as c. The elastic line must be the "
            "flatter of the two, so give a higher --surface-factor."
        )
    notch = _notch(specimen, options)
    found = (*card_warnings(specimen, options, uses_curve), *_range_warnings(specimen, options, notch))
    found += (*bare_lengths(specimen, options), *factor_warnings(specimen, options))
    return Part(specimen, material, tuple(effects), notch, tuple(Notice(*each, card.name) for each in found))


def _check_treatment(material: Material, factor: float) -> None:
    if part_factors.flattest_exponent(material, factor) > FLATTEST:
        raise InputError(
            f"--treatment-factor {factor:g} would make the life curve of '{material.name}' level, or rising. "
            "Give a smaller factor. A factor measured on a notched part belongs in --kf."
        )


@lru_cache(maxsize=64)  # a batch asks once for every file
def _with_derived_constants(specimen: Material, uses_curve: bool) -> Material:
    """These must be derived first: a finish changes the life constants, but not the cyclic curve."""
    derived: dict[str, Any] = {"walker_gamma": part_factors.walker_gamma(specimen)}
    if uses_curve:
        curve = specimen.cyclic_curve()
        derived |= {"K": curve.K, "n": curve.n}
    return replace(specimen.with_poisson(), **derived)


def _changes(specimen: Material, options: Options) -> Iterator[tuple[str, float, str, part_factors.Change]]:
    if options.finish is not None:
        factor = part_factors.finish_factor(specimen, options.finish)
        yield "surface_factor", factor, options.finish, part_factors.with_surface
    if options.surface_factor is not None:
        yield "surface_factor", options.surface_factor, "", part_factors.with_surface
    if options.treatment_factor is not None:
        yield "treatment_factor", options.treatment_factor, "", part_factors.with_surface
    if options.diameter is not None:
        yield (
            "size_factor",
            part_factors.size_factor(options.diameter),
            f"{options.diameter:g} mm",
            part_factors.with_size,
        )
    if options.biaxiality is not None:
        poisson = specimen.with_poisson().poisson
        origin = f"with a nominal ν of {poisson}" if poisson != specimen.poisson else ""
        origin = f"torsion {origin}".strip() if options.loading == "torsion" else origin
        yield "biaxiality", options.biaxiality, origin, part_factors.with_biaxiality
    if isinstance(options.triaxiality, str):
        yield (
            "triaxiality",
            part_factors.triaxiality_of(options.biaxiality or 0.0),
            "auto",
            part_factors.with_triaxiality,
        )
    elif options.triaxiality is not None:
        yield "triaxiality", options.triaxiality, "", part_factors.with_triaxiality
    if options.thickness is not None:
        exponent = thickness_exponent(specimen, options)
        origin = f"{options.thickness:g} mm, n = {exponent:g}"
        factor = thickness_factor(options.thickness, exponent)
        yield "thickness_factor", factor, origin, part_factors.with_strength
    if options.gamma_mf is not None:
        yield "gamma_mf", options.gamma_mf, "", part_factors.with_partial_factor
    if options.gamma_ff is not None:
        yield "gamma_ff", options.gamma_ff, "", part_factors.with_range_factor


def thickness_exponent(card: Material, options: Options) -> float:
    if (exponent := options.thickness_exponent) is None and (exponent := card.thickness_exponent) is None:
        raise InputError(
            f"--thickness is for a weld, and the card '{card.name}' has no thickness exponent. Give "
            "--thickness-exponent, or for the size of an unwelded part, give --diameter."
        )
    return exponent


def _notch(specimen: Material, options: Options) -> Notch | None:
    if options.shape is None:
        return _notch_of(specimen, options, options.kt, options.radius)
    from fatigue_cli.methods.shaped_notch import loading_on, read_shape, worst_radius

    shape = read_shape(options.shape)
    loading = loading_on(shape, options.loading)
    notch = _notch_of(specimen, options, shape.kt(loading), shape.radius if options.q is None else None)
    assert notch and notch.kt
    if notch.method:
        formula, Su = concentration.SENSITIVITIES[notch.method], specimen.need("ultimate_strength")
        radius, kf = worst_radius(shape, loading, lambda r: formula(r, specimen.to_mpa(Su)))
        if kf > 1.01 * notch.kf:
            notch = Notch(notch.kt, kf, (kf - 1) / (notch.kt - 1), notch.method, notch.radius, blunter=radius)
    return notch._replace(shape=shape, loading=loading)


def _notch_of(specimen: Material, options: Options, kt: float | None, radius: float | None) -> Notch | None:
    if options.hole_diameter and options.width:
        kt = concentration.hole_in_plate(options.hole_diameter, options.width)
        radius = options.hole_diameter / 2 if options.kf_method else None
    if options.kf is not None:
        if kt is not None and options.kf > kt:
            raise InputError(
                f"--kf {options.kf:g} is above Kt = {kt:.4g}, but Kf cannot exceed Kt. Check both values."
            )
        return Notch(kt, options.kf)
    if kt is None:
        return None
    if radius is not None:
        method = options.kf_method or "peterson"
        q = concentration.SENSITIVITIES[method](
            radius, specimen.to_mpa(specimen.need("ultimate_strength", "Kf"))
        )
        return Notch(kt, concentration.fatigue_notch_factor(kt, q), q, method, radius)
    return Notch(
        kt, kt if options.q is None else concentration.fatigue_notch_factor(kt, options.q), options.q
    )


def bare_lengths(card: Material, options: Options) -> Iterator[tuple[str, str]]:
    """Someone who works in ksi or in inches may take a length with no unit to be in inches."""
    lengths = {
        name: several(value) for name, value in options.given() if OPTIONS[name].kind in ("length", "pair")
    }
    bare = [name for name, values in lengths.items() if not all(isinstance(x, Written) for x in values)]
    if {"hole_diameter", "width"} <= set(bare) and not options.kf_method:  # only their ratio is used
        bare = [name for name in bare if name not in ("hole_diameter", "width")]
    sizes = [parse_quantity(size.partition("=")[2], "length") for size in (options.shape or "").split(",")]
    if any(size and not isinstance(size, Written) for size in sizes):
        bare.append("shape")
    if bare and (card.units == "ksi" or any(map(in_inches, (sizes, *lengths.values())))):
        yield (
            "bare-length",
            f"Other values are in US units, but a length with no unit, as in "
            f"{' and '.join(map(flag, bare))}, is still in mm. Write its unit, such as 0.1in or 2.5mm.",
        )


def holds_factor(card: Material, symbol: str) -> bool:
    """Whether the card is Shigley's estimate, and its notes list this one of Marin's factors."""
    return card.source == SHIGLEY_SOURCE and f" {symbol} " in (card.notes or "")


def factor_warnings(card: Material, options: Options) -> Iterator[tuple[str, str]]:
    """The warnings about the factors on the fatigue strength, which a shaft shares with other parts."""
    given = {"ka": options.finish or options.surface_factor, "kb": options.diameter, "ke": options.survival}
    given["kd"] = options.temperature
    if twice := [symbol for symbol, value in given.items() if value and holds_factor(card, symbol)]:
        yield (
            "factor-twice",
            f"The card '{card.name}' already includes Marin's {' and '.join(twice)}. The same effect is "
            "applied twice, so the result is too low. Estimate the card with none of Marin's "
            "factors.",
        )
    if (options.treatment_factor or 1) > STRONGEST_TREATMENT:
        yield (
            "large-treatment",
            f"A treatment seldom raises the strength of unnotched metal more than {STRONGEST_TREATMENT} "
            "times, so this result may be unsafe. Check --treatment-factor against tests of the part.",
        )
    if (options.treatment_factor or 1) > 1 and (options.residual_stress or 0) < 0:
        yield (
            "treatment-twice",
            "--treatment-factor and a compressive --residual-stress may both stand for the same treatment. "
            "Its benefit is then counted twice, and the life is too long. Give only one of them.",
        )


def size_warnings(part: Part, options: Options) -> Iterator[Notice]:
    """Warn where --shape shows a thick shaft, and no size factor is applied."""
    card, diameter = part.specimen, part.notch and part.notch.shape and part.notch.shape.diameter
    if not diameter or options.diameter or card.quality == "standard" or holds_factor(card, "kb"):
        return
    if (factor := part_factors.size_factor(diameter)) < NOTABLE_SIZE:
        yield Notice(
            "no-size-factor",
            f"--shape gives Kt, but no size factor, so the result may be unsafe. For this shaft the factor "
            f"is {factor:.3g}. Give --diameter {diameter:g}mm to apply it.",
        )


def card_warnings(card: Material, options: Options, uses_curve: bool) -> Iterator[tuple[str, str]]:
    if card.warning:
        followed = SWT_ADVICE if options.mean_model == "swt" or options.method == "fkm" else ""
        yield "card-warning", f"The card '{card.name}' warns: {card.warning.removesuffix(followed)}"
    if card.quality == "estimated":
        yield (
            "estimated",
            f"The card '{card.name}' is estimated, not measured. Test the material before you rely on it.",
        )
    if faults := _card_faults(card):
        yield (
            "unusual-card",
            f"The card '{card.name}' has an unusual value: {faults[0]} See `fatigue material check`.",
        )
    if not uses_curve:
        return
    if "E" in card.nominal:
        yield (
            "nominal-modulus",
            f"The card '{card.name}' has a nominal E, typical of its family but not measured. If you know "
            "the true modulus, give --set E=VALUE.",
        )
    if not card.has_cyclic_curve:
        yield (
            "derived-curve",
            f"The card '{card.name}' has no cyclic curve, so n′ = b/c and K′ = σf′/εf′^n′ are derived from "
            "its life constants. If you have measured values, give --set K=VALUE --set n=VALUE.",
        )
    if card.family == "cast-iron" and not any(word in card.name.lower() for word in ("ductile", "nodular")):
        yield (
            "not-masing",
            "The method assumes Masing behaviour, with the same curve in tension as in compression. That is "
            "wrong for grey cast iron, which is weaker in tension. Check the life by tests.",
        )


@lru_cache(maxsize=64)  # a batch asks once for every file
def _card_faults(card: Material) -> tuple[str, ...]:
    faults = list(impossibilities(card)) or unusual_values(card)
    return tuple(f"{key} {message}" for key, message in faults)


def _range_warnings(card: Material, options: Options, notch: Notch | None) -> Iterator[tuple[str, str]]:
    for_steel = {
        ("finish", "The --finish table"): options.finish not in (None, "polished"),
        ("size", "The size factor"): options.diameter is not None,
        ("radius", "The notch sensitivity from the radius"): bool(notch and notch.method),
    }
    remedies = {"finish": "give its own --surface-factor", "radius": "give its own --q or --kf"}
    for (code, what), used in for_steel.items():
        if used and card.family != "steel":
            instead = remedies.get(code, "take it only as a rough guide")
            yield (
                f"{code}-for-steel",
                f"{what} is for steels, and the card '{card.name}' is not marked 'family: steel'. "
                f"For another metal, {instead}.",
            )
    is_hole = options.hole_diameter or (notch and notch.shape and notch.shape.name == "hole")
    if is_hole and notch and notch.kt and notch.kt < 2:
        yield (
            "wide-hole",
            f"The hole is too wide for its formula, which gives Kt = {notch.kt:.4g}. On the net section, Kt "
            "never falls below about 2. Give --kt 2.03 in place of the hole.",
        )
    if notch and notch.shape:
        from fatigue_cli.methods.shaped_notch import shape_warnings

        yield from shape_warnings(notch.shape, [notch.loading])
    if notch and notch.blunter:
        yield (
            "sharp-notch",
            f"The notch is so sharp that {str(notch.method).title()}'s formula would give a lower Kf than "
            f"for a blunter notch. The highest Kf is used, that of r = {notch.blunter:.2g} mm. Check the "
            "notch as a crack too, with `fatigue crack`.",
        )
    lowest = concentration.PETERSON_LOWEST_STRENGTH
    if notch and notch.method == "peterson" and card.to_mpa(card.need("ultimate_strength")) < lowest:
        yield (
            "peterson-range",
            f"Peterson's formula for Kf is for steels with an Su of {lowest:g} MPa or more, and this steel "
            "is weaker. Compare the result with that of --kf-method neuber.",
        )
