"""Each specimen's life and half-life loop, and how its record was read."""

import os

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.fit.summary import readings_grid
from fatigue_cli.commands.reduce.work import ReduceWork, specimen_row
from fatigue_cli.core.fitting.reduction import ReducedTest
from fatigue_cli.files.lab.reading import Reading
from fatigue_cli.report.sections import Grid, Section
from fatigue_cli.run.result import Result, Row, known

MOST_CYCLES = 16


def short_names(work: ReduceWork) -> dict[str, str]:
    """Each file without its folder, if that still tells them apart."""
    names = {each.file: os.path.basename(each.file) for each in work.specimens}
    return names if len(set(names.values())) == len(names) else {file: file for file in names}


def sections(result: Result[ReduceWork]) -> list[Section]:
    work = result.work
    names, unit = short_names(work), work.unit
    rows = [specimen_row(each, work) | {"name": names[each.file]} for each in work.specimens if each.test]
    parts: list[Section] = [*_readings(work), _lives(rows, work), _changes(rows, unit)]
    if "cycle" in result.columns:
        parts += [_cycles(names[file], test, unit) for file, test in work.tests.items()]
    if errors := [[each.error] for each in work.specimens if each.error]:
        parts.append(Grid("Not reduced", ["why"], errors))
    return parts


def verdict_text(result: Result[ReduceWork]) -> str:
    """What the records come to, for the top of a report."""
    work = result.work
    lives = sorted(test.life for test in work.tests.values() if not test.runout)
    span = " to ".join(f"{life:,}" for life in dict.fromkeys(lives[:1] + lives[-1:]))
    runouts, errors = len(work.tests) - len(lives), len(work.specimens) - len(work.tests)
    counts = {f"failed, at {span} cycles": len(lives), "ran out": runouts, "could not be reduced": errors}
    outcomes = "; ".join(f"{count} {outcome}" for outcome, count in counts.items() if count)
    if len(work.specimens) == 1:
        return f"The specimen {outcomes.removeprefix('1 ')}."
    return f"Of {len(work.specimens)} specimens, {outcomes}."


def _readings(work: ReduceWork) -> list[Grid]:
    """A table of how the columns were read, once for all files that have the same columns."""
    alike: dict[tuple[Reading, ...], list[str]] = {}
    for each in work.specimens:
        if each.record:
            alike.setdefault(each.record.readings, []).append(each.file)
    return [
        readings_grid(files[0], readings)._replace(
            note=f"All {len(files)} files with these columns were read alike." * (len(files) > 1)
        )
        for readings, files in alike.items()
    ]


def _lives(rows: list[Row], work: ReduceWork) -> Grid:
    unit = work.unit
    keys = ("strain_amplitude", "plastic_strain_amplitude", "stress_amplitude", "modulus", "plastic_work")
    headings = ["specimen", "life\ncycles", "strain\namplitude", "plastic\nstrain\namplitude"]
    notes = [
        f"The life ends when the peak load is {figure(100 * work.load_drop)}% below its value at half life.",
        "The plastic work is the loop's area."
        + " The sign > marks a run-out." * any(row["runout"] for row in rows),
    ]
    if work.runout_cycles:
        notes.append(
            f"A record that ends before {figure(float(work.runout_cycles))} cycles is a failure too."
        )
    if any(row["strain_amplitude"] and not row["modulus"] for row in rows):
        notes.append("Peaks or sparse loops show no modulus. Give --modulus for the plastic strain.")
    return Grid(
        "Lives, and the loops at half life",
        [*headings, f"stress\namplitude\n{unit}", f"modulus\n{unit}", f"plastic\nwork\n{unit}"],
        [[row["name"], f"{'>' * row['runout']}{row['cycles']:,}", *map(row.get, keys)] for row in rows],
        "\n".join(notes),
    )


def _changes(rows: list[Row], unit: str) -> Grid:
    headings = ["specimen", "half-life\ncycle", "behaviour", "amplitude\nchange"]
    headings += [f"first\nmean\n{unit}", f"half-life\nmean\n{unit}", "relaxation\nexponent"]
    cells = [
        [
            *(row["name"], row["half_life_cycle"], row["cyclic_behaviour"]),
            None if row["hardening"] is None else f"{row['hardening']:+.1%}",
            *(f"{row[key]:z.1f}" for key in ("first_mean_stress", "mean_stress")),
            row["relaxation_exponent"],
        ]
        for row in rows
    ]
    return Grid("From the first cycle to half life", headings, cells)


def _cycles(name: str, test: ReducedTest, unit: str) -> Grid:
    cycles = test.cycles
    size = cycles.number.size
    shown = sorted({round(step * (size - 1) / (MOST_CYCLES - 1)) for step in range(MOST_CYCLES)})
    arrays = (
        cycles.strain_amplitude,
        cycles.stress_amplitude,
        cycles.mean_stress,
        cycles.max_stress,
        cycles.work,
    )
    rows = [[int(cycles.number[at]), *(known(each[at]) for each in arrays)] for at in shown]
    headings = [
        "cycle",
        "strain\namplitude",
        *(f"{what}\n{unit}" for what in ("stress\namplitude", "mean\nstress", "peak\nstress", "work")),
    ]
    return Grid(f"Cycles of {name}", headings, rows, "--format csv gives every cycle." * (len(shown) < size))
