"""The stress-life method: elastic stresses, rated on an S-N curve, a weld class or Basquin's line."""

from collections.abc import Iterator, Sequence
from typing import Any

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.damage.mean_stress import CORRECTIONS
from fatigue_cli.core.materials.life_curves import LifeCurve
from fatigue_cli.core.materials.material import SHIGLEY_SOURCE, Material
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.cycle_method import CycleMethod
from fatigue_cli.methods.interface import Evaluator
from fatigue_cli.methods.part import PART_EFFECTS
from fatigue_cli.methods.setup import Setup
from fatigue_cli.options.declared import Options


class StressLifeMethod(CycleMethod):
    name = "stress-life"
    mean_models = CORRECTIONS[name]
    criteria = ("normal-stress", "signed-von-mises", "principal")
    elastic = True
    about = "with elastic stresses"

    def curve(self, material: Material) -> LifeCurve:
        return material.stress_life_curve()

    def default_mean_model(self, card: Material) -> str:
        """A design curve already allows for a mean stress, and Morrow's correction needs σf′."""
        if card.source == SHIGLEY_SOURCE and card.ultimate_strength:
            return "goodman"  # as in the textbook
        return "none" if card.stress_life and (card.is_design_curve or not card.sigma_f) else "morrow"

    def prepare(self, load: Loading, card: Material, options: Options) -> Sequence[Evaluator[Any]]:
        if card.stress == "shear":
            from fatigue_cli.methods.weld_shear import check_shear_load

            check_shear_load(load, card, options)
        return super().prepare(load, card, options)

    def check(self, card: Material, options: Options) -> None:
        for name in ("notch_rule", "kp", "extra_hardening", "triaxiality"):
            if getattr(options, name) is not None:
                raise InputError(
                    f"--method {self.name} is elastic, and {flag(name)} needs plastic strain. Leave that "
                    "option out."
                )
        for name in PART_EFFECTS if card.quality == "standard" else ():
            if getattr(options, name) is not None:
                raise InputError(
                    f"{flag(name)} does not apply to {card.name}: a class already includes the weld's "
                    "surface and stress state. Leave that option out. For a thick plate give --thickness, "
                    "and for a misalignment raise the stress with --scale."
                )
        if options.survival and card.stress_life and card.stress_life.survival:
            raise InputError(
                f"The curve of '{card.name}' is already for {100 * card.stress_life.survival:g}% survival. "
                "Leave --survival out."
            )

    def warnings(self, setup: Setup) -> Iterator[Notice]:
        card, texts = setup.part.specimen, {}
        if (
            setup.options.survival
            and card.epsilon_f
            and not card.stress_life_sd
            and "log_life_sd" not in card.typed
        ):
            texts["strain-life-scatter"] = (
                f"The card '{card.name}' has only the scatter about its strain-life curve. Lives usually "
                "scatter more about the S-N curve, so this life may be too long. Fit the card again, or give "
                "--set stress_life_sd=VALUE."
            )
        if card.quality == "standard" and any(model.corrects for model in setup.mean_models):
            texts["weld-mean"] = (
                f"{card.name} already allows for a high tensile mean stress, as a weld has. A further "
                "correction departs from the standard, and may be unsafe in compression. Leave "
                "--mean-model out."
            )
        if setup.input == "strain" and "E" in card.nominal:
            texts["nominal-modulus"] = (
                f"Strains are turned into stresses with a nominal E of {card.E:.6g} {card.units}. Give the "
                "true modulus with --set E=VALUE."
            )
        return (Notice(code, text, card.name) for code, text in texts.items())

    def why_unused(self, constant: str, card: Material) -> str | None:
        if constant in ("K", "n", "epsilon_f", "c", "D", "d", "C", "m"):
            return "The stress-life method has no plastic strain."
        if card.stress_life and constant == "b":
            return "The card's stress_life curve is used in its place. Change that with --set slope=VALUE."
        return None


METHOD = StressLifeMethod()
