"""A solid round shaft under bending and torsion, by the textbook's distortion-energy method (Shigley)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import NOTABLE, Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.damage.shaft_criteria import CRITERIA
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.scatter import design_factor
from fatigue_cli.core.materials.shapes import Shape, keyed_joint
from fatigue_cli.core.materials.shigley import LONG_LIFE, SHORT_LIFE, Endurance
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.interface import Life, ModelsUsed
from fatigue_cli.methods.part import Part, make_part
from fatigue_cli.methods.shaped_notch import shape_warnings
from fatigue_cli.methods.site import Site
from fatigue_cli.methods.validity import TREATMENT_YIELDS, creep_warnings
from fatigue_cli.options.declared import Options

USUAL_SCATTER = 0.2  # of log10 life, for a card that gives none


class Moments(NamedTuple):
    """In N·m, and none below 0: the sense of a steady moment does not matter to a round shaft."""

    bending_amplitude: float
    bending_mean: float
    torque_amplitude: float
    torque_mean: float

    @property
    def has_torque(self) -> bool:
        return bool(self.torque_amplitude or self.torque_mean)


@dataclass(frozen=True, eq=False, repr=False)
class Shaft:
    """The critical section of a shaft."""

    part: Part
    diameter: float
    kts: float | None  # None where only Kf is given
    kfs: float
    endurance: Endurance
    keyed: tuple[float, float] | None = None  # the Kf and Kfs of a loaded key, where they were allowed for

    @classmethod
    def of(cls, card: Material, options: Options, size: Shape | float, torque: bool) -> "Shaft":
        """The shaft with this shape, or with this diameter and the notch factors of `options`.

        A keyway that carries `torque` has a key, which frets, unless the user gives Kf.
        """
        notch = replace(options, finish=None, surface_factor=None, diameter=None)
        notch = replace(notch, treatment_factor=None, temperature=None)
        if isinstance(size, Shape):
            sizes = ",".join(f"{key}={value:.17g}mm" for key, value in size.sizes.items())
            notch = replace(notch, shape=f"{size.name}:{sizes}", loading="bending")
        part = make_part(card, notch, uses_curve=False)
        diameter = size.diameter if isinstance(size, Shape) else size
        endurance = Endurance(
            part.specimen,
            options.finish,
            options.surface_factor,
            diameter,
            survival=options.survival,
            temperature=options.temperature if card.temperature != options.temperature else None,
            treatment=options.treatment_factor,
        )
        if endurance.limit >= endurance.short_life_strength:
            remedy = (
                "Give a smaller --treatment-factor"
                if (options.treatment_factor or 1) > 1
                else "Check the fatigue limit and Su"
            )
            raise InputError(
                f"The fatigue limit of '{card.name}' reaches its strength at 1,000 cycles. {remedy}."
            )
        kts = part.kts(notch) or (part.notch.kt if part.notch else 1.0)
        kfs, keyed = Site.of(part, notch).kfs, None
        if torque and part.notch and isinstance(size, Shape) and size.name == "keyway" and not options.kf:
            keyed = keyed_joint(card.to_mpa(endurance.strength))
            part, kfs = (
                replace(part, notch=part.notch._replace(kf=max(part.kf, keyed[0]))),
                max(kfs, keyed[1]),
            )
        return cls(part, diameter, kts, kfs, endurance, keyed)

    @property
    def card(self) -> Material:
        return self.part.specimen

    @property
    def shape(self) -> Shape | None:
        return self.part.notch.shape if self.part.notch else None

    @property
    def moduli(self) -> tuple[float, float]:
        """The section moduli in bending and in torsion, in mm³."""
        d, shape = self.diameter, self.shape
        hole = shape.radius * d**2 / 3 if shape and shape.is_hole else 0.0
        return math.pi * d**3 / 32 - hole, math.pi * d**3 / 16 - hole

    def nominal(self, bending: float, torque: float) -> tuple[float, float]:
        """The nominal normal and shear stresses, in the card's unit, from moments in N·m."""
        (in_bending, in_torsion), per_newton_metre = self.moduli, 1000 / self.card.to_mpa(1)
        return per_newton_metre * bending / in_bending, per_newton_metre * torque / in_torsion

    def von_mises(self, bending: float, torque: float) -> float:
        """√((Kf·σ)² + 3(Kfs·τ)²), at the root of the notch."""
        normal, shear = self.nominal(bending, torque)
        return math.hypot(self.part.kf * normal, math.sqrt(3) * self.kfs * shear)


class Rating(NamedTuple):
    """One criterion's verdict on a shaft. The stresses are von Mises stresses at the notch root."""

    shaft: Shaft
    criterion: str
    moments: Moments
    amplitude: float
    mean: float
    peak: float

    @classmethod
    def of(cls, shaft: Shaft, criterion: str, moments: Moments) -> "Rating":
        Ma, Mm, Ta, Tm = moments
        stresses = shaft.von_mises(Ma, Ta), shaft.von_mises(Mm, Tm), shaft.von_mises(Ma + Mm, Ta + Tm)
        return cls(shaft, criterion, moments, *stresses)

    @property
    def ratios(self) -> tuple[float, float]:
        """The criterion's x = σa/Se and y = σm/S."""
        strength = self.shaft.card.need(CRITERIA[self.criterion].strength, f"the {self.criterion} criterion")
        return self.amplitude / self.shaft.endurance.limit, self.mean / strength

    @property
    def safety_factor(self) -> float:
        return 1 / CRITERIA[self.criterion].usage(*self.ratios)

    @property
    def yield_safety_factor(self) -> float:
        """Against yield on the first cycle. It is NaN for a card with no yield strength."""
        return (self.shaft.card.yield_strength or math.nan) / self.peak

    @property
    def reversed_amplitude(self) -> float:
        """The fully reversed amplitude that does the same damage. It is infinite if the mean allows none."""
        y = self.ratios[1]
        return self.amplitude / CRITERIA[self.criterion].allowable(y) if y < 1 else math.inf

    @property
    def failure(self) -> str | None:
        """Why the shaft has no life at all, if it has none."""
        stresses = {"peak stress": self.peak, "equivalent reversed amplitude": self.reversed_amplitude}
        if self.ratios[1] >= 1:
            return f"the mean stress reaches the {CRITERIA[self.criterion].strength.replace('_', ' ')}"
        broken = (name for name, stress in stresses.items() if stress >= self.shaft.endurance.strength)
        return next((f"the {name} reaches the ultimate strength" for name in broken), None)

    @property
    def cycles(self) -> float:
        return 0.0 if self.failure else self.shaft.endurance.cycles_to_failure(self.reversed_amplitude)


@dataclass(frozen=True, eq=False, repr=False)
class ShaftEvaluator:
    """One criterion on one shaft. A scale multiplies all four moments, as a safety factor does."""

    rating: Rating

    precision: ClassVar[float] = 0.0

    def life(self, load: Loading, scale: float = 1.0) -> Life[Rating]:
        shaft, criterion, moments = self.rating[:3]
        rating, notch = Rating.of(shaft, criterion, Moments(*(scale * x for x in moments))), shaft.part.notch
        kt = notch.kt if notch else 1.0
        used = ModelsUsed(
            shaft.card.name, "stress", kt, shaft.part.kf, None, "shigley", criterion, "miner", 1.0
        )
        return Life(rating.cycles, used, rating, load, scale)

    def warnings(self, life: Life[Rating], required: float | None = None) -> list[Notice]:
        rating, shaft = life.detail, life.detail.shaft
        found = [
            *shaft.endurance.warnings(),
            *_other_curve(shaft, rating.cycles),
            *_short_life_scatter(rating),
            *_limit_scatter(shaft),
        ]
        if shaft.shape and rating.moments.has_torque:
            found += shape_warnings(shaft.shape, ["torsion"])
        if rating.yield_safety_factor < 1 and not rating.failure:
            text = (
                "The notch root yields on the first cycle, so this elastic calculation is only a rough "
                "guide. Make the shaft larger, or use `fatigue life` with a strain-life card."
            )
            found.append(("shaft-yields", text))
        if (shaft.endurance.treatment or 1) > 1 and rating.yield_safety_factor < 1:
            strength = shaft.card.yield_strength
            found.append(
                ("treatment-yields", TREATMENT_YIELDS.format(rating.peak, shaft.card.units, strength))
            )
        if shaft.endurance.factors.get("kd", 1) < 1:
            text = (
                "The card has no data at this temperature, so Marin's factor kd lowers the S-N curve. Su and "
                "Sy are not lowered, and creep is left out. Add 'temperatures' if you can."
            )
            found.append(("no-hot-data", text))
        own = {code: Notice(code, text, shaft.card.name) for code, text in found}
        # The command says once, for all its factors, that they are for steels.
        of_part = {each.code: each for each in shaft.part.warnings if each.code != "radius-for-steel"}
        creep = creep_warnings(shaft.card, rating.peak, life.load.service.seconds, life.repeats, required)
        return [*(own | of_part).values(), *creep]

    def keys(self, life: Life[Rating]) -> tuple[dict[str, Any], dict[str, Any]]:
        endurance = life.detail.shaft.endurance
        names = {"ka": "surface_factor", "kb": "size_factor", "ke": "reliability_factor"}
        factors = {name: endurance.factors.get(symbol, 1.0) for symbol, name in names.items()}
        return {}, factors | {"limit_estimated": endurance.card.fatigue_limit is None}

    def step_damage(self, life: Life[Rating]) -> Floats:
        return np.empty(0)  # a shaft's load is one cycle, and has no steps


def _short_life_scatter(rating: Rating) -> Iterator[tuple[str, str]]:
    """Marin's factor ke lowers only Se, so it leaves a short life close to the median."""
    line, card = rating.shaft.endurance, rating.shaft.card
    if not (line.survival and 0 < rating.cycles < math.inf):
        return
    median = replace(line, survival=None).cycles_to_failure(rating.reversed_amplitude)
    sd = card.stress_life_sd or card.log_life_sd or USUAL_SCATTER
    if (cycles := median * 10 ** (-NormalDist().inv_cdf(line.survival) * sd)) * NOTABLE < rating.cycles:
        yield (
            "short-life-survival",
            f"--survival lowers only the endurance limit, which adds little margin to a short life. With a "
            f"scatter of {sd:g} in log10 life, {100 * line.survival:g}% of shafts reach only "
            f"{figure(cycles)} cycles by {rating.criterion}. Rely on that life.",
        )


def _limit_scatter(shaft: Shaft) -> Iterator[tuple[str, str]]:
    """A warning where the card's scatter lowers its fatigue limit more than Marin's factor ke does."""
    card, line = shaft.card, shaft.endurance
    if not (line.survival and (card.stress_life_sd or card.log_life_sd)):
        return
    factor = design_factor(card, True, line.survival, None)
    # Without tests of its own, the limit falls as far as the sloping line does.
    curve = card.stress_life_curve() if card.stress_life or (card.sigma_f and card.b) else None
    low, high = (curve or Endurance(card).curve()).parameter(2 * LONG_LIFE * np.array([1, factor.central]))
    if (ratio := factor.limit_ratio or low / high) < 0.98 * line.factors["ke"]:
        yield (
            "limit-scatter",
            f"The card '{card.name}' has more scatter than Marin's ke allows for, so the result is "
            f"unsafe. In place of --survival, give --set fatigue_limit={ratio * line.specimen_limit:.4g}.",
        )


def _other_curve(shaft: Shaft, life: float) -> Iterator[tuple[str, str]]:
    """A warning where the card has a life curve of its own that is well below the textbook's."""
    card = shaft.card
    if not (card.stress_life or (card.sigma_f and card.b)):
        return
    textbook = Endurance(card)
    for cycles, strength in ((LONG_LIFE, textbook.limit), (SHORT_LIFE, textbook.short_life_strength)):
        own = float(card.stress_life_curve().parameter(np.array(2 * cycles)))
        if own < 0.9 * strength:
            remedy = f"give --set fatigue_limit={own:.4g}" if cycles == LONG_LIFE else "use `fatigue life`"
            yield (
                "card-curve-lower",
                f"At {figure(cycles)} cycles the curve of '{card.name}' gives {figure(own)} {card.units}, "
                f"below the {figure(strength)} {card.units} used, which may be unsafe. To use the card, "
                f"{remedy}.",
            )
            return
    if SHORT_LIFE < life < LONG_LIFE:  # a few per cent in stress are much more in life
        amplitude = textbook.a * life**textbook.b
        if card.stress_life_curve().parameter(np.array(2 * life / NOTABLE)) < amplitude:
            yield (
                "card-curve-lower",
                f"Near this life the curve of '{card.name}' is below the textbook line that is used, so the "
                f"life may be over {NOTABLE:g} times too long. To use the card's curve, run `fatigue life`.",
            )
