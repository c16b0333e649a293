"""The critical-plane damage of a block of sites at once. It needs Numba.

Every site takes the steps of `plane_search.critical_plane`, and tries the same planes. But the sites take
each step together, so that no Python code runs for a single site or plane.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fatigue_cli.core import kernels
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.compiling import run
from fatigue_cli.core.damage.criteria import Criterion, PlaneCycles
from fatigue_cli.core.damage.model import DamageModel
from fatigue_cli.core.damage.plane_cycles import resolving_arrays
from fatigue_cli.core.damage.plane_search import CLIMB, GRID, LONG, coarse_grid
from fatigue_cli.core.damage.summation import Lives
from fatigue_cli.core.plasticity.loops import Loops
from fatigue_cli.core.plasticity.multiaxial import from_elastic_stresses
from fatigue_cli.core.plasticity.proportionality import main_directions
from fatigue_cli.core.plasticity.tensors import Metal

LOOPS_AT_ONCE = 30_000  # few enough to stay in the processor's cache while they are rated
_KINDS = list(GRID)  # a plane is held as three numbers: its angle, its tilt, and its place in this list


def assess_sites(
    metal: Metal, by: Criterion, model: DamageModel, stress: Floats, hardening: float, proportional: bool
) -> Floats:
    """A row of damage by Miner's rule, plane angle and plane tilt for each site.

    `stress` is one repeat of the elastic stress, as 3 × sites × samples. The damage is NaN where a site must
    be assessed alone, because nothing cycles or its path is very long.
    """
    paths, starts = from_elastic_stresses(metal, stress, hardening)
    noise = 1e-8 * np.maximum.reduceat(np.abs(paths[:4]), starts[:-1], axis=1).max(axis=0)
    block = _Block(metal, by, model, paths, starts, noise, main_directions(paths[4:], starts), proportional)
    sites, best = np.arange(noise.size), block.critical_planes()
    angles = [round(angle, 1) % 180 for angle in block.turned(sites, best).tolist()]
    found = np.column_stack((np.full(sites.size, np.nan), angles, [round(x, 1) for x in best[:, 1].tolist()]))
    for at, first, lives, _ in block.loops(sites, best):
        with np.errstate(divide="ignore", over="ignore"):
            damage = np.where(lives.fail_at_once, np.inf, 1 / lives.cycles_to_failure)
        found[at, 0] = np.add.reduceat(damage, first)
    found[np.diff(starts) > LONG] = np.nan
    return found


@dataclass(frozen=True)
class _Block:
    """The local paths of some sites, as `from_elastic_stresses` gives them."""

    metal: Metal
    criterion: Criterion
    model: DamageModel
    paths: Floats
    starts: Indices
    noise: Floats  # for each site, as in `TensorPath`
    origins: Floats  # for each site, the angle from which its search is laid out
    proportional: bool  # so that two planes at equal and opposite angles from the origin take equal damage

    def turned(self, sites: Indices, planes: Floats) -> Floats:
        """The angle from x of each plane."""
        return (planes[:, 0] + self.origins[sites]).round(9) % 180

    def critical_planes(self) -> Floats:
        """The most damaged plane of each site."""
        grid = [(angle, tilt, _KINDS.index(kind)) for angle, tilt, kind in coarse_grid(self.criterion)]
        planes = np.tile(np.array(grid, float), (self.noise.size, 1, 1))  # sites × planes × 3
        site, scores = np.arange(len(planes))[:, None], self.scores(planes, np.empty((2, len(planes), 0)))
        for step, most, share in CLIMB:
            best = np.lexsort(-scores)[:, :most]
            damage, tilt = scores[1, site, best, None], planes[site, best, 1:2]
            near = planes[site, best, None] + step * np.array([[-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0]])
            near[..., 0] %= 180
            wanted = (damage >= share * damage[:, :1]) & (near[..., 1] > 0) & (near[..., 1] <= 90)
            wanted[..., 2:] &= (tilt < 90) | (step > 4)
            near[~wanted] = -1.0
            planes = np.hstack((planes, near.reshape(len(planes), -1, 3)))
            scores = self.scores(planes, scores)
        return planes[site[:, 0], np.lexsort(-scores)[:, 0]]

    def scores(self, planes: Floats, known: Floats) -> Floats:
        """The largest parameter and the damage, as 2 × sites × planes, of which the first are `known`.

        They are −1 for a plane that is marked −1, or that has been tried already.
        """
        own, ring = np.arange(known.shape[2], planes.shape[1]), planes[..., 1:] @ [2.0**12, 2.0**24]

        def first_alike(angle: Floats) -> Indices:
            names = ring + angle  # one exact number for each plane
            return (names[:, own, None] == names[:, None]).argmax(axis=2)

        alike = first_alike(angle := planes[..., 0])
        is_new = (alike == own) & (ring[:, own] > 0)
        if self.proportional:
            alike = first_alike(np.minimum(angle, 180 - angle))
        site, slot = (is_new & (alike == own)).nonzero()
        # Planes that are alike follow one another, as the processor can then foresee more of the counting.
        tried = planes[site, own[slot]]
        order = np.lexsort((tried[:, 0] % np.where(tried[:, 2], 180, 90), tried[:, 2], site))
        site, slot = site[order], slot[order]
        found, scores = np.zeros((2, site.size)), np.dstack((known, np.zeros((2, *is_new.shape))))
        with np.errstate(all="ignore"):
            for at, first, lives, parameter in self.loops(site, planes[site, own[slot]]):
                found[0, at] = np.maximum.reduceat(parameter, first).clip(0)
                found[1, at] = np.add.reduceat(1 / lives.cycles_to_failure, first)
            unit = 10 ** (np.floor(np.log10(found)) - 6)  # planes that agree to seven figures tie
            rounded = np.rint(found / unit) * unit
        scores[:, site, own[slot]] = np.where(np.isfinite(rounded), rounded, found)
        return np.dstack((known, np.where(is_new, np.take_along_axis(scores, alike[None], axis=2), -1.0)))

    def loops(self, sites: Indices, planes: Floats) -> Iterator[tuple[Indices, Indices, Lives, Floats]]:
        """For a few `planes` at a time: those with loops, the first loop of each, the lives, and each P."""
        kinds = np.array(_KINDS)[planes[:, 2].astype(np.intp)]
        counted, stress, strain = resolving_arrays(self.turned(sites, planes), planes[:, 1], kinds)
        factors, size = np.hstack((counted, strain, stress)).copy(), np.diff(self.starts).max() + 2
        counts, out, done = np.empty(sites.size, np.intp), np.empty((4, LOOPS_AT_ONCE + size)), 0
        shared = self.paths, self.starts, self.noise, float(self.metal.curve.E)
        while (start := done) < sites.size:
            left = sites[start:].copy(), factors[start:]
            done += run(kernels.count_planes, *shared, *left, LOOPS_AT_ONCE, counts[start:], out)
            at = start + np.flatnonzero(counts[start:done])
            if at.size:
                ends = counts[at].cumsum()
                parameter, strain, stress, mean = self.criterion.equivalent(PlaneCycles(*out[:, : ends[-1]]))
                unplaced = [np.zeros(strain.size, np.int8)] * 4
                loops = Loops(np.ones(strain.size), strain, stress, mean, strain, *unplaced)
                yield at, ends - counts[at], self.model.lives(loops), parameter
