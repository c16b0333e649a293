"""The summary of `count`: the largest cycles, and the histogram of all cycles."""

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.count.work import CountWork
from fatigue_cli.options.declared import TIME
from fatigue_cli.report.arrays import largest
from fatigue_cli.report.sections import Facts, Grid, Section
from fatigue_cli.report.summaries.life_facts import ALL_ROWS, signal_items, with_options
from fatigue_cli.report.text import count_text, time_text
from fatigue_cli.run.result import Result

MOST_CYCLES = 10
MOST_BINS = 8  # that fit in 80 columns


def count_facts(result: Result[CountWork]) -> Facts:
    """How the history was counted, and how many cycles it has."""
    work = result.work
    cycles, unit = work.cycles, result.units["load"]
    gate = work.scaling.gate
    halves = int((cycles["count"] == 0.5).sum())
    items = [
        *with_options(signal_items(work.signal), work.signal.conditioning, (TIME,)),
        ("Counting", "closed loops of a repeating history" if work.repeating else "ASTM E1049, one pass"),
        ("Unit", unit or "as in the file, times any scale"),
        *([("Gate", f"ranges under {figure(gate)} are dropped")] if gate else []),
        ("Cycles", f"{cycles['count'].size - halves:,} whole and {halves:,} half"),
    ]
    if "equivalent_range" in result.columns:
        (row,) = result.rows
        sizes = (f"{name} {figure(row['equivalent_' + name])}" for name in ("range", "amplitude"))
        size = ", ".join(f"{each} {unit}" if unit else each for each in sizes)
        given = f"for {figure(row['equivalent_cycles'])} cycles at slope {figure(row['slope'])}"
        items.append(("Damage-equivalent load", f"{size}, {given}"))
    return Facts(f"Rainflow count of {work.signal.place}", items)


def sections(result: Result[CountWork]) -> list[Section]:
    work, facts = result.work, count_facts(result)
    if not work.cycles["count"].size or "equivalent_range" in result.columns:
        return [facts]
    return [facts, *([_largest(work)] if "range" in result.columns else []), _matrix(work)]


def _largest(work: CountWork) -> Grid:
    total, top = work.cycles["range"].size, largest(work.cycles["range"], MOST_CYCLES)
    columns = [column[top] for column in work.cycles.values()]
    headings = ["range", "mean", "count", "from sample", "to sample"]
    for heading, times in work.signal.times(**{"from time (s)": work.cycles["start_sample"][top]}).items():
        headings.append(heading)
        columns.append([time_text(time) for time in times])
    note = f"The largest {top.size} of {total:,}. {ALL_ROWS}" if total > top.size else ""
    return Grid("Largest cycles", headings, list(zip(*columns, strict=True)), note)


def _matrix(work: CountWork) -> Grid:
    """The histogram of the cycles. Each row is a mean, because the means have the longer labels."""
    matrix = work.matrix(min(work.bins, MOST_BINS))
    means, ranges = matrix.column_edges, matrix.row_edges
    # Small ranges are written in a power of ten, to keep the columns narrow.
    size = abs(ranges).max()
    power = 1e-6 if size < 0.05 else 1e3 if size > 1e5 else 1.0
    rows = [
        [
            figure(means[at] / power, 3 if work.from_to else 4),
            *(count_text(total) if total else "" for total in matrix.totals[:, at]),
        ]
        for at in reversed(range(means.size - 1))
    ]
    times = "" if power == 1 else f", in units of {figure(power)}"
    if work.from_to:
        note = (
            f"Each cycle goes from its column's bin to its row's bin{times}. A bin is named by its lower "
            "edge. --format csv gives the cells, for any --bins."
        )
        headings = ["to", *(f"from\n{figure(edge / power, 3)}" for edge in ranges[:-1])]
        return Grid("From-to matrix, in cycles", headings, rows, note, keeps_empty_columns=True)
    note = f"The columns are ranges and the rows are means{times}. "
    note += "--matrix with --format csv gives the cells, for any --bins."
    headings = ["mean\nfrom", *(f"range\nup to\n{figure(edge / power, 3)}" for edge in ranges[1:])]
    return Grid("Range-mean matrix, in cycles", headings, rows, note, keeps_empty_columns=True)
