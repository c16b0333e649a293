"""A mission profile runs each event's repeats together, so it counts the swing between two events once."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import NOTABLE, Notice
from fatigue_cli.core.counting.program import Points, Step, applied, points_load_block, program_points
from fatigue_cli.core.counting.rated_cycles import pseudo_rated
from fatigue_cli.core.plasticity.loops import Scaling
from fatigue_cli.loads.loading import Loading, LoadSamples

SLOPE = 5.0  # a load knows no card, so the swing is judged by its pseudo-damage
MOST_STEPS = 50  # the commonest, of which each pair is tried


def swing_warnings(load: Loading, block: tuple[Step, ...]) -> Iterator[Notice]:
    """A warning if two steps would do notably more damage by taking turns."""
    if isinstance(samples := load.content, LoadSamples):
        assert samples.weights is not None and samples.labels is not None
        channels = [Points(each, samples.weights, samples.labels) for each in samples.values]
    else:
        channels = [program_points(block)]
    steps = sorted(block, key=lambda step: -step.repeats)[:MOST_STEPS]
    owned = {
        step.number: np.isin(channels[0].steps, [e.number for e, _ in applied((step,))]) for step in steps
    }
    steps = [step for step in steps if step.repeats > 1 and owned[step.number].any()]
    gains = [(0.0, 0, 0)]
    for points in channels:
        if len(steps) < 2 or not (span := np.ptp(points.loads)):
            continue
        damage = pseudo_rated(points_load_block(points, (), True), Scaling(1 / span), SLOPE).damage.sum()
        loads = (points.loads[owned[step.number]] / span for step in steps)
        ends = [(step, each.min(), each.max()) for step, each in zip(steps, loads, strict=True)]
        for (one, low, high), (rarer, bottom, top) in combinations(ends, 2):
            # Their largest cycles become one over both and one over their overlap.
            mixed = max(high, top) - min(low, bottom), max(min(high, top) - max(low, bottom), 0)
            added = sum(each**SLOPE for each in mixed) - (high - low) ** SLOPE - (top - bottom) ** SLOPE
            gains.append((1 + (rarer.repeats - 1) * added / damage, one.number, rarer.number))
    gain, first, second = max(gains)
    if gain > NOTABLE:
        text = (
            f"{load.place}: the load change between {load.step_names[first]} and {load.step_names[second]} "
            "is counted once in a block. If these events alternated, the damage would be about "
            f"{figure(gain, 2)} times as large, at a slope of {SLOPE:g}. Make --block-length the service in "
            "which the load changes once, such as one trip."
        )
        yield Notice("mean-change-counted-once", text, load.place)
