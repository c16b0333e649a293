"""From the cycles of one fatigue test to its life and its stable loop."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.fitting.loop_measures import (
    SLOPE_SAMPLES,
    Cycles,
    Loop,
    Samples,
    first_loading_modulus,
    loop_modulus,
)

MODULUS_LOOPS = 5  # the modulus is the median over this many loops near half life
STABLE = 0.03  # a smaller change in stress amplitude is neither hardening nor softening
WINDING = 0.02  # a machine that stops a test ramps the load down within this share of the life
NEARLY = 0.99  # a record that reaches this share of the run-out count is a run-out
HELD = 0.005  # a stress amplitude that stays within this share is being held there by the machine
CLEAR_MEAN, LOST_MEAN = 0.1, 0.01  # of the stress amplitude: a first mean that can relax, and one that has
RATCHETING = 0.1  # of the strain amplitude: a mean strain that moves further is not controlled
MISFIT = 0.2  # of the first mean stress: a power law that misses the record by more does not describe it
ODD = 0.05  # a cycle that stands out by this share from those on both sides of it is not typical


class Drop(NamedTuple):
    """Where the peak stress falls through its threshold, as positions among the logged cycles."""

    reference: int  # the cycle whose peak the drop is measured from
    threshold: float
    after: int  # the first cycle below the threshold


class Relaxation(NamedTuple):
    """The power law of the mean stress, and the cycle at which it is furthest from the record."""

    exponent: float
    first: float  # this and `last` are the cycles that it was fitted between
    last: float
    furthest: float
    measured: float  # the mean stress there
    fitted: float
    fits: bool


@dataclass(frozen=True)
class ReducedTest:
    """The life and the half-life loop of one fatigue test. Stresses and moduli are in the record's unit."""

    cycles: Cycles
    life: int  # in cycles; for a run-out, the last that was logged at the full strain
    runout: bool
    drop: Drop | None
    wound_down: bool  # the load fell at the end only because the strain did
    half_life: int  # the position of the typical logged cycle nearest to half of the life
    passed_over: int | None  # the position of a nearer cycle that was rejected as a spike or an overload
    loop: Loop | None  # that cycle's samples
    samples: int | None  # how many there are, unless the record is of peaks
    modulus: float | None  # Young's modulus, as used for the plastic strains
    initial_modulus: float | None  # of the first loading
    modulus_is_rough: bool  # it was measured from only two or three samples

    @property
    def plastic_strain_amplitude(self) -> Floats:
        """εpa = εa − σa/E, for each cycle."""
        return self.cycles.strain_amplitude - self.cycles.stress_amplitude / (self.modulus or math.nan)

    @property
    def first_full(self) -> int:
        """The position of the first cycle at the test's full amplitude, as a machine may ramp up to it."""
        strain, stress, at = self.cycles.strain_amplitude, self.cycles.stress_amplitude, self.half_life
        first = int(np.argmax(np.abs(strain - strain[at]) <= 0.05 * strain[at]))
        if stress[at] < (1 + STABLE) * stress[first]:
            return first
        if self.cycles.has_strain[at]:
            ramped = stress[at] * strain[first] < 1.01 * strain[at] * stress[first]  # the strain rose as much
        else:
            # With no strain to compare, a ramp shows in a load that doubles, or that is then held constant.
            later = stress[(self.cycles.number >= 0.02 * self.life) & (self.cycles.number <= 0.8 * self.life)]
            ramped = stress[at] > 2 * stress[first] or (later.size > 1 and np.ptp(later) < HELD * stress[at])
        return int(np.argmax(stress >= 0.99 * stress[at])) if ramped else first

    @property
    def hardening(self) -> float | None:
        """The change in stress amplitude from the first full cycle to half life, as a share of the first.

        It is None after a ramp with no measured strain, as the load then shows only what the machine did.
        """
        stress, first = self.cycles.stress_amplitude, self.first_full
        if first >= self.half_life or (first and not self.cycles.has_strain[self.half_life]):
            return None
        return float(stress[self.half_life] / stress[first] - 1)

    @property
    def relaxation_exponent(self) -> float | None:
        return self.relaxation.exponent if self.relaxation else None

    @cached_property
    def relaxation(self) -> Relaxation | None:
        """r of σm(N) = σm(1)·N^r, by least squares in logarithms, from the first full cycle to half life.

        It is None where the strain is not held, or where the mean stress is too small to show a trend.
        """
        cycles, sound = self.cycles, slice(self.first_full, self.half_life + 1)
        mean, size = cycles.mean_stress[sound], cycles.stress_amplitude[self.half_life]
        if mean.size < 3 or abs(mean[0]) < CLEAR_MEAN * size or not cycles.has_strain[self.half_life]:
            return None
        creeps = abs(cycles.mean_strain[self.half_life] - cycles.mean_strain[self.first_full])
        # Once the mean is lost in the noise, its logarithm says nothing.
        clear = np.logical_and.accumulate(mean * np.sign(mean[0]) > LOST_MEAN * size)
        if clear.sum() < 3 or creeps > RATCHETING * cycles.strain_amplitude[self.half_life]:
            return None
        # Cycles count from the end of any ramp, even where the log begins later.
        start = cycles.number[self.first_full - 1] if self.first_full else min(0, cycles.number[0] - 1)
        number, mean = cycles.number[sound][clear] - start, mean[clear]
        # Each decade of cycles has the same weight, however densely it was logged.
        r = np.polyfit(np.log(number), np.log(np.abs(mean)), 1, w=np.sqrt(np.gradient(np.log(number))))[0]
        fitted = mean[0] * (number / number[0]) ** r
        at = int(np.abs(fitted - mean).argmax())
        fits = abs(fitted[at] - mean[at]) <= max(MISFIT * abs(mean[0]), ODD * size)
        return Relaxation(float(r), number[0], number[-1], number[at], mean[at], fitted[at], fits)

    @property
    def behaviour(self) -> str | None:
        """'hardens', 'softens' or 'stable'; or None if the record cannot show which."""
        if (change := self.hardening) is None:
            return None
        return "stable" if abs(change) < STABLE else "hardens" if change > 0 else "softens"


def reduce_test(
    cycles: Cycles,
    samples: Samples | None,
    load_drop: float,
    modulus: float | None,
    runout_cycles: float | None,
) -> ReducedTest:
    """Find the life of one test, in cycles, and its loop at half life.

    The life ends when the peak stress has fallen by the share `load_drop` from its value at half life. A test
    without that drop is a run-out, unless it ends before `runout_cycles`. A `modulus` replaces the one that
    is measured from the loops.
    """
    number, peak = cycles.number, cycles.max_stress
    if number.size < 3:
        raise InputError(f"has {number.size} whole cycles, but a life needs 3 or more. Check the record.")
    if peak.max() <= 0.05 * cycles.stress_amplitude.max():
        raise InputError(
            "has no peaks in tension, so no load drop can show a crack. Give tension as positive."
        )
    drop = _find_drop(cycles, load_drop)
    stop = _machine_stop(cycles, drop, load_drop) if drop else None
    if stop is not None:
        drop, number = None, number[: stop + 1]
    if drop:
        pair = [drop.after, drop.after - 1]
        life = math.ceil(np.interp(drop.threshold, peak[pair], number[pair]) - 1e-9)
        life = max(life, int(number[drop.after - 1]) + 1)
    else:
        life = int(number[-1])
    sound = number[: drop.after if drop else None]
    if (gauged := np.flatnonzero(cycles.has_strain[: sound.size])).size:
        sound = sound[: gauged[-1] + 1]  # the test may have gone on without its extensometer
    chosen = nearest = _nearest(sound, np.array([life / 2]))
    for measure in (cycles.stress_amplitude, cycles.strain_amplitude):
        chosen = _typical(number, measure, chosen, sound.size - 1)
    half_life = int(chosen[0])
    if not cycles.stress_amplitude[half_life] > 0:
        raise InputError("the stress does not vary within a cycle. Check which columns were read.")
    loop, initial, rough = None, None, None
    if samples:
        loop, first = samples.loop(half_life), samples.loop(0)
        initial = first_loading_modulus(first) if first and number[0] <= 1 else None
        near = np.argsort(np.abs(sound - life / 2), kind="stable")[:MODULUS_LOOPS]
        loops = [samples.loop(at) for at in near if at == half_life or sound[at] <= 0.75 * life]
        modulus = modulus or _median_modulus(loops, SLOPE_SAMPLES) or initial
        rough = None if modulus else _median_modulus(loops, 2)
    runout = drop is None and life >= NEARLY * (runout_cycles or 0)
    return ReducedTest(
        cycles=cycles,
        life=life,
        runout=runout,
        drop=drop,
        wound_down=stop is not None,
        half_life=half_life,
        passed_over=None if half_life == nearest[0] else int(nearest[0]),
        loop=loop,
        samples=int(np.diff(samples.starts)[half_life]) if samples else None,
        modulus=modulus or rough,
        initial_modulus=initial,
        modulus_is_rough=rough is not None,
    )


def is_round(count: float) -> bool:
    """Whether a count is within 0.1% of one at which a lab would stop a test, such as 3,000,000."""
    return math.isclose(count, float(f"{count:.0e}"), rel_tol=1e-3)


def _machine_stop(cycles: Cycles, drop: Drop, load_drop: float) -> int | None:
    """The position of the last full cycle, if the drop is only the machine winding a sound test down."""
    number, peak, strain = cycles.number, cycles.max_stress, cycles.strain_amplitude
    full = np.flatnonzero(strain > (1 - load_drop / 3) * strain[drop.reference])
    if full.size == 0 or (last := int(full[-1])) >= drop.after:
        return None
    sound = peak[last] > (1 - load_drop / 2) * peak[drop.reference]
    # A break may cut the last cycle's strain short too, but that cycle keeps its full compression.
    eased = cycles.min_stress[drop.after] >= (1 - load_drop / 3) * min(cycles.min_stress[drop.reference], 0)
    brief = number[drop.after] - number[last] <= max(WINDING * number[last], 5)
    return last if sound and eased and brief else None


def _median_modulus(loops: list[Loop | None], fewest: int) -> float | None:
    slopes = [slope for loop in loops if loop and (slope := loop_modulus(loop, fewest))]
    return float(np.median(slopes)) if slopes else None


def _nearest(number: Floats, wanted: Floats) -> Indices:
    """The position of the cycle nearest to each that is `wanted`; the earlier of two as near."""
    return np.searchsorted((number[1:] + number[:-1]) / 2, wanted)


def _typical(number: Floats, values: Floats, at: Indices, last: Indices | int) -> Indices:
    """The positions `at`, each replaced by an earlier one if its value is an outlier.

    A value is compared with those at 0.8 and 1.2 times its cycle number, but not past position `last`, so
    that a short run of outliers is found too.
    """
    before = np.maximum(np.minimum(_nearest(number, 0.8 * number[at]), at - 1), 0)
    after = np.minimum(np.maximum(_nearest(number, 1.2 * number[at]), at + 1), last)
    excess = np.minimum(np.abs(values[at] - values[before]), np.abs(values[at] - values[after]))
    odd = (excess > ODD * np.abs(values[before])) & (excess > 2 * np.abs(values[after] - values[before]))
    return np.where(odd, before, at)


def _find_drop(cycles: Cycles, load_drop: float) -> Drop | None:
    """The first cycle N from which the peak stress stays `load_drop` below its value at N/2, or None."""
    number, peak, amplitude = cycles.number, cycles.max_stress, cycles.stress_amplitude
    previous = np.maximum(np.arange(number.size) - 1, 0)
    reference = np.minimum(_nearest(number, number / 2), previous)
    for measure in (peak, amplitude, cycles.strain_amplitude):  # a partial loop may stand out in only one
        reference = _typical(number, measure, reference, previous)
    threshold = (1 - load_drop) * peak[reference]
    # A cracked specimen is often pulled apart at the end, and that one high peak is no recovery.
    highest_to_come = np.maximum.accumulate(np.r_[min(peak[-1], peak[-3:-1].max()), peak[-2::-1]])[::-1]
    # A specimen that still carries half its load at three times the cycle count has only softened.
    goes_on = np.interp(3 * number, number, peak, right=0) > 0.5 * peak[reference]
    # A mean stress that relaxes takes the peak down too, but leaves the range as it was.
    lately = [np.minimum(_nearest(number, share * number), previous) for share in (0.8, 0.95)]
    narrowed = (
        2 * (amplitude[np.array([reference, *lately])].max(axis=0) - amplitude)
        > (peak[reference] - threshold) / 3
    )
    dropped = np.flatnonzero((highest_to_come < threshold) & (threshold > 0) & narrowed & ~goes_on)
    if dropped.size == 0:
        return None
    at = dropped[0]
    after = int(np.argmax(highest_to_come < threshold[at]))
    return Drop(int(reference[at]), float(threshold[at]), after)
