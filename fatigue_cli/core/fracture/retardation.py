"""Growth with retardation after overloads, by Willenborg, Engle and Wood (1971) or by Wheeler (1972).

Each peak leaves a plastic zone z = (Kmax/Sy)²/π. A cycle is retarded while its own zone ends short of the
furthest front so far. That depends on the order of the cycles, so a kernel takes them one by one.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fatigue_cli.base.progress import Progress
from fatigue_cli.core import compiling
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.fracture.growth import CLOSURE, LONGEST_STEP, CrackedPart, Growth, Integrator
from fatigue_cli.core.fracture.laws import Constants
from fatigue_cli.core.fracture.sequences import Run

MODELS = {"willenborg": ("Rso",), "wheeler": ("w",)}
STRETCH = 0.01  # of the crack's length. Over so little growth, K is a straight line.
# Equal cycles are taken together, for this share of the length, or of the distance to the front.
BATCH, RETARDED_BATCH = 2e-5, 2e-4
ROW, USED, CYCLES, REPEATS = range(4)  # the kernel's position: a row, how much of its count is done, totals


class Retardation(NamedTuple):
    """One of the two is given."""

    Rso: float = 0.0  # Willenborg's shut-off ratio: an overload this many times a peak stops the crack
    w: float = 0.0  # Wheeler's exponent


@cache
def _kernel(law: Callable[..., Any]) -> Callable[..., Any]:
    """The kernel of one law."""
    compiling.inline(law)

    def stretch(
        high: Floats, low: Floats, counts: Floats, shares: Floats, k: Constants, Sy: float, Rso: float,
        w: float, floor: float, size: Floats, K: Floats, slopes: Floats, room: Floats, strength: float,
        weakening: float, grown: Floats, ahead: Floats, position: Floats,
    ) -> bool:  # fmt: skip
        """Apply cycles until they end, or a tip has `grown` by its `room`. Returns whether a peak broke it.

        K is for 1 MPa, with its `slopes` as tips × lengths. `ahead` is the distance from a tip to its front.
        """
        tips, row, used = len(size), int(position[ROW]), position[USED]
        last, cycles, repeats, done = tips - 1, 0.0, 0.0, 0.0
        rates, zones = [0.0] * tips, [0.0] * tips
        while row < len(high) and done < 1 - 1e-9 and high[row] < strength - weakening * done:
            n = counts[row] - used
            for tip in range(tips):
                unit = K[tip] + slopes[2 * tip] * grown[0] + slopes[2 * tip + 1] * grown[last]
                Kmax, Kmin, factor, batch = unit * high[row], unit * low[row], 1.0, BATCH * size[tip]
                zones[tip] = zone = 1000 / math.pi * (max(Kmax, 0.0) / Sy) ** 2
                if 0 < zone < ahead[tip]:
                    batch = min(batch, RETARDED_BATCH * ahead[tip])
                    if Rso:  # Ko·√((F − a)/zo) is the K whose zone would just reach the front
                        reaching = Sy * math.sqrt(math.pi / 1000 * ahead[tip])
                        drop = max(1 - k.threshold / Kmax, 0.0) / (Rso - 1) * (reaching - Kmax)
                        Kmax, Kmin = Kmax - drop, Kmin - drop
                    else:
                        factor = (zone / ahead[tip]) ** w
                Kmin, rate = max(Kmin, floor), 0.0
                if Kmax >= k.toughness:  # no law holds here, and the crack runs
                    rate = size[tip]
                elif Kmax > max(Kmin, -1e-9 * Kmin):
                    rate = 1000 * factor * law(k, Kmax - Kmin, Kmin / Kmax, size[0] / 1000)
                if n * rate > batch:
                    n = min(n, max(1.0, batch / rate))
                if n * rate > room[tip] - grown[tip]:
                    n = (room[tip] - grown[tip]) / rate
                rates[tip] = rate
            for tip in range(tips):
                growth = n * rates[tip]
                ahead[tip] = max(ahead[tip] - growth, zones[tip] - min(n, 1.0) * rates[tip])
                grown[tip] += growth
                done = max(done, grown[tip] / room[tip])
            cycles, repeats, used = cycles + n, repeats + n * shares[row], used + n
            if used >= counts[row] * (1 - 1e-15):
                row, used = row + 1, 0.0
        position[ROW], position[USED], position[CYCLES], position[REPEATS] = row, used, cycles, repeats
        return row < len(high) and done < 1 - 1e-9

    return stretch


class RetardedIntegrator(Integrator):
    """A repeating load settles to a steady growth in each repeat. Where that is small, it is integrated."""

    fewest = 8.0

    def __init__(self, part: CrackedPart, size: Floats, model: Retardation, progress: Progress) -> None:
        super().__init__(part, size)
        self.model, self.progress, self.front = model, progress, size
        self.last_length, self.has_leapt = size[0], False
        self.settled = np.zeros(size.size)  # the latest growth in one repeat

    def grow(self, initial: Run, block: Run, peak: float) -> Growth:
        failing = self.part.critical_length(self.size, peak) or math.inf
        self.last_length = min(failing, self.part.limits(self.size)[0])
        return super().grow(Run(initial.written_out()), Run(block.written_out()), peak)

    def repeat(self, run: Run, left: float) -> None:
        self.once(run)  # the first repeat is not yet retarded by the end of an earlier one
        if run.count and left > 1:
            self.highest = int(run.cycles.high.argmax())
            self.from_highest = Run(run.cycles.rows(np.roll(np.arange(run.cycles.high.size), -self.highest)))
            super().repeat(run, left - 1)

    def rate(self, run: Run, size: Floats) -> Floats:
        """The growth in a settled repeat. One that starts at the highest peak is settled from the start."""
        is_fast = (self.settled * self.fewest > 2 * LONGEST_STEP * size).any()
        # After a repeat that was too fast to integrate, the next is taken cycle by cycle as well.
        if not (is_fast and size is self.size and not (self.has_leapt or run.is_uniform)):
            self.settled = self._trial(self.from_highest, size, 0)[0]
        return self.settled

    def advance(self, run: Run, times: float, size: Floats) -> None:
        super().advance(run, times, size)
        self.has_leapt = True

    def moved(self, cycles: float, repeats: float, size: Floats) -> None:
        super().moved(cycles, repeats, size)
        first = self.curve[0][2][0]
        self.progress(
            "crack", min(math.log(size[0] / first) / max(math.log(self.last_length / first), 1e-9), 1)
        )

    def once(self, run: Run) -> None:
        part, position, before = self.part, np.zeros(4), self.size
        if self.has_leapt:  # the last of the integrated repeats has left its front
            self.front, self.has_leapt = self.size + self._trial(run, self.size, self.highest)[1], False
        while position[ROW] < run.cycles.high.size and not self.end:
            size, grown, ahead = self.size, np.zeros(self.size.size), self.front - self.size
            room = np.minimum(self._reach(STRETCH) * size, part.limits(size) - size + 1e-12 * size)
            (strength, _), (later, failure) = part.strength(size), part.strength(size + room)
            crack = (*self._straightened(size, room), room, float(strength), float(strength - later))
            broke = self._apply(run, *crack, grown, ahead, position)
            self.front = size + grown + ahead
            self.moved(position[CYCLES], position[REPEATS], size + grown)
            self.end = failure if broke else part.end(self.size, 0.0)
        self.settled = self.size - before

    def _trial(self, run: Run, size: Floats, row: int) -> tuple[Floats, Floats]:
        """The growth from `row` on, which is half done at this size; and then the distance to the front."""
        start = -np.minimum(self.settled, STRETCH * size) / 2
        crack, grown, ahead = self._straightened(size, 1e-6 * size), start.copy(), self.front - size - start
        self._apply(run, *crack, size.copy(), math.inf, 0.0, grown, ahead, np.array([row, 0.0, 0.0, 0.0]))
        return grown - start, ahead

    def _straightened(self, size: Floats, room: Floats) -> tuple[Floats, Floats, Floats]:
        """The size, K under 1 MPa, and the slopes of K over this much growth."""
        intensities = self.part.geometry.intensities
        K, slopes = np.array(intensities(size.tolist())), np.zeros((size.size, 2))
        for at, moved in enumerate(size + np.diag(room)):
            slopes[:, at] = (intensities(moved.tolist()) - K) / room[at]
        return size, K, slopes

    def _apply(self, run: Run, *crack: Any) -> bool:
        part, floor = self.part, -1e300 if self.part.compression == CLOSURE else 0.0
        metal = (part.constants, float(part.yield_strength), *map(float, self.model), floor)
        return bool(compiling.run(_kernel(part.law.rate), *run.cycles[:4], *metal, *crack))
