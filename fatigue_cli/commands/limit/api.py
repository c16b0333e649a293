"""The allowable amplitude under a mean stress, for an infinite life or a given one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Unpack

from fatigue_cli.base.checks import check_choice, check_range, several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import converted
from fatigue_cli.base.units import MPA_PER_KSI
from fatigue_cli.base.warnings import Notice, codes_text
from fatigue_cli.commands.limit.constant_life import ConstantLifeWork, life_lines, life_row, line_warnings
from fatigue_cli.commands.limit.views import LimitViews
from fatigue_cli.commands.limit.work import LimitWork
from fatigue_cli.core.damage.fatigue_limit import LINES, LOCAL_YIELD, MODELS_AT_A_LIFE, Diagram
from fatigue_cli.core.materials.material import Material, MissingConstant
from fatigue_cli.methods.part import make_part, size_warnings
from fatigue_cli.methods.validity import TREATMENT_YIELDS, creep_warnings
from fatigue_cli.options.declared import ALL, Options
from fatigue_cli.options.keywords import LimitKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.pipeline import option_keys, stress_unit_of
from fatigue_cli.run.result import OptionKeys, Result, Row, by_column

STRONGEST_KSI = 175  # the steels behind Little's line
MILDEST_KT = 1.5  # below this, a notch root yields sooner than 1.5·Sy
TABLE_STEPS = 10


class FatigueLimit(Result[LimitWork | ConstantLifeWork], OptionKeys):
    method: str
    mean_stress: float
    allowable_amplitude: float
    regime: str
    stress_amplitude: float
    safety_factor: float
    proportional_safety_factor: float
    material: str
    kt: float
    kf: float
    size_factor: float
    cycles: float
    included_survival: float


@public
def fatigue_limit(
    material: Material,
    mean: float | str | Sequence[float | str] = (),
    *,
    amplitude: float | str | None = None,
    method: str = ALL,
    local_yield: float = LOCAL_YIELD,
    cycles: float | None = None,
    **options: Unpack[LimitKeywords],
) -> FatigueLimit:
    """The allowable amplitude for an infinite or a given life, with a row for each mean stress and method.

    Args:
        material: The card, from `load_material`.
        mean: Nominal mean stresses, in the card's unit. With none, the whole diagram and its corners.
        amplitude: A nominal stress amplitude. `safety_factor` is the allowable amplitude over it, and
            `proportional_safety_factor` is the factor on the amplitude and the mean together.
        method: The name of one line, or "all".
        local_yield: The notch root yields at this times the yield strength.
        cycles: A life. The lines are then those of the mean-stress corrections on the card's life
            curve, such as "morrow" and "swt", and the card needs no fatigue limit.
    """
    check_choice("method", method, (*LINES, *MODELS_AT_A_LIFE, ALL))
    check_range("local_yield", local_yield, lambda x: x >= 1, "1 or more: it multiplies the yield strength")
    settings = Options(**options).for_one_signal()
    unit = stress_unit_of([(material, settings)])
    means = [converted(each, "mean", "stress", unit) for each in several(mean)]
    applied: float | None = converted(amplitude, "amplitude", "stress", unit)
    for value in means:
        check_range("mean", value)
        if value < 0 and settings.loading == "torsion":
            raise InputError(
                "With --loading torsion, a mean shear is harmful in either direction. Give --mean above 0."
            )
    if applied is not None:
        check_range("amplitude", applied, lambda x: x > 0, "above 0")
        if not means:
            raise InputError(
                "A safety factor needs the mean stress too. Give --mean, with 0 for fully reversed."
            )
    if cycles is not None:
        check_range("cycles", cycles, lambda x: 1 <= x <= 1e15, "from 1 to 1e15")
        if local_yield != LOCAL_YIELD:
            raise InputError(
                "--local-yield is for Little's diagram of an infinite life. Leave one of the two options out."
            )
        lines = life_lines(material, cycles, method, settings)
        return _at_a_life(ConstantLifeWork(lines, settings, means, applied))
    if method in MODELS_AT_A_LIFE:
        raise InputError(f"--method {method} is for a finite life. Give --cycles too, such as --cycles 1e6.")
    part = make_part(material, settings, uses_curve=False)
    material = part.specimen
    if material.fatigue_limit is None and (material.sigma_f or material.stress_life):
        raise MissingConstant(
            f"The card '{material.name}' has no 'fatigue_limit', which an infinite life needs. Give --cycles "
            "1e6 for the diagram at that life, or --set fatigue_limit=VALUE."
        )
    kt = (part.notch and part.notch.kt) or part.kf
    names = [name for name, line in LINES.items() if getattr(part.material, line.strength)] or ["little"]
    diagrams = {
        name: Diagram(LINES[name], part.material, kt, part.kf, local_yield)
        for name in (names if method == ALL else [method])
    }
    work = LimitWork(
        part, settings, diagrams, means or _whole_diagram(next(iter(diagrams.values()))), applied
    )
    rows = [_row(work, name, value) for value in work.means for name in diagrams]
    return FatigueLimit(
        "limit",
        by_column(row | {"warnings": codes_text(_warnings(work, [row]))} for row in rows),
        {"stress": part.material.units, "length": "mm"},
        _warnings(work, rows),
        work=work,
        views=LimitViews,
    )


def _at_a_life(work: ConstantLifeWork) -> FatigueLimit:
    rows = [
        life_row(work, name, mean) for mean in work.asked or _steps(work.furthest_mean) for name in work.lines
    ]
    units = {"stress": work.part.material.units, "length": "mm"}
    own = [line_warnings(work, row) for row in rows]
    columns = by_column(row | {"warnings": codes_text(each)} for row, each in zip(rows, own, strict=True))
    firsts: dict[str, Notice] = {}
    warnings = tuple(dict.fromkeys(firsts.setdefault(each.code, each) for each in chain(*own)))
    return FatigueLimit("limit", columns, units, warnings, work=work, views=LimitViews)


def _steps(furthest: float) -> list[float]:
    return [furthest * step / TABLE_STEPS for step in range(TABLE_STEPS + 1)]


def _whole_diagram(diagram: Diagram) -> list[float]:
    """Even steps from 0 to the yield strength, and where the regime changes."""
    return sorted({*_steps(diagram.yield_strength), *diagram.corners()})


def _row(work: LimitWork, method: str, mean: float) -> Row:
    diagram = work.diagrams[method]
    allowable = diagram.allowable(mean)
    row = {
        "method": method,
        "mean_stress": float(mean),
        "allowable_amplitude": allowable.amplitude,
        "regime": allowable.regime,
    }
    if work.amplitude is not None:
        row |= {
            "stress_amplitude": work.amplitude,
            "safety_factor": allowable.amplitude / work.amplitude,
            "proportional_safety_factor": diagram.safety_factor(work.amplitude, mean),
        }
    row |= {"material": work.part.material.name, "kt": diagram.kt, "kf": diagram.kf} | work.part.effect_keys
    return row | option_keys(work.options, row)


def _warnings(work: LimitWork, rows: list[Row]) -> tuple[Notice, ...]:
    """The warnings about some rows of an infinite life."""
    part, diagrams = work.part, {row["method"]: work.diagrams[row["method"]] for row in rows}
    own = _diagram_warnings(replace(work, diagrams=diagrams, means=[row["mean_stress"] for row in rows]))
    peak = max(part.kf * (row["allowable_amplitude"] + abs(row["mean_stress"])) for row in rows)
    found = (*part.warnings, *(Notice(*each) for each in own))
    return (*found, *size_warnings(part, work.options), *creep_warnings(part.specimen, peak))


def _diagram_warnings(work: LimitWork) -> Iterator[tuple[str, str]]:
    material, notch = work.part.material, work.part.notch
    if any(diagram.line.author == "Little" for diagram in work.diagrams.values()):
        if material.family != "steel":
            text = f"Little's diagram is for steels, and the card '{material.name}' is not marked"
            yield "not-steel", f"{text} 'family: steel'."
        elif material.to_mpa(material.need("ultimate_strength")) > STRONGEST_KSI * MPA_PER_KSI:
            yield (
                "too-strong",
                f"Little's diagram is for steels with Su under about {STRONGEST_KSI} ksi (1,200 MPa).",
            )
    peaks = (
        line.kt * (line.allowable(mean).amplitude + abs(mean))
        for line in work.diagrams.values()
        for mean in work.means
    )
    if (work.options.treatment_factor or 1) > 1 and (peak := max(peaks)) > (
        limit := material.need("yield_strength")
    ):
        yield "treatment-yields", TREATMENT_YIELDS.format(peak, material.units, limit)
    little = work.diagrams.get("little")
    if little and notch:
        if notch.kt is None:
            yield (
                "no-kt",
                "Kt is not given, so Little's method uses Kf to find where the notch root yields. "
                "That lowers the amplitude allowed at a high mean stress. Give --kt.",
            )
        if 1 < little.kt < MILDEST_KT and little.local_yield >= LOCAL_YIELD:
            text = f"A local yield of {little.local_yield:g}·Sy is too high for Kt below 1.5."
            yield "mild-notch", f"{text} Lower --local-yield."
    if max(map(abs, work.means)) > material.need("yield_strength"):
        yield "beyond-yield", "A mean stress is beyond the yield strength, so no amplitude is allowed there."
