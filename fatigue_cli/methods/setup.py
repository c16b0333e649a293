"""A card and options, resolved into a site and the damage models that are to be run on it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.damage.mean_stress import ALIASES, MeanStressCorrection
from fatigue_cli.core.damage.model import DamageModel
from fatigue_cli.core.damage.rules import RULE_NAMES
from fatigue_cli.core.damage.summation import DamageRule, damage_rule
from fatigue_cli.core.materials.life_curves import LifeCurve
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.scatter import DesignFactor, design_factor
from fatigue_cli.core.plasticity.local_stress import (
    Elastic,
    LocalStrain,
    LocalStressModel,
    Notched,
    StrainAlone,
    TrueStress,
)
from fatigue_cli.core.plasticity.loops import Scaling
from fatigue_cli.core.plasticity.notch_rules import NOTCH_RULES
from fatigue_cli.files.load_units import check_written_load
from fatigue_cli.methods.part import CODE_FACTORS, PART_EFFECTS, Part, in_service, make_part
from fatigue_cli.methods.site import Site
from fatigue_cli.methods.unused import unused_constants, unused_mean
from fatigue_cli.options.declared import ALL, Default, Options


class CurveMethod:
    """A method that counts cycles and looks up the life of each on a curve. A subclass says how."""

    name: str
    mean_models: dict[str, MeanStressCorrection]
    criteria: tuple[str, ...]  # for a multiaxial load, with the default first
    elastic = False  # it takes stresses as elastic, so it has no notch rule and no plastic strain
    plastic_rules = False  # it goes with the damage rules that need the card's plastic strains
    own_constants = False  # it replaces the constants on the card by its own
    parameter = ""  # what its curve gives a life for, if that is neither a stress nor a strain amplitude
    about = ""  # what a summary should say of it

    def curve(self, material: Material) -> LifeCurve:
        raise NotImplementedError

    def default_mean_model(self, card: Material) -> str:
        return next(iter(self.mean_models))

    def mean_model_name(self, card: Material, asked: str) -> str:
        """The mean-stress correction that is asked for, or the method's own where none is."""
        return self.default_mean_model(card) if isinstance(asked, Default) else ALIASES.get(asked, asked)

    def material(self, card: Material) -> Material:
        """The constants that the method calculates with."""
        return card

    def check(self, card: Material, options: Options) -> None:
        """Refuse a card or an option that the method cannot use."""

    def needs_no_stress(self, card: Material, options: Options) -> bool:
        """Whether a local strain is to be rated alone, as the card gives no stresses."""
        return False

    def warnings(self, setup: "Setup") -> Iterator[Notice]:
        """The method's own warnings about the card and the options."""
        yield from ()

    def why_unused(self, constant: str, card: Material) -> str | None:
        """Why a constant that is given with --set does not change this method's lives, if it does not."""
        return None

    def endurance_limit(self, material: Material) -> float | None:
        """The `parameter` under which the method's source calls a life infinite. No damage is cut off."""
        return None

    def __reduce__(self) -> str:
        """Each method is pickled as the name that it has in its module."""
        return "METHOD"


@dataclass(frozen=True, eq=False, repr=False)
class Setup:
    """The models and constants of one case, before any load is applied."""

    options: Options
    input: str
    site: Site
    method: CurveMethod
    local_models: dict[str | None, LocalStressModel]  # by notch rule; None where there is none
    preload: float  # the load that stands for the residual stress
    design_factor: DesignFactor | None  # from median lives to those of --survival

    @property
    def part(self) -> Part:
        return self.site.part

    @property
    def material(self) -> Material:
        return self.part.material

    @property
    def life_factor(self) -> float:
        return self.design_factor.central if self.design_factor else 1.0

    @property
    def load_unit(self) -> str:
        return "mm/mm" if self.input == "strain" else self.material.units

    @property
    def units(self) -> dict[str, str]:
        return {"stress": self.material.units, "strain": "mm/mm", "load": self.load_unit, "length": "mm"}

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The warnings about the card and the options, which need no load."""
        options, card = self.options, self.part.specimen
        unused = "unusual-card" if self.method.own_constants else None
        found = [each for each in self.part.warnings if each.code != unused]
        found += self.design_factor.warnings if self.design_factor else ()
        found += unused_constants(card, options, self.method.why_unused)
        for name in ("residual_stress", "offset"):
            if self.method.elastic and getattr(options, name):
                found += unused_mean(card, self.mean_models, options, flag(name))
        if options.notch_rule == ALL and options.kp is None:
            found.append(Notice("no-kp", "The Seeger rules are left out. To include them, give --kp."))
        if options.crack_depths and options.rule != ALL and options.mean_model not in ("morrow", "none"):
            text = (
                "--mean-model does not change this life, because crack growth allows for mean stress in its "
                "own way. Leave --mean-model out."
            )
            found.append(Notice("unused-mean-model", text))
        return (*found, *self.method.warnings(self))

    def scaling(self, conversion: float = 1.0, mean_stress: float = 0.0) -> Scaling:
        """What turns values into loads. `conversion` brings them to the unit of the loads."""
        options = self.options
        offset = (options.offset or 0.0) + self.preload + mean_stress
        return Scaling(conversion * (options.scale or 1.0), offset, options.gate or 0.0, self.preload)

    def damage_models(self, local_model: LocalStressModel) -> Iterator[DamageModel]:
        """One for each mean-stress correction and damage rule in force."""
        options, material = self.options, self.material
        curve = self.method.curve(material)
        # Only a surface factor and a treatment change b.
        changes = {x.key: x.after.b - x.before.b for x in self.part.effects if x.after.b and x.before.b}
        rough = changes.get("surface_factor", 0.0) + min(changes.get("treatment_factor", 0.0), 0.0)
        smooth = replace(material, b=material.b - rough) if material.b and rough else None
        has_knees = self.method.elastic and self.part.specimen.stress_life  # such a curve gains one
        gain = 0.0 if has_knees else max(changes.get("treatment_factor", 0.0), 0.0)
        damage_model = partial(
            DamageModel,
            endurance_cycles=options.endurance_cycles,
            design_factor=self.design_factor,
            damage_sum=options.damage_sum or 1.0,
            long_life_power=material.b / (material.b - gain) if material.b else 1.0,
            biaxiality=options.biaxiality or 0.0,
            breaking_load=self._breaking_load,
            polished=self.method.curve(smooth) if smooth else None,
        )
        for correction in self.mean_models:
            for rule in self.rules if options.rule == ALL else [damage_rule(options.rule)]:
                depths = options.crack_depths if rule.grows_crack else None
                yield damage_model(material, local_model, curve, correction, rule, depths)

    @property
    def _breaking_load(self) -> float:
        """The load at which Kf·S/Kp reaches Su. Without Kp, the net section's strength is not known."""
        if not (self.options.kp and self.material.ultimate_strength):
            return math.inf
        nominal = self.material.ultimate_strength * self.options.kp / self.part.kf
        return float(self.material.cyclic_curve().strain(nominal)) if self.input == "strain" else nominal

    @property
    def rules(self) -> list[DamageRule]:
        """The damage rules that go with the method."""
        return [
            rule for rule in map(damage_rule, RULE_NAMES) if self.method.plastic_rules or not rule.plastic
        ]

    @property
    def mean_models(self) -> list[MeanStressCorrection]:
        """The mean-stress corrections in force. `all` leaves out those that the card has no constants for."""
        models, material = self.method.mean_models, self.material
        name = self.method.mean_model_name(material, self.options.mean_model)
        if name == ALL:
            return [each for each in models.values() if all(getattr(material, need) for need in each.needs)]
        if name not in models:
            raise InputError(
                f"--mean-model {name} does not go with --method {self.method.name}. Use: {', '.join(models)}."
            )
        for field in models[name].needs:
            material.need(field, f"the {name} correction")
        return [models[name]]

    @property
    def included_survival(self) -> float | None:
        """The share of parts that outlive the curve in force, where that is a design curve."""
        curve = self.material.stress_life
        return curve.survival if curve and self.method.elastic else None

    @property
    def applied_keys(self) -> dict[str, Any]:
        """The further options that bear on the numbers, where they are given."""
        options = self.options
        names = ("offset", "gate", "kp", "residual_stress", "endurance_cycles", "survival", "confidence")
        keys = {name: value for name in names if (value := getattr(options, name)) is not None}
        if self.material.temperature is not None:
            keys["temperature"] = self.material.temperature
        if self.included_survival:
            keys["included_survival"] = self.included_survival
        return self.part.effect_keys | keys | ({"life_factor": self.life_factor} if options.survival else {})


def make_setup(method: CurveMethod, card: Material, options: Options, input: str) -> Setup:
    """Check that the method, the card, the options and the kind of load go together, and resolve them."""
    card = in_service(card, options.temperature)
    try:
        method.check(card, options)
    except InputError as error:
        if options.loading == "torsion":  # which is what set the biaxiality
            raise InputError(str(error).replace("--biaxiality", "--loading torsion")) from error
        raise
    _check_models(options, method)
    _check_input(options, input)
    strain_alone = input == "strain" and not options.notched and method.needs_no_stress(card, options)
    part = make_part(method.material(card), options, not (method.elastic or strain_alone))
    material, factor = part.material, None
    stress_per_load = part.kf * (
        material.need("E", "a strain input") if input == "strain" and not strain_alone else 1.0
    )
    local_models: dict[str | None, LocalStressModel] = {
        None: Elastic(stress_per_load, material.E or math.nan)
    }
    if strain_alone:
        local_models = {None: StrainAlone()}
    elif not method.elastic:
        local_models = _plastic_models(part, options, input)
    if options.survival is not None:
        factor = design_factor(part.specimen, method.elastic, options.survival, options.confidence)
        part = replace(part, material=factor.with_design_limit(material))
    if options.crack_depths:
        part.specimen.need("m", "integrating crack growth")
    site = Site.of(part, options)
    return Setup(options, input, site, method, local_models, site.residual_stress / stress_per_load, factor)


def _plastic_models(part: Part, options: Options, input: str) -> dict[str | None, LocalStressModel]:
    curve, name = part.material.cyclic_curve(), options.notch_rule or "neuber"
    if input == "true-stress":
        return {None: TrueStress(curve)}
    if input == "strain" and part.notch is None:
        return {None: LocalStrain(curve)}
    return {
        rule.name: Notched(curve, rule, part.kf, options.kp or math.nan, input == "strain")
        for rule in NOTCH_RULES.values()
        if name in (rule.name, ALL) and (options.kp or not rule.needs_kp)
    }


def _check_models(options: Options, method: CurveMethod) -> None:
    notch_rule = NOTCH_RULES.get(options.notch_rule or "neuber")
    rule = None if options.rule == ALL else damage_rule(options.rule)
    if notch_rule and notch_rule.needs_kp and options.kp is None:
        raise InputError(
            f"--notch-rule {notch_rule.name} needs --kp, the limit load over the first-yield load."
        )
    if notch_rule and not notch_rule.needs_kp and options.kp is not None:
        raise InputError(
            "Only the Seeger rules use --kp. Give --notch-rule seeger-heuler, seeger-beste or all."
        )
    if options.crack_depths and rule and not rule.grows_crack:
        raise InputError("Only the delta-j rule uses --crack-depths. Give --rule delta-j or all.")
    for name in PART_EFFECTS:
        if options.crack_depths and name != "biaxiality" and getattr(options, name) is not None:
            raise InputError(
                f"{flag(name)} changes the life curve, which crack growth does not use. Leave out that "
                "option or --crack-depths."
            )
    for name in () if method.elastic else CODE_FACTORS:
        if getattr(options, name) is not None:
            raise InputError(
                f"{flag(name)} lowers an S-N curve, which --method {method.name} does not use. Give --method "
                "stress-life, or raise the loads with --scale."
            )
    if not method.plastic_rules and ((rule and rule.plastic) or options.crack_depths):
        raise InputError(
            f"--rule {options.rule if rule else 'delta-j'} needs the plastic strains of a card's strain-life "
            "curve. Use --method strain-life with such a card, or another rule."
        )


def _check_input(options: Options, input: str) -> None:
    if input == "true-stress":
        for name in ("kt", "kf", "shape", "hole_diameter", "notch_rule", "residual_stress"):
            if getattr(options, name):
                raise InputError(
                    f"A true stress is already a local stress, so {flag(name)} does not apply. Leave that "
                    "option out, or give --input stress for a nominal or elastic stress."
                )
    if input == "strain" and options.notch_rule and not options.notched:
        raise InputError("--notch-rule has no effect on a local strain. Give --kt if the strain is nominal.")
    for name in ("offset", "gate"):
        check_written_load(name, getattr(options, name), input)
