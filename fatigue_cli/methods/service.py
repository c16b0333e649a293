"""--relaxation and --hold: what they need, and the keys and warnings that they add to a life."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.damage.service import ServiceConditions, rupture_hours
from fatigue_cli.core.plasticity.loops import LoadBlock
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.setup import Setup
from fatigue_cli.methods.uniaxial import UniaxialEvaluator
from fatigue_cli.methods.validity import RELAXING_MEAN

LEAST_PLASTIC = 1e-4  # a loop with a smaller plastic strain amplitude is as good as elastic


class Working(NamedTuple):
    """The values behind the life of one cycle."""

    exponent: float
    fatigue_cycles: float  # with any relaxation, and no creep
    held_stress: float
    creep_damage: float


def working(found: Assessment) -> Working | None:
    """None where there is no cycle."""
    model, loops = found.damage_model, found.loops
    if not (len(loops) and isinstance(service := model.in_service, ServiceConditions)):
        return None
    cycles = service.relaxed(model, loops, model.for_fatigue_alone.lives(loops).cycles_to_failure)
    return Working(
        service.exponent(model.material, float(loops.strain_amplitude[0])),
        float(cycles[0]),
        float(service.held_stress(model, loops)[0]),
        float(service.creep_damage(model, loops)[0]) if service.hold else 0.0,
    )


@dataclass(frozen=True, eq=False, repr=False)
class ServiceEvaluator(UniaxialEvaluator):
    """A constant amplitude whose mean stress relaxes, or that is held at its peak."""

    def life(self, load: Loading, scale: float = 1.0) -> Life[Assessment]:
        life = super().life(load, scale)
        if self.setup.options.hold and not len(life.detail.loops):
            raise InputError("--hold needs a cycle, and this load is steady. Give an amplitude above 0.")
        return life

    def keys(self, life: Life[Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        (early, late), options = super().keys(life), self.setup.options
        if values := working(life.detail):
            if options.relaxation is not None:
                late["relaxation_exponent"] = values.exponent
            if options.hold:
                late["creep_damage"] = values.creep_damage
                late["fatigue_damage"] = 1 / values.fatigue_cycles if values.fatigue_cycles else np.inf
        return early, late

    def warnings(self, life: Life[Any], required: float | None = None) -> list[Notice]:
        relaxes = self.setup.options.relaxation is not None
        usual = [
            each for each in super().warnings(life, required) if not (relaxes and each.code == "relaxing")
        ]
        return [*usual, *self._own_warnings(life.detail)]

    def _own_warnings(self, found: Assessment) -> Iterator[Notice]:
        material, loops = self.setup.material, found.loops
        if (values := working(found)) is None:
            return
        if values.exponent and loops.mean_stress[0] > RELAXING_MEAN * loops.stress_amplitude[0]:
            plastic = loops.strain_amplitude[0] - loops.stress_amplitude[0] / material.need("E")
            if plastic < LEAST_PLASTIC:
                text = (
                    f"The plastic strain amplitude is only {max(plastic, 0):.2g}, so the tensile mean stress "
                    "may not relax at all, and the life may be too long. Run without --relaxation too."
                )
                yield Notice("elastic-relaxation", text)
        if values.creep_damage and material.creep and material.temperature is not None:
            stresses = values.held_stress * np.array([1, 1.01])
            if np.diff(rupture_hours(material.creep, stresses, material.temperature))[0] > 0:
                text = (
                    f"At {values.held_stress:.4g} {material.units}, the card's rupture time grows with the "
                    "stress, so its Larson-Miller terms do not hold there. Check their order and their range."
                )
                yield Notice("rising-rupture-time", text, material.name)


def service_evaluators(setup: Setup, load: Loading) -> list[ServiceEvaluator]:
    options, card = setup.options, setup.material
    name = flag("hold" if options.hold else "relaxation")
    if load.counted_in != "cycles" or not isinstance(load.content, LoadBlock):
        raise InputError(f"{name} is only for a uniaxial load of constant amplitude. Leave it out.")
    if options.rule != "miner":
        raise InputError(f"{name} sums the damage by Miner's rule. Leave --rule out.")
    if options.relaxation is not None:
        _check_relaxation(setup)
    if options.hold:
        if card.creep is None or card.temperature is None:
            raise InputError(f"--hold needs 'creep' and a 'temperature' on the card '{card.name}'. Add them.")
        if setup.part.specimen.temperatures:
            raise InputError(f"--hold needs --temperature, as the card '{card.name}' has several. Give it.")
        if options.frequency and options.hold * options.frequency > 1 + 1e-9:
            raise InputError(
                "--hold is longer than a whole cycle, which includes the hold. Lower --frequency."
            )
    conditions = ServiceConditions(options.relaxation, options.hold)
    return [
        replace(each, damage_model=replace(each.damage_model, in_service=conditions))
        for each in ServiceEvaluator.all_of(setup)
    ]


def _check_relaxation(setup: Setup) -> None:
    if setup.method.elastic:
        raise InputError("An S-N life has no plastic strain, so leave --relaxation out.")
    if setup.input != "strain" and setup.part.kf == 1:
        raise InputError(
            "--relaxation is for a controlled strain, or the root of a notch. Under a controlled stress the "
            "mean stress stays. Leave --relaxation out, or give --strain-amplitude or --kt."
        )
    if not any(model.corrects for model in setup.mean_models):
        raise InputError(
            "--relaxation changes the mean stress, which --mean-model none ignores. Give only one."
        )
    if setup.options.relaxation == "landgraf":
        if setup.material.family != "steel":
            raise InputError(
                f"--relaxation landgraf is for steels, and '{setup.material.name}' is not marked 'family: "
                "steel'. Give a measured exponent, as from `fatigue reduce`."
            )
        setup.material.need("hardness_hb", "--relaxation landgraf")
