"""The columns of a table of tests that are not fitted: names, moduli, units, status and remarks."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fatigue_cli.base.quantities import parse_quantity
from fatigue_cli.base.units import MILLIMETRES, STRESS_UNITS, find_unit
from fatigue_cli.base.warnings import as_notice
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.materials.plausibility import MODULUS_RANGE_MPA
from fatigue_cli.core.materials.temperature import ROOM
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings.meanings import meanings, terms
from fatigue_cli.files.lab.reading import NOT_GIVEN, LabTable
from fatigue_cli.files.tables.cells import CellRow

SAME_TEMPERATURE = 30  # degrees; tests that lie further apart are not one series
SERIES = frozenset(["material", "alloy", "grade", "werkstoff", "environment", "kt"])
_TEMPERATURES = frozenset(["temperature", "temp", "temperatur"])
_HEATED = frozenset(["furnace", "oven", "chamber", "thermocouple"])
NOT_OF_TEST = re.compile(
    r"(?i)temper(ing|ed|\b)|anneal|(?<![a-z])(age|aged|age?ing|ht|hip|rise)(?![a-z])|austeni|quench|treat"
    r"|solution|normali[sz]|relie[fv]|expos|transition|preheat|[Δ∆]|interpass|build|charpy|extrusion"
    # A process, such as rolling or sintering.
    r"|(?<![a-z])(?!test|operat|heat|cool|work|cycl|load|measur|read|sett|hold|runn|surround|bend|spr|bear)"
    r"[a-z]{2,}ing[ _]temp"
)
_STATED_RATIO = re.compile(
    r"(?:\bR|(?i:(?:stress|load|R)[ -]ratio))\s*[=:,;\s]\s*(-?\d++(?:[.,]\d++)?+)"
    r"(?! ?(?:[mµμu]m|in|inch)(?:$|[,;.)]))"
)
# Tests that are not axial tests of smooth specimens: the warning's code, how a table says so, and the text.
_OTHER_TESTS = (
    (
        "notched-tests",
        re.compile(r"(?i)\b(k_?t|scf|stress concentration( factor)?)[\s:=,;]+(1[.,][1-9]|[2-9]|1\d)"),
        "shows notched specimens, so the constants include the notch. Use them only with nominal stresses "
        "at such a notch, and give no --kt.",
    ),
    (
        "torsion-tests",
        re.compile(r"(?i)[#:=,;]\s*(pure |reversed )?torsion(al)?( tests?| loading)?[\s,;]*$"),
        "shows torsion, but the fit takes every test as axial. Give equivalent stresses and strains.",
    ),
)
REVERSED = 0.1  # of the amplitude; a test with no larger a mean counts as fully reversed
FEWEST_IN_SERIES = 3  # tests
_ROOM = ("rt", "room", "ambient")
_INVALID = re.compile(
    r"(?i)invalid|not valid|ungültig|\bvoid\b|(?<!no )(?<!not )(?<!anti.)(?<!anti)buckl|discard"
    r"|exclude|reject|(outside|out of) (the |of )*(gauge|gage)|(in|at) (the )?(grip|thread|knife)"
)


def drop_errors(table: LabTable) -> None:
    """Leave out the rows of `fatigue reduce` for specimens that it could not reduce."""
    status = [column for column in table.cells.columns if column.heading == "status"]
    rows = table.cells.rows
    errors = [row for row in rows if status and row.cells[status[0].number - 1] == "error"]
    if errors and len(errors) < len(rows):
        table.cells = replace(table.cells, rows=[row for row in rows if row not in errors])
        lines = f"line{'s' * (len(errors) > 1)} {', '.join(str(row.line) for row in errors[:8])}"
        table.warn("error-rows", f"a specimen whose status is 'error' is left out, on {lines}.")


def take_units_from_cells(table: LabTable) -> None:
    """A column `stress_unit`, as `reduce` writes, gives the unit of stresses whose headings do not."""
    for source in (column for column in table.free_columns if meanings(column) == ("stress_unit",)):
        unit, *others = {find_unit(text) for text in table.texts(source)}
        if others or unit is None or unit.quantity != "stress":
            raise table.error(f"{source.label} must hold one unit of stress throughout, such as MPa.")
        table.note(source, "stress_unit")
        table.warnings = [each for each in table.warnings if as_notice(each).code != "unit-in-cells"]
        for column in table.cells.columns:
            roles = [role for role, each in table.chosen.items() if each == column] or meanings(column)
            if not column.unit_text and any(role == "modulus" or "stress" in role for role in roles):
                table.units.setdefault(column.number, unit)


def median_modulus(
    table: LabTable, asked: str | None, result_unit: str | None
) -> tuple[float | None, str | None]:
    """The median of a column of moduli, and the unit of the results if only that column shows it."""
    named = (column for column in table.free_columns if meanings(column) == ("modulus",))
    if (column := table.chosen.get("modulus", next(named, None))) is None:
        return None, None
    values = [value for text in table.texts(column) if (value := table.cells.number(text))]
    unit = table.stated_unit(column) or (
        None if column.unit_text else find_unit(asked or result_unit or "MPa")
    )
    in_mpa = float(np.median(values)) * unit.factor if values and unit and unit.quantity == "stress" else 0
    if unit is None or not MODULUS_RANGE_MPA[0] <= in_mpa <= MODULUS_RANGE_MPA[1]:
        if "modulus" in table.chosen:
            remedy = f"Give its unit, as in --column modulus={column.number}:GPa."
            raise table.error(f"{column.label} is not a possible modulus for a metal. {remedy}")
        return None, None
    table.note(column, "modulus", unit.symbol)
    # The unit of the modulus does not settle the unit of stresses that have none.
    no_stress = not any("stress" in (each.role or "") for each in table.readings.values())
    own = table.stress_unit([column], asked) if no_stress else None
    return in_mpa / STRESS_UNITS[result_unit or own or "MPa"], own


def temperature_series(table: LabTable) -> dict[float | None, list[CellRow]]:
    """The rows at each temperature in °C, coldest first. With no column of temperatures, the key is None."""
    heated = specimen_temperatures(table.free_columns)
    column = table.chosen.get("temperature", heated[0] if len(heated) == 1 else None)
    if column is None:
        return {None: list(table.cells.rows)}
    found = []
    for row, text in zip(table.cells.rows, table.texts(column), strict=True):
        number = table.cells.number(text)
        written = (
            "20C"
            if text.lower() in _ROOM
            else text
            if number is None
            else f"{number}{column.unit_text or ''}"
        )
        if (degrees := parse_quantity(written, "temperature")) is None:
            if "temperature" in table.chosen:
                raise table.error(
                    f"{column.label} has '{text[:40]}', which is not a temperature. Correct it.", row
                )
            return {None: list(table.cells.rows)}
        found.append(degrees)
    ordered = np.sort(found)
    series = np.split(ordered, np.flatnonzero(np.diff(ordered) > SAME_TEMPERATURE / 2) + 1)
    if np.ptp(ordered) <= SAME_TEMPERATURE:
        series = [ordered]
    elif max(map(np.ptp, series)) > SAME_TEMPERATURE or min(map(len, series)) < FEWEST_IN_SERIES:
        # They cannot be fitted apart, and `warn_of_unused` says that they are pooled.
        return {None: list(table.cells.rows)}
    if not column.unit_text and any(table.cells.number(text) is not None for text in table.texts(column)):
        if len(series) == 1:
            return {None: list(table.cells.rows)}
        table.warn(
            "temperature-unit", f"{column.label} has no unit, so °C is assumed. Add the unit to its heading."
        )
    table.note(column, "temperature", column.unit_text)
    return {
        round(float(np.median(each)), 2): [
            row
            for row, degrees in zip(table.cells.rows, found, strict=True)
            if each[0] <= degrees <= each[-1]
        ]
        for each in series
    }


def is_temperature(column: Column) -> bool:
    found, unit = set(terms(column.name)), column.unit_text
    # Alone, a T may be a thickness or a time, and a C or a K need not be degrees.
    is_symbol = re.fullmatch(r"T[ _]?(?i:c|max|min|mean|test)?[ _]?\d*", column.name)
    if (is_symbol or found & _HEATED) and unit and parse_quantity(f"1 {unit}", "temperature"):
        return True
    return bool(found & _TEMPERATURES or unit in ("°C", "°F") or column.name in ("T_C", "T_degC"))


def specimen_temperatures(columns: Iterable[Column]) -> list[Column]:
    """The columns of test temperature. A heat treatment's is not one, and the room's is a last resort."""
    found = [each for each in columns if is_temperature(each) and not NOT_OF_TEST.search(each.name)]
    return [each for each in found if {*_ROOM, "lab"}.isdisjoint(terms(each.name))] or found


def is_hot_or_cold(degrees: float | None) -> bool:
    """Whether a temperature in °C is far from room temperature."""
    return degrees is not None and not ROOM[0] - SAME_TEMPERATURE <= degrees <= ROOM[1] + SAME_TEMPERATURE


def warn_of_unused(table: LabTable, has_life: bool) -> None:
    """Warn where a column that the fit ignores shows that some rows do not belong in it."""
    unused = [column for column in table.free_columns if column.number not in table.readings]
    if unused and not has_life:
        text = (
            "no heading names the life. If a column has it, give --column cycles=NUMBER or reversals=NUMBER."
        )
        table.warn("no-life-column", text)
    remarks = [(f"line {n}", table.cells.lines.get(n, "")) for n in range(1, table.cells.header.start)]
    remarks += [(each.label, f"{each.name}: {text}") for each in unused for text in set(table.texts(each))]
    for code, pattern, text in _OTHER_TESTS:
        if place := next((place for place, remark in remarks if pattern.search(remark[:500])), None):
            table.warn(code, f"{place} {text}")
    for line in range(1, table.cells.rows[0].line):
        said = _STATED_RATIO.search(table.cells.lines.get(line, ""))
        if said and _has_mean(R := float(said[1].replace(",", "."))) and R < 0.9:  # not a radius or a fit's R
            text = f"line {line} gives R = {R:g}, but the fit takes every test as fully reversed."
            table.warn("not-fully-reversed", text)
    for column in unused:
        found, texts = set(terms(column.name)), set(table.texts(column)) - NOT_GIVEN
        numbers = {number for text in texts if (number := table.cells.number(text)) is not None}
        stated = [x for text in texts if (x := table.cells.number(text.split("=")[-1].strip())) is not None]
        is_a_ratio = found - {"stress", "strain", "load"} == {"amplitude", "ratio"}  # amplitude over mean
        if any(abs(x) < 1 / REVERSED if is_a_ratio else is_ratio(column) and _has_mean(x) for x in stated):
            fault = "shows a mean stress" if is_a_ratio else "is not -1 throughout"
            text = f"{column.label} {fault}, but the fit takes every test as fully reversed."
            table.warn("not-fully-reversed", text, column)
        heated = is_temperature(column) and not found & {"rise", "delta"}
        spread = max(numbers) - min(numbers) if numbers else 0
        words = len({text.lower() for text in texts if table.cells.number(text) is None}) + bool(numbers)
        if (heated and (spread > SAME_TEMPERATURE or words > 1)) or (found & SERIES and len(texts) > 1):
            text = f"{column.label} differs between the rows, but they are all fitted as one series."
            table.warn("mixed-series", f"{text} Put each series in a file of its own.", column)
        elif (
            "temperature" not in table.chosen
            and column in specimen_temperatures(table.free_columns)[:1]
            and is_hot_or_cold(
                parse_quantity(f"{max(numbers, default='')} {column.unit_text or '°F'}", "temperature")
            )
        ):
            table.warn(
                "test-temperature",
                f"{column.label} is not used, so the fit is taken to be for room temperature. Give a "
                f"temperature in every row, a unit in the heading, and --column temperature={column.number}.",
                column,
            )
    warn_of_invalid(table, unused)


def warn_of_invalid(table: LabTable, unused: Iterable[Column]) -> None:
    """Warn of rows that a flag or a remark marks as not valid."""
    for column in (each for each in unused if {"valid", "validity"}.intersection(terms(each.name))):
        if {text.lower() for text in table.texts(column)} & {"n", "no", "false", "0"}:
            text = f"{column.label} marks a test as not valid, but it is fitted like the others."
            table.warn("invalid-test", f"{text} To leave it out, start its line with # and a space.", column)
    for row in table.cells.rows:
        if remark := next(filter(_INVALID.search, row.cells), None):
            text = f"the test on line {row.line} is marked '{remark[:40]}', but is fitted like the others."
            table.warn("invalid-test", f"{text} To leave it out, start its line with # and a space.")


def _has_mean(R: float) -> bool:
    return abs(1 + R) > REVERSED * abs(1 - R)


def is_ratio(column: Column) -> bool:
    """Whether the heading names R, the ratio of the minimum to the maximum."""
    rest = set(terms(column.name)) - {"strain", "stress", "load", "force", "test", "value", "s"}
    if column.unit_text in MILLIMETRES:  # a radius
        return False
    return bool(rest) and (rest <= {"r", "ratio"} or "spannungsverhältnis" in column.name.lower())


def row_groups(table: LabTable, lives: Floats) -> dict[str, Flags]:
    """The groups of rows that each column outside the fit marks out, by words that describe the group."""
    groups = {}
    for column, reading in zip(table.columns, table.all_readings(), strict=True):
        if reading.role not in (None, "specimen", "modulus"):
            continue
        texts, values = table.texts(column), table.values(column)
        if len(set(texts)) > 2 and (np.diff(values[np.argsort(lives)]) >= 0).all():
            continue  # it follows from the life, as the days that a test ran do
        stems = [re.sub(r"\d+\D*$", "…", text) for text in texts]  # L1 and L2, beside T1 and T2
        for labels in (texts, stems) if np.isnan(values).any() else (texts,):
            for label, count in Counter(labels).most_common(20):
                if FEWEST_IN_SERIES <= count < len(labels):
                    groups[f"{column.label} is '{label[-40:]}'"] = np.array(labels) == label
        ordered = np.unique(values[np.isfinite(values)])
        for at in np.flatnonzero(np.diff(ordered) > (ordered[-1:] - ordered[:1]) / 2):  # measured values
            groups[f"{column.label} is above {ordered[at]:g}"] = values > ordered[at]
    return groups


def specimen_names(table: LabTable) -> list[str | None]:
    """The name of each row's specimen, or None."""
    free = [column for column in table.free_columns if column.number not in table.readings]
    named = (
        column
        for column in free
        if {"specimen", "sample", "id", "spec", "file"}.intersection(terms(column.name)[:1])
    )
    column = table.chosen.get("specimen", next((each for each in named if not each.unit_text), None))
    if column is None:
        return [None] * len(table.cells.rows)
    table.note(column, "specimen")
    texts = table.texts(column)
    if column.heading == "file":
        texts = [re.split(r"[/\\]", text)[-1] for text in texts]
    return [text[:40] or None for text in texts]
