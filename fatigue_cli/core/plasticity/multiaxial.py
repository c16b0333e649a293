"""The local stress and strain in plane stress, from a measured strain or a linear-elastic stress.

The model is a set of von Mises surfaces of fixed radii r, which the stress drags along (Prandtl and
Ishlinskii; Iwan). The plastic strain is Σw·a over their centres a, with weights that give the cyclic curve.
Under a uniaxial load this is Masing's rule with memory.

An elastic stress drags surfaces of the Neuber radii R = √(r·(r + E·p)) instead, and a second set of weights
gives the stress that yielding sheds. Under a uniaxial load this is Neuber's rule.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.progress import Progress, quietly
from fatigue_cli.core import kernels
from fatigue_cli.core.arrays import Floats, Indices, chunks, index_type
from fatigue_cli.core.compiling import run
from fatigue_cli.core.materials.cyclic_curve import CyclicCurve
from fatigue_cli.core.plasticity.proportionality import axis_ratio
from fatigue_cli.core.plasticity.tensors import MISES, Metal, TensorPath, lengths
from fatigue_cli.core.power_sum import ConvergenceError

KNOT_SPACING = 0.025  # the surfaces then follow the cyclic curve within 0.1% of strain
MOST_PLASTIC_STRAIN = 10.0  # past which the curve goes on straight; no metal survives it
SAG = 1e-3  # how far the response may bow between two points, as a share of the path's size
MOST_POINTS = 500_000  # past these, at most 50% more points are added, and the error is up to 1%
TOLERANCE = 3e-4  # of the strain that Newton's method leaves, as a share of the path's size
SETTLED = 2e-4  # the change over a repeat, as a share of the path's size, below which it has settled
NEARLY_SETTLED = 1e-2  # enough for a long history, once its outline has settled
MOST_REPEATS = 50  # a steady stress beside cyclic yielding takes about 20 repeats to relax
LONG_REPEATS = 3  # the most of a long history, after its outline
OUTLINE_END = 1000  # the points at the end of a history that its outline keeps in full
LONG = 4 * OUTLINE_END  # points, above which a history settles on its outline
RUN = 2048  # points in each call of a kernel, after which progress is reported

# In a tube σy is 0, so the stress vector (σx, 0, √3·τxy) stays in a plane. These give the stress from it,
# and the plastic strain from the vector that does work on it.
_TUBE = np.diag([1.0, 0.0, 1 / sqrt(3)])
_TUBE_FLOW = np.array([[1, 0, 0], [-0.5, 0, 0], [0, 0, sqrt(3)]])
_SURFACE = np.linalg.inv(MISES)

# Takes a run of loads, the centres, the state and the array to fill, as the kernels do.
Step = Callable[[Floats, Floats, Floats, Floats], None]


def from_elastic_stress(
    metal: Metal,
    stress: ArrayLike,
    repeating: bool = True,
    hardening: float = 0.0,
    progress: Progress = quietly,
    true: bool = False,
) -> TensorPath:
    """The local path where a linear-elastic analysis gives `stress`, as at a notch.

    Args:
        metal: The cyclic curve and Poisson's ratio.
        stress: Rows xx, yy and xy, with a column for each sample, in the unit of the curve.
        repeating: Whether to give a settled repeat of a history that repeats for ever, or one pass from rest.
        hardening: α in K′·(1 + α·F), where F is the width over the length of the plastic strain's path.
        progress: Told how far the work has got.
        true: Whether `stress` is the true one instead, of which yielding sheds nothing.
    """
    loads, curve = MISES @ _checked(stress), metal.curve
    reach = lengths(loads)
    R, weights, shed, yielding = _neuber_surfaces(curve, true)
    used = _reached(R, reach.max())
    weights, shed = weights[:used], shed[:used]

    def step(loads: Floats, *writes: Floats) -> None:
        run(kernels.follow_elastic_stress, loads, R[:used], weights, shed, *writes)

    points, samples = _divided(loads, np.interp(reach, R, yielding), repeating)
    path = TensorPath(
        metal, *_follow(metal, step, weights, points, False, repeating, progress), samples, repeating, loads
    )
    if hardening:
        return from_elastic_stress(_hardened(path, hardening), stress, repeating, 0.0, progress, true)
    return path


def from_elastic_stresses(metal: Metal, stress: Floats, hardening: float = 0.0) -> tuple[Floats, Indices]:
    """The settled paths of `from_elastic_stress` for many sites, from `stress` as 3 × sites × samples.

    Returns the four strains and the three stresses as rows, with one site after another; and the column
    at which each site starts, with the end of the last. It needs Numba.
    """
    if not hardening:
        loads = (MISES @ _checked(stress.reshape(3, -1))).reshape(stress.shape)
        reach, (R, weights, shed, yielding) = lengths(loads), _neuber_surfaces(metal.curve, False)
        steps = np.diff(loads, append=loads[..., :1])
        pieces = np.maximum(np.ceil(_pieces(loads, steps, np.interp(reach, R, yielding))), 1).astype(np.intp)
        counts, used = pieces.sum(axis=1), _reached(R, reach.max(axis=1))
        if counts.max() <= (MOST_POINTS if (long := counts.min() > LONG) else LONG):
            points, _ = _points(loads.reshape(3, -1), steps.reshape(3, -1), pieces.ravel())
            starts, out = np.append(0, counts.cumsum()), np.empty((len(points), 6))
            compliance = np.diag(_SURFACE.T @ metal.compliance @ _SURFACE).copy()
            surfaces, memory = (used, R, weights, shed, compliance), np.zeros((used.size, 3 + 3 * used.max()))
            if long:
                outlines = [_outline(each) for each in np.split(points, starts[1:-1])]
                short = np.concatenate(outlines), np.cumsum([0, *map(len, outlines)])
                run(kernels.settle_sites, *short, *surfaces, MOST_REPEATS, SETTLED, memory, out)
            limits = (LONG_REPEATS, NEARLY_SETTLED) if long else (MOST_REPEATS, SETTLED)
            run(kernels.settle_sites, points, starts, *surfaces, *limits, memory, out)
            return _of_vectors(metal, False) @ out.T, starts
    paths = [from_elastic_stress(metal, each, hardening=hardening) for each in stress.swapaxes(0, 1)]
    rows = np.hstack([np.vstack((path.strain, path.stress)) for path in paths])
    return rows, np.cumsum([0, *map(len, paths)])


def from_strain(
    metal: Metal,
    strain: ArrayLike,
    repeating: bool = True,
    hardening: float = 0.0,
    progress: Progress = quietly,
    tube: bool = False,
) -> TensorPath:
    """The local path where `strain` was measured.

    Args:
        metal: The cyclic curve and Poisson's ratio.
        strain: Rows xx, yy and xy (engineering shear), with a column for each sample, as plain strain.
        repeating: Whether to give a settled repeat of a history that repeats for ever, or one pass from rest.
        hardening: α in K′·(1 + α·F), where F is the width over the length of the plastic strain's path.
        progress: Told how far the work has got.
        tube: Whether σy is 0, as in a thin tube. The row yy is then not read.
    """
    to_stress, curve, measured = _TUBE if tube else _SURFACE, metal.curve, _checked(strain)
    loads = to_stress.T @ measured
    compliance = np.diag(to_stress.T @ metal.compliance @ to_stress).copy()
    compliance[1] = compliance[2]  # a tube has no second component, so avoid dividing by 0
    reach = lengths(loads)
    r, p = _knots(curve)
    # No stress goes further than this uniaxial one, at a strain that allows for the stiffer shear.
    used = _reached(r, np.interp(1.1 * reach.max() / (compliance.min() * curve.E), r / curve.E + p, r))
    weights, tolerance, moves = _weights(r, p)[:used], TOLERANCE * float(_size(loads)), np.empty((3, used))

    def step(loads: Floats, *writes: Floats) -> None:
        if not run(kernels.follow_strain, loads, r[:used], weights, compliance, tolerance, moves, *writes):
            raise ConvergenceError

    points, samples = _divided(loads, np.interp(reach, r / curve.E + p, p / (p + r / curve.E)), repeating)
    path = TensorPath(
        metal, *_follow(metal, step, weights, points, tube, repeating, progress), samples, repeating, loads
    )
    if hardening:
        return from_strain(_hardened(path, hardening), strain, repeating, 0.0, progress, tube)
    return path


def _checked(history: ArrayLike) -> Floats:
    values = np.asarray(history, dtype=float)
    if values.ndim != 2 or len(values) != 3 or not values.size:
        raise InputError("A multiaxial history needs three rows, xx, yy and xy, with one sample or more.")
    if not np.isfinite(values).all():
        bad = int(np.isfinite(values).all(axis=0).argmin())
        raise InputError(f"Sample {bad + 1} of the history is not a finite number. Correct it or remove it.")
    if max(values.max(), -values.min()) > 1e50:
        raise ConvergenceError
    return values


def _knots(curve: CyclicCurve) -> tuple[Floats, Floats]:
    """Stresses and plastic strains on the cyclic curve, placed so that each chord errs about as much in life.

    They are evenly spaced in asinh ∛(εp/εe), so a history that hardly yields reaches few of them.
    """
    ratio = np.sinh(np.arange(KNOT_SPACING, 6, KNOT_SPACING)) ** 3
    with np.errstate(over="ignore"):
        stress = curve.K * (ratio * curve.K / curve.E) ** (curve.n / (1 - curve.n))
    plastic = ratio * stress / curve.E
    plastic[0] = 0.0  # within the first surface the metal is elastic
    count = max(int(np.searchsorted(plastic, MOST_PLASTIC_STRAIN)), 2)
    return stress[:count], plastic[:count]


@lru_cache(maxsize=8)
def _neuber_surfaces(curve: CyclicCurve, true: bool) -> tuple[Floats, Floats, Floats, Floats]:
    """The radii, their weights for plastic strain and for shed stress, and the plastic share of strain."""
    r, p = _knots(curve)
    R = r if true else np.sqrt(r * (r + curve.E * p))
    return R, _weights(R, p), _weights(R, R - r), p / (p + r / curve.E)


def _reached(radii: Floats, stress: ArrayLike) -> Any:
    """How many surfaces `stress` can move, rounded up to the four that the processor takes at once."""
    return np.minimum(-(-np.searchsorted(radii, stress) // 4) * 4, radii.size - 1)


def _weights(radii: Floats, values: Floats) -> Floats:
    """The rise in the slope of `values` at each radius but the last."""
    return np.diff(np.diff(values) / np.diff(radii), prepend=0.0)


def _size(loads: Floats) -> Any:
    """About the radius of a path; or for one that stands still, a small share of its distance from zero."""
    size = lengths(loads - loads.mean(axis=-1, keepdims=True)).max(axis=-1)
    return np.maximum(np.maximum(size, 1e-4 * lengths(loads[..., 0])), 1e-100)


def _hardened(path: TensorPath, hardening: float) -> Metal:
    """The metal with K′·(1 + α·F), where F is the width over the length of the plastic strain's path."""
    curve, plastic = path.metal.curve, path.plastic_strain
    yields = np.ptp(plastic, axis=1).max() > 1e-4 * np.ptp(path.strain, axis=1).max()
    ratio = axis_ratio(plastic) if yields else 0.0
    return replace(path.metal, curve=replace(curve, K=curve.K * (1 + hardening * ratio)))


def _divided(loads: Floats, yielding: Floats, repeating: bool) -> tuple[Floats, Indices]:
    """The loads as rows, with points added on long steps; and the sample that each point is at or after."""
    steps = np.diff(loads, append=loads[:, :1] if repeating else loads[:, -1:])
    wanted = _pieces(loads, steps, yielding)
    while (pieces := np.maximum(np.ceil(wanted), 1).astype(np.intp)).sum() > max(
        MOST_POINTS, 1.5 * wanted.size
    ):
        wanted *= 0.85
    return _points(loads, steps, pieces)


def _pieces(loads: Floats, steps: Floats, yielding: Floats) -> Floats:
    """Into how many pieces each step should be divided. The samples are on the last axis.

    Where the metal yields, its response to a straight step is a curve. That bows by about the plastic
    share of the strain, times length²/(8·radius).
    """
    bow = yielding / np.maximum(lengths(loads), 1e-100)
    bow = np.maximum(bow, np.roll(bow, -1, axis=-1)) / (8 * SAG * _size(loads)[..., None])
    return np.minimum(lengths(steps) * np.sqrt(bow), 64)


def _points(loads: Floats, steps: Floats, pieces: Indices) -> tuple[Floats, Indices]:
    """The result of `_divided`, once the number of `pieces` in each step is known."""
    samples = np.repeat(np.arange(pieces.size, dtype=index_type(pieces.size + 1)), pieces)
    starts, points = np.cumsum(pieces) - pieces, np.empty((samples.size, 3))
    for part in chunks(samples.size):
        at = samples[part]
        share = (np.arange(part.start, part.start + at.size) - starts[at]) / pieces[at]
        points[part] = (loads.take(at, axis=1) + share * steps.take(at, axis=1)).T
    return points, samples + 1


def _outline(points: Floats) -> Floats:
    """A short history that leaves the surfaces about where `points` do: their outliers, and their end."""
    blocks = points[: (len(points) - OUTLINE_END) // 256 * 256].reshape(-1, 256, 3)
    rows = blocks.transpose(2, 0, 1).copy()  # NumPy is quicker along long rows
    away = lengths(rows - rows.mean(axis=2, keepdims=True))
    outliers = np.sort(np.argpartition(away, -8)[:, -8:])
    kept = np.take_along_axis(blocks, outliers[..., None], axis=1).reshape(-1, 3)
    return np.concatenate((points[:1], kept, points[blocks.size // 3 :]))


def _follow(
    metal: Metal,
    step: Step,
    weights: Floats,
    points: Floats,
    tube: bool,
    repeating: bool,
    progress: Progress,
) -> tuple[Floats, Floats]:
    """The stress and strain: from rest to the first point, and through them all once or until they settle."""
    to_stress, to_rows = _TUBE if tube else _SURFACE, _of_vectors(metal, tube)
    centres, state = np.zeros((3, weights.size)), np.zeros(6)
    rows = np.empty((7, len(points)))
    strain, stress = rows[:4], rows[4:]

    def drift(points: Floats, progress: Progress) -> float:
        """Follow `points`, and return the net plastic strain of that repeat over the path's size."""
        before = centres.copy()
        for start in range(0, len(points), RUN):
            progress("plasticity", start / len(points))
            part = slice(start, min(start + RUN, len(points)))
            out = np.empty((part.stop - start, 6))
            step(points[part], centres, state, out)
            rows[:, part] = to_rows @ out.T
        if not repeating:
            return 0.0
        step(points[:1], centres, state, np.empty(6))
        return float(lengths((centres - before) @ weights)) / _size(to_stress.T @ strain[:3, : len(points)])

    step(np.outer(np.linspace(0, 1, 17)[1:], points[0]), centres, state, np.empty((16, 6)))
    long = repeating and len(points) > LONG
    short = _outline(points) if long else points
    for _ in range(MOST_REPEATS):
        # The outline counts as 0%. Without Numba it can take a minute, so it must still show progress.
        if drift(short, (lambda stage, _: progress(stage, 0.0)) if long else progress) < SETTLED:
            break
    for _ in range(LONG_REPEATS if long else 0):
        if drift(points, progress) < NEARLY_SETTLED:
            break
    return stress, strain


def _of_vectors(metal: Metal, tube: bool) -> Floats:
    """The matrix that gives the four strains and the three stresses from the six numbers of a kernel."""
    to_stress, to_plastic = (_TUBE, _TUBE_FLOW) if tube else (_SURFACE, MISES.T)
    stress = np.hstack((to_stress, np.zeros((3, 3))))
    strain = np.hstack((metal.compliance @ to_stress, to_plastic))
    # Only the elastic part of the strain changes the volume.
    normal = (1 - 2 * metal.poisson) / metal.curve.E * (stress[0] + stress[1]) - strain[0] - strain[1]
    return np.vstack((strain, normal, stress))
