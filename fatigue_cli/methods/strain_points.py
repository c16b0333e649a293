"""The strain-life method, for a card that gives its curve as points."""

from collections.abc import Iterator, Sequence
from typing import Any

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.damage.mean_stress import CORRECTIONS
from fatigue_cli.core.materials.life_curves import LifeCurve
from fatigue_cli.core.materials.material import Material
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.cycle_method import CycleMethod
from fatigue_cli.methods.interface import Evaluator
from fatigue_cli.methods.part import PART_EFFECTS, in_service
from fatigue_cli.methods.setup import Setup
from fatigue_cli.options.declared import Options


class StrainPointsMethod(CycleMethod):
    """Points do not split into an elastic and a plastic line, so what acts on one of those is refused."""

    name = "strain-life"
    mean_models = CORRECTIONS["strain-points"]
    criteria = ("signed-von-mises", "principal", "swt")
    about = "on the card's points, joined on log-log axes"

    def curve(self, material: Material) -> LifeCurve:
        assert material.strain_points
        return material.strain_points

    def check(self, card: Material, options: Options) -> None:
        for name in PART_EFFECTS:
            if getattr(options, name) is not None:
                raise InputError(
                    f"{flag(name)} changes σf′, b or εf′, and the card '{card.name}' has points in their "
                    "place. Leave that option out, or fit the constants with `fatigue fit`."
                )

    def default_mean_model(self, card: Material) -> str:
        return "swt" if card.has_cyclic_curve else "none"

    def needs_no_stress(self, card: Material, options: Options) -> bool:
        return not (card.has_cyclic_curve or options.residual_stress or options.multiaxial)

    def prepare(self, load: Loading, card: Material, options: Options) -> Sequence[Evaluator[Any]]:
        if load.has_mean_stress or load.is_multiaxial:
            in_service(card, options.temperature).cyclic_curve()  # which names what the card lacks
        return super().prepare(load, card, options)

    def warnings(self, setup: Setup) -> Iterator[Notice]:
        if not setup.material.has_cyclic_curve:
            text = (
                f"The card '{setup.material.name}' has no cyclic curve, so no stress is known, and any "
                "mean stress is ignored. Unless the strain is fully reversed, add 'E' and 'cyclic'."
            )
            yield Notice("no-stresses", text, setup.material.name)


METHOD = StrainPointsMethod()
