"""The one way from a load and a card to a row:

    file → Loading ─┐
                    ├→ Method → Evaluator → Life → Outcome, which is a row and its warnings
    card → Site ────┘

Requirements, target lives, service units and the checks of signal quality are applied here, for every
method and every kind of load.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice, against_minimum, codes_text
from fatigue_cli.core.damage.summation import utilisation
from fatigue_cli.core.materials.material import Material
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.interface import Detail, Evaluator, Life, Method
from fatigue_cli.methods.registry import method_for
from fatigue_cli.options.declared import OPTIONS, Case, Options
from fatigue_cli.run.result import Row
from fatigue_cli.run.target_life import WorstAt, scale_for_life

JUST_OVER = 1.001  # a load factor that takes a life past its jump at a fatigue limit


@dataclass(frozen=True, eq=False, repr=False)
class Outcome(Generic[Detail]):
    """One life, with its row and its warnings."""

    life: Life[Detail]
    row: Row
    warnings: list[str]
    signal_faults: Sequence[str] = ()  # those of `warnings` that are about the signal's quality

    @property
    def final_row(self) -> Row:
        """The row with its last keys, which follow once a command has added any warnings of its own."""
        last = {"infinite_life": self.life.repeats == math.inf, "warnings": codes_text(self.warnings)}
        return self.row | last

    @property
    def detail(self) -> Detail:
        return self.life.detail

    @property
    def load(self) -> Loading:
        return self.life.load


class RowLayout(NamedTuple):
    """The part of a row that a command decides."""

    first_keys: Callable[[Life[Any]], Row]  # the models, the life under the command's own name, the status
    allowable: Callable[[float], Row] = lambda scale: {}  # the loads at the scale factor of a target life


class Requirements(NamedTuple):
    """--min-life and --target-life, in repeats."""

    minimum: float | None
    target: float | None

    @classmethod
    def of(cls, load: Loading, options: Options) -> "Requirements":
        asked = {"min_life": options.min_life, "target_life": options.target_life}
        return cls(
            *(None if life is None else load.service.repeats(name, life) for name, life in asked.items())
        )


def stress_unit_of(cases: Sequence[Case]) -> str:
    """The unit of stress that all the cases of a sweep calculate in."""
    if not cases:
        raise InputError("There is no material. Give a card, from load_material().")
    card, options = cases[0]
    return options.stress_unit or getattr(card, "units", "MPa")


def prepare(
    load: Loading, card: Material, options: Options, method: Method[Any] | None = None
) -> Sequence[Evaluator[Any]]:
    """An evaluator for each set of models. Without a `method`, it is the one that --method names."""
    load.check(options)
    options = options if load.is_multiaxial else options.for_one_signal()
    return (method or method_for(card, options.method, options.temperature)).prepare(load, card, options)


def outcomes(
    load: Loading, cases: Sequence[Case], layout: RowLayout, method: Method[Any] | None = None
) -> Iterator[Outcome[Any]]:
    """An outcome for each case, and within a case for each set of models."""
    for card, given in cases:
        options = load.applied(given)
        faults: Sequence[str] = ()  # the signal is judged once, and that holds for every set of models
        for at, evaluator in enumerate(prepare(load, card, options, method)):
            found = outcome_of(evaluator, load, options, layout, judges_signals=at == 0)
            yield replace(found, warnings=[*faults, *found.warnings]) if faults else found
            faults = faults or found.signal_faults


def outcomes_at_target(
    sized: Callable[[float], tuple[Loading, RowLayout]], case: Case
) -> Iterator[Outcome[Any]]:
    """With --target-life and no load: for each set of models, the outcome under the load that gives it.

    `sized` gives the load at a factor on a trial size.
    """
    trial = sized(1.0)[0]
    card, options = case[0], trial.applied(case[1])
    required = Requirements.of(trial, options)
    assert required.target is not None
    for name in ("min_life", "scale"):
        if getattr(options, name) is not None:
            raise InputError(f"{flag(name)} needs a load. Give a load, or leave that option out.")
    for evaluator in prepare(trial, card, options):
        factor, _ = scale_for_life(evaluator, trial, required.target, ())
        if factor is None:
            raise InputError(
                f"No amplitude gives the --target-life on '{card.name}'. Check it, and any mean stress."
            )
        # The life may jump at a cut-off, and rounding must not put the load on its wrong side.
        load, layout = sized(factor * (1 - 1e-13))
        yield outcome_of(evaluator, load, options, layout)


def outcome_of(
    evaluator: Evaluator[Detail],
    load: Loading,
    options: Options,
    layout: RowLayout,
    judges_signals: bool = True,
    worst_at: WorstAt | None = None,
    life: Life[Detail] | None = None,
) -> Outcome[Detail]:
    """One life, with its row and its warnings.

    A model gives `worst_at`, as in `scale_for_life`, and the `life` that it has already calculated.
    """
    required, life = Requirements.of(load, options), life or evaluator.life(load)
    faults: list[Notice] = []
    own = evaluator.warnings(life, required.minimum)
    if judges_signals and load.events:
        from fatigue_cli.run.signal_checks import signal_warnings

        faults = list(signal_warnings(evaluator, life, has_mean=options.offset is not None))
        own = [each for each in own if each.code not in {fault.code for fault in faults}]
    warnings = against_minimum([*faults, *load.warnings(options), *own], life.repeats, required.minimum)
    early_keys, late_keys = evaluator.keys(life)
    row = layout.first_keys(life) | early_keys
    if options.damage_sum and row.get("damage"):
        row["damage"] *= options.damage_sum  # from a share of the allowed sum, back to Σ n/N
    if required.target is not None:
        factor, more = scale_for_life(evaluator, load, required.target, own, worst_at)
        loads = layout.allowable((factor or 1.0) * (options.scale or 1.0))
        row |= {"scale_factor": factor, **(loads if factor else dict.fromkeys(loads))}
        warnings += more
    if required.minimum is not None:
        row["passed"] = life.repeats >= required.minimum and load.has_cycles
    row |= load.service.keys(life.repeats)
    row |= option_keys(options, row) | late_keys | (load.history.changes if load.history else {})
    if required.minimum is not None:
        row["utilisation"] = utilisation(life.repeats, required.minimum, row.get("initial_damage") or 0.0)
        if options.load_scatter is not None:
            from fatigue_cli.run.risk import failure_probability

            risks = [failure_probability(evaluator, life, required.minimum)]
            # In a model, another node may be the first to fail as the load rises.
            if worst_at and (limit := scale_for_life(evaluator, load, required.minimum, own, worst_at)[0]):
                other = worst_at(JUST_OVER * limit)
                risks.append(failure_probability(other, other.life(load), required.minimum))
            row["failure_probability"], more = max(risks, key=lambda risk: risk[0])
            warnings += more
    return Outcome(life, row, warnings, warnings[: len(faults)])


def option_keys(options: Options, row: Row) -> Row:
    """Each option that is given and that `row` does not show yet."""
    return {
        name: " ".join(f"{each:g}" for each in value) if OPTIONS[name].kind == "pair" else value
        for name, value in options.given()
        if name not in row
    }
