"""What a summary says of a multiaxial load."""

from collections.abc import Sequence

from fatigue_cli.base.figures import figure
from fatigue_cli.core.damage.plane_cycles import Plane
from fatigue_cli.core.damage.signed_equivalents import SIGNED_EQUIVALENTS
from fatigue_cli.core.plasticity.proportionality import Proportion
from fatigue_cli.loads.loading import LoadSamples
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.multiaxial import TensorAssessment
from fatigue_cli.methods.multiaxial_validity import PROPORTIONAL
from fatigue_cli.methods.tensor_response import TensorResponse
from fatigue_cli.report.sections import MEAN_STRESS, Grid, Items

STRESSES, STRAINS = ("σx", "σy", "τxy"), ("εx", "εy", "γxy", "εz")
_COUNTED = {"normal": "normal strain", "along": "shear along the surface", "into": "shear into the surface"}


def tensor_assessment(assessment: Assessment) -> TensorAssessment:
    assert isinstance(assessment, TensorAssessment)
    return assessment


def plane_text(plane: Plane, elastic: bool = False) -> str:
    """A plane's orientation, and what is counted on it, in words."""
    counted = counted_text(plane.counted, elastic)
    tilt = "perpendicular to the surface" if plane.tilt == 90 else f"tilted {plane.tilt:.0f}° to the surface"
    return f"{tilt}, with its normal at {round(plane.angle) % 180}° from x. Its cycles are those of {counted}"


def counted_text(counted: str, elastic: bool = False) -> str:
    return "normal stress" if elastic else _COUNTED[counted]


def with_criterion(
    items: Sequence[tuple[str, str]], assessment: TensorAssessment, differing: Sequence[str] = ()
) -> Items:
    """A life's facts, with the components, and the criterion in place of its mean-stress correction."""
    evaluator, criterion = assessment.evaluator, assessment.evaluator.criterion
    found = with_components(items, evaluator.response, assessment.samples, differing)
    text = criterion.equation if criterion else SIGNED_EQUIVALENTS[evaluator.name].description
    text = text.replace("strain", "stress") if assessment.setup.method.elastic else text
    if (k := assessment.setup.options.fatemi_socie_k) is not None:
        found.append(("Fatemi-Socie k", figure(k)))
    at = next(
        (at for at, (label, _) in enumerate(found) if label in (MEAN_STRESS, "Damage rule")), len(found)
    )
    if "criterion" not in differing:
        found.insert(at, ("Criterion", f"{evaluator.name}: {text}"))
    has_own = criterion and criterion.mean_model
    return [item for item in found if item[0] != MEAN_STRESS or not (has_own or "criterion" in differing)]


def with_components(
    items: Sequence[tuple[str, str]],
    response: TensorResponse,
    samples: LoadSamples,
    differing: Sequence[str] = (),
) -> Items:
    """`items`, with the components, Kts, Poisson's ratio and extra hardening after the load's line."""
    options, more = response.setup.options, [("Components", samples.origin)] if samples.origin else []
    if (kts := response.setup.part.kts(options)) and "kt" not in differing:
        more.append(
            (
                "Notch in shear",
                f"Kts {figure(float(kts))}, Kfs {figure(float(response.setup.site.kfs))}",
            )
        )
    if "material" not in differing and not (
        response.setup.method.elastic and response.setup.input != "strain"
    ):
        card = response.setup.material
        nominal = ", assumed because the card has no measured value" * (
            card.poisson is None or "poisson" in card.nominal
        )
        more.append(("Poisson's ratio", figure(response.metal.poisson) + nominal))
    if options.extra_hardening:
        more.append(("Extra hardening", f"α {figure(options.extra_hardening)}"))
    at = next((at + 1 for at, (label, _) in enumerate(items) if label == "Load"), len(items))
    return [*items[:at], *more, *items[at:]]


def shape_items(shape: Proportion) -> Items:
    """How biaxial the local stress is, and how far from proportional."""
    kind = "proportional"
    if shape.nonproportionality > PROPORTIONAL:
        kind = f"not proportional: its width is {shape.nonproportionality:.2f} of its length"
    elif shape.misalignment > PROPORTIONAL:
        kind = "proportional, but with a steady stress in another direction"
    return [
        ("Biaxiality", f"σ2/σ1 = {round(shape.biaxiality, 2) + 0.0:.2f} at the largest stress"),
        ("Load path", kind),
    ]


def outcome_items(assessment: TensorAssessment, with_plane: bool = True) -> Items:
    """The shape of the load, and the critical plane."""
    found = assessment.critical if with_plane else None
    return shape_items(assessment.proportion) + (
        [("Critical plane", plane_text(found.plane, assessment.setup.method.elastic))] if found else []
    )


def as_equivalent(grid: Grid, assessment: TensorAssessment) -> Grid:
    """A table of loops, with a note of what they are."""
    what = "the uniaxial loop that is as damaging as a cycle on the critical plane"
    what = what if assessment.evaluator.criterion else "a loop of the signed equivalent stress or strain"
    return grid._replace(note=f"Each row is {what}. {grid.note}".strip())
