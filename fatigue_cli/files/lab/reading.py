"""Which column plays which role, and in what unit."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.units import MILLIMETRES, NEWTONS, STRESS_UNITS, Unit, find_unit, parse_number
from fatigue_cli.base.warnings import Notice, reworded
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings.meanings import count_unit, is_scaled, is_stroke, terms, unknown_terms
from fatigue_cli.files.headings.vocabulary import KNOWN_TERMS, LOGARITHM
from fatigue_cli.files.histories.columns import choose
from fatigue_cli.files.tables.cells import CellRow, CellTable
from fatigue_cli.files.tables.options import without_unit_option

NOT_GIVEN = frozenset(
    ["", "-", "--", "---", "–", "—", "n/a", "na", "n.a.", "nan", "#n/a", "none", "null", "?", "."]
)


class Reading(NamedTuple):
    """How one column was read."""

    column: int
    heading: str
    role: str | None  # None for a column that is not used
    unit: str | None = None


@dataclass
class LabColumns:
    """The columns of a file while it is being read."""

    name: str  # of the file
    columns: Sequence[Column]
    warnings: list[str]
    chosen: dict[str, Column | None] = field(default_factory=dict)  # the user's column for each role
    units: dict[int, Unit] = field(default_factory=dict)  # those that the user gave, by column number
    factors: dict[int, float] = field(default_factory=dict)  # the user's factors on lives, likewise
    readings: dict[int, Reading] = field(default_factory=dict)

    def choose(self, choices: Mapping[str, str], roles: Collection[str]) -> None:
        for role, choice in choices.items():
            if role in roles:
                self._choose(role, str(choice))

    def _choose(self, role: str, choice: str) -> None:
        name, colon, unit_text = choice.rpartition(":")
        unit = find_unit(unit_text) if colon else None
        factor = parse_number(unit_text) if colon and role in ("cycle", "cycles", "reversals") else None
        if choice.strip().lower() == "none":
            self.chosen[role] = None
            return
        columns = choose(self.columns, [name if unit or factor else choice], self.name, self.warnings)
        if len(columns) > 1 or columns[0] in self.chosen.values():
            raise self.error(f"--column {role}={choice} must name one column, which has no other role.")
        self.chosen[role] = columns[0]
        if unit:
            self.units[columns[0].number] = unit
        if factor:
            self.factors[columns[0].number] = factor

    def error(self, message: str, row: CellRow | None = None) -> InputError:
        return InputError(f"{self.name}{f', line {row.line}' if row else ''}: {message}")

    def warn(self, code: str, message: str, column: Column | None = None) -> None:
        path = self.name
        self.warnings.append(
            Notice(code, f"{path}: {message}", f"{path}, {column.label}" if column else path)
        )

    def check_words(self, column: Column, role: str, known: Collection[str] = ()) -> None:
        """Warn of a word that may change what a heading means, unless the user has settled its column."""
        unread = "" if column.unit or role not in ("cycles", "reversals") else column.unit_text or ""
        unknown = [term for term in unknown_terms(column.name) + unknown_terms(unread) if term not in known]
        if unknown and column not in self.chosen.values() and column.name != column.unit_text:
            self.warn(
                "unknown-word",
                f"'{column.heading[:60]}' is read as the {role.replace('_', ' ')}, but '{unknown[0]}' is not "
                f"understood. If that is right, give --column {role}={column.number}.",
                column,
            )

    def stated_unit(self, column: Column) -> Unit | None:
        return self.units.get(column.number, column.unit)

    def unit(self, column: Column, role: str, quantity: str, default: Unit | None) -> Unit | None:
        """The column's own unit, or else `default`. A heading that may hide another unit is refused."""
        unit = self.stated_unit(column)
        remedy = f"Give --column {role}={column.number}:UNIT, or write the values out in a plain unit."
        if unit and unit.quantity != quantity:
            raise self.error(f"{column.label} is in {unit.symbol}, which is not a {quantity}. {remedy}")
        if column.number in self.units:
            return unit
        strange = unit is None and not set(terms(column.unit_text or "")) <= KNOWN_TERMS
        if is_scaled(column) or (strange and default is None):
            raise self.error(
                f"the unit of column {column.number} ('{column.heading[:60]}') is unclear. {remedy}"
            )
        if unit and default and quantity == "strain" and unit.factor != default.factor:
            text = f"{column.label} is read in {unit.symbol}, as its heading says, despite --strain-unit."
            self.warn("heading-unit-kept", text, column)
        return unit or default

    def stress_per_force(self, column: Column, role: str, area: float | None) -> float:
        """The stress in MPa for one unit of a column of forces, on `area` in mm²."""
        if (unit := self.unit(column, role, "force", None)) is None:
            raise self.error(
                f"{column.label} has no unit. Give one, as in --column {role}={column.number}:kN."
            )
        if area is None:
            raise self.error(f"{column.label} is a force. Give the specimen's section with --area, in mm².")
        self.note(column, role, unit.symbol)
        return NEWTONS[unit.symbol] / area

    def count_factor(self, column: Column, role: str) -> float:
        """What the numbers in a column of counts must be multiplied by."""
        if size := self.factors.get(column.number) or count_unit(column):
            return size
        if is_scaled(column, LOGARITHM):
            raise self.error(f"'{column.heading[:60]}' holds logarithms. Write the lives out in full.")
        option = f"--column {role}={column.number}"
        message = (
            f"the heading '{column.heading[:60]}' seems to scale the lives. Give their factor, as in "
            f"{option}:1000 for thousands; or {option}:1 if they are written out in full."
        )
        if role not in self.chosen:
            raise self.error(message)
        self.warn("scaled-lives", message, column)
        return 1

    def millimetres(self, column: Column, role: str) -> float:
        """The millimetres in one unit of a column of extensions."""
        if (length := column.unit_text or "mm") not in MILLIMETRES:
            raise self.error(f"{column.label} is in {length}. Give the extension in mm.")
        self.note(column, role, length)
        return MILLIMETRES[length]

    def check_stroke(self, column: Column) -> None:
        if is_stroke(column):
            self.warn(
                "stroke",
                f"{column.label} is the machine's stroke, which includes the deflection of its frame and "
                "grips. That makes the modulus too low and the strains too large. Use an extensometer if "
                "you can.",
                column,
            )

    def stress_unit(self, columns: list[Column], asked: str | None) -> str | None:
        """The unit of the results: the one asked for, or else the headings'; None if neither says."""
        if asked is not None and asked not in STRESS_UNITS:
            raise InputError(f"'{asked}' is not a stress unit for results. {suggestion(asked, STRESS_UNITS)}")
        stated = [unit for column in columns if (unit := self.stated_unit(column))]
        return asked or (("ksi" if stated[0].symbol in ("ksi", "psi") else "MPa") if stated else None)

    def note(self, column: Column, role: str, unit: str | None = None) -> None:
        """Record how a column was read, for the summary."""
        self.readings[column.number] = Reading(column.number, column.heading, role, unit)

    def all_readings(self) -> tuple[Reading, ...]:
        return tuple(
            self.readings.get(column.number, Reading(column.number, column.heading, None))
            for column in self.columns
        )


class LabTable(LabColumns):
    """The columns of a small table while it is being read, together with its cells."""

    def __init__(self, cells: CellTable, choices: Mapping[str, str], roles: Collection[str]) -> None:
        super().__init__(cells.source.path, cells.columns, reworded(cells.warnings, without_unit_option))
        self.cells = cells
        if not cells.rows:
            raise self.error("has no rows of numbers. Check that it is the right file.")
        self.choose(choices, roles)

    def texts(self, column: Column) -> list[str]:
        return [row.cells[column.number - 1] for row in self.cells.rows]

    def values(self, column: Column) -> Floats:
        """The cells of a column, with NaN for any that is not a number."""
        return np.array([self.cells.number(text) for text in self.texts(column)], dtype=float)

    @property
    def free_columns(self) -> list[Column]:
        """The columns that are not empty, and to which the user has given no role."""
        return [
            column
            for column in self.cells.columns
            if column not in self.chosen.values()
            and any(text.lower() not in NOT_GIVEN for text in self.texts(column))
        ]


def strain_unit_named(text: str | None) -> Unit | None:
    """The unit that --strain-unit names, or None if it was not given."""
    unit = None if text is None else find_unit(text)
    if text is not None and (unit is None or unit.quantity != "strain"):
        raise InputError(f"--strain-unit cannot be '{text}'. Use fraction, %, mm/m or microstrain.")
    return unit


def written_strain_unit(files: Iterable[Sequence[Reading]]) -> Unit | None:
    """The unit of the first column of strain that was read in any of `files`."""
    units = (each.unit for readings in files for each in readings if "strain" in (each.role or ""))
    return find_unit(next(units, None) or "")


def unit_name(unit: Unit | None) -> str:
    return "fraction" if unit is None or unit.symbol == "mm/mm" else unit.symbol


def listed(columns: Sequence[Column]) -> str:
    """A sentence that lists the headings, for an error."""
    if not any(column.heading for column in columns):
        return "There are no headings. If the file does have them, give --header-line."
    headings = ", ".join(f"{column.number} '{column.heading[:50]}'" for column in columns[:20])
    return f"The headings are: {headings}{' and more' * (len(columns) > 20)}."
