"""A recording: named channels with units and an optional time base, read in blocks of samples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from fatigue_cli.base.units import Unit

if TYPE_CHECKING:  # the command line names these types before it needs NumPy
    from fatigue_cli.core.arrays import Floats, Indices

BLOCK_SAMPLES = 2**16


@dataclass(frozen=True)
class Column:
    """A channel of a recording, or a column of any other table."""

    number: int  # from 1
    name: str  # the heading without its unit; 'column 2' where there is none
    unit_text: str | None = None  # as written
    unit: Unit | None = None
    quantity: str | None = None  # strain, stress, force or moment
    role: str = "value"  # value, time, index or text
    heading: str = ""  # as written
    unit_column: str = ""  # load_unit or stress_unit, if that column from `fatigue hysteresis` gave the unit

    @property
    def is_local(self) -> bool:
        """Whether it is a true stress from `fatigue hysteresis`."""
        return self.unit_column == "stress_unit"

    @property
    def label(self) -> str:
        """How messages name it."""
        return f"column {self.number} ('{self.name[:60]}')" if self.heading else f"column {self.number}"


@dataclass(frozen=True)
class TimeBase:
    """Where the times of a recording come from: a `column`, or the `step` that a header states."""

    column: Column | None = None
    step: float | None = None  # s
    start: float = 0.0  # s; the time of sample 1, where there is a step
    unit: float = 1.0  # the seconds in one unit of the column
    dated: bool = False  # the column holds dates or times of day, so times count from the first sample
    assumed: bool = False  # the column states no unit, and is taken to be in seconds


class Block(NamedTuple):
    """Consecutive samples of some channels. All of its arrays have the same length, which is never 0."""

    first: int  # the number of its first sample, from 1
    values: "Sequence[Floats]"  # for each channel, in the unit that it is written in; NaN at a gap
    times: "Floats | None" = None  # s

    def finite(self, channel: int = 0) -> "tuple[Floats, int | Indices]":
        """The values of one channel without its gaps, and their sample numbers.

        If there is no gap, only the number of the first sample is given.
        """
        values = self.values[channel]
        good = values == values
        return (values, self.first) if good.all() else (values[good], good.nonzero()[0] + self.first)


class Recording:
    """Named channels. `samples`, `duration` and `notices` are complete once `blocks` has run out."""

    def __init__(self, name: str, columns: Sequence[Column], time_base: TimeBase | None = None) -> None:
        self.name, self.columns, self.time_base = name, tuple(columns), time_base
        self.samples = 0  # skipped ones included
        self.duration: float | None = None  # s, from the first sample to the last, plus one step

    def blocks(self, channels: Sequence[Column], *, times: bool = False) -> Iterator[Block]:
        """All samples of `channels`, in order. With `times`, the blocks hold their times if those are
        known.

        A file can be read only once.
        """
        raise NotImplementedError

    def notices(self, *channels: Column) -> tuple[str, ...]:
        """The warnings about the whole recording, and those about `channels`."""
        return ()


class ArrayRecording(Recording):
    """A recording in memory: an array of one length for each column, and their `rate` in Hz if known."""

    def __init__(
        self, name: str, columns: Sequence[Column], arrays: "Sequence[Floats]", rate: float | None = None
    ) -> None:
        super().__init__(name, columns, TimeBase(step=1 / rate) if rate else None)
        self._arrays, self._rate = dict(zip(columns, arrays, strict=True)), rate
        (self.samples,) = {len(array) for array in arrays}
        self.duration = self.samples / rate if rate else None

    def blocks(self, channels: Sequence[Column], *, times: bool = False) -> Iterator[Block]:
        import numpy as np

        for start in range(0, self.samples, BLOCK_SAMPLES):
            stop = min(start + BLOCK_SAMPLES, self.samples)
            seconds = np.arange(start, stop) / self._rate if times and self._rate else None
            yield Block(start + 1, [self._arrays[channel][start:stop] for channel in channels], seconds)
