"""The load and the cumulative damage, against time or the sample number."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fatigue_cli.base.figures import figure
from fatigue_cli.core.arrays import Indices
from fatigue_cli.core.counting.rainflow import Count
from fatigue_cli.core.plasticity.loops import Response
from fatigue_cli.core.signals.timing import Timing
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.setup import Setup
from fatigue_cli.report.panel import Panel
from fatigue_cli.report.plots.marked_loops import Mark
from fatigue_cli.report.plots.style import BLUE, GREY, load_name
from fatigue_cli.report.plots.thinning import BINS, envelope
from fatigue_cli.report.plots.ticks import count_samples


def draw_history(
    axes: Axes,
    setup: Setup,
    count: Count,
    response: Response,
    marks: Sequence[Mark] = (),
    timing: Timing | None = None,
) -> str:
    """Draw the peaks and valleys of the load, with the turning points of the marked loops."""
    samples, loads = count.samples, response.path.loads
    if count.repeating and samples.size > 1:  # it was counted from its extreme, round to the same point
        start = int(samples[:-1].argmin())
        samples, loads = np.roll(samples[:-1], -start), np.roll(loads[:-1], -start)
    kept = envelope(samples, loads)
    width, marker = (0.6, "") if kept.size > 60 else (1, ".")
    along = _along(axes, count, timing)
    axes.plot(along(samples[kept]), loads[kept] - setup.preload, color=GREY, linewidth=width, marker=marker)
    for rank, mark in enumerate(marks):
        turning_points = [response.loops.first[mark.loop], response.loops.second[mark.loop]]
        applied = response.path.loads[turning_points] - setup.preload
        axes.plot(along(count.samples[turning_points]), applied, **mark.point(rank))
    axes.margins(y=0.08)
    axes.set_ylabel(f"{load_name(setup)} ({setup.load_unit})")
    caption = f"The peaks and valleys{' of one repeat' * count.repeating}, joined by straight lines."
    if kept.size < loads.size:
        caption += f" Of {loads.size:,}, the highest and lowest in each of {BINS:,} spans are drawn."
    if marks and marks[0].share:
        caption += " Markers are the turning points of the most damaging loops, with their damage shares."
    return caption


def _draw_damage_along(assessment: Assessment, timing: Timing | None, axes: Axes) -> str:
    count, loops, damage = assessment.load_block.count, assessment.loops, assessment.damage
    first, last = int(count.samples.min()), int(count.samples.max())
    width = (last - first) // (2 * BINS) + 1  # in samples
    spans = (last - first) // width + 1
    # The turning point that lies farther from the usual load is the event that made the loop.
    away = np.abs(count.values - np.median(count.values))
    peaks = np.where(away[loops.first] >= away[loops.second], loops.start, loops.end)
    done = np.bincount((peaks - first) // width, damage.per_loop, spans)
    share = np.append(0, 100 * np.cumsum(done) / damage.per_block)
    ends = np.append(first, np.minimum(first + width * np.arange(1, spans + 1) - 1, last))
    axes.plot(_along(axes, count, timing)(ends), share, color=BLUE, drawstyle="steps-post")
    axes.set(ylabel="Damage (%)", ylim=(-4, 104), yticks=[0, 50, 100])
    one = "repeat" if count.repeating else "pass"
    return (
        f"100% is the damage of one {one}, {figure(damage.per_block)}. "
        "Each loop's damage is put at its peak: the turning point farther from the median load."
    )


def _along(axes: Axes, count: Count, timing: Timing | None) -> Callable[[Indices], Any]:
    """Set up the x axis in seconds, or else in samples. Returns the function from sample numbers to x."""
    first, last = int(count.samples.min()), int(count.samples.max())
    if timing and last > first and (ends := timing.at([first, last])) is not None:
        room = 0.012 * (ends[1] - ends[0])
        axes.set(xlabel="Time (s)", xlim=(ends[0] - room, ends[1] + room))
        return timing.at
    room = max(0.012 * (last - first), 0.3)
    axes.set(xlabel="Sample", xlim=(first - room, last + room))
    count_samples(axes.xaxis)
    return np.asarray


def damage_along_panel(assessment: Assessment, timing: Timing | None) -> Panel:
    """The damage that has been done, against time or the sample number."""
    return Panel("Damage along the history", partial(_draw_damage_along, assessment, timing), True, 0.9)
