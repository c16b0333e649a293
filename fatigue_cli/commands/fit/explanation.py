"""A fit, step by step."""

import math

import numpy as np

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.fit.rows import LINE_KEYS, FitWork
from fatigue_cli.commands.fit.summary import EQUATIONS
from fatigue_cli.commands.material.derived_values import derived_values
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.fitting.design import DesignCurve
from fatigue_cli.core.fitting.fit import LIFE_LINES, FatigueFit
from fatigue_cli.core.fitting.knee import KneeFit
from fatigue_cli.core.fitting.regression import Linearity, PowerLaw
from fatigue_cli.core.fitting.tension import PLATEAU, TensionFit
from fatigue_cli.core.fitting.total_strain import TotalStrainFit
from fatigue_cli.core.materials.material import Material
from fatigue_cli.files.lab.fatigue_tests import FatigueTable
from fatigue_cli.report.card_text import CONSTANTS, unit_of
from fatigue_cli.report.sections import Section, Step
from fatigue_cli.run.result import Result

# Each line's title, and the symbols of its x and y.
LINES = {
    "elastic": ("The S-N curve (Basquin)", "2N", "σa"),
    "plastic": ("The plastic strain-life line (Coffin and Manson)", "2N", "εpa"),
    "total": ("The total strain-life line", "2N", "εa"),
    "cyclic": ("The cyclic curve (Ramberg and Osgood)", "εpa", "σa"),
    "work": ("The plastic work line (Deves, Kurath, Sehitoglu and Morrow)", "Wf", "σa"),
    "cycle_work": ("The plastic work in one cycle, ΔWp = Wf/N, against life", "2N", "ΔWp"),
    "monotonic": ("The hardening line (Hollomon)", "εp", "σ"),
}


def sections(result: Result[FitWork]) -> list[Section]:
    work = result.work
    steps: list[Section] = []
    if work.tension:
        steps += _tension(work.tension, work)
    if work.table and work.fatigue:
        steps += _filled_gaps(work.table, work.fatigue, work.material.units)
        for name, line in work.fatigue.lines.items():
            if name == "work":
                steps.append(_work_to_failure(work.table, work.fatigue, work.material))
            if line.law:
                steps.append(_line(name, line.law, line.x[line.used], work))
            if line.linearity and name in LIFE_LINES:
                steps.append(_linearity(name, line.linearity))
        steps += [_split(work.fatigue.split)] if work.fatigue.split else []
        steps += _consequences(work.material) + _scatter(work.fatigue)
        steps += _knee(work.fatigue.knee, work.material.units) if work.fatigue.knee else []
    if work.design:
        steps.append(_design(work.design))
    return steps


def _f(value: float | np.floating | None) -> str:
    return figure(None if value is None else float(value))


def _bracketed(value: float | None) -> str:
    return f"({_f(value)})" if value is not None and value < 0 else _f(value)


def _filled_gaps(table: FatigueTable, fit: FatigueFit, unit: str) -> list[Section]:
    tests, lines = fit.specimens, []
    conversions = {"cycles": "2N = 2 × cycles"} | {
        f"{name}_range": f"{symbol}a = Δ{symbol}/2"
        for name, symbol in (
            ("strain", "ε"),
            ("plastic_strain", "εp"),
            ("elastic_strain", "εe"),
            ("stress", "σ"),
        )
    }
    lines += [
        f"{conversions[each.role]}, from column {each.column}"
        for each in table.readings
        if each.role in conversions
    ]
    total, stress, plastic = tests.strain_amplitude, tests.stress_amplitude, tests.plastic_strain_amplitude
    for at in np.flatnonzero(fit.derived("plastic_strain_amplitude"))[:1]:
        elastic = f"{_f(stress[at])}/{_f(fit.E)}" if fit.E else _f(tests.elastic_strain_amplitude[at])
        lines += ["εpa = εa − σa/E", f"{table.place(at)}: {_f(total[at])} − {elastic} = {_f(plastic[at])}"]
    for at in np.flatnonzero(fit.derived("stress_amplitude"))[:1]:
        elastic = _f(tests.elastic_strain_amplitude[at])
        lines += [
            "σa = E·(εa − εpa)",
            f"{table.place(at)}: {_f(fit.E)} × {elastic} = {_f(stress[at])} {unit}",
        ]
    return [Step("The points to fit", lines)] if lines else []


def _work_to_failure(table: FatigueTable, fit: FatigueFit, m: Material) -> Step:
    tests, line = fit.specimens, fit.lines["work"]
    lines = ["Wf = (1 − n′)/(1 + n′)·Δσ·Δεp·N"]
    for at in np.flatnonzero(line.used)[:1]:
        factors = (
            2 * tests.stress_amplitude[at],
            2 * tests.plastic_strain_amplitude[at],
            tests.reversals[at] / 2,
        )
        lines += [
            f"{table.place(at)}: (1 − {_f(m.n)})/(1 + {_f(m.n)}) × {' × '.join(map(_f, factors))}",
            f"Wf = {_f(line.x[at])} {m.units}",
        ]
    return Step("The plastic work to failure of each test (Morrow)", lines)


def _line(name: str, law: PowerLaw, x_values: Floats, work: FitWork) -> Step:
    title, x, y = LINES[name]
    u, v = (y, x) if law.x_dependent else (x, y)
    line, (coefficient, exponent) = law.line, (CONSTANTS[key].symbol for key in LINE_KEYS[name])
    exact = line.freedom + 2
    lines = [f"{EQUATIONS[name]}, as v = A + B·u with u = log10 {u}, v = log10 {v}"]
    if line.sums is None:
        lines.append(f"{exact} failures and {x_values.size - exact} run-outs, by maximum likelihood:")
        lines.append(f"A = {_f(line.intercept)}, B = {_f(line.slope)}")
    else:
        mean_u, mean_v, uu, uv = line.sums
        lines += [
            f"{exact} points, with the means u0 = {_f(mean_u)} and v0 = {_f(mean_v)}",
            f"B = Σ(u − u0)(v − v0)/Σ(u − u0)² = {_f(uv)}/{_f(uu)} = {_f(line.slope)}",
            f"A = v0 − B·u0 = {_f(mean_v)} − {_bracketed(line.slope)} × {_bracketed(mean_u)}"
            f" = {_f(line.intercept)}",
        ]
    power, slope = ("10^(−A/B)", "1/B") if law.x_dependent else ("10^A", "B")
    value = f"{_f(law.coefficient)} {unit_of(LINE_KEYS[name][0], work.material.units)}".strip()
    lines.append(f"{coefficient} = {power} = {value}; {exponent} = {slope} = {_f(law.exponent)}")
    if line.covariance is not None:
        lines.append(f"The scatter of v is {_f(line.sd)}; R² = {_f(law.r_squared)}")
        lines.append(
            f"{_f(100 * work.confidence)}% on B (Student's t, {line.freedom} degrees of freedom): "
            f"± {_f(law.t)} × {_f(math.sqrt(line.covariance[1, 1]))}"
        )
        if name in (*LIFE_LINES, "work", "cycle_work") and not law.x_dependent:
            lines.append("The reported limits also cover those of a fit with life as the dependent variable")
    return Step(title, lines)


def _linearity(name: str, test: Linearity) -> Step:
    lines = [
        f"k = {test.tests} failures at l = {test.levels} levels, with m at each; Y = log10 life",
        "F = [Σ m·(the line's Y − the level's mean Y)²/(l − 2)]/[Σ(Y − its level's mean)²/(k − l)]",
        f"F = {_f(test.F)}, which a straight line exceeds with a probability of {_f(test.p)}",
    ]
    return Step(f"Whether the {name} line is straight (ASTM E739)", lines)


def _split(split: TotalStrainFit) -> Step:
    lines = [
        "εa = σf′/E·(2N)^b + εf′·(2N)^c is solved for the life at each test's strain",
        "The constants are those that make the tests' log lives likeliest:",
        "; ".join(f"{CONSTANTS[key].symbol} = {_f(value)}" for key, value in split.constants.items()),
    ]
    return Step("The four constants, from total strain alone", lines)


def _knee(knee: KneeFit, unit: str) -> list[Section]:
    line, failed = knee.law.line, knee.endurance.failed
    sloping = [
        f"The highest run-out is at {_f(knee.highest_runout)} {unit}; {knee.sloping.sum()} failures count",
        f"log10 2N = A − k·log10 σa, by least squares: A = {_f(line.intercept)}, k = {_f(knee.slope)}",
        f"The scatter of log10 life is {_f(line.sd)}",
    ]
    assumed = f", as {_f(line.sd)}/{_f(knee.slope)}: no failure lies below a run-out"
    limit = [
        "The chance that a specimen fails at all is Φ(log10(σa/Sn)/s)",
        f"The {failed.sum()} failures and {(~failed).sum()} run-outs are likeliest with:",
        f"Sn = {_f(knee.limit)} {unit}; s = {_f(knee.limit_sd)}{assumed * bool(knee.endurance.assumed_sd)}",
        f"The line meets Sn at N = 10^(A − k·log10 Sn)/2 = {_f(knee.cycles)} cycles",
    ]
    return [Step("The sloping line (Basquin)", sloping), Step("The endurance limit (probit analysis)", limit)]


def _design(design: DesignCurve) -> Step:
    lines = [
        "N = the median life × 10^(−k·s), with the median regressed on life",
        f"k = √h·t′(confidence; {design.freedom} degrees of freedom, noncentrality z/√h), at the leverage h",
        "k is lowered where a lower amplitude would otherwise get a shorter life",
        f"s = {_f(design.sd)}, and z is the normal quantile of {_f(100 * design.survival)}%",
    ]
    for at in (0, design.amplitude.size // 2, -1):
        k = _f(design.factor[at])
        lines.append(
            f"At {_f(design.amplitude[at])}: h = {_f(design.leverage[at])}, k = {k}, N = "
            f"{_f(design.median_reversals[at] / 2)} × 10^(−{k}·s) = {_f(design.reversals[at] / 2)}"
        )
    return Step(f"The design curve {design.name} (a one-sided tolerance limit)", lines)


def _consequences(m: Material) -> list[Section]:
    row = derived_values(m)
    steps: list[Section] = []
    if row["K_derived"] is not None:
        lines = [
            f"n′ = b/c = {_f(m.b)}/{_bracketed(m.c)} = {_f(row['n_derived'])}",
            f"K′ = σf′/εf′^n′ = {_f(m.sigma_f)}/{_f(m.epsilon_f)}^{_f(row['n_derived'])}"
            f" = {_f(row['K_derived'])} {m.units}",
        ]
        steps.append(Step("The cyclic curve that the life lines imply", lines))
    if row["transition_reversals"] is not None:
        lines = [
            "2Nt = (εf′·E/σf′)^(1/(b − c))",
            f"= ({_f(m.epsilon_f)} × {_f(m.E)}/{_f(m.sigma_f)})^(1/({_f(m.b)} − {_bracketed(m.c)}))",
            f"= {_f(row['transition_reversals'])} reversals",
        ]
        steps.append(Step("The transition life, where elastic and plastic strain are equal", lines))
    return steps


def _scatter(fit: FatigueFit) -> list[Section]:
    if fit.scatter is None or fit.scatter.about != "curve":
        return []
    freedom, sd = fit.scatter.freedom, fit.scatter.sd
    fitted = fit.scatter.failures - freedom
    lines = ["r = log10(a test's life/the curve's life at its strain amplitude)"]
    if fit.regress == "likelihood" and fit.specimens.runout.any():
        lines.append(f"s = {_f(sd)}, by maximum likelihood, with a run-out's r as a lower bound")
    else:
        lines.append(f"s = √(Σr²/(n − {fitted})) = √({_f(sd**2 * freedom)}/{freedom}) = {_f(sd)}")
    return [Step("The scatter in life", lines)]


def _tension(fit: TensionFit, work: FitWork) -> list[Section]:
    unit, at = work.material.units, min(fit.end.top, fit.end.last_strain)
    S, e = _f(fit.engineering_stress[at]), _f(fit.engineering_strain[at])
    elastic = [
        f"E = {_f(fit.E)} {unit}"
        + (", the slope of the straight part" if fit.slope == fit.E else ", as given")
    ]
    if fit.straight:
        low, high = map(_f, fit.straight.band)
        elastic += [
            f"The straight part is fitted from {low} to {high} {unit}",
            f"It starts at e = {_f(fit.slack)}, which is taken off every strain",
        ]
    elastic.append(f"The record crosses S = E·(e − 0.002) at Sy = {_f(fit.yield_strength)} {unit}")
    true = [
        "σ = S·(1 + e), ε = ln(1 + e) and εp = ε − σ/E, for the points up to necking",
        f"At the last: σ = {S} × (1 + {e}) = {_f(fit.true_stress[at])} {unit}, ε = {_f(fit.true_strain[at])}",
    ]
    if fit.no_yield:
        return [Step("True stress and strain", true)]
    true.append(f"K and n rest on the points from {PLATEAU}·Sy to that one")
    steps: list[Section] = [
        Step("The yield strength, at 0.2% offset", elastic),
        Step("True stress and strain", true),
    ]
    if fit.law:
        steps.append(_line("monotonic", fit.law, fit.true_plastic_strain[fit.hardening], work))
    if fit.reduction_of_area is not None:
        RA, ductility, strength = (
            _f(fit.reduction_of_area),
            _f(fit.fracture_ductility),
            _f(fit.fracture_strength),
        )
        lines = [f"εf = ln(1/(1 − RA)) = ln(1/(1 − {RA})) = {ductility}"]
        if fit.fracture_strength:
            lines.append(f"σf = Sf/(1 − RA) = {_f(fit.breaking_stress)}/(1 − {RA}) = {strength} {unit}")
        if fit.law and fit.derived_K:
            lines.append(
                f"K = σf/εf^n = {strength}/{ductility}^{_f(fit.law.exponent)} = {_f(fit.derived_K)} {unit}"
            )
        steps.append(Step("The fracture properties", lines))
    return steps
