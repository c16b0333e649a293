"""Warnings for a life by a weld class, where its standard sets a further limit."""

from collections.abc import Iterator
from dataclasses import replace

from fatigue_cli.base.figures import figure
from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.core.materials.welds import CLASS_CYCLES, EUROCODE, IIW
from fatigue_cli.methods.assessment import Assessment

IIW_DAMAGE_SUM = 0.5
PARENT_CLASSES, PARENT_SLOPE = {"steel": 160, "aluminium": 71}, 5  # the IIW's, for unwelded metal
STIFFEST_ALUMINIUM = 100e3  # MPa
SHORTER = 1.05  # a life on the parent metal's curve that is shorter by this factor is worth a warning


def weld_warnings(found: Assessment, required: float | None) -> Iterator[tuple[str, str]]:
    """A code and a text for each warning about a finite life. `required` is in repeats."""
    card, sizes = found.setup.part.specimen, found.loops.stress_amplitude
    if not sizes.size:
        return
    if card.name.startswith((EUROCODE, IIW)) and card.yield_strength:
        most = 1.5 * card.yield_strength / (3**0.5 if card.stress == "shear" else 1)
        rule = (
            f"{EUROCODE} allows"
            if card.name.startswith(EUROCODE)
            else "for a nominal stress the IIW may allow"
        )
        if 2 * sizes.max() > most:
            yield (
                "range-limit",
                f"The stress range reaches {2 * sizes.max():.4g} {card.units}, and {rule} only {most:.4g} "
                f"{card.units}. That is 1.5 times the {'shear ' * (card.stress == 'shear')}yield strength. "
                "The class does not apply above that range, so lower the stress.",
            )
    if IIW not in card.name:
        return
    # The IIW's classes are for a constant amplitude. Under a varying one, it allows only half the damage.
    used, varies = (required or 0) / found.life, sizes.min() < sizes.max() * (1 - 1e-9)
    if varies and found.setup.options.damage_sum is None and IIW_DAMAGE_SUM < used <= 1 + 1e-3:
        yield (
            "weld-damage-sum",
            f"At the required life the damage sum is {used:.2g}. That passes Miner's 1, but fails the 0.5 "
            "that the IIW recommends under a varying amplitude. Give --damage-sum 0.5 to check that.",
        )
    if card.stress != "shear" and "slope" not in card.typed:
        yield from _of_parent_metal(found, required or 0)


def _of_parent_metal(found: Assessment, required: float) -> Iterator[tuple[str, str]]:
    """No weld outlives its plate. A class above the plate's is for an effective notch stress."""
    card, options = found.setup.part.specimen, found.setup.options
    is_light = card.family == "aluminium" or card.to_mpa(card.E or STIFFEST_ALUMINIUM) < STIFFEST_ALUMINIUM
    number = PARENT_CLASSES[metal := "aluminium" if is_light else "steel"]
    if not card.stress_life or card.to_mpa(2 * card.stress_life.amplitude) > number * (1 + 1e-9):
        return
    amplitude = number / 2 / card.to_mpa(1) / (options.gamma_mf or 1) / (options.gamma_ff or 1)
    own = found.damage_model.curve
    assert isinstance(own, KneeCurve)
    plate = KneeCurve(amplitude, CLASS_CYCLES, PARENT_SLOPE, own.knees)  # it flattens as the class does
    life = found.worst_of(replace(found.damage_model, curve=plate)).blocks
    if life * SHORTER < found.life or life < required <= found.life:
        yield (
            "parent-metal",
            f"By a secondary source, the IIW limits every class to the curve of unwelded {metal}: FAT "
            f"{number} with a slope of {PARENT_SLOPE}. The life is then only {figure(life)} "
            f"{found.load.counted_in}{', which is less than the required life' * (life < required)}. Check "
            f"your edition, and check the plate with -m iiw-{number} --set slope={PARENT_SLOPE}.",
        )
