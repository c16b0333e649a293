"""The lives under a history, for every card, Kt and scale of a sweep."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from fatigue_cli.loads.events import scaled_units, unlike_units
from fatigue_cli.loads.histories import History
from fatigue_cli.loads.recorded import history_loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.interface import Life
from fatigue_cli.options.declared import Case
from fatigue_cli.run.life_result import LifeResult, life_result, status_keys
from fatigue_cli.run.loop_rows import LoopKeys, rated_columns, stacked
from fatigue_cli.run.pipeline import Outcome, RowLayout, outcomes, stress_unit_of
from fatigue_cli.run.result import Result, Row


class HistoryLife(LifeResult[Any], LoopKeys[Any]):
    file: str | None
    column: str | None
    counting: str
    cycles_per_repeat: float
    damage: float
    repeats: float
    stand_ins_skipped: int
    spikes_removed: int
    drift_removed: float
    samples_changed: int
    count: float  # this and the next two are keys of a loop
    cycles_to_failure: float
    share: float


def sweep_life(
    histories: list[History],
    cases: Sequence[Case],
    once: bool,
    loops: bool = False,
    views: Callable[[Result], Any] | None = None,
) -> HistoryLife:
    """Every case on every history. Each is taken off the list once it is counted, to free its memory."""

    def of_each_history() -> Iterator[Outcome[Assessment]]:
        while histories:
            load = history_loading(histories.pop(0), cases[0][1], unit, repeating=not once)
            yield from outcomes(load, cases, HISTORY_ROWS)

    unit, scaled = stress_unit_of(cases), [] if cases[0][1].unit else list(map(scaled_units, histories))
    result = life_result(HistoryLife, "life", views, of_each_history(), cases, keep_all=loops)
    warnings = (*result.warnings, *unlike_units(scaled))
    result = replace(result, work=replace(result.work, scaled_units=scaled), warnings=warnings)
    if not loops:
        return result
    result = replace(result, work=replace(result.work, lists_loops=True))
    tables = [rated_columns(each.load.history, each.detail) for each in result.work.outcomes]
    units = {**result.units, "plastic_work": result.units["stress"]}
    return replace(
        result.with_detail_rows(stacked(result.rows, tables)), units=units, details={"lives": result.rows}
    )


def _keys(life: Life[Assessment]) -> Row:
    history, found = life.load.history, life.detail
    return {
        "file": history and history.source and history.source.path,
        "column": history and history.column and history.column.name,
        **life.models._asdict(),
        "counting": "repeating" if life.load.repeating else "once",
        "cycles_per_repeat": float(found.loops.cycles.sum()),
        "damage": found.damage.per_block,
        "repeats": life.repeats,
        **status_keys(found, "samples {} to {}".format if history else None),
    }


HISTORY_ROWS = RowLayout(_keys)
