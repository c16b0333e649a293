"""The warnings that only a multiaxial load has: about its notch factors, and about its criterion."""

from collections.abc import Iterator

import numpy as np

from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.damage.criteria import BrownMiller, Criterion, FatemiSocie
from fatigue_cli.core.damage.model import OK
from fatigue_cli.core.damage.plane_search import CriticalPlane
from fatigue_cli.core.damage.signed_equivalents import SIGNED_EQUIVALENTS
from fatigue_cli.core.plasticity.proportionality import Proportion, main_direction
from fatigue_cli.core.plasticity.tensors import TensorPath, lengths, mises_vector
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.setup import Setup
from fatigue_cli.methods.tensor_response import TensorResponse
from fatigue_cli.methods.validity import section_warnings
from fatigue_cli.options.declared import ALL

# A path that strays further than this from a line through zero is not proportional. Yielding alone bends
# the stress under proportional strains by up to half as much.
PROPORTIONAL = 0.15
MUCH_SHEAR = -0.3  # σ2/σ1. Here the von Mises stress is 18% above the largest principal stress.
MUCH_BIAXIAL = 0.3  # σ2/σ1. Here the von Mises strain is about 10% above the largest principal strain.
BY_NORMAL = ("swt", "normal-stress", "principal")  # criteria that see only the normal stress or strain
WELD_IN_SHEAR = (
    "is for a normal stress that keeps its direction. Here the cycles have much shear, or the principal "
    "stresses turn. The life may be far too long, even if it is shown as infinite."
)
SHEAR_REMEDY = "Check the shear stress along the weld too, as with `fatigue life -m ec3-shear-80`."


def peak_stress(stress: Floats) -> float:
    """The largest von Mises stress."""
    return float(lengths(mises_vector(stress)).max())


def notch_warnings(response: TensorResponse, load: Loading, scale: float = 1.0) -> Iterator[Notice]:
    setup, options = response.setup, response.setup.options
    if not (setup.part.notch or options.kts):
        return
    nominal, kfs = response.nominal(load, scale), setup.site.kfs
    if setup.part.kts(options) is None and kfs > 1 and nominal[2].any():
        text = (
            f"The notch factor of {kfs:.4g} is applied to the shear stress too. The factor in shear is "
            "usually lower, so the life may be too short. Give --kts."
        )
        yield Notice("no-kts", text)
    if setup.part.notch is None and kfs > 1 and nominal[:2].any():
        text = "--kts applies to the shear stress alone, so the life may be too long. Give --kt too."
        yield Notice("no-kt", text)
    if nominal[2].any() and nominal[:2].any() and not options.kf:
        yield from _key_warnings(setup)
    if not setup.method.elastic:
        vectors = mises_vector(nominal)
        peak, amplitude = lengths(vectors).max(), lengths(vectors - vectors.mean(axis=1, keepdims=True)).max()
        local = lengths(mises_vector(setup.site.influence @ nominal)).max()
        if peak:
            remedy = "Check the life against an elastic-plastic analysis."
            yield from section_warnings(setup, float(peak), float(amplitude), float(local / peak), remedy)


def _key_warnings(setup: Setup) -> Iterator[Notice]:
    """A keyway that carries torque has a key, which frets. Only `shaft` allows for that."""
    card, notch = setup.part.specimen, setup.part.notch
    if notch and notch.shape and notch.shape.name == "keyway" and card.family == "steel":
        from fatigue_cli.core.materials.shapes import keyed_joint

        kf, kfs = keyed_joint(card.to_mpa(card.ultimate_strength or 0.0))
        if kf > notch.kf:
            text = (
                "The keyway is rated with no key. A key that carries the torque causes fretting, so the life "
                f"may be too long. For DIN 743's factors, give --kf {kf:.3g} --kts "
                f"{max(kfs, setup.site.kfs):.3g} in place of the shape and its options."
            )
            yield Notice("keyway-without-key", text)


def residual_warnings(setup: Setup, path: TensorPath) -> Iterator[Notice]:
    """A residual stress acts along x, where it may miss the cycles."""
    ranges = np.ptp(path.stress, axis=1)
    if setup.site.residual_stress > 0 and ranges[0] < 0.5 * ranges.max():
        text = (
            "--residual-stress acts along x, but the cycles are mainly at "
            f"{round(main_direction(path.stress)) % 180}° to x, so it has little effect. If the tension acts "
            "in their direction, the life is too long. Add the residual stress to those components, as in "
            '--yy "bending + 200".'
        )
        yield Notice("residual-along-x", text)


def has_much_shear(shape: Proportion) -> bool:
    return shape.nonproportionality > PROPORTIONAL or shape.cyclic_biaxiality < MUCH_SHEAR


def shape_warnings(setup: Setup, name: str, shape: Proportion) -> Iterator[Notice]:
    """Warn where the criterion `name` is known to give too long a life under a load of this shape."""
    card, compares = setup.part.specimen, setup.options.criterion == ALL
    has_shear = has_much_shear(shape)
    if card.stress == "shear":
        return
    if has_shear and card.quality == "standard":
        yield Notice("weld-in-shear", f"{card.name} {WELD_IN_SHEAR} {SHEAR_REMEDY}", card.name)
    elif name in SIGNED_EQUIVALENTS and max(shape.misalignment, shape.nonproportionality) > PROPORTIONAL:
        remedy = "Use --criterion brown-miller or fatemi-socie" + " with --method strain-life" * (
            setup.method.name == "fkm"
        )
        if setup.method.elastic or card.strain_points:
            remedy = "Take the shortest life of --criterion all"
        if compares and setup.method.name != "fkm":  # which has no criterion of its own for such a load
            remedy = "Take the shortest of the lives that are given"
        text = (
            "The load is not proportional: its principal stresses turn, or change their ratio. A signed "
            f"equivalent stress can then give far too long a life. {remedy}"
        )
        yield Notice("not-proportional", f"{text}.")
    elif compares or card.family == "cast-iron":
        return
    elif has_shear and name in BY_NORMAL:
        text = (
            f"The {name} criterion ignores the shear on a plane. For a ductile metal in torsion or out of "
            "phase, its life can be many times too long. Take the shortest life of --criterion all."
        )
        yield Notice("normal-criterion", text)
    elif name == "principal" and not setup.method.elastic and shape.cyclic_biaxiality > MUCH_BIAXIAL:
        text = (
            "Biaxial tension lowers the principal strain, so the life by that criterion may be several times "
            "too long. Take the shortest life of --criterion all."
        )
        yield Notice("biaxial-tension", text)


def criterion_warnings(
    assessment: Assessment,
    name: str,
    criterion: Criterion | None,
    plane: CriticalPlane | None,
    shape: Proportion,
) -> Iterator[Notice]:
    setup, card = assessment.setup, assessment.setup.part.specimen
    compares = setup.options.criterion == ALL
    if compares and "fatemi-socie" in setup.method.criteria and card.yield_strength is None:
        text = (
            f"The fatemi-socie criterion is left out: '{card.name}' has no yield strength. Give --set "
            "Sy=VALUE."
        )
        yield Notice("no-fatemi-socie", text, card.name)
    yield from shape_warnings(setup, name, shape)
    if assessment.status != OK or plane is None:
        return
    loops, cycles = assessment.loops, plane.on_plane.plane_cycles

    def mostly(which: Flags) -> bool:
        return bool(assessment.damage.per_loop[which].sum() > assessment.damage.per_block / 2)

    if isinstance(criterion, FatemiSocie) and card.family == "aluminium":
        # In tension the plane has about half of the stress amplitude, and in torsion next to none.
        pulled = cycles.max_stress - cycles.min_stress > 0.7 * loops.stress_amplitude
        if mostly(pulled & (loops.mean_stress > 0.05 * loops.stress_amplitude)):
            text = (
                "Fatemi-Socie is unsafe for aluminium under cycles of tension with a tensile mean: in tests "
                "on 7075, its lives averaged 6 times too long. "
                + ("Rely on the life by brown-miller." if compares else "Use --criterion brown-miller.")
            )
            yield Notice("aluminium-mean", text)
    if isinstance(criterion, BrownMiller) and mostly(loops.mean_stress >= criterion.highest_mean):
        text = (
            "The mean stress on the critical plane is over half of σf′. Brown-Miller then allows no "
            "elastic strain, so its life may be far too short. "
            + ("Compare it with the other lives." if compares else "Compare with --criterion all.")
        )
        yield Notice("high-mean", text)
