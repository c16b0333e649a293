"""A life, from the card and the nominal load on. `notch` and `block` are explained the same way."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain

from fatigue_cli.core.damage.summation import Lives
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.report.cases import case_name, varying
from fatigue_cli.report.explanations.conditioning import conditioning_steps
from fatigue_cli.report.explanations.lives import (
    adjustment_steps,
    damage_step,
    life_step,
    no_loop_step,
    requirement_steps,
)
from fatigue_cli.report.explanations.numbers import plain
from fatigue_cli.report.explanations.part import part_steps
from fatigue_cli.report.explanations.response import load_steps, loop_steps, reversal_steps
from fatigue_cli.report.sections import Facts, Section, Step
from fatigue_cli.report.summaries.accuracy import accuracy_facts
from fatigue_cli.report.summaries.life_facts import requirement_text
from fatigue_cli.report.text import count_text
from fatigue_cli.run.life_result import LifeWork
from fatigue_cli.run.result import Row, known


def sections(work: LifeWork, rows: list[Row], repeat: str | None) -> list[Section]:
    """The steps to the shortest life. `repeat` names one pass through the loads; a single cycle has None."""
    assessment, row = work.shortest.detail, work.shortest.row
    which = case_name(row, varying(rows))
    setup = assessment.setup
    if assessment.load.is_multiaxial:
        from fatigue_cli.report.explanations.multiaxial import point_steps
        from fatigue_cli.report.summaries.multiaxial import tensor_assessment

        steps = point_steps(tensor_assessment(assessment), repeat, partial(_counting, work))
    else:
        steps = chain(load_steps(setup, assessment.scaling), _life_steps(work, repeat))
    return [
        Facts("The calculation", [("For the shortest life", which)] if which else []),
        *(conditioning_steps(signal) if (signal := work.shortest.load.history) else ()),
        *part_steps(setup.part, setup.options),
        *steps,
        *_closing_steps(assessment, row),
        *accuracy_facts(assessment),
    ]


def _life_steps(work: LifeWork, repeat: str | None) -> Iterator[Step]:
    assessment = work.shortest.detail
    failure = assessment.failure
    lives, at = (failure.lives, failure.loop) if failure else (assessment.lives, assessment.worst_loop)
    if at is None:
        if assessment.response.path.loads.size:
            yield from reversal_steps(assessment.response.path, 0)
        yield no_loop_step(assessment)
        return
    if repeat:
        yield _counting(work, lives, at, repeat)
    yield from loop_steps(failure.stage if failure else assessment.response, at)
    if assessment.direction == 2:
        yield _second_direction(lives, at)
    if lives is not assessment.lives:
        yield life_step(assessment, lives, at)
        return
    # The other models and rules that were asked for share this loop, so they are worked too.
    alike = [each.detail for each in work.outcomes if each.detail.response is assessment.response]
    for each in {each.mean_model: each for each in alike}.values():
        yield life_step(each, each.lives, at)
    for each in alike:
        if each.mean_model == assessment.mean_model:
            yield from adjustment_steps(each, at)
            if repeat:
                yield damage_step(each, at, repeat)


def _second_direction(lives: Lives, at: int) -> Step:
    loops = lives.loops
    lines = [
        "σ2 = λ·σ1, with any residual stress kept at its own sign",
        "ε2 = εe·(λ − ν)/(1 − νλ) + εp·(λ − ½)/(1 − λ/2), from the elastic and plastic parts of ε1",
        f"σa = {plain(loops.stress_amplitude[at])}, σm = {plain(loops.mean_stress[at])}, "
        f"εa = {plain(known(loops.strain_amplitude[at]))}",
    ]
    return Step("The same loop in the second principal direction, which has the shorter life", lines)


def _counting(work: LifeWork, lives: Lives, at: int, repeat: str) -> Step:
    assessment, loops = work.shortest.detail, lives.loops
    start, end = int(loops.start[at]), int(loops.end[at])
    if work.step_names:
        where = "in " + " and ".join(dict.fromkeys(work.step_names[step] for step in (start, end)))
    else:
        where = f"from sample {start:,} to sample {end:,}"
    how = (
        "rearranged to start and end at its largest load"
        if assessment.load_block.count.repeating
        else "counted once from rest"
    )
    lines = [
        f"One {repeat}, {how}, has {count_text(float(assessment.loops.cycles.sum()))} cycles.",
        f"The most damaging loop is {where}. The steps below follow it.",
    ]
    return Step("Rainflow counting (ASTM E1049)", lines)


def _in_service(row: Row, life: float) -> list[str]:
    lines = []
    if hours := row.get("hours"):
        lines.append(f"Life = {plain(life)} × {plain(hours / life * 3600)}/3600 = {plain(hours)} hours")
    if amount := row.get("service_life"):
        lines.append(f"Life = {plain(life)} × {plain(amount / life)} = {plain(amount)} {row['service_unit']}")
    return lines


def _closing_steps(assessment: Assessment, row: Row) -> Iterator[Step]:
    if "blocks_longest" in row:
        lines = [
            "A histogram does not give the order of its cycles. So the life is calculated twice: with each "
            "loop on the rising branch of the largest loop, and with each on its falling branch.",
            f"The steps above follow the worse order. The better one gives {plain(row['blocks_longest'])} "
            "blocks.",
        ]
        yield Step("The two bounds", lines)
    life = row.get("repeats") or row.get("blocks") or 0
    if 0 < life < math.inf and (lines := _in_service(row, life)):
        yield Step("The life in service", lines)
    if "unloaded_residual_stress" in row:
        line = (
            "One more branch, from the larger extreme to no load, leaves σ = "
            f"{plain(row['unloaded_residual_stress'])}."
        )
        yield Step("Unloading", [line])
    yield from requirement_steps(assessment, row)
    if row.get("scale_factor"):
        target = requirement_text(assessment.setup.options.target_life, "").strip()
        line = (
            f"All of the above, with the loads × {plain(row['scale_factor'])}, gives the target life "
            f"of {target}."
        )
        yield Step("The load for the target life (Brent's method)", [line])
