"""Tables against frequency: a PSD, and a transfer function."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import Unit
from fatigue_cli.base.vibration_units import gain_unit, psd_unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.core.spectral.spectra import Spectrum
from fatigue_cli.files import limits
from fatigue_cli.files.headings.columns import words_of
from fatigue_cli.files.histories.columns import find_column, named_role
from fatigue_cli.files.histories.opening import open_recording
from fatigue_cli.files.source import Source, can_reread
from fatigue_cli.files.tables.cells import CellTable, read_cells
from fatigue_cli.files.tables.heading_rows import read_without_options
from fatigue_cli.files.tables.options import ReadOptions

MOST_BREAKPOINTS = 40  # a table with more points is a measurement
FEWEST_LINES = 8  # and so is one with this many at even steps
HIDDEN_QUALITY = 25  # the Q of a resonance that may lie between two points
_FREQUENCY = {"f", "freq", "freqs", "frequency", "frequencies", "frequenz", "fréquence", "hz", "khz", "omega"}
_BESIDE = {"slope", "oct", "phase", "coherence", "tolerance", "area", "grms", "no", "point", "line", "index"}
_HERTZ = {"hz": 1.0, "hertz": 1.0, "cps": 1.0, "1/s": 1.0, "khz": 1e3, "rad/s": 0.5 / math.pi}
_HERTZ |= dict.fromkeys(("rpm", "cpm", "1/min"), 1 / 60)
# Words and multipliers in a heading that change what its numbers mean.
_ALTERED = (
    r"(?i)(?<![a-z])(db|log|log10|lg|ln|sqrt|root|milli|micro|kilo|(two|2|double).?sided)(?![a-z])"
    r"|√|\d[eE^⁻²³⁴⁵⁶⁹]|[×x*/] ?10|[\s(\[][mµμuk]$"
)
ReadUnit = Callable[[str], tuple[Unit, int] | None]


class SpectrumTable(NamedTuple):
    """One column of a table against frequency."""

    spectrum: Spectrum  # in MPa, fractions of strain and m/s²
    unit: Unit  # of the amplitude, as written
    column: Column
    source: Source
    warnings: tuple[str, ...]


def _is_frequency(column: Column) -> bool:
    words = set(words_of(column.heading.replace("ω", "omega")))
    is_density = _unit_in(column, psd_unit) or re.search(r"(?i)/\W*(sqrt\W*)?hz", column.heading)
    if is_density or _unit_in(column, gain_unit) or words & {"psd", "asd", "response"}:
        return False
    return (column.unit_text or "").lower() in _HERTZ or bool(words & _FREQUENCY and not column.quantity)


def _unit_in(column: Column, read: ReadUnit) -> tuple[Unit, int] | None:
    """The longest part of the heading that is a unit. `describe` does not follow nested brackets."""
    text = column.heading
    text += f" {column.unit_text}" if column.unit_text and column.unit_text not in text else ""
    if "mPa" in text:  # units are read in any letter case, but this one is not MPa
        return None
    starts = [0, *(found.end() for found in re.finditer(r"[\s_,:]|(?=[(\[])", text))]
    ends = [len(text), *(found.end() for found in re.finditer(r"[)\]](?= +[^\W\d])", text))]
    for start, end in product(starts, ends):
        if unit := read(text[start:end]):
            rest = f"{text[:start].strip()} {text[end:]}".strip()
            # Anything else in the unit's own brackets may be a multiplier, unless a comma sets it apart.
            is_part = re.search(r"[(\[][^)\]]*[^)\],: ] *$", text[:start]) or rest.endswith("/")
            return None if is_part or re.search(_ALTERED, rest) or "per " in rest else unit
    return None


def states_psd(path: str) -> bool:
    """Whether a column of a file is headed with the unit of a PSD. A file that cannot be read has none."""
    with suppress(InputError), open_recording(path) as recording:
        return any(_unit_in(each, psd_unit) for each in recording.columns)
    return False


def holds_psd(path: str, reading: ReadOptions, unit: str | None) -> bool:
    """Whether a file is a table against frequency, and not a history. A pipe is taken to be one."""
    if not can_reread(path) or (unit and psd_unit(unit)):
        return True
    with open_recording(path, reading, "skip") as recording:
        columns = recording.columns
    if not unit and len(columns) > 1 and not any(each.heading for each in columns):
        raise InputError(
            f"{path}: has no headings, so its unit is missing. For a PSD against Hz, give a unit such as "
            "--unit g^2/Hz or --unit MPa^2/Hz. For a history, give one such as --unit MPa."
        )
    if any(named_role(each) == "time" for each in columns):
        return False
    named = any({"psd", "asd"} & set(words_of(each.heading)) for each in columns)
    return named or any(_is_frequency(each) or _unit_in(each, psd_unit) for each in columns)


def read_psds(
    path: str, wanted: Sequence[str], reading: ReadOptions, unit: str | None, interpolation: str | None
) -> list[SpectrumTable]:
    """The PSD in each `wanted` column, or in the only one. `unit` overrides the headings."""
    table = read_cells(path, reading)
    path, warnings = table.source.path, list(table.warnings)
    axes = _axes(table)
    if unit and not psd_unit(unit):
        raise InputError(f"--unit {unit} is not the unit of a PSD. Write it like g^2/Hz or MPa^2/Hz.")
    others = [each for each in table.columns if each not in axes and each.role != "text"]
    others = [each for each in others if each.heading or each.number > 1]  # not a column of row numbers
    columns = [each for each in others if _unit_in(each, psd_unit) or not _BESIDE & {*words_of(each.heading)}]
    columns = columns or others
    if wanted and "all" not in wanted:
        columns = [find_column(table.columns, word, path, warnings) for word in wanted]
    if not columns or {*axes} & {*columns} or (len(columns) > 1 and not wanted):
        raise InputError(
            f"{path}: needs one column of PSD beside the frequencies. Choose it with --column: "
            f"{', '.join(each.label for each in others) or 'there is none'}."
        )
    for line in (table.lines[at] for at in range(1, table.header.stop) if at in table.lines):
        if re.search(r"(?i)(two|2|double).?sided", line):
            raise InputError(
                f"{path}: says that its PSD is two-sided. Double the values, and remove that line."
            )
    found = []
    for column in columns:
        if not (stated := psd_unit(unit) if unit else _unit_in(column, psd_unit)):
            fault = "is not in a known unit of PSD" if column.unit_text else "has no unit"
            raise InputError(
                f"{path}: '{column.heading[:60] or column.name}' {fault}. Write the unit in the heading, as "
                "in 'psd (g^2/Hz)', 'psd ((m/s^2)^2/Hz)' or 'psd (MPa^2/Hz)', or give it with --unit. The "
                "values must be plain numbers, not decibels, and the square root of a PSD needs a unit like "
                "g/sqrt(Hz)."
            )
        own = _own_table(table, column)
        frequencies, axis = frequencies_of(own), _axes(own)[0]
        is_per_radian = "rad/s" in (unit or f"{column.heading} {column.unit_text}").lower()
        if is_per_radian and not (axis.unit_text or re.search("(?i)hz|rad|rpm", axis.heading)):
            raise InputError(
                f"{path}: the PSD is per rad/s, but the frequencies have no unit. Give them the heading "
                "'frequency (rad/s)' or 'frequency (Hz)'."
            )
        values = _levels(own, column, frequencies, stated[1]) * stated[0].factor ** 2
        if not ((values[1:] + values[:-1]) * np.diff(frequencies)).any():
            raise InputError(f"{path}: {column.label} has no area, so its RMS is 0. Check its values.")
        spectrum = Spectrum(frequencies, values, is_logarithmic(frequencies, interpolation))
        is_base = stated[0].quantity == "acceleration"
        is_profile = is_base and (spectrum.logarithmic or is_logarithmic(frequencies))
        coarse = [] if is_profile or values.size < FEWEST_LINES else _coarse_psd(spectrum, path, is_base)
        found.append(SpectrumTable(spectrum, stated[0], column, table.source, (*warnings, *coarse)))
    return found


def _own_table(table: CellTable, column: Column) -> CellTable:
    """Of profiles that stand side by side, each after its own frequencies, the one that has `column`."""
    starts = [each.number for each in _axes(table)]
    if len(starts) < 2 or column.number < starts[0] or 1 in np.diff([*starts, len(table.columns) + 1]):
        return table
    start = max(each for each in starts if each < column.number)
    end = min(each for each in (*starts, len(table.columns) + 1) if each > column.number)
    rows = list(table.rows)
    while rows[1:] and not (rows[-1].cells[start - 1] or rows[-1].cells[column.number - 1]):
        rows.pop()
    return replace(table, columns=table.columns[start - 1 : end - 1], rows=rows)


def _levels(table: CellTable, column: Column, frequencies: Floats, power: int) -> Floats:
    """The PSD in each row. The first and last may be empty, and follow from a column of dB/octave."""
    slopes = [each for each in table.columns if "db/oct" in f"{each.heading} {each.unit_text}".lower()]
    rows, ends = table.rows, {}
    for end, inner in ((0, 1), (-1, -2)) if slopes and frequencies[0] and len(rows) > 2 else ():
        own, other = (table.number(rows[at].cells[slopes[0].number - 1]) for at in (end, inner))
        if (slope := own or other) and abs(slope) < 100 and not rows[end].cells[column.number - 1].strip():
            ends[end] = (frequencies[end] / frequencies[inner]) ** (slope / 10 / math.log10(2))
    values = numbers_of(table, column, rows=rows[0 in ends : len(rows) - (-1 in ends)]) ** power
    values = np.pad(values, (int(0 in ends), int(-1 in ends)), "edge")
    values[list(ends)] *= list(ends.values())
    return values


def is_logarithmic(frequencies: Floats, interpolation: str | None = None) -> bool:
    """Whether the points of a PSD are joined on log-log axes."""
    steps = np.diff(frequencies)
    is_measured = steps.size >= MOST_BREAKPOINTS or (
        frequencies.size >= FEWEST_LINES and np.ptp(steps) < 0.01 * steps.max()
    )
    return interpolation == "log" if interpolation else not is_measured


def read_transfer(path: str) -> SpectrumTable:
    """The amplitude of a transfer function, from its magnitude or from its real and imaginary parts."""
    table = read_without_options(path, read_cells)
    path, frequencies = table.source.path, frequencies_of(table)
    units = {each: read for each in table.columns if (read := _unit_in(each, gain_unit))}
    parts = {
        each: part
        for each in table.columns
        for part, words in (("real", {"re", "real"}), ("imaginary", {"im", "imag", "imaginary"}))
        if words & set(words_of(each.heading))
    }
    is_complex = sorted(parts.values()) == ["imaginary", "real"] and parts.keys() <= units.keys()
    columns = list(parts) if is_complex else [each for each in units if each not in parts]
    if len(columns) != 1 + is_complex or len({units[each] for each in columns}) > 1:
        raise InputError(
            f"{path}: needs one column of stress for each unit of acceleration, with its unit, such as "
            "'gain (MPa/g)'; or the two columns 'real (MPa/g)' and 'imaginary (MPa/g)'."
        )
    unit, power = units[columns[0]]
    values = np.linalg.norm([numbers_of(table, each, is_complex) for each in columns], axis=0) ** (power / 2)
    spectrum = Spectrum(frequencies, values * unit.factor)
    return SpectrumTable(spectrum, unit, columns[0], table.source, table.warnings)


def _sharp_peaks(spectrum: Spectrum, drop: float) -> Indices:
    """The peaks beside which the next point is under `drop` times as high. A step is no peak.

    In a table of results, unlike a profile, a peak may also hide beside the first or the last point.
    """
    values, steps = np.pad(spectrum.values, 1, "reflect"), np.pad(np.diff(spectrum.frequencies), 1, "edge")
    if spectrum.logarithmic or spectrum.values.size < FEWEST_LINES:
        steps[[0, -1]] = 0
    else:  # two points that straddle a peak are alike, so the third tells
        values[[0, -1]] = spectrum.values[[2, -3]] / drop
    beside, inner = np.array([values[:-2], values[2:]]), values[1:-1]
    is_sharp = (inner >= beside.max(axis=0)) & (beside.min(axis=0) < drop * inner)
    return np.flatnonzero(is_sharp & (steps[:-1] * steps[1:] * spectrum.frequencies > 0))


def _too_coarse(code: str, path: str, frequencies: Floats) -> list[Notice]:
    text = (
        "{}: its points are too far apart to resolve the peak at {:g} Hz. The true peak may be higher, and "
        "the life too long. Give at least five points in the half-power bandwidth."
    )
    return [Notice(code, text.format(path, each), path) for each in frequencies[:1]]


def _coarse_psd(psd: Spectrum, path: str, is_base: bool) -> list[Notice]:
    """A warning if a sharp peak holds much of the variance. A smaller one is the scatter of a measurement."""
    areas, peaks = psd.values * np.gradient(psd.frequencies), _sharp_peaks(psd, 0.3)
    if is_base:  # an acceleration often falls steeply from its first point, with no resonance there
        peaks = peaks[(peaks > 0) & (peaks < areas.size - 1)]
    peaks = peaks[np.convolve(areas, np.ones(3), "same")[peaks] > 0.15 * areas.sum()]
    return _too_coarse("coarse-psd", path, psd.frequencies[peaks])


def coarse_peaks(table: SpectrumTable, low: float, high: float, psd: Spectrum | None) -> list[Notice]:
    """A warning if a high peak of a transfer function, in a band or beside it, has too few points.

    A peak is high if its gain is, or if it could be the highest of the response to `psd` or to a sine.
    """
    frequencies, values = table.spectrum.frequencies, table.spectrum.values
    first, last = max(int((frequencies <= low).sum()) - 1, 0), int((frequencies < high).sum())
    peaks = _sharp_peaks(table.spectrum, 0.7)  # under half of its power
    is_high = values[peaks] > 0.3 * values[first : last + 1].max(initial=0)
    response = values * (np.sqrt(psd.at(frequencies.clip(low, high))) if psd else 1)
    steps = np.diff(frequencies, prepend=2 * frequencies[0] - frequencies[1])
    hidden = HIDDEN_QUALITY * steps[peaks] / frequencies[peaks]  # the true peak over its highest point
    is_high |= response[peaks] * hidden > response[first : last + 1].max(initial=0)
    peaks = peaks[is_high & (peaks >= first) & (peaks <= last) & (first < last)]
    return _too_coarse("coarse-transfer", table.source.path, frequencies[peaks])


def _axes(table: CellTable) -> list[Column]:
    """The columns of frequencies. If none is named so, it is a first column that has no heading."""
    first = table.columns[0]
    if not (axes := list(filter(_is_frequency, table.columns)) or [first] * (not first.heading)):
        raise InputError(
            f"{table.source.path}: has no column of frequencies. Add the heading 'frequency (Hz)'. A history "
            "must be in a file, with a column such as 'time (s)'."
        )
    return axes


def frequencies_of(table: CellTable, several: bool = True) -> Floats:
    """The frequency of each row, in Hz. With `several`, they may not all be the same."""
    path, axes = table.source.path, _axes(table)
    values, *others = (_hertz(table, each) for each in axes)
    if not all(np.allclose(values, each, 1e-3) for each in others):
        raise InputError(
            f"{path}: has different frequencies in {' and '.join(each.label for each in axes)}. Give one "
            "column of them. For bands, give a row for each end, and repeat the frequency at each step."
        )
    if several and values[0] == values[-1]:
        raise InputError(f"{path}: needs at least two different frequencies. For a sine, give --dwell.")
    return values


def _hertz(table: CellTable, axis: Column) -> Floats:
    path = table.source.path
    text = f"{axis.heading} ({axis.unit_text or ''})".lower()
    words = set(re.findall(r"rad/s|1/s|1/min|[^\W\d_]+", text))
    factors = {_HERTZ[word] for word in words if word in _HERTZ}
    is_angular = words & {"omega", "ω", "angular", "circular", "rad"} and words & _HERTZ.keys() <= {"1/s"}
    is_multiplied = re.search(r"[(\[][^)\]]*\d(?!/s|/min)|\wkhz|mhz|(?<!1/)\bmin", text.replace("_", " "))
    is_unclear = is_angular or is_multiplied or (axis.unit_text and not factors)
    if len(factors) > 1 or is_unclear or re.search(_ALTERED, axis.heading):
        raise InputError(f"{path}: '{axis.heading[:60]}' is not in a known unit. Use Hz, kHz, rad/s or rpm.")
    values = numbers_of(table, axis)
    for at in np.flatnonzero(np.diff(values) < 0)[:1]:
        raise InputError(
            f"{path}, line {table.rows[at + 1].line}: the frequency falls from {values[at]:g} to "
            f"{values[at + 1]:g} Hz. Put the rows in order of frequency, with one spectrum in each column."
        )
    return values * (factors.pop() if factors else 1.0)


def numbers_of(table: CellTable, column: Column, signed: bool = False, rows: Sequence[Any] = ()) -> Floats:
    found = []
    for row in rows or table.rows:
        cell = row.cells[column.number - 1]
        place = f"{table.source.path}, line {row.line}: {column.label} is '{cell[:40]}'"
        if (value := table.number(cell)) is None or abs(value) > limits.PROGRAM_NUMBER:
            raise InputError(f"{place}, not a usable number. Give every row its value.")
        if value < 0 and not signed:
            raise InputError(f"{place}, but cannot be negative. Give one-sided, plain values, not decibels.")
        found.append(value)
    return np.array(found)
