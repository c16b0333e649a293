"""A material's constants, from a lab's fatigue tests and its tension test."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fatigue_cli.base.errors import InputError, suggestion
from fatigue_cli.base.quantities import converted
from fatigue_cli.base.warnings import Notice, grouped
from fatigue_cli.commands.fit.card import fitted_material as fitted_material
from fatigue_cli.commands.fit.keys import Fitted
from fatigue_cli.commands.fit.review import review_fatigue, review_tension
from fatigue_cli.commands.fit.rows import FitWork as FitWork
from fatigue_cli.commands.fit.rows import fit_columns, fit_details, fitted_constants
from fatigue_cli.commands.fit.views import FitViews
from fatigue_cli.commands.material.derived_values import stress_units
from fatigue_cli.commands.material.estimate import refuse_impossible
from fatigue_cli.core.fitting.design import design_curve
from fatigue_cli.core.fitting.fit import REGRESSIONS, FatigueFit, fit_specimens
from fatigue_cli.core.fitting.tension import TensionFit, fit_tension_record
from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.core.materials.material import CARD_KEYS, FAMILIES, Material
from fatigue_cli.core.materials.plausibility import impossibilities, unusual_values
from fatigue_cli.files.in_memory import PathOrValues, as_file
from fatigue_cli.files.lab import fatigue_tests, tension_test
from fatigue_cli.files.lab.fatigue_tests import FatigueTable, read_fatigue_tests
from fatigue_cli.files.lab.tension_test import TensionTable, read_tension_test
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.options.public import public


@public
def fit_material(
    tests: PathOrValues | None = None,
    *,
    modulus: float | str | None = None,
    regress: str = "amplitude",
    min_plastic_strain: float = 0.0,
    confidence: float = 0.95,
    columns: Mapping[str, str] | None = None,
    strain_unit: str | None = None,
    stress_unit: str | None = None,
    family: str | None = None,
    tension: PathOrValues | None = None,
    area: float | str | None = None,
    gauge_length: float | str | None = None,
    reduction_of_area: float | None = None,
    breaking_stress: float | str | None = None,
    curve: bool = False,
    reading: ReadOptions | None = None,
    knee: bool = False,
    survival: float | None = None,
    runout: float | None = None,
) -> Fitted:
    """Fit a material's constants to its fatigue tests, its tension test, or both.

    The result has one row, or one for each temperature where the table has a column of temperatures.

    Args:
        tests: A table of fully reversed, constant-amplitude tests, such as `reduce_records` gives.
            It is a path, or a mapping of headings to columns.
        modulus: Young's modulus, in the unit of the results. By default, the tension test's or table's.
        regress: What least squares takes as dependent, "amplitude" or "life"; or "likelihood", which also
            uses the run-outs.
        min_plastic_strain: Tests with no larger a plastic strain amplitude, as a fraction, stay out of the
            plastic lines.
        confidence: Of the intervals and of the design curve, as a fraction.
        columns: A role's column where the headings do not give it, as in {"cycles": "life"}.
        strain_unit: Of strains whose headings give none: "fraction", "%" or "microstrain".
        stress_unit: "MPa" or "ksi": of the results, and of stresses whose headings give none.
        family: The kind of metal, such as "steel", for the card.
        tension: The record of a tension test, as a path or a mapping of headings to columns.
        area: The tension specimen's section in mm², for a record of force.
        gauge_length: In mm, for a record of extension.
        reduction_of_area: At the break, as a fraction.
        breaking_stress: The engineering stress at the break, in the unit of the results.
        curve: Give a row for each point of the design curve, or else of the tension test.
        reading: How the files are written, where that cannot be worked out.
        knee: Also fit an S-N curve with a knee and an endurance limit. It needs run-outs.
        survival: Also give the design curve that this share of specimens outlive, as a fraction.
        runout: The cycles at which unbroken tests were stopped. A test that reached them is a run-out.
    """
    choices, options = columns or {}, reading or ReadOptions()
    section, length = converted(area, "area", "area"), converted(gauge_length, "gauge_length", "length")
    tension_only = {
        "area": section,
        "gauge-length": length,
        "reduction-of-area": reduction_of_area,
        "breaking-stress": converted(breaking_stress, "breaking_stress", "stress"),
    }
    _check_inputs(tests is not None, tension is not None, choices, tension_only)
    _check_curves(tests is not None, tension is not None, curve, knee, survival)
    _check_settings(regress, min_plastic_strain, confidence, family)
    if runout is not None and (tests is None or not runout >= 1):
        raise InputError(
            "--runout needs a table of fatigue tests, and a count of 1 or more cycles, such as 1e7."
        )
    tables = (
        []
        if tests is None
        else read_fatigue_tests(
            as_file(tests, "the tests"), choices, strain_unit, stress_unit, options, runout
        )
    )
    if tables[1:] and (tension is not None or curve):
        raise InputError(
            f"--{'curve' if curve else 'tension'} is for one temperature, and the tests are at several. Put "
            "each temperature in a file of its own."
        )

    def fit_series(table: FatigueTable | None) -> Fitted:
        record = fatigue = monotonic = None
        unit = stress_unit or (table.stress_unit if table else None)
        if tension is not None:
            record = read_tension_test(
                as_file(tension, "the tension test"), choices, strain_unit, unit, options, section, length
            )
            unit = record.stress_unit
        E = converted(modulus, "modulus", "stress", unit or "MPa")
        material = Material(units=unit or "MPa", family=family, E=E, reduction_of_area=reduction_of_area)
        refuse_impossible(material)
        warnings = [warning for each in (table, record) if each for warning in each.warnings]
        if record:
            at_break = converted(breaking_stress, "breaking_stress", "stress", material.units)
            monotonic = _fit_tension(record, material, at_break, confidence, curve)
            warnings += review_tension(record, monotonic, table.temperature if table else None)
            material = replace(material, E=monotonic.E)
            if table and table.modulus and not E and abs((monotonic.E or 0) / table.modulus - 1) > 0.1:
                text = (
                    f"The tension test's modulus is used, but it is over 10% from the {table.modulus:,.0f} "
                    f"{unit} of the fatigue tests, so lives may be very wrong. If the temperatures differ, "
                    "leave --tension out. Otherwise give --modulus."
                )
                warnings.append(Notice("moduli-differ", text))
        if table:
            material = replace(material, E=material.E or table.modulus, temperature=table.temperature)
            try:
                fatigue = fit_specimens(
                    table.specimens, material.E, regress, min_plastic_strain, confidence, knee
                )
            except InputError as error:
                raise InputError(f"{table.source.path}: {error}") from error
            _refuse_empty(table, fatigue)
            warnings += review_fatigue(table, fatigue)
        constants = fitted_constants(fatigue, monotonic)
        material = replace(material, **{key: value for key, value in constants.items() if key in CARD_KEYS})
        if fatigue:
            listed: dict[str, Any] = fatigue.card_tests(material.log_life_sd, material.stress_life_sd)
            material = replace(material, tested_reversals=fatigue.tested_reversals, **listed)
        if fatigue and (found := fatigue.knee):
            with_knee = KneeCurve(found.limit, found.cycles, found.slope, limit_cycles=found.cycles)
            material = replace(material, stress_life=with_knee)
        if material.d is not None and material.d >= 0:  # an impossible d would block the whole card
            text = "The work to failure does not grow as the stress falls, so the card gets no D′ or d."
            warnings.append(Notice("rising-work-line", text))
            material = replace(material, D=None, d=None)
        work = FitWork(material, table, fatigue, record, monotonic, confidence, unit is not None)
        work = work if survival is None else _with_design(work, survival)
        if unit is None and (material.E or material.sigma_f or material.K or material.fatigue_limit):
            text = "No heading gives the unit of stress, so MPa is assumed. Give --stress-unit."
            warnings.append(Notice("assumed-unit", text))
        faults = list(impossibilities(material)) or unusual_values(material)
        warnings += [
            Notice("unusual-constant", f"In the fit, {key} {message}", key) for key, message in faults
        ]
        sources = tuple(each.source for each in (table, record) if each)
        units, details = stress_units(material.units), fit_details(work)
        return Fitted(
            "fit",
            fit_columns(work, curve)
            | ({} if material.temperature is None or curve else {"temperature": [material.temperature]}),
            units,
            grouped(warnings),
            sources,
            details=details,
            work=work,
            views=FitViews,
        )

    if len(tables) < 2:
        return fit_series(tables[0] if tables else None)
    from fatigue_cli.commands.fit.temperatures import at_each_temperature

    return at_each_temperature(tables, fit_series, one_modulus=modulus is not None)


def _with_design(work: FitWork, survival: float) -> FitWork:
    assert work.fatigue and work.table
    scatter, knee = work.fatigue.scatter, work.fatigue.knee
    if scatter is None:
        raise InputError(
            f"{work.table.source.path}: a design curve needs the scatter in life, and so three or more "
            "failures. Add tests, or leave --survival out."
        )
    limit = knee.endurance.bound(survival, work.confidence) if knee else None
    lowest = limit if scatter.about == "knee" else None
    return replace(
        work, design=design_curve(scatter.trend, survival, work.confidence, lowest), design_limit=limit
    )


def _check_inputs(
    has_tests: bool, has_tension: bool, choices: Mapping[str, str], sizes: Mapping[str, float | None]
) -> None:
    if not (has_tests or has_tension):
        raise InputError("Give a table of fatigue tests, or --tension FILE, or both.")
    roles = fatigue_tests.ROLES * has_tests + tension_test.ROLES * has_tension
    for role in choices:
        if role not in roles:
            raise InputError(
                f"--column {role}=…: that is not a role in the tables given. {suggestion(role, roles)}"
            )
    given = {option: value for option, value in sizes.items() if value is not None}
    if not has_tension and given:
        raise InputError(f"--{next(iter(given))} is for a tension test. Add --tension FILE.")
    for option, value in given.items():
        if not value > 0:
            raise InputError(f"--{option} is {value:g}, but must be above 0.")


def _check_curves(
    has_tests: bool, has_tension: bool, curve: bool, knee: bool, survival: float | None
) -> None:
    if not has_tests and (knee or survival is not None):
        raise InputError(f"--{'knee' if knee else 'survival'} is for fatigue tests. Give a table of them.")
    if survival is not None and not 0.5 <= survival < 1:
        raise InputError(f"--survival is {survival:g}, but must be from 0.5 to under 1. Write 90% or 0.9.")
    if curve and has_tension == (survival is not None):
        raise InputError(
            "--curve gives the points of one curve. Give either --tension FILE for the tension test's, or "
            "--survival for the design curve's."
        )


def _check_settings(regress: str, min_plastic_strain: float, confidence: float, family: str | None) -> None:
    if regress not in REGRESSIONS:
        raise InputError(f"--regress cannot be '{regress}'. {suggestion(regress, REGRESSIONS)}")
    if family is not None and family not in FAMILIES:
        raise InputError(f"'{family}' is not a family. {suggestion(family, FAMILIES)}")
    if not min_plastic_strain >= 0:
        raise InputError(f"--min-plastic-strain is {min_plastic_strain:g}, but must be 0 or more.")
    if not 0.5 <= confidence < 1:
        remedy = "Write 95% or 0.95."
        raise InputError(f"--confidence is {confidence:g}, but must be from 0.5 to under 1. {remedy}")


def _fit_tension(
    record: TensionTable, m: Material, breaking_stress: float | None, confidence: float, curve: bool
) -> TensionFit:
    try:
        fit = fit_tension_record(
            record.strain, record.stress, m.E, m.reduction_of_area, breaking_stress, confidence
        )
    except InputError as error:
        raise InputError(f"{record.source.path}: {error}") from error
    if fit.no_yield and not (curve or fit.is_brittle):
        raise InputError(f"{record.source.path}: {fit.no_yield}")
    if fit.slope and (any(impossibilities(replace(m, E=fit.E))) or 20 * fit.slope < (fit.E or 0)):
        raise InputError(
            f"{record.source.path}: an elastic slope of {fit.slope:.4g} {m.units} cannot be the modulus. "
            "Check the units, any --area and --gauge-length, and that the strain is from an extensometer."
        )
    return fit


def _refuse_empty(table: FatigueTable, fit: FatigueFit) -> None:
    if not fit.knee and not any(line.law for line in fit.lines.values()):
        reasons = sorted({reason for line in fit.lines.values() for reason in line.left_out.values()})
        left_out = f" Some are left out: {', '.join(reasons)}." if reasons else ""
        problem = f"a line needs failures at two or more levels.{left_out} Add tests."
        if not fit.lines:
            problem = "no row has both values of any line. " + (
                "Add columns." if fit.E else "Give --modulus."
            )
        raise InputError(f"{table.source.path}: nothing can be fitted: {problem}")
