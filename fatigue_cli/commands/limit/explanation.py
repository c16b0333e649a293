"""The allowable amplitude, by each method."""

from fatigue_cli.commands.limit.constant_life import ConstantLifeWork
from fatigue_cli.commands.limit.work import LimitWork
from fatigue_cli.core.damage.fatigue_limit import Diagram
from fatigue_cli.report.explanations.lives import life_step
from fatigue_cli.report.explanations.numbers import plain
from fatigue_cli.report.explanations.part import part_steps
from fatigue_cli.report.sections import Facts, Section, Step
from fatigue_cli.run.result import Result, Row

MOST_MEANS = 3


def sections(result: Result[LimitWork | ConstantLifeWork]) -> list[Section]:
    work = result.work
    every = list(dict.fromkeys(result.columns["mean_stress"]))
    means = every if len(every) <= MOST_MEANS else [every[len(every) // 2]]
    one = f"a mean stress of {plain(means[0])} {result.units['stress']}. For others, give --mean."
    note = [] if means == every else [("Worked for", one)]
    steps: list[Section] = [
        Facts("The calculation", note),
        *part_steps(work.part, work.options, for_limit=isinstance(work, LimitWork)),
    ]
    return steps + [
        _step(work.diagrams[row["method"]], row) if isinstance(work, LimitWork) else _life_step(work, row)
        for row in result.rows
        if row["mean_stress"] in means
    ]


def _life_step(work: ConstantLifeWork, row: Row) -> Step:
    """The amplitude is found by trial, so the step shows that it gives the life."""
    line, amplitude, mean = work.lines[row["method"]], row["allowable_amplitude"], row["mean_stress"]
    title = f"{row['method']} at Sm = {plain(mean)} ({line.damage_model.mean_model.author})"
    if amplitude == 0:
        return Step(title, ["The mean stress alone is at the model's limit, so no amplitude is allowed."])
    run = line.life(amplitude, mean).detail
    local = f"σa = {plain(run.loops.stress_amplitude[0])} and σm = {plain(run.loops.mean_stress[0])}"
    check = life_step(run, run.lives, 0)
    return Step(title, [f"Brent's method finds Sa = {plain(amplitude)}, which gives {local}:", *check.lines])


def _step(diagram: Diagram, row: Row) -> Step:
    line, mean, material = diagram.line, row["mean_stress"], diagram.material
    allowable, Kf, Sy = diagram.allowable(mean), plain(diagram.kf), plain(diagram.yield_strength)
    notched = f"{Kf} × " if line.notched_mean else ""
    share = f"{notched}{plain(max(mean, 0))}/{plain(material.need(line.strength))}"
    loss = (
        f"({share})²" if line.power == 2 else share if line.slope == 1 else f"{plain(line.slope)} × {share}"
    )
    lines = [
        line.equation + ("; a compressive mean counts as 0" if mean < 0 else ""),
        f"Fatigue: Sa = {plain(material.fatigue_limit)}/{Kf} × (1 − {loss}) = {plain(allowable.fatigue)}",
    ]
    if allowable.plateau is not None:
        lines.append(
            f"Local yield: {plain(diagram.kt)} × (Sa + Sm) = {plain(diagram.local_yield)} × {Sy} at "
            f"Sm = {plain(diagram.onset_of_local_yield())}; from there Sa stays at {plain(allowable.plateau)}"
        )
    lines.append(f"Net yield: Sa ≤ Sy − |Sm| = {Sy} − {plain(abs(mean))} = {plain(allowable.net_yield)}")
    lines.append(f"Allowable Sa = {plain(row['allowable_amplitude'])} ({row['regime']})")
    if "safety_factor" in row:
        lines.append(
            f"Safety factor = {plain(row['allowable_amplitude'])}/{plain(row['stress_amplitude'])} = "
            f"{plain(row['safety_factor'])}; on Sa and Sm together, "
            f"{plain(row['proportional_safety_factor'])}"
        )
    return Step(f"{row['method']} at Sm = {plain(mean)} ({line.author})", lines)
