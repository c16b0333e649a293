"""Checks of a time column. Time that falls, repeats or jumps shows that the rows are not one whole run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.signals.recording import TimeBase
from fatigue_cli.files.histories.time_columns import DAY, Moments

LEARNING_SAMPLES = 2048  # this many steps are needed to find the usual step
LONGEST = 1e100  # s; a reading beyond this is ignored, so that no step can overflow
_UNITS = {1e-6: " µs", 1e-3: " ms", 1: " s", 60: " min", 3600: " h", 86400: " days"}  # by their seconds
LEAP = 1.5  # usual steps
EVEN_SHARE = 0.9  # of the steps of an even time base are the usual one
NEW_RATE_STEPS = 5  # this many equal steps in a row show a change of rate, and not lost samples


@dataclass(eq=False, repr=False)
class _Steps:
    """The steps of one kind, and the first of them."""

    count: int = 0
    place: int = 0  # the line or sample at its end
    before: float = 0.0  # s
    after: float = 0.0

    def note(self, found: Flags, seconds: Floats, places: Indices) -> None:
        if not self.count and found.any():
            at = int(found.argmax())
            self.place, self.before, self.after = int(places[at + 1]), seconds[at], seconds[at + 1]
        self.count += int(np.count_nonzero(found))


class Timeline:
    """Takes the values of a time column in order, and finds its usual step, its duration and its faults."""

    def __init__(self, time_base: TimeBase | None) -> None:
        self.time_base, self.moments = time_base or TimeBase(), Moments()
        self.decimals: int | None = None  # that every reading is written with, if a text shows so
        self.first = self.last = math.nan  # s
        self.step = self.time_base.step  # the usual one, s
        self.resolution = 0.0  # s, to which the times seem to be rounded
        self._rate_changes = False
        self._origin = math.nan
        self._held: list[tuple[Floats, Indices, Indices]] = []  # seconds, samples and places, not yet judged
        self._samples = self._first_sample = self._last_sample = self._steps = self._usual = 0
        self._usual_time = self._wander = 0.0
        self._falls, self._repeats, self._leaps = _Steps(), _Steps(), _Steps()
        self._ties, self._skips = _Steps(), _Steps()  # repeats and leaps that rounding could explain

    def add(self, readings: Floats, places: Indices | None = None) -> Floats:
        """The seconds for `readings`: the column's numbers, or what `moments` gives. `places` are lines."""
        seconds = self._seconds(readings)
        split = (
            0 if self._steps else 2 * LEARNING_SAMPLES
        )  # once the step is learnt, the rest may pass at once
        for part in (slice(split), slice(split, None)):
            self._take(seconds[part], None if places is None else places[part])
        return seconds

    def spans(self, ends: Floats, count: int) -> bool:
        """Accept `count` samples from their first and last times alone. False if all their times are
        needed.
        """
        if not self._steps or not self.step:
            return False
        first, last = self._seconds(ends).tolist()
        if not abs(first) + abs(last) < LONGEST:
            return False
        sound = self.last <= first <= last
        if self.mostly_even:
            room = (LEAP - 1) * self.step + 4 * self._wander
            sound &= max(abs(first - self.last - self.step), abs(last - self.last - count * self.step)) < room
        if sound or self._falls.count > 2:  # further falls would show nothing new
            self._advance(last, count, usual=sound and self.mostly_even)
            return True
        return False

    def duration(self, samples: int) -> float | None:
        """The seconds from the first of the `samples` to the last, plus one step."""
        if self.time_base.step:
            return samples * self.time_base.step
        self._judge()
        if self._falls.count or not self.last > self.first:
            return None
        span, steps = self.last - self.first, self._last_sample - self._first_sample
        odd = self._lost.count or (self._rate_changes and self.mostly_even)
        step = self.step if odd and self.step else span / steps
        return span + step * (samples - steps)  # a row at either end may have no time

    @property
    def even(self) -> bool:
        """Whether the samples follow one another at one rate, with none lost. Known once all are read."""
        faults = self._falls.count + self._repeated.count + self._lost.count
        return self.mostly_even and not faults and not self._rate_changes

    @property
    def restarts(self) -> bool:
        return self._falls.count > 0 and self._falls.after <= self.first + (self.step or 0.0)

    def faults(self) -> Iterator[tuple[str, int, str]]:
        """For each fault of the time column: a code, the first line or sample that shows it, and a
        message.
        """
        self._judge()
        if (falls := self._falls).count:
            text = f"the time falls from {self._shown(falls.before)} to {self._shown(falls.after)}"
            text += _and_more(falls.count, "at least ")
            if falls.count > max(1, 0.9 * self._steps):
                yield "time-reversed", falls.place, f"{text}. The rows run backwards. Sort them by time."
            elif falls.count > max(2, 0.2 * self._steps) or (falls.count > 1 and not self.restarts):
                meaning = "The rows seem to be sorted by another column, or out of order. Sort them by time."
                yield "time-unsorted", falls.place, f"{text}. {meaning}"
            else:
                meaning = (
                    "Several runs seem to be joined"
                    if self.restarts
                    else "Runs overlap, or rows are out of order"
                )
                remedy = "Split or sort the file if you did not intend that."
                yield (
                    "time-falls",
                    falls.place,
                    f"{text}. {meaning}, and all are read as one history. {remedy}",
                )
            return
        if (repeats := self._repeated).count:
            text = f"the time repeats {self._shown(repeats.after)}{_and_more(repeats.count)}."
            if repeats.count > 0.4 * self._steps:
                text += " The rows of several places may be interleaved. Give each place its own column."
            else:
                text += " Rows may be duplicated, or several runs joined. Check that the file is one run."
            yield "time-repeats", repeats.place, text
        if (leaps := self._lost).count and self.step:
            text = f"the time jumps from {self._shown(leaps.before)} to {self._shown(leaps.after)}"
            text += f"{_and_more(leaps.count)}, though its usual step is {self.step:.4g} s."
            yield (
                "time-jumps",
                leaps.place,
                f"{text} Samples seem to be missing. Check that no large load occurred in the gap.",
            )

    @property
    def mostly_even(self) -> bool:
        """Whether most steps are the usual one, though the time may leap or repeat here and there."""
        enough = min(EVEN_SHARE * self._steps, max(self._steps - 1, 4))
        return bool(self.time_base.step) or (self._usual > 0 and self._usual >= enough)

    @property
    def _repeated(self) -> _Steps:
        return self._repeats if self._repeats.count else self._if_rare(self._ties)

    @property
    def _lost(self) -> _Steps:
        leaps = self._leaps if self._leaps.count else self._if_rare(self._skips)
        return leaps if self.mostly_even else _Steps()

    def _if_rare(self, steps: _Steps) -> _Steps:
        """`steps` if they are too few to come from rounding, which would recur. Otherwise no steps."""
        return steps if steps.count <= min(2, self._steps / 50) else _Steps()

    def _shown(self, seconds: float) -> str:
        unit = self.time_base.unit
        return f"{seconds:.10g} s" if self.time_base.dated else f"{seconds / unit:.12g}{_UNITS.get(unit, '')}"

    def _seconds(self, readings: Floats) -> Floats:
        with np.errstate(over="ignore"):
            seconds = readings * self.time_base.unit
        if self.time_base.dated and (known := np.flatnonzero(np.isfinite(seconds))).size:
            self._origin = seconds[known[0]] if math.isnan(self._origin) else self._origin
            seconds -= self._origin
            if period := self.moments.period:  # a time of day starts again at midnight
                steps = np.diff(seconds[known], prepend=0.0 if math.isnan(self.last) else self.last)
                seconds[known] += period * np.cumsum(np.maximum(np.round(-steps / period), 0))
        return seconds

    def _take(self, seconds: Floats, places: Indices | None) -> None:
        if seconds.size and not self._passes(seconds):
            known = np.flatnonzero(np.abs(seconds) < LONGEST)
            samples = known + self._samples + 1
            if known.size:
                self._held.append((seconds[known], samples, samples if places is None else places[known]))
                if math.isnan(self.first):
                    self.first, self._first_sample = float(seconds[known[0]]), int(samples[0])
                self.last, self._last_sample = float(seconds[known[-1]]), int(samples[-1])
            self._samples += seconds.size
            if self._steps or self._samples >= LEARNING_SAMPLES:
                self._judge()

    def _passes(self, seconds: Floats) -> bool:
        """Accept `seconds` without a closer look, and return True, if every step is the usual one."""
        if not (self._steps and self.step):
            return False
        with np.errstate(all="ignore"):
            steps, first = np.diff(seconds), seconds[0] - self.last
        shortest, longest = steps.min(initial=first), steps.max(initial=first)
        if usual := self.step / LEAP < shortest and longest < LEAP * self.step:
            self._advance(seconds[-1], seconds.size, usual=True)
        return bool(usual)

    def _advance(self, last: float, count: int, *, usual: bool) -> None:
        if usual:
            self._usual, self._usual_time = self._usual + count, self._usual_time + float(last) - self.last
            self._steps, self.step = self._steps + count, self._usual_time / self._usual
        self._samples = self._last_sample = self._samples + count
        self.last = float(last)
        self._held = [(np.array([last]), np.array([self._samples]), np.zeros(1, int))]

    def _judge(self) -> None:
        """Sort the steps that are waiting into usual steps, falls, repeats, leaps and changes of rate."""
        if len(self._held) < 2 and not (self._held and self._held[0][0].size > 1):
            return
        seconds, samples, places = (np.concatenate(parts) for parts in zip(*self._held, strict=True))
        self._held = [(seconds[-1:], samples[-1:], places[-1:])]
        steps = np.diff(seconds) / np.diff(samples)
        rises, rounding = steps[steps > 0], self._rounding(seconds)
        step = self.step or (float(np.quantile(rises, 0.5, method="lower")) if rises.size else 0.0)
        coarse = step < LEAP * rounding
        usual = (steps >= 0) & (np.abs(steps - step) <= (LEAP - 1) * step + rounding)
        other_rate = _at_another_rate(steps, step, rounding)
        self._rate_changes |= bool(other_rate.any())
        self.resolution = max(self.resolution, rounding)
        self._falls.note(steps < 0, seconds, places)
        (self._ties if coarse else self._repeats).note(steps == 0, seconds, places)
        self._skips.note(usual & ~other_rate & (steps > LEAP * max(step, rounding)), seconds, places)
        self._leaps.note(~usual & ~other_rate & (steps > step), seconds, places)
        self._steps += steps.size
        if (kept := steps[usual]).size:
            self._usual, self._usual_time = self._usual + kept.size, self._usual_time + float(kept.sum())
            self.step = self._usual_time / self._usual or None
            self._wander = max(self._wander, float(np.abs(np.cumsum(kept - kept.mean())).max()))

    def _rounding(self, seconds: Floats) -> float:
        """The seconds to which the readings seem rounded: by their decimals, their digits, or their type."""
        readings = seconds[:: max(1, seconds.size // 64) | 1][::-1][:128] / self.time_base.unit
        readings = np.append(readings[: max(8, readings.size // 8)], seconds[-64:] / self.time_base.unit)
        largest = float(np.abs(readings).max())
        if self.decimals is not None:
            grains = [10.0**-self.decimals]
        else:
            coarsest = max(0, math.floor(math.log10(largest or 1)) - 4)
            grains = [DAY, 60.0] * self.time_base.dated + [10.0**power for power in range(coarsest, -10, -1)]
        grain = next((each for each in grains if np.abs((readings / each + 0.5) % 1 - 0.5).max() < 1e-3), 0.0)
        with np.errstate(over="ignore"):
            single = np.abs(readings - readings.astype(np.float32)).max() <= grain / 2 and largest < 1e9
        return (
            (grain + float(np.spacing(np.float32(largest) if single else largest)))
            * self.time_base.unit
            * 1.01
        )


def _at_another_rate(steps: Floats, usual: float, rounding: float) -> Flags:
    """Which `steps` belong to a run of equal steps that clearly differ from the `usual` one."""
    odd = (steps > 0) & (np.abs(steps - usual) > rounding) & ((steps > LEAP * usual) | (steps < usual / LEAP))
    if np.count_nonzero(odd) < NEW_RATE_STEPS:
        return np.zeros(steps.size, bool)
    continues = odd[1:] & odd[:-1] & (np.abs(np.diff(steps)) <= 0.1 * steps[1:] + rounding)
    runs = np.cumsum(np.append(True, ~continues))
    found = np.bincount(runs)[runs] >= NEW_RATE_STEPS
    # The step in which the rate changes may have any length up to that of the run beside it.
    beside = np.pad(np.where(found, steps, 0), 1)
    return found | (odd & (steps <= np.maximum(beside[:-2], beside[2:])))


def _and_more(count: int, least: str = "") -> str:
    return (
        "" if count == 1 else f", and does so {least}{count - 1:,} more {'time' if count == 2 else 'times'}"
    )
