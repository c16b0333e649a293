"""The remaining life of a cracked part."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Unpack, cast

from fatigue_cli.base.checks import POSITIVE, check_choice, check_range, flag, several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import Written, bare_beside, converted, parse_amount, quantity
from fatigue_cli.base.shapes import parse_dimensions
from fatigue_cli.base.warnings import Notice
from fatigue_cli.commands.crack.job import CrackJob, CrackLife
from fatigue_cli.commands.crack.views import CrackViews, curve_rows
from fatigue_cli.core.fracture.geometries import Geometry
from fatigue_cli.core.fracture.growth import IGNORE, INCLUDE
from fatigue_cli.core.fracture.retardation import MODELS, Retardation
from fatigue_cli.core.materials.material import Material
from fatigue_cli.files.crack_geometry import bare_lengths, read_geometry
from fatigue_cli.files.finding import is_pattern
from fatigue_cli.files.in_memory import PathOrValues, as_program, is_mapping
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.amplitudes import cycle_between
from fatigue_cli.loads.histories import AnyHistory, as_history
from fatigue_cli.methods.crack_growth import CrackGrowth, check_crack
from fatigue_cli.options.declared import sweep_cases
from fatigue_cli.options.keywords import CrackKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.pipeline import stress_unit_of
from fatigue_cli.run.result import Row, by_column

Quantity = float | str


@public
def crack_life(
    material: Material | Sequence[Material],
    load: AnyHistory | Sequence[str | os.PathLike[str]] | None = None,
    *,
    geometry: str,
    initial: Quantity | None = None,
    final: Quantity | None = None,
    maximum: Quantity | None = None,
    minimum: Quantity | None = None,
    y_table: PathOrValues | None = None,
    retardation: str | None = None,
    compression: str | None = None,
    solve: str | None = None,
    detectable: Quantity | None = None,
    inspections: int | None = None,
    curve: bool = False,
    column: str | int | Sequence[str | int] = (),
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    batch: Callable[[CrackJob], Any] | None = None,
    **options: Unpack[CrackKeywords],
) -> CrackLife:
    """The life of a crack, why it ends, and the critical length. A length is in mm, or a text with its unit.

    Args:
        material: The card, from `load_material`, with a `fracture` section; or several, to compare them.
        load: The gross stress: a history as in `history_life`, or a program as in `block_life`. Several
            paths, a folder or a pattern make a batch.
        geometry: Such as "centre:W=152.4" or "surface:t=10,W=100,c=4".
        initial: The length a of the crack now.
        final: End the life at this length, if the part has not failed before.
        maximum: In place of `load`, the highest stress of a cycle; for "compact", a force in N.
        minimum: The lowest. Without it, the load is fully reversed.
        y_table: For the geometry "table": a path, or a mapping such as {"a (mm)": [...], "Y": [...]}.
        retardation: Such as "willenborg:Rso=3" or "wheeler:w=1.5".
        compression: "ignore" the compressive part of a cycle, or "include" it in the range.
        solve: "initial" finds the largest crack that lasts `target_life`.
        detectable: The shortest crack that an inspection is sure to find. It gives the inspection interval.
        inspections: How many must fall between that length and the end of the life. It is 2 unless given.
        curve: Give a row for each point of the length against cycles. The life is then in `details["lives"]`.
        column: A column's name or its number from 1, several of those, or "all".
        missing: "refuse" or "skip" a cell that is not a number.
        reading: How the files are written, where their content does not show that.
        batch: What runs a batch. The command line gives one that shows its progress and keeps a journal.
    """
    shape, sources = read_geometry(geometry, y_table)
    lengths = _lengths(shape, initial=initial, final=final, detectable=detectable)
    cases = sweep_cases(material, **options)
    unit, settings = stress_unit_of(cases), cases[0][1]
    _check(solve, settings.target_life, lengths, compression, inspections)
    notices = bare_lengths(shape, {flag(name): each for name, each in lengths.items()}, unit)
    lengths = {name: float(each) for name, each in lengths.items()}
    first = lengths.get("initial") or lengths.get("detectable") or max(shape.shortest, 1.0)
    size = tuple(shape.size(first).tolist())
    job = CrackJob(
        *(cases, tuple(map(str, several(column))), missing, reading or ReadOptions(), False),
        crack=CrackGrowth(shape, size, lengths.get("final"), compression, _retardation(retardation)),
        names=(("geometry", "table" if shape.lengths else geometry), ("retardation", retardation)),
        solves=bool(solve),
        detectable=lengths.get("detectable"),
        inspections=inspections or 2,
    )
    if shape.name == "compact" and (
        settings.input or Written in (type(settings.offset), type(settings.gate))
    ):
        raise InputError(
            "A compact specimen takes forces. Leave --input out, and give --offset or --gate in N."
        )
    if load is None and not batch:
        result = _constant_amplitude(job, unit, maximum, minimum)
    elif not (maximum is None and minimum is None and settings.frequency is None):
        raise InputError(
            "--max, --min and --frequency are for a constant amplitude. With a file, leave them out."
        )
    elif batch or is_batch(load):
        if curve:
            raise InputError("--curve gives the curve of one file. Name that file alone.")
        from fatigue_cli.run.batch.lives import run_batch

        result = cast(CrackLife, batch(job) if batch else run_batch(job, several(load), CrackViews))
    elif isinstance(load, str | os.PathLike) or is_mapping(load):
        result = job.life(as_program(load, "the load"), views=CrackViews)
    else:
        history: Any = load
        result = job.sweep([as_history(history, settings)], cases, views=CrackViews)
    if solve and initial is not None:
        text = "--solve initial finds the initial length, so --initial is not used."
        notices.append(Notice("unused-initial", text))
    result = result.also_warning(*notices).also_from(*sources)
    if curve:
        points = (point for each in result.work.outcomes for point in curve_rows(each))
        return replace(result.with_detail_rows(by_column(points)), details={"lives": result.rows})
    return result


def _lengths(geometry: Geometry, **given: Quantity | None) -> dict[str, float]:
    lengths = {
        name: quantity(name, value, "length", POSITIVE) for name, value in given.items() if value is not None
    }
    for name in ("initial", "detectable"):
        if name in lengths:
            check_crack(geometry, lengths[name], flag(name))
    if "final" in lengths and lengths["final"] <= lengths.get("initial", 0):
        raise InputError(
            f"--final is {lengths['final']:g} mm, but must be longer than --initial. Check both."
        )
    return lengths


def _check(
    solve: str | None,
    target: object,
    lengths: dict[str, float],
    compression: str | None,
    inspections: int | None,
) -> None:
    if solve is not None:
        check_choice("solve", solve, ["initial"])
        if target is None:
            raise InputError("--solve needs --target-life. Give that too.")
    elif lengths.keys() <= {"final"}:
        raise InputError("Give the crack's length with --initial, or find it with --solve initial.")
    if compression is not None:
        check_choice("compression", compression, [IGNORE, INCLUDE])
    if inspections is not None:
        check_range("inspections", inspections, lambda x: x >= 1 and x % 1 == 0, "a whole number, 1 or more")
        if "detectable" not in lengths:
            raise InputError("--inspections needs --detectable. Give that too.")


def _retardation(text: str | None) -> Retardation | None:
    if text is None:
        return None
    values = parse_dimensions("retardation", text, MODELS, plain=Retardation._fields).values
    if not (values.get("Rso", 2) > 1 and 0 <= values.get("w", 0) <= 10):
        raise InputError(f"--retardation {text}: Rso must be above 1, and w from 0 to 10.")
    return Retardation(**values)


def is_batch(load: Any) -> bool:
    """Whether `load` is a folder, a pattern, or a list of paths."""
    if isinstance(load, str | os.PathLike):
        return os.path.isdir(load) or is_pattern(os.fspath(load))
    return isinstance(load, list | tuple) and bool(load) and isinstance(load[0], str | os.PathLike)


def cyclic_load(name: str, value: Quantity, geometry: Geometry, stress_unit: str) -> float:
    """--max or --min: a stress in `stress_unit`, or for a compact specimen a force in N."""
    kind = "force" if geometry.name == "compact" else "stress"
    return float(quantity(name, value, kind, stress_unit=stress_unit))


def mixed_loads(geometry: Geometry, stress_unit: str, **loads: Quantity | None) -> list[Notice]:
    kind, unit = ("force", "N") if geometry.name == "compact" else ("stress", stress_unit)
    return [*bare_beside({name: converted(x, name, kind, stress_unit) for name, x in loads.items()}, unit)]


def _constant_amplitude(
    job: CrackJob, unit: str, maximum: Quantity | None, minimum: Quantity | None
) -> CrackLife:
    options, geometry = job.cases[0][1], job.crack.geometry
    if maximum is None:
        raise InputError("Give a history or a program, or a constant amplitude with --max and --min.")
    of_files = {"column": job.columns, "missing": job.missing != "refuse", "unit": options.unit}
    of_files |= {"gate": options.gate, "input": options.input not in (None, "stress")}
    for name, value in (of_files | vars(job.reading) | options.steps).items():
        if value is not None and value is not False and value != ():
            raise InputError(f"{flag(name)} is for a history, not a constant amplitude. Leave it out.")
    lowest = None if minimum is None else cyclic_load("min", minimum, geometry, unit)
    load, high, low = cycle_between(cyclic_load("max", maximum, geometry, unit), lowest, options, unit)
    service = load.service._replace(length=parse_amount(options.block_length or ""))
    if service.duration and service.seconds != service.duration:
        raise InputError("--frequency and --block-length both give the time of one cycle. Give only one.")
    load = replace(load, service=service)

    def allowable(scale: float) -> Row:
        loads = [scale * each + (options.offset or 0.0) for each in (high, low)]
        return {"allowable_max": max(loads), "allowable_min": min(loads)}

    notices = mixed_loads(geometry, unit, max=maximum, min=minimum)
    return job.result(((load, case) for case in job.cases), CrackViews, allowable).also_warning(*notices)
