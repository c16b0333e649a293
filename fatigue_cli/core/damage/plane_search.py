"""The search for the plane that takes the most damage: a coarse grid, and then hill climbing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.progress import Progress, quietly
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.damage.criteria import Criterion
from fatigue_cli.core.damage.plane_cycles import Plane, PlaneLoops, plane_loops
from fatigue_cli.core.damage.shortened_path import PIECES, piece_length, shortened
from fatigue_cli.core.plasticity.loops import Loops
from fatigue_cli.core.plasticity.proportionality import main_direction
from fatigue_cli.core.plasticity.tensors import TensorPath

# The damage of each loop, which is infinite where the loop breaks the part at once. It is given the loops of
# many planes together, so a loop's damage must not depend on the others.
Rating = Callable[[Loops], Floats]

# For each strain that is counted, the tilts of the grid and the degrees between its angles.
GRID = {"along": {90: 10}, "into": {55: 30, 33: 30}, "normal": {90: 15, 45: 45}}
# Each stage of the hill climbing: its step in degrees, the most planes that it starts from, and the least
# share of the greatest damage that such a plane must have.
CLIMB = ((7.5, 6, 0.6), (5, 6, 0.8), (2.5, 4, 0.9), (1.25, 3, 0.97), (0.625, 2, 0.99))
# A path of over LONG points is searched in a shortened form, and the best planes are then tried in full. On
# PROBES trial planes, the shortened path must first match the damage to within LIKENESS of the greatest.
LONG, PROBES, LIKENESS = 200_000, 5, 0.1
LAST_CLIMB = ((4, 1, 1.0), (2, 1, 1.0))
POINTS_AT_ONCE = 70_000  # over all the planes that are counted together


@dataclass(frozen=True)
class CriticalPlane:
    """The most damaged plane, with its loops."""

    plane: Plane
    damage: float  # in one pass or repeat, by Miner's sum
    on_plane: PlaneLoops


class _Score(NamedTuple):
    damage: float
    largest: float  # the largest parameter of any loop, which ranks the planes where none is damaged


def critical_plane(
    path: TensorPath, criterion: Criterion, rate: Rating, progress: Progress = quietly
) -> CriticalPlane:
    """Find the plane on which `path` does the most damage.

    Args:
        path: The local stress and strain.
        criterion: What is counted on a plane, and the uniaxial loops that do the same damage.
        rate: The damage of each of those loops, by the criterion's mean-stress correction.
        progress: Told how far the work has got.
    """
    # The search is laid out from the path's own direction, so that it does not depend on the axes.
    search = _Search(path, criterion, rate, main_direction(path.stress), progress)
    grid = coarse_grid(criterion)
    if len(path) > LONG and (rough := search.on_shortened_path(grid[1 :: len(grid) // PROBES])):
        best = search.climb(_apart(rough.climb(grid, CLIMB), 4), LAST_CLIMB)[0]
    else:
        best = search.climb(grid, CLIMB)[0]
    found = plane_loops(path, criterion, [search.turned(best)])
    return CriticalPlane(search.turned(best), float(rate(found.loops).sum()), found)


def plane_of_worst_loop(path: TensorPath, criterion: Criterion, rate: Rating) -> Plane:
    """The plane that has the single most damaging loop. The arguments are those of `critical_plane`."""
    search = _Search(path, criterion, rate, main_direction(path.stress), quietly, by_worst_loop=True)
    return search.turned(search.climb(coarse_grid(criterion), CLIMB)[0])


@dataclass(frozen=True)
class _Search:
    """The planes tried so far. Their angles are from `origin`."""

    path: TensorPath
    criterion: Criterion
    rate: Rating
    origin: float
    progress: Progress
    scores: dict[Plane, _Score] = field(default_factory=dict)
    by_worst_loop: bool = False  # a plane's score is the damage of its worst loop, and not the sum

    def turned(self, plane: Plane) -> Plane:
        """The plane with its angle measured from x."""
        return plane._replace(angle=round(plane.angle + self.origin, 9) % 180)

    def ranked(self, planes: list[Plane]) -> list[Plane]:
        """Score `planes`, and return every plane tried so far, the most damaged first."""
        scores = self.scores
        new = [plane for plane in dict.fromkeys(planes) if plane not in scores]
        found = _scores(self.path, self.criterion, self.rate, [*map(self.turned, new)], self.by_worst_loop)
        for plane, score in zip(new, found, strict=True):
            scores[plane] = score
            self.progress("planes", len(scores) / (len(scores) + 10))
        return sorted(scores, key=scores.__getitem__, reverse=True)

    def climb(self, planes: list[Plane], steps: Sequence[tuple[float, int, float]]) -> list[Plane]:
        """Score `planes`, climb from the best by `steps`, and return all, the most damaged first."""
        best = self.ranked(planes)
        for step, most, share in steps:
            least = share * self.scores[best[0]].damage
            starts = [plane for plane in best[:most] if self.scores[plane].damage >= least]
            best = self.ranked([near for plane in starts for near in _neighbours(plane, step)])
        return best

    def on_shortened_path(self, probes: list[Plane]) -> "_Search | None":
        """The same search on a shortened path, or None if its damage on `probes` is not close enough."""
        by_piece, totals = np.zeros(PIECES), list[float]()
        for plane in probes:
            self.progress("planes", 0.02 * len(totals))
            loops = plane_loops(self.path, self.criterion, [self.turned(plane)]).loops
            damage = self.rate(loops)
            totals.append(damage.sum())
            for points in (loops.first, loops.second):
                by_piece += np.bincount(points // piece_length(self.path), damage, PIECES)
        if not 0 < max(totals) < np.inf:
            return None
        rough = replace(self, path=shortened(self.path, by_piece), progress=quietly, scores={})
        rough.ranked(probes)
        errors = [rough.scores[plane].damage - total for plane, total in zip(probes, totals, strict=True)]
        return rough if np.abs(errors).max() < LIKENESS * max(totals) else None


def damages(path: TensorPath, criterion: Criterion, rate: Rating, planes: Sequence[Plane]) -> Floats:
    """The damage on each of `planes`. The other arguments are those of `critical_plane`."""
    return np.array([score.damage for score in _scores(path, criterion, rate, planes)])


def _scores(
    path: TensorPath, criterion: Criterion, rate: Rating, planes: Sequence[Plane], by_worst_loop: bool = False
) -> Iterator[_Score]:
    together = max(POINTS_AT_ONCE // len(path), 1) if path.repeating else 1
    for start in range(0, len(planes), together):
        some = planes[start : start + together]
        found, largest = plane_loops(path, criterion, some), np.zeros(len(some))
        np.maximum.at(largest, found.plane, found.parameter)
        damage = np.zeros(len(some))
        if by_worst_loop:
            np.maximum.at(damage, found.plane, rate(found.loops))
        else:
            damage += np.bincount(found.plane, rate(found.loops), len(some))
        # Planes that differ only by rounding tie, and the first of them wins on every machine.
        for pair in zip(damage.tolist(), largest.tolist(), strict=True):
            yield _Score(*(float(f"{each:.7g}") for each in pair))


def coarse_grid(criterion: Criterion) -> list[Plane]:
    kinds = ("along", "into") if criterion.counts_shear else ("normal",)
    rings = [(kind, tilt, step) for kind in kinds for tilt, step in GRID[kind].items()]
    return [Plane(angle, tilt, kind) for kind, tilt, step in rings for angle in range(0, 180, step)]


def _neighbours(plane: Plane, step: float) -> list[Plane]:
    """The planes one step away. Damage is symmetrical about a tilt of 90°, so only long steps leave it."""
    angle, tilt, counted = plane
    leans = [lean for lean in (tilt - step, tilt + step) if 0 < lean <= 90 and (tilt < 90 or step > 4)]
    turns = [Plane((angle + turn) % 180, tilt, counted) for turn in (-step, step)]
    return turns + [Plane(angle, lean, counted) for lean in leans]


def _apart(planes: list[Plane], most: int) -> list[Plane]:
    """Up to `most` of `planes`, skipping any within 15° of an earlier one that counts the same strain."""
    found: list[Plane] = []
    for plane in planes:
        if all(
            each.counted != plane.counted or abs((each.angle - plane.angle + 90) % 180 - 90) > 15
            for each in found
        ):
            found.append(plane)
    return found[:most]
