"""The panels of a multiaxial load: its components, its path, and the damage on each plane."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.damage.model import OK
from fatigue_cli.core.damage.plane_cycles import Plane, resolving
from fatigue_cli.core.damage.plane_search import damages
from fatigue_cli.core.plasticity.loops import LoadBlock
from fatigue_cli.core.plasticity.tensors import TensorPath
from fatigue_cli.core.signals.timing import Timing
from fatigue_cli.methods.multiaxial import TensorAssessment
from fatigue_cli.report.panel import Panel
from fatigue_cli.report.plots.history import damage_along_panel
from fatigue_cli.report.plots.life_curve import life_curve_panel
from fatigue_cli.report.plots.marked_loops import Mark
from fatigue_cli.report.plots.style import BLUE, GREEN, GREY, INK, LOOKS, STRAIN_UNIT
from fatigue_cli.report.plots.thinning import BINS, envelope
from fatigue_cli.report.plots.ticks import count_samples
from fatigue_cli.report.summaries.multiaxial import STRAINS, STRESSES, counted_text

MOST_POINTS = 20_000


def history_panels(assessment: TensorAssessment, timing: Timing | None) -> Iterator[Panel]:
    """The local stresses and the damage, along the history."""
    path, labels = assessment.path, assessment.samples.labels
    yield stresses_panel(path, labels, assessment.setup.material.units, timing)
    if assessment.status != OK:
        return
    if found := assessment.critical:
        # The loops' turning points are points of the path, in the strain that is counted on the plane.
        samples = path.samples if labels is None else labels[path.samples - 1]
        count = replace(
            assessment.load_block.count, values=resolving([found.plane])[0][0] @ path.strain, samples=samples
        )
        assessment = replace(assessment, load_block=LoadBlock(count))
    yield damage_along_panel(assessment, timing)


def point_panels(assessment: TensorAssessment, marks: Sequence[Mark]) -> Iterator[Panel]:
    """The load path, the damage on each plane, and the marked loops on the life curve."""
    loops, setup = assessment.loops, assessment.setup
    turning_points = [
        (mark, [loops.first[mark.loop], loops.second[mark.loop]]) for mark in marks if assessment.critical
    ]
    yield from path_panels(assessment.path, setup.material.units, turning_points)
    if assessment.critical and assessment.status == OK:
        yield Panel("Damage against plane angle", partial(draw_planes, assessment=assessment))
    yield life_curve_panel(assessment, marks, "Equivalent uniaxial loops")


def nonzero_components(path: TensorPath) -> Flags:
    """For σx, σy and τxy: whether the component reaches 1% of the largest stress."""
    return np.abs(path.stress).max(axis=1) > 0.01 * np.abs(path.stress).max()


def path_panels(
    path: TensorPath, unit: str, turning_points: Sequence[tuple[Mark, list[int]]]
) -> Iterator[Panel]:
    """The path of τxy or σy against σx, with the turning points of the marked loops."""
    _, lateral, shear = nonzero_components(path)
    for up in [2] if not lateral else [1] if not shear else [2, 1]:
        draw = partial(draw_path, path=path, rows=(0, up), unit=unit, turning_points=turning_points)
        yield Panel(f"Load path: {STRESSES[up]} against σx", draw)


def stresses_panel(path: TensorPath, labels: Indices | None, unit: str, timing: Timing | None) -> Panel:
    return Panel(
        "History", partial(draw_stresses, path=path, labels=labels, unit=unit, timing=timing), True, 1.8
    )


def draw_stresses(
    axes: Axes, path: TensorPath, labels: Indices | None, unit: str, timing: Timing | None
) -> str:
    given = path.given
    samples = path.samples[given] if labels is None else labels
    times = timing.at(samples) if timing else None
    for row in np.flatnonzero(nonzero_components(path)):
        values = path.stress[row, given]
        kept = envelope(samples, values)
        look = LOOKS[row].line(color=(INK, GREEN, BLUE)[row], linewidth=0.6 if kept.size > 500 else 1.2)
        axes.plot((samples if times is None else times)[kept], values[kept], **look, label=STRESSES[row])
    axes.set(xlabel="Sample" if times is None else "Time (s)", ylabel=f"Local stress ({unit})")
    axes.margins(x=0.012, y=0.08)
    if times is None:
        count_samples(axes.xaxis)
    caption = "One settled repeat." if path.repeating else "One pass from rest."
    if given.size > 4 * BINS:
        caption += f" Of {given.size:,} samples, the highest and lowest in each of {BINS:,} spans are drawn."
    return caption


def draw_response(axes: Axes, path: TensorPath, row: int, unit: str) -> str:
    axes.set(xlabel=f"Local {STRAINS[row]} ({STRAIN_UNIT})", ylabel=f"Local {STRESSES[row]} ({unit})")
    return _trace(axes, path.strain[row], path.stress[row], path.repeating)


def _trace(axes: Axes, x: Floats, y: Floats, closed: bool) -> str:
    """Draw a line, or for a long path a dot in each grid cell that it visits. Returns any caption."""
    if x.size <= MOST_POINTS:
        order = np.arange(x.size + closed) % x.size
        axes.plot(x[order], y[order], color=GREY, linewidth=0.4 if x.size > 1000 else 1.4)
        return ""
    column, row = ((300 * (each - each.min()) / (np.ptp(each) or 1)).astype(np.intp) for each in (x, y))
    kept = np.unique(column * 301 + row, return_index=True)[1]
    axes.plot(x[kept], y[kept], ".", color=GREY, markersize=1, rasterized=True)
    return "The path is long, so dots show where it goes. "


def draw_path(
    axes: Axes,
    path: TensorPath,
    rows: tuple[int, int],
    unit: str,
    turning_points: Sequence[tuple[Mark, list[int]]],
) -> str:
    # With the shear times √3, a circle is a constant von Mises stress.
    x, y = path.stress[rows[0]], path.stress[rows[1]] * (3**0.5 if rows[1] == 2 else 1)
    caption = _trace(axes, x, y, path.repeating) + "A proportional load is a straight line through zero."
    for rank, (mark, at) in enumerate(turning_points):
        axes.plot(x[at], y[at], **mark.point(rank))
    axes.plot(0, 0, "+", color=INK)
    axes.set(
        xlabel=f"Local {STRESSES[rows[0]]} ({unit})",
        ylabel=f"Local {'√3·' * (rows[1] == 2)}{STRESSES[rows[1]]} ({unit})",
    )
    axes.set_aspect("equal", adjustable="datalim")
    return caption + " Markers are the turning points of loops on the critical plane." * bool(turning_points)


def draw_planes(axes: Axes, assessment: TensorAssessment) -> str:
    found, criterion = assessment.critical, assessment.evaluator.criterion
    assert found and criterion
    best, step = found.plane, 2.5 if len(assessment.path) < MOST_POINTS else 10
    angles = np.sort((best.angle + np.arange(0, 180, step)) % 180)
    others = {"along": [(45.0, "into")], "into": [(90.0, "along")], "normal": []}[best.counted]
    for (tilt, counted), look in zip([(best.tilt, best.counted), *others], LOOKS[1:], strict=False):
        planes = [Plane(angle, tilt, counted) for angle in angles.tolist()]
        share = 100 * damages(assessment.path, criterion, assessment.evaluator.rate, planes) / found.damage
        round_the_back = np.concatenate((angles[-1:] - 180, angles, angles[:1] + 180))
        label = f"{counted_text(counted, assessment.setup.method.elastic)}, tilt {tilt:.0f}°"
        axes.plot(round_the_back, np.concatenate((share[-1:], share, share[:1])), **look.line(), label=label)
    axes.plot(
        best.angle,
        100,
        **LOOKS[0].point(marker="*", markersize=12),
        label="critical plane",
        clip_on=False,
    )
    axes.set(
        xlabel="Angle of the plane's normal from x (°)", ylabel="Damage (%)", xlim=(0, 180), ylim=(0, 108)
    )
    axes.set_xticks(range(0, 181, 30))
    return "100% is the damage on the critical plane. A tilt of 90° is perpendicular to the surface."
