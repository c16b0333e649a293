"""The summary of `block`: the life under a program or a histogram, and each step's share of the damage."""

from itertools import accumulate

from fatigue_cli.base.figures import figure, percent
from fatigue_cli.base.quantities import hours_in
from fatigue_cli.commands.life.summary import plane_columns
from fatigue_cli.core.counting.program import applied
from fatigue_cli.files.programs.reading import Program
from fatigue_cli.methods.histogram_bounds import Bounded
from fatigue_cli.methods.multiaxial import TensorAssessment
from fatigue_cli.report.cases import varying
from fatigue_cli.report.sections import Facts, Grid, Items, Section
from fatigue_cli.report.summaries.accuracy import accuracy_items
from fatigue_cli.report.summaries.comparison import comparison
from fatigue_cli.report.summaries.life_facts import (
    MOST_ROWS,
    life_text,
    model_facts,
    requirement_items,
    rule_item,
    service_text,
)
from fatigue_cli.report.summaries.multiaxial import outcome_items, with_criterion
from fatigue_cli.report.text import count_text
from fatigue_cli.run.life_result import LifeWork
from fatigue_cli.run.program_steps import shares_by_step
from fatigue_cli.run.result import Result


def sections(result: Result[LifeWork]) -> list[Section]:
    work, program = result.work, result.work.load.program
    assert program
    assessment, row = work.shortest.detail, work.shortest.row
    differing, has_initial = varying(result.rows), assessment.load_block.initial is not None
    more = [rule_item(assessment), *_block_items(work, program)]
    facts = model_facts(f"Life under {work.load.place}", assessment, differing, more)
    plane = Items()
    if isinstance(assessment, TensorAssessment):
        facts = facts._replace(items=with_criterion(facts.items, assessment, differing))
        plane = outcome_items(assessment)
    if len(result) > 1:
        columns = {"initial_damage": "initial\ndamage"} if has_initial else plane_columns(result)
        columns |= {"damage": "damage in\none block", "blocks": "life\nblocks"}
        columns |= {"blocks_longest": "at best\nblocks"} if program.table else {"cycles": "life\ncycles"}
        columns |= (
            {"blocks_at_centres": "at bin centres\nblocks"}
            if program.table and program.table.spectrum.binned
            else {}
        )
        columns |= (
            {"hours": "life\nhours"} if "hours" in row and hours_in(row.get("service_unit", "")) != 1 else {}
        )
        columns |= {"service_life": f"life\n{row['service_unit']}"} if "service_life" in row else {}
        return [facts, comparison(result, result.rows, columns), *_shares(work, differing)]
    life = f"{figure(row['blocks'])} blocks = {figure(row['cycles'])} cycles{service_text(row)}"
    life += (
        ", after the initial steps"
        if has_initial
        else ", in the worst order of the cycles" * bool(program.table)
    )
    outcome = [
        *plane,
        *([("Initial steps", f"use {percent(row['initial_damage'])} of the life")] if has_initial else []),
        ("Damage", f"{figure(row['damage'])} in one block"),
        ("Life", life_text(row, life)),
        *(_bound_items(assessment, work) if isinstance(assessment, Bounded) else []),
        *requirement_items(row, assessment.setup, "blocks"),
        *accuracy_items(assessment, "blocks"),
    ]
    return [facts, Facts("", outcome), *_shares(work, differing)]


def _block_items(work: LifeWork, program: Program) -> Items:
    assessment, row = work.shortest.detail, work.shortest.row
    block = f"{count_text(row['cycles_per_block'])} cycles"
    if duration := work.load.service.duration:
        block += f" in {figure(duration)} s" if duration < 3600 else f" in {figure(duration / 3600)} hours"
        histories = (event.history for event in work.load.events.values())
        if any(history.timing and history.timing.assumed for history in histories):
            block += ", with a time column taken to be in seconds"
    elif any(entry.duration for entry in program.entries) and program.untimed:
        block += f". There is no life in hours, as {program.untimed[0].label} has no duration"
    items = [("One block", block)]
    if table := program.table:
        loads = f"{figure(table.spectrum.valley[0])} to {figure(table.spectrum.peak[1])}"
        options = assessment.setup.options
        loads += f" {assessment.setup.load_unit}" if options.scale is None else " before --scale"
        loads += " before --offset" * (options.scale is None and options.offset is not None)
        items.append(("Extremes", loads + ", with every mean taken as 0" * (not table.has_means)))
    return items


def _bound_items(found: Bounded, work: LifeWork) -> Items:
    def blocks(life: float) -> str:
        return f"{figure(life)} blocks" if life < float("inf") else "an infinite life"

    longest = service_text(work.load.service.keys(found.longest)) if found.longest < float("inf") else ""
    items = [("At best", f"{blocks(found.longest)}{longest}")]
    if found.bins:
        centres, edges = (f"{figure(each.life)} to {blocks(each.longest)}" for each in found.bins)
        text = f"the bounds let each cycle lie anywhere in its bin. At the bin centres: {centres}."
        if not found.spectrum.binned:
            text = f"each cycle is taken at its bin's label. Anywhere within half a bin of that: {edges}."
        items.append(("Binning", text))
    return items


def _shares(work: LifeWork, differing: list[str]) -> list[Grid]:
    """The steps, worst first, by each rule: for the card and the models that give the shortest life."""
    worst, row = work.shortest.detail, work.shortest.row
    tables = {
        each.rule: shares_by_step(each, work.step_names)
        for each, its in ((outcome.detail, outcome.row) for outcome in work.outcomes)
        if each.setup is worst.setup
        and (each.notch_rule, each.mean_model) == (worst.notch_rule, worst.mean_model)
        and its.get("criterion") == row.get("criterion")
    }
    steps = tables[worst.rule]
    if not any(step["share"] for step in steps) or sum(bool(step["cycles"]) for step in steps) == 1:
        return []
    ranked = sorted(
        (at for at, step in enumerate(steps) if step["cycles"]), key=lambda at: -steps[at]["share"]
    )
    shown = ranked[:MOST_ROWS]
    columns = {"step": [steps[at]["step"].removeprefix("block step ") for at in shown]}
    if work.load.events and work.load.program:
        repeats = {step.number: count for step, count in applied(work.load.program.block)}
        columns["repeats"] = [count_text(repeats[at]) for at in shown]
    columns["cycles"] = [count_text(steps[at]["cycles"]) for at in shown]
    columns = {name: cells for name, cells in columns.items() if name == "step" or set(cells) != {"1"}}
    for rule, table in tables.items():
        shares = [None if table[at]["share"] is None else percent(table[at]["share"]) for at in shown]
        columns[rule if len(tables) > 1 else "share"] = shares
    if len(tables) == 1 and len(shown) > 5:
        columns["cumulative"] = list(map(percent, accumulate(steps[at]["share"] for at in shown)))
    which = ", ".join(figure(row[key]) for key in differing if key not in ("rule", "kf"))
    title = "Share of the damage" + (f" ({which})" if which else "")
    note = f"The {len(shown)} worst of {len(ranked):,} steps. --steps --format csv gives all."
    return [
        Grid(
            title, list(columns), list(zip(*columns.values(), strict=True)), note * (len(shown) < len(ranked))
        )
    ]
