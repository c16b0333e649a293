"""From the life of each loop to the life of a block, by any damage rule."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.damage import rules
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.plasticity.loops import Loops


@dataclass(frozen=True, eq=False, repr=False)
class Lives:
    """Loops, each with its life at constant amplitude."""

    loops: Loops
    reversals_to_failure: Floats  # by the life curve and the mean-stress correction alone
    cycles_to_failure: Floats  # after any crack growth, endurance limit, survival factor and allowed sum

    @property
    def fail_at_once(self) -> Flags:
        return (self.reversals_to_failure < 1) | (self.cycles_to_failure < 0.5)

    @cached_property
    def broken(self) -> int | None:
        """The loop that fails in under one reversal, if one does. Of several, the worst."""
        if min(self.reversals_to_failure.min(initial=1), 2 * self.cycles_to_failure.min(initial=1)) >= 1:
            return None
        return int(np.minimum(self.reversals_to_failure, 2 * self.cycles_to_failure).argmin())


@dataclass(frozen=True, eq=False, repr=False)
class Damage:
    """The damage sum of a load block, and the life that follows from it."""

    per_loop: Floats  # in one block
    per_block: float
    blocks: float  # after the initial steps
    initial: float = 0.0  # the share of the life that the initial steps use
    broken_in: int | None = None  # the initial step that uses up the last of it
    phases: tuple[float, ...] = ()  # the double linear rule's blocks in each phase


@dataclass(frozen=True)
class DamageRule:
    """A rule for adding up damage, with the text that explains it."""

    name: str  # the name of its module in `rules`, with hyphens
    title: str  # for reports
    author: str
    equation: str
    # For each stage (the block, the initial steps) and each phase of life, every loop's damage.
    damages: Callable[[Material, list[Lives]], list[list[Floats]]]
    worked: str = "{n}/{N} ="  # one loop's damage, with placeholders for n, N and each of `terms`
    terms: Callable[[Material, Lives, int], dict[str, float]] = lambda material, lives, at: {}
    plastic: bool = False  # it takes plastic strains, and lets large loops add to the damage of small ones
    grows_crack: bool = False  # it can take its lives from crack growth

    def __reduce__(self) -> tuple[Callable[[str], "DamageRule"], tuple[str]]:
        """Pickle a rule by its name, since its functions cannot be pickled."""
        return damage_rule, (self.name,)


def damage_rule(name: str) -> DamageRule:
    rule: DamageRule = import_module(f"{rules.__name__}.{name.replace('-', '_')}").RULE
    return rule


def one_phase(
    rule: Callable[[Material, Lives], Floats],
) -> Callable[[Material, list[Lives]], list[list[Floats]]]:
    """The `damages` of a rule that does not divide the life into phases."""
    return lambda material, stages: [[rule(material, s) if len(s.loops) else np.empty(0)] for s in stages]


def sum_damage(rule: DamageRule, material: Material, block: Lives, initial: Lives | None = None) -> Damage:
    """The damage and the blocks to failure, after any initial steps. Every loop's life must be above 0."""
    phases, *before = rule.damages(material, [block] if initial is None else [block, initial])
    rates = [float(phase.sum()) for phase in phases]
    if not all(map(math.isfinite, rates)):
        raise InputError("The damage in one block is too large to calculate. Check the counts and loads.")
    left, broken_in = [1.0] * len(rates), None
    if initial is not None:
        left, broken_in = _use_up(before[0], initial.loops)
    if not all(rates):
        used = 1 - sum(left) / len(left)
        return Damage(
            np.zeros(len(block.loops)), 0.0, math.inf if broken_in is None else 0.0, used, broken_in
        )
    blocks = tuple(share / rate for share, rate in zip(left, rates, strict=True))
    if len(phases) == 1:
        return Damage(phases[0], rates[0], blocks[0], 1 - left[0], broken_in)
    fresh = sum(1 / rate for rate in rates)
    per_loop = (phases[0] / rates[0] + phases[1] / rates[1]) / (2 * fresh)
    return Damage(per_loop, 1 / fresh, sum(blocks), 1 - sum(blocks) / fresh, broken_in, blocks)


def _use_up(phases: list[Floats], loops: Loops) -> tuple[list[float], int | None]:
    """The share of each phase of life left after the initial steps, and the step that breaks the part."""
    steps = np.maximum(loops.start, loops.end)
    by_step = np.array([np.bincount(steps, phase) for phase in phases]).T
    left = [1.0] * len(phases)
    for step, damages in enumerate(by_step.tolist()):
        to_come = 1.0  # of this step
        for phase, damage in enumerate(damages):
            if damage * to_come < left[phase] or damage == 0:
                left[phase] -= damage * to_come
                break
            to_come -= left[phase] / damage
            left[phase] = 0.0
        else:
            return left, step
    return left, None


def utilisation(repeats: float, required: float, initial: float = 0.0) -> float:
    """The damage in the required life over the allowed sum. `initial` is the share already used."""
    return initial + (1 - initial) * required / repeats if repeats else math.inf
