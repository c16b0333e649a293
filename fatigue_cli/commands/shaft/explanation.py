"""`shaft --explain`: the sum as a textbook sets it out."""

from collections.abc import Iterator
from dataclasses import replace

from fatigue_cli.commands.shaft.work import ShaftWork
from fatigue_cli.core.damage.shaft_criteria import CRITERIA
from fatigue_cli.methods.shaft import Rating
from fatigue_cli.options.declared import Options
from fatigue_cli.report.explanations.endurance import endurance_steps
from fatigue_cli.report.explanations.numbers import plain, term
from fatigue_cli.report.explanations.part import notch_lines
from fatigue_cli.report.explanations.shape import kt_lines, shape_text
from fatigue_cli.report.sections import Facts, Section, Step


def sections(work: ShaftWork) -> list[Section]:
    if not work.solve:
        steps = [*_section_steps(work.ratings[0], work.options), *map(_criterion_step, work.ratings)]
        return [Facts("The calculation", []), *steps]
    rating = max(
        work.ratings, key=lambda each: (each.shaft.diameter, each.shaft.shape and each.shaft.shape.radius)
    )
    search = [
        f"For each criterion, {work.solve} is varied until the requirement is just met.",
        f"It is shown for {rating.criterion}, which needs the largest size.",
    ]
    steps = [Step("The search", search), *_section_steps(rating, work.options), _criterion_step(rating)]
    return [Facts("The calculation", []), *steps]


def _section_steps(rating: Rating, options: Options) -> Iterator[Step]:
    shaft, notch, unit = rating.shaft, rating.shaft.part.notch, rating.shaft.card.units
    yield from endurance_steps(shaft.endurance)
    if shape := shaft.shape:
        yield Step(
            f"Kt of {shape_text(shape)}", kt_lines(shape, "bending") + kt_lines(shape, "torsion", "Kts")[1:]
        )
    kf, kfs, in_shear = plain(shaft.part.kf), plain(shaft.kfs), ""
    part = shaft.part
    if notch and shaft.keyed:  # the working is shown for the empty keyway first
        part = replace(part, notch=notch._replace(kf=1 + (notch.q or 0) * ((notch.kt or 1) - 1)))
    if notch and notch.q is not None:
        in_shear = f"1 + q(Kts − 1) = 1 + {plain(notch.q)} × ({plain(shaft.kts)} − 1) = "
    own = 1 + notch.q * (shaft.kts - 1) if notch and notch.q is not None and shaft.kts else shaft.kfs
    lines = [*(notch_lines(part, options) or ["Kf = 1"]), f"Kfs = {in_shear}{plain(own)}"]
    if shaft.keyed:
        lines += [
            f"A loaded key has Kf = 3(Su/1000 MPa)^0.38 = {plain(shaft.keyed[0])}, and Kfs = 0.56·Kf + 0.1 = "
            f"{plain(shaft.keyed[1])} (DIN 743).",
            f"The larger of each pair is taken: Kf = {kf} and Kfs = {kfs}.",
        ]
    yield Step("The notch factors", lines)
    (Ma, Mm, Ta, Tm), (Z, Zp) = rating.moments, map(plain, shaft.moduli)
    hole = " − rd²/3" if shape and shape.is_hole else ""
    lines = [f"d = {plain(shaft.diameter)} mm, Z = πd³/32{hole} = {Z} mm³, Zp = πd³/16{hole} = {Zp} mm³"]
    if unit == "ksi":
        lines.append("1 lbf·in is 0.112985 N·m, and 1 N·m/mm³ is 1000 MPa, or 145.038 ksi.")
    for symbol, bending, torque in (("σa", Ma, Ta), ("σm", Mm, Tm), ("σmax", Ma + Mm, Ta + Tm)):
        normal, shear = map(plain, shaft.nominal(bending, torque))
        lines += [
            f"M = {plain(bending)} and T = {plain(torque)} N·m, so M/Z = {normal} and T/Zp = {shear} {unit}",
            f"{symbol} = √(({kf} × {normal})² + 3({kfs} × {shear})²) = "
            + plain(shaft.von_mises(bending, torque)),
        ]
    yield Step(f"The von Mises stresses, in {unit}", lines)
    Sy, n = plain(shaft.card.yield_strength), plain(rating.yield_safety_factor)
    if shaft.card.yield_strength:
        yield Step("Yield on the first cycle", [f"n = Sy/σmax = {Sy}/{plain(rating.peak)} = {n}"])


def _criterion_step(rating: Rating) -> Step:
    criterion, line, (x, y) = CRITERIA[rating.criterion], rating.shaft.endurance, map(plain, rating.ratios)
    symbol, equivalent = "Sy" if "yield" in criterion.strength else "Su", rating.reversed_amplitude
    lines = [
        f"x = σa/Se = {x}, y = σm/{symbol} = {y}",
        f"1/n = {criterion.usage_text}, so n = {plain(rating.safety_factor)}",
        f"The equivalent reversed amplitude is σar = σa/{criterion.allowable_text} = {plain(equivalent)}",
    ]
    if rating.failure:
        lines[2] = f"The life is 0, as {rating.failure}."
    elif equivalent <= line.limit:
        lines.append("That is within Se, so the life is infinite.")
    elif equivalent <= line.short_life_strength:
        worked = f"({plain(equivalent)}/{plain(line.a)})^(1/{term(line.b)})"
        lines.append(f"N = (σar/a)^(1/b) = {worked} = {plain(rating.cycles)} cycles")
    else:
        lines.append(f"That is above f·Su, so N = (σar/Su)^(3/log f) = {plain(rating.cycles)} cycles")
    return Step(f"The safety factor and the life, by {rating.criterion}", lines)
