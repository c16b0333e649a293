"""From the readings of a strain-gauge rosette to the strain in the surface."""

import re
from collections.abc import Sequence
from itertools import permutations, zip_longest

import numpy as np

from fatigue_cli.core.arrays import Floats

# The angle of each gauge in degrees, anticlockwise from the first, which lies along x.
ROSETTES = {"rectangular": (0, 45, 90), "delta": (0, 60, 120), "tee": (0, 90)}

CALIBRATION_POISSON = 0.285  # of the steel beam on which makers measure a gauge factor
FEWEST_FOR_DEAD_GAUGE = 100  # samples; a shorter record was probably written by hand
ALIVE = 0.25  # of the largest range: another gauge that moves so far shows that the part is not at rest


def rosette_matrix(kind: str, transverse_sensitivity: float = 0.0) -> Floats:
    """The matrix that turns the readings of the gauges, one in each row, into εx, εy and γxy.

    A gauge at θ senses e(θ) = εx·cos²θ + εy·sin²θ + γxy·sin θ·cos θ, and reads
    [e(θ) + Kt·e(θ + 90°)]/(1 − 0.285·Kt). A tee cannot sense shear, so its γxy is 0.

    Args:
        kind: One of `ROSETTES`.
        transverse_sensitivity: Kt, as a fraction and not in percent.
    """
    theta, Kt = np.radians(ROSETTES[kind]), transverse_sensitivity
    reads = (_senses(theta) + Kt * _senses(theta + np.pi / 2)) / (1 - CALIBRATION_POISSON * Kt)
    matrix = np.zeros((3, theta.size))
    matrix[: theta.size] = np.linalg.inv(reads[:, : theta.size])
    return np.where(np.abs(matrix) < 1e-14, 0.0, matrix)


def _senses(theta: Floats) -> Floats:
    return np.array([np.cos(theta) ** 2, np.sin(theta) ** 2, np.sin(theta) * np.cos(theta)]).T


def named_rosette(names: Sequence[str]) -> tuple[str, tuple[str, ...]] | None:
    """The kind of rosette and an order of its three gauges, if their names give their angles.

    The given order is kept if it fits. It may run clockwise, as a mirror image has the same life.
    """
    numbers = {name: re.findall(r"-?\d+", name) for name in names}
    if len({tuple(found[-1:]) for found in numbers.values()}) == 1:  # the rosette's number, as in e45_1
        numbers = {name: found[:-1] for name, found in numbers.items()}
    angles = {name: int(found[-1]) for name, found in numbers.items() if found}
    if list(angles.values()) == [45]:  # as in ex, ey, e45
        angles |= zip((name for name in names if name not in angles), (0, 90), strict=False)
    for order in permutations(angles, 3) if not any(each % 15 for each in angles.values()) else ():
        steps = set(np.diff([angles[name] for name in order]) % 180)
        for kind in ("rectangular", "delta"):
            if steps in ({ROSETTES[kind][1]}, {180 - ROSETTES[kind][1]}):
                return kind, order
    return None


def middle_gauge(names: Sequence[str]) -> str | None:
    """The gauge that is named as the diagonal one, or is second in a series such as a, b, c."""
    lower = [name.lower() for name in names]
    marks = [letters for letters in zip_longest(*lower) if len(set(letters)) > 1]
    if len(marks) == 1 and "d" in marks[0] and not {"c", "e"} & set(marks[0]):  # as in L, D, T
        return names[marks[0].index("d")]
    if len(diagonal := [at for at, name in enumerate(lower) if re.search("diag|xy", name)]) == 1:
        return names[diagonal[0]]
    return sorted(names, key=str.lower)[1] if len(marks) == 1 else None


def dead_gauge(gauges: Sequence[Floats]) -> tuple[int, int] | None:
    """A gauge that reads flat for long while another moves, and the position at which it goes flat."""
    least = ALIVE * max(np.fmax.reduce(each) - np.fmin.reduce(each) for each in gauges)
    for at, gauge in enumerate(gauges):
        known = np.flatnonzero(np.isfinite(gauge))
        starts = known[np.diff(gauge[known], prepend=np.nan) != 0]
        is_long = np.diff(starts, append=gauge.size) > FEWEST_FOR_DEAD_GAUGE
        for other in gauges if is_long.any() else ():
            dead = is_long & (np.fmax.reduceat(other, starts) - np.fmin.reduceat(other, starts) > least)
            if dead.any():
                return at, int(starts[dead][0])
    return None
