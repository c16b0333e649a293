"""Warnings about a crack's life, where linear-elastic fracture mechanics or the card's law is stretched."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import NOTABLE, Notice
from fatigue_cli.core.counting.bounding_orders import closed
from fatigue_cli.core.fracture.growth import INCLUDE, OUT_OF_RANGE, YIELD, Growth
from fatigue_cli.core.fracture.laws import unit_slips
from fatigue_cli.methods.crack_model import Grown
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.part import card_warnings
from fatigue_cli.methods.uniaxial import names_shear
from fatigue_cli.methods.validity import creep_warnings

# The code and the text of each warning, and any shorter life in repeats that it gives.
Texts = Iterator[tuple[str, str] | tuple[str, str, float]]
SHORT_CRACK = 0.5  # mm
# Few structural metals have less, so below these it does not matter that a card lacks them.
LOW_TOUGHNESS, LOW_YIELD = 20.0, 150.0  # MPa√m and MPa
HOLE_KT = 3.0
LEAST_TESTED_RANGE = 0.3  # MPa√m: well below any threshold
USED_CONSTANTS = ("yield_strength", "ultimate_strength", "E", "family", "fracture.")


def crack_warnings(life: Life[Grown], required: float | None = None) -> Iterator[Notice]:
    setup, card = life.detail.setup, life.detail.setup.card
    yield from (Notice(*each, card.name) for each in card_warnings(card, setup.options, uses_curve=False))
    if card.creep and life.repeats:
        net = life.detail.stresses.peak / setup.part.geometry.carries(setup.crack.size) / card.to_mpa(1)
        yield from creep_warnings(card, net, life.load.service.seconds, life.repeats, required) if net else ()
    for code, text in _card(life.detail):
        yield Notice(code, f"The card '{card.name}': {text}", card.name)
    for history in (each.history for each in life.load.events.values()):
        if history.column and names_shear(history.column.name):
            text = "by its name, this is a shear load. Give the stress that is normal to the crack's plane."
            yield Notice("shear-as-normal", f"{history.place}: {text}", history.place)
    checks = [_part, *[_compression, _law] * bool(life.detail.stresses.block.count), _order]
    for check in checks if life.repeats else [_part]:
        yield from (Notice(each[0], each[1], "", *each[2:]) for each in check(life))


def _card(found: Grown) -> Iterator[tuple[str, str]]:
    card, part, peak = found.setup.card, found.setup.part, found.stresses.peak
    assert card.fracture
    for key, text in unit_slips(card.fracture, card.units, card.family):
        yield f"growth-units-{key}", f"fracture.{key} {text}"
    if unused := [name for name in card.typed if not name.startswith(USED_CONSTANTS)]:
        yield (
            "unused-constant",
            f"--set {', '.join(unused)} is not used. The growth law has keys such as fracture.C.",
        )
    last = np.minimum(found.growth.sizes[-1], part.limits(found.growth.sizes[-1])).tolist()
    if not card.fracture.toughness and (K := peak * max(part.geometry.intensities(last))) > LOW_TOUGHNESS:
        reach = f"{figure(found.setup.intensity(K))} {found.setup.units['stress_intensity']}"
        yield (
            "no-toughness",
            f"Kmax reaches {reach}, so the part may break sooner. Add fracture.toughness.",
        )
    if not card.yield_strength and peak > LOW_YIELD * part.geometry.carries(last):
        yield "no-yield-strength", "the net section may yield sooner. Add the missing yield strength."


def short_crack_text(length: float) -> str:
    return (
        f"A crack of {figure(length)} mm is very short. Such cracks grow faster than K suggests, even "
        f"below the threshold, so the life may be too long. Start from {SHORT_CRACK} mm or more."
    )


def _part(life: Life[Grown]) -> Texts:
    found, growth = life.detail, life.detail.growth
    part, (first, last) = found.setup.part, growth.sizes[[0, -1], 0]
    if first < SHORT_CRACK:
        yield "short-crack", short_crack_text(first)
    if found.setup.is_force and 0 < found.largest_range(growth.sizes[0]) < LEAST_TESTED_RANGE:
        yield "small-force", "The force is very small, and a bare number is in N. For kN, write the unit."
    if growth.end == YIELD and not growth.cycles[-1]:
        yield (
            "net-section-yield",
            "The net section yields at once, so the stress intensity K is not valid. Check the load.",
        )
    elif growth.end == YIELD:
        yield "net-section-yield", (
            f"The net section yields at a crack of {figure(last)} mm. Linear-elastic fracture mechanics "
            "underestimates the growth near that length, so do not rely on the last part of the life."
        )  # fmt: skip
    if growth.end == OUT_OF_RANGE:
        yield "out-of-range", (
            f"At {figure(last)} mm the crack is past the range of the geometry factor Y, so the life stops "
            f"there, before the part fails. Y holds for {part.geometry.past_range(growth.sizes[-1].tolist())}"
        )  # fmt: skip
    if part.geometry.has_no_edge and math.isinf(part.final) and last > max(first, part.geometry.room):
        yield "no-far-edge", (
            f"The crack grows to {figure(last)} mm, and this geometry has no far edge. Unless the part is "
            "much wider than that, the life is too long. Give --final, short of the nearest edge or hole."
        )  # fmt: skip
    if (
        part.geometry.name.startswith("hole")
        and first < part.geometry.room / 4
        and life.repeats
        and HOLE_KT * found.stresses.peak > part.yield_strength
    ):
        yield "hole-yields", (
            "The edge of the hole yields, and the crack starts within that zone, where it grows faster than "
            f"K suggests. Start from {figure(part.geometry.room / 4)} mm or more."
        )  # fmt: skip
    critical = found.critical_length
    if critical and first < critical < last and math.isfinite(life.repeats):
        reached = float(np.interp(critical, growth.sizes[:, 0], growth.repeats))
        if life.repeats > 1.1 * reached:
            yield "past-critical", (
                f"The crack is critical after {figure(reached)} repeats, and lasts longer only because the "
                "highest load does not come then. If that load may come at any time, give --final "
                f"{figure(critical)}."
            ), reached  # fmt: skip


def _compression(life: Life[Grown]) -> Texts:
    setup, stresses = life.detail.setup, life.detail.stresses
    part, (high, low, counts) = setup.part, stresses.block.merged
    lowest = -min(low.min(), stresses.initial.cycles.low.min(initial=0))
    tension, compression = ((counts * np.maximum(each, 0) ** 3).sum() for each in (high, -low))
    yields = lowest * (HOLE_KT if part.geometry.name.startswith("hole") else 1) > part.yield_strength
    if part.compression != INCLUDE and (
        yields or lowest > NOTABLE * stresses.peak or compression > 2 * tension
    ):
        why = "The load yields the metal in compression" if yields else "The load is mainly compressive"
        yield "compression-left-out", (
            f"{why}, and this calculation ignores most compression. At a notch that yields in compression, "
            "or in a weld, the crack stays open, and the life may be hundreds of times too long. Give "
            "--compression include."
        )  # fmt: skip
    elif lowest > part.yield_strength:
        yield (
            "compressive-yield",
            "The whole section yields in compression, so the stress intensity K is not valid. Check the "
            "load.",
        )
    if setup.crack.retardation and lowest > stresses.peak / 2:
        yield "underloads", (
            "The load has large compressive peaks. They cancel retardation, but the model ignores that "
            "effect, so the life may be too long. Leave --retardation out."
        )  # fmt: skip
    table = life.load.program and life.load.program.table
    if table and not table.has_means and part.compression != INCLUDE and not setup.options.offset:
        yield "no-means", (
            f"{life.load.place}: has no mean stresses, so half of each range is taken as compressive. Add "
            "them, or --compression include."
        )  # fmt: skip
    for event in life.load.events.values():
        if event.history.conditioning.highpass and not event.offset and setup.options.offset is None:
            yield "mean-filtered-out", (
                f"{event.history.place}: the high-pass filter removes the mean, so half of each range is "
                "compressive, and the life may be many times too long. Give the mean with --offset, even 0."
            )  # fmt: skip


def _law(life: Life[Grown]) -> Texts:
    found, setup, growth = life.detail, life.detail.setup, life.detail.growth
    part, fracture, (high, low, counts) = setup.part, setup.fracture, found.stresses.block.merged
    ranges, ratios = part.driving(high, low)
    unbounded = replace(part, constants=part.constants._replace(threshold=0.0))
    free = unbounded.rates(growth.sizes[0], ranges, ratios) * counts
    if fracture.threshold and not part.law.has_closure:
        # A threshold falls as R rises, roughly as √(1 − R), to about half of its value at R = 0.
        lowered = fracture.threshold * np.sqrt(np.maximum(1 - ratios, 0.25))
        lowered, kept = np.where(ratios > 0.3, lowered, fracture.threshold), []
        for size in found.sizes_at(np.linspace(0.025, 0.975, 20)):  # the share of each part of the life
            dK = np.multiply.outer(part.geometry.intensities(size.tolist()), ranges)
            rates = unbounded.rates(size, ranges, ratios) * counts
            now, faster = rates[dK > fracture.threshold].sum(), rates[dK > lowered].sum()
            kept.append(now / faster if faster else 1.0)
        if np.mean(kept) < 1 / NOTABLE:
            yield "threshold-at-high-ratio", (
                "Cycles with a high mean stress lie just below the threshold, which is lower at a high "
                "stress ratio. They may grow the crack. Unless the threshold is for that ratio, give --set "
                "threshold=0."
            )  # fmt: skip
    if "R" in part.law.takes and free.any():
        ratio = float((free * ratios).sum() / free.sum())
        if fracture.law == "walker" and fracture.R is not None and ratio > 0.25 + fracture.R:
            yield "high-ratio", (
                f"The stress ratio is about {ratio:.2f}, but gamma rests on tests at up to {fracture.R:.2g}, "
                "so the life may be many times too long. Add tests near that stress ratio."
            )  # fmt: skip
        elif fracture.gamma is None and ratio > 0.25 + (0.25 if fracture.R is None else fracture.R):
            yield "high-ratio", (
                f"The stress ratio is about {ratio:.2f}, and this law does not allow for it, so the life may "
                "be too long. Use Walker's law, or constants from tests at that ratio, stated as "
                "fracture.R."
            )  # fmt: skip
    tested = fracture.tested or [point[0] for point in fracture.points or ()]
    if tested and math.isfinite(life.repeats):
        early, late = map(found.largest_range, found.sizes_at(np.array([0.1, 0.9])))
        if early < tested[0] / NOTABLE or late > tested[-1] * 1.1:
            spans = [
                " to ".join(figure(setup.intensity(K)) for K in each)
                for each in ((early, late), (tested[0], tested[-1]))
            ]
            yield "beyond-tests", (
                f"For most of the life the largest ΔK is {spans[0]} {setup.units['stress_intensity']}, but "
                f"the law is fitted to {spans[1]} {setup.units['stress_intensity']}. Check the extrapolated "
                "law by tests."
            )  # fmt: skip


def _order(life: Life[Grown]) -> Texts:
    setup, stresses, load = life.detail.setup, life.detail.stresses, life.load

    def is_shorter(other: Growth, factor: float = 1.1) -> bool:
        return bool(other.repeats[-1] * factor < life.repeats)

    if setup.crack.retardation and is_shorter(plain := setup.grow(stresses, retarded=False), 10):
        how = "gives nearly all of this life"
        if math.isinf(life.repeats):
            how = "after an overload stops this crack, though the load is above the threshold"
        yield "strong-retardation", (
            f"Retardation {how}. Without retardation, the life is {figure(plain.repeats[-1])} repeats. Use "
            "--retardation only if tests under this load confirm its constant."
        ), float(plain.repeats[-1])  # fmt: skip
    if stresses.block.mixed and life.repeats < 10 and stresses.block.cycles.high.size > 1:
        yield "order-unknown", (
            "The order of the cycles is not known, so they are spread evenly. In the worst order the life "
            "is up to one block shorter. Give a history or a program."
        )  # fmt: skip
    if load.program and load.program.equivalent:
        yield "equivalent-levels", (
            f"{load.place}: levels from `fatigue count --blocks` keep the damage on an S-N curve, not the "
            "growth of a crack, so the life may be many times too long. Give the history itself."
        )  # fmt: skip
    if setup.options.gate:
        ungated = replace(setup, options=replace(setup.options, gate=None))
        if is_shorter(whole := ungated.life(load, life.scale).detail.growth):
            left = float(whole.repeats[-1])
            yield (
                "gate-drops-growth",
                f"Without --gate the life is {figure(left)} repeats. Lower the gate.",
                left,
            )
    if load.program and (table := load.program.table):
        others = {
            "open-spectrum": (
                None if table.spectrum.binned else closed(table.spectrum),
                "its half cycles close when the history repeats. Use `fatigue count --repeat`",
            ),
            "coarse-bins": (table.spread, "its cycles are at the edges of their bins. Give finer bins"),
        }
        for code, (cycles, text) in others.items():
            if cycles and is_shorter(other := setup.grow(setup.stresses(load, life.scale, cycles))):
                left = float(other.repeats[-1])
                yield code, f"{load.place}: the life falls to {figure(left)} blocks if {text}.", left
