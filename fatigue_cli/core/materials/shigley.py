"""The textbook S-N curve of a steel, from its tensile strength and Marin's factors (Shigley).

Se = ka·kb·kc·kd·ke·Se′. From 10³ to 10⁶ cycles the amplitude is S = a·N^b, which runs from f·Su to Se.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import NormalDist

from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.part_factors import finish_factor

SHORT_LIFE, LONG_LIFE = 1e3, 1e6  # cycles
WEAK_STEEL, STRONG_STEEL = 483.0, 1400.0  # Su in MPa, between which f varies
SMALLEST, MIDDLE, LARGEST = 2.79, 51.0, 254.0  # mm: the ranges of the two formulas for kb
NON_ROTATING = 0.370  # the equivalent diameter of a round bar that bends without rotating, over its own
AXIAL = 0.85
HOTTEST = (1000 - 32) / 1.8  # °C
TEMPERATURE_TERMS = (0.975, 0.432e-3, -0.115e-5, 0.104e-8, -0.595e-12)  # in °F, with the constant first


def size_constants(diameter: float) -> tuple[float, float]:
    """The a and b of kb = a·d^b, with d in mm."""
    return (1.24, -0.107) if diameter <= MIDDLE else (1.51, -0.157)


@dataclass(frozen=True, eq=False, repr=False)
class Endurance:
    """A part's endurance limit and S-N line, with stresses in the card's unit."""

    card: Material  # its `fatigue_limit`, if it has one, is Se′
    finish: str | None = None
    surface_factor: float | None = None
    diameter: float | None = None  # mm
    rotating: bool = True
    axial: bool = False
    temperature: float | None = None  # °C
    survival: float | None = None
    treatment: float | None = None

    @property
    def strength(self) -> float:
        return self.card.need("ultimate_strength", "the textbook S-N curve")

    @property
    def specimen_limit(self) -> float:
        """Se′: the card's, or else half of Su, and at most 700 MPa."""
        return self.card.fatigue_limit or 0.5 * min(self.strength, STRONG_STEEL / self.card.to_mpa(1))

    @property
    def effective_diameter(self) -> float | None:
        """The d of the size factor. Under an axial load, size has no effect."""
        if self.diameter is None or self.axial:
            return None
        return max(SMALLEST, self.diameter * (1 if self.rotating else NON_ROTATING))

    @property
    def factors(self) -> dict[str, float]:
        """Marin's factors for surface, size, load, temperature and reliability, where each applies."""
        factors = {}
        if self.finish or self.surface_factor:
            factors["ka"] = self.surface_factor or finish_factor(self.card, str(self.finish))
        if diameter := self.effective_diameter:
            a, b = size_constants(diameter)
            factors["kb"] = a * diameter**b
        if self.axial:
            factors["kc"] = AXIAL
        if self.temperature is not None:
            fahrenheit = 32 + 1.8 * self.temperature
            factors["kd"] = sum(term * fahrenheit**power for power, term in enumerate(TEMPERATURE_TERMS))
        if self.survival:
            factors["ke"] = 1 - 0.08 * NormalDist().inv_cdf(self.survival)
        if self.treatment:
            factors["kv"] = self.treatment
        return factors

    @property
    def limit(self) -> float:
        """Se."""
        return math.prod(self.factors.values()) * self.specimen_limit

    @property
    def fraction(self) -> float:
        """f: the share of Su that lasts 10³ cycles. The parabola would rise again beyond its range."""
        Su = min(self.card.to_mpa(self.strength), STRONG_STEEL)
        return 0.9 if Su < WEAK_STEEL else 1.06 - 4.1e-4 * Su + 1.5e-7 * Su**2

    @property
    def short_life_strength(self) -> float:
        """f·Su. Where heat lowers Se it lowers this too, as kd is a ratio of tensile strengths."""
        return self.fraction * self.strength * min(1.0, self.factors.get("kd", 1.0))

    @property
    def a(self) -> float:
        return self.short_life_strength**2 / self.limit

    @property
    def b(self) -> float:
        return -math.log10(self.short_life_strength / self.limit) / 3

    def cycles_to_failure(self, amplitude: float) -> float:
        """The life at a fully reversed amplitude. Under 10³ cycles the line runs to Su at one cycle."""
        if amplitude <= self.limit:
            return math.inf
        if amplitude <= self.short_life_strength:
            return float((amplitude / self.a) ** (1 / self.b))
        slope = math.log10(self.short_life_strength / self.strength) / 3
        return float((amplitude / self.strength) ** (1 / slope)) if amplitude < self.strength else 0.0

    def curve(self) -> KneeCurve:
        """The line as a card holds it. Cycles below Se do damage once any cycle is above it."""
        return KneeCurve(self.limit, LONG_LIFE, -1 / self.b, limit_cycles=LONG_LIFE)

    def warnings(self) -> Iterator[tuple[str, str]]:
        """A code and a text for each value outside the range of its formula."""
        if (Su := self.card.to_mpa(self.strength)) > STRONG_STEEL:
            yield (
                "shigley-strength",
                f"The textbook S-N curve is for an Su of up to {STRONG_STEEL:,g} MPa, not {Su:,.0f} MPa. "
                "Such a steel may fail from inclusions, even below Se. Test the steel.",
            )
        if (self.effective_diameter or 0) > LARGEST:
            yield (
                "shigley-size",
                f"The size factor is for diameters of up to {LARGEST:g} mm, so it is extrapolated. Check it.",
            )
