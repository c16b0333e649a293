"""Critical-plane criteria. Each turns the loops on a plane into the uniaxial loops that do the same damage.

A shear criterion's parameter becomes the fully reversed uniaxial amplitude that gives the same parameter on
its own worst plane. So no torsional constants are needed, and fully reversed uniaxial lives are unchanged.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from math import sqrt
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.plasticity.tensors import Metal


class PlaneCycles(NamedTuple):
    """The stress and strain of each loop on a plane. Each array has an entry for every loop."""

    amplitude: Floats  # of the strain that is counted
    min_stress: Floats  # the least stress normal to the plane
    max_stress: Floats  # the greatest stress normal to the plane
    normal_amplitude: Floats  # of the strain normal to the plane


class Equivalent(NamedTuple):
    """The criterion's parameter for each loop, and the uniaxial loop that does the same damage."""

    parameter: Floats
    strain_amplitude: Floats
    stress_amplitude: Floats
    mean_stress: Floats


class Criterion(Protocol):
    """A critical-plane criterion, with the constants of one material."""

    author: ClassVar[str]
    equation: ClassVar[str]
    # The worked equations for --explain. Each placeholder is a field of `PlaneCycles`, of `Equivalent`
    # or of the criterion, or is the `lateral` strain.
    worked: ClassVar[str]
    counts_shear: ClassVar[bool]  # whether shear strain is rainflow-counted, rather than normal strain
    mean_model: ClassVar[str]  # the mean-stress correction for the equivalent loops

    def equivalent(self, plane_cycles: PlaneCycles) -> Equivalent: ...


@dataclass(frozen=True)
class BrownMiller:
    """Brown and Miller (1973): the shear strain amplitude plus the normal strain amplitude."""

    metal: Metal
    sigma_f: float

    author: ClassVar = "Brown and Miller"
    equation: ClassVar = "P = γa + εn,a"
    worked: ClassVar = (
        "P = {amplitude} + {normal_amplitude} = {parameter}\n"
        "A uniaxial cycle has P = (εa − e)/2 + (√5/2)·(εa + e) on its worst plane, where e = ν·σa/E + εp/2\n"
        "That is the same P at εa = {strain_amplitude}, with σa = {stress_amplitude} and e = {lateral}\n"
        "σm = σn,max + σn,min, up to 0.999·σf′\n"
        "σm = {max_stress} + {min_stress} → {mean_stress}"
    )
    counts_shear: ClassVar = True
    mean_model: ClassVar = "morrow"

    def uniaxial(self, stress: Floats, strain: Floats, lateral: Floats) -> Floats:
        """P on the worst plane of a fully reversed uniaxial cycle, with its lateral contraction."""
        return (strain - lateral) / 2 + sqrt(5) / 2 * (strain + lateral)

    def equivalent(self, plane_cycles: PlaneCycles) -> Equivalent:
        parameter = plane_cycles.amplitude + plane_cycles.normal_amplitude
        # A plane of greatest shear carries half of a uniaxial stress, so its mean is doubled. Other planes
        # carry more. The doubled mean is kept below σf′, as only a real mean that high breaks a part.
        mean = (plane_cycles.max_stress + plane_cycles.min_stress) / 2
        doubled = np.minimum(2 * mean, np.maximum(mean, self.highest_mean))
        return Equivalent(parameter, *_amplitudes(self, parameter), doubled)

    @property
    def highest_mean(self) -> float:
        return 0.999 * self.sigma_f


@dataclass(frozen=True)
class FatemiSocie:
    """Fatemi and Socie (1988): the shear strain amplitude, raised by the greatest normal stress."""

    metal: Metal
    yield_strength: float
    k: float = 1.0

    author: ClassVar = "Fatemi and Socie"
    equation: ClassVar = "P = γa·(1 + k·σn,max/Sy)"
    worked: ClassVar = (
        "P = {amplitude} × (1 + {k} × {max_stress}/{yield_strength}) = {parameter}\n"
        "A uniaxial cycle has P = (εa + e)·√(1 − x²)·(1 + B + B·x) on its worst plane, where\n"
        "e = ν·σa/E + εp/2, B = k·σa/2Sy and x = 2B/(1 + B + √((1 + B)² + 8B²))\n"
        "That is the same P at εa = {strain_amplitude}, with σa = {stress_amplitude} and e = {lateral}"
    )
    counts_shear: ClassVar = True
    mean_model: ClassVar = "none"

    def uniaxial(self, stress: Floats, strain: Floats, lateral: Floats) -> Floats:
        """P on the worst plane of a fully reversed uniaxial cycle. x is the cosine of twice its angle."""
        B = self.k * stress / (2 * self.yield_strength)
        x = 2 * B / (1 + B + np.sqrt((1 + B) ** 2 + 8 * B**2))
        return (strain + lateral) * np.sqrt(1 - x**2) * (1 + B + B * x)

    def equivalent(self, plane_cycles: PlaneCycles) -> Equivalent:
        parameter = plane_cycles.amplitude * (1 + self.k / self.yield_strength * plane_cycles.max_stress)
        # The life takes no account of this mean, unless it is high enough to break the part.
        return Equivalent(
            parameter, *_amplitudes(self, parameter), (plane_cycles.max_stress + plane_cycles.min_stress) / 2
        )


@dataclass(frozen=True)
class SmithWatsonTopper:
    """Smith-Watson-Topper on a plane (Socie, 1987): the greatest normal stress times the strain amplitude."""

    author: ClassVar = "Smith, Watson and Topper, after Socie"
    equation: ClassVar = "P = σn,max·εn,a"
    worked: ClassVar = "P = {max_stress} × {amplitude} = {parameter}"
    counts_shear: ClassVar = False
    mean_model: ClassVar = "swt"

    def equivalent(self, plane_cycles: PlaneCycles) -> Equivalent:
        high, low = plane_cycles.max_stress, plane_cycles.min_stress
        return Equivalent(
            high * plane_cycles.amplitude, plane_cycles.amplitude, (high - low) / 2, (high + low) / 2
        )


@dataclass(frozen=True)
class NormalStress:
    """The elastic normal stress on each plane, for an S-N curve. Its path holds stresses as strains."""

    E: float  # NaN where the card has none

    author: ClassVar = "the normal stress"
    equation: ClassVar = "P = σn,a"
    worked: ClassVar = "σa = {amplitude}, σm = ({max_stress} + {min_stress})/2 = {mean_stress}"
    counts_shear: ClassVar = False
    mean_model: ClassVar = ""  # any of the stress-life method's

    def equivalent(self, plane_cycles: PlaneCycles) -> Equivalent:
        amplitude, mean = plane_cycles.amplitude, (plane_cycles.max_stress + plane_cycles.min_stress) / 2
        return Equivalent(amplitude, amplitude / self.E, amplitude, mean)


PLANE_CRITERIA: dict[str, Callable[[Material], Criterion]] = {
    "brown-miller": lambda material: BrownMiller(Metal.of(material), material.strain_life_constants()[0]),
    "fatemi-socie": lambda material: FatemiSocie(
        Metal.of(material), material.need("yield_strength", "the fatemi-socie criterion")
    ),
    "swt": lambda material: SmithWatsonTopper(),
    "normal-stress": lambda material: NormalStress(material.E or np.nan),
}
# The criteria that allow for the mean stress themselves, with the correction by which their loops are rated.
OWN_CORRECTIONS = {
    "brown-miller": BrownMiller.mean_model,
    "fatemi-socie": FatemiSocie.mean_model,
    "swt": SmithWatsonTopper.mean_model,
}

# The table that inverts `uniaxial` has even steps in ln P, so it needs no search. Its error is 10⁻⁶.
_LOWEST, _SPACING, _ROWS = -30.0, 1 / 400, 16_000


def _amplitudes(criterion: BrownMiller | FatemiSocie, parameter: Floats) -> tuple[Floats, Floats]:
    """The uniaxial strain and stress amplitudes that give `parameter`. Both are 0 unless it is positive."""
    parameter = np.maximum(parameter, 0.0)
    place = parameter + 1e-300  # each step is in place, to stay in the processor's cache
    np.log(place, out=place)
    place -= _LOWEST
    place *= 1 / _SPACING
    row = place.clip(0, _ROWS - 1, out=place).astype(np.intp)
    found = []
    for intercepts, slopes in _table(criterion):
        found.append(amplitude := slopes.take(row))
        amplitude *= place
        amplitude += intercepts.take(row)
        amplitude *= parameter
    return found[0], found[1]


@lru_cache(maxsize=8)
def _table(criterion: BrownMiller | FatemiSocie) -> list[tuple[Floats, Floats]]:
    """The tables of εa/P and of σa/P, each as the intercepts and slopes of its lines against the row."""
    log_parameter = _LOWEST + _SPACING * np.arange(_ROWS + 1)
    strain = np.exp(log_parameter)
    for _ in range(40):  # P is nearly in proportion to εa, so each round gains a digit or more
        stress = criterion.metal.curve.stress(strain)
        parameter = criterion.uniaxial(stress, strain, criterion.metal.lateral_strain(stress, strain))
        error = np.log(parameter) - log_parameter
        if np.abs(error).max() < 1e-10:
            break
        strain = strain * np.exp(-error * np.gradient(np.log(strain)) / np.gradient(np.log(parameter)))
    ratios = strain / parameter, stress / parameter
    return [(ratio[:-1] - np.diff(ratio) * np.arange(_ROWS), np.diff(ratio)) for ratio in ratios]
