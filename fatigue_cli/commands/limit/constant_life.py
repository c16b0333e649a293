"""Constant-life diagrams (Glinka): the amplitude that lasts a given life, against the mean stress."""

import re
from dataclasses import dataclass, replace

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.damage.model import DamageModel, Run
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.plasticity.loops import LoadBlock, Scaling
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.part import Part, in_service
from fatigue_cli.methods.registry import method_for
from fatigue_cli.methods.setup import Setup, make_setup
from fatigue_cli.methods.uniaxial import UniaxialEvaluator
from fatigue_cli.options.declared import ALL, Case, Options
from fatigue_cli.run.pipeline import option_keys
from fatigue_cli.run.result import Row
from fatigue_cli.run.target_life import factor_for_life

CYCLE = LoadBlock.of([1.0, -1.0])
# Every line of a whole diagram reaches these at its far end, so there they are marked in the rows instead.
_AT_THE_FAR_END = ("not-elastic", "past-ultimate", "fracture", "relaxing")


@dataclass(frozen=True)
class LifeLine:
    """The cycles that last one life by one mean-stress correction. At a notch the stresses are nominal."""

    evaluator: UniaxialEvaluator
    cycles: float

    @property
    def setup(self) -> Setup:
        return self.evaluator.setup

    @property
    def damage_model(self) -> DamageModel:
        return self.evaluator.damage_model

    def run(self, amplitude: float, mean: float) -> Run:
        return self.damage_model.run(CYCLE, Scaling(amplitude, mean))

    def life(self, amplitude: float, mean: float) -> Life[Assessment]:
        load = Loading(input=self.setup.input, content=CYCLE, conversion=amplitude, mean_stress=mean)
        return self.evaluator.life(load)

    def amplitude(self, mean: float) -> float:
        """The largest amplitude that lasts the life. It is 0 where the mean stress alone breaks the part."""
        if self.damage_model.run(LoadBlock.of([mean, mean]), Scaling()).life == 0:
            return 0.0
        start = 100 / self.setup.material.to_mpa(1)
        found = factor_for_life(lambda factor: self.run(factor * start, mean).life, self.cycles)
        return start * (found.factor or 0.0)

    def safety_factor(self, amplitude: float, mean: float) -> float | None:
        """The factor on both stresses together that reaches the line. None where no factor does."""
        return factor_for_life(lambda k: self.run(k * amplitude, k * mean).life, self.cycles).factor

    def regime(self, amplitude: float, mean: float) -> str:
        material, peak = self.setup.material, amplitude + abs(mean)
        if amplitude == 0:
            return "static-failure"
        if material.ultimate_strength and peak > material.ultimate_strength:
            return "past-ultimate"
        return "past-yield" if material.yield_strength and peak > material.yield_strength else "fatigue"


@dataclass(frozen=True)
class ConstantLifeWork:
    lines: dict[str, LifeLine]  # by mean-stress correction
    options: Options
    asked: list[float]  # the mean stresses that were given, if any
    amplitude: float | None

    @property
    def first(self) -> LifeLine:
        return next(iter(self.lines.values()))

    @property
    def part(self) -> Part:
        return self.first.setup.part

    @property
    def cases(self) -> list[Case]:
        return [(self.part.specimen, self.options)]

    @property
    def furthest_mean(self) -> float:
        """Where a whole diagram ends: at the yield strength, or the nearest thing to it on the card."""
        m = self.part.material
        cyclic = m.cyclic_curve().yield_strength if m.E and m.K and m.n else None
        return m.yield_strength or cyclic or m.ultimate_strength or 2 * self.first.amplitude(0.0)


def life_lines(card: Material, cycles: float, name: str, options: Options) -> dict[str, LifeLine]:
    """The line of one mean-stress correction, or for "all" of each that corrects the card's own curve."""
    card = in_service(card, options.temperature)
    method = method_for(card, options.method)
    if name != ALL and name not in method.mean_models:
        method = method_for(card, "stress-life")
        if name not in method.mean_models:
            known = ", ".join(method_for(card, options.method).mean_models | method.mean_models)
            raise InputError(f"--method {name} does not go with --cycles on this card. Use one of: {known}.")
    if options.thickness and not method.elastic:
        raise InputError(f"--thickness is for a weld class. For the size of '{card.name}', give --diameter.")
    if name == ALL and card.quality == "standard":
        name = "none"  # a weld class already allows for any mean stress
    input = "stress" if options.notched or method.elastic else "true-stress"
    setup = make_setup(method, card, replace(options, method=method.name, mean_model=name), input)
    return {
        each.damage_model.mean_model.name: LifeLine(each, cycles)
        for each in UniaxialEvaluator.all_of(setup)
        if each.damage_model.mean_model.corrects or name != ALL
    }


def life_row(work: ConstantLifeWork, name: str, mean: float) -> Row:
    """The keys of a fatigue limit's row, and the life."""
    line, part = work.lines[name], work.part
    allowable = line.amplitude(mean)
    row: Row = {"method": name, "mean_stress": float(mean), "allowable_amplitude": allowable}
    row["regime"] = line.regime(allowable, mean)
    if work.amplitude is not None:
        row |= {
            "stress_amplitude": work.amplitude,
            "safety_factor": allowable / work.amplitude,
            "proportional_safety_factor": line.safety_factor(work.amplitude, mean),
        }
    row |= {"material": part.material.name, "kt": (part.notch and part.notch.kt) or part.kf, "kf": part.kf}
    row |= line.setup.applied_keys
    return row | option_keys(work.options, row) | {"cycles": line.cycles}


def line_warnings(work: ConstantLifeWork, row: Row) -> list[Notice]:
    """What a life at a row's allowable amplitude would warn of, once for each kind."""
    notices = list(work.first.setup.warnings)
    if row["allowable_amplitude"]:
        line = work.lines[row["method"]]
        of_life = line.evaluator.warnings(line.life(row["allowable_amplitude"], row["mean_stress"]))
        notices += (each for each in of_life if work.asked or each.code not in _AT_THE_FAR_END)
    found: dict[str, Notice] = {}
    for notice in notices:
        # Here --method names the mean-stress correction, and there is no choice of notch rule or curve.
        text = re.sub(r" (Use --(notch-rule|method)|Compare it with --method) .*", "", notice)
        text = re.sub(r"Only `fatigue limit` .*", "For an infinite life, leave --cycles out.", text)
        text = text.replace("--mean-model", "--method")
        found.setdefault(notice.code, notice if text == notice else Notice(notice.code, text))
    return list(found.values())
