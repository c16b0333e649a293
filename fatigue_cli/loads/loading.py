"""`Loading`: one repeat of service, whatever it was read from."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.plasticity.loops import LoadBlock
from fatigue_cli.files.load_units import check_strains
from fatigue_cli.files.source import Source
from fatigue_cli.loads.service import Service
from fatigue_cli.options.declared import Options

if TYPE_CHECKING:  # a constant amplitude does not wait for the readers to be imported
    from fatigue_cli.files.programs.histogram_tables import HistogramTable
    from fatigue_cli.files.programs.reading import Program
    from fatigue_cli.loads.events import Event
    from fatigue_cli.loads.histories import History


@dataclass(frozen=True, eq=False, repr=False)
class LoadSamples:
    """Every sample of channels that act together: the components xx, yy and xy, or a model's load cases."""

    values: Floats  # channels × samples, in the unit of the loads, before --scale
    repeating: bool = True
    labels: Indices | None = None  # the sample of the file, or the step of the program, that each one is
    weights: Floats | None = None  # how many samples each one stands for, in a program
    constant: Flags | None = None  # the channels, such as a bolt's preload, that no scale changes
    tube: bool = False  # the channels are strains with no yy, so σy is 0, as in a thin-walled tube
    origin: str = ""  # where the channels come from, for a summary
    # Of a model that has yielded: what gives its strain, in the way that `values` give its stress.
    strain: Floats | None = None

    def scaled(self, scale: float) -> Floats:
        """The values, with every channel but the constant ones multiplied by `scale`."""
        if scale == 1:
            return self.values
        with np.errstate(over="ignore"):
            return self.values * (
                scale if self.constant is None else np.where(self.constant, 1, scale)[:, None]
            )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Loading:
    """One repeat of service, in fractions of strain or in the run's unit of stress, before --scale.

    It depends on no card or notch, so a sweep reads and counts it once.
    """

    input: str  # strain, stress or true-stress
    # One signal is counted at once. Several channels are kept as samples, since what is counted depends on
    # the site. A table of counted cycles has lost their order.
    content: "LoadBlock | LoadSamples | HistogramTable"
    place: str = ""  # how messages name it
    counted_in: str = "repeats"  # what one repeat is called: repeats, blocks or cycles
    conversion: float = 1.0  # from the values of a LoadBlock, which keep their written unit, to loads
    mean_stress: float = 0.0  # of a constant amplitude; no scale changes it
    has_unit: bool = True  # the strains were written with a unit, and so are not a percent in disguise
    events: "Mapping[int, Event]" = field(default_factory=dict)  # by step number; a lone history is 0
    program: "Program | None" = None
    service: Service = field(default_factory=Service)
    sources: tuple[Source, ...] = ()
    notices: tuple[str, ...] = ()  # warnings, besides those of the events
    cases: Floats | None = None  # of a model: each load case's constant load, or NaN where it varies
    from_event: "Callable[[Event], Loading] | None" = None  # makes it again, if a history is not counted

    @property
    def repeating(self) -> bool:
        content = self.content
        if isinstance(content, LoadBlock):
            return content.count.repeating
        return content.repeating if isinstance(content, LoadSamples) else True

    @property
    def is_multiaxial(self) -> bool:
        return isinstance(self.content, LoadSamples)

    @property
    def history(self) -> "History | None":
        """The history, where that is the whole load."""
        return self.events[0].history if self.events and not self.program else None

    @property
    def step_names(self) -> tuple[str, ...]:
        """The name of each step of a program, by the numbers in `Loops.start` and `Loops.end`."""
        return self.program.step_names if self.program else ()

    @property
    def has_cycles(self) -> bool:
        """A recorded load with no cycle is no evidence of a life, so it cannot meet a requirement."""
        content = self.content
        if self.counted_in == "cycles":
            return True
        if isinstance(content, LoadBlock):
            return bool(content.count.first.size or content.stated)
        if isinstance(content, LoadSamples):
            return bool(np.ptp(content.values, axis=1).any())
        return bool(content.spectrum.ranges.high.any())

    @property
    def has_mean_stress(self) -> bool:
        """Whether a mean stress is given beside an amplitude."""
        return bool(self.mean_stress) or (isinstance(self.content, LoadBlock) and _has_mean(self.content))

    @property
    def unconverted_unit(self) -> str | None:
        """The unit of a history, such as kN, that only --scale can turn into a stress or a strain."""
        return self.events[0].unconverted_unit if self.history and self.cases is None else None

    def applied(self, options: Options) -> Options:
        """`options`, with the conditioning that the history was read with, so that the rows can show it."""
        options = options if self.is_multiaxial else options.for_one_signal()
        if not (history := self.history):
            return options
        read_with = history.conditioning.steps | history.conditioning.components
        is_known = all(getattr(options, name) == value for name, value in read_with.items())
        return options if is_known else replace(options, **read_with)

    def check(self, options: Options) -> None:
        """Refuse options that this kind of load cannot take, and strains too large to be fractions."""
        if not self.is_multiaxial:
            remedy = _MULTIAXIAL_LOADS[self.counted_in]
            for name in options.multiaxial:
                raise InputError(f"{flag(name)} is for a multiaxial load. Leave it out, or {remedy}.")
        elif (
            options.loading == "torsion"
            and isinstance(samples := self.content, LoadSamples)
            and (samples.values[:2].any() or self.mean_stress)
        ):
            raise InputError(
                "--loading torsion would give the normal stress the lower Kt of torsion. Give --loading "
                "bending or tension: the shear stress then gets the Kt of torsion from the shape."
            )
        if self.input == "strain" and self.place:
            with np.errstate(over="ignore"):
                loads = self._extremes() * (options.scale or 1.0) + (options.offset or 0.0)
            check_strains(loads, self.place, self.has_unit)

    @property
    def mean_option(self) -> str | None:
        """The option that adds a mean to this load. A model's loads have none."""
        return "--offset" if self.cases is None else None

    def _extremes(self) -> Floats:
        content = self.content
        if isinstance(content, LoadBlock):
            amplitudes = np.array([loop.amplitude for loop in content.stated])
            parts = [content.count.values, content.earlier, amplitudes]
        elif isinstance(content, LoadSamples):
            parts = [content.values]
        else:
            parts = [np.array([content.spectrum.valley[0], content.spectrum.peak[1]])]
        return self.conversion * np.array(
            [pick(each) for each in parts if each.size for pick in (np.min, np.max)]
        )

    def warnings(self, options: Options) -> Iterator[str]:
        """Every warning about the load that can be given without a life."""
        yield from self.notices
        for event in {id(each): each for each in self.events.values()}.values():
            yield from event.warnings(options.scale, bool(self.program), self.cases is not None)
        if not (self.program and isinstance(self.content, LoadBlock)):
            if options.scale and self.has_mean_stress:
                yield Notice(
                    "unscaled-mean",
                    "--scale multiplies the amplitude, and not --mean-stress. Give the mean that you want.",
                )
            return
        block = self.content
        if (options.offset or options.residual_stress) and (
            block.stated or (block.initial and block.initial.stated)
        ):
            text = "Loops with a stated mean stress keep it: --residual-stress and --offset do not move them."
            yield Notice("stated-mean-kept", text)
        if options.scale is not None and _has_mean(block):
            yield Notice(
                "unscaled-mean",
                "--scale multiplies amplitudes, and not a stated 'mean_stress'. For a mean that scales, give "
                "'mean'.",
            )
        if options.notched and _has_mean(block):
            text = "A stated 'mean_stress' is the stress at the notch root. For a nominal mean, give 'mean'."
            yield Notice("stated-mean-local", text)


_MULTIAXIAL_LOADS = {
    "cycles": "give --shear-amplitude",
    "repeats": "give the load with --rosette, or with --xx, --yy and --xy",
    "blocks": "give an event the key 'rosette', or 'xx', 'yy' and 'xy'",
}


def _has_mean(block: LoadBlock) -> bool:
    return any(loop.mean_stress for loop in block.stated)
