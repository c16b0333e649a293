"""Warnings for a life that is calculated correctly, but by a method that is stretched."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import NOTABLE, Notice
from fatigue_cli.core.arrays import Flags
from fatigue_cli.core.damage.model import NO_DAMAGE, OK
from fatigue_cli.core.damage.rules import delta_j, miner, plastic_work
from fatigue_cli.core.damage.summation import sum_damage
from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.part_factors import von_mises_ratio
from fatigue_cli.core.materials.plausibility import long_life_excess
from fatigue_cli.core.materials.welds import SHORTEST_CYCLES
from fatigue_cli.core.plasticity.local_stress import Notched, TrueStress
from fatigue_cli.core.plasticity.loops import LoadBlock, Response, Scaling
from fatigue_cli.core.plasticity.notch_rules import NOTCH_RULES, NotchRule
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.part import size_warnings
from fatigue_cli.methods.setup import Setup
from fatigue_cli.methods.unused import unused_mean

RELAXING_STRAIN = 0.005  # above this amplitude a mean stress fades within a few cycles
RELAXING_PLASTIC = 0.0005  # but only if this much is plastic: a strong alloy is still elastic at 0.5%
RELAXING_MEAN = 0.02  # of the stress amplitude; a smaller mean stress hardly changes the life
SUSPECT_STRAIN = 0.05
LONG_SERVICE = 1e5  # hours; creep matters if it breaks a part sooner than this
TINY_LOOP = 0.1  # of the largest stress amplitude; the A36 tests behind the rules go down to 0.39
MORE_DAMAGE = NOTABLE - 1  # a share of the damage that is worth a warning
LONGER_THAN_UNNOTCHED = 1.1
# Miner's life over that by delta-j. In published notched tests, Miner's was far too long only beyond this.
FAR_SHORTER = 10.0
STEEPEST_M = 3.0  # a larger fitted exponent leaves small loops next to no damage
SHORT_LIFE = 2e4  # reversals; below this, a finish matters little
LONG_LIFE = 2e5  # reversals; beyond this, a line that is too flat is far out
# The net section's plastic strain over its elastic one. Against finite elements for a plate with a hole,
# Neuber's rule was right where this was 0.13, and 20% low at 0.47.
YIELDING_SECTION = 0.25
# The codes of the warnings that follow from the peak stress, however little damage it does.
STATIC_CHECKS = ("not-elastic", "past-ultimate", "fracture", "range-limit", "creep-left-out")
TREATMENT_YIELDS = (
    "The local stress reaches {0:.4g} {1}, above the yield strength of {2:.4g} {1}. Yielding removes the "
    "benefit of a surface treatment, so the result may be unsafe. Run without --treatment-factor too."
)
_TEXTS = {
    "treatment-yields": TREATMENT_YIELDS,
    "beyond-points": "{} beyond the card's points, which run from {} to {} cycles. The curve is extrapolated "
    "from the nearest two points, so the life is less certain. Add a point at that life.",
    "fracture": "The local stress reaches {peak:.4g} {unit}, past the {name} of {strength:.4g} {unit}. The "
    "part may break at once. Check the load and its unit.",
    "past-ultimate": "The {0} stress reaches {1:.4g} {2}, past the ultimate strength, Su = {3:.4g} {2}{4}. "
    "The part may break on its first load, whatever its fatigue life. Check its static strength.",
    "rise-from-rest": "One pass is counted from its first sample, as ASTM E1049 does. With the rise from no "
    "load to that sample, the life would be {} repeats. If the part starts unloaded, add a first sample "
    "with no load.",
    "large-strain": "The strain reaches {:.1%}. If the values are in percent, {}.",
    "net-yield": "The nominal stress reaches {0:.4g} {1}, and the whole net section yields above about "
    "{2:.4g} {1}. Neuber's rule and ESED then give too little strain, so the life may be too long. {3}",
    "mild-notch": "At the largest nominal amplitude, {:.4g} {}, the notch lasts {:.2g} times as long as the "
    "same part with no notch, because the notch rule takes the net section as elastic. The life is too long. "
    "{}",
    "creep-left-out": "This result leaves out creep. At {:.4g} °C, the card gives rupture in {} hours if "
    "the peak stress of {:.4g} {} is held. Allow for the time under load, as `fatigue life --hold` does.",
    "knee-scatter": "--survival shortens every life by the same factor, which gives little margin in stress "
    "where the S-N curve is flat. With the scatter in strength of the steep part, the life is {} {}. Use "
    "that life, unless tests at long lives show less scatter.",
    "not-elastic": "The elastic stress reaches {0:.4g} {1}, above the yield strength of {2:.4g} {1}. Plastic "
    "strain makes the stress-life method invalid here. {3}",
    "fitted-d": "The card has no plastic_work.d, so d = {:.3f} is fitted to its own curves. Lives by the "
    "plastic-work rule are sensitive to d. If you have a measured value, give --set d=VALUE.",
    "all-gated": "--gate drops every cycle, so there is no damage. The gate is a range of load, after any "
    "unit and --scale are applied. Lower --gate.",
    "first-repeat": "The part fails within the first repeat or block. The life shown assumes that the damage "
    "is spread evenly over that repeat. Check the load and its unit.",
    "untested": "Most of the damage is at lives outside the card's tested {:,.0f} to {:,.0f} reversals. The "
    "curve is extrapolated, so the life is less certain. Check it against tests at such lives.",
    "under-transition": "Most of the damage is at lives under the transition, {:,.0f} reversals, where "
    "most of the strain is plastic. The stress-life method is invalid there. Use --method strain-life.",
    "relaxing": "Loops with a strain amplitude of 0.5% or more carry a mean stress. A real part would soon "
    "relax that stress, so the life may be too short for a tensile mean, or too long for a compressive mean. "
    "At a constant amplitude, use `fatigue life --relaxation`.",
    "steep-m": "The fitted exponent m = {:.3g} is above 3, so delta-j gives small loops little damage and "
    "may be unsafe. Compare with --rule miner, or give a measured value with --set m=VALUE.",
    "aluminium-mean": "The {} correction is unsafe for aluminium under a tensile mean stress: in tests on "
    "7075, Morrow's lives averaged 4 times too long. Use --mean-model swt.",
    "long-life": "The card '{}' allows an amplitude of {:.0%} of its ultimate strength at 10^7 cycles, "
    "which is unusually high for {}. This life may be far too long: check the card against long tests.",
    "below-class": "Most of the damage is at lives under {:,.0f} cycles, where the weld classes do not "
    "apply. Check the stresses against the yield strength.",
    "tiny-loops": "The plastic-work rule puts most of the damage in loops that are under a tenth of the "
    "largest. The rule is untested for such small loops. If they are noise, remove them with --gate or "
    "--endurance-cycles.",
    "never-open": "The delta-j rule compares every loop with the largest, but that loop stays in compression "
    "and never opens a crack. The life shown is therefore that of Miner's rule.",
    "beyond-miner": "The delta-j rule gives {:.3g} times Miner's life, because it applies the mean-stress "
    "correction only to the largest loop. Use --rule miner for this load.",
    "shorter-by-delta-j": "Miner's rule may be unsafe for this load, because large cycles make the small "
    "ones more damaging. The delta-j rule allows for that, and gives a life of {} {}. Use --rule delta-j, "
    "unless tests under such a load support Miner's rule.",
    "median-cut-off": "--endurance-cycles applies to the median life, so it leaves out cycles whose life at "
    "this --survival is only {:.3g} cycles. The life may be far too long. Raise --endurance-cycles above "
    "their median life, {:.3g} cycles, or leave the option out.",
    "limit-scatter": "The card '{}' does not list the tests of its fatigue limit, so --survival lowers that "
    "limit only as far as the sloping line. A limit often scatters more, so this life may not be infinite. "
    "Make the card with `fatigue fit TESTS --knee --card CARD`.",
    "harmless-knee": "Very small loops, which do almost no damage, decide where the double linear rule "
    "divides a life into its two phases. Without them the life is {:.2g} times as long. Remove them with "
    "--gate or --endurance-cycles.",
}


def _notice(code: str, *figures: object, **named: object) -> Notice:
    return Notice(code, _TEXTS[code].format(*figures, **named))


def life_warnings(
    life: Life[Any], required: float | None = None, peak: float = 0.0, nominal: float | None = None
) -> list[Notice]:
    """The warnings that every kind of load shares.

    Args:
        life: A life whose detail is an `Assessment`.
        required: The life in repeats that the user relies on.
        peak: The largest local stress, if the assessment's own path may not show it.
        nominal: The largest nominal stress, if it is not the local one over Kf.
    """
    assessment: Assessment = life.detail
    setup, load = assessment.setup, life.load
    found = [
        *setup.warnings,
        *response_warnings(setup, load, assessment.response, peak, nominal),
        *_of_life(assessment),
    ]
    if load.counted_in == "cycles" and load.has_mean_stress:
        found += unused_mean(setup.part.specimen, setup.mean_models, setup.options, "--mean-stress")
    if assessment.status == OK and not _share(assessment, assessment.lives.reversals_to_failure > SHORT_LIFE):
        found = [each for each in found if each.code != "partial-surface-factor"]  # it is about long lives
    card, seconds = setup.part.specimen, load.service.seconds
    if card.quality == "standard" and assessment.status == OK:
        from fatigue_cli.methods.weld_validity import weld_warnings

        found += (Notice(*each) for each in weld_warnings(assessment, required))
    if card.creep and not setup.options.hold:
        stress = max(
            peak, *(_peak_stress(each) for each in (assessment.response, assessment.response.initial) if each)
        )
        stress *= max(1.0, von_mises_ratio(assessment.damage_model.biaxiality))
        found += creep_warnings(card, stress, seconds, life.repeats, required)
    if not (setup.method.own_constants or setup.options.crack_depths):  # which take no --diameter
        found += size_warnings(setup.part, setup.options)
    damage_model = assessment.damage_model
    compares = assessment.status == OK and len(assessment.loops) > 1 and not damage_model.crack_depths
    for side_calculation in (
        _of_aluminium,
        _of_mean,
        _of_survival,
        _BY_RULE.get(assessment.rule) if compares else None,
    ):
        # One that has no answer in floating point must not take the life that was asked for with it.
        with suppress(InputError), np.errstate(all="ignore"):
            found += side_calculation(assessment) if side_calculation else ()
    # At the scale factor of a target life there is no margin, so every shorter life would miss the target.
    return [*found, *_of_miner(assessment, required if life.scale == 1 else None)]


def response_warnings(
    setup: Setup, loading: Loading, response: Response, peak: float = 0.0, nominal: float | None = None
) -> Iterator[Notice]:
    """The warnings that need only the local stress and strain, and no life."""
    material, unit, local_model = setup.material, setup.material.units, response.path.local_model
    stages = [stage for stage in (response, response.initial) if stage]
    peak = max(peak, *(_peak_stress(stage) for stage in stages))
    load = max(_peak_load(stage, setup.preload) for stage in stages)
    stresses = {} if setup.method.elastic else {"local": peak}
    if setup.method.elastic:
        stresses["nominal"] = nominal or (
            max(_peak_stress(stage, setup.options.residual_stress or 0) for stage in stages) / setup.part.kf
        )
    elif isinstance(local_model, Notched) and setup.options.kp:
        stresses["net-section"] = (
            local_model.kf * float(local_model.nominal(np.array(load))[0]) / local_model.kp
        )
    elif isinstance(local_model, Notched) and setup.part.notch:
        stresses["nominal"] = float(local_model.nominal(np.array(load))[0])
    strain = load / (material.E or 1.0) if setup.method.elastic and loading.is_multiaxial else load
    yield from static_warnings(setup, loading, peak, stresses, strain)
    if (
        isinstance(local_model, Notched)
        and setup.part.notch
        and not (local_model.from_strain or local_model.rule.needs_kp)
    ):
        amplitude = float(response.loops.load_amplitude.max(initial=0))
        remedy = "Use --notch-rule seeger-heuler with --kp, the limit load over the first-yield load."
        yield from section_warnings(setup, load, amplitude, setup.part.kf, remedy, local_model.rule)
    if (setup.options.treatment_factor or 1) > 1 and peak > (limit := _elastic_limit(material)):
        yield _notice("treatment-yields", peak, unit, limit)
    if setup.method.elastic and peak > (limit := _elastic_limit(material)):
        remedy = "Use --method strain-life." if material.c else "Check the part's static strength."
        yield _notice("not-elastic", peak, unit, limit, remedy)


def static_warnings(
    setup: Setup, loading: Loading, peak: float, stresses: dict[str, float], strain: float
) -> Iterator[Notice]:
    """Warn of a load that may break the part at once. `stresses` are compared with Su, by their names."""
    material, unit = setup.material, setup.material.units
    strength = material.fracture_strength or material.sigma_f
    if strength and peak >= strength:
        name = "true fracture strength" if material.fracture_strength else "σf′"
        yield _notice("fracture", peak=peak, unit=unit, name=name, strength=strength)
    kind = max(stresses, key=stresses.__getitem__)
    if (ultimate := material.ultimate_strength) and stresses[kind] > ultimate:
        biaxial = " under this biaxiality" * (ultimate != setup.part.specimen.ultimate_strength)
        yield _notice("past-ultimate", kind, stresses[kind], unit, ultimate, biaxial)
    if setup.input == "strain" and strain > SUSPECT_STRAIN:
        remedy = "write the percent sign, as in 0.4%" if loading.counted_in == "cycles" else "give --unit %"
        yield _notice("large-strain", strain, remedy)


def section_warnings(
    setup: Setup,
    peak: float,
    amplitude: float,
    kf: float,
    remedy: str,
    rule: NotchRule = NOTCH_RULES["neuber"],
) -> Iterator[Notice]:
    """Neuber's rule and ESED take the net section as elastic. Warn where it yields under a nominal stress."""
    material, curve = setup.material, setup.material.cyclic_curve()
    if peak > (limit := _section_limit(material)):
        yield _notice("net-yield", peak, material.units, limit, remedy)
    # This needs a root that strains less than plain metal, for which Kf² must be under total/elastic strain.
    elif (
        amplitude
        and kf**2 < 2 * curve.strain(amplitude) * curve.E / amplitude - 1
        and (material.c or material.strain_points or setup.method.parameter)
    ):
        models = (Notched(curve, rule, kf, np.nan, False), TrueStress(curve))
        cycle = LoadBlock.of([amplitude, -amplitude])
        notched, plain = (next(setup.damage_models(each)).run(cycle, Scaling()).life for each in models)
        if notched > LONGER_THAN_UNNOTCHED * plain:
            yield _notice("mild-notch", amplitude, material.units, notched / plain, remedy)


def creep_warnings(
    card: Material,
    stress: float,
    seconds: float | None = None,
    repeats: float = 0.0,
    required: float | None = None,
) -> Iterator[Notice]:
    """Warn if the peak `stress` could rupture the part within its life. One repeat takes `seconds`."""
    if card.creep and card.temperature is not None:
        from fatigue_cli.core.damage.service import rupture_hours

        hours = LONG_SERVICE
        if seconds:
            hours = max(min(repeats * seconds / 3600, hours), (required or 0) * seconds / 3600)
        if (rupture := float(rupture_hours(card.creep, np.array(stress), card.temperature))) < hours:
            yield _notice("creep-left-out", card.temperature, figure(rupture), stress, card.units)


def _of_life(assessment: Assessment) -> Iterator[Notice]:
    damage_model, loops, load_block = assessment.damage_model, assessment.loops, assessment.load_block
    material = damage_model.material
    if damage_model.rule is plastic_work.RULE and assessment.setup.part.specimen.d is None:
        yield _notice("fitted-d", plastic_work.work_exponent(material))
    if (m := assessment.fitted_m) and m > STEEPEST_M and len(loops) > 1:
        yield _notice("steep-m", m)
    if not len(loops) and assessment.scaling.gate and (load_block.count.first.size or load_block.stated):
        yield _notice("all-gated")
    if assessment.status != OK:
        return
    if assessment.life < 1 and len(loops) > 1:
        yield _notice("first-repeat")
    lives = assessment.lives.reversals_to_failure
    if material.tested_reversals and not damage_model.crack_depths:
        low, high = material.tested_reversals
        if _share(assessment, (lives < low) | (lives > high)) > 0.5:
            yield _notice("untested", low, high)
    if isinstance(curve := damage_model.curve, KneeCurve) and curve.span:
        outside = (lives < 2 * curve.span[0] * (1 - 1e-9)) | (lives > 2 * curve.span[1] * (1 + 1e-9))
        # Under the fatigue limit, all the damage may be creep's.
        outside &= np.isfinite(lives)
        if (share := _share(assessment, outside)) > MORE_DAMAGE:
            what = "The life is" if len(loops) == 1 else f"{share:.0%} of the damage is at lives"
            yield _notice("beyond-points", what, *(figure(float(each)) for each in curve.span))
    card = assessment.setup.part.specimen
    if (
        (excess := long_life_excess(card))
        and not card.warning
        and _share(assessment, lives > LONG_LIFE) > 0.5
    ):
        yield _notice("long-life", card.name, excess, card.family)
    if card.quality == "standard" and _share(assessment, lives < 2 * SHORTEST_CYCLES) > 0.5:
        yield _notice("below-class", SHORTEST_CYCLES)
    if assessment.setup.method.elastic:
        if material.E and material.epsilon_f and material.c:
            transition = material.transition_reversals()
            if _share(assessment, lives < transition) > 0.5:
                yield _notice("under-transition", transition)
    elif damage_model.mean_model.corrects and loops.strain_amplitude.max() >= RELAXING_STRAIN:
        with_mean = np.abs(loops.mean_stress) > RELAXING_MEAN * loops.stress_amplitude
        plastic = loops.strain_amplitude - loops.stress_amplitude / material.need("E")
        yields = (loops.strain_amplitude >= RELAXING_STRAIN) & (plastic >= RELAXING_PLASTIC)
        if _share(assessment, with_mean & yields) > 0.05:
            relaxed = damage_model.lives(replace(loops, mean_stress=np.zeros(len(loops))))
            life = sum_damage(damage_model.summing_rule, material, relaxed, assessment.initial_lives).blocks
            if not life / NOTABLE < assessment.life < life * NOTABLE:
                yield _notice("relaxing")


def rise_from_rest(assessment: Assessment) -> Iterator[Notice]:
    """The rise from rest changes only the residue, so that alone is counted to see whether it matters."""
    count, scaling, damage_model = assessment.load_block.count, assessment.scaling, assessment.damage_model
    if count.repeating or count.values.size < 2 or assessment.life == 0:
        return
    rest, residue = (scaling.residual - scaling.offset) / scaling.scale, count.values[count.residue]
    without, risen = (
        damage_model.run(LoadBlock.of(each, False), scaling) for each in (residue, np.append(rest, residue))
    )
    if risen.damage.per_block - without.damage.per_block > MORE_DAMAGE * assessment.damage.per_block:
        life = damage_model.run(LoadBlock.of(np.append(rest, count.values), False), scaling).life
        yield from rise_warning(life, assessment.life)


def rise_warning(with_rise: float, without: float) -> Iterator[Notice]:
    """Warn if the life of one pass, in repeats, is notably shorter with the rise from rest than without."""
    if with_rise * NOTABLE < without:
        yield Notice(code := "rise-from-rest", _TEXTS[code].format(figure(with_rise)), "", with_rise)


def _of_survival(assessment: Assessment) -> Iterator[Notice]:
    """Warn where cycles do no damage only because a limit has not been lowered for --survival."""
    setup, cut_off = assessment.setup, assessment.damage_model.endurance_cycles
    if not (factor := setup.design_factor):
        return
    if cut_off:
        median = assessment.lives.reversals_to_failure / 2
        design, counts = median * factor(median), assessment.loops.cycles
        dropped = (median > cut_off) & (design < cut_off)
        if (counts / design)[dropped].sum() > MORE_DAMAGE * (counts / design)[median <= cut_off].sum():
            yield _notice("median-cut-off", design[dropped].min(), median[dropped].max())
    card, model = setup.part.specimen, assessment.damage_model
    if (
        assessment.status == OK
        and isinstance(model.curve, KneeCurve)
        and (slope := model.curve.slope_before_flattening)
    ):
        weaker = replace(model.stronger(assessment.life_factor ** (1 / slope)), design_factor=None)
        if setup.method.elastic and (life := assessment.worst_of(weaker).blocks) * NOTABLE < assessment.life:
            yield _notice("knee-scatter", figure(life), assessment.load.counted_in)
    has_limit = setup.method.elastic and card.stress_life and card.stress_life.limit_cycles
    if has_limit and assessment.status == NO_DAMAGE and not (card.fatigue_limit_tests or factor.warnings):
        yield _notice("limit-scatter", card.name)


def _of_aluminium(assessment: Assessment) -> Iterator[Notice]:
    """See how much more damage Smith, Watson and Topper give to the loops with a tensile mean stress."""
    damage_model, lives, setup = assessment.damage_model, assessment.lives, assessment.setup
    is_lenient = (
        damage_model.material.family == "aluminium"
        and damage_model.mean_model.lenient
        and not damage_model.crack_depths
    )
    if not is_lenient or assessment.status != OK or len(setup.mean_models) > 1:
        return
    tensile = lives.loops.mean_stress > RELAXING_MEAN * lives.loops.stress_amplitude
    stricter = replace(damage_model, mean_model=setup.method.mean_models["swt"]).lives(lives.loops[tensile])
    own = miner.miner(damage_model.material, lives)
    if miner.miner(damage_model.material, stricter).sum() - own[tensile].sum() > MORE_DAMAGE * own.sum():
        yield _notice("aluminium-mean", damage_model.mean_model.name)


def _of_mean(assessment: Assessment) -> Iterator[Notice]:
    """A fitted curve is for fully reversed tests. See whether the loops' own mean stresses would matter."""
    damage_model, setup = assessment.damage_model, assessment.setup
    card = setup.part.specimen
    if setup.method.elastic and card.quality == "measured" and not damage_model.mean_model.corrects:
        by_swt = replace(damage_model, mean_model=setup.method.mean_models["swt"])
        life = by_swt.rate(assessment.load_block, assessment.scaling, assessment.response).life
        if life * NOTABLE < assessment.life:
            yield from unused_mean(card, setup.mean_models, setup.options, "--mean-stress")


def _of_miner(assessment: Assessment, required: float | None) -> Iterator[Notice]:
    """Warn if delta-j gives a far shorter life than Miner's rule, or one that fails where Miner's passes."""
    life = assessment.life_by_delta_j()
    if life * FAR_SHORTER < assessment.life or life * (1 + 1e-9) < (required or 0) <= assessment.life:
        text = _TEXTS[code := "shorter-by-delta-j"].format(figure(life), assessment.load.counted_in)
        yield Notice(code, text, "", life)


def _of_plastic_work(assessment: Assessment) -> Iterator[Notice]:
    amplitude = assessment.loops.stress_amplitude
    if _share(assessment, amplitude < TINY_LOOP * amplitude.max()) > 0.5:
        yield _notice("tiny-loops")


def _of_delta_j(assessment: Assessment) -> Iterator[Notice]:
    largest = assessment.loops[np.array([delta_j.largest_loop(assessment.lives)])]
    if delta_j.j_per_depth(assessment.setup.material, largest)[0] == 0:
        yield _notice("never-open")
    elif assessment.life > 2 * (by_miner := assessment.life_by(miner.RULE)) > 0:
        yield _notice("beyond-miner", assessment.life / by_miner)


def _of_double_linear(assessment: Assessment) -> Iterator[Notice]:
    """See how the life changes without the longest-lived loops, which do 0.1% of Miner's damage."""
    material, lives = assessment.setup.material, assessment.lives
    order = np.argsort(lives.cycles_to_failure)
    total = np.cumsum(miner.miner(material, lives)[order])
    kept = assessment.damage_model.lives(lives.loops[order[: np.searchsorted(total, 0.999 * total[-1]) + 1]])
    without = sum_damage(assessment.damage_model.rule, material, kept, assessment.initial_lives).blocks
    if not 0.8 < without / assessment.life < 1.25:
        yield _notice("harmless-knee", without / assessment.life)


_BY_RULE = {
    "plastic-work": _of_plastic_work,
    "delta-j": _of_delta_j,
    "double-linear": _of_double_linear,
}


def _share(assessment: Assessment, which: Flags) -> float:
    return float(assessment.damage.per_loop[which].sum()) / assessment.damage.per_block


def _peak_stress(response: Response, less: float = 0.0) -> float:
    """The largest magnitude of the stress minus `less`, on the path and in the loops with a stated mean."""
    loops, stress = response.loops, response.path.stress
    stated = np.flatnonzero(loops.first < 0)
    peaks = np.abs(loops.mean_stress[stated]) + loops.stress_amplitude[stated]
    return float(max(stress.max(initial=less) - less, less - stress.min(initial=less), peaks.max(initial=0)))


def _peak_load(response: Response, preload: float) -> float:
    loads, largest = response.path.loads, response.loops.load_amplitude.max(initial=0)
    return float(max(loads.max(initial=preload) - preload, preload - loads.min(initial=preload), largest))


def _elastic_limit(material: Material) -> float:
    cyclic = material.cyclic_curve().yield_strength if material.E and material.K and material.n else np.inf
    return min(cyclic, material.yield_strength or np.inf)


def _section_limit(material: Material) -> float:
    """The nominal stress at which a section is no longer elastic enough for Neuber's rule."""
    curve = material.cyclic_curve()
    exponent = curve.n / (1 - curve.n)
    return min(curve.K * (YIELDING_SECTION * curve.K / curve.E) ** exponent, _elastic_limit(material))
