"""The record of a tension test."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fatigue_cli.base.units import STRESS_UNITS, find_unit
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.fitting.tension_end import find_restart, find_spike
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings.meanings import is_stroke, terms
from fatigue_cli.files.lab.channels import (
    GAUGES,
    check_extension,
    is_measured,
    is_true,
    quantity_of,
    without_copies,
)
from fatigue_cli.files.lab.reading import NOT_GIVEN, LabTable, Reading, listed, strain_unit_named, unit_name
from fatigue_cli.files.lab.stated import implied_area, stated_in, typical, warn_of_sizes
from fatigue_cli.files.source import Source
from fatigue_cli.files.tables.heading_rows import read_table
from fatigue_cli.files.tables.options import ReadOptions

ROLES = ("engineering_stress", "true_stress", "force", "engineering_strain", "true_strain", "extension")


@dataclass(frozen=True)
class TensionTable:
    source: Source
    strain: Floats  # engineering, as fractions
    stress: Floats  # engineering, in `stress_unit`
    lines: list[int]
    readings: tuple[Reading, ...]
    stress_unit: str | None  # None where neither the table nor the user says
    warnings: tuple[str, ...]
    temperature: float | None = None  # °C, where the file states it


def read_tension_test(
    path: str,
    choices: Mapping[str, str],
    strain_unit: str | None,
    stress_unit: str | None,
    options: ReadOptions,
    area: float | None = None,
    gauge_length: float | None = None,
) -> TensionTable:
    """Read a tension record as engineering stress and strain.

    A column of force needs `area` in mm², and a column of extension needs `gauge_length` in mm.
    """
    table = LabTable(read_table(path, options), choices, ROLES)
    stress_role, column = _find(table, "stress", "force", area is not None, "--area")
    stress = _numbers(table, column)
    if area:
        result_unit: str | None = table.stress_unit([], stress_unit) or "MPa"
        stress *= table.stress_per_force(column, stress_role, area) / STRESS_UNITS[str(result_unit)]
    else:
        unit = table.unit(column, stress_role, "stress", find_unit(stress_unit or ""))
        result_unit = table.stress_unit([column], stress_unit)
        stress *= unit.factor / STRESS_UNITS[result_unit or "MPa"] if unit else 1
        table.note(column, stress_role, unit.symbol if unit else "MPa")
    strain = _strain(table, strain_unit, gauge_length)
    if stress_role == "true_stress":
        stress /= np.maximum(1 + strain, 1e-9)  # a strain of −1 or less is refused later
    if (restart := find_restart(strain, stress)) is not None:
        message = "the stress and strain start again from zero. Give each tension test a file of its own."
        raise table.error(message, table.cells.rows[restart])
    if (spike := find_spike(strain, stress)) is not None:
        raise table.error(
            f"the stress jumps to {stress[spike]:.4g} for one sample, which would be read as the ultimate "
            "strength. Fix the line, or remove it.",
            table.cells.rows[spike],
        )
    found = stated_in(table)
    for each in (each for each in _named(table, "stress") if area and not is_true(each)):
        force = np.abs(stress).max() * (area or 0) * STRESS_UNITS[str(result_unit)]
        found += implied_area(each, table.values(each), force)
    warn_of_sizes(table, found, area, gauge_length)
    degrees = typical(found).get("temperature")
    lines = [row.line for row in table.cells.rows]
    readings, warnings = table.all_readings(), tuple(table.warnings)
    return TensionTable(table.cells.source, strain, stress, lines, readings, result_unit, warnings, degrees)


def _strain(table: LabTable, strain_unit: str | None, gauge_length: float | None) -> Floats:
    role, column = _find(table, "strain", "extension", gauge_length is not None, "--gauge-length")
    values = _numbers(table, column, may_stop=True)
    table.check_stroke(column)
    if gauge_length:
        check_extension(
            table, role, column, [each for each in _named(table, "strain") if not is_stroke(each)]
        )
        return values * table.millimetres(column, role) / gauge_length
    unit = table.unit(column, role, "strain", strain_unit_named(strain_unit))
    if unit is None and values.max() > 1:
        remedy = "Give --strain-unit %, microstrain or fraction."
        raise table.error(f"{column.label} reaches {values.max():g}, which is large for a fraction. {remedy}")
    table.note(column, role, unit_name(unit))
    values *= unit.factor if unit else 1
    return np.expm1(np.minimum(values, 100)) if role == "true_strain" else values


def _find(table: LabTable, quantity: str, raw: str, sized: bool, size_option: str) -> tuple[str, Column]:
    """The role and column of the stress or strain that `quantity` names.

    If the user gave the specimen's size (`sized`), the force or extension that `raw` names is found instead.
    """
    engineering, true = f"engineering_{quantity}", f"true_{quantity}"
    roles, others = ((raw,), (engineering, true)) if sized else ((engineering, true), (raw,))
    chosen = [(role, column) for role in roles if (column := table.chosen.get(role))]
    if len(chosen) > 1:
        raise table.error(f"give --column for one of {engineering} and {true}, not both.")
    for role, column in chosen:
        if role == engineering and is_true(column):
            table.warn(
                "true-kept", f"{column.label} is read as true {quantity}, as its heading says.", column
            )
            return true, column
        return role, column
    columns = [] if any(map(table.chosen.get, others)) else _named(table, raw if sized else quantity)
    columns = without_copies(columns)
    if len(columns) == 1:
        table.check_words(columns[0], role := roles[-1] if is_true(columns[0]) else roles[0], GAUGES)
        return role, columns[0]
    name, option = raw if sized else quantity, f"--column {roles[0]}=NUMBER"
    if columns:
        found = " and ".join(column.label for column in columns[:5])
        raise table.error(f"{found} could each be the {name}. Choose with {option}.")
    otherwise = f"Leave {size_option} out" if sized else f"Give {size_option} for a column of {raw}"
    raise table.error(
        f"has no column of {name}. {listed(table.cells.columns)} {otherwise}, or name one with {option}."
    )


def _named(table: LabTable, quantity: str) -> list[Column]:
    """The columns that may hold `quantity`. The stroke counts only where there is no extensometer."""
    columns, strokes = [], []
    for column in table.free_columns:
        found = set(terms(column.name))
        if not is_measured(column) or found & {"amplitude", "range"}:
            continue
        holds = quantity_of(column) == quantity
        if is_stroke(column) and (holds or (quantity == "extension" and "strain" not in found)):
            strokes.append(column)
        elif holds:
            columns.append(column)
    return columns or strokes


def _numbers(table: LabTable, column: Column, may_stop: bool = False) -> Floats:
    """A column's numbers. With `may_stop`, empty cells at the end repeat the last reading."""
    values, texts = [], table.texts(column)
    given = [at for at, text in enumerate(texts) if text.lower() not in NOT_GIVEN]
    if may_stop and given:
        texts[given[-1] :] = [texts[given[-1]]] * (len(texts) - given[-1])
    for row, text in zip(table.cells.rows, texts, strict=True):
        value = table.cells.number(text)
        if value is None or abs(value) > 1e30:
            raise table.error(
                f"'{text[:40]}' in {column.label} is not a reading. Fix the line, or remove it.", row
            )
        values.append(value)
    return np.array(values)
