"""The warnings of a fit: weak lines, suspect tests, and faults in a tension record."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import Notice, as_notice
from fatigue_cli.core.arrays import Flags
from fatigue_cli.core.fitting.fit import FatigueFit
from fatigue_cli.core.fitting.groups import unlike_group
from fatigue_cli.core.fitting.reduction import is_round
from fatigue_cli.core.fitting.tension import TensionFit
from fatigue_cli.core.fitting.tension_end import BREAK, UNLOADING
from fatigue_cli.core.fitting.total_strain import FEWEST_FAILURES, FEWEST_LEVELS, USUAL_B
from fatigue_cli.files.lab.fatigue_tests import FatigueTable
from fatigue_cli.files.lab.side_columns import REVERSED, SAME_TEMPERATURE
from fatigue_cli.files.lab.tension_test import TensionTable

MEASURABLE = 0.05  # of the total strain; a smaller plastic part is mostly the error in E
LOW_R_SQUARED = 0.8
BENT = 0.03  # an elastic line whose slope changes by more from band to band is not straight
CURVED = 0.01  # a lack-of-fit p-value below this brings a warning
EARLIEST_STOP = 1e6  # reversals; a shorter life that is round has more likely been rounded


def review_fatigue(table: FatigueTable, fit: FatigueFit) -> Iterator[Notice]:
    yield from _lines(fit)
    yield from _curves(fit)
    is_known = any(as_notice(each).code == "mixed-series" for each in table.warnings)
    if not is_known and (unlike := unlike_group(fit.given, table.groups)):
        yield Notice(
            "mixed-series",
            f"{table.source.path}: the tests where {unlike[0]} lie on a different curve from the others, up "
            f"to {figure(unlike[1], 2)} times apart in life. All are fitted as one series, so the lives "
            "are too long for the weaker tests. Put each series in a file of its own.",
            table.source.path,
        )
    for at in sorted({at for line in fit.lines.values() for at in line.outliers}):
        first = next(name for name, line in fit.lines.items() if at in line.outliers).replace("_", " ")
        place = f"{table.source.path}, {table.place(at)}"
        text = f"this test is a suspected outlier, as it lies far from the {first} line."
        yield Notice(
            "outlier", f"{place}: {text} It stays in the fit; check the specimen and its figures.", place
        )
    for code, flags, text in _suspect_tests(table, fit):
        if found := np.flatnonzero(flags).tolist():
            lines = ", ".join(str(table.lines[at]) for at in found[:8]) + " and more" * (len(found) > 8)
            place = table.place(found[0]) if len(found) == 1 else f"lines {lines}"
            yield Notice(code, f"On {place}, {text}", table.source.path)


def _lines(fit: FatigueFit) -> Iterator[Notice]:
    main = ["plastic" if "plastic" in fit.lines else "elastic"]  # the line that the lives mostly follow
    for name, line in fit.lines.items():
        if name == "cycle_work":  # it goes on no card, and repeats the faults of the work line
            continue
        if (law := line.law) is None:
            fault = "is not fitted: it needs failures at two or more levels."
        elif law.line.sd is None:
            fault = "has only two tests, so its scatter is not known. Test more specimens."
        elif law.exponent_interval is None or law.exponent_interval[0] <= 0 <= law.exponent_interval[1]:
            fault = "may have no slope at all, as far as these tests show. Test over a wider range."
        elif law.r_squared < LOW_R_SQUARED:
            fault = f"fits poorly: R² is {law.r_squared:.2f}. Look at the tests with --plot."
        elif name in main and line.linearity and line.linearity.p < CURVED:
            fault = (
                f"is not straight, by the test of ASTM E739 (p = {line.linearity.p:.1g}). "
                "Look at --plot, and fit only the range of lives that you need."
            )
        else:
            continue
        yield Notice(f"weak-{name}-line", f"The {name} line {fault}")


def _curves(fit: FatigueFit) -> Iterator[Notice]:
    if (knee := fit.knee) and (knee.stress[knee.sloping] <= knee.highest_runout).any():
        yield Notice(
            "knee-slope",
            "Too few failures lie above the highest run-out, so the slope is fitted to all failures, and may "
            "be very wrong. Test three or more specimens at two or more higher stresses.",
        )
    elif knee and knee.slope_interval[0] <= 0:
        text = "The slope above the knee is so uncertain that it could be zero. Test at higher stresses."
        yield Notice("knee-slope", text)
    if knee and None in knee.limit_interval:
        text = "The tests set no bound on the endurance limit on one side. Test more specimens near it."
        yield Notice("knee-limit", text)
    if fit.split:
        held = f" The tests do not determine b, so it is held at the usual {USUAL_B}." * fit.split.b_is_held
        if names := " and ".join(fit.split.at_limit):
            held += f" The search left {names} at an end of the range that metals have."
        yield Notice(
            "total-strain-only",
            "The four constants are fitted to total strain alone. Their sum holds within the tested lives, "
            f"but each is uncertain, and so are the stresses that they imply.{held} Add a column of stress "
            "if you have one.",
        )
    elif "total" in fit.lines:
        need = (
            f"{FEWEST_FAILURES} or more failures at {FEWEST_LEVELS} or more levels" if fit.E else "--modulus"
        )
        yield Notice(
            "total-strain-only",
            "One straight line is fitted to the total strain; it holds only within the tested lives. "
            f"The four constants need {need}.",
        )
    elif fit.E is None and not np.isnan(fit.given.strain_amplitude).all():
        yield Notice(
            "no-modulus", "Some constants, and the transition life, need Young's modulus. Give --modulus."
        )


def _suspect_tests(table: FatigueTable, fit: FatigueFit) -> Iterator[tuple[str, Flags, str]]:
    """For each check: the warning's code, a flag for each test that fails the check, and the text."""
    tests, total, plastic = fit.specimens, fit.given.strain_amplitude, fit.given.plastic_strain_amplitude
    # Only εa = σa/E + εpa can show that a range was entered as an amplitude, or that a unit is wrong.
    off = (plastic > 0) & (np.abs((tests.elastic_strain_amplitude + plastic) / total - 1) > 0.15)
    fault = "σa/E + εpa is over 15% away from εa"
    if not off.any():
        off, fault = tests.elastic_strain_amplitude > 1.1 * total, "σa/E is over 10% above the total strain"
    yield (
        "strain-sum",
        off,
        f"{fault}. Check --modulus and the units, and that no amplitude is really a range.",
    )
    if line := fit.lines.get("plastic") or fit.lines.get("cyclic"):
        # A table with its own moduli has found its plastic strains from them.
        derived = line.used & (fit.derived("plastic_strain_amplitude") | bool(table.modulus))
        text = (
            f"the plastic strain, εa − σa/E, is under {MEASURABLE:.0%} of the total. A small error in E then "
            "changes it greatly, which can tilt the fit. --min-plastic-strain leaves such tests out."
        )
        yield "small-plastic-strain", derived & (tests.plastic_strain_amplitude < MEASURABLE * total), text
    text = (
        "the mean stress is over 10% of the amplitude. The fit takes every test as fully reversed, so the "
        "constants include the effect of that mean. Leave such tests out if you can."
    )
    amplitude = np.where(np.isnan(tests.stress_amplitude), (fit.E or np.nan) * total, tests.stress_amplitude)
    yield "not-fully-reversed", np.abs(table.mean_stress) > REVERSED * amplitude, text
    failures = Counter(keys := list(zip(table.names, tests.reversals.tolist(), strict=True)))
    text = (
        "one specimen's life is repeated, and each row counts as a test, so the constants and any confidence "
        "are wrong. Give one row for each specimen, as `fatigue reduce` does without --cycles."
    )
    yield "repeated-test", np.array([bool(x[0]) and failures[x] > 2 for x in keys]) & ~tests.runout, text
    if fit.knee:
        text = "a run-out was stopped too soon to show an endurance limit, and is left out of that fit."
        yield "early-runout", fit.knee.interrupted, text
    longest = np.fmax.reduce(tests.reversals)
    if longest >= EARLIEST_STOP and (is_round(longest) or is_round(longest / 2)):
        text = f"a round life of {longest / 2:,.0f} cycles ({longest:,.0f} reversals) counts as a failure."
        stopped = np.isclose(tests.reversals, longest, rtol=1e-3) & ~tests.runout
        yield (
            "unmarked-runout",
            stopped,
            f"{text} If the test was stopped, put > before its life, or give --runout.",
        )


def review_tension(record: TensionTable, fit: TensionFit, temperature: float | None) -> Iterator[Notice]:
    """The warnings about a tension test. `temperature` is that of the fatigue tests, in °C."""
    own, card = record.temperature, 20 if temperature is None else temperature
    if own is not None and abs(own - card) > SAME_TEMPERATURE:
        yield Notice(
            "test-temperature",
            f"{record.source.path}: the tension test was at {own:.0f} °C, but the card is for {card:.0f} °C. "
            "Fit each temperature alone, and write its 'temperature' on the card.",
        )
    if fit.slope and fit.E and abs(fit.slope / fit.E - 1) > 0.1:
        yield Notice(
            "tension-slope",
            f"The tension record's elastic slope is {fit.slope / fit.E:.2f} times --modulus, which sets the "
            "yield strength, K and n. Check that the strain is from an extensometer, not the crosshead.",
        )
    if fit.straight and fit.straight.bend > BENT and fit.slope == fit.E and fit.slip is None:
        yield Notice(
            "no-straight-part",
            f"{record.source.path}: no part of the record below yield is straight, so the modulus is "
            "uncertain. Look at --plot, and give --modulus.",
        )
    if fit.slip is not None:
        yield Notice(
            "extensometer-slip",
            f"{record.source.path}, line {record.lines[fit.slip + 1]}: the strain jumps while the load rises "
            "evenly, as if the extensometer slipped. The modulus and the yield strength may be very wrong. "
            "Subtract the jump from the later strains, or repeat the test.",
        )
    if fit.no_yield:
        why = fit.no_yield
        if fit.is_brittle:
            why = "the specimen broke before 0.2% of plastic strain. If it was ductile, check --strain-unit."
        yield Notice("no-yield", f"{record.source.path}: there is no yield strength, as {why}")
        return
    end, strain = fit.end, fit.engineering_strain
    if end.last_strain < end.last:
        yield Notice(
            "extensometer-off",
            f"{record.source.path}, line {record.lines[end.last_strain]}: the strain stops following the "
            f"load at {strain[end.last_strain]:.2%}, as if the extensometer came off. Later points are not "
            "used for K and n.",
        )
    if end.kind != BREAK:
        lacks = "no break" if end.has_ultimate else "no ultimate strength and no break"
        text = f"the record ends without a neck, so it shows {lacks}."
        if end.kind == UNLOADING:
            text = f"the test was stopped and unloaded, so it shows {lacks}."
        elif end.has_ultimate:
            text = "the record ends near its highest stress, so the ultimate strength may be a little higher."
        place = f"{record.source.path}, line {record.lines[end.last]}"
        remedy = "If the specimen broke there, give --breaking-stress."
        if end.has_ultimate:
            remedy = "For a fracture strength, give the engineering stress at the break as --breaking-stress."
        yield Notice("tension-end", f"{place}: {text} {remedy}")
    if fit.law is None:
        text = "K and n are not fitted: the record has too few points between yield and necking."
        yield Notice("weak-monotonic-line", text)
    elif fit.law.r_squared < 0.95:
        text = f"σ = K·εp^n fits the tension record poorly: R² is {fit.law.r_squared:.2f}."
        yield Notice("weak-monotonic-line", text)
