"""The safety factors and the life of a round shaft, or the size that it needs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Unpack

from fatigue_cli.base.checks import Range, check_choice, check_range, flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import Written, bare_beside, quantity
from fatigue_cli.base.warnings import Notice, grouped
from fatigue_cli.commands.shaft.sizing import LARGEST, SMALLEST, solve_size
from fatigue_cli.commands.shaft.views import ShaftViews
from fatigue_cli.commands.shaft.work import ShaftWork
from fatigue_cli.core.damage.shaft_criteria import CRITERIA
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.shapes import DIAMETERS, Shape
from fatigue_cli.core.materials.shigley import HOTTEST
from fatigue_cli.core.materials.temperature import ROOM
from fatigue_cli.core.plasticity.loops import LoadBlock
from fatigue_cli.loads.amplitudes import one_cycle
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.part import bare_lengths, check_card, factor_warnings, holds_factor, in_service
from fatigue_cli.methods.shaft import Moments, Rating, Shaft, ShaftEvaluator
from fatigue_cli.methods.shaped_notch import read_shape
from fatigue_cli.options.declared import ALL, Options
from fatigue_cli.options.keywords import ShaftKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.life_result import LifeResult
from fatigue_cli.run.pipeline import Requirements, RowLayout, outcome_of
from fatigue_cli.run.result import Row, by_column, known

ROUNDING = 1 - 1e-7  # a size that was solved for must pass its own check
_USED_CONSTANTS = ("family", "temperature", "ultimate_strength", "yield_strength", "fatigue_limit")
_AMPLITUDE = Range(lambda x: 0 <= x <= 1e12, "from 0 to 1e12 N·m")
_MEAN = Range(lambda x: abs(x) <= 1e12, "within 1e12 N·m of 0")


class ShaftLife(LifeResult[ShaftWork]):
    d: float | None
    r: float | None
    endurance_limit: float
    stress_amplitude: float
    mean_stress: float
    max_stress: float
    safety_factor: float
    yield_safety_factor: float | None
    required_safety_factor: float
    cycles: float
    reliability_factor: float
    limit_estimated: bool


@public
def shaft_life(
    material: Material,
    bending_amplitude: float | str = 0.0,
    *,
    bending_mean: float | str = 0.0,
    torque_amplitude: float | str = 0.0,
    torque_mean: float | str = 0.0,
    mean_model: str = ALL,
    safety_factor: float | None = None,
    solve: str | None = None,
    **options: Unpack[ShaftKeywords],
) -> ShaftLife:
    """The safety factors and the life of a solid round shaft, with a row for each criterion.

    A moment is a number in N·m, or a text with its unit such as "1200lbf.in".

    Args:
        material: The card, from `load_material`. It needs Su and Sy, and a fatigue limit if not a steel.
        bending_amplitude: The amplitude of the bending moment. On a rotating shaft, that is the whole moment.
        bending_mean: A bending moment that is steady in the shaft's own material.
        torque_amplitude: The amplitude of the torque.
        torque_mean: The steady torque.
        mean_model: "goodman", "gerber", "asme-elliptic", "soderberg", or "all".
        safety_factor: The one that is required, against both fatigue and yield.
        solve: "d" or "r": find the smallest diameter or root radius for `safety_factor` or `target_life`.
    """
    check_card(material)
    settings = Options(**options)
    # A steel with no hot data gets Marin's factor kd, as far as its formula goes.
    by_kd = material.family == "steel" and not material.temperatures
    by_kd = by_kd and (material.temperature is None or ROOM[0] <= material.temperature <= ROOM[1])
    by_kd = by_kd and ROOM[1] < (settings.temperature or 0) <= HOTTEST + 1e-9
    card = in_service(material, None if by_kd else settings.temperature).in_units(settings.stress_unit)
    check_choice("mean_model", mean_model, (*CRITERIA, ALL))
    given = zip(
        Moments._fields, (bending_amplitude, bending_mean, torque_amplitude, torque_mean), strict=True
    )
    written = {
        name: quantity(name, x, "moment", _MEAN if "mean" in name else _AMPLITUDE) for name, x in given
    }
    moments = Moments(*map(abs, written.values()))
    _check(card, settings, moments, safety_factor, solve)
    shape = _shape(settings, solve)
    load = one_cycle("stress", LoadBlock.of([]), settings)
    target = Requirements.of(load, settings).target

    def rate(criterion: str, size: Shape | float) -> Rating:
        return Rating.of(Shaft.of(card, settings, size, moments.has_torque), criterion, moments)

    def measure(criterion: str, size: Shape | float) -> float:
        return rate(criterion, size).cycles if target else rate(criterion, size).safety_factor

    work, rows = ShaftWork(card, settings, [], solve, safety_factor), []
    shared = [Notice(*each, card.name) for each in _warnings(card, settings, written)]
    shared += bare_beside(written, "N·m") if card.units != "ksi" else ()  # which has its own warning
    warnings: list[str] = []
    possible = [name for name, each in CRITERIA.items() if getattr(card, each.strength)]
    for criterion in (possible or CRITERIA) if mean_model == ALL else [mean_model]:
        size, asked, sizing = shape or settings.diameter or 0.0, settings, Row()
        own: list[str] = [*shared]
        if solve:
            aim = target / ROUNDING if target else safety_factor or 0
            size, value, why = solve_size(shape, solve, partial(measure, criterion), aim)
            own += [Notice("size-at-bound", f"By {criterion}, {why}")] * bool(why)
            asked, sizing = replace(settings, target_life=None), {solve: value, "passed": value is not None}
        work.ratings.append(rating := rate(criterion, size))
        outcome = outcome_of(ShaftEvaluator(rating), load, asked, RowLayout(_keys))
        verdicts = [each.get("passed") for each in (outcome.row, sizing)]
        if safety_factor:
            sizing["required_safety_factor"] = safety_factor
            verdicts.append(rating.safety_factor >= safety_factor * ROUNDING)
        # A shaft that yields on its first cycle meets no requirement.
        if set(verdicts) != {None} and rating.yield_safety_factor < (safety_factor or 1) * ROUNDING:
            if False not in verdicts and (solve or not safety_factor):
                text = (
                    f"By {criterion} the shaft is strong enough for fatigue, but its safety factor against "
                    f"first-cycle yield is only {rating.yield_safety_factor:.3g}. Choose a larger size."
                )
                own.append(Notice("yield-governs", text))
            verdicts.append(False)
        verdict = {"passed": False not in verdicts} if set(verdicts) != {None} else {}
        outcome = replace(outcome, row=outcome.row | sizing | verdict, warnings=[*own, *outcome.warnings])
        rows.append(outcome.final_row)
        warnings += outcome.warnings
    units = {"stress": card.units, "length": "mm", "moment": "N·m"}
    failed = any(row.get("passed") is False for row in rows)
    return ShaftLife(
        "shaft", by_column(rows), units, grouped(warnings), (), failed, work=work, views=ShaftViews
    )


def _keys(life: Life[Rating]) -> Row:
    rating, shaft = life.detail, life.detail.shaft
    return {
        "material": life.models.material,
        "mean_model": rating.criterion,
        "d": float(shaft.diameter),
        "r": shaft.shape.radius if shaft.shape else shaft.part.notch and shaft.part.notch.radius,
        "kt": life.models.kt,
        "kts": shaft.kts,
        "kf": shaft.part.kf,
        "kfs": shaft.kfs,
        "endurance_limit": shaft.endurance.limit,
        "stress_amplitude": rating.amplitude,
        "mean_stress": rating.mean,
        "max_stress": rating.peak,
        "safety_factor": rating.safety_factor,
        "yield_safety_factor": known(rating.yield_safety_factor),
        "cycles": life.repeats,
        "status": life.status,
        "message": rating.failure,
        **rating.moments._asdict(),
    }


def _check(
    card: Material, options: Options, moments: Moments, required: float | None, solve: str | None
) -> None:
    if card.is_design_curve:
        raise InputError(
            f"A shaft is rated as plain metal, so the curve of '{card.name}' would be ignored. Use "
            "`fatigue life`."
        )
    if card.fatigue_limit is None and card.family not in ("steel", None):
        raise InputError(
            f"The textbook estimate of a fatigue limit is for wrought steels, and '{card.name}' is marked "
            f"'family: {card.family}'. Give --set fatigue_limit=VALUE, or use `fatigue life`."
        )
    if max(moments.bending_amplitude, moments.torque_amplitude) < 1e-9:
        raise InputError(
            "No load is cyclic. Give --bending-amplitude or --torque-amplitude. A steady bending moment on a "
            "rotating shaft is an amplitude."
        )
    if options.survival:
        check_range("survival", options.survival, lambda x: x >= 0.5, "50% or more")
    if required is not None:
        check_range("safety_factor", required, lambda x: 1e-3 <= x <= 1e3, "from 0.001 to 1000")
        card.need("yield_strength", "--safety-factor")
    if solve is not None:
        check_choice("solve", solve, ("d", "r"))
        if (required is None) == (options.target_life is None):
            raise InputError("--solve needs one target. Give --safety-factor or --target-life, and not both.")


def _shape(options: Options, solve: str | None) -> Shape | None:
    """The shape, if there is one. The dimension that is solved for may be left out of it."""
    if options.shape is None:
        if solve == "r":
            raise InputError("--solve r needs a --shape, as Kt changes with the radius. Give one.")
        if options.diameter is None and not solve:
            raise InputError(
                "Give the section: --shape, or --diameter with any --kt and --kts. Or give --solve d."
            )
        if options.diameter is not None:
            check_range(
                "diameter",
                options.diameter,
                lambda x: SMALLEST <= x <= LARGEST,
                f"from {SMALLEST} to {LARGEST:g} mm",
            )
        return None
    for name in ("diameter", "kts", *["kf"] * bool(solve)):
        if getattr(options, name) is not None:
            raise InputError(f"{flag(name)} and --shape contradict each other here. Give only one of them.")
    name = options.shape.partition(":")[0].strip().lower()
    shape = read_shape(options.shape, [DIAMETERS.get(name, "d") if solve == "d" else "r"] if solve else [])
    if shape.name not in DIAMETERS:
        raise InputError(f"--shape {shape.name} is not on a round shaft. Use one of: {', '.join(DIAMETERS)}.")
    if solve == "r" and shape.is_hole:
        raise InputError("--solve r is for the root of a shoulder, a groove or a keyway. Use --solve d.")
    return shape


def _warnings(card: Material, options: Options, moments: dict[str, float]) -> Iterator[tuple[str, str]]:
    """The warnings about what was given, which hold for every row."""
    bending, torque = (
        any(x for name, x in moments.items() if kind in name) for kind in ("bending", "torque")
    )
    used = (*_USED_CONSTANTS, *["log_life_sd", "stress_life_sd"] * bool(options.survival))
    texts = {
        "unused-constant": (unused := ", ".join(name for name in card.typed if name not in used)) != ""
        and f"--set {unused} does not change the result. A shaft is rated by Su, Sy and fatigue_limit.",
        "estimated-limit": card.fatigue_limit is None
        and "The card gives no fatigue limit, so Shigley's estimate for steels is used: half of Su, and at "
        "most 700 MPa. If you have a measured value, give --set fatigue_limit=VALUE.",
        "marin-for-steel": card.family != "steel"
        and f"The factors and the infinite life are for steels, and the card '{card.name}' is not marked "
        "'family: steel'. Another metal may fail below its endurance limit.",
        "no-yield-strength": card.yield_strength is None
        and "The material has no yield strength, so first-cycle yield is not checked, and the criteria that "
        "need Sy are left out. Give --set Sy=VALUE.",
        "no-finish": not (options.finish or options.surface_factor or holds_factor(card, "ka"))
        and "The shaft is taken as polished, which is rare. Give --finish, such as machined or ground.",
        "steady-bending": moments["bending_mean"]
        and not moments["bending_amplitude"]
        and "--bending-mean is a steady stress. If the shaft rotates, give it as --bending-amplitude.",
        "no-kts": torque
        and not (options.kts or options.shape)
        and options.notched
        and "The bending notch factor is applied to the torque too, which is conservative. Give --kts.",
        "no-kt": bending
        and options.kts
        and not options.notched
        and "--kts applies to the torque alone, so the life may be too long. Give --kt too.",
        "bare-moment": card.units == "ksi"
        and any(x and not isinstance(x, Written) for x in moments.values())
        and "The stresses are in ksi, but a moment with no unit is still in N·m. Write it like 1200lbf.in.",
    }
    yield from ((code, text) for code, text in texts.items() if isinstance(text, str))
    yield from bare_lengths(card, options)
    yield from factor_warnings(card, replace(options, diameter=1.0))  # a shaft always has a size factor
