"""The life under one signal: a constant amplitude, a history or a block program."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import NOTABLE, Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.damage.model import OK, DamageModel, Run
from fatigue_cli.core.plasticity.loops import LoadBlock, Response, respond
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.interface import Life, Shared
from fatigue_cli.methods.setup import Setup, make_setup
from fatigue_cli.methods.validity import life_warnings, rise_from_rest

# For each warning about an assumed constant: the constant, and the factor by which it may be wrong. On the
# bundled steels, measured moduli scatter by about 4%. Measured cyclic curves lie within 7% of derived ones.
_ASSUMED = {"nominal-modulus": ("E", 0.95), "derived-curve": ("K", 0.9)}
_SHEAR_NAME = (
    r"(shear|torsion(al)?)[\W_]*str(ess|ain)|schubspannung|^(s|sigma|stress|strain)[\W_]?(xy|yz|xz|zx)$"
    r"|^(tau|τ|gamma|γ|shear|torsion)[\W_]?(xy|yz|xz|zx|max)?$"
)


def names_shear(name: str) -> bool:
    return bool(re.search(_SHEAR_NAME, re.sub("[ _]?psd[ _]?", "", name.lower())))


def shear_warnings(setup: Setup, name: str, place: str, remedy: str) -> Iterator[Notice]:
    """A warning if a column with this name is rated as a normal stress, though it seems to be a shear."""
    if names_shear(name) and setup.options.biaxiality is None and setup.part.specimen.stress != "shear":
        text = f"{place}: by its name, this is a shear load, but it is rated as a normal stress or strain."
        yield Notice("shear-as-normal", f"{text} Give {remedy}, or use a card for shear.", place)


@dataclass(frozen=True, eq=False, repr=False)
class UniaxialEvaluator:
    """One notch rule, mean-stress correction and damage rule."""

    setup: Setup
    notch_rule: str | None
    damage_model: DamageModel
    shared: Shared[list[Response]]  # the loops depend only on the notch rule

    precision: ClassVar[float] = 0.0

    @classmethod
    def all_of(cls, setup: Setup) -> list[Self]:
        found = []
        for notch_rule, local_model in setup.local_models.items():
            shared = Shared[list[Response]]()
            found += [cls(setup, notch_rule, each, shared) for each in setup.damage_models(local_model)]
        return found

    def life(self, load: Loading, scale: float = 1.0) -> Life[Assessment]:
        assert isinstance(load.content, LoadBlock)
        (run,) = self._runs(load, scale, [load.content])
        found = Assessment(**vars(run), setup=self.setup, notch_rule=self.notch_rule, load=load)
        return Life(found.life, found.models, found, load, scale)

    def _runs(self, load: Loading, scale: float, blocks: Sequence[LoadBlock]) -> list[Run]:
        model, scaling = self.damage_model, self.setup.scaling(load.conversion * scale, load.mean_stress)
        responses = self.shared.get(
            load, scale, lambda: [respond(each, model.local_model, scaling) for each in blocks]
        )
        return [model.rate(block, scaling, each) for block, each in zip(blocks, responses, strict=True)]

    def warnings(self, life: Life[Any], required: float | None = None) -> list[Notice]:
        found = [*life_warnings(life, required)]
        for history in (each.history for each in life.load.events.values()):
            name = history.column.name if history.column and history.column.number else ""  # no combination
            found += shear_warnings(self.setup, name, history.place, "a shear load with --xy")
        with suppress(InputError), np.errstate(all="ignore"):  # a side calculation must not stop the run
            found += rise_from_rest(life.detail)
            found += self._of_gate(life, required if life.scale == 1 else None)
            found = [each for each in found if each.code not in _ASSUMED or self._matters(each.code, life)]
        return found

    def _of_gate(self, life: Life[Any], required: float | None) -> Iterator[Notice]:
        """The other rules need a gate against noise, and their own warnings ask for one."""
        setup, load = self.setup, life.load
        if setup.options.gate and life.detail.rule in ("miner", "delta-j") and len(life.detail.loops):
            ungated = replace(setup, options=replace(setup.options, gate=None))
            whole = replace(self, setup=ungated, shared=Shared()).life(load, life.scale).repeats
            if whole * NOTABLE < life.repeats or whole < (required or 0) <= life.repeats:
                text = (
                    f"--gate drops cycles that do damage. Without the gate the life is {figure(whole)} "
                    f"{load.counted_in}. Lower the gate, unless those cycles are noise."
                )
                yield Notice("gate-drops-damage", text, "", whole)

    def _matters(self, code: str, life: Life[Any]) -> bool:
        """Whether a likely error in the assumed constant of this warning could change the life notably."""
        setup, model, (name, factor) = self.setup, self.damage_model, _ASSUMED[code]
        if setup.method.elastic or model.in_service or model.endurance_cycles or life.status != OK:
            return True  # one trial cannot show how far such a life may move
        curve = setup.part.specimen.cyclic_curve()
        card = replace(setup.part.specimen, K=curve.K, n=curve.n)
        card = replace(card, **{name: factor * getattr(card, name)})
        trials = self.all_of(make_setup(setup.method, card, setup.options, setup.input))
        lives = (each.life(life.load, life.scale) for each in trials if each._names == self._names)
        return not 1 / NOTABLE < next(lives).repeats / life.repeats < NOTABLE

    @property
    def _names(self) -> tuple[str | None, str, str]:
        return self.notch_rule, self.damage_model.mean_model.name, self.damage_model.rule.name

    def keys(self, life: Life[Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        return life.detail.applied_keys, life.detail.method_keys

    def step_damage(self, life: Life[Any]) -> Floats:
        return life.detail.by_step(life.detail.damage.per_loop, len(life.load.step_names))
