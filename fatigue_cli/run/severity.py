"""How severe a load is: its pseudo-damage for a slope, or its damage on a card, by the one pipeline."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fatigue_cli.base.checks import check_range, flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure, percent
from fatigue_cli.base.quantities import Written, kind_of_load, ratio_of
from fatigue_cli.base.warnings import MOST_GATED, Notice, against_minimum, code_of
from fatigue_cli.core.counting.rated_cycles import RatedCycles
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.plasticity.loops import STATED
from fatigue_cli.files.load_units import check_written_load
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.interface import Evaluator, Life
from fatigue_cli.methods.pseudo_damage import PseudoEvaluator
from fatigue_cli.options.declared import ALL, DEFAULTS, Case, Options
from fatigue_cli.options.keywords import CountKeywords
from fatigue_cli.run.life_result import status_keys
from fatigue_cli.run.pipeline import Requirements, RowLayout, outcome_of, prepare, stress_unit_of
from fatigue_cli.run.result import Row
from fatigue_cli.run.signal_checks import signal_warnings


class Rating(NamedTuple):
    """The severity of one repeat of a load."""

    damage: float  # the pseudo-damage; or on a card, 1 over the life in repeats
    cycles: RatedCycles
    row: Row  # the keys that the pipeline gives a life
    warnings: list[str]
    evaluator: Evaluator[Any]  # which rates other loads of the same kind
    ungated: float  # the damage with the cycles that --gate drops

    def refuse_static_failure(self, place: str) -> None:
        """For a command that must keep a share of the damage. The warnings may name the cause."""
        if np.isinf(self.damage):
            text = f"{place}: breaks the part at once: {self.row['message']}."
            causes = (each for each in self.warnings if getattr(each, "place", "") == place)
            raise InputError(
                " ".join([text, *causes, "Check the loads, or choose the channels with --column."])
            )


@dataclass(frozen=True)
class Severity:
    """The measure of damage that a run uses: a `slope`, or a `card`."""

    slope: float | None
    card: Material | None
    options: Options

    @classmethod
    def of(cls, slope: float | None, card: Material | None, given: Mapping[str, Any]) -> "Severity":
        """From a function's keywords. A stress with a unit is converted to the unit of the run."""
        others = {} if card else _other_loads(Options(**given))
        written = Options(**{name: value for name, value in given.items() if name not in others})
        options = written.in_stress_unit(getattr(card, "units", "MPa"))
        if not card and options is not written:  # then a file in ksi cannot keep its own unit
            options = replace(options, stress_unit=options.stress_unit or "MPa")
        return cls(slope, card, replace(options, **others))

    def in_unit(self, unit: str, place: str) -> "Severity":
        """With a --gate or --offset such as 2kN converted to the `unit` of the load at `place`."""
        loads = _other_loads(self.options)
        for name, text in loads.items():
            loads[name] = ratio_of(text, f"1 {unit}")
            if loads[name] is None:
                raise InputError(
                    f"{flag(name)} is {text}, but {place} is in {unit or 'no stated unit'}. Choose channels "
                    "of one kind with --column, or give a plain number."
                )
        return replace(self, options=replace(self.options, **loads))

    def __post_init__(self) -> None:
        if (self.slope is None) == (self.card is None):
            raise InputError(
                "Give either --slope, such as --slope 5, or a card with --material"
                + (", to measure the damage." if self.slope is None else ", but not both.")
            )
        if self.slope is not None:
            allowed = "from 0.1 to 100: the m of N·range^m = constant"
            check_range("slope", self.slope, lambda m: 0.1 <= m <= 100, allowed)
        for name, value in self.options.given():
            if value == ALL and name != "combine":
                raise InputError(f"{flag(name)} all gives several damages here. Name one model.")
            if not (self.card or name in CountKeywords.__annotations__ or value == DEFAULTS[name]):
                raise InputError(f"{flag(name)} needs a card. Give --material in place of --slope.")

    def refuse_requirements(self, asked: str) -> None:
        """For a command whose rows are no lives. `asked` is the option that makes them so."""
        for name, _ in self.options.given():
            if name in ("min_life", "target_life"):
                raise InputError(f"{flag(name)} does not go with {asked}, which gives no life. Leave it out.")

    @property
    def cases(self) -> list[Case]:
        return [(self.card, self.options)] if self.card else []

    @property
    def card_unit(self) -> str | None:
        return stress_unit_of(self.cases) if self.card else None

    @property
    def key(self) -> str:
        """What a row calls the damage."""
        return "damage" if self.card else "pseudo_damage"

    @property
    def text(self) -> str:
        """The measure, for a summary."""
        if self.card:
            return f"1 / life in repeats, on {self.card.name}"
        return f"pseudo-damage, Σ count × range^{figure(self.slope)}, of a repeating load"

    def load_unit(self, load: Loading, unit: str) -> str:
        """The unit of loads that were in `unit` before --scale. It is empty if nothing says."""
        if self.card_unit:
            return "mm/mm" if load.input == "strain" else self.card_unit
        is_factor = not (self.options.input or self.options.stress_unit)  # it makes no stress of a force
        if (unit and (self.options.scale is None or is_factor)) or unit in ("mm/mm", "MPa", "ksi"):
            return unit
        # As in `life`, scaled loads are in --stress-unit.
        return (load.input != "strain" and self.options.stress_unit) or ""

    def rate(self, load: Loading) -> Rating:
        """The damage of a load, with every warning that its life would have."""
        options = self.options
        if self.card:
            (evaluator,) = prepare(load, self.card, options)
            outcome = outcome_of(evaluator, load, options, _LAYOUT)
            life, row = outcome.life, outcome.final_row
            # A gate has a stricter test below.
            warnings = [each for each in outcome.warnings if code_of(each) != "gate-drops-damage"]
        else:
            for name in ("offset", "gate"):
                check_written_load(name, value := getattr(options, name), load.input)
                if isinstance(value, Written) and not load.input:
                    raise InputError(
                        f"{flag(name)} is a stress, and {load.place} is not. Give a plain number."
                    )
            evaluator = PseudoEvaluator(float(self.slope or 0), options)
            life, row = evaluator.life(load), {"slope": self.slope}
            warnings = list(signal_warnings(evaluator, life, relative=True) if load.events else ())
            warnings += (*load.warnings(options), *evaluator.warnings(life))
        if load.program and load.program.initial:
            text = "its initial steps come only once, so their cycles are not among those of a repeat."
            warnings.append(
                Notice("initial-steps", f"{load.place}: {text} `fatigue block` rates them.", load.place)
            )
        damage = ungated = damage_of(life)
        if options.gate:
            ungated = replace(self, options=replace(options, gate=None)).rate(load).damage
        if damage < (1 - MOST_GATED) * ungated:
            whole = f", and without the gate the life is {figure(1 / ungated)} repeats" * bool(self.card)
            text = f"--gate drops {percent(1 - damage / ungated)} of its damage{whole}. Lower the gate."
            notice = Notice("gate-drops-damage", f"{load.place}: {text}", load.place, 1 / ungated)
            warnings += against_minimum([notice], life.repeats, Requirements.of(load, options).minimum)
        return Rating(damage, cycles_of(life), row, warnings, evaluator, ungated)


def _other_loads(options: Options) -> dict[str, Any]:
    """The options that are written as a force, a moment or a length."""
    texts = {
        name: text for name, text in options.given() if name in ("offset", "gate") and isinstance(text, str)
    }
    return {name: text for name, text in texts.items() if kind_of_load(text) not in ("stress", None)}


def damage_of(life: Life[Any]) -> float:
    """The damage of one repeat. It is infinite for a static failure."""
    if isinstance(life.detail, RatedCycles):
        return float(life.detail.damage.sum())
    return 1 / life.repeats if life.repeats else np.inf


def cycles_of(life: Life[Any]) -> RatedCycles:
    """The cycles behind a life, whose damage adds up to that of `damage_of`."""
    if isinstance(found := life.detail, RatedCycles):
        return found
    loops, damage = found.loops, found.damage.per_loop
    loads, on_path = found.response.path.loads - found.scaling.residual, loops.first != STATED
    means = np.zeros(len(loops))
    means[on_path] = (loads[loops.first[on_path]] + loads[loops.second[on_path]]) / 2
    if life.repeats and damage.any():
        damage = damage / damage.sum() / life.repeats
    return RatedCycles(2 * loops.load_amplitude, means, loops.cycles, damage, loops.start, loops.end)


_LAYOUT = RowLayout(
    lambda life: {**life.models._asdict(), "repeats": life.repeats, **status_keys(life.detail)}
)
