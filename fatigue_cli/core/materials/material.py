"""A material: the constants on a card, which is the YAML file that describes one metal."""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, NamedTuple

from fatigue_cli.base.checks import names_wrong_fields
from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.units import STRESS_UNITS
from fatigue_cli.core.fracture.laws import Fracture
from fatigue_cli.core.materials.cyclic_curve import CyclicCurve
from fatigue_cli.core.materials.life_curves import Basquin, KneeCurve, StrainLife

QUALITIES = ("measured", "secondary", "estimated", "standard")
SHIGLEY_SOURCE = "Estimated from the tensile strength, by Shigley's method"
FAMILIES = ("steel", "aluminium", "titanium", "cast-iron", "cast-steel", "other")
SUPPORT_GROUPS = {"stainless-steel": "steel", "grey-iron": "cast-iron", "cast-aluminium": "aluminium"}
SPELLINGS = {"aluminum": "aluminium", "cast iron": "cast-iron", "cast steel": "cast-steel"}
# Poisson's ratio for a card that has none. That of cast iron is a ductile iron's.
NOMINAL_POISSON = {"steel": 0.3, "cast-steel": 0.3, "aluminium": 0.33, "titanium": 0.34, "cast-iron": 0.28}

# Each numeric field of Material, and its key on a card.
CARD_KEYS = {
    "E": "E",
    "poisson": "poisson",
    "yield_strength": "monotonic.yield_strength",
    "ultimate_strength": "monotonic.ultimate_strength",
    "reduction_of_area": "monotonic.reduction_of_area",
    "hardness_hb": "monotonic.hardness_hb",
    "fracture_strength": "monotonic.fracture_strength",
    "fracture_ductility": "monotonic.fracture_ductility",
    "monotonic_K": "monotonic.K",
    "monotonic_n": "monotonic.n",
    "K": "cyclic.K",
    "n": "cyclic.n",
    "sigma_f": "strain_life.sigma_f",
    "b": "strain_life.b",
    "epsilon_f": "strain_life.epsilon_f",
    "c": "strain_life.c",
    "D": "plastic_work.D",
    "d": "plastic_work.d",
    "C": "crack_growth.C",
    "m": "crack_growth.m",
    "fatigue_limit": "fatigue_limit",
    "walker_gamma": "walker_gamma",
    "log_life_sd": "scatter.log_life_sd",
    "specimens": "scatter.specimens",
    "degrees_of_freedom": "scatter.degrees_of_freedom",
    "stress_life_sd": "scatter.stress_life_sd",
    "thickness_exponent": "thickness_exponent",
    "temperature": "temperature",
}
# Each numeric field of the curve in `Material.stress_life`, and its key on a card.
CURVE_KEYS = {
    field: f"stress_life.{field}"
    for field in (
        *("amplitude", "cycles", "slope", "cutoff_cycles"),
        *("limit_cycles", "constant_amplitude_slope", "survival"),
    )
}
# Each field of Material that lists tests, and its key on a card.
TEST_KEYS = {f"{curve}_tests": f"tests.{curve}" for curve in ("strain_life", "stress_life", "fatigue_limit")}
STRESSES = (
    *("E", "yield_strength", "ultimate_strength", "fracture_strength"),
    *("monotonic_K", "K", "sigma_f", "fatigue_limit"),
)
# The fields that may be written with a unit, and the kind of quantity that each is.
KINDS_OF_FIELDS = dict.fromkeys((*STRESSES, "amplitude"), "stress") | {"temperature": "temperature"}


class MissingConstant(InputError):
    """The card lacks a key that the calculation uses."""


@dataclass(frozen=True)
class FittedTests:
    """The tests behind a fitted curve, from which its design curve follows at any survival and confidence.

    The values are lives in cycles. For a fatigue limit they are stress amplitudes, and only their ratios are
    used, so they need no change of unit.
    """

    median: tuple[float, ...]  # what the fitted curve gives for each test
    tested: tuple[float, ...]  # what each test gave
    runout: tuple[int, ...]  # 1 for a run-out, and 0 for a failure
    sd: float | None = None  # the card's scatter when fitted; for a limit, the assumed one of log10 stress
    constants: int = 2  # the number that were fitted to these lives: 2, or 4 for total strain alone


class Creep(NamedTuple):
    """The rupture time tr in hours: log10 tr = P(log10 σ)/T − C, with T in kelvin (Larson and Miller)."""

    larson_miller: tuple[float, ...]  # the terms of P, with the constant first and σ in the card's unit
    C: float
    knee: float  # the creep damage, and the fatigue damage, at the corner of the interaction diagram

    def scaled(self, factor: float) -> "Creep":
        """The same law for stresses whose numbers are `factor` times as large."""
        terms, shift = self.larson_miller, -math.log10(factor)
        powers = range(len(terms))
        moved = (sum(terms[n] * math.comb(n, k) * shift ** (n - k) for n in powers[k:]) for k in powers)
        return self._replace(larson_miller=tuple(moved))


@names_wrong_fields
@dataclass(frozen=True)
class Material:
    """The constants of one metal, with stresses in `units`. Any may be absent: see `need`."""

    name: str = "material"
    source: str | None = None
    notes: str | None = None
    quality: str | None = None
    family: str | None = None
    units: str = "MPa"
    E: float | None = None
    poisson: float | None = None
    yield_strength: float | None = None
    ultimate_strength: float | None = None
    reduction_of_area: float | None = None
    hardness_hb: float | None = None
    fracture_strength: float | None = None
    fracture_ductility: float | None = None
    monotonic_K: float | None = None
    monotonic_n: float | None = None
    K: float | None = None  # K′ and n′: the cyclic curve
    n: float | None = None
    sigma_f: float | None = None  # σf′, b, εf′ and c: the strain-life curve
    b: float | None = None
    epsilon_f: float | None = None
    c: float | None = None
    D: float | None = None  # D′ and d: σa = D′·Wf^d, with Wf the plastic work to failure
    d: float | None = None
    C: float | None = None  # C and m: da/dN = C·ΔJ^m, always in mm per cycle and MPa·mm
    m: float | None = None
    fatigue_limit: float | None = None  # an amplitude
    walker_gamma: float | None = None
    log_life_sd: float | None = None  # of log10 life
    specimens: float | None = None
    tested_reversals: tuple[float, float] | None = None
    nominal: tuple[str, ...] = ()  # card keys that hold a value typical of the family, not a measured one
    degrees_of_freedom: float | None = None  # of the scatter
    stress_life_sd: float | None = None  # of log10 life, about the S-N curve
    stress_life: KneeCurve | None = None  # the stress-life method takes it in place of σf′ and b
    warning: str | None = None  # a known weakness, which every analysis repeats as a warning
    typed: tuple[str, ...] = ()  # the constants that --set gave
    strain_life_tests: FittedTests | None = None
    stress_life_tests: FittedTests | None = None
    fatigue_limit_tests: FittedTests | None = None
    fracture: Fracture | None = None  # the law of a long crack, and the toughness
    thickness_exponent: float | None = None  # n of a weld's (25/t)^n
    stress: str | None = None  # "shear" where the S-N curve is for a shear stress
    strain_points: KneeCurve | None = None  # a strain-life curve as points, in place of σf′, b, εf′ and c
    temperature: float | None = None  # °C, of these constants; None stands for room temperature
    temperatures: tuple["Material", ...] = ()  # the constants at each further temperature
    creep: Creep | None = None
    support_group: str | None = None  # for gradient support, where the family does not settle the constants
    range_factor: float = 1.0  # on no card: the γFf by which the S-N curve of a part has been divided

    def __post_init__(self) -> None:
        for field in CARD_KEYS:
            value = getattr(self, field)
            if value is not None and not isinstance(value, (float, Real)):  # `Real` alone is slow to test
                raise InputError(f"The material's {field} is {value!r}, but must be a number.")
        if self.units not in STRESS_UNITS:
            raise InputError(f"The material's units cannot be {self.units!r}. Use 'MPa' or 'ksi'.")
        if not isinstance(self.stress_life, KneeCurve | None):
            raise InputError(f"The material's stress_life is {self.stress_life!r}, but must be a KneeCurve.")
        if not isinstance(self.fracture, Fracture | None):
            raise InputError(f"The material's fracture is {self.fracture!r}, but must be a Fracture.")
        for field, size in (
            ("tested_reversals", "two numbers, low and high"),
            ("nominal", "keys of a card"),
            ("temperatures", "materials"),
        ):
            if (values := getattr(self, field)) is None or type(values) is tuple:
                continue
            if isinstance(values, str) or not hasattr(values, "__iter__"):
                raise InputError(f"The material's {field} is {values!r}, but must be a list of {size}.")
            object.__setattr__(self, field, tuple(values))  # a material must be hashable

    def need(self, field: str, purpose: str = "this calculation") -> float:
        """The constant, or an error that names its key on the card."""
        value: float | None = getattr(self, field)
        if value is None:
            raise MissingConstant(
                f"The card '{self.name}' has no '{CARD_KEYS[field]}', which {purpose} needs. "
                f"Add it to the card, or give --set {field}=VALUE."
            )
        return value

    def to_mpa(self, stress: float) -> float:
        return stress * STRESS_UNITS[self.units]

    def in_units(self, units: str | None) -> "Material":
        """The same material with its stresses in `units`; None keeps the card's own."""
        if units is None or units == self.units:
            return self
        if units not in STRESS_UNITS:
            raise InputError(f"'{units}' is not a stress unit for results. {suggestion(units, STRESS_UNITS)}")
        factor = STRESS_UNITS[self.units] / STRESS_UNITS[units]
        changed: dict[str, Any] = {
            field: value * factor for field in STRESSES if (value := getattr(self, field)) is not None
        }
        if self.D is not None:  # work per volume is a stress too
            changed["D"] = self.D * factor ** (1 - self.need("d", "converting plastic_work.D"))
        if self.stress_life:
            changed["stress_life"] = replace(self.stress_life, amplitude=self.stress_life.amplitude * factor)
        if self.fracture:
            changed["fracture"] = self.fracture.converted(self.units, units)
        changed["temperatures"] = tuple(each.in_units(units) for each in self.temperatures)
        return replace(self, units=units, creep=self.creep and self.creep.scaled(factor), **changed)

    @property
    def has_cyclic_curve(self) -> bool:
        """Whether K′ and n′ are on the card. If they are not, `cyclic_curve` derives them."""
        return self.K is not None or self.n is not None

    @property
    def has_only_sn_curve(self) -> bool:
        """Whether the card has a `stress_life` curve and no strain-life one, as a weld class has."""
        return self.stress_life is not None and self.c is None and self.strain_points is None

    @property
    def is_design_curve(self) -> bool:
        """Whether the card is a weld class, or another curve that is already lowered for design."""
        return self.quality == "standard" or bool(self.stress_life and self.stress_life.survival)

    def cyclic_curve(self) -> CyclicCurve:
        purpose = "the cyclic stress-strain curve"
        if self.has_cyclic_curve or self.sigma_f is None:
            return CyclicCurve(self.need("E", purpose), self.need("K", purpose), self.need("n", purpose))
        return CyclicCurve(self.need("E", purpose), *self.derived_curve_constants())

    def derived_curve_constants(self) -> tuple[float, float]:
        """K′ = σf′/εf′^n′ and n′ = b/c: the cyclic curve that the life constants imply."""
        sigma_f, b, epsilon_f, c = self.strain_life_constants()
        return sigma_f / epsilon_f ** (b / c), b / c

    def strain_life_constants(self) -> tuple[float, float, float, float]:
        """σf′, b, εf′ and c."""
        sigma_f, b, epsilon_f, c = (
            self.need(field, "the strain-life curve") for field in ("sigma_f", "b", "epsilon_f", "c")
        )
        return sigma_f, b, epsilon_f, c

    def strain_life_curve(self) -> StrainLife:
        sigma_f, b, epsilon_f, c = self.strain_life_constants()
        return StrainLife(sigma_f / self.need("E"), b, epsilon_f, c)

    def stress_life_curve(self) -> Basquin | KneeCurve:
        return self.stress_life or Basquin(*(self.need(field, "the S-N curve") for field in ("sigma_f", "b")))

    def with_poisson(self) -> "Material":
        """The same material. If it has no Poisson's ratio, it gets its family's, marked as nominal."""
        if self.poisson is not None or self.family not in NOMINAL_POISSON:
            return self
        return replace(self, poisson=NOMINAL_POISSON[self.family], nominal=(*self.nominal, "poisson"))

    def scatter_freedom(self) -> float:
        """The degrees of freedom of the scatter: n − 1 about a mean, and n − 2 about a fitted line.

        Cards that release 0.1.0 fitted do not state them, and are recognised by the text of their source.
        """
        fitted = (self.source or "").startswith("Fitted to ") and "(SHA-256 " in (self.source or "")
        return self.degrees_of_freedom or max(self.need("specimens", "--confidence") - 1 - fitted, 1)

    def transition_reversals(self) -> float:
        """2Nt = (εf′·E/σf′)^(1/(b−c)), where the elastic and plastic strains are equal."""
        sigma_f, b, epsilon_f, c = self.strain_life_constants()
        return (epsilon_f * self.need("E") / sigma_f) ** (1 / (b - c))


def fracture_ductility(reduction_of_area: float) -> float:
    """εf = ln(1/(1 − RA))."""
    return -math.log1p(-reduction_of_area)
