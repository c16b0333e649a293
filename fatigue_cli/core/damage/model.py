"""The whole calculation, in order: counted loads → stress-strain loops → the life of each → damage.

Arrays go in and come out. Checks, warnings and rows are made afterwards, from the `Run`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.damage.mean_stress import MeanStressCorrection
from fatigue_cli.core.damage.rules.delta_j import crack_growth_cycles
from fatigue_cli.core.damage.rules.miner import RULE as MINER
from fatigue_cli.core.damage.summation import Damage, DamageRule, Lives, sum_damage
from fatigue_cli.core.materials.life_curves import Basquin, KneeCurve, LifeCurve
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.part_factors import FATIGUE_LIMIT_REVERSALS, second_direction
from fatigue_cli.core.materials.scatter import DesignFactor
from fatigue_cli.core.plasticity.local_stress import LocalStressModel
from fatigue_cli.core.plasticity.loops import STATED, LoadBlock, Loops, Response, Scaling, respond

LARGEST_STRAIN = 1e3  # no metal survives it
OK, NO_DAMAGE, STATIC_FAILURE, ERROR = "ok", "no-damage", "static-failure", "error"


@dataclass(frozen=True, eq=False, repr=False)
class DamageModel:
    """The material and the models that turn a counted load into a life."""

    material: Material  # of the part
    local_model: LocalStressModel
    curve: LifeCurve
    mean_model: MeanStressCorrection
    rule: DamageRule
    crack_depths: tuple[float, float] | None = None  # mm; a loop's life is then that of a growing crack
    endurance_cycles: float | None = None
    design_factor: DesignFactor | None = None  # from median lives to those of --survival
    biaxiality: float = 0.0
    breaking_load: float = math.inf  # the load that takes the net section to the ultimate strength
    polished: LifeCurve | None = None  # the curve before a surface factor, which no life may exceed
    keeps_curve: bool = False  # the S-N curve has been chosen for all the planes of a site together
    # The damage sum that is allowed. Every loop's life is multiplied by it, so that a damage of 1 ends the
    # life on every route. Rows and explanations turn that damage back into Σ n/N.
    damage_sum: float = 1.0
    # A treatment flattens the line only up to 10⁶ cycles. Beyond, this power restores its untreated slope.
    long_life_power: float = 1.0
    # For a constant amplitude: from each loop's life in cycles, its life with relaxation and creep.
    in_service: Callable[["DamageModel", Loops, Floats], Floats] | None = None

    def run(self, load_block: LoadBlock, scaling: Scaling) -> "Run":
        """The loops, damage and life under a load block."""
        return self.rate(load_block, scaling, respond(load_block, self.local_model, scaling))

    def rate(self, load_block: LoadBlock, scaling: Scaling, response: Response) -> "Run":
        """The damage of a response that is already known. Several damage models may share one response."""
        run = self._in_direction(1, load_block, scaling, response, response)
        if self.biaxiality >= 0:
            return run
        # The second principal stress is tensile when the first is not. A residual stress keeps its sign.
        mirror = replace(scaling, offset=scaling.offset - 2 * scaling.residual)
        mirrored = respond(load_block, self.local_model, mirror) if scaling.residual else response
        other = self._in_direction(2, load_block, scaling, response, mirrored)
        return other if other.life < run.life * (1 - 1e-9) else run

    def _in_direction(
        self, direction: int, load_block: LoadBlock, scaling: Scaling, response: Response, rated: Response
    ) -> "Run":
        stages = [stage.loops for stage in (rated, rated.initial) if stage]
        if direction == 2:
            stages = [second_direction(loops, self.material, self.biaxiality) for loops in stages]
        damage_model = self._under(stages)
        lives, initial = (
            damage_model.lives(stages[0]),
            damage_model.lives(stages[1]) if rated.initial else None,
        )
        failure = None
        if response.initial and initial:
            failure = self._failure(direction, scaling, response.initial, initial)
        if failure := failure or self._failure(direction, scaling, response, lives):
            damage = Damage(np.where(lives.fail_at_once, math.inf, 0.0), math.inf, 0.0)
        else:
            damage = sum_damage(self.summing_rule, self.material, lives, initial)
        return Run(damage_model, load_block, scaling, response, lives, initial, damage, failure, direction)

    def _under(self, stages: list[Loops]) -> "DamageModel":
        """This model with the S-N curve for these loops. A weld's curve depends on the whole load block.

        The choice starts from the card's curve each time, as a model may be run again on another load.
        """
        curve = self.material.stress_life
        if self.keeps_curve or not (
            curve and curve.depends_on_load_block and isinstance(self.curve, KneeCurve)
        ):
            return self
        loops = sum(stages[1:], stages[0])
        lives = replace(self, curve=curve).reversals_to_failure(loops)
        return replace(self, curve=curve.under(loops.stress_amplitude, lives))

    def stronger(self, factor: float) -> "DamageModel":
        """This model with its S-N curve multiplied by `factor`. Its static strengths stay as they are."""
        if isinstance(self.curve, KneeCurve):
            curve = replace(self.curve, amplitude=factor * self.curve.amplitude)
            return replace(self, curve=curve, material=replace(self.material, stress_life=curve))
        assert isinstance(self.curve, Basquin)
        return replace(self, curve=replace(self.curve, sigma_f=factor * self.curve.sigma_f))

    def lives(self, loops: Loops) -> Lives:
        """The life of each loop on its own, so one flat array may hold the loops of many planes or nodes.

        A weld keeps its variable-amplitude curve, which is the safest. Only `run` chooses by the load.
        """
        reversals_to_failure = self.reversals_to_failure(loops)
        cycles = reversals_to_failure / 2
        if self.crack_depths:
            cycles = crack_growth_cycles(self.material, loops, self.crack_depths)
        if self.endurance_cycles is not None:
            cycles[reversals_to_failure > 2 * self.endurance_cycles] = math.inf
        if self.in_service:
            cycles = self.in_service(self, loops, cycles)
        if self.design_factor:
            with np.errstate(over="ignore"):
                cycles *= self.design_factor(cycles)
        if self.damage_sum != 1:
            cycles *= self.damage_sum
        return Lives(loops, reversals_to_failure, cycles)

    def reversals_to_failure(self, loops: Loops) -> Floats:
        """2N of each loop, corrected for mean stress: infinite for no damage, and 0 for a static failure."""
        # Leaving out an absurd strain keeps overflow out of the equations.
        broken = (loops.mean_stress >= self.mean_stress_limit) | (loops.strain_amplitude > LARGEST_STRAIN)
        if broken.any():
            found = np.zeros(len(loops))
            found[~broken] = self.reversals_to_failure(loops[~broken])
            return found
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            found = self.mean_model.reversals_to_failure(self.curve, self.material, loops)
            if self.polished and self.mean_model.by_slope:
                found = np.minimum(
                    found, self.mean_model.reversals_to_failure(self.polished, self.material, loops)
                )
        if self.long_life_power != 1:
            beyond = np.maximum(found / FATIGUE_LIMIT_REVERSALS, 1)
            found = np.minimum(found, FATIGUE_LIMIT_REVERSALS * beyond**self.long_life_power)
        if self.mean_model.needs_tension:
            found[(loops.max_stress <= 0) | (loops.stress_amplitude == 0)] = math.inf
        return found

    @property
    def for_fatigue_alone(self) -> "DamageModel":
        """This model with median lives, a damage sum of 1, no relaxation and no creep."""
        return replace(self, design_factor=None, damage_sum=1.0, in_service=None)

    @cached_property
    def mean_stress_limit(self) -> float:
        """The mean stress that breaks the part: σf′, or the correction's own strength if that is lower."""
        return min(getattr(self.material, field) or math.inf for field in ("sigma_f", self.mean_model.limit))

    @property
    def summing_rule(self) -> DamageRule:
        """The rule that adds the damage. With crack growth each loop has its own life, so it is Miner's."""
        return MINER if self.crack_depths else self.rule

    def _failure(self, direction: int, scaling: Scaling, stage: Response, lives: Lives) -> "Failure | None":
        """Why this stage breaks the part at once, or None if it does not."""
        limit, loop, ratio = self.mean_stress_limit, lives.broken, self.biaxiality if direction == 2 else 1.0
        # A stage with no cycles has a steady load, which is all mean stress.
        steady = 0.0 if len(stage.loops) else (ratio * stage.path.stress).max(initial=0)
        if (mean := steady if loop is None else lives.loops.mean_stress[loop]) >= limit:
            stress = f"{mean:.4g} {self.material.units}"
            cause = (
                f"the mean stress, {stress}, reaches the model's limit of {limit:.4g} {self.material.units}"
            )
            return Failure(cause, stage, lives, loop)
        if loop is not None:
            return Failure("a loop fails in under one reversal", stage, lives, loop)
        if self.breaking_load < math.inf:
            pull = (math.copysign(1, ratio) * (stage.path.loads - scaling.residual)).max(initial=0)
            if (
                max(pull, stage.loops.load_amplitude[stage.loops.first == STATED].max(initial=0))
                >= self.breaking_load
            ):
                strength = f"{self.material.ultimate_strength:.4g} {self.material.units}"
                cause = f"the net section's stress, Kf·S/Kp, is past the ultimate strength, Su = {strength}"
                return Failure(cause, stage, lives, None)
        return None


class Failure(NamedTuple):
    """Why the part breaks at once, and where."""

    cause: str
    stage: Response  # the initial steps, or the repeat
    lives: Lives
    loop: int | None  # None where a load, and no loop, is the cause


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """One calculated life, with its load, loops and damage."""

    damage_model: DamageModel
    load_block: LoadBlock
    scaling: Scaling
    response: Response
    lives: Lives
    initial_lives: Lives | None
    damage: Damage
    failure: Failure | None
    direction: int  # the principal direction whose loops are rated: 1, or under shear perhaps 2

    @property
    def loops(self) -> Loops:
        return self.lives.loops

    @property
    def life(self) -> float:
        """The life in repeats of the load block."""
        return self.damage.blocks

    @property
    def status(self) -> str:
        return STATIC_FAILURE if self.life == 0 else NO_DAMAGE if math.isinf(self.life) else OK

    def worst_of(self, other: DamageModel) -> Damage:
        """The damage if each loop that does any has the shorter of its own life and its life by `other`."""

        def shorter(lives: Lives) -> Lives:
            own, cycles = lives.cycles_to_failure, other.lives(lives.loops).cycles_to_failure
            return replace(lives, cycles_to_failure=np.where(own < math.inf, np.minimum(own, cycles), own))

        initial = shorter(self.initial_lives) if self.initial_lives else None
        return sum_damage(other.summing_rule, other.material, shorter(self.lives), initial)

    def median_cycles(self, loop: int) -> float:
        """The life of one loop before the design factor, in cycles."""
        median = replace(self.damage_model, design_factor=None, damage_sum=1.0)
        return float(median.lives(self.loops[np.array([loop])]).cycles_to_failure[0])

    @property
    def life_factor(self) -> float:
        """The design factor at the most damaging loop, or in the middle of the tests if none does damage."""
        factor, loop = self.damage_model.design_factor, self.worst_loop
        if factor is None:
            return 1.0
        return (
            factor.central if loop is None or self.status != OK else float(factor(self.median_cycles(loop)))
        )

    @property
    def worst_loop(self) -> int | None:
        """The loop that does the most damage, or the largest if none does any."""
        if len(self.loops) == 0 or self.lives.broken is not None:
            return self.lives.broken
        return int(
            (self.damage.per_loop if self.damage.per_loop.any() else self.loops.stress_amplitude).argmax()
        )
