"""From a test machine's records to the table of tests that `fit` takes."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_cli.base.checks import check_choice, check_range
from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.quantities import converted
from fatigue_cli.base.units import STRESS_UNITS
from fatigue_cli.base.warnings import Notice, codes_text, grouped
from fatigue_cli.commands.material.derived_values import stress_units
from fatigue_cli.commands.reduce.views import ReduceViews
from fatigue_cli.commands.reduce.work import ReduceWork, Specimen, _measures, _row, specimen_row
from fatigue_cli.core.fitting.loop_measures import FEWEST_SAMPLES
from fatigue_cli.core.fitting.reduction import ReducedTest, is_round, reduce_test
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.plausibility import MODULUS_RANGE_MPA
from fatigue_cli.files.finding import find_files
from fatigue_cli.files.histories.formats import SUFFIXES
from fatigue_cli.files.in_memory import PathOrValues, as_files
from fatigue_cli.files.lab.reading import strain_unit_named
from fatigue_cli.files.lab.record_columns import ROLES
from fatigue_cli.files.lab.records import RecordOptions, read_record
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Result, by_column

LOAD_DROP = 0.25
USUAL_RUNOUT = 1e6  # cycles; few labs stop a sound specimen sooner
COARSE = 0.1  # warn if the load drops in a gap in the log that is longer than this share of the life
MISSED = 0.04  # warn if the samples may miss more than this share of the strain range
RISE = 0.05  # warn if the peak stress rises above its trend by this share late in life
STEP = 0.04  # warn of a larger jump between two steady stress amplitudes; a pause can cause a smaller one
UNEQUAL = 0.15  # two strain amplitudes, or two moduli, that differ by more are not the same


class Reduced(Result[ReduceWork]):
    """Each key is an attribute where there is one row. A specimen with an error has None for its values."""

    file: str
    cycle: int
    cycles: int
    runout: bool
    strain_amplitude: float | None
    stress_amplitude: float
    mean_stress: float
    plastic_strain_amplitude: float | None
    modulus: float | None
    plastic_work: float | None
    mean_strain: float | None
    max_stress: float
    min_stress: float
    half_life_cycle: int
    last_cycle: int
    initial_modulus: float | None
    hardening: float | None
    cyclic_behaviour: str | None
    first_mean_stress: float
    load_drop: float
    area: float | None
    stress_unit: str
    status: str
    message: str | None
    relaxation_exponent: float | None


@public
def reduce_records(
    records: PathOrValues | Iterable[PathOrValues],
    *,
    area: float | str | None = None,
    load_drop: float = LOAD_DROP,
    runout_cycles: float | None = None,
    modulus: float | str | None = None,
    gauge_length: float | str | None = None,
    cycles: bool = False,
    material: Material | None = None,
    columns: Mapping[str, str] | None = None,
    strain_unit: str | None = None,
    stress_unit: str | None = None,
    reading: ReadOptions | None = None,
) -> Reduced:
    """The life and the half-life loop of each fatigue test, with a row for each specimen.

    A record that cannot be reduced gets a row whose `status` is "error". If none can be, that is raised.

    Args:
        records: Files, folders or patterns. A file holds one test, as whole loops or as peaks for each cycle.
            A mapping of headings to columns may stand for a file.
        area: The specimens' section in mm², for records of force.
        load_drop: The life ends when the peak stress has fallen by this fraction of its value at half life.
        runout_cycles: A record that ends sooner than this many cycles is a failure, even without that drop.
        modulus: Young's modulus, in the unit of the results, in place of that measured from the loops.
        gauge_length: In mm, for records of extension.
        cycles: Give a row for each cycle that was logged.
        material: A card, whose Masing loops the plots draw beside the measured ones.
        columns: A role's column where the headings do not give it, as in {"force": "Ch 1:kN"}.
        strain_unit: Of strains whose headings give none: "fraction", "%" or "microstrain".
        stress_unit: "MPa" (the default) or "ksi": of the results, and of stresses whose headings give none.
        reading: How the files are written, where that cannot be worked out.
    """
    unit = stress_unit or "MPa"
    check_choice("stress_unit", unit, tuple(STRESS_UNITS))
    check_range("load_drop", load_drop, lambda x: 0 < x < 1, "between 0 and 1. Write 25% or 0.25")
    section, length = converted(area, "area", "area"), converted(gauge_length, "gauge_length", "length")
    E = converted(modulus, "modulus", "stress", unit)
    for name, value in (("area", section), ("gauge_length", length), ("runout_cycles", runout_cycles)):
        if value is not None:
            check_range(name, value, lambda x: x > 0, "above 0")
    if modulus is not None:  # the check is wide, as only the loops can show what the specimen is made of
        check_range("modulus", E, lambda x: x * STRESS_UNITS[unit] > 1e3, f"in {unit}, not in GPa")
    for role in (role for role in columns or {} if role not in ROLES):
        raise InputError(f"--column {role}=…: that is not a role in a record. {suggestion(role, ROLES)}")
    strain_unit_named(strain_unit)
    card = material and material.in_units(unit)
    if card:
        card.cyclic_curve()  # refused now, and not once the plots are drawn
    options = RecordOptions(
        columns or {}, section, length, strain_unit, stress_unit, reading or ReadOptions()
    )
    warnings: list[str] = []
    work = ReduceWork([], load_drop, runout_cycles, E, card, unit)
    paths = find_files(as_files(records, "record"), SUFFIXES, warnings)
    work.specimens.extend(_specimen(path, options, work) for path in paths)
    if not work.tests:
        raise InputError(str(work.specimens[0].error))
    read = [each.record for each in work.specimens if each.record]
    if area and not any(record.area for record in read):
        raise InputError("--area is for records of force, but these hold stress. Leave it out.")
    reviews = [(each, list(_review(each, work))) for each in work.specimens]
    warnings += [warning for _, own in reviews for warning in own]
    rows = (specimen_row(each, work) | {"warnings": codes_text(own)} for each, own in reviews)
    return Reduced(
        "reduce",
        _cycle_columns(work) if cycles else by_column(rows),
        stress_units(unit),
        grouped(warnings),
        tuple(record.source for record in read),
        details={
            "columns": {record.source.path: [each._asdict() for each in record.readings] for record in read}
        },
        work=work,
        views=ReduceViews,
    )


def _specimen(path: str, options: RecordOptions, work: ReduceWork) -> Specimen:
    try:
        record = read_record(path, options)
    except InputError as error:
        return Specimen(path, error=str(error))
    try:
        test = reduce_test(record.cycles, record.samples, work.load_drop, work.modulus, work.runout_cycles)
    except InputError as error:
        return Specimen(path, replace(record, samples=None), error=f"{path}: {error}")
    return Specimen(path, replace(record, samples=None), test)


def _cycle_columns(work: ReduceWork) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    keys = ["cycle", *_measures(next(iter(work.tests.values())))]
    for specimen in work.specimens:
        test = specimen.test
        values = {"cycle": test.cycles.number.astype(int)} | _measures(test) if test else dict.fromkeys(keys)
        for key, each in _row(specimen, work, values).items():
            listed = each.tolist() if np.ndim(each) else [each] * (test.cycles.number.size if test else 1)
            columns.setdefault(key, []).extend(value if value == value else None for value in listed)
    return columns


def _review(specimen: Specimen, work: ReduceWork) -> Iterator[str]:
    yield from specimen.record.warnings if specimen.record else ()
    if specimen.error:
        yield Notice("not-reduced", specimen.error, specimen.file)
    for code, text in _warnings(specimen.test, work) if specimen.test else ():
        yield Notice(code, f"{specimen.file}: {text}", specimen.file)


def _warnings(test: ReducedTest, work: ReduceWork) -> Iterator[tuple[str, str]]:
    """The code and text of each warning about one test."""
    yield from _life_warnings(test, work)
    yield from _trend_warnings(test, work)
    yield from _loop_warnings(test)
    yield from (("modulus", text) for text in _modulus_warnings(test, work))


def _life_warnings(test: ReducedTest, work: ReduceWork) -> Iterator[tuple[str, str]]:
    """The (code, text) of warnings that the life or the run-out may be wrong."""
    number, at, high, low = test.cycles.number, test.half_life, test.cycles.max_stress, test.cycles.min_stress
    fall = 1 - high[-1] / high[at]
    as_planned = test.life >= USUAL_RUNOUT and is_round(test.life) and fall <= work.load_drop / 3
    if test.wound_down:
        if work.runout_cycles is None:
            text = (
                f"after cycle {test.life:,} the strain falls with the load, as when a test is stopped, so it "
                "counts as a run-out. Give --runout-cycles, the count at which unbroken tests are stopped."
            )
            yield "early-runout", text
    elif not test.drop and abs(fall) < work.load_drop / 3 and low[at] * (1 - work.load_drop) < low[-1] < 0:
        text = "the load drops in compression, but not in tension, where a crack would show."
        yield "drop-in-compression", f"{text} Check that tension is logged as positive."
    elif test.runout and work.runout_cycles is None and not as_planned:
        text = (
            f"the record ends at cycle {test.life:,}, before the load has dropped by {work.load_drop:.0%}, "
            "so it counts as a run-out. Give --runout-cycles, the count at which your lab stops an unbroken "
            "test. A record that ends sooner then counts as a failure."
        )
        smaller = f" If it was stopped for its drop of {fall:.0%}, give a smaller --load-drop."
        yield "early-runout", text + smaller * bool(fall > 0.05)
    if test.drop:
        before, after = number[test.drop.after - 1], number[test.drop.after]
        if after - before > max(COARSE * test.life, 1):
            text = f"no cycle between {before:,.0f} and {after:,.0f} was logged, and the load dropped there."
            yield "coarse-life", f"{text} The life is interpolated; check it against the machine's count."
    elif (
        not test.runout
        and number[-1] - number[-2] > max(COARSE * test.life, 1)
        and _is_on_schedule(test.life)
    ):
        text = (
            f"the log ends at cycle {test.life:,}, but the specimen may have run on to the next logged cycle."
        )
        yield "coarse-life", f"{text} Take the life from the machine's count."


def _is_on_schedule(cycle: int) -> bool:
    """Whether a cycle is one that a machine logs by plan, and not because the test ended there."""
    return cycle == float(f"{cycle:.1e}")


def _trend_warnings(test: ReducedTest, work: ReduceWork) -> Iterator[tuple[str, str]]:
    """The (code, text) of warnings about how the peak stress changes over the life."""
    cycles, sound = test.cycles, slice(test.drop.after if test.drop else None)
    number, high, low = cycles.number[sound], cycles.max_stress[sound], cycles.min_stress[sound]
    # At 20%, 35%, 50%, 65% and 80% of the life. Each is a median of three, as the test may have paused.
    places = test.life * (np.array([0.2, 0.35, 0.5, 0.65, 0.8]) + np.array([[-0.04], [0], [0.04]]))
    peaks, valleys = (np.median(np.interp(places, number, each), axis=0) for each in (high, low))
    # Some metals harden to the end. One high cycle is a spike, or the specimen being pulled apart.
    trend = min(peaks[2], peaks[3:].max()) + 5 * max(np.diff(peaks[:3]).min(), np.diff(peaks[2:]).min(), 0)
    late = np.sort(high[(number > 0.7 * test.life) & (number <= test.life)])
    held = np.interp(test.life * np.arange(0.04, 1, 0.04), number, high - low)
    steps = np.abs(np.diff(held))
    jumps = np.flatnonzero(
        steps[1:-1] > np.maximum(STEP * held[1:-2], 10 * np.maximum(steps[:-2], steps[2:]))
    )
    if late.size > 2 and late[-2] > (1 + RISE) * trend > 0:
        yield (
            "load-rises",
            f"the peak stress rises by {late[-2] / peaks[2] - 1:.0%} after half life, as when a crack grows "
            "outside the extensometer or the amplitude is raised. Check in --plot that the test is valid.",
        )
    elif jumps.size:
        yield (
            "load-steps",
            f"the stress amplitude steps from {held[jumps[0] + 1] / 2:.4g} to {held[jumps[0] + 2] / 2:.4g} "
            f"{work.unit}, but the whole life is counted at one amplitude. Check the record in --plot, and "
            "do not fit a test whose load was changed.",
        )
    if (law := test.relaxation) and not law.fits:
        yield (
            "relaxation-misfit",
            f"the mean stress does not follow a power law. At cycle {law.furthest:,.0f} the relaxation "
            f"exponent gives {law.fitted:.3g} {work.unit}, and the record {law.measured:.3g} {work.unit}. Do "
            "not use that exponent for --relaxation.",
        )
    softer = 1 - work.load_drop / 2
    if test.drop and 0 > valleys[4] > softer * valleys[2] and peaks[4] < softer * peaks[2]:
        yield (
            "still-softening",
            "the metal softens to the end, in compression too, so the load drops sooner than a crack would "
            "make it. Check the life in --plot, and give a larger --load-drop if it is early.",
        )


def _loop_warnings(test: ReducedTest) -> Iterator[tuple[str, str]]:
    """The (code, text) of warnings that the half-life loop may not represent the test."""
    number, at, strain = test.cycles.number, test.half_life, test.cycles.strain_amplitude
    if test.passed_over is not None:
        text = f"cycle {number[test.passed_over]:,.0f} stands out from those before and after it"
        yield "odd-cycle", f"{text}, so cycle {number[at]:,.0f} is used for half life. Check it in --plot."
    if test.loop and (missed := test.loop.missed_range) > MISSED:
        text = f"the samples miss the peaks, so the strain amplitude may be up to {missed:.0%} too low."
        yield (
            "missed-turning-points",
            f"{text} Use the machine's file of peaks, or log more samples in each cycle.",
        )
    if test.samples and 4 < test.samples < FEWEST_SAMPLES:
        text = (
            f"a cycle has only {test.samples} samples, which may miss its peaks and so lower the amplitudes."
        )
        yield (
            "missed-turning-points",
            f"{text} Use the machine's file of peaks, or log more samples in each cycle.",
        )
    if not 0.2 <= number[at] / test.life <= 0.8:
        which = "cycle with a strain" if test.cycles.has_strain[at] > test.cycles.has_strain[-1] else "cycle"
        text = f"the logged {which} nearest to half life is {number[at]:,.0f} of {test.life:,}."
        yield "far-from-half-life", f"{text} Check in --plot that the loop is stable there."
    middle = strain[(number >= 0.1 * test.life) & (number <= 0.6 * test.life) & test.cycles.has_strain]
    if middle.size > 2 and np.median(np.abs(middle / (strain[at] or math.nan) - 1)) > UNEQUAL:
        yield (
            "varying-strain",
            "the strain amplitude is not constant, so the half-life loop may not represent the test.",
        )


def _modulus_warnings(test: ReducedTest, work: ReduceWork) -> Iterator[str]:
    """The text of any warning about Young's modulus."""
    at, strain = test.half_life, test.cycles.strain_amplitude
    in_mpa = (test.modulus or math.nan) * STRESS_UNITS[work.unit]
    if work.modulus is None and (in_mpa < 4 * MODULUS_RANGE_MPA[0] or in_mpa > MODULUS_RANGE_MPA[1]):
        text = f"the loops give a modulus of {test.modulus:.4g} {work.unit}, which no structural metal has."
        yield f"{text} Check --area and the units of load and strain."
    elif test.modulus_is_rough:
        yield "the loops have too few samples near their turning points for a good modulus. Give --modulus."
    elif (
        test.modulus
        and test.initial_modulus
        and not work.modulus
        and abs(test.modulus / test.initial_modulus - 1) > UNEQUAL
    ):
        text = (
            f"the modulus is {test.modulus:.4g} {work.unit} in the loops, but {test.initial_modulus:.4g} "
            f"{work.unit} in the first loading."
        )
        yield f"{text} Check the loop in --plot, or give --modulus."
    elif test.plastic_strain_amplitude[at] < -0.1 * strain[at]:
        yield (
            "σa/E is over 10% above the strain amplitude. Check --modulus, --area and the units, and that "
            "the extensometer stayed on."
        )
