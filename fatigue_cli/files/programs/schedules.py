"""A schedule: a table with a row for each event, turned into the nodes of a YAML program."""

import re
from collections.abc import Collection

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.warnings import as_notice
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.headings.table_kinds import (
    HERTZ,
    LOADS,
    MAYBE_REPEATS,
    NUMBERS,
    REMARKS,
    SECONDS,
    schedule_key,
)
from fatigue_cli.files.histories.time_columns import seconds_in
from fatigue_cli.files.programs.level_tables import count_factor, title_warnings
from fatigue_cli.files.tables.cells import CellRow, CellTable
from fatigue_cli.files.yaml_nodes import Node

_AMOUNTS = ("hours", "minutes", "time", "km", "miles", "distance")  # of service
_WITH_UNITS = ("share", "length", "transverse_sensitivity")  # the unit in the heading goes with each number


def is_schedule(table: CellTable) -> bool:
    keys = set(map(schedule_key, table.columns))
    counts_events = bool(keys & {"repeats", "share"}) or keys.isdisjoint({"cycles", "count"})
    return bool(keys & {"history", "program"}) and counts_events


def read_schedule(table: CellTable, known: Collection[str]) -> tuple[Node, list[str]]:
    """The program, and any warnings. Each heading is one of the `known` keys of a step."""
    path, columns = table.source.path, dict[str, Column]()
    for column in table.columns:
        key = schedule_key(column)
        if key in REMARKS or not (column.heading or any(row.cells[column.number - 1] for row in table.rows)):
            continue
        if key not in known:
            hint = f"{suggestion(key, known)} A column of remarks may be named 'notes'."
            if key in MAYBE_REPEATS or "pass" in key.split("_"):
                hint = "If it gives the number of times that each event is applied, name it 'repeats'."
            if key in _AMOUNTS:
                hint = (
                    "Give 'repeats'; or give each event's 'share' of the whole, and the 'length' of one pass."
                )
            raise InputError(f"{path}: the column '{column.name}' is not a key of an event. {hint}")
        if key in columns:
            raise InputError(f"{path}: two columns give the {key}. Remove either column.")
        if key not in _WITH_UNITS and (key != "cycles" or count_factor(column, path) == 1):
            _check_unit(key, column, path)
        columns[key] = column
    steps = Node([_step(table, row, columns) for row in table.rows], path, 1)
    warnings = [each for each in table.warnings if as_notice(each).code != "unit-in-cells"]
    warnings += title_warnings(table, [columns["cycles"]]) if "cycles" in columns else []
    return Node({"block": steps}, path, 1, "the program"), warnings


def _check_unit(key: str, column: Column, path: str) -> None:
    unit = (column.unit_text or "").lower()
    if unit in vocabulary.NO_UNIT or (key in SECONDS and seconds_in(unit)) or (key in HERTZ and unit == "hz"):
        return
    wanted = "plain numbers, such as 0.8 for 80%" if key == "scale" else "plain numbers"
    if key in (*SECONDS, *HERTZ):
        wanted = "s, min or h" if key in SECONDS else "Hz"
    elif key in (*LOADS, "offset"):
        wanted = "the unit that --unit or the card gives"
    raise InputError(
        f"{path}: the column '{column.name}' cannot take that unit, {column.unit_text}. Write its values in "
        f"{wanted}, and take {column.unit_text} out of the table."
    )


def _step(table: CellTable, row: CellRow, columns: dict[str, Column]) -> Node:
    """An empty cell leaves its key out."""
    path, values = table.source.path, {}
    for key, column in columns.items():
        if cell := row.cells[column.number - 1]:
            if key in _WITH_UNITS:
                cell = _with_unit(table, cell, column)
            number = table.number(cell) if key in NUMBERS else None
            if number is not None and key in SECONDS:
                number *= seconds_in((column.unit_text or "").lower()) or 1.0
            if number is not None and key == "cycles":
                number *= count_factor(column, path)
            if key == "repeats" and number is not None and number > 0 and number % 1:
                raise InputError(
                    f"{path}, line {row.line}: repeats is {number:g}, but must be a whole number. To keep "
                    "the mix of events, multiply the repeats of every row by a factor such as 10, or give "
                    "shares."
                )
            values[key] = Node(cell if number is None else repr(number), path, row.line)
    if values.keys().isdisjoint({"repeats", "share", "cycles"}):
        for key, remedy in (("share", "Give a share, or 0"), ("repeats", "Give a number, or 0")):
            if key in columns:
                raise InputError(f"{path}, line {row.line}: has no {key}. {remedy} to leave the event out.")
    return Node(values, path, row.line)


def _with_unit(table: CellTable, cell: str, column: Column) -> str:
    """A cell as a program would write it: with a decimal point, and with its own unit or its heading's."""
    digits, unit = re.findall(r"(?s)^([-+\d.,\s]*(?:[eE][-+]?\d+)?)(.*)", cell)[0]
    if (number := table.number(digits.strip())) is None:
        return cell
    if not unit and (column.unit_text or "").lower() not in vocabulary.NO_UNIT:
        unit = column.unit_text
    return f"{number!r} {unit}".strip()
