"""What a test machine logs in a fatigue test: whole loops, or a row of peaks for each cycle."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import MILLIMETRES, STRESS_UNITS, find_unit
from fatigue_cli.base.warnings import as_notice, reworded
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.fitting.loop_measures import Cycles, Samples, counted_cycles, measure_cycles
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.histories.opening import open_recording
from fatigue_cli.files.histories.text_recording import TextRecording
from fatigue_cli.files.lab.channels import QUANTITIES, channel_terms, is_true
from fatigue_cli.files.lab.cycle_labels import cycle_numbers, label_columns
from fatigue_cli.files.lab.reading import LabColumns, Reading, strain_unit_named, unit_name
from fatigue_cli.files.lab.record_columns import SIZES, find_channels, role_of
from fatigue_cli.files.lab.side_columns import is_hot_or_cold
from fatigue_cli.files.lab.stated import implied_area, stated, typical, warn_of_sizes
from fatigue_cli.files.source import Source, can_reread
from fatigue_cli.files.tables.heading_rows import record_headings
from fatigue_cli.files.tables.options import ReadOptions, without_unit_option

LARGEST_FRACTION = 0.1  # a larger strain amplitude with no unit is in % or microstrain
MOST_GAPS = 0.1  # of the rows; a few that lack a number are skipped, with a warning
PAUSE = 3  # periods; a longer step in the time column shows that cycles were not logged


@dataclass(frozen=True)
class RecordOptions:
    """What the user has said about how to read test records."""

    choices: Mapping[str, str]  # the user's column for each role
    area: float | None  # mm²
    gauge_length: float | None  # mm
    strain_unit: str | None
    stress_unit: str | None
    reading: ReadOptions


@dataclass(frozen=True)
class Record:
    """One test record. Strains are fractions, and stresses are in the unit asked for, or else MPa."""

    source: Source
    cycles: Cycles
    samples: Samples | None  # None for a file of peaks
    area: float | None  # mm², where the record is of force
    readings: tuple[Reading, ...]
    warnings: tuple[str, ...]


def read_record(path: str, options: RecordOptions) -> Record:
    """Read one test's file, of whole loops or of peaks, and measure each logged cycle."""
    with open_recording(path, options.reading, missing="skip") as recording:
        columns, heading_warnings = record_headings(recording)
        table = LabColumns(recording.name, columns, [*heading_warnings])
        labels = [columns[at] for at in label_columns(recording)]
        channels = find_channels(
            table, options.choices, options.area is not None, options.gauge_length is not None, labels
        )
        logged = {role: recording.columns[columns.index(column)] for role, column in channels.items()}
        if "cycle" in logged and logged["cycle"] not in recording.numeric:
            recording.ids = logged["cycle"]
        recording.select_together(list(logged.values()))
        blocks = list(recording.blocks(list(logged.values()), times="cycle" not in channels))
    if not blocks:
        raise table.error("has no rows of numbers. Check that it is the right file.")
    values = {role: np.concatenate([each.values[at] for each in blocks]) for at, role in enumerate(channels)}
    times = np.concatenate([each.times for each in blocks if each.times is not None] or [np.empty(0)])
    del blocks
    if recording.ids:
        values["cycle"] = cycle_numbers(table, channels["cycle"], recording.labels, values["cycle"])
    sizes = {role: values.pop(role) for role in SIZES if role in values}
    is_force = any("force" in role for role in channels)
    area = (options.area or _area(table, channels, sizes)) if is_force else None
    # A long test may go on under force control with its extensometer off, and its life must not end there.
    strains = [role for role in values if "strain" in role or "extension" in role]
    known = {role: np.isfinite(each) for role, each in values.items()}
    for role in strains:
        if (last := np.flatnonzero(known[role])[-1:]).size:
            if known[role][: last[0]].all():
                del logged[role]  # so that no rows are said to be skipped
            known[role][last[0] :] = True
    complete = np.all(list(known.values()), axis=0)
    if complete.mean() < 1 - MOST_GAPS:
        worst = min(values, key=lambda role: known[role].sum())
        raise table.error(
            f"{channels[worst].label} has no number in {np.isnan(values[worst]).mean():.0%} of the rows. "
            f"Check how it is written, or choose another with --column {worst}=NUMBER."
        )
    values = {
        role: each[complete] * _factor(table, channels[role], role, area, options)
        for role, each in values.items()
    }
    for role in (role for role in values if role.startswith("min_")):
        if "compress" in channels[role].name.lower():  # which may be written without its sign
            values[role] = -np.abs(values[role])
    all_logged = not table.chosen.get("cycle", True)
    try:
        cycles, samples = _cycles(values, times[complete] if times.size and not all_logged else np.empty(0))
    except InputError as error:
        raise table.error(str(error)) from error
    _refuse_large_strains(table, channels, cycles)
    notices = [
        as_notice(each) for each in recording.notices(*(logged[role] for role in values if role in logged))
    ]
    timed = times.size and not (np.diff(times) < 0).any()
    if "cycle" not in channels and not timed and not all_logged:
        table.warn(
            "counted-loops",
            "there is no cycle count and no rising time, so the life is the number of loops in the file. If "
            "a column counts the cycles, give --column cycle=NUMBER; if every cycle was logged, give "
            "--column cycle=none.",
        )
    above = recording.layout.preamble if isinstance(recording, TextRecording) else ()

    def read(column: Column) -> Floats:
        return _read_apart(path, options.reading, columns.index(column))

    unused = [each for each in columns if each.number not in table.readings or role_of(each) in SIZES]
    found = stated(unused, read, {line.number: line.text for line in above}, loads=False)
    for role in [role for role in values if "force" in role][:1]:
        force = np.abs(values[role]).max() * (area or 0) * STRESS_UNITS[options.stress_unit or "MPa"]
        for each in (x for x in unused if role_of(x) == role.replace("force", "stress") and not is_true(x)):
            found += implied_area(each, read(each), force)
    length = options.gauge_length if any("extension" in role for role in channels) else None
    warn_of_sizes(table, found, options.area if is_force else None, length)
    if is_hot_or_cold(degrees := typical(found).get("temperature")):
        table.warn(
            "test-temperature",
            f"the test was at {degrees:.0f} °C, but the table of tests holds no temperature. Add a column "
            "'temperature (C)' to the table, or `fit` takes all tests as one series at room temperature.",
        )
    # A record of chosen cycles has jumps in its time column, which do no harm if the cycles are numbered.
    kept = (
        each
        for each in notices
        if not (("cycle" in channels or all_logged) and each.code.startswith("time-"))
    )
    warnings = (*table.warnings, *reworded(kept, without_unit_option))
    return Record(recording.source, cycles, samples, area, table.all_readings(), warnings)


def _read_apart(path: str, reading: ReadOptions, at: int) -> Floats:
    """The numbers in a column that the reduction does not use. It may be logged at another rate."""
    if can_reread(path):
        # A column that is not used must not stop the run.
        with suppress(InputError), open_recording(path, reading, missing="skip") as recording:
            recording.select(chosen := [recording.columns[at]])
            return np.concatenate([np.empty(0), *(each.finite()[0] for each in recording.blocks(chosen))])
    return np.empty(0)


def _area(table: LabColumns, channels: Mapping[str, Column], sizes: Mapping[str, Floats]) -> float | None:
    """The section in mm², from columns that give the specimen's size."""
    size = {}
    for role, values in sizes.items():
        column, given = channels[role], np.unique(values[np.isfinite(values)])
        length = (column.unit_text or "mm").removesuffix("2").removesuffix("²").removesuffix("^")
        if given.size != 1 or given[0] <= 0 or length not in MILLIMETRES:
            raise table.error(f"{column.label} does not give a single size in mm. Give --area, in mm².")
        size[role] = float(given[0]) * MILLIMETRES[length] ** (2 if role == "area" else 1)
        table.note(column, role, length + "²" * (role == "area"))
    if "diameter" in size:
        return math.pi / 4 * size["diameter"] ** 2
    return math.prod(size.values()) if size else None


def _factor(
    table: LabColumns, column: Column, role: str, area: float | None, options: RecordOptions
) -> float:
    """The factor that converts a column to cycles, to stress in the unit of the results, or to strain."""
    quantity = next(each for each in ("cycle", *QUANTITIES) if each in role)
    result_unit = options.stress_unit or "MPa"
    if quantity in ("strain", "extension"):
        table.check_stroke(column)
    if quantity == "cycle":
        # MTS has a 'Segment Count' in cycles, so the unit overrules the name.
        unit_terms, half = channel_terms(column.unit_text or ""), {"reversals", "segments"}
        halves = half & (unit_terms if "cycles" in unit_terms else unit_terms | channel_terms(column.heading))
        size = table.count_factor(column, role) / (2 if halves and column.number not in table.factors else 1)
        table.note(column, role, None if size == 1 else f"× {size:,.15g}")
        return size
    if quantity == "extension":
        assert options.gauge_length
        return table.millimetres(column, role) / options.gauge_length
    if quantity == "strain":
        unit = table.unit(column, role, quantity, strain_unit_named(options.strain_unit))
        table.note(column, role, unit_name(unit))
        return unit.factor if unit else 1
    if quantity == "force":
        return table.stress_per_force(column, role, area) / STRESS_UNITS[result_unit]
    unit = table.unit(column, role, quantity, find_unit(options.stress_unit or ""))
    if unit is None:
        table.warn(
            "assumed-unit",
            f"{column.label} has no unit, so MPa is assumed. Give the unit with --stress-unit.",
        )
    table.note(column, role, unit.symbol if unit else "MPa")
    return (unit.factor if unit else 1) / STRESS_UNITS[result_unit]


def _cycles(values: Mapping[str, Floats], times: Floats) -> tuple[Cycles, Samples | None]:
    """The cycles from the converted columns by role, and their samples unless the file holds only peaks."""
    found = {
        role.replace("force", "stress").replace("extension", "strain"): each for role, each in values.items()
    }
    absent = np.full(next(iter(found.values())).size, np.nan)
    number = _whole_cycles(found["cycle"]) if "cycle" in found else None
    if number is not None and (falls := np.flatnonzero(np.diff(number) < 0)).size:
        raise InputError(
            f"the cycle count falls from {number[falls[0]]:,.0f} to {number[falls[0] + 1]:,.0f}. "
            "If another column counts through the whole test, name it with --column cycle=NUMBER; "
            "if the test was restarted, add the earlier cycles to the later counts. "
            "Give each test its own file."
        )
    if "stress" in found:
        strain, stress = found.get("strain", absent), found["stress"]
        steps = np.sign(np.diff(strain) * np.diff(stress))
        if (steps < 0).sum() > 2 * (steps > 0).sum():
            raise InputError(
                "the load falls as the strain rises. Check which columns were read, and that both give "
                "tension as positive."
            )
        if number is None:
            number = counted_cycles(stress if np.isnan(strain).any() else strain)
            _refuse_pauses(number, times)
        else:
            _refuse_miscounts(number, stress)
        return measure_cycles(number, strain, stress)
    assert number is not None
    peaks = [*_ends(found, "stress", absent), *_ends(found, "strain", absent)]
    starts = np.r_[0, np.flatnonzero(np.diff(number)) + 1]
    high, low, far, near = (
        (np.minimum if at % 2 else np.maximum).reduceat(each, starts) for at, each in enumerate(peaks)
    )
    if (high < low).any() or (far < near).any():
        raise InputError(
            f"the maximum {'load' if (high < low).any() else 'strain'} is below the minimum. Check which "
            "columns were read, and that compression is negative."
        )
    placed = any(f"{level}_strain" in found for level in ("max", "min", "mean"))
    middle = (far + near) / 2 if placed else absent[starts]
    return Cycles(number[starts], high, low, (far - near) / 2, middle, absent[starts]), None


def _ends(found: Mapping[str, Floats], quantity: str, absent: Floats) -> tuple[Floats, Floats]:
    """The maximum and the minimum, from any two measures of a cycle. An amplitude alone lies about zero."""
    high, low, mean = (found.get(f"{level}_{quantity}") for level in ("max", "min", "mean"))
    span = found.get(f"{quantity}_range", 2 * found.get(f"{quantity}_amplitude", absent))
    if high is not None:
        return high, low if low is not None else high - span if mean is None else 2 * mean - high
    if low is None:
        low = (0 if mean is None else mean) - span / 2
    return low + span, low


def _whole_cycles(count: Floats) -> Floats:
    """Whole cycle numbers from a count with fractions, where cycle 1 may run from 0 to 1, or from 1 to 2.

    If only chosen cycles are logged, the wrong convention splits each in two, so the one that gives fewer
    cycles is taken.
    """
    count = np.round(count, 6)
    ending, starting = np.ceil(count), np.floor(count) + 1
    return starting if np.count_nonzero(np.diff(starting)) < np.count_nonzero(np.diff(ending)) else ending


def _refuse_pauses(number: Floats, times: Floats) -> None:
    """Refuse gaps in the time column, as counting the loops gives the life only if all were logged."""
    starts = np.flatnonzero(np.diff(number)) + 1
    if times.size == 0 or starts.size < 2:
        return
    steps = np.diff(times)
    period = np.nanmedian(steps) * np.median(np.diff(starts))
    if (pauses := np.flatnonzero(steps > PAUSE * period)).size:
        raise InputError(
            f"the time jumps from {times[pauses[0]]:g} to {times[pauses[0] + 1]:g} s, so cycles may be "
            "missing, and no column counts them. Export the cycle count too, or name it with "
            "--column cycle=NUMBER. If the test was only paused, give --column cycle=none."
        )


def _refuse_miscounts(number: Floats, stress: Floats) -> None:
    """Refuse a count that advances twice per loop, or once in two: it would double or halve the life."""
    starts = np.r_[0, np.flatnonzero(np.diff(number)) + 1]
    if starts.size < 6 or number.size < 2 * starts.size:
        return
    loops = counted_cycles(stress)[starts]
    each = np.median(loops[4:] - loops[:-4]) / 4
    if 0.4 < each < 0.6 or (each == 2 and np.median(np.diff(number[starts])) == 1):
        held, counts, factor = ("half a loop", "segments", 0.5) if each < 1 else ("two loops", "pairs", 2)
        raise InputError(
            f"each step of the cycle count holds {held}. If it counts {counts}, give --column "
            f"cycle=NUMBER:{factor}. If it counts cycles, export each one whole, under its own number."
        )


def _refuse_large_strains(table: LabColumns, channels: Mapping[str, Column], cycles: Cycles) -> None:
    column = next((column for role, column in channels.items() if "strain" in role), None)
    amplitude = np.median(measured) if (measured := cycles.strain_amplitude[cycles.has_strain]).size else 0
    if column and amplitude > LARGEST_FRACTION and not table.stated_unit(column):
        raise table.error(
            f"{column.label} gives an amplitude of {amplitude:.3g}, which is large for a fraction. "
            "Give --strain-unit % or microstrain."
        )
