"""A drive: the channels of a history, a schedule or a table of levels, each as a `Loading` of its own.

A life needs a stress or a strain. A pseudo-damage does not, so here a load may also stay a force, a
displacement or anything else, in the unit that it is written in.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import kind_of_load, parse_amount, parse_quantity
from fatigue_cli.base.units import STRESS_UNITS, find_unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.signals.combinations import parse_sum
from fatigue_cli.files.headings.table_kinds import table_kind
from fatigue_cli.files.headings.vocabulary import NO_UNIT
from fatigue_cli.files.histories.opening import open_recording
from fatigue_cli.files.load_units import meaning_of, read_unit
from fatigue_cli.files.programs.events import ReadSettings, event_columns, unusable
from fatigue_cli.files.programs.histogram_tables import table_channels
from fatigue_cli.files.programs.reading import EventLoads, read_program
from fatigue_cli.files.source import can_reread
from fatigue_cli.files.tables.heading_rows import read_table
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.files.yaml_nodes import Node, is_yaml
from fatigue_cli.loads.events import Event, is_load_unit
from fatigue_cli.loads.histories import History, read_histories
from fatigue_cli.loads.loading import Loading
from fatigue_cli.loads.programs import EventReader, program_loading
from fatigue_cli.loads.recorded import event_loading
from fatigue_cli.options.declared import Conditioning, Options

UNNAMED = "load"  # the one channel of a program whose steps have no column's name in common
NO_NAMES = {UNNAMED, "value", "column 1", "column 2"}  # what a channel is called if its file does not say
_SIZES = {  # of the units that `parse_quantity` lacks, or would take for MPa and N·m
    "acceleration": {"g": 9.80665, "m/s2": 1.0, "mm/s2": 1e-3, "in/s2": 0.0254, "ft/s2": 0.3048},
    "angle": {"deg": 1.0, "°": 1.0, "rad": 180 / math.pi},
    "voltage": {"V": 1.0, "mV": 1e-3},
    "stress": {"bar": 0.1, "mbar": 1e-4, "mPa": 1e-9},
    "moment": {"mNm": 1e-3},
    "length": {"nm": 1e-6},
}


class ChannelLoad(NamedTuple):
    load: Loading
    unit: str  # of its loads before --scale; empty if nothing says
    written: str  # the unit from which they were converted to that
    scaled: bool  # a factor applies that may be meant for the values as they are written


class Drive(NamedTuple):
    path: str
    # What gives each channel's load. It takes the unit to convert to, or None to leave the channel its own.
    channels: dict[str, Callable[[str | None], ChannelLoad]]
    histories: dict[str, History]  # of each channel, if the drive is a history
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class DriveReader:
    """How the drives of a run are read."""

    options: Options
    card_unit: str | None  # of stress, if a card will rate the loads, which must then be stresses or strains
    missing: str = "refuse"
    reading: ReadOptions = field(default_factory=ReadOptions)
    _first_sum: list[History] = field(default_factory=list)

    def read(self, path: str, columns: Sequence[str], block_length: str | None = None) -> Drive:
        """The `columns` of a file, or without any, all of its channels."""
        if block_length is not None:
            replace(self.options, block_length=block_length)  # which checks it
        if kind := program_kind(path, self.reading):
            return self._program(path, kind, columns, block_length)
        how = Conditioning(**{each.name: getattr(self.options, each.name) for each in fields(Conditioning)})
        wanted = columns or ([] if how.combine else ["all"])
        histories = self.histories(path, wanted, self.missing, self.reading, how)
        channels = {
            name: partial(self.of_history, each, length=block_length) for name, each in histories.items()
        }
        return Drive(path, dict(channels), histories)

    def histories(
        self, path: str, columns: Sequence[str], missing: str, reading: ReadOptions, how: Conditioning
    ) -> dict[str, History]:
        """Histories by the names of their columns. A name that comes again has its column's number added."""
        named: dict[str, History] = {}
        for history in read_histories(path, columns, missing, reading, how):
            column = history.column
            assert column
            if history.summed_units and how.combine == self.options.combine:
                history = self._like_first_sum(history, partial(read_histories, path, [], missing, reading))
            named[f"{column.name} {column.number}" if column.name in named else column.name] = history
        return named

    def _like_first_sum(self, history: History, read: Callable[[Conditioning], list[History]]) -> History:
        """--combine has one set of factors, so each column is converted to its unit in the first file."""
        self._first_sum[:] = (first,) = self._first_sum or [history]
        how, place = history.conditioning, history.place
        total, units = parse_sum(how.combine or ""), (history.summed_units, first.summed_units)
        if how.unit and (all(term.bare for term in total.terms) or not all(map(all, units))):
            return history  # --unit then stands in for the headings
        factors = [conversion(own, wanted, place) for own, wanted in zip(*units, strict=True)]
        if set(factors) == {1}:
            return history
        if not can_reread(history.sources[0].path):
            raise InputError(f"{place}: --combine cannot convert units through a pipe. Give a file.")
        terms = (
            f"{k * by:+.17g}*'{column.number}'"
            for (column, k), by in zip(history.terms, factors, strict=True)
        )
        (channel,) = read(replace(how, combine=f"{' '.join(terms)} {total.constant:+.17g}"))[0].channels
        text = (
            f"{place}: its columns are converted to their units in {first.sources[0].path}, so the factors "
            f"of --combine are per {' and '.join(dict.fromkeys(units[1]))}. Check those factors."
        )
        notices = [Notice("scale-after-conversion", text, place)] * bool(self._makes_stress or how.unit)
        warnings = (*channel.warnings, *notices)
        return History.of([replace(channel, column=history.column, terms=first.terms, warnings=warnings)])

    @property
    def _makes_stress(self) -> bool:
        """Whether factors turn the values into stresses or strains. Otherwise they keep their unit."""
        return bool(self.card_unit or self.options.input)

    def of_history(self, history: History, unit: str | None = None, length: str | None = None) -> ChannelLoad:
        """One repeat of a history, in `unit` if that is given."""
        options = self.options
        written = Event.of(history, options.input, options.unit, "MPa").meanings[0].unit
        stress_unit = self._stress_unit(unit or (written.symbol if written else None))
        event = Event.of(history, options.input, options.unit, stress_unit)
        own = as_written = _unit_of(event, stress_unit, self._makes_stress)
        if self.card_unit:
            event.known_input(options.scale is not None)
        if unit is not None and not (self.card_unit and self._is_local(own) and self._is_local(unit)):
            event, own = replace(event, scale=conversion(own, unit, history.place)), unit
        load = event_loading(event, event.input or "", length)
        return ChannelLoad(load, own, as_written, self._makes_stress and bool(options.scale))

    def _stress_unit(self, written: str | None) -> str:
        return self.card_unit or self.options.stress_unit or (written if written in STRESS_UNITS else "MPa")

    def _is_local(self, unit: str) -> bool:
        """Whether a card takes loads in this unit as they are, and so rates a strain against a stress."""
        return unit in ("mm/mm", self.card_unit) or not (unit or self.options.scale)

    def _program(self, path: str, kind: str, columns: Sequence[str], length: str | None) -> Drive:
        options, warnings = self.options, list[Notice]()
        events = _ChannelEvents(self._stress_unit(None), drives=self, columns=columns)
        names: list[str | None]
        if kind == "cycles":
            units = table_channels(read_table(path, self.reading))
            names = [each for each in columns if each != "all" and None not in units] or list(units)
        else:
            whole = parse_amount(length or "")
            read_program(
                path,
                events.list_channels,
                options.input,
                options.unit,
                reading=self.reading,
                scaled=True,
                whole=whole,
            )
            units, names = {}, list(events.common_names(path, warnings))

        def load_of(name: str | None, unit: str | None) -> ChannelLoad:
            stress_unit, how, written = self._stress_unit(unit), options, options.unit or units.get(name)
            reader = replace(events, stress_unit=stress_unit, channel=name, events={})
            if written is not None and not (
                self.card_unit or options.input or is_load_unit(find_unit(written))
            ):
                how, reader.unit = replace(options, input="stress", scale=1.0) if units else how, written
            load = program_loading(
                path, how, stress_unit, self.reading, name if units else None, length, reader
            )
            own = reader.unit
            if own is None:
                own = "mm/mm" if load.input == "strain" else stress_unit
                own = written if written and not is_load_unit(find_unit(written)) else own
            else:
                text = (
                    f"{path}: its events are converted to {own} before their scales apply. If the scales "
                    "turn the values as they are written into stresses, give --input stress."
                )
                notices = [Notice("scale-after-conversion", text, path)] * (
                    reader.converted and reader.scaled
                )
                load = replace(load, input="", notices=(*load.notices, *notices))
            scaled = reader.scaled or (self._makes_stress and bool(options.scale))
            if unit is None or (self.card_unit and self._is_local(own) and self._is_local(unit)):
                return ChannelLoad(load, own, own, scaled)
            return ChannelLoad(replace(load, conversion=conversion(own, unit, path)), unit, own, scaled)

        return Drive(path, {name or UNNAMED: partial(load_of, name) for name in names}, {}, tuple(warnings))


@dataclass(kw_only=True)
class _ChannelEvents(EventReader):
    """Reads one channel from each event of a program. The run's conditioning applies to every event."""

    drives: DriveReader
    columns: Sequence[str]
    channel: str | None = None
    unit: str | None = None  # of the first event, where the loads are neither stresses nor strains
    converted: bool = False  # some event was converted to that unit
    scaled: bool = False  # and some event has a scale
    files: dict[tuple[object, ...], dict[str, History]] = field(default_factory=dict)

    def __call__(
        self,
        number: int,
        path: str,
        keys: dict[str, Node],
        input: str | None,
        bare_factor: Callable[[str], float],
    ) -> EventLoads:
        event = Event.of(self.history(path, event_columns(keys), ReadSettings.of(keys)), None, None, "MPa")
        is_load = input or event.input or is_load_unit(read_unit(self.drives.options.unit))
        if self.drives.card_unit or (self.unit is None and (is_load or bare_factor("stress") != 1)):
            return super().__call__(number, path, keys, input, bare_factor)
        own = _unit_of(event, "MPa", False) or self.drives.options.unit or ""
        self.unit = own if self.unit is None else self.unit
        factor = conversion(own, self.unit, event.history.place)
        self.converted |= factor != 1
        self.scaled |= "scale" in keys or ("combine" in keys and bool(event.history.summed_units))
        scale = {"scale": Node("1", path, 0)}  # with which a program takes a load of any kind
        return super().__call__(number, path, scale | keys, "stress", lambda _: factor)

    def list_channels(
        self, number: int, path: str, keys: dict[str, Node], input: str | None, _: object
    ) -> EventLoads:
        """Read an event only to learn its channels."""
        try:
            history, *_ = self._all(path, event_columns(keys), ReadSettings.of(keys)).values()
        except InputError as error:
            raise unusable(keys["history"], error) from error
        input = input or meaning_of(history.column, path, None, history.conditioning.unit, "MPa").input
        return EventLoads(input or "stress", np.zeros(1), history.sources[0], history.duration)

    def common_names(self, path: str, warnings: list[Notice]) -> Sequence[str | None]:
        """The channels that every event has. Events of one channel each make one load, whatever its names."""
        files = {str(key[0]): names for key, names in self.files.items() if len(names) > 1}
        every = list(dict.fromkeys(name for names in self.files.values() for name in names))
        if self.columns and all(key[1] for key in self.files) and not {*self.columns} & {*every, "all"}:
            text = f"{path}: --column has no effect, as every event names its own column."
            warnings += [
                Notice("unused-column", f"{text} Check that it holds the load you mean.", path)
            ] * bool(every)
        if not files:
            return every if len(every) == 1 else [None]
        common = [name for name in every if all(name in names for names in self.files.values())]
        if not common:
            raise InputError(f"{path}: its events have no channel in common. Give each event its 'column'.")
        for name in (each for each in every if each not in common):
            lacking = next(key[0] for key, names in self.files.items() if name not in names)
            text = f"{path}: its event {lacking} has no channel '{name}', so that channel is left out."
            warnings.append(Notice("missing-channel", f"{text} Check the headings.", f"{path}, {name}"))
        return common

    def history(self, path: str, columns: Sequence[str], settings: ReadSettings) -> History:
        found = self._all(path, columns, settings)
        return found[self.channel] if self.channel else next(iter(found.values()))

    def _all(self, path: str, columns: Sequence[str], settings: ReadSettings) -> dict[str, History]:
        if (key := (path, tuple(columns), settings)) not in self.files:
            how = replace(settings.conditioning, **(self.drives.options.steps | settings.conditioning.steps))
            if how.components:
                raise InputError("This command takes one signal at a time, and the event is multiaxial.")
            wanted = columns or ([] if how.combine else self.columns or ["all"])
            missing = settings.missing or self.drives.missing
            self.files[key] = self.drives.histories(path, wanted, missing, settings.reading, how)
        return self.files[key]


def program_kind(path: str, reading: ReadOptions) -> str | None:
    """'schedule' for a program of events, 'cycles' for levels or counted cycles, or None for a history."""
    if is_yaml(path):
        return "schedule"
    if not can_reread(path):  # a pipe cannot be opened twice, so it is taken for a history
        return None
    with open_recording(path, reading) as recording:
        return table_kind(recording.columns)


def _unit_of(event: Event, stress_unit: str, makes_stress: bool) -> str:
    """The unit of an event's loads. A weighted sum has that of its columns, unless it `makes_stress`."""
    unit, column = event.meanings[0].unit, event.history.channels[0].column
    if is_load_unit(unit):
        return "mm/mm" if event.input == "strain" else stress_unit
    summed = set() if makes_stress else set(event.history.summed_units)
    text = event.history.conditioning.unit or (column and column.unit_text) or ""
    text = text or (summed.pop() if len(summed) == 1 else "")
    return "" if text.lower() in NO_UNIT else text


def conversion(own: str, wanted: str, place: str) -> float:
    """The factor that turns a load in the unit `own` into one in the unit `wanted`, or a refusal."""
    sizes = _sizes(own), _sizes(wanted)
    if own == wanted or (kinds := sizes[0].keys() & sizes[1].keys()):
        return 1.0 if own == wanted else sizes[0][kind := min(kinds)] / sizes[1][kind]
    remedy = "Compare loads of one kind, or correct the heading."
    if sorted([*sizes[0], *sizes[1]]) in (["force", "stress"], ["moment", "stress"]):
        remedy = "One --scale cannot fit both. Run each with `life` or `block`, or compare loads of one kind."
    if not (own and wanted):
        remedy = (
            "Write the unit in each heading, as in 'Fx (kN)'. If all are in one unit, name it with --unit."
        )
    raise InputError(
        f"{place}: is in {own or 'no stated unit'}, which cannot be converted to "
        f"{wanted or 'the unstated unit'} of the load before it. {remedy}"
    )


def _sizes(unit: str) -> dict[str, float]:
    """The size of a unit, for each kind of quantity that it can be the unit of."""
    plain = unit.replace("^", "").replace("²", "2")
    plain = plain.lower() if plain.lower() in {*_SIZES["acceleration"], *_SIZES["angle"]} else plain
    if own := {kind: sizes[plain] for kind, sizes in _SIZES.items() if plain in sizes}:
        return own
    kind = kind_of_load(f"1 {unit}")
    return {kind: size} if kind and (size := parse_quantity(f"1 {unit}", kind)) else {}
