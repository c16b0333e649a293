"""Tables of levels, turned into the nodes of a YAML program."""

import re
from collections.abc import Iterable

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice, as_notice
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings.meanings import cycles_per_count, is_scaled, level_key
from fatigue_cli.files.headings.vocabulary import COUNT_MULTIPLIER, RUNNING_TOTAL
from fatigue_cli.files.load_units import check_unit, meaning_of, read_unit, settled_input
from fatigue_cli.files.tables.cells import CellRow, CellTable
from fatigue_cli.files.yaml_nodes import Node

_LOADS = ("amplitude", "max", "min")
_FORMS = ({"amplitude", "cycles"}, {"amplitude", "cycles", "mean_stress"}, {"max", "min", "cycles"})
_REMEDY = (
    "Give the columns strain_amplitude,cycles (and mean_stress if you wish) or max,min,cycles for levels, "
    "range,mean,count for a histogram, or history,repeats for a schedule."
)


def read_level_table(
    table: CellTable, input: str | None, unit: str | None, scaled: bool
) -> tuple[Node, list[str]]:
    """The program, and any warnings. `unit` is what --unit says, and overrides the header.

    A value whose column has a unit is converted, to MPa or mm/mm, and the program says so.
    """
    path = table.source.path
    columns = _columns(table, path)
    loads = [columns[key] for key in _LOADS if key in columns]
    for column in loads:
        meaning = meaning_of(column, path, input, unit, "MPa")
        if meaning.warnings:
            raise InputError(f"{path}: '{column.name}' is not a {input}, as --input or another column says.")
        input = settled_input(meaning, column, path, scaled)
    overridden = (given := read_unit(unit)) and given.quantity
    if not overridden and len({column.unit is None for column in loads}) > 1:
        raise InputError(f"{path}: only one of max and min has a unit. Put the unit in both headings.")
    if mean := columns.get("mean_stress"):
        check_unit(meaning_of(mean, path, None, None, "MPa"), mean, path)
        if mean.unit and mean.unit.quantity != "stress":
            raise InputError(f"{path}: the unit of mean_stress is not a stress. Fix the header.")
    converted = {
        key: column.unit.quantity
        for key, column in columns.items()
        if column.unit and column.unit.quantity in {"stress", "strain"} - {overridden} and key != "cycles"
    }
    per_count = count_factor(columns["cycles"], path)
    steps = [_step(table, row, columns, converted, per_count) for row in table.rows]
    top = {"input": Node(input, path, 1), "block": Node(steps, path, 1)}
    top |= {"units": Node("MPa", path, 1)} if "stress" in converted.values() else {}
    warnings = [each for each in table.warnings if not (unit and as_notice(each).code.startswith("unit-in-"))]
    return Node(top, path, 1, "the program"), [*warnings, *title_warnings(table, [columns["cycles"]])]


def count_factor(column: Column, path: str) -> float:
    """The cycles in one unit of a column of counts: 1, or 0.5 for half cycles. A multiplier is refused."""
    if is_scaled(column, RUNNING_TOTAL):
        raise InputError(f"{path}: '{column.heading}' is not a plain count. Give each row's own cycles.")
    if is_scaled(column, COUNT_MULTIPLIER) or column.unit:
        raise InputError(f"{path}: '{column.heading}' is not a plain count. Write the cycles out in full.")
    return cycles_per_count(f"{column.name} ({column.unit_text})" if column.unit_text else column.name, path)


def title_warnings(
    table: CellTable, counts: Iterable[Column], header_line: int | None = None
) -> list[Notice]:
    """A warning if a title speaks of half cycles, though the columns of `counts` are read as whole cycles."""
    path = table.source.path
    if any(count_factor(column, path) != 1 for column in counts):
        return []
    for line in range(1, header_line or table.header.start):
        # '5000 reversals' only gives the length of the history that was counted.
        if found := re.search(
            r"(?i)(?<!\d )\b(half[\s_-]*cycles|reversals|2Nf?)\b(?!\W*\d)", table.lines.get(line, "")
        ):
            text = (
                f"the title says '{found[0]}', but the counts are read as whole cycles. If they are half "
                "cycles, add '(half cycles)' to their heading, or to the corner of a matrix."
            )
            return [Notice("half-cycles-in-title", f"{path}, line {line}: {text}", path)]
    return []


def _columns(table: CellTable, path: str) -> dict[str, Column]:
    if not table.has_header:
        raise InputError(
            f"{path}: has no header. {_REMEDY} A matrix names its axes in its corner, as in range/mean. A "
            "YAML program's name ends in .yaml."
        )
    columns: dict[str, Column] = {}
    for column in table.columns:
        if (key := level_key(column)) is None:
            if all(table.number(row.cells[column.number - 1]) is None for row in table.rows):  # remarks
                continue
            raise InputError(f"{path}: the column '{column.name}' is unknown. {_REMEDY}")
        if key in columns:
            raise InputError(f"{path}: two columns give the {key}. Remove either column.")
        if key:
            columns[key] = column
    if columns.keys() - {"name"} not in _FORMS:
        raise InputError(f"{path}: these are not the columns of a block program. {_REMEDY}")
    return columns


def _step(
    table: CellTable, row: CellRow, columns: dict[str, Column], converted: dict[str, str], per_count: float
) -> Node:
    path = table.source.path
    values = {"mean_stress": "0"} if "amplitude" in columns else {}
    for key, column in columns.items():
        cell = row.cells[column.number - 1]
        number, place = table.number(cell), f"{path}, line {row.line}: {column.name} is '{cell[:40]}'"
        if key == "name":
            values |= {key: cell} if cell else {}
        elif number is None:
            raise InputError(f"{place}, not a number. Fix it.")
        elif key == "cycles" and "max" in columns and number > 0 and number * per_count % 1:
            raise InputError(
                f"{place}, but levels that follow each other need whole cycles. If these are counted "
                "cycles in no order, name the columns from,to,"
                + ("count." if per_count == 1 else "half cycles.")
            )
        elif key in converted and column.unit:
            values[key] = repr(number * column.unit.factor) + (" mm/mm" if converted[key] == "strain" else "")
        else:
            values[key] = repr(number * per_count if key == "cycles" else number)
    return Node({key: Node(value, path, row.line) for key, value in values.items()}, path, row.line)
