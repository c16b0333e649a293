"""A crack in one metal: from a `Loading` to gross stresses, and from those to its growth."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.progress import WATCHER
from fatigue_cli.base.units import NEWTONS, STRESS_UNITS
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.bounding_orders import Histogram
from fatigue_cli.core.counting.program import Event, Group, Level, Stated, Step, applied
from fatigue_cli.core.fracture.geometries import Geometry
from fatigue_cli.core.fracture.growth import CrackedPart, Growth, Integrator
from fatigue_cli.core.fracture.laws import INTENSITY_UNITS, METRES, Fracture
from fatigue_cli.core.fracture.retardation import Retardation, RetardedIntegrator
from fatigue_cli.core.fracture.sequences import Cycles, Run, in_order
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.plasticity.loops import LoadBlock
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.interface import Life, ModelsUsed
from fatigue_cli.options.declared import Options

MOST_RETARDED_ROWS = 1e7  # cycles of one repeat, which are then held in memory in their order


def stress_per_load(geometry: Geometry, stress_unit: str) -> float:
    """The gross stress in MPa for a load of 1, which is a stress, or on a compact specimen 1 N."""
    if geometry.name == "compact":
        return 1 / (geometry.dimensions["B"] * geometry.dimensions["W"])
    return STRESS_UNITS[stress_unit]


class Stresses(NamedTuple):
    """A load as gross stresses in MPa."""

    initial: Run
    block: Run
    peak: float  # the highest stress, which may be steady, or in a cycle that the gate dropped


@dataclass(frozen=True, eq=False, repr=False)
class Grown:
    """The working behind a crack's life."""

    setup: "CrackModel"
    stresses: Stresses
    growth: Growth

    @cached_property
    def critical_length(self) -> float | None:
        """In mm, under the highest stress. A surface crack keeps the shape that it has at the end."""
        growth, part, peak = self.growth, self.setup.part, self.stresses.peak
        if peak <= 0:
            return None
        failed = [size for size in growth.sizes if peak >= part.strength(size)[0]]
        return part.critical_length(failed[0] if failed else growth.sizes[-1], peak)

    @property
    def starts_at_limit(self) -> bool:
        """Whether a slightly longer crack would be past the range of Y."""
        size = self.growth.sizes[0].tolist()
        return bool(size[0] * 1.001 > self.setup.part.geometry.longest(size)[0])

    def sizes_at(self, shares: Floats) -> Floats:
        """The sizes after these shares of the life. Of an infinite life, they are the last size."""
        cycles, sizes = self.growth.cycles, self.growth.sizes
        return sizes[np.minimum(np.searchsorted(cycles, shares * cycles[-1]), len(sizes) - 1)]

    def largest_range(self, size: Floats) -> float:
        """The largest ΔK of the repeating load on a crack of this size, in MPa√m."""
        part = self.setup.part
        ranges, _ = part.driving(*self.stresses.block.merged[:2])
        return float(ranges.max(initial=0)) * max(part.geometry.intensities(size.tolist()))


@dataclass
class Crack:
    """A crack, and how it is to be grown. Lengths are in mm."""

    geometry: Geometry
    size: tuple[float, ...]
    final: float | None = None
    compression: str | None = None
    retardation: Retardation | None = None
    name: str = "crack-growth"


@dataclass(frozen=True, eq=False, repr=False)
class CrackModel:
    """One crack, card and set of options."""

    crack: Crack
    part: CrackedPart
    card: Material  # in the unit of the results
    fracture: Fracture  # in MPa and metres
    options: Options

    precision: ClassVar[float] = 1e-6

    @property
    def units(self) -> dict[str, str]:
        return {
            "stress": self.card.units,
            "length": "mm",
            "stress_intensity": INTENSITY_UNITS[self.card.units],
        }

    @property
    def is_force(self) -> bool:
        return self.crack.geometry.name == "compact"

    @property
    def load_unit(self) -> str:
        return "N" if self.is_force else self.card.units

    @property
    def per_load(self) -> float:
        return stress_per_load(self.crack.geometry, self.card.units)

    def intensity(self, K: float) -> float:
        """A stress intensity in MPa√m, in the unit of the results."""
        return K / STRESS_UNITS[self.card.units] / math.sqrt(METRES[self.card.units])

    def life(self, load: Loading, scale: float = 1.0) -> Life[Grown]:
        stresses = self.stresses(load, scale)
        growth, kind = self.grow(stresses), "force" if self.is_force else load.input
        models = ModelsUsed(
            self.card.name, kind, None, None, None, self.crack.name, "", "", self.options.scale or 1.0
        )
        return Life(float(growth.repeats[-1]), models, Grown(self, stresses, growth), load, scale)

    def grow(self, stresses: Stresses, size: Floats | None = None, retarded: bool = True) -> Growth:
        """The growth of this crack, or of one of another `size`."""
        size, model = np.array(self.crack.size) if size is None else size, self.crack.retardation
        if not (model and retarded):
            return Integrator(self.part, size).grow(*stresses)
        if stresses.block.mixed:
            raise InputError(
                "--retardation needs the order of the cycles, which a spectrum or a schedule of shares does "
                "not give. Give a history or a program, or leave --retardation out."
            )
        if stresses.initial.written_rows + stresses.block.written_rows > MOST_RETARDED_ROWS:
            raise InputError(
                f"--retardation takes a block of at most {MOST_RETARDED_ROWS:,.0f} different cycles. Divide "
                "the repeats of its steps by a common factor, or leave --retardation out."
            )
        return RetardedIntegrator(self.part, size, model, WATCHER.get()).grow(*stresses)

    def stresses(self, load: Loading, scale: float, histogram: Histogram | None = None) -> Stresses:
        """The cycles after every scale and offset. A strain is taken as elastic, and so multiplied by E."""
        unit = self.per_load * (self.card.need("E", "a load of strain") if load.input == "strain" else 1.0)
        factor = load.conversion * scale * (self.options.scale or 1.0) * unit
        if self.is_force and load.history:
            factor *= NEWTONS.get(load.unconverted_unit or "", 1)
        offset, gate = (self.options.offset or 0.0) * unit, (self.options.gate or 0.0) * unit

        if not max(abs(factor), abs(offset)) < 1e100:
            raise InputError("The loads are too large to calculate with. Check --scale and --offset.")

        def stressed(step: Step) -> Step:
            if isinstance(step, Group):
                return replace(step, steps=tuple(map(stressed, step.steps)))
            if isinstance(step, Event):
                return replace(step, loads=step.loads * factor + offset)
            if isinstance(step, Stated):
                mean, amplitude = step.mean_stress * self.per_load, step.amplitude * abs(factor)
                return Level(step.number, mean + amplitude, mean - amplitude, math.ceil(step.repeats))
            low, high = sorted(each * factor + offset for each in (step.low, step.high))
            return replace(step, high=high, low=low, sub_amplitude=step.sub_amplitude * abs(factor))

        program, samples, seconds = load.program, None, None
        if program and program.table:
            cycles = histogram or program.table.spectrum  # each at the worst corner of its bin
            half = cycles.ranges.high * abs(factor) / 2
            means = np.maximum(cycles.means.low * factor, cycles.means.high * factor) + offset
            kept = np.flatnonzero((means + half > means - half) & (2 * half >= gate * (1 - 1e-9)))
            shares = np.full(half.size, 1 / (cycles.counts[kept].sum() or 1))
            rows = Cycles(means + half, means - half, cycles.counts, shares, np.arange(half.size))
            return Stresses(in_order(()), Run(rows.rows(kept), mixed=True), float(rows.high.max()))
        if program:
            initial, block = (tuple(map(stressed, steps)) for steps in (program.initial, program.block))
            if program.duration:
                seconds = {
                    step.number: n * (program.entries[step.number].duration or 0)
                    for step, n in applied(block)
                }
        else:
            assert isinstance(load.content, LoadBlock)
            count = load.content.count
            order = np.argsort(count.samples, kind="stable")
            initial, block = (), (stressed(Event(0, count.values[order], 1)),)
            if load.history and load.history.duration:
                samples = np.append(
                    count.samples[order], count.samples[order][:1] + load.history.sample_count
                )
        peaks = [
            step.high if isinstance(step, Level) else step.loads.max(initial=-math.inf)
            for step, repeats in applied((*initial, *block))
            if repeats and not isinstance(step, Stated)
        ]
        peak = float(max([0.0, *peaks]))
        return Stresses(in_order(initial, gate), in_order(block, gate, seconds, samples), peak)

    def step_damage(self, life: Life[Grown]) -> Floats:
        """The growth in mm that each step gives in one block, with no retardation, at the initial size."""
        cycles = life.detail.stresses.block.cycles
        rates = self.part.rates(np.array(self.crack.size), *self.part.driving(cycles.high, cycles.low))[0]
        growth = np.nan_to_num(rates * cycles.counts)
        return np.bincount(cycles.steps, growth, len(life.load.step_names)).astype(float)
