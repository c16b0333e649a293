"""The damage parameter P_RAM of the FKM nonlinear guideline (2019), with constants from the family and Su."""

from collections.abc import Iterator

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.damage import fkm
from fatigue_cli.core.damage.mean_stress import CORRECTIONS
from fatigue_cli.core.materials.life_curves import LifeCurve
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.temperature import ROOM
from fatigue_cli.methods.cycle_method import CycleMethod
from fatigue_cli.methods.part import PART_EFFECTS
from fatigue_cli.methods.setup import Setup
from fatigue_cli.options.declared import Options


class FkmMethod(CycleMethod):
    name = "fkm"
    mean_models = CORRECTIONS[name]
    criteria = ("signed-von-mises", "principal")
    own_constants = True
    parameter = "P_RAM"
    about = (
        "P_RAM from the family and Su alone. This is a median life, not the guideline's proof of strength: "
        "it has no safety, roughness or size factor"
    )

    def curve(self, material: Material) -> LifeCurve:
        return fkm.curve(material)

    def material(self, card: Material) -> Material:
        return fkm.guideline_material(card)

    def check(self, card: Material, options: Options) -> None:
        if card.is_design_curve and card.has_only_sn_curve:
            raise InputError(
                f"--method fkm would ignore the design curve of '{card.name}', and give the far longer life "
                "of plain metal with no weld. Leave --method out."
            )
        if card.temperature is not None and not ROOM[0] <= card.temperature <= ROOM[1]:
            raise InputError(
                f"--method fkm estimates its constants for room temperature, and '{card.name}' is for "
                f"{card.temperature:.4g} °C. Leave out --temperature, or use --method strain-life."
            )
        for name in (*PART_EFFECTS, "survival"):
            if getattr(options, name) is not None:
                raise InputError(
                    f"--method fkm gives the median life of a smooth part, and {flag(name)} does not apply "
                    "to its curve. Leave that option out, or use --method strain-life."
                )

    def warnings(self, setup: Setup) -> Iterator[Notice]:
        card = setup.part.specimen
        strength = card.need("ultimate_strength")
        if card.family == "aluminium" and "cast" in card.name.lower():
            yield Notice(
                "not-wrought",
                "--method fkm is for wrought aluminium. A casting may be far weaker, so test it.",
                card.name,
            )
        if card.to_mpa(strength) > fkm.STRONGEST[card.family or ""]:
            text = (
                f"Su = {strength:.4g} {card.units} is unusually high for {card.family}, and --method fkm "
                "takes every constant from it. The life may be far too long. Check the value and its unit."
            )
            yield Notice("fkm-strength", text, card.name)
        if fkm.sensitivity(card) < 0:
            text = (
                f"Su = {strength:.4g} {card.units} is so low that --method fkm gives a longer life under a "
                "tensile mean stress, which is unsafe. Check the value and its unit, or use another method."
            )
            yield Notice("fkm-strength", text, card.name)

    def why_unused(self, constant: str, card: Material) -> str | None:
        return "--method fkm takes its constants from the family and Su alone."

    def endurance_limit(self, material: Material) -> float:
        return fkm.endurance_limit(material)


METHOD = FkmMethod()
