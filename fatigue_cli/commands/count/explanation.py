"""How a history was counted."""

from fatigue_cli.commands.count.work import CountWork
from fatigue_cli.report.explanations.conditioning import conditioning_steps
from fatigue_cli.report.explanations.numbers import plain
from fatigue_cli.report.sections import Facts, Section, Step
from fatigue_cli.report.text import count_text
from fatigue_cli.run.result import Result


def sections(result: Result[CountWork]) -> list[Section]:
    work = result.work
    scaling, cycles = work.scaling, work.cycles
    reversals = [
        f"The history has {work.signal.reversals.values.size:,} peaks and valleys, its two ends included.",
        *[f"load = value × {plain(scaling.scale)} + {plain(scaling.offset)}"]
        * (scaling.scale != 1 or scaling.offset != 0),
    ]
    counting = [
        "A range is a whole cycle once the next range is at least as large. "
        "Its two turning points are then taken out.",
        "The history is rearranged to start and end at its largest load, so every range closes."
        if work.repeating
        else "Each range that is left at the end is a half cycle.",
        *([f"Ranges under {plain(scaling.gate)} are dropped."] if scaling.gate else []),
        f"That gives {count_text(float(cycles['count'].sum()))} cycles.",
    ]
    if cycles["count"].size:
        size, mean, _, start, end = (column[cycles["range"].argmax()] for column in cycles.values())
        counting.append(
            f"The largest runs from sample {start:,} to sample {end:,}, with a range of {plain(size)} about "
            f"a mean of {plain(mean)}."
        )
    steps: list[Section] = [
        Facts("The calculation", []),
        *conditioning_steps(work.signal),
        Step("The reversals", reversals),
        Step("Rainflow counting (ASTM E1049)", counting),
    ]
    if "equivalent_range" in result.columns:
        (row,) = result.rows
        given = f"m = {plain(row['slope'])} and N = {plain(row['equivalent_cycles'])}"
        lines = ["range = (Σ n·range^m / N)^(1/m)", f"With {given}, range = {plain(row['equivalent_range'])}"]
        steps.append(Step("The damage-equivalent load", lines))
    return steps
