"""A block's damage, by step and rule, with the worst step first."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from fatigue_cli.base.figures import figure, percent
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.histogram_bounds import Bounded
from fatigue_cli.report.arrays import largest
from fatigue_cli.report.method_names import proper
from fatigue_cli.report.panel import Panel
from fatigue_cli.report.plots.marked_loops import step_label
from fatigue_cli.report.plots.style import LOOKS
from fatigue_cli.run.program_steps import shares_by_step

MOST_STEPS = 10
HATCHES = ("", "////", "....", "xxxx")


def steps_panel(assessments: Sequence[Assessment], names: tuple[str, ...]) -> Panel:
    """Each step's share of the damage. The `assessments` differ only in their rule, and have finite lives."""
    steps = min(sum(bool(row["cycles"]) for row in shares_by_step(assessments[0], names)), MOST_STEPS + 1)
    title, height = "Damage by step" + " and rule" * (len(assessments) > 1), 0.14 + 0.15 * len(assessments)
    return Panel(title, partial(_draw, assessments=assessments, names=names), True, max(0.5, steps * height))


def _draw(axes: Axes, assessments: Sequence[Assessment], names: tuple[str, ...]) -> str:
    tables = [shares_by_step(assessment, names) for assessment in assessments]
    steps = [at for at, step in enumerate(tables[0]) if step["cycles"]]
    shares = np.array([[table[at]["share"] for at in steps] for table in tables])
    labels = [step_label(names[at], 36) for at in steps]
    shown = largest(shares.max(axis=0), MOST_STEPS + (len(labels) == MOST_STEPS + 1))
    others, labels, shares = np.delete(shares, shown, axis=1), [labels[at] for at in shown], shares[:, shown]
    rest, left_out = others.sum(axis=1).max(), ""
    if rest > shares.max():  # its bar would dwarf the ranking
        share = "up to " * (len(assessments) > 1) + percent(rest)
        left_out = f"The other {others.shape[1]:,} steps do {share} of the damage. "
    elif others.size:
        labels.append(f"the other {others.shape[1]:,} steps")
        shares = np.column_stack((shares, others.sum(axis=1)))
    thickness, places = 0.8 / len(assessments), np.arange(len(labels))
    for at, assessment in enumerate(assessments):
        label = f"{proper(assessment.rule)}: {figure(assessment.life)} blocks"
        if assessment.load_block.initial:
            label += f", after initial steps that use {percent(assessment.damage.initial)} of the life"
        bars = axes.barh(
            places - 0.4 + (at + 0.5) * thickness,
            100 * shares[at],
            thickness,
            color=LOOKS[at].colour,
            hatch=HATCHES[at],
            edgecolor="white",
            label=label,
        )
        axes.bar_label(bars, [percent(share) for share in shares[at]], padding=3, size="small")
    axes.set_yticks(places, labels)
    axes.set(
        xlim=(0, min(108, 125 * shares.max())),
        ylim=(len(labels) - 0.5, -0.5),
        xlabel="Share of one block's damage (%)",
    )
    axes.set_ylabel("Step")
    axes.grid(False, axis="y")
    said = left_out + "Each rule's shares add up to 100% of its own damage. " * (len(assessments) > 1)
    if isinstance(assessments[0], Bounded):
        return f"{said}The cycles of the histogram are in the order that gives the shortest life."
    return f"{said}A loop with its turning points in two steps gives half to each."
