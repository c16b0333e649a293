"""The working behind a life by a method that counts cycles."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.damage.model import Run
from fatigue_cli.core.damage.rules.delta_j import crack_exponent
from fatigue_cli.core.damage.summation import DamageRule, damage_rule, sum_damage
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.interface import ModelsUsed
from fatigue_cli.methods.setup import Setup


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Run):
    """The loops, their lives and their damage, with the card and options that they came from."""

    setup: Setup
    notch_rule: str | None
    load: Loading

    @property
    def mean_model(self) -> str:
        return self.damage_model.mean_model.name

    @property
    def rule(self) -> str:
        return self.damage_model.rule.name

    @property
    def models(self) -> ModelsUsed:
        setup = self.setup
        return ModelsUsed(
            material=setup.material.name,
            input=setup.input,
            **setup.part.notch_keys,
            notch_rule=self.notch_rule,
            method=setup.method.name,
            mean_model=self.mean_model,
            rule=self.rule,
            scale=setup.options.scale or 1.0,
        )

    @property
    def fitted_m(self) -> float | None:
        """The rule's crack-growth exponent, where it had to be fitted to the card's curves."""
        is_fitted = self.damage_model.rule.grows_crack and self.setup.part.specimen.m is None
        return crack_exponent(self.damage_model.material) if is_fitted else None

    @property
    def applied_keys(self) -> dict[str, Any]:
        """The setup's keys, with the factor of --survival as it is at the most damaging loop."""
        return self.setup.applied_keys | (
            {"life_factor": self.life_factor} if self.setup.design_factor else {}
        )

    @property
    def method_keys(self) -> dict[str, Any]:
        """What only some methods, rules and stress states have to say in a row."""
        model, method = self.damage_model, self.setup.method
        keys: dict[str, Any] = {"principal_direction": self.direction} if model.biaxiality < 0 else {}
        keys |= {"fitted_m": self.fitted_m} if self.fitted_m else {}
        if (limit := method.endurance_limit(model.material)) and (parameter := model.mean_model.parameter):
            stages, name = (
                [each.loops for each in (self.lives, self.initial_lives) if each],
                method.parameter.lower(),
            )
            largest = max(float(parameter(model.material, loops).max(initial=0)) for loops in stages)
            keys |= {name: largest, f"{name}_limit": limit, "under_limit": self.life > 0 and largest <= limit}
        return keys

    @property
    def takes_plastic_rules(self) -> bool:
        """Whether the rules in which large loops make small ones more damaging could rate these loops."""
        return self.setup.method.plastic_rules and self.life > 0 and not self.damage_model.crack_depths

    def life_by(self, rule: DamageRule) -> float:
        """The life in repeats from the same loops, by another damage rule. It is NaN if the rule has none."""
        with suppress(InputError), np.errstate(all="ignore"):
            return self._life_by(rule)
        return math.nan

    def _life_by(self, rule: DamageRule) -> float:
        model = self.damage_model
        if model.biaxiality < 0:  # by this rule, the other principal direction may govern
            return replace(model, rule=rule).rate(self.load_block, self.scaling, self.response).life
        return sum_damage(rule, model.material, self.lives, self.initial_lives).blocks

    def life_by_delta_j(self) -> float:
        """The life in repeats by delta-j, where only Miner's rule was asked for. Otherwise it is NaN."""
        is_mixed = len(self.loops) > 1 or self.initial_lives  # the rules agree on a single loop
        compares = self.setup.options.rule == "miner" and self.takes_plastic_rules and is_mixed
        return self.life_by(damage_rule("delta-j")) if compares else math.nan

    def by_step(self, values: Floats, steps: int) -> Floats:
        """The loops' `values`, summed for each step of a program. A loop in two gives half to each."""
        turning_points = np.concatenate((self.loops.start, self.loops.end))
        return np.bincount(turning_points, np.tile(values / 2, 2), steps).astype(float)
