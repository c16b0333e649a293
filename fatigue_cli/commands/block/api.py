"""The life under a block program, a schedule or a spectrum."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.block.views import BlockViews
from fatigue_cli.core.counting.program import applied
from fatigue_cli.core.materials.material import Material
from fatigue_cli.files.in_memory import PathOrValues, as_program
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.loading import Loading
from fatigue_cli.loads.programs import program_loading
from fatigue_cli.loads.service import Service
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.histogram_bounds import Bounded
from fatigue_cli.methods.interface import Life
from fatigue_cli.options.declared import sweep_cases
from fatigue_cli.options.keywords import AnyLifeKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.life_result import LifeResult, LifeWork, life_result, status_keys
from fatigue_cli.run.pipeline import Outcome, RowLayout, outcomes, stress_unit_of
from fatigue_cli.run.program_steps import shares_by_step
from fatigue_cli.run.result import Row, by_column


class BlockLife(LifeResult[LifeWork]):
    cycles_per_block: float
    initial_damage: float
    damage: float
    blocks: float
    cycles: float
    blocks_longest: float  # this and the next three are keys of a spectrum
    service_life_longest: float
    blocks_at_centres: float
    blocks_at_edges: float
    step: str  # this and the next three are keys of a step
    name: str | None
    repeats: float
    share: float | None


@public
def block_life(
    program: PathOrValues,
    material: Material | Sequence[Material],
    *,
    block_length: str | None = None,
    reading: ReadOptions | None = None,
    steps: bool = False,
    column: str | None = None,
    **options: Unpack[AnyLifeKeywords],
) -> BlockLife:
    """The blocks to failure after any initial steps. `details["steps"]` has each step's share of the damage.

    For a spectrum, `blocks` is the shortest life that any order of its cycles gives.

    Args:
        program: The path of a YAML program, or of a table: levels, a schedule of events, or a spectrum.
            Or a mapping as in the YAML, or of such a table's headings to its columns.
        material: The card, from `load_material`; or several, to compare them.
        block_length: What one block stands for, with its unit, such as "120 km".
        reading: How a table is written, where its content does not show that.
        steps: Give a row for each step or event, with its damage. The life is then in `details["lives"]`.
        column: Whose spectrum to take, from a count of several columns.
    """
    if options.get("frequency") is not None:
        raise InputError("--frequency is for a constant amplitude. For hours, give --block-length instead.")
    cases = sweep_cases(material, **options)
    unit = stress_unit_of(cases)
    load = program_loading(as_program(program), cases[0][1], unit, reading, column, block_length)
    result = life_result(BlockLife, "block", BlockViews, outcomes(load, cases, RowLayout(_keys)), cases)
    found, names = result.work.outcomes, load.step_names
    shares = [
        _models(each) | row | {"material": each.life.models.material}
        for each in found
        for row in shares_by_step(each.detail, names)
        if row["cycles"]
    ]
    changed = [{"step": name} | changes for at, name in enumerate(names) if (changes := _changes(load, at))]
    result = replace(result, details={"steps": shares} | ({"conditioning": changed} if changed else {}))
    if not steps:
        return result
    rows = (row for each in found for row in _step_rows(each))
    return replace(result.with_detail_rows(by_column(rows)), details={"lives": result.rows})


def _step_rows(outcome: Outcome[Assessment]) -> list[Row]:
    """A row for each level and event of the block, in its order; or for each row of counted cycles."""
    load, rows = outcome.load, []
    program, shares = load.program, shares_by_step(outcome.detail, load.step_names)
    assert program
    steps = [(step.number, repeats) for step, repeats in applied(program.block)]
    for number, repeats in enumerate(program.table.spectrum.counts.tolist()) if program.table else steps:
        entry = program.entries[number]
        row = {"step": entry.label, "name": entry.name, "repeats": repeats} | shares[number]
        row |= {
            "duration": entry.duration and entry.duration * repeats,
            "material": outcome.life.models.material,
        }
        rows.append(row | _models(outcome) | _changes(load, number))
    return rows


def _models(outcome: Outcome[Assessment]) -> Row:
    row = outcome.row
    return {key: row[key] for key in ("notch_rule", "mean_model", "rule", "criterion") if key in row}


def _changes(load: Loading, step: int) -> Row:
    """What conditioning did to the history of a step."""
    return load.events[step].history.changes if step in load.events else {}


def _keys(life: Life[Assessment]) -> Row:
    found, blocks, length = life.detail, life.repeats, life.load.service.length
    cycles = float(found.loops.cycles.sum())
    row = {
        **life.models._asdict(),
        "cycles_per_block": cycles,
        "initial_damage": found.damage.initial,
        "damage": found.damage.per_block,
        "blocks": blocks,
        "cycles": blocks * cycles if cycles else blocks,
        **Service(length=length).keys(blocks),
        **_status_keys(found, life.load.step_names),
    }
    if isinstance(found, Bounded):
        row["blocks_longest"] = found.longest
        row |= {"service_life_longest": found.longest * length.amount} if length else {}
        if bins := found.bins:
            row |= {"blocks_at_centres": bins.centres.life, "blocks_at_edges": bins.edges.life}
    return row


def _status_keys(assessment: Assessment, names: tuple[str, ...]) -> Row:
    keys = status_keys(assessment, lambda *steps: " to ".join(dict.fromkeys(names[step] for step in steps)))
    failure, initial = assessment.failure, assessment.load_block.initial
    if assessment.damage.broken_in is not None:
        keys["message"] = (
            f"{names[assessment.damage.broken_in]} uses up the whole life, before the first block"
        )
    elif failure and failure.loop is None and initial and failure.stage is not assessment.response:
        keys["message"] = f"{names[initial.count.samples[0]]}: {failure.cause}"
    return keys
