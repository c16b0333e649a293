"""Block programs: in YAML, or as a table of levels, a schedule of events or a histogram."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.quantities import Amount, parse_amount
from fatigue_cli.base.units import STRESS_UNITS, parse_number, parse_strain
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.program import (
    Event,
    Group,
    Level,
    Stated,
    Step,
    applied,
    whole_blocks,
    written_points,
)
from fatigue_cli.files import limits
from fatigue_cli.files.load_units import INPUTS, check_strains, meaning_of, read_unit
from fatigue_cli.files.programs.events import COMPONENT_KEYS, EVENT_KEYS
from fatigue_cli.files.programs.histogram_tables import (
    HistogramTable,
    block_length_of,
    counted_levels,
    is_histogram,
    read_histogram,
)
from fatigue_cli.files.programs.level_tables import read_level_table
from fatigue_cli.files.programs.schedules import is_schedule, read_schedule
from fatigue_cli.files.programs.shares import Mission
from fatigue_cli.files.source import MemoryFile, Source
from fatigue_cli.files.tables.cells import CellTable
from fatigue_cli.files.tables.heading_rows import read_table, read_without_options
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.files.yaml_nodes import Node, is_yaml, read_yaml

STRETCHED = 1.5  # warn if an event's stated duration exceeds its record's by this factor
_TOP_KEYS = ("block", "initial", "input", "format", "name", "source", "notes", "units", "block_length")
# The key that marks each kind of step, and the others that it may have besides a name.
_STEP_KEYS = {
    "history": ("repeats", "share", "length", *EVENT_KEYS, *COMPONENT_KEYS, "duration"),
    "program": ("repeats", "share", "length"),
    "steps": ("repeats", "share", "length"),
    "mean_stress": ("amplitude", "cycles", "duration"),
    "amplitude": ("mean", "cycles", "subcycles", "duration"),
    "max": ("min", "cycles", "subcycles", "duration"),
}
_ANY_STEP_KEY = list(dict.fromkeys(["amplitude", *_STEP_KEYS, *sum(_STEP_KEYS.values(), ()), "name"]))
_SCHEDULE_KEYS = [key for key in _ANY_STEP_KEY if key not in ("steps", "subcycles")]


class EventLoads(NamedTuple):
    """What a program needs to know of an event."""

    input: str
    loads: Floats
    source: Source
    duration: float | None  # s


# Reads an event, from its step number, its file, its keys, the program's input, and `bare_factor`.
EventReader = Callable[[int, str, dict[str, Node], str | None, Callable[[str], float]], EventLoads]


@dataclass(frozen=True)
class Entry:
    """What a program says of a step, besides its loads."""

    label: str  # as in 'block step 2.1 (pothole)'
    name: str | None = None  # as given, or that of an event's file
    duration: float | None = None  # s, of one repeat or cycle


@dataclass(frozen=True)
class Program:
    """Its loads are plain fractions, or stresses in the unit that it was read for."""

    input: str
    initial: tuple[Step, ...]
    block: tuple[Step, ...]
    entries: tuple[Entry, ...]  # by step number
    block_length: Amount | None
    sources: tuple[Source, ...]
    warnings: tuple[str, ...]
    table: HistogramTable | None = None  # in place of a block, with a step for each of its rows
    by_shares: bool = False  # it is a mission profile, whose repeats follow from the block's length
    equivalent: bool = False  # it has levels that `fatigue count --blocks` wrote

    @property
    def step_names(self) -> tuple[str, ...]:
        return tuple(entry.label for entry in self.entries)

    @property
    def untimed(self) -> list[Entry]:
        """The steps of the block that have no duration."""
        entries = (self.entries[step.number] for step, repeats in applied(self.block) if repeats)
        return [entry for entry in entries if entry.duration is None]

    @property
    def duration(self) -> float | None:
        """The seconds that one block takes, or None unless every step has a duration."""
        times = (repeats * (self.entries[step.number].duration or 0) for step, repeats in applied(self.block))
        return None if self.untimed else sum(times) or None


def read_program(
    path: str,
    read_event: EventReader,
    input: str | None = None,
    unit: str | None = None,
    stress_unit: str = "MPa",
    reading: ReadOptions | None = None,
    scaled: bool = False,
    column: str | None = None,
    takes_histogram: bool = True,
    whole: Amount | None = None,
) -> Program:
    """The program in a file, with its stresses in `stress_unit`.

    `input`, `unit` and `column` are the options of those names, and `scaled` says that --scale is given.
    Unless the caller `takes_histogram`, a table of counted cycles is refused. `whole` is --block-length.
    """
    reader = _Reader(input, unit, stress_unit, scaled, reading or ReadOptions(), read_event, column)
    if isinstance(table := reader.root(path), CellTable) and takes_histogram:
        return _as_program(read_histogram(table, input, unit, stress_unit, scaled, column), table.source)
    if reader.column is not None:
        raise InputError(
            f"{path}: --column chooses among the histograms in one table. For an event, give the key "
            "'column'."
        )
    if isinstance(table, Node) and reader.size(table) > limits.PROGRAM_STEPS:
        raise InputError(
            f"{path}: exceeds the limit of {limits.PROGRAM_STEPS:,} steps, counting the programs that it "
            "includes. Use 'repeats', or a history."
        )
    top = reader.open(path)
    length = None
    if "block_length" in top and (length := parse_amount(top["block_length"].text())) is None:
        raise top["block_length"].error(
            "must be an amount above 0 and its unit, with no comma, such as '120 km'."
        )
    mission = reader.mission = Mission(whole or length)
    initial = reader.steps(top["initial"], "initial step ") if "initial" in top else ()
    block = reader.steps(top["block"], "block step ")
    mission.check_total(top["block"])
    mixed = (each for _, steps in whole_blocks(block) for each in steps)
    if mission.shares and any(
        3 * each > limits.PROGRAM_POINTS for each in accumulate(map(written_points, mixed))
    ):
        raise InputError(
            f"{path}: needs over {limits.PROGRAM_POINTS:,} points, the limit. If events occur less than "
            "twice in a block, give a longer --block-length. Otherwise use fewer or shorter histories."
        )
    if sum(map(written_points, (*initial, *block))) > limits.PROGRAM_POINTS:
        raise InputError(
            f"{path}: needs over {limits.PROGRAM_POINTS:,} points, the limit: each level of nested repeats "
            "triples what it holds. Nest the repeats less deeply."
        )
    kind = reader.known_input(top["block"])
    entries, sources, warnings = (
        tuple(reader.entries),
        tuple(reader.sources),
        (*reader.warnings, *mission.warnings),
    )
    flags = bool(mission.shares), reader.equivalent
    return Program(kind, initial, block, entries, length, sources, warnings, None, *flags)


def span_text(low: float, high: float) -> str:
    return figure(low) if low == high else f"{figure(low)} to {figure(high)}"


def _as_program(table: HistogramTable, source: Source) -> Program:
    rows = zip(*(edges.tolist() for edges in (*table.spectrum.ranges, *table.spectrum.means)), strict=True)
    entries = tuple(Entry(f"range {span_text(*row[:2])}, mean {span_text(*row[2:])}") for row in rows)
    return Program(table.input, (), (), entries, None, (source,), table.warnings, table)


@dataclass
class _Reader:
    input: str | None
    unit: str | None
    stress_unit: str
    scaled: bool
    reading: ReadOptions
    read_event: EventReader
    column: str | None  # --column, until a table of levels has used it
    equivalent: bool = False
    entries: list[Entry] = field(default_factory=list)
    sources: dict[Source, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)
    # The files being read, outermost first, each with the unit of its stresses if one is stated or inherited.
    within: dict[str, str | None] = field(default_factory=dict)
    mission: Mission = field(default_factory=Mission)
    roots: dict[str, Node | CellTable] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)  # the steps in each included file, written out

    def root(self, path: str, included: bool = False) -> Node | CellTable:
        """The nodes of a file, or its table if that holds counted cycles. Each file is read once."""
        if path in self.roots:
            return self.roots[path]
        root: Node | CellTable
        warnings: list[str] = []
        if is_yaml(path):
            root, source = read_yaml(path, "program")
        elif path.lower().endswith(".json"):
            raise InputError(
                f"{path}: a program cannot be JSON. Write levels or cycles as CSV, with -o NAME.csv."
            )
        else:
            root = table = (
                read_without_options(path) if included or self.within else read_table(path, self.reading)
            )
            source = table.source
            if is_schedule(table):
                root, warnings = read_schedule(table, _SCHEDULE_KEYS)
            elif not is_histogram(table):
                stated, length = None, block_length_of(table)
                if any(each.name == "load_unit" for each in table.columns):
                    (table, stated), self.column = counted_levels(table, self.column), None
                    self.equivalent = True
                if stated and self.input and stated.removeprefix("true-") != self.input.removeprefix("true-"):
                    raise InputError(
                        f"{path}: says that its loads are a {stated}, not a {self.input}. Check --input."
                    )
                root, warnings = read_level_table(table, self.input or stated, self.unit, self.scaled)
                if length and isinstance(root.value, dict):
                    root.value["block_length"] = Node(length, path, table.rows[0].line)
        self.roots[path], self.sources[source] = root, None
        self.warnings |= dict.fromkeys(warnings)
        return root

    def size(self, node: Node, depth: int = 0) -> int:
        """The number of steps under a node, with included programs written out.

        Each file is counted only once, so this is quick even where the steps double with every inclusion.
        """
        if isinstance(node.value, list):
            return sum(1 + self.size(step, depth) for step in node.value)
        if not isinstance(node.value, dict):
            return 0
        total = sum(
            self.size(node.value[key], depth) for key in ("initial", "block", "steps") if key in node.value
        )
        with suppress(InputError):  # a fault is reported, with its step, when the steps are read
            if "program" in node.value and depth <= limits.YAML_DEPTH:
                real = os.path.realpath(path := self.path(node.value["program"]))
                if real not in self.sizes:
                    self.sizes[real], root = 0, self.root(path, included=True)
                    self.sizes[real] = self.size(root, depth + 1) if isinstance(root, Node) else 0
                total += self.sizes[real]
        return total

    def open(self, path: str) -> dict[str, Node]:
        if isinstance(root := self.root(path), CellTable):
            raise InputError(
                f"{path}: is a histogram, whose cycles have no order, so it cannot be a part of a program. "
                "Give it to `fatigue block` alone, or use the history that it was counted from."
            )
        root.check_format()
        top = root.keys(_TOP_KEYS)
        if "block" not in top:
            raise root.error("has no 'block'. List the steps that repeat under it.")
        if "input" in top:
            said = top["input"].choice(INPUTS)
            if self.input not in (None, said):
                raise top["input"].error(f"is {said}, but {self.input} is already given. Make them agree.")
            self.input = said
        own = self.own_stress_unit
        if "units" in top:
            own, given = top["units"].choice(STRESS_UNITS), read_unit(self.unit)
            if not self.within and given and given.quantity == "stress" and given.symbol != own:
                raise top["units"].error(f"is {own}, but --unit is {self.unit}. Leave --unit out.")
        self.within[os.path.realpath(path)] = own
        return top

    @property
    def own_stress_unit(self) -> str | None:
        if self.within:
            return next(reversed(self.within.values()))
        return self.unit if (given := read_unit(self.unit)) and given.quantity == "stress" else None

    def bare_factor(self, input: str) -> float:
        """What converts a bare number of this kind, in the file being read or in a history that it names."""
        unit = self.unit if input == "strain" else self.own_stress_unit
        return meaning_of(None, "", input, unit, self.stress_unit).conversion

    def known_input(self, node: Node) -> str:
        if self.input is None:
            raise node.error(
                "may be a strain or a stress. Add 'input: strain', 'stress' or 'true-stress', or --input."
            )
        meaning_of(
            None, node.file, self.input, self.unit, self.stress_unit
        )  # refuses a --unit of the other kind
        return self.input

    def steps(self, node: Node, prefix: str) -> tuple[Step, ...]:
        items = node.items()
        if not items and prefix != "initial step ":
            raise node.error("has no steps. Add one.")
        if prefix.count(".") > limits.YAML_DEPTH:
            raise node.error(f"is nested over {limits.YAML_DEPTH} levels deep, the limit. Flatten it.")
        return tuple(
            self.step(item.labelled(f"{prefix}{position}")) for position, item in enumerate(items, 1)
        )

    def step(self, node: Node) -> Step:
        keys = node.keys(_ANY_STEP_KEY, f"{node.label}: ")
        place, number = node.label, len(self.entries)
        if "name" in keys:
            node = node.labelled(f"{place} ({keys['name'].text()})")
            keys = node.keys(_ANY_STEP_KEY, f"{node.label}: ")
        name = keys["name"].text() if "name" in keys else None
        if (
            duration := keys["duration"].quantity("time") if "duration" in keys else None
        ) is not None and not (0 < duration <= limits.PROGRAM_NUMBER):
            raise keys["duration"].error(f"is {duration:g}, but must be a time above 0, in seconds.")
        self.entries.append(Entry(node.label, name, duration))
        kind = next((kind for kind in _STEP_KEYS if kind in keys), None)
        if kind is None:
            raise node.error("needs 'amplitude', 'max' and 'min', 'history', 'steps' or 'program'.")
        for key in keys:
            if key not in (kind, "name", *_STEP_KEYS[kind]):
                raise keys[key].error(
                    f"does not go with '{kind}', which takes: {', '.join(_STEP_KEYS[kind])}."
                )
        if kind == "mean_stress":
            mean = keys[kind].quantity("stress", self.stress_unit, self.bare_factor("stress"))
            return Stated(
                number, self.amplitude(node, keys), mean, _needed(node, keys, "cycles").count(whole=False)
            )
        if kind in ("amplitude", "max"):
            return self.level(number, node, keys)
        repeats = keys["repeats"].count() if "repeats" in keys else 1.0
        if "share" in keys and ("." in place or place.startswith("initial")):
            raise keys["share"].error("is only for the steps of the outermost block. Give 'repeats' here.")
        step: Event | Group
        if (length := self.mission.length(keys)) and not duration and kind == "history":
            self.entries[number] = replace(self.entries[number], duration=length.in_unit("s"))
        if kind == "history":
            step = self.event(number, keys, repeats)
        else:
            inner = (
                self.included(keys[kind], place) if kind == "program" else self.steps(keys[kind], f"{place}.")
            )
            step = Group(number, inner, repeats)
        if "share" in keys:
            step = replace(step, repeats=self.mission.repeats(keys, self.entries[number].duration))
        return step

    def level(self, number: int, node: Node, keys: dict[str, Node]) -> Level:
        if "amplitude" in keys:
            amplitude, mean = self.amplitude(node, keys), self.load(keys["mean"]) if "mean" in keys else 0.0
            # Without rounding, a peak that is one bit off that of the next level would make a tiny loop.
            high, low = (float(f"{load:.15g}") for load in (mean + amplitude, mean - amplitude))
        else:
            high, low = self.load(keys["max"]), self.load(_needed(node, keys, "min"))
            if low > high:
                raise node.error("has its 'min' above its 'max'. Swap them.")
        cycles = _needed(node, keys, "cycles").count()
        if "subcycles" not in keys:
            return Level(number, high, low, cycles)
        hung = keys["subcycles"]
        inner = hung.keys(("amplitude", "count"), f"{hung.label}.")
        small = self.amplitude(hung, inner)
        if not 0 < 2 * small < (high - low) * (1 - 1e-9):
            raise inner["amplitude"].error("must be above 0, and below the amplitude of the main cycle.")
        return Level(number, high, low, cycles, small, _needed(hung, inner, "count").count())

    def amplitude(self, node: Node, keys: dict[str, Node]) -> float:
        amplitude = self.load(_needed(node, keys, "amplitude"))
        if amplitude < 0:
            raise keys["amplitude"].error("is negative. An amplitude is half of the range, 0 or more.")
        return amplitude

    def load(self, node: Node) -> float:
        """A number in the program's own unit, or a strain or stress written with one."""
        input, text = self.known_input(node), node.text()
        if input == "strain" and parse_number(text) is None and (value := parse_strain(text)) is not None:
            unit_given = True
        else:
            value = node.quantity(
                None if input == "strain" else "stress", self.stress_unit, self.bare_factor(input)
            )
            unit_given = self.unit is not None
        if input == "strain" and not self.scaled:
            check_strains(np.array([value]), node.place, unit_given)
        if abs(value) > limits.PROGRAM_NUMBER:
            raise node.error(f"is over {limits.PROGRAM_NUMBER:g}, the limit. Check it.")
        return float(f"{value:.15g}")

    def path(self, node: Node) -> str:
        """The file that a step names, relative to the program."""
        if isinstance(node.value, MemoryFile):
            return node.value
        name = node.text().replace("\\", "/")
        if name.startswith(("//", "/??/")) or "\0" in name:
            raise node.error("is not a local path. Give it relative to this program.")
        path = os.path.join(os.path.dirname(node.file), "./-" if name == "-" else name)
        if os.path.realpath(path) in self.within:
            raise node.error(f"'{name}' includes itself. Remove the step.")
        if not os.path.isfile(path):
            raise node.error(
                f"names '{path}', but there is no file there. Paths are relative to this program."
            )
        return path

    def included(self, node: Node, place: str) -> tuple[Step, ...]:
        top = self.open(self.path(node))
        if "initial" in top:
            raise node.error("has initial steps, which cannot repeat. Move them to the outer program.")
        steps = self.steps(top["block"], f"{place}.")
        self.within.popitem()
        return steps

    def event(self, number: int, keys: dict[str, Node], repeats: float) -> Event:
        node = keys["history"]
        event = self.read_event(number, self.path(node), keys, self.input, self.bare_factor)
        self.input = event.input
        self.sources[event.source] = None
        entry = self.entries[number]
        if entry.name is None and not isinstance(node.value, MemoryFile):
            name = os.path.basename(node.text())
            entry = replace(entry, label=f"{entry.label} ({name})", name=name)
        recorded = event.duration
        if entry.duration and recorded and entry.duration > STRETCHED * recorded:
            text = (
                f"{node.labelled('the duration').place} of {entry.label} is {figure(entry.duration)} "
                f"s, but its history lasts {figure(recorded)} s. The rest counts as service with no load. "
                f"If the load goes on for all of that time, leave the duration out and repeat the history "
                f"{figure(entry.duration / recorded)} times instead."
            )
            self.warnings[Notice("stretched-event", text, node.file)] = None
        self.entries[number] = replace(entry, duration=entry.duration or recorded)
        return Event(number, event.loads, repeats)


def _needed(node: Node, keys: dict[str, Node], key: str) -> Node:
    if key not in keys:
        raise node.error(f"has no '{key}'. Add it.")
    return keys[key]
