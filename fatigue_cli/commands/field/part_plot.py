"""The life on the surface of a part, drawn without perspective, far triangles first."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import TriMesh
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.patheffects import withStroke
from matplotlib.ticker import NullLocator
from matplotlib.tri import Triangulation

from fatigue_cli.base.figures import figure
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.mesh.model import Model
from fatigue_cli.core.mesh.surface import unit_vectors
from fatigue_cli.report.plots.style import GREY, INK

FINE = 30_000  # a surface is cut into at least this many triangles, so that its colours run smoothly
COLOURS = colormaps["inferno"](np.linspace(0.25, 1, 256))
NOT_ASSESSED = (0.72, 0.72, 0.72, 1.0)


def view_of(model: Model, node: int, behind: bool = False) -> Floats:
    """Right, up and towards the viewer, as rows: looking at `node`, or at the far side of the part."""
    points = model.mesh.points
    assert points is not None
    offsets = points - points.mean(axis=0)
    thin, _, long = np.linalg.eigh(offsets.T @ offsets).eigenvectors.T
    if not (facing := _facing(model, node)).any():  # there is no mesh
        facing = model.plane.axes[np.searchsorted(model.sites.node, node), 2]
        facing = facing * (-1 if facing @ offsets[node] < 0 else 1)
    right = unit_vectors(
        long - facing * (long @ facing) if abs(long @ facing) < 0.9 else np.cross(thin, facing)
    )
    right *= np.sign(right[np.abs(right).argmax()])
    # From the side that the surface leans to, so that a shoulder does not hide its fillet.
    aside = 0.2 * long * (1 if long @ facing > 0 else -1)
    if behind:
        facing, right = 2 * long * (long @ facing) * (abs(long @ facing) < 0.9) - facing, -right
    toward = unit_vectors(facing + 0.3 * np.cross(facing, right) + aside)
    right = unit_vectors(right - toward * (right @ toward))
    return np.array([right, np.cross(toward, right), toward])


def _facing(model: Model, node: int) -> Floats:
    """The surface's normal. On an edge it is mostly that of the larger face, and with no mesh it is 0."""
    assert model.mesh.points is not None
    triangles = model.surface.triangles
    first, second, third = model.mesh.points[triangles[(triangles == node).any(axis=1)].T]
    return unit_vectors(np.cross(second - first, third - first).sum(axis=0))


class Scale(NamedTuple):
    """The values at the two ends of a logarithmic scale of colours."""

    label: str
    low: float
    high: float
    limit: float | None = None  # what is below it fails


def draw_part(
    axes: Axes,
    model: Model,
    values: Floats,
    view: Floats,
    spots: Sequence[int],
    scale: Scale,
    aim: int | None,
) -> None:
    """Colour by `values`, and number the nodes in `spots` that are in sight, or are the view's `aim`.

    A value is NaN where a node is not assessed.
    """
    assert model.mesh.points is not None
    seen = (model.mesh.points - model.mesh.points.mean(axis=0)) @ view.T
    with np.errstate(divide="ignore", over="ignore"):
        level = np.clip(np.log(values / scale.low) / np.log(scale.high / scale.low), -0.5, 1.5)
    if model.surface.triangles.size:
        _draw_surface(axes, np.column_stack((seen, level))[model.surface.triangles])
    else:
        order = np.argsort(seen[:, 2])
        size = float(np.clip(2e4 / len(order), 1.5, 60))
        axes.scatter(
            seen[order, 0], seen[order, 1], size, _colours(level[order]), linewidths=0, rasterized=True
        )
    for number, node in enumerate(spots, 1):
        if node == aim or not _is_hidden(seen, model.surface.triangles, node):
            axes.plot(*seen[node, :2], "o", color="white", markeredgecolor=INK, markersize=5)
            halo = [withStroke(linewidth=2.5, foreground="white")]
            axes.annotate(
                str(number), tuple(seen[node, :2]), (4, 4), textcoords="offset points", path_effects=halo
            )
    axes.update_datalim(seen[:, :2])
    axes.margins(0.06)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    _draw_directions(axes, view)
    _draw_scale(axes, scale, "both" if np.nanmin(level) < -0.01 else "max")


def hidden_spots(model: Model, view: Floats, spots: Sequence[int]) -> list[int]:
    """The nodes among `spots` that the part hides from the viewer."""
    assert model.mesh.points is not None
    seen = (model.mesh.points - model.mesh.points.mean(axis=0)) @ view.T
    return [node for node in spots if _is_hidden(seen, model.surface.triangles, node)]


def _is_hidden(seen: Floats, triangles: Indices, node: int) -> bool:
    """Whether a triangle lies between `node` and the viewer. `seen` is every node in the axes of the view."""
    x, y, depth = (seen - seen[node])[triangles[(triangles != node).all(axis=1)]].T
    weights = np.roll(x, -1, 0) * np.roll(y, 1, 0) - np.roll(x, 1, 0) * np.roll(y, -1, 0)
    weights *= np.sign(weights.sum(axis=0))
    in_front = (weights * depth).sum(axis=0) > 1e-3 * np.ptp(seen) * weights.sum(axis=0)
    return bool(((weights >= 0).all(axis=0) & in_front).any())


def _draw_surface(axes: Axes, corners: Floats) -> None:
    """`corners` holds x, y, depth and level at the three corners of each triangle."""
    while len(corners) < FINE:
        six = np.concatenate((corners, (corners + np.roll(corners, -1, axis=1)) / 2), axis=1)
        corners = six[:, [0, 3, 5, 3, 1, 4, 4, 2, 5, 3, 4, 5]].reshape(-1, 3, 4)
    corners = corners[np.argsort(corners[..., 2].mean(axis=1))]
    normal = unit_vectors(np.cross(*(corners[:, 1:, :3] - corners[:, :1, :3]).swapaxes(0, 1)))
    colours = _colours(corners[..., 3])
    colours[..., :3] *= (0.6 + 0.4 * np.abs(normal @ [-0.2, 0.3, 0.93]))[:, None, None]
    triangles: Indices = np.arange(corners.size // 4).reshape(-1, 3)
    mesh = TriMesh(
        Triangulation(corners[..., 0].ravel(), corners[..., 1].ravel(), triangles), rasterized=True
    )
    mesh.set_facecolor(colours.reshape(-1, 4))  # type: ignore[arg-type]
    axes.add_collection(mesh, autolim=False)


def _colours(level: Floats) -> Floats:
    rows = (np.clip(np.nan_to_num(level), 0, 1) * (len(COLOURS) - 1)).astype(int)
    return np.where(np.isnan(level)[..., None], NOT_ASSESSED, COLOURS[rows])


def _draw_directions(axes: Axes, view: Floats) -> None:
    for name, (right, up) in zip("xyz", view[:2].T, strict=True):
        if np.hypot(right, up) > 0.25:
            arrow = {"arrowstyle": "<-", "color": GREY, "shrinkA": 0, "shrinkB": 0}
            place: dict[str, Any] = {
                "xycoords": "axes fraction",
                "textcoords": "offset points",
                "ha": "center",
                "va": "center",
            }
            axes.annotate(name, (-0.04, 0.02), (26 * right, 26 * up), arrowprops=arrow, color=GREY, **place)


def _draw_scale(axes: Axes, ends: Scale, open_ends: str) -> None:
    scale = ScalarMappable(LogNorm(ends.low, ends.high), ListedColormap(COLOURS))
    bar = axes.figure.colorbar(
        scale, cax=axes.inset_axes((1.03, 0, 0.025, 1)), label=ends.label, extend=open_ends
    )
    ticks = np.geomspace(ends.low, ends.high, 4).tolist()
    if ends.limit and ends.low < ends.limit < ends.high:
        room = 0.08 * np.log(ends.high / ends.low)
        ticks = [*(each for each in ticks if abs(np.log(each / ends.limit)) > room), ends.limit]
        bar.ax.axhline(ends.limit, color=INK, linewidth=1.5)
    bar.set_ticks(ticks, labels=[figure(each, 3) for each in ticks])
    bar.ax.yaxis.set_minor_locator(NullLocator())
