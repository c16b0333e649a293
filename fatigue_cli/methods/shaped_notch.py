"""--shape and --loading: the shape that they describe, and the warnings about its Kt."""

from collections.abc import Callable, Collection, Iterator

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.shapes import parse_dimensions
from fatigue_cli.core.materials.concentration import fatigue_notch_factor
from fatigue_cli.core.materials.shapes import FORMS, Shape


def read_shape(text: str, unknown: Collection[str] = ()) -> Shape:
    """The shape in `text`. It is refused if it is impossible, unless an `unknown` size is yet to be found."""
    forms = {name: form.keys for name, form in FORMS.items()}
    shape = Shape(*parse_dimensions("shape", text, forms, unknown))
    if not unknown and (why := shape.impossibility()):
        raise InputError(f"--shape {text}: {why}. Check the dimensions.")
    return shape


def loading_on(shape: Shape, loading: str | None) -> str:
    """The loading, which may be left out only where the shape has a Kt for no other."""
    known = list(shape.form.nominal)
    if loading is None and len(known) == 1:
        return known[0]
    if loading is None:
        raise InputError(f"The Kt of a --shape depends on the load. Give --loading {' or '.join(known)}.")
    if loading not in known:
        raise InputError(
            f"There is no Kt for {shape.form.title} with --loading {loading}. Use {' or '.join(known)}, or "
            "give --kt in place of --shape."
        )
    return loading


def worst_radius(shape: Shape, loading: str, sensitivity: Callable[[float], float]) -> tuple[float, float]:
    """The root radius, no smaller than the shape's, that gives the highest Kf; and that Kf.

    As r falls towards 0, q falls faster than Kt rises, so the formulas give a very sharp notch a Kf near 1.
    A real one is at least as harmful as a blunter notch of the same depth. That is not so of a small hole.
    """

    def kf(r: float) -> float:
        return fatigue_notch_factor(shape.with_size("r", r).kt(loading), sensitivity(r))

    radii = [shape.radius]
    while not shape.is_hole and 1.05 * radii[-1] <= shape.usual_radii[1]:
        radii.append(1.05 * radii[-1])
    worst = max(radii, key=kf)
    return worst, kf(worst)


def shape_warnings(shape: Shape, loadings: Collection[str]) -> Iterator[tuple[str, str]]:
    if outside := list(shape.outside()):
        taken = "extrapolated"
        if shape.is_stepped:
            taken = "the larger of the extrapolated fit and of DIN 743's formula, which reads up to 21% low"
        yield (
            "shape-range",
            f"The --shape is outside the range of its Kt formula: {'; '.join(outside)}. Kt is {taken}. Check "
            "Kt against a finite-element model, and give --kt.",
        )
    if shape.name == "cross-hole" and "torsion" in loadings:
        yield (
            "cross-hole-torsion",
            "In torsion the edge of a cross-hole has a normal stress of 2·Kt·τ, which is 15% above the von "
            "Mises stress of √3·Kt·τ that is rated. For a safe life, raise the torque by 15%.",
        )
