"""A table of constant-amplitude fatigue tests."""

import math
import re
import unicodedata
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.units import STRESS_UNITS, Unit, find_unit
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.fitting.fit import Specimens
from fatigue_cli.core.materials.plausibility import STRONGEST_MPA
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings.meanings import meanings, terms, unknown_terms
from fatigue_cli.files.lab.channels import channel_terms
from fatigue_cli.files.lab.exchange import is_exchange_file, read_exchange_file
from fatigue_cli.files.lab.reading import NOT_GIVEN, LabTable, Reading, listed, strain_unit_named, unit_name
from fatigue_cli.files.lab.runouts import find_runouts, reached_runout, warn_of_marks
from fatigue_cli.files.lab.side_columns import (
    REVERSED,
    drop_errors,
    is_hot_or_cold,
    is_ratio,
    median_modulus,
    row_groups,
    specimen_names,
    take_units_from_cells,
    temperature_series,
    warn_of_unused,
)
from fatigue_cli.files.lab.stated import stated_in, typical, warn_of_mean
from fatigue_cli.files.source import Source, line_name
from fatigue_cli.files.tables.heading_rows import read_table
from fatigue_cli.files.tables.options import ReadOptions

STRAINS = ("strain", "plastic_strain", "elastic_strain")
LEVELS = ("max_stress", "min_stress", "mean_stress")
# Each role's quantity, and the factor that converts it to an amplitude or to reversals.
QUANTITIES = {
    **{
        f"{name}_{kind}": (name, factor)
        for name in (*STRAINS, "stress")
        for kind, factor in (("amplitude", 1), ("range", 0.5))
    },
    "cycles": ("life", 2),
    "reversals": ("life", 1),
    **{level: (level, 1) for level in LEVELS},
}
ROLES = (*QUANTITIES, "runout", "failed", "specimen", "modulus", "temperature")
# With no unit given, strain amplitudes are fractions only if the smallest and the largest are under these.
LARGEST_FRACTIONS = (0.03, 0.2)
_NUMBERING = frozenset(["number", "num", "no", "nr", "id", "index", "code", "group"])
_LOWER_BOUND = re.compile(r"(?:>=?|≥)\s*(.+)|(.+?)\s*(?:\+|\(?(?:run[\s-]?out|r/?o|dnf)\)?)", re.IGNORECASE)


@dataclass(frozen=True)
class FatigueTable:
    """A table of tests as read. Its arrays and lists have an entry for each test."""

    source: Source
    specimens: Specimens  # as given: strains as fractions, stresses in `stress_unit`
    mean_stress: Floats
    lines: list[int]
    names: list[str | None]  # of the specimens
    readings: tuple[Reading, ...]
    stress_unit: str | None  # None where neither the table nor the user says
    modulus: float | None  # the median of a column of moduli, in `stress_unit`
    warnings: tuple[str, ...]
    groups: Mapping[str, Flags]  # that the other columns mark out
    temperature: float | None = None  # °C

    def place(self, position: int) -> str:
        name = self.names[position]
        return line_name(self.source.path, self.lines[position]) + (f" (specimen {name})" if name else "")


class _Values(NamedTuple):
    column: Column
    role: str
    values: Floats
    beyond: Flags  # the cells that give only a lower bound
    unit: str | None


def read_fatigue_tests(
    path: str,
    choices: Mapping[str, str],
    strain_unit: str | None,
    stress_unit: str | None,
    options: ReadOptions,
    runout_cycles: float | None = None,
) -> list[FatigueTable]:
    """The tests at each temperature, coldest first.

    `choices` gives a column for any role in ROLES; the headings settle the rest.
    A test that reached `runout_cycles` is a run-out, as well as any that the table marks as one.
    """
    cells = read_exchange_file(path) if is_exchange_file(path) else read_table(path, options)
    table = LabTable(cells, choices, ROLES)
    drop_errors(table)
    found = []
    for temperature, rows in temperature_series(table).items():
        own = copy(table)
        own.cells, own.warnings, own.readings = (
            replace(table.cells, rows=rows),
            [*table.warnings],
            {**table.readings},
        )
        if temperature is None and "temperature" not in table.chosen:
            said = typical(stated_in(table, table.columns)).get("temperature")
            if is_hot_or_cold(said):
                text = f"a line above the headings gives {said:.0f} °C, but the fit is for room temperature."
                own.warn("test-temperature", f"{text} Add a column 'temperature (C)'.")
        found.append(replace(_series(own, strain_unit, stress_unit, runout_cycles), temperature=temperature))
    return found


def _series(
    table: LabTable, strain_unit: str | None, stress_unit: str | None, runout_cycles: float | None
) -> FatigueTable:
    take_units_from_cells(table)
    roles = _roles(table)
    stresses = [column for column, role in roles if "stress" in role]
    result_unit = table.stress_unit(stresses, stress_unit)
    found: dict[str, _Values] = {}
    for column, role in roles:
        values = _read(table, column, role, strain_unit_named(strain_unit), stress_unit, result_unit)
        first = found.setdefault(QUANTITIES[role][0], values)
        _refuse_disagreement(table, first, values)
    if (peak := found.get("max_stress")) and "min_stress" not in found:
        lacks = "stress" not in found or (np.isnan(found["stress"].values) & ~np.isnan(peak.values)).any()
        if lacks and found.keys().isdisjoint(STRAINS):  # beside a strain, R may be the ratio of the strains
            found |= _minimum_by_ratio(table, peak)
        if (middle := found.get("mean_stress")) and (middle.values < peak.values).any():
            found.setdefault("min_stress", middle._replace(values=2 * middle.values - peak.values))
    if ("max_stress" in found) != ("min_stress" in found):  # one alone gives no amplitude
        if not found.keys() & {"stress", *STRAINS}:
            raise table.error(
                "a peak stress alone gives no amplitude. Add a column of R, or of the other peak. If the "
                "tests are fully reversed, name the maximum with --column stress_amplitude=NUMBER."
            )
        side, peak = (1, found.pop("max_stress")) if "max_stress" in found else (-1, found.pop("min_stress"))
        if "stress" in found:  # the peak then gives the mean, and a minimum may be written without its sign
            mean = peak.values - side * found["stress"].values
            unsigned = np.isclose(peak.values, found["stress"].values, rtol=0.1) & (side < 0)
            found.setdefault("mean_stress", peak._replace(values=np.where(unsigned, 0, mean)))
    _refuse_mixed_units(table, found, strain_unit)
    for each in found.values():
        table.note(each.column, each.role, each.unit)
        if each.role in QUANTITIES:
            table.check_words(each.column, each.role, ("sm", "mittel"))
    modulus, modulus_unit = median_modulus(table, stress_unit, result_unit)
    result_unit = result_unit or modulus_unit
    absent = np.full(len(table.cells.rows), math.nan)
    total, plastic, elastic, stress, life, high, low, mean = (
        found[name].values if name in found else absent for name in (*STRAINS, "stress", "life", *LEVELS)
    )
    if (wrong := np.flatnonzero(high <= low)).size:
        raise table.error(
            "the maximum stress is not above the minimum. Check both columns.", table.cells.rows[wrong[0]]
        )
    if (wrong := np.flatnonzero(np.abs((high - low) / 2 - stress) > 0.1 * stress)).size:
        text = (
            f"on line {table.cells.rows[wrong[0]].line}, the amplitude from {found['stress'].column.label} "
            "is used, but is over 10% from half the range of the peaks. Check that it is not really a range."
        )
        table.warn("loads-differ", text)
    if "strain" in found and (wrong := np.flatnonzero((plastic > total) | (elastic > 1.1 * total))).size:
        message = (
            "the elastic or plastic strain exceeds the total. Check the units, and that no amplitude is "
            "really a range."
        )
        raise table.error(message, table.cells.rows[wrong[0]])
    runout = find_runouts(table, [column for column, _ in roles])
    if "life" in found:
        runout |= found["life"].beyond
    if runout_cycles is not None:
        runout |= reached_runout(table, life, runout_cycles, runout)
    names = specimen_names(table)
    warn_of_unused(table, "life" in found)
    if not found.keys() & {*LEVELS}:
        warn_of_mean(table, stated_in(table), stress * STRESS_UNITS[result_unit or "MPa"])
        for column in (each for each in table.free_columns if channel_terms(each.name) == {"mean", "strain"}):
            unit = column.unit or strain_unit_named(strain_unit)
            if (np.abs(table.values(column)) * (unit.factor if unit else 1) > REVERSED * total).any():
                text = (
                    "is not 0, but the fit takes every test as fully reversed. Add a column of mean stress."
                )
                table.warn("not-fully-reversed", f"{column.label} {text}", column)
    if not runout.any():
        warn_of_marks(table, life)
    return FatigueTable(
        table.cells.source,
        Specimens(
            total, np.where(np.isnan(stress), (high - low) / 2, stress), plastic, elastic, life, runout
        ),
        np.where(np.isnan(mean), (high + low) / 2, mean),
        [row.line for row in table.cells.rows],
        names,
        table.all_readings(),
        result_unit,
        modulus,
        tuple(table.warnings),
        row_groups(table, life),
    )


def _minimum_by_ratio(table: LabTable, high: _Values) -> dict[str, _Values]:
    """The minimum stress, where a column gives R in its place."""
    for column in table.free_columns:
        if is_ratio(column):
            ratios, beyond = _numbers(table, column, "min_stress")
            return {"min_stress": _Values(column, "stress_ratio", ratios * high.values, beyond, None)}
    return {}


def _roles(table: LabTable) -> list[tuple[Column, str]]:
    """The (column, role) pairs of loads and lives. A heading ambiguous by a factor of 2 is refused."""
    chosen = {role: column for role, column in table.chosen.items() if role in QUANTITIES}
    settled = {QUANTITIES[role][0] for role in chosen}
    roles = [(column, role) for role, column in chosen.items() if column]
    ambiguous = []
    for column in table.free_columns:
        named = ("mean_stress",) if channel_terms(column.name) == {"mean", "stress"} else meanings(column)
        options = [role for role in named if role in QUANTITIES and QUANTITIES[role][0] not in settled]
        if not any(char.isdigit() for text in table.texts(column) for char in text):
            continue
        if len(options) > 1 and "cycles" not in options and _NUMBERING.intersection(terms(column.name)):
            continue  # 'Stress level number' numbers the levels, and holds no stress
        if len(options) == 1:
            roles.append((column, options[0]))
        elif options:
            ambiguous.append((column, options))
    if "life" not in settled | {QUANTITIES[role][0] for _, role in roles}:
        roles += [(column, "cycles") for column in table.free_columns if _is_sorted_life(table, column)]
    # Beside 'Cycles', a heading such as 'Crack start (cycles)' is about something else.
    plain = {QUANTITIES[role][0] for column, role in roles if not unknown_terms(column.name)}
    for column, role in list(roles):
        if role not in chosen and QUANTITIES[role][0] in plain and unknown_terms(column.name):
            roles.remove((column, role))
            remedy = f"To fit that column, give --column {role}={column.number}."
            name = QUANTITIES[role][0].replace("_", " ")
            table.warn(
                "rival-column", f"{column.label} may also be the {name}, and is not used. {remedy}", column
            )
    known = {QUANTITIES[role][0] for _, role in roles}
    has_ratio = any(map(is_ratio, table.free_columns)) and known.isdisjoint(STRAINS)
    by_peaks = {"stress"} if "max_stress" in known and (known & {*LEVELS[1:]} or has_ratio) else set()
    questions = [
        f"{column.label}, give " + " or ".join(f"--column {role}={column.number}" for role in options)
        for column, options in ambiguous
        if QUANTITIES[options[0]][0] not in known | by_peaks
    ]
    if questions:
        tension = "" if "life" in known or len(questions) < 2 else " For a tension test, give --tension FILE."
        raise table.error(
            "a heading does not say whether it means an amplitude or a range, or cycles or reversals, so a "
            f"factor of 2 is uncertain. For {'. For '.join(questions)}.{tension}"
        )
    if len(known - {"mean_stress"}) < 2:
        raise table.error(
            f"a fit needs two of strain, plastic strain, stress and life. {listed(table.cells.columns)} "
            "Say what the columns are, as in --column strain_amplitude=1 --column cycles=2."
        )
    return roles


def _is_sorted_life(table: LabTable, column: Column) -> bool:
    """Whether a column `N` that was taken for row numbers, because it rises, really holds sorted lives."""
    if column.role != "index" or meanings(replace(column, role="value")) != ("cycles",):
        return False
    numbers = [number for text in table.texts(column) if (number := table.cells.number(text))]
    return bool(numbers) and max(numbers) - min(numbers) > 100 * len(numbers)


def _read(
    table: LabTable,
    column: Column,
    role: str,
    strain_unit: Unit | None,
    stress_unit: str | None,
    result_unit: str | None,
) -> _Values:
    """A column as amplitudes or reversals, with strains as fractions and stresses in `result_unit`."""
    quantity, factor = QUANTITIES[role]
    values, beyond = _numbers(table, column, role)
    values *= factor
    if quantity == "life":
        values *= (size := table.count_factor(column, role))
        if (short := np.flatnonzero(values < 1)).size:
            raise table.error("the life is less than 1 reversal. Fix it.", table.cells.rows[short[0]])
        return _Values(column, role, values, beyond, None if size == 1 else f"× {size:,.15g}")
    if quantity in STRAINS:
        unit = table.unit(column, role, "strain", strain_unit)
        values *= unit.factor if unit else 1
        _refuse_large_strains(table, column, values, unit)
        return _Values(column, role, values, beyond, unit_name(unit))
    unit = table.unit(column, role, "stress", find_unit(stress_unit or ""))
    values *= unit.factor / STRESS_UNITS[result_unit or "MPa"] if unit else 1
    if (largest := np.fmax.reduce(np.abs(values))) * STRESS_UNITS[result_unit or "MPa"] > STRONGEST_MPA:
        table.warn(
            "huge-stress",
            f"{column.label} reaches {largest:.4g} {result_unit or 'MPa'}, which is above the strength of "
            "any metal. Give its true unit, as in --column "
            f"{role}={column.number}:{'Pa' if largest > 1e6 else 'psi'}.",
            column,
        )
    return _Values(column, role, values, beyond, unit.symbol if unit else result_unit or "MPa")


def _numbers(table: LabTable, column: Column, role: str) -> tuple[Floats, Flags]:
    """A column's numbers, with NaN for unknown values, and flags for the lives written as lower bounds."""
    quantity, values, beyond = QUANTITIES[role][0], [], []
    for row, text in zip(table.cells.rows, table.texts(column), strict=True):
        bound = _LOWER_BOUND.fullmatch(text) if quantity == "life" else None
        plain = bound[1] or bound[2] if bound else text
        if role.endswith("amplitude"):
            plain = plain.removeprefix("±")
        value = table.cells.number(_with_exponent(plain))
        if text.lower() in NOT_GIVEN:
            value = math.nan
        elif quantity == "plastic_strain" and text[0] in "<≤" and table.cells.number(text[1:].strip("= ")):
            value = 0.0  # too small to measure, so it stays out of the plastic lines
        elif value is None:
            remedy = "Write a run-out as >1e6, and leave" if quantity == "life" else "Leave"
            message = f"'{text[:40]}' in {column.label} is not a number. {remedy} an unknown value empty."
            raise table.error(message, row)
        elif value <= 0 and quantity in ("strain", "elastic_strain", "stress", "life"):
            raise table.error(
                f"{column.label} is {text}, but must be above 0. Leave an unknown value empty.", row
            )
        elif abs(value) > 1e30 or 0 < abs(value) < 1e-30:
            raise table.error(f"{column.label} is {text[:40]}, which is not a possible test result.", row)
        values.append(value)
        beyond.append(bool(bound))
    return np.array(values), np.array(beyond)


def _with_exponent(text: str) -> str:
    """2.5×10^6 and 10⁷ as 2.5e6 and 1e7."""
    found = re.fullmatch(r"(?:([\d.,]+) ?[x×*·] ?)?10(?:\^([-−]?\d+)|(⁻?[⁰¹²³⁴-⁹]+))", text.strip())
    return f"{found[1] or 1}e{unicodedata.normalize('NFKC', found[2] or found[3])}" if found else text


def _refuse_large_strains(table: LabTable, column: Column, amplitudes: Floats, unit: Unit | None) -> None:
    known = amplitudes[amplitudes > 0]
    if (
        known.size
        and unit is None
        and (known.min() > LARGEST_FRACTIONS[0] or known.max() > LARGEST_FRACTIONS[1])
    ):
        raise table.error(
            f"{column.label} gives amplitudes from {known.min():g} to {known.max():g}, which are large "
            "for plain fractions. Give --strain-unit %, microstrain or fraction."
        )
    if known.size and known.max() >= 1:
        row = table.cells.rows[int(np.nanargmax(amplitudes))]
        raise table.error(f"{column.label} gives an amplitude of {known.max():.0%}. Check its unit.", row)


def _refuse_disagreement(table: LabTable, first: _Values, other: _Values) -> None:
    """Refuse two columns for one quantity, such as cycles and reversals, that differ by over 1%."""
    same = np.isclose(first.values, other.values, rtol=0.01, atol=0) | np.isnan(other.values)
    if not (same & (first.beyond | ~other.beyond)).all():
        raise table.error(
            f"{first.column.label} and {other.column.label} both give the "
            f"{QUANTITIES[first.role][0].replace('_', ' ')}, and they differ. Choose with "
            f"--column {first.role}={first.column.number} or --column {other.role}={other.column.number}."
        )


def _refuse_mixed_units(table: LabTable, found: Mapping[str, _Values], strain_unit: str | None) -> None:
    strains = [found[name] for name in STRAINS if name in found]
    bare = [each for each in strains if table.stated_unit(each.column) is None and not each.column.unit_text]
    scaled = [each for each in strains if each.unit != "fraction"]
    if bare and scaled and strain_unit is None:
        raise table.error(
            f"{scaled[0].column.label} is in {scaled[0].unit}, but {bare[0].column.label} has no unit. "
            "Give its unit with --strain-unit."
        )
