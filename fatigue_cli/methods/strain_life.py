"""The strain-life method: local stress-strain loops, rated on the curve of Basquin, Coffin and Manson."""

import math
from collections.abc import Iterator

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import NOTABLE, Notice
from fatigue_cli.core.damage.mean_stress import CORRECTIONS
from fatigue_cli.core.materials.life_curves import LifeCurve
from fatigue_cli.core.materials.material import CURVE_KEYS, Material, MissingConstant
from fatigue_cli.core.materials.part_factors import FATIGUE_LIMIT_REVERSALS
from fatigue_cli.methods.cycle_method import CycleMethod
from fatigue_cli.methods.part import Effect
from fatigue_cli.methods.setup import Setup
from fatigue_cli.options.declared import Options


class StrainLifeMethod(CycleMethod):
    name = "strain-life"
    mean_models = CORRECTIONS[name]
    criteria = ("brown-miller", "fatemi-socie", "swt", "signed-von-mises", "principal")
    plastic_rules = True

    def curve(self, material: Material) -> LifeCurve:
        return material.strain_life_curve()

    def check(self, card: Material, options: Options) -> None:
        if card.has_only_sn_curve and not card.has_cyclic_curve:
            raise InputError(
                f"The card '{card.name}' has only an S-N curve, and so gives no plastic strains. Use "
                "`fatigue life --method stress-life`, or choose another card."
            )
        if card.b and not (card.c or card.epsilon_f or card.has_cyclic_curve):
            raise MissingConstant(
                f"The card '{card.name}' has no 'strain_life.epsilon_f' or 'strain_life.c', which plastic "
                "strains need. Add them. For a life from σf′ and b alone, give --method stress-life."
            )

    def warnings(self, setup: Setup) -> Iterator[Notice]:
        for effect in setup.part.effects:
            if (
                effect.key == "surface_factor"
                and (left := long_life_strength(effect)) > NOTABLE * effect.value
            ):
                text = (
                    f"The surface factor is {effect.value:.2g}, but the strength at 10^6 cycles falls only "
                    f"to {left:.2g} of the polished strength, because the factor does not change the plastic "
                    "line. A long life may be too long. Compare it with --method stress-life, which applies "
                    "the whole factor."
                )
                yield Notice("partial-surface-factor", text, setup.material.name)

    def why_unused(self, constant: str, card: Material) -> str | None:
        return "Only --method stress-life uses it." if constant in (*CURVE_KEYS, "stress_life_sd") else None


def long_life_strength(effect: Effect) -> float:
    """The stress amplitude that lasts 10⁶ cycles after an effect, as a share of that before it."""
    if not (effect.before.c and effect.before.K):
        return math.nan
    before, after = (
        each.cyclic_curve().stress(each.strain_life_curve().parameter(np.array(FATIGUE_LIMIT_REVERSALS)))
        for each in (effect.before, effect.after)
    )
    return float(after / before)


METHOD = StrainLifeMethod()
