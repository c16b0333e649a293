"""The lines of a summary on the method behind a life, and on how well that method has predicted tests."""

import numpy as np

from fatigue_cli.base.figures import figure
from fatigue_cli.core.damage.model import OK
from fatigue_cli.core.damage.rules.miner import RULE as MINER
from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.report.card_text import curve_words
from fatigue_cli.report.sections import Facts, Items
from fatigue_cli.report.summaries.experience import EXPERIENCE

SHORTER = 3.0  # a summary gives the life by delta-j where Miner's is more than this many times as long
WIDER_TESTS = "In a wider set of 87 tests, the default setting was up to 35 times too long."


def method_items(assessment: Assessment, one_card: bool = True) -> Items:
    """The lines on the method and its curve. With several cards, what differs is left to the table."""
    setup, curve, card = assessment.setup, assessment.damage_model.curve, assessment.setup.part.specimen
    is_shared = one_card or setup.method.name == setup.options.method  # by default, each card has its own
    items = [("Method", f"{setup.method.name}, {setup.method.about}")] * bool(
        is_shared and setup.method.about
    )
    if one_card and card.stress_life and isinstance(curve, KneeCurve) and setup.method.elastic:
        items.append(("Curve", curve_words(curve, card.units)))
    if survival := setup.included_survival:
        notes = f". {card.notes.removesuffix('.')}" if card.quality == "standard" and card.notes else ""
        notes = "" if setup.options.damage_sum and "--damage-sum" in notes else notes  # that advice is taken
        whose = "the curve" if one_card else card.name
        items.append(("Survival", f"{whose} is already for {100 * survival:g}% survival{notes}"))
    if one_card and (m := assessment.fitted_m) and setup.options.rule == assessment.rule:
        items.append(("Exponent", f"m = {figure(m)}, fitted to the card's curves, as it has no measured one"))
    return items


def accuracy_items(assessment: Assessment, counted: str) -> Items:
    """The summary's lines on a life's accuracy. `counted` is its unit, such as "repeats" or "blocks"."""
    items = _endurance(assessment) if assessment.status == OK else []
    if (life := assessment.life_by_delta_j()) * SHORTER < assessment.life:
        items.append(("By delta-j", f"only {figure(life)} {counted}, so Miner's rule may be unsafe here"))
    return items


def accuracy_facts(assessment: Assessment) -> list[Facts]:
    """For an explanation: the lives by other damage rules, and the setting's record in published tests."""
    if assessment.status != OK or assessment.damage_model.crack_depths or assessment.setup.method.elastic:
        return []
    sizes = np.nan_to_num(assessment.loops.stress_amplitude)  # points alone give no stresses
    if assessment.load.is_multiaxial or sizes.min() == sizes.max():  # the tests had uniaxial, varying loads
        return []
    others = " and ".join(
        f"{rule.name} gives {figure(life)} {assessment.load.counted_in}"
        for rule in assessment.setup.rules
        if rule is not assessment.damage_model.rule and (rule.plastic or rule is MINER)
        if (life := assessment.life_by(rule)) >= 0
    )
    items = [("Other rules", others)] * bool(others) + [("Experience", _experience(assessment))]
    return [Facts("How far to trust this life", items)]


def _endurance(assessment: Assessment) -> Items:
    keys, name = assessment.method_keys, assessment.setup.method.parameter
    if "under_limit" not in keys:
        return []
    largest, limit = (figure(keys[name.lower() + ending]) for ending in ("", "_limit"))
    unit = assessment.setup.material.units
    text = f"{largest} {unit} at most, against an endurance limit of {limit} {unit}"
    return [(name, text + ", so the guideline would call this life infinite" * keys["under_limit"])]


def _experience(assessment: Assessment) -> str:
    known = EXPERIENCE.get(
        (assessment.setup.method.name, assessment.notch_rule, assessment.mean_model, assessment.rule)
    )
    if known is None:
        return f"This setting has not been compared with variable-amplitude tests. {WIDER_TESTS}"
    too_short = f" and {known.too_short:g} times too short" * (known.too_short > 1)
    return (
        f"In {known.within_three} of {known.tests} published tests, this setting was within a factor of 3 of "
        f"the measured life. Its worst lives were {known.too_long:g} times too long{too_short}. "
        f"Other histories can miss by more. {WIDER_TESTS}"
    )
