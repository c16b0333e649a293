"""--solve: the smallest diameter or root radius that gives a safety factor or a life."""

from collections.abc import Callable
from typing import NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.materials.shapes import DIAMETERS, Shape
from fatigue_cli.run.target_life import factor_for_life

SMALLEST, LARGEST = 0.1, 5000.0  # mm: the diameters of a shaft


class Solved(NamedTuple):
    size: Shape | float
    value: float | None  # None where even the largest size is too weak
    limited: str = ""  # why the search ended at one of its bounds, if it did


def solve_size(
    shape: Shape | None, unknown: str, result_of: Callable[[Shape | float], float], required: float
) -> Solved:
    """The size at which `result_of` rises to `required`. Every other dimension keeps its value."""
    key = "r" if unknown == "r" else DIAMETERS[shape.name] if shape else "d"
    low, high = _bounds(shape, unknown)

    def sized(value: float) -> Shape | float:
        return shape.with_size(key, value) if shape else value

    if shape and (why := shape.with_size(key, high).impossibility()):
        raise InputError(f"--shape: {why}. Check the dimensions.")
    if result_of(sized(high)) < required:
        remedy = (
            "Raise d." if unknown == "r" else "Raise D." if shape and shape.is_stepped else "Check the loads."
        )
        return Solved(
            sized(high), None, f"no {key} up to {high:.4g} mm is enough. The row is for that size. {remedy}"
        )
    if result_of(sized(low)) >= required:
        return Solved(sized(low), low, f"even {key} = {low:.4g} mm is enough, which is the smallest tried.")

    def value_at(factor: float) -> float:  # a smaller size acts as a larger load does
        return min(max(high / factor, low), high)

    factor = factor_for_life(lambda each: result_of(sized(value_at(each))), required).factor
    assert factor
    return Solved(sized(value_at(factor)), value_at(factor))


def _bounds(shape: Shape | None, unknown: str) -> tuple[float, float]:
    if shape is None:
        return SMALLEST, LARGEST
    if unknown == "r":
        return shape.usual_radii
    if shape.is_stepped:
        return shape.sizes["D"] / 100, shape.sizes["D"] * (1 - 1e-4)
    return (4 if shape.is_hole else 8) * shape.radius, LARGEST
