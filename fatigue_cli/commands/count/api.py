"""Rainflow counts: cycle by cycle, as a range-mean or from-to matrix, or as a damage-equivalent load."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from fatigue_cli.base.checks import check_range
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import percent
from fatigue_cli.base.units import STRESS_UNITS
from fatigue_cli.base.warnings import MOST_GATED, Notice, grouped
from fatigue_cli.commands.count.views import CountViews
from fatigue_cli.commands.count.work import CountWork
from fatigue_cli.core.arrays import Flags
from fatigue_cli.core.counting.histograms import Matrix, equivalent_range
from fatigue_cli.core.counting.rainflow import count_cycles
from fatigue_cli.core.plasticity.loops import Scaling
from fatigue_cli.files.load_units import check_written_load
from fatigue_cli.loads.events import Event, is_load_unit
from fatigue_cli.loads.histories import AnyHistory, History, as_history
from fatigue_cli.loads.signal_quality import USUAL_SLOPE, pseudo_damage_warnings
from fatigue_cli.options.declared import Options
from fatigue_cli.options.keywords import CountKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Result

MOST_BINS = 1000
_RANGE_MEAN = ("range_from", "range_to", "mean_from", "mean_to")
_FROM_TO = ("from_low", "from_high", "to_low", "to_high")


class Counted(Result[CountWork]):
    """Each key is an attribute where there is one row, as with a damage-equivalent load."""

    range: float
    mean: float
    count: float
    start_sample: int
    end_sample: int
    start_time: float
    end_time: float
    load_unit: str
    input: str
    from_low: float
    from_high: float
    to_low: float
    to_high: float
    range_from: float
    range_to: float
    mean_from: float
    mean_to: float
    slope: float
    equivalent_cycles: float
    equivalent_range: float
    equivalent_amplitude: float
    counted_cycles: float


@public
def rainflow(
    history: AnyHistory,
    *,
    repeat: bool = False,
    matrix: bool = False,
    from_to: bool = False,
    bins: int = 8,
    slope: float | None = None,
    equivalent_cycles: float | None = None,
    **options: Unpack[CountKeywords],
) -> Counted:
    """A row for each cycle or half cycle of one pass (ASTM E1049).

    Args:
        history: The loads, in any unit; the path of a file; or what `read_history` gives.
        repeat: Count one repeat of a repeating history, in which every loop closes.
        matrix: Give a row for each filled cell of the range-mean matrix instead.
        from_to: Likewise, but of the matrix by the loads that each cycle goes from and to.
        bins: The number of rows and of columns in the matrix.
        slope: Give one row instead, with the damage-equivalent load for a line N·range^slope = constant.
        equivalent_cycles: How many cycles of that load do the damage of the history.
    """
    settings = Options(**options)
    signal = as_history(history, settings)
    if signal.is_multiaxial:
        raise InputError("Counting takes one signal, not a multiaxial history. Use read_history().")
    check_range(
        "bins", bins, lambda x: x == int(x) and 1 <= x <= MOST_BINS, f"a whole number from 1 to {MOST_BINS}"
    )
    if (slope is None) != (equivalent_cycles is None):
        raise InputError("A damage-equivalent load needs both --slope and --equivalent-cycles.")
    if slope is not None and (matrix or from_to):
        asked = "--from-to" if from_to else "--matrix"
        raise InputError(f"{asked} and --slope ask for different rows. Give one at a time.")
    scaling, unit, event = _scaling(signal, settings)
    meaning = event.meanings[0]
    asked_unit = settings.stress_unit and unit in STRESS_UNITS
    given = (
        (meaning.unit.symbol, meaning.conversion)
        if meaning.unit and is_load_unit(meaning.unit) and not asked_unit
        else (unit, 1.0)
    )
    cycles, rising = _cycles(signal, repeat, scaling)
    work = CountWork(signal, settings, repeat, scaling, cycles, rising, int(bins), from_to, given)
    faults: list[Notice] = []
    if slope is not None and equivalent_cycles is not None:
        columns = _equivalent(cycles, slope, equivalent_cycles)
        if scaling.gate:
            every, _ = _cycles(signal, repeat, replace(scaling, gate=0.0))
            (whole,) = _equivalent(every, slope, equivalent_cycles)["equivalent_range"]
            if whole and (lost := 1 - (columns["equivalent_range"][0] / whole) ** slope) > MOST_GATED:
                text = f"--gate drops {percent(lost)} of the damage. Lower the gate."
                faults.append(Notice("gate-drops-damage", f"{signal.place}: {text}", signal.place))
    elif matrix or from_to:
        columns = _cells(work.matrix(work.bins), _FROM_TO if from_to else _RANGE_MEAN)
    else:
        columns = cycles | signal.times(start_time=cycles["start_sample"], end_time=cycles["end_sample"])
    # Each row says what its loads are, so that a CSV can be read back.
    size, said = len(next(iter(columns.values()))), {"load_unit": unit, "input": meaning.input or ""}
    columns = columns | {key: np.broadcast_to(text, size) for key, text in said.items()}
    faults += pseudo_damage_warnings(signal, slope or USUAL_SLOPE)
    warnings, details = grouped([*faults, *event.warnings(settings.scale)]), dict(signal.changes)
    return Counted(
        "count",
        columns,
        {"load": unit},
        warnings,
        signal.sources,
        details=details,
        work=work,
        views=CountViews,
    )


def _scaling(signal: History, options: Options) -> tuple[Scaling, str, Event]:
    """What turns the values into loads, and the unit of those loads, which is empty if it is not known.

    With no card to set it, a stress keeps its own unit if that is MPa or ksi.
    """
    written = Event.of(signal, options.input, options.unit, "MPa").meanings[0].unit
    stress_unit = options.stress_unit or (
        written.symbol if written and written.symbol in STRESS_UNITS else "MPa"
    )
    event = Event.of(signal, options.input, options.unit, stress_unit)
    meaning, unit = event.meanings[0], ""
    as_given, options = options, options.in_stress_unit(stress_unit)
    for name in ("offset", "gate"):
        check_written_load(name, getattr(options, name), event.input)
    as_written = meaning.unit.symbol if meaning.unit else signal.column and signal.column.unit_text
    if is_load_unit(meaning.unit):
        unit = "mm/mm" if event.input == "strain" else stress_unit
    elif as_written and options.scale is None and not meaning.warnings:
        unit = as_written
    elif options.stress_unit and event.input != "strain":  # as in `life`, bare or scaled stresses are in it
        unit = stress_unit
    if options is not as_given and unit not in STRESS_UNITS:
        raise InputError(
            "--offset or --gate has a unit of stress, but the loads have none. Give a plain number, or name "
            "their unit with --unit."
        )
    scaling = Scaling(meaning.conversion * (options.scale or 1.0), options.offset or 0.0, options.gate or 0.0)
    return scaling, unit, event


def _cycles(signal: History, repeating: bool, scaling: Scaling) -> tuple[dict[str, Any], Flags]:
    count = count_cycles(signal.reversals, repeating)
    start, end = count.values.take(count.first), count.values.take(count.second)
    with np.errstate(over="ignore"):
        ranges = np.abs((start - end) * scaling.scale)
    columns = {
        "range": ranges,
        "mean": scaling.loads(start / 2 + end / 2),
        "count": count.cycles(),
        "start_sample": count.samples.take(count.first),
        "end_sample": count.samples.take(count.second),
    }
    if not np.isfinite(ranges).all() or not np.isfinite(columns["mean"]).all():
        raise InputError(f"{signal.place}: the loads are too large to calculate. Check them, and --scale.")
    kept = scaling.passes_gate(count) if scaling.gate else slice(None)
    return {key: column[kept] for key, column in columns.items()}, ((start < end) == (scaling.scale > 0))[
        kept
    ]


def _cells(matrix: Matrix, keys: tuple[str, ...]) -> dict[str, Any]:
    row, column = np.nonzero(matrix.totals)
    edges = (*matrix.row_edges[[row, row + 1]], *matrix.column_edges[[column, column + 1]])
    return dict(zip(keys, edges, strict=True)) | {"count": matrix.totals[row, column]}


def _equivalent(cycles: dict[str, Any], slope: float, equivalent_cycles: float) -> dict[str, Any]:
    check_range("slope", slope, lambda m: 0.1 <= m <= 100, "from 0.1 to 100: the m of N·range^m = constant")
    check_range("equivalent_cycles", equivalent_cycles, lambda n: n >= 1e-6, "above 0")
    size = equivalent_range(cycles["range"], cycles["count"], slope, equivalent_cycles)
    return {
        "slope": [slope],
        "equivalent_cycles": [equivalent_cycles],
        "equivalent_range": [size],
        "equivalent_amplitude": [size / 2],
        "counted_cycles": [float(cycles["count"].sum())],
    }
