"""Tables of counted cycles: by range or amplitude and mean, or from one load to another.

A table has a row for each cycle or bin, or is a grid of counts whose corner names its two axes.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.warnings import Notice, as_notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.bounding_orders import Histogram, Span
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files import limits
from fatigue_cli.files.headings.columns import describe
from fatigue_cli.files.headings.meanings import is_count, is_scaled, level_key, terms
from fatigue_cli.files.load_units import INPUTS, check_strains, meaning_of, settled_input
from fatigue_cli.files.programs.level_tables import count_factor, title_warnings
from fatigue_cli.files.tables.cells import CellRow, CellTable
from fatigue_cli.files.tables.dialect import trimmed, uncommented

_AXES = ("range", "amplitude", "mean", "from", "to")
_FORMS = ({"range"}, {"amplitude"}, {"range", "mean"}, {"amplitude", "mean"}, {"from", "to"})
_EDGES = {"low": ("from", "low", "lower"), "high": ("to", "high", "upper")}
_PLAIN = {"stress", "strain", "load", "force", "nominal", "true", "total", "of", "value", "equivalent"}
_RATIO_TOLERANCE = 0.05  # of a cycle's largest load, which allows for a stress ratio that is rounded
_PLACES = {"start", "end", "sample", "time", "index", "i"}
# What other programs work out from the cycles, and write beside them.
_DERIVED = {"damage", "cumulative", "cum", "life", "share", "exceedances"}
_TEXTS = ("column", "load_unit", "input", "block_length")  # as `count` writes them
_REMEDY = "Give the columns range,mean,count; or amplitude in place of range; or from,to,count."


class HistogramTable(NamedTuple):
    """Counted cycles as read. Strains are plain fractions, and stresses are in the unit of the results."""

    spectrum: Histogram
    input: str
    has_means: bool
    warnings: tuple[str, ...]
    # For a grid that labels each bin by one value: the same cycles, in bins that reach half way to the next.
    spread: Histogram | None = None


class _Cells(NamedTuple):
    """A table as it is written."""

    loads: dict[str, tuple[Column, Span]]  # by axis
    counts: Floats
    lines: Sequence[int]
    spread: dict[str, Span] | None = None
    input: str | None = None
    warnings: tuple[str, ...] = ()
    ratios: Floats | None = None  # the stress ratio R of each row, if stated; NaN where a cell is no number


def is_histogram(table: CellTable) -> bool:
    """Whether `table` is a grid, or has a column of loads that no table of levels has."""
    loads = [each for each in table.columns if (_key(each) or "").split("_")[0] in _AXES]
    loads = [each for each in loads if _has_numbers(table, each)]
    ordered = any(level_key(column) in ("max", "min") for column in table.columns)
    ordered &= not {"range", "mean"} <= set(map(_key, loads))  # beside these, max and min only inform
    return bool(_grid_heading(table)) or (not ordered and any(level_key(each) is None for each in loads))


def read_histogram(
    table: CellTable, input: str | None, unit: str | None, stress_unit: str, scaled: bool, column: str | None
) -> HistogramTable:
    """The cycles in `table`. `input`, `unit`, `scaled` and `column` come from the options of those names."""
    path, heading = table.source.path, _grid_heading(table)
    table = _of_one_column(table, column)
    cells = _grid(table, *heading) if heading else _rows(table)
    if cells.loads.keys() not in _FORMS:
        raise InputError(f"{path}: these are not the columns of a histogram. {_REMEDY}")
    _check_values(cells, path)
    if input and cells.input and input.removeprefix("true-") != cells.input.removeprefix("true-"):
        raise InputError(
            f"{path}: says that its loads are a {cells.input}, not a {input}. Leave --input out."
        )
    input, factors, has_unit = _conversions(cells, path, input or cells.input, unit, stress_unit, scaled)

    def converted(spans: dict[str, Span], ratios: Floats | None = None) -> Histogram:
        loads = {key: Span(span.low * factors[key], span.high * factors[key]) for key, span in spans.items()}
        ranges, means = _ranges_and_means(loads)
        if ratios is not None:
            _check_ratios(ratios, ranges, means, cells.lines, path)
        return Histogram.of(ranges, means, cells.counts)

    histogram = converted({key: span for key, (_, span) in cells.loads.items()}, cells.ratios)
    if input == "strain" and not scaled:
        check_strains(np.array([histogram.valley[0], histogram.peak[1]]), path, has_unit)
    has_means, spread = len(cells.loads) > 1, converted(cells.spread) if cells.spread else None
    return HistogramTable(histogram, input, has_means, cells.warnings, spread)


def _key(column: Column) -> str | None:
    """What a column holds, such as 'range' or 'count'. It is '' if not needed, and None if unknown."""
    if column.name in ("slope", "counted_cycles", "equivalent_amplitude", *_TEXTS) or level_key(column) == "":
        return ""
    words = [{"delta": "range", "sm": "mean"}.get(word, word) for word in terms(column.name)]
    is_index = (
        column.role == "index" and "reversals" not in words
    )  # rising counts under 2N look like an index
    if is_index or (words and {*words} <= _PLACES) or {*words} & _DERIVED:
        return ""
    words = [word for word in words if word not in _PLAIN]
    if is_count(column):
        return "count"
    if re.search(r"\d", column.name):
        return None
    if words in (["r"], ["ratio"], ["r", "ratio"], ["ratio", "r"]):
        return "stress ratio"
    if words[:1] and words[0] in _AXES:
        edges = [edge for edge, spellings in _EDGES.items() if words[1:] and words[1] in spellings]
        return "_".join([words[0], *edges]) if len(words) == 1 + len(edges) else None
    return None


def _has_numbers(table: CellTable, column: Column) -> bool:
    return any(table.number(row.cells[column.number - 1]) is not None for row in table.rows)


def _named(table: CellTable, name: str) -> list[str]:
    """The different texts in the column of this name."""
    at = next((column.number - 1 for column in table.columns if column.name == name), None)
    return [] if at is None else list(dict.fromkeys(row.cells[at].removeprefix("'") for row in table.rows))


def _of_one_column(table: CellTable, wanted: str | None) -> CellTable:
    """The rows of the channel `wanted`, in a table that `fatigue count` wrote for several channels."""
    path, names = table.source.path, _named(table, "column")
    if wanted is None and len(names) > 1:
        listed = ", ".join(names[:10])
        raise InputError(f"{path}: holds the cycles of several columns: {listed}. Choose one with --column.")
    if wanted is None:
        return table
    if not names:
        raise InputError(f"{path}: holds only one histogram. Leave --column out.")
    if wanted not in names:
        raise InputError(f"{path}: has no cycles of the column '{wanted}'. {suggestion(wanted, names)}")
    at = [column.name for column in table.columns].index("column")
    return replace(table, rows=[row for row in table.rows if row.cells[at].removeprefix("'") == wanted])


def table_channels(table: CellTable) -> dict[str | None, str | None]:
    """The unit of each channel in a table of levels or cycles. It is None where the table does not say.

    A table that does not name its channels has one, under the key None. A unit is empty if `fatigue count`
    did not know it.
    """
    units: dict[str | None, str | None] = {}
    for name in list[str | None](_named(table, "column")) or [None]:
        part = _of_one_column(table, name)
        loads = (each for each in table.columns if level_key(each) in ("max", "min") or _key(each) in _AXES)
        said = _named(part, "load_unit") or [each.unit_text for each in loads if each.unit_text]
        units[name] = said[0] if said and (said[0] or not any(_named(part, "input"))) else None
    return units


def counted_levels(table: CellTable, column: str | None) -> tuple[CellTable, str | None]:
    """The levels of one channel, as `fatigue count --blocks` writes them, and the input that they state.

    The column `load_unit` becomes the unit of the columns of loads.
    """
    table = _of_one_column(table, column)
    unit, input = _stated_kind(table)
    columns = [
        describe(each.number, each.heading, unit) if unit and level_key(each) in ("max", "min") else each
        for each in table.columns
        if each.name not in _TEXTS
    ]
    warnings = tuple(
        each for each in table.warnings if not (unit and as_notice(each).code.startswith("unit-in-"))
    )
    return replace(table, columns=tuple(columns), warnings=warnings), input or None


def block_length_of(table: CellTable) -> str:
    """What one block of levels stands for, where `fatigue count --blocks` has written that."""
    if len(lengths := _named(table, "block_length")) > 1:
        raise InputError(f"{table.source.path}: its rows differ in their block_length. Make them equal.")
    return "".join(lengths)


def _stated_kind(table: CellTable) -> tuple[str, str]:
    """What the columns `load_unit` and `input` say. Each is empty if there is no such column."""
    path = table.source.path
    said = {name: _named(table, name) or [""] for name in ("load_unit", "input")}
    for name, texts in said.items():
        if len(texts) > 1:
            raise InputError(f"{path}: its rows differ in their {name}. Make it the same in all rows.")
    (unit,), (input,) = said.values()
    if input not in ("", *INPUTS):
        raise InputError(f"{path}: the input cannot be '{input[:40]}'. {suggestion(input[:40], INPUTS)}")
    return unit, input


def _rows(table: CellTable) -> _Cells:
    path, columns = table.source.path, dict[str, Column]()
    keys = list(map(_key, table.columns))
    for column, key in zip(table.columns, keys, strict=True):
        if level_key(column) in ("max", "min") and {"range", "mean"} <= {*keys}:
            continue
        if key is None and _has_numbers(table, column):
            remedy = "If it is not needed, remove it."
            if column.name.lower() in ("n", "frequency") and "count" not in keys:
                remedy = "If it counts the cycles, name it 'count'."
            raise InputError(f"{path}: the column '{column.name}' is unknown. {remedy} {_REMEDY}")
        if key == "count" and count_factor(column, path) != 1:
            key = "half cycles"
        if key in columns:
            raise InputError(f"{path}: two columns give the {key}. Remove either column.")
        if key:
            columns[key] = column
    counted = [columns.pop(key) for key in ("count", "half cycles") if key in columns]
    if not counted:
        raise InputError(
            f"{path}: has no column of counts. Name it 'count'; it must give each row's own cycles, and not "
            f"a running total. {_REMEDY}"
        )
    unit, input = _stated_kind(table)
    loads = {}
    for axis in _AXES:
        own = [key for key in columns if key.split("_")[0] == axis]
        if sorted(own) not in ([], [axis], [f"{axis}_high", f"{axis}_low"]):
            raise InputError(f"{path}: give the {axis} as one column, or as the two edges of its bins.")
        if edges := [columns[key] for key in sorted(own, reverse=True)]:
            if len({each.unit_text for each in edges}) > 1:
                raise InputError(f"{path}: the edges of the {axis} differ in their unit. Give both the same.")
            bins = [_bins(table, each) for each in edges]
            column = describe(edges[0].number, edges[0].heading, unit) if unit else edges[0]
            loads[axis] = column, Span(bins[0].low, bins[-1].high)
    warnings = [each for each in table.warnings if not (unit and as_notice(each).code.startswith("unit-in-"))]
    warnings += title_warnings(table, counted)
    ratios = None
    if (ratio := columns.get("stress ratio")) and _has_numbers(table, ratio):
        if loads.keys().isdisjoint({"mean", "from"}):
            raise InputError(
                f"{path}: the column '{ratio.name}' needs a mean beside it. If it is the load ratio, give "
                f"the mean in its place: range/2 × (1 + R)/(1 − R). {_REMEDY}"
            )
        ratios = np.array([table.number(row.cells[ratio.number - 1]) for row in table.rows], float)
    if any(each.name == "equivalent_cycles" for each in counted):
        text = (
            "a damage-equivalent load has no mean, and represents its history only on a straight S-N curve "
            "of the same slope. For the history's life, give its cycles or the history."
        )
        warnings.append(Notice("equivalent-load", f"{path}: {text}", path))
    counts = np.array([count_factor(each, path) * _numbers(table, each) for each in counted])
    counts = np.where(counts.min(axis=0) < 0, -1.0, counts.sum(axis=0))  # a sum must not hide a negative one
    return _Cells(
        loads, counts, [row.line for row in table.rows], None, input or None, tuple(warnings), ratios
    )


def _numbers(table: CellTable, column: Column) -> Floats:
    return np.array([_number(table, row, row.cells[column.number - 1], column.name) for row in table.rows])


def _bins(table: CellTable, column: Column) -> Span:
    edges = [_bin(table, row, row.cells[column.number - 1], column.name) for row in table.rows]
    return Span(*np.array(edges).reshape(-1, 2).T)


def _number(table: CellTable, row: CellRow, cell: str, name: str) -> float:
    if (number := table.number(cell)) is None:
        raise InputError(
            f"{table.source.path}, line {row.line}: {name} is '{cell[:40]}', not a number. Fix it."
        )
    return number


def _grid_heading(table: CellTable) -> tuple[CellRow, dict[str, Column], str] | None:
    """The line that labels a grid's columns, and the axes in its corner (down, then across).

    Last comes the corner's note of what is counted, as in `range/mean (MPa) (half cycles)`, or ''.
    """
    for line in range(table.rows[0].line if table.rows else 0, 0, -1):
        cells = trimmed(table.dialect.split(uncommented(table.lines.get(line, ""))))
        text = "".join(cells[:1])
        note = "".join(re.findall(r"(?i)[(\[][^()\[\]]*(?:cycle|reversal|half|2N)[^()\[\]]*[)\]]", text)[:1])
        corner = re.split(r"(?i)\\|/(?=[^/()\[\]]*(?:range|amp|mean|from|to\b))", text.replace(note, ""))
        axes = {_key(column) or "": column for column in (describe(1, text.strip()) for text in corner)}
        if len(corner) == len(axes) == 2 and axes.keys() in _FORMS:
            return CellRow(line, [cell.strip() for cell in cells[1:]]), axes, note
    return None


def _grid(table: CellTable, heading: CellRow, axes: dict[str, Column], note: str) -> _Cells:
    path, rows = table.source.path, [row for row in table.rows if row.line > heading.line]
    if any(cell for row in rows for cell in row.cells[1 + len(heading.cells) :]):
        raise InputError(
            f"{path}, line {heading.line}: has fewer labels than the rows have counts. Add them."
        )
    kept = [at for at, label in enumerate(heading.cells, 1) if label.lower() not in ("total", "sum")]
    labels = [(row, row.cells[0]) for row in rows], [(heading, heading.cells[at - 1]) for at in kept]
    down, across = (np.array([_bin(table, *label) for label in each]).reshape(-1, 2).T for each in labels)
    filled = [(row, "".join(row.cells[at : at + 1])) for row in rows for at in kept]
    counts = [0.0 if cell in ("", "-") else _number(table, row, cell, "a count") for row, cell in filled]

    def by_cell(down: Floats, across: Floats) -> dict[str, Span]:
        spans = Span(*down.repeat(len(kept), axis=1)), Span(*np.tile(across, len(rows)))
        return dict(zip(axes, spans, strict=True))

    # One unit in the corner is that of both axes.
    unit = next((column.unit_text for column in axes.values() if column.unit_text), "")
    columns = {key: each if each.unit_text else describe(1, each.heading, unit) for key, each in axes.items()}
    loads = {key: (columns[key], span) for key, span in by_cell(down, across).items()}
    labelled = all((low == high).all() for low, high in (down, across))
    spread = by_cell(_around(down[0]), _around(across[0])) if labelled else None
    warnings = [each for each in table.warnings if f"line {heading.line}:" not in each]
    counted = describe(1, f"count {note}")
    warnings += title_warnings(table, [counted], heading.line)
    return _Cells(
        loads,
        count_factor(counted, path) * np.array(counts),
        [row.line for row, _ in filled],
        spread,
        None,
        tuple(warnings),
    )


def _bin(table: CellTable, row: CellRow, label: str, name: str = "a bin's label") -> tuple[float, float]:
    """The edges in a label such as '50 to 100', or twice its one value."""
    if (number := table.number(label)) is not None:
        return number, number
    edges = re.fullmatch(r"(.*?\d)\s*(?:to|\.\.|[-–])\s*(.+)", label)
    low, high = (_number(table, row, text, name) for text in (edges.groups() if edges else [label] * 2))
    return low, high


def _around(labels: Floats) -> Floats:
    """The edges of a bin around each label. Empty rows may be left out, so the closest two set the width."""
    steps = np.diff(np.unique(labels))
    return labels + np.array([[-0.5], [0.5]]) * (steps.min() if steps.size else 0.0)


def _check_values(cells: _Cells, path: str) -> None:
    faults = {"a count is negative. Fix it": cells.counts < 0}
    sizes = [cells.counts]
    for axis, (_, span) in cells.loads.items():
        faults[f"the lower edge of the {axis} is above the upper one. Swap them"] = span.low > span.high
        if axis in ("range", "amplitude"):
            faults[f"the {axis} is negative. Remove the minus sign"] = span.low < 0
        sizes += span
    too_large = np.abs(sizes).max(axis=0) > limits.PROGRAM_NUMBER
    faults[f"a number is over {limits.PROGRAM_NUMBER:g}, the limit. Check it"] = too_large
    for fault, rows in faults.items():
        if rows.any():
            raise InputError(f"{path}, line {cells.lines[int(rows.argmax())]}: {fault}.")
    if not cells.counts.any():
        raise InputError(f"{path}: holds no cycles. Check that it is the right file.")


def _check_ratios(ratios: Floats, ranges: Span, means: Span, lines: Sequence[int], path: str) -> None:
    """Refuse a stress ratio R = min/max that the row's own loads contradict, wherever in their bins."""
    valleys, peaks = (
        np.array([mean + half * size for mean in means for size in ranges]) for half in (-0.5, 0.5)
    )
    misses = valleys - ratios * peaks
    allowed = _RATIO_TOLERANCE * np.abs([*valleys, *peaks]).max(axis=0) * np.maximum(1, np.abs(ratios))
    if (wrong := (misses.min(axis=0) > allowed) | (misses.max(axis=0) < -allowed)).any():
        at = int(wrong.argmax())
        raise InputError(
            f"{path}, line {lines[at]}: the stress ratio, {ratios[at]:g}, is not this cycle's min/max. "
            "Correct the row, or remove the column of ratios."
        )


def _conversions(
    cells: _Cells, path: str, input: str | None, unit: str | None, stress_unit: str, scaled: bool
) -> tuple[str, dict[str, float], bool]:
    """The kind of load, the factor that converts each axis, and whether the table's unit is known."""
    columns = {axis: column for axis, (column, _) in cells.loads.items()}
    for column in columns.values():
        if is_scaled(column):
            raise InputError(f"{path}: '{column.heading}' is not a plain load. Write the values out in full.")
        input = input or meaning_of(column, path, None, unit, stress_unit).input
    meanings = {axis: meaning_of(each, path, input, unit, stress_unit) for axis, each in columns.items()}
    for axis, meaning in meanings.items():
        if meaning.warnings:
            name = columns[axis].name
            raise InputError(
                f"{path}: '{name}' is not a {input}, as --input or another column says. A histogram's mean "
                "is the mean load. For a local mean stress, give strain_amplitude,mean_stress,cycles."
            )
        input = settled_input(meaning, columns[axis], path, scaled)
    units = {
        meaning.unit if meaning.unit and meaning.unit.quantity not in INPUTS else bool(meaning.unit)
        for meaning in meanings.values()
    }
    if len(units) > 1:
        raise InputError(
            f"{path}: the {' and the '.join(columns)} differ in their unit. Give both the same unit."
        )
    return str(input), {axis: meaning.conversion for axis, meaning in meanings.items()}, bool(units.pop())


def _ranges_and_means(loads: dict[str, Span]) -> tuple[Span, Span]:
    if "from" in loads:
        start, end = loads["from"], loads["to"]
        rises = start.middle <= end.middle
        lower, upper = Span(*np.where(rises, start, end)), Span(*np.where(rises, end, start))
        ranges = Span(np.maximum(upper.low - lower.high, 0), np.maximum(upper.high - lower.low, 0))
        # The largest and the smallest cycle of a cell share its mean, unless both its ends are in one bin.
        middle, apart = start.middle / 2 + end.middle / 2, lower.high <= upper.low
        return ranges, Span(np.where(apart, middle, lower.low), np.where(apart, middle, upper.high))
    low, high = loads["range"] if "range" in loads else 2 * np.array(loads["amplitude"])
    return Span(np.maximum(low, 0), high), loads.get("mean", Span(*np.zeros((2, low.size))))
