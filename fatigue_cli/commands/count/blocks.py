"""A block program of a few levels, with the damage and the largest cycle of a history or a schedule."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from fatigue_cli.base.checks import check_range, several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import NOTABLE, Notice, grouped
from fatigue_cli.commands.count.block_views import BlocksViews, BlocksWork, ChannelLevels
from fatigue_cli.core.counting.levels import ROUNDING, Levels, equivalent_levels, largest_cycles
from fatigue_cli.core.counting.program import Level, program_load_block
from fatigue_cli.core.counting.rated_cycles import RatedCycles
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.plasticity.loops import LoadBlock
from fatigue_cli.files.in_memory import PathOrValues, as_program
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.drives import NO_NAMES, DriveReader
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.interface import Life
from fatigue_cli.options.declared import Options
from fatigue_cli.options.keywords import DriveKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Result, Row, by_column
from fatigue_cli.run.severity import Rating, Severity, cycles_of, damage_of

MOST_LEVELS = 100
MISMATCH = 0.01  # a damage that is further than this from the load's is worth a warning


class BlockProgram(Result[BlocksWork]):
    column: str  # unless the one channel has no name
    level: int
    max: float
    min: float
    cycles: int
    load_unit: str
    input: str
    block_length: str  # where the schedule has one


@public
def equivalent_blocks(
    history: PathOrValues,
    blocks: int = 8,
    *,
    slope: float | None = None,
    material: Material | None = None,
    block_length: str | None = None,
    column: str | int | Sequence[str | int] = (),
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    **options: Unpack[DriveKeywords],
) -> BlockProgram:
    """A row for each level of a block program, which has the damage and the largest cycle of one repeat.

    The levels are loads after any scale and offset. `details["channels"]` has their damage, counted afresh.

    Args:
        history: A history or a schedule: as a path, a mapping of headings to columns, a mapping as in a YAML
            program, or a flat sequence of numbers.
        blocks: The number of levels. There are fewer if the load has fewer sizes of cycle.
        slope: The damage is the pseudo-damage, Σ count × range^slope, of the load as it repeats.
        material: A card, in place of the slope. The damage is then 1 over the life in repeats.
        block_length: The whole of a schedule by shares, such as "1000 km".
        column: Names, or numbers from 1. Without it, every channel gets a program of its own.
        missing: What to do with a cell that is no number: "refuse" or "skip".
        reading: How the file is written, where its content does not show that.
    """
    allowed = f"a whole number from 2 to {MOST_LEVELS}"
    check_range("blocks", blocks, lambda x: x == int(x) and 2 <= x <= MOST_LEVELS, allowed)
    severity = Severity.of(slope, material, options)
    severity.refuse_requirements("--blocks")
    reader = DriveReader(severity.options, severity.card_unit, missing, reading or ReadOptions())
    drive = reader.read(as_program(history, "the history"), list(map(str, several(column))), block_length)
    rows, found, sources = list[Row](), list[ChannelLevels](), list[Any]()
    warnings, length = list[str](drive.warnings), ""
    for name, load_in in drive.channels.items():
        load, before, *_ = load_in(None)
        unit = severity.load_unit(load, before)
        measure = severity.in_unit(unit, load.place)
        rating = measure.rate(load)
        _check(load, rating, block_length)
        warnings += rating.warnings
        sources += load.sources
        place = load.place if load.history or len(drive.channels) == 1 else f"{load.place}, {name}"
        if not rating.damage:
            text = f"{place}: does no damage, so it has no levels. Check --scale and --gate."
            if len(drive.channels) == 1:
                raise InputError(text)
            warnings.append(Notice("channel-without-damage", text, place))
            continue
        levels, life = _levels(load, rating, int(blocks), measure.options)
        found.append(ChannelLevels(name, unit, before, rating, levels, cycles_of(life), damage_of(life)))
        if abs((kept := damage_of(life) / rating.damage) - 1) > MISMATCH:
            text = f"the levels do {figure(kept)} times the load's damage. Try more --blocks."
            warnings.append(Notice("levels-unlike-load", f"{place}: {text}", place))
        if slope and (kept := _with_means(cycles_of(life), rating.cycles, slope)) < 1 / NOTABLE:
            text = (
                f"a level averages cycles with very different means. If a tensile mean does harm, the levels "
                f"do only about {kept:.0%} of the damage. Give a card with -m in place of --slope."
            )
            warnings.append(Notice("levels-average-means", f"{place}: {text}", place))
        length = "{:.12g} {}".format(*load.service.length) if load.service.length else ""
        first: Row = {} if len(drive.channels) == 1 and name in NO_NAMES else {"column": name}
        last = {"load_unit": unit, "input": load.input} | ({"block_length": length} if length else {})
        for at, (high, low, cycles) in enumerate(np.transpose(levels).tolist(), 1):
            rows.append(first | {"level": at, "max": high, "min": low, "cycles": int(cycles)} | last)
    if not rows:
        raise InputError(
            f"{drive.path}: no channel does any damage, so there are no levels. Check the loads."
        )
    key = severity.key
    about = [
        {"column": each.name, f"{key}_before": each.rating.ungated, key: each.damage}
        | {"damage_kept": each.damage / each.rating.ungated}
        for each in found
    ]
    units = {"load": found[0].unit} if len(drive.channels) == 1 else {}
    return BlockProgram(
        "count",
        by_column(rows),
        units | ({"stress": severity.card_unit} if severity.card_unit else {}),
        grouped(warnings),
        tuple(dict.fromkeys(sources)),
        details={"channels": about},
        work=BlocksWork(severity, str(drive.path), int(blocks), length, found),
        views=BlocksViews,
    )


def _check(load: Loading, rating: Rating, block_length: str | None) -> None:
    """Refuse a load that no table of levels can stand for."""
    if block_length and not (load.program and load.program.by_shares):
        raise InputError(
            f"--block-length is only for a schedule with shares, not {load.place}. Leave it out."
        )
    if not isinstance(block := load.content, LoadBlock) or block.stated or block.initial:
        raise InputError(
            f"{load.place}: --blocks needs loads in their order, with no initial steps or stated mean "
            "stresses. Give a history or a schedule."
        )
    rating.refuse_static_failure(load.place)
    if rating.damage and (count := rating.cycles.counts[largest_cycles(rating.cycles)].sum()) < 1 - ROUNDING:
        raise InputError(
            f"{load.place}: its largest cycle comes only {figure(count)} times in a block, and a level needs "
            "a whole cycle. Give a longer --block-length."
        )


def _with_means(levels: RatedCycles, load: RatedCycles, slope: float) -> float:
    """The levels' share of the load's pseudo-damage, with Smith, Watson and Topper's correction for means."""
    cycles = [(x.counts, x.ranges * np.maximum(x.means + x.ranges / 2, 0)) for x in (levels, load)]
    if not (largest := max(squares.max() for _, squares in cycles)):
        return 1.0
    kept, whole = (counts @ (squares / largest) ** (slope / 2) for counts, squares in cycles)
    return float(kept / max(kept, whole))


def _levels(load: Loading, rating: Rating, most: int, options: Options) -> tuple[Levels, Life[Any]]:
    """The levels, and their life by the same evaluator as the load's."""

    def life_of(levels: Levels) -> Life[Any]:
        # The evaluator applies --scale and --offset, which the levels have in them already.
        high, low = ((each - (options.offset or 0.0)) / (options.scale or 1.0) for each in levels[:2])
        steps = tuple(Level(at, *row) for at, row in enumerate(zip(high, low, levels.cycles, strict=True)))
        return rating.evaluator.life(replace(load, content=program_load_block((), steps), conversion=1.0))

    levels = equivalent_levels(
        rating.cycles, most, lambda each: cycles_of(life_of(each)).by_step(each.cycles.size)
    )
    return levels, life_of(levels)
