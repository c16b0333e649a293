"""The plots of `fit`: a panel for each curve that the tests give."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fatigue_cli.commands.fit.rows import FitWork
from fatigue_cli.commands.fit.specimen_plots import (
    draw_cyclic_curve,
    draw_knee,
    draw_power_law,
    draw_strain_life,
)
from fatigue_cli.commands.fit.summary import stated_constants
from fatigue_cli.commands.fit.tension_plot import draw_hardening, draw_tension
from fatigue_cli.commands.material.derived_values import derived_values
from fatigue_cli.core.fitting.fit import REGRESSIONS, FatigueFit
from fatigue_cli.core.materials.cyclic_curve import CyclicCurve
from fatigue_cli.core.materials.material import Material
from fatigue_cli.report.panel import Panel, Sheet
from fatigue_cli.report.plots.style import LIFE_LABEL, STRAIN_UNIT
from fatigue_cli.run.result import Result

STATED = ("E", "sigma_f", "b", "epsilon_f", "c", "K", "n")


def sheet(result: Result[FitWork]) -> Sheet:
    work = result.work
    material, notes = work.material, []
    panels: list[Panel] = []
    about = [f"{constants}."] if (constants := stated_constants(material, STATED)) else []
    if work.fatigue:
        if work.fatigue.lines and not work.fatigue.split:
            about.append(f"By {REGRESSIONS[work.fatigue.regress]}.")
        panels += _fatigue_panels(work.fatigue, work)
        if not material.E and "plastic" in work.fatigue.lines:
            notes.append("With no modulus there is no elastic strain, and so no whole curve. Give --modulus.")
    if work.tension:
        panels.append(Panel("Tension test", partial(draw_tension, fit=work.tension, unit=material.units)))
        if work.tension.law:
            hardening = partial(draw_hardening, fit=work.tension, unit=material.units)
            panels.append(Panel("Hardening, σ = K·εp^n", hardening))
    return Sheet("Fit to " + " and ".join(source.path for source in result.sources), about, panels, notes)


def _fatigue_panels(fit: FatigueFit, work: FitWork) -> Iterator[Panel]:
    unit, tests, design = work.material.units, fit.specimens, work.design
    if fit.knee:
        knee = partial(draw_knee, knee=fit.knee, unit=unit, design=design, design_limit=work.design_limit)
        yield Panel("S-N curve with a knee", knee, wide=True, height=3.4)
        if not fit.lines:
            return
    if "plastic" in fit.lines or np.any(tests.reversals * tests.strain_amplitude > 0):
        yield Panel(
            "Strain-life curve", partial(draw_strain_life, fit=fit, design=design), wide=True, height=3.8
        )
    if curves := _curves(fit, work.material):
        yield Panel(
            "Cyclic stress-strain curve", partial(draw_cyclic_curve, fit=fit, curves=curves, unit=unit)
        )
    lines = {
        "cyclic": ("Cyclic hardening, σa = K′·εpa^n′", f"Plastic strain amplitude ({STRAIN_UNIT})"),
        "elastic": ("S-N curve, σa = σf′·(2N)^b", LIFE_LABEL),
        "work": ("Plastic work, σa = D′·Wf^d", f"Plastic work to failure Wf ({unit})"),
    }
    for name, (title, across) in lines.items():
        if name in fit.lines and np.any((fit.lines[name].x > 0) & (fit.lines[name].y > 0)):
            yield Panel(
                title, partial(draw_power_law, fit=fit, name=name, across=across, unit=unit, design=design)
            )


def _curves(fit: FatigueFit, m: Material) -> dict[str, CyclicCurve]:
    """The stress-strain curves that the constants make possible, if the cyclic one is among them."""
    if not (m.E and fit.law("cyclic") and 0.01 < (m.n or 0) < 1):
        return {}
    derived = derived_values(m)
    constants = {
        "fitted": (m.K, m.n),
        "from the life constants": (derived["K_derived"], derived["n_derived"]),
        "monotonic": (m.monotonic_K, m.monotonic_n),
    }
    return {name: CyclicCurve(m.E, K, n) for name, (K, n) in constants.items() if K and n and 0.01 < n < 1}
