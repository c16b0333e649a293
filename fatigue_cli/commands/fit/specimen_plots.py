"""Fatigue tests, with the lines fitted to them."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from fatigue_cli.base.figures import figure
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.fitting.design import DesignCurve
from fatigue_cli.core.fitting.fit import FatigueFit, FittedLine
from fatigue_cli.core.fitting.knee import KneeFit
from fatigue_cli.core.materials.cyclic_curve import CyclicCurve
from fatigue_cli.report.plots.branches import on_curve
from fatigue_cli.report.plots.style import BAND, GREY, INK, LIFE_LABEL, LOOKS, SKY, STRAIN_UNIT, Look

BEYOND = 3  # the factor by which a line is carried past the tests
ARROW = Path([(0, 0), (1, 0), (0.72, 0.14), (1, 0), (0.72, -0.14)])
DOTTED = "Lines are dotted beyond the tests that they rest on."


def draw_strain_life(axes: Axes, fit: FatigueFit, design: DesignCurve | None) -> str:
    """The total strain, and its two parts where the columns allow them."""
    tests, lines, E = fit.specimens, fit.lines, fit.E
    axes.set(xscale="log", yscale="log", xlabel=LIFE_LABEL, ylabel=f"Strain amplitude ({STRAIN_UNIT})")
    elastic, plastic = fit.law("elastic"), fit.law("plastic")
    scatter = fit.scatter.sd if fit.scatter and fit.scatter.about == "curve" else None
    if (split := fit.split) and E:
        sigma_f, b, epsilon_f, c = split.constants.values()
        _points(axes, lines["total"], tests.runout, LOOKS[0], "total")
        _line(
            axes,
            lines["total"],
            tests.runout,
            lambda x: sigma_f / E * x**b + epsilon_f * x**c,
            LOOKS[0],
            scatter,
        )
    elif "total" in lines:
        _fitted(axes, fit, "total", LOOKS[0], "total")
    else:
        used = np.any([lines[name].used for name in ("elastic", "plastic") if name in lines], axis=0)
        whole = FittedLine(None, tests.reversals, tests.strain_amplitude, used, {})
        _points(axes, whole, tests.runout, LOOKS[0], "total")
        if elastic and plastic and E:
            _line(axes, whole, tests.runout, lambda x: elastic(x) / E + plastic(x), LOOKS[0], scatter)
    if "elastic" in lines and E:
        _fitted(axes, fit, "elastic", LOOKS[1], "elastic", 1 / E)
    if "plastic" in lines:
        _fitted(axes, fit, "plastic", LOOKS[2], "plastic")
    if design and design.quantity != "stress_amplitude":
        _design(axes, design)
    _key(axes)
    return f"{DOTTED} {_unseen(fit, 'plastic', 'a life or plastic strain')}".strip()


def draw_power_law(
    axes: Axes, fit: FatigueFit, name: str, across: str, unit: str, design: DesignCurve | None
) -> str:
    """One of the lines of stress amplitude, on the logarithmic axes that it was fitted on."""
    axes.set(xscale="log", yscale="log", xlabel=across, ylabel=f"Stress amplitude ({unit})")
    _fitted(axes, fit, name, LOOKS[1], "tests")
    if design and design.quantity == "stress_amplitude" and name == "elastic":
        _design(axes, design)
    _key(axes)
    law = fit.law(name)
    if law is None:
        return "These tests do not fix a line."
    constants = f"Coefficient {figure(law.coefficient)}, exponent {figure(law.exponent)}."
    return f"{constants} {DOTTED} {_unseen(fit, name, 'a value')}".strip()


def draw_knee(
    axes: Axes, knee: KneeFit, unit: str, design: DesignCurve | None, design_limit: float | None
) -> str:
    """The tests and the S-N curve, which has one slope down to the endurance limit."""
    axes.set(xscale="log", yscale="log", xlabel=LIFE_LABEL, ylabel=f"Stress amplitude ({unit})")
    tests = FittedLine(None, knee.reversals, knee.stress, knee.sloping, {})
    _points(axes, tests, knee.runout, LOOKS[1], "failures that give the slope")
    top, end = np.nanmax(knee.stress), BEYOND * max(np.nanmax(knee.reversals), 2 * knee.cycles)
    lives = [float(10 ** knee.law.log_x(np.array(top))), 2 * knee.cycles, end]
    label = f"slope {figure(knee.slope)}, limit {figure(knee.limit)} {unit}"
    axes.plot(lives, [top, knee.limit, knee.limit], color=LOOKS[1].colour, label=label)
    if design and design.quantity == "stress_amplitude":
        above = design.amplitude >= (design_limit or 0) * (1 - 1e-9)
        _design(axes, design, above)
        if design_limit and above.any():
            axes.plot([design.reversals[above][-1], end], [design_limit] * 2, color=INK, linestyle="--")
    _key(axes, "hollow: for the limit only")
    return f"Half of all specimens endure the limit. The knee is at {figure(knee.cycles)} cycles."


def _design(axes: Axes, design: DesignCurve, shown: Flags | slice = slice(None)) -> None:
    label = f"design curve {design.name}"
    axes.plot(design.reversals[shown], design.amplitude[shown], color=INK, linestyle="--", label=label)


def draw_cyclic_curve(axes: Axes, fit: FatigueFit, curves: dict[str, CyclicCurve], unit: str) -> str:
    tests, line = fit.specimens, fit.lines["cyclic"]
    points = FittedLine(None, tests.strain_amplitude, tests.stress_amplitude, line.used, {}, line.outliers)
    _points(axes, points, np.zeros_like(line.used), LOOKS[1], "tests")
    reach = np.array([1.1 * np.nanmax(tests.strain_amplitude)])
    for (name, curve), dashes in zip(curves.items(), ("-", "--", ":"), strict=False):
        label = f"{name}: {figure(curve.K)} {unit}, {figure(curve.n)}"
        along = on_curve(curve, np.zeros(1), curve.stress(reach))[0]
        axes.plot(*along.T, color=INK if dashes == "-" else GREY, linestyle=dashes, label=label)
    _key(axes)
    axes.set(xlabel=f"Strain amplitude ({STRAIN_UNIT})", ylabel=f"Stress amplitude ({unit})")
    axes.set(xlim=(0, None), ylim=(0, None))
    return "Each curve is ε = σ/E + (σ/K)^(1/n), with K and n as in the key."


def _fitted(axes: Axes, fit: FatigueFit, name: str, look: Look, label: str, factor: float = 1.0) -> None:
    line = fit.lines[name]
    # A run-out's life and work are lower bounds, but its plastic strain is not.
    runout = fit.specimens.runout & (name != "cyclic")
    scaled = FittedLine(None, line.x, line.y * factor, line.used, {}, line.outliers)
    _points(axes, scaled, runout, look, label)
    if law := line.law:
        alone = (fit.scatter and fit.scatter.about == name) or (name == "elastic" and factor == 1)
        _line(axes, scaled, runout, lambda x: law(x) * factor, look, law.log_x_sd if alone else None)


def _visible(line: FittedLine) -> Flags:
    return (line.x > 0) & (line.y > 0)


def _points(axes: Axes, line: FittedLine, runout: Flags, look: Look, label: str) -> None:
    seen = _visible(line)
    if (used := seen & line.used).any():
        axes.plot(line.x[used], line.y[used], **look.point(markersize=5), label=label)
    if (unused := seen & ~line.used).any():
        hollow = look.point(
            markersize=5, markerfacecolor="white", markeredgecolor=look.colour, markeredgewidth=1
        )
        axes.plot(line.x[unused], line.y[unused], **hollow, gid="left out")
    if (ran_out := seen & runout).any():
        arrow = look.point(
            marker=ARROW, markersize=34, markeredgecolor=look.colour, markeredgewidth=1, zorder=4
        )
        axes.plot(line.x[ran_out], line.y[ran_out], **arrow, fillstyle="none", gid="run-out")
    if outliers := list(line.outliers):
        ring = look.point(markerfacecolor="none", markersize=12, marker="o")
        axes.plot(line.x[outliers], line.y[outliers], **ring, gid="outlier")


def _line(
    axes: Axes,
    line: FittedLine,
    runout: Flags,
    law: Callable[[Floats], Floats],
    look: Look,
    scatter: float | None,
) -> None:
    tested, every = line.x[_visible(line) & line.used & ~runout], line.x[_visible(line)]
    if tested.size == 0:
        return
    within = np.geomspace(tested.min(), tested.max(), 60)
    beyond = np.geomspace(every.min() / BEYOND, every.max() * BEYOND, 80)
    axes.plot(within, law(within), color=look.colour)
    axes.plot(beyond, law(beyond), color=look.colour, linestyle=":", linewidth=1)
    if scatter and 1e-9 < scatter < 10:
        factor, label = (
            10 ** (BAND * scatter),
            f"±{BAND} s.d. of log life (×{figure(10 ** (BAND * scatter), 3)})",
        )
        axes.fill_betweenx(
            law(within), within / factor, within * factor, color=SKY, alpha=0.3, linewidth=0, label=label
        )


def _key(axes: Axes, hollow: str = "hollow: left out of the fit") -> None:
    """Name each special kind of point that was drawn, once."""
    drawn = {artist.get_gid() for artist in axes.get_children()}
    kinds: dict[str, tuple[str, str | Path, int]] = {
        "left out": (hollow, "o", 5),
        "run-out": ("run-out", ARROW, 22),
        "outlier": ("suspected outlier, kept", "o", 10),
    }
    for kind, (label, marker, size) in kinds.items():
        if kind in drawn:
            axes.plot([], [], " ", marker=marker, markersize=size, color=INK, fillstyle="none", label=label)


def _unseen(fit: FatigueFit, name: str, what: str) -> str:
    """A sentence on the tests that a logarithmic axis cannot show, or "" if it shows them all."""
    missing = int((~_visible(fit.lines[name])).sum()) if name in fit.lines else 0
    return f"Not drawn, as they have no {what} above zero: {missing} of the tests." if missing else ""
