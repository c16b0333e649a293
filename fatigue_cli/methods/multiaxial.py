"""The life under a multiaxial load: the local path, its loops on the critical plane, and their damage."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.progress import WATCHER
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.rainflow import count_cycles
from fatigue_cli.core.counting.reversals import find_reversals
from fatigue_cli.core.damage.criteria import PLANE_CRITERIA, Criterion, FatemiSocie
from fatigue_cli.core.damage.knee_planes import with_curve_of_site
from fatigue_cli.core.damage.model import DamageModel
from fatigue_cli.core.damage.plane_search import CriticalPlane, critical_plane
from fatigue_cli.core.damage.rules.miner import RULE as MINER
from fatigue_cli.core.damage.signed_equivalents import SIGNED_EQUIVALENTS, signed_von_mises
from fatigue_cli.core.materials.material import MissingConstant
from fatigue_cli.core.plasticity.local_stress import Elastic, LocalStrain, LocalStressModel
from fatigue_cli.core.plasticity.loops import LoadBlock, Loops, Scaling, respond
from fatigue_cli.core.plasticity.proportionality import Proportion, proportion
from fatigue_cli.core.plasticity.repeated_events import enclose
from fatigue_cli.core.plasticity.tensors import TensorPath
from fatigue_cli.loads.loading import Loading, LoadSamples
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.multiaxial_validity import (
    criterion_warnings,
    has_much_shear,
    notch_warnings,
    peak_stress,
    residual_warnings,
)
from fatigue_cli.methods.tensor_response import TensorResponse, samples_of
from fatigue_cli.methods.validity import life_warnings, rise_warning
from fatigue_cli.options.declared import ALL

NEAR_REST = 0.1  # of the largest load: the rise to a smaller first sample does next to no damage
_UNSUITED = ("not-proportional", "weld-in-shear")  # the codes of warnings
_COUNTED = {"normal": "normal", "along": "shear-along", "into": "shear-into"}


@dataclass(frozen=True)
class TensorAssessment(Assessment):
    """Its loops are uniaxial equivalents of those on the critical plane, or those of a signed equivalent."""

    evaluator: "TensorEvaluator"
    path: TensorPath
    critical: CriticalPlane | None  # None for a signed equivalent, and where nothing cycles

    @property
    def samples(self) -> LoadSamples:
        return samples_of(self.load)

    @cached_property
    def proportion(self) -> Proportion:
        return proportion(self.path.stress)

    @property
    def takes_plastic_rules(self) -> bool:
        return super().takes_plastic_rules and not self.evaluator.criterion  # planes use Miner's rule

    @property
    def plane_keys(self) -> dict[str, Any]:
        """The criterion and its plane, as keys of a row."""
        plane = self.critical and self.critical.plane
        return {
            "criterion": self.evaluator.name,
            "plane_angle": round(plane.angle, 1) % 180 if plane else None,
            "plane_tilt": round(float(plane.tilt), 1) if plane else None,
            "counted_strain": _COUNTED[plane.counted] if plane else None,
        }

    @property
    def plane_columns(self) -> dict[str, Floats]:
        """What each loop goes through on the critical plane, for a table of loops."""
        if self.critical is None:
            return {}
        cycles = self.critical.on_plane.plane_cycles
        return {
            "counted_amplitude": cycles.amplitude,
            "normal_strain_amplitude": self.loops.strain_amplitude
            if self.setup.method.elastic
            else cycles.normal_amplitude,
            "max_normal_stress": cycles.max_stress,
            "min_normal_stress": cycles.min_stress,
            "parameter": self.critical.on_plane.parameter,
        }


@dataclass(frozen=True)
class TensorEvaluator:
    """One criterion, with the damage model that rates its loops."""

    response: TensorResponse
    name: str
    criterion: Criterion | None  # None for a signed equivalent
    damage_model: DamageModel

    precision: ClassVar[float] = 3e-4  # the search for the plane moves in steps

    @classmethod
    def all_of(cls, response: TensorResponse) -> "list[TensorEvaluator]":
        """One for each criterion in force. `all` leaves out those that the card has no constants for."""
        chosen, known, found = response.setup.options.criterion, response.setup.method.criteria, []
        if (card := response.setup.part.specimen).quality == "standard":
            known = tuple(name for name in known if name != "signed-von-mises")
            if chosen not in (None, ALL, *known):
                raise InputError(
                    f"--criterion {chosen} does not go with {card.name}, which is for a normal stress. The "
                    "von Mises stress at a weld toe can be lower than the normal stress. Use "
                    f"{' or '.join(known)}."
                )
        for name in known if chosen == ALL else (chosen or known[0],):
            try:
                found += cls._of_criterion(response, name)
            except MissingConstant:
                if chosen != ALL or name == known[0]:
                    raise
        return found

    @classmethod
    def _of_criterion(cls, response: TensorResponse, name: str) -> "list[TensorEvaluator]":
        setup, criterion = response.setup, None
        if name in PLANE_CRITERIA:
            criterion = PLANE_CRITERIA[name](setup.material)
            if isinstance(criterion, FatemiSocie) and setup.options.fatemi_socie_k is not None:
                criterion = replace(criterion, k=setup.options.fatemi_socie_k)
            if criterion.mean_model:
                setup = replace(setup, options=replace(setup.options, mean_model=criterion.mean_model))
        local: LocalStressModel = LocalStrain(response.metal.curve)
        if setup.method.elastic:
            local = Elastic(1.0, setup.material.E or math.nan)
        return [cls(response, name, criterion, each) for each in setup.damage_models(local)]

    def at_node(self, stress: Floats) -> "TensorEvaluator":
        """The same models at a node, from its plane stresses for unit loads, as load cases × 3."""
        return replace(self, response=self.response.at_node(stress))

    def rate(self, loops: Loops) -> Floats:
        """The damage of each loop, by Miner's rule."""
        with np.errstate(divide="ignore", over="ignore"):
            return loops.cycles / self.damage_model.lives(loops).cycles_to_failure

    def life(self, load: Loading, scale: float = 1.0) -> Life[TensorAssessment]:
        path = self.response.path(load, scale)
        # Where planes are searched, this one signal only tells the damage model how far the stress goes.
        signals = [signed_von_mises(path)] if self.criterion else SIGNED_EQUIVALENTS[self.name].signals(path)
        return min((self._life(load, scale, path, each) for each in signals), key=lambda life: life.repeats)

    def _life(self, load: Loading, scale: float, path: TensorPath, signal: Floats) -> Life[TensorAssessment]:
        setup, samples, found = self.response.setup, samples_of(load), None
        enclose(signal[None], path.repeated)
        counted = _counted(signal, path, samples)
        response = respond(counted, self.damage_model.local_model, Scaling(gate=2 * path.noise))
        loops = response.loops
        # Beside strains a mean stress is the local one, and is taken as stated, as in a uniaxial life.
        if load.mean_stress and load.input == "strain" and not setup.method.elastic:
            loops = replace(loops, mean_stress=loops.mean_stress + load.mean_stress)
            path = replace(path, stress=path.stress + np.array([[load.mean_stress], [0], [0]]))
        damage_model = self.damage_model
        if self.criterion:
            found = critical_plane(path, self.criterion, self.rate, WATCHER.get())
            found, damage_model = with_curve_of_site(path, self.criterion, damage_model, found)
            loops = found.on_plane.loops
            if samples.labels is not None:
                loops = replace(
                    loops, start=samples.labels[loops.start - 1], end=samples.labels[loops.end - 1]
                )
        run = damage_model.rate(counted, Scaling(), replace(response, loops=loops))
        detail = TensorAssessment(
            **vars(run),
            setup=setup,
            notch_rule="neuber" if load.input == "stress" and not setup.method.elastic else None,
            evaluator=self,
            load=load,
            path=path,
            critical=found if len(loops) else None,
        )
        return Life(detail.life, detail.models, detail, load, scale)

    def life_of(self, found: TensorAssessment, signal: Floats) -> float:
        """The life in repeats under one elastic stress `signal` along the path of `found`."""
        return replace(self, criterion=None)._life(found.load, 1.0, found.path, signal).repeats

    def warnings(self, life: Life[TensorAssessment], required: float | None = None) -> list[Notice]:
        detail = life.detail
        usual = life_warnings(life, required, peak_stress(detail.path.stress), self._nominal_peak(life))
        if (
            self.criterion and self.criterion.mean_model
        ):  # the advice to change the correction would be refused
            usual = [each for each in usual if each.code != "aluminium-mean"]
        of_criterion = [
            *criterion_warnings(detail, self.name, self.criterion, detail.critical, detail.proportion)
        ]
        if (card := detail.setup.part.specimen).quality == "standard" and card.stress != "shear":
            from fatigue_cli.methods.weld_shear import shear_warnings

            for with_figure in shear_warnings(life, has_much_shear(detail.proportion), required):
                of_criterion = [
                    with_figure,
                    *(each for each in of_criterion if each.code != with_figure.code),
                ]
        return [
            *usual,
            *notch_warnings(self.response, life.load, life.scale),
            *(self._beside_plane(each, life, required) for each in of_criterion),
            *residual_warnings(detail.setup, detail.path),
            *self._rise_from_rest(life),
        ]

    def _beside_plane(self, notice: Notice, life: Life[TensorAssessment], required: float | None) -> Notice:
        """A warning that a signed equivalent does not suit the load, with the life on the critical plane."""
        setup = self.response.setup
        if self.criterion or setup.options.criterion == ALL or notice.code not in _UNSUITED:
            return notice
        name = setup.method.criteria[0]
        if name in SIGNED_EQUIVALENTS:  # the method has no planes of its own, so its curve rates those of SWT
            name, by = "the normal strain", replace(self, criterion=PLANE_CRITERIA["swt"](setup.material))
        elif setup.method.elastic:
            by = replace(self, criterion=PLANE_CRITERIA[name](setup.material))
        else:
            by = self._of_criterion(self.response, name)[0]
        by = replace(by, damage_model=replace(by.damage_model, rule=MINER, crack_depths=None))
        repeats = by.life(life.load, life.scale).repeats
        text = f"{figure(repeats)} repeats of the load" if repeats < math.inf else "infinite"
        fails = ", which is less than the required life" * (repeats < (required or 0))
        text = f"{notice} On the critical plane, by {name}, the life is {text}{fails}."
        return Notice(notice.code, text, notice.place)

    def _nominal_peak(self, life: Life[TensorAssessment]) -> float | None:
        """The largest nominal von Mises stress at a notch, whose factors differ between the components."""
        is_notched = self.response.notch_keys
        return peak_stress(self.response.nominal(life.load, life.scale)) if is_notched else None

    def _rise_from_rest(self, life: Life[TensorAssessment]) -> Iterator[Notice]:
        samples = samples_of(life.load)
        values = samples.values
        if (
            not samples.repeating
            and life.repeats
            and np.abs(values[:, 0]).max() > NEAR_REST * np.abs(values).max()
        ):
            risen = replace(samples, values=np.insert(values, 0, 0, axis=1), labels=None)
            yield from rise_warning(
                self.life(replace(life.load, content=risen), life.scale).repeats, life.repeats
            )

    def keys(self, life: Life[TensorAssessment]) -> tuple[dict[str, Any], dict[str, Any]]:
        detail, shape = life.detail, life.detail.proportion
        keys = detail.plane_keys | {
            "biaxiality": shape.biaxiality,
            "nonproportionality": shape.nonproportionality,
        }
        return keys | self.response.notch_keys | detail.applied_keys, detail.method_keys

    def step_damage(self, life: Life[TensorAssessment]) -> Floats:
        return life.detail.by_step(life.detail.damage.per_loop, len(life.load.step_names))


def _counted(signal: Floats, path: TensorPath, samples: LoadSamples) -> LoadBlock:
    """The cycles of a signal along the path, with each reversal labelled by its sample or step."""
    count = count_cycles(find_reversals(signal), samples.repeating)
    at = path.samples[count.samples - 1] - 1
    labels = at + 1 if samples.labels is None else samples.labels[at]
    return LoadBlock(replace(count, samples=labels), None if samples.weights is None else samples.weights[at])
