"""Warnings about the quality of the recordings in a load, for any method and any route."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from fatigue_cli.base.warnings import Notice
from fatigue_cli.loads.events import Event
from fatigue_cli.loads.histories import History
from fatigue_cli.loads.recorded import with_only
from fatigue_cli.loads.signal_quality import FILTERED_MEAN, quality_warnings
from fatigue_cli.methods.interface import Evaluator, Life

SMALLEST_SHARE = 0.05  # of the damage. A fault in a history that does less hardly moves the life.


def signal_warnings(
    evaluator: Evaluator[Any], life: Life[Any], relative: bool = False, has_mean: bool = False
) -> Iterator[Notice]:
    """In a program, each history that does much of the damage is judged as if it were the only load.

    A `relative` life is 1 over a pseudo-damage, so the warnings give only the factor by which it would move.
    `has_mean` says that the run gives a mean, in place of one that a filter took off.
    """
    load = life.load

    def life_of(event: Event, repaired: History) -> float:
        return evaluator.life(with_only(load, replace(event, history=repaired))).repeats

    def of_event(event: Event, place: str, repeats: float | None) -> Iterator[Notice]:
        for each in quality_warnings(event.history, place, partial(life_of, event), repeats, relative):
            if each.code != FILTERED_MEAN:
                yield each
            elif not (has_mean or event.offset or load.mean_stress):
                advice = f" Or put the mean back with {load.mean_option}." if load.mean_option else ""
                yield Notice(each.code, each + advice, each.place, each.repeats)

    if history := load.history:
        yield from of_event(load.events[0], history.place, life.repeats)
        return
    from fatigue_cli.files.programs.events import for_an_event

    damage = evaluator.step_damage(life)
    steps_by_history: dict[int, list[int]] = {}
    for step, event in load.events.items():
        steps_by_history.setdefault(id(event.history), []).append(step)
    for steps in steps_by_history.values():
        if damage[steps].any() and damage[steps].sum() >= SMALLEST_SHARE * damage.sum():
            event = load.events[worst := steps[damage[steps].argmax()]]
            place = f"{event.history.place}, in {load.step_names[worst]}, if it were the only load"
            for found in of_event(event, place, None):
                yield Notice(found.code, for_an_event(found), place)
