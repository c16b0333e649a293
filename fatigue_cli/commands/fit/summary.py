"""The fitted constants, how far to trust them, and how the table was read."""

from collections import defaultdict
from collections.abc import Sequence

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.fit.rows import LINE_KEYS, FitWork, design_points, fit_row, laws
from fatigue_cli.core.fitting.fit import REGRESSIONS, FatigueFit
from fatigue_cli.core.fitting.knee import KneeFit
from fatigue_cli.core.fitting.tension_end import BREAK, LAST_POINT, UNLOADING
from fatigue_cli.core.materials.material import Material
from fatigue_cli.files.lab.fatigue_tests import FatigueTable
from fatigue_cli.files.lab.reading import Reading
from fatigue_cli.files.source import line_name
from fatigue_cli.report.card_text import CONSTANTS, unit_of
from fatigue_cli.report.sections import Facts, Grid, Section
from fatigue_cli.run.result import Result, Row

EQUATIONS = {
    "cyclic": "σa = K′·εpa^n′",
    "elastic": "σa = σf′·(2N)^b",
    "plastic": "εpa = εf′·(2N)^c",
    "work": "σa = D′·Wf^d",
    "cycle_work": "ΔWp = H·(2N)^h",
    "total": "εa = A·(2N)^a",
    "monotonic": "σ = K·εp^n",
}
ENDS = {
    BREAK: "the specimen broke",
    UNLOADING: "the test was stopped and unloaded",
    LAST_POINT: "it shows no break",
}
MOST_SHOWN = 20


def sections(result: Result[FitWork]) -> list[Section]:
    work = result.work
    row = fit_row(work)
    parts: list[Section] = [
        readings_grid(each.source.path, each.readings) for each in (work.table, work.record) if each
    ]
    parts += [grid for grid in (_constants(work, row), _lines(work, row)) if grid.rows]
    if work.table and work.fatigue:
        parts += [_life_curve(work.fatigue, row), *_special_tests(work.table, work.fatigue)]
    if work.fatigue and work.fatigue.knee:
        parts.append(_knee(work.fatigue.knee, work, row))
    if work.design:
        parts.append(_design(work))
    if work.tension and (work.tension.yield_strength or work.tension.is_brittle):
        parts.append(_tension(work, row))
    if "true_stress" in result.columns:
        parts.append(_curve(result))
    return parts


def stated_constants(material: Material, keys: Sequence[str]) -> str:
    """Those of `keys` that were found, as in 'E 200,000 MPa, b -0.1'."""
    return ", ".join(
        f"{CONSTANTS[key].symbol} {figure(float(value))} {unit_of(key, material.units)}".strip()
        for key in keys
        if (value := getattr(material, key)) is not None
    )


def verdict_text(result: Result[FitWork]) -> str:
    """What the tests come to, for the top of a report."""
    work = result.work
    row, sentences = fit_row(work), []
    if constants := stated_constants(work.material, ("sigma_f", "b", "epsilon_f", "c", "K", "n")):
        sentences.append(f"The fatigue tests give {constants}.")
    if knee := work.fatigue and work.fatigue.knee:
        limit = f"{figure(knee.limit)} {work.material.units}"
        sentences.append(f"The endurance limit is {limit}, and the slope above it is {figure(knee.slope)}.")
    if row.get("tested_reversals_low"):
        low, high = (figure(row[f"tested_reversals_{end}"]) for end in ("low", "high"))
        sentences.append(f"The fit rests on lives from {low} to {high} reversals.")
    strengths = ("E", "yield_strength", "ultimate_strength", "monotonic_K", "monotonic_n")
    if work.tension and (constants := stated_constants(work.material, strengths)):
        sentences.append(f"The tension test gives {constants}.")
    return " ".join(sentences) or "These tests give no constants for a card."


def readings_grid(path: str, readings: Sequence[Reading]) -> Grid:
    """What each column of a lab's file was read as, and in which unit."""
    rows = [
        [each.column, each.heading[:60], (each.role or "not used").replace("_", " "), each.unit or ""]
        for each in readings
        if each.role or len(readings) <= MOST_SHOWN
    ]
    return Grid(f"How {path} was read", ["column", "heading", "read as", "unit"], rows)


def _constants(work: FitWork, row: Row) -> Grid:
    rows = [
        [
            *CONSTANTS[key][::-1],
            *(row[key], row[f"{key}_low"], row[f"{key}_high"], row.get(f"{key}_derived") or ""),
            unit_of(key, work.material.units),
        ]
        for name in laws(work.fatigue, work.tension)
        for key in LINE_KEYS[name]
        if row[key] is not None
    ]
    note = f"By {REGRESSIONS[work.fatigue.regress]}." if work.fatigue else ""
    if work.fatigue and work.fatigue.split:
        note = "The first four constants are fitted together, with the life dependent."
        note += "\nA dash is a side on which the tests set no bound."
    if any(each[5] for each in rows):
        note += "\nA derived value is the one that the other constants imply."
    level = f"{figure(100.0 * work.confidence)}%"
    headings = ["constant", "", "fitted", f"lower\n{level}", f"upper\n{level}", "derived", "unit"]
    return Grid("Constants", headings, rows, note.strip())


def _lines(work: FitWork, row: Row) -> Grid:
    rows = [
        [
            name.replace("_", " "),
            EQUATIONS[name],
            row[f"{name}_points"],
            law.r_squared,
            row.get(f"{name}_log_life_sd"),
            _straight(row.get(f"{name}_linearity_p")),
        ]
        for name, law in laws(work.fatigue, work.tension).items()
        if law
    ]
    return Grid(
        "Lines",
        ["line", "equation", "points", "R²", "scatter of\nlog10 life", "straight, by\nASTM E739"],
        rows,
    )


def _straight(p: float | None) -> str | None:
    return None if p is None else f"{'yes' if p >= 0.05 else 'no'}, p = {figure(p, 2)}"


def _knee(knee: KneeFit, work: FitWork, row: Row) -> Facts:
    unit = work.material.units

    def interval(key: str) -> str:
        ends = (row[f"{key}_low"], row[f"{key}_high"])
        low, high = ("no bound" if end is None else figure(end) for end in ends)
        return f"{figure(100.0 * work.confidence)}%: {low} to {high}"

    origin = (
        "assumed from the scatter in life" if knee.endurance.assumed_sd else "from the failures and run-outs"
    )
    items = [
        ("slope k", f"{figure(knee.slope)} ({interval('slope')}), from {row['slope_points']} failures"),
        ("endurance limit", f"{figure(knee.limit)} {unit} ({interval('fatigue_limit')}), an amplitude"),
        ("scatter of the limit", f"{figure(knee.limit_sd)} in log10 stress, {origin}"),
        ("knee", f"{figure(knee.cycles)} cycles"),
    ]
    if work.design:
        limit = f"{figure(work.design_limit)} {unit}" if work.design_limit else "none: the tests set no bound"
        items.append((f"{work.design.name} limit", limit))
    return Facts("S-N curve with a knee", items)


def _design(work: FitWork) -> Grid:
    design = work.design
    assert design
    unit = work.material.units if design.quantity == "stress_amplitude" else "mm/mm"
    headings = [
        f"{design.quantity.replace('_', ' ')}\n{unit}",
        "median\ncycles",
        "design\ncycles",
        "tolerance\nfactor",
    ]
    note = (
        f"With {figure(100 * design.confidence)}% confidence, {figure(100 * design.survival)}% of specimens "
        "outlive the design life."
    )
    rows = [list(point.values()) for point in design_points(design)]
    return Grid(f"Design curve {design.name}", headings, rows[::4], note)


def _life_curve(fit: FatigueFit, row: Row) -> Facts:
    items = []
    if row["transition_reversals"] is not None:
        items.append(("transition life", f"{figure(row['transition_reversals'])} reversals"))
    if fit.tested_reversals:
        items.append(("tested lives", " to ".join(map(figure, fit.tested_reversals)) + " reversals"))
    if fit.scatter and (sd := row["log_life_sd"]):
        about = {"curve": "the whole curve", "knee": "the line"}.get(
            fit.scatter.about, f"the {fit.scatter.about} line"
        )
        items.append(("scatter", f"{figure(sd)} in log10 life, of {row['specimens']} failures about {about}"))
    if row["runouts"]:
        fate = f"left out; --regress likelihood{'' if 'plastic' in fit.lines else ' or --knee'} uses them"
        if fit.knee or fit.regress == "likelihood":
            fate = "used for the endurance limit" if fit.knee else "taken as lower bounds"
        items.append(("run-outs", f"{row['runouts']}, {fate}"))
    for key, source in (("stress_amplitude", "E·(εa − εpa)"), ("plastic_strain_amplitude", "εa − σa/E")):
        if count := fit.derived(key).sum():
            items.append(
                (key.removesuffix("_amplitude").replace("_", " "), f"from {source}, for {count} tests")
            )
    return Facts("Tests", items or [("tests", str(fit.specimens.runout.size))])


def _special_tests(table: FatigueTable, fit: FatigueFit) -> list[Section]:
    left_out: dict[tuple[int, str], list[str]] = defaultdict(list)
    outliers = []
    for name, line in fit.lines.items():
        for at, reason in line.left_out.items():
            left_out[at, reason].append(name.replace("_", " "))
        outliers += [[table.place(at), name, score] for at, score in line.outliers.items()]
    rows = [
        [table.place(at), "all" if len(names) == len(fit.lines) else ", ".join(names), reason]
        for (at, reason), names in sorted(left_out.items())
    ]
    grids = (
        ("Tests that are left out", ["test", "left out of these lines", "why"], rows),
        ("Suspected outliers, which are kept", ["test", "line", "standard errors off"], outliers),
    )
    return [
        Grid(title, headings, found[:MOST_SHOWN], "--format json lists the rest." * (len(found) > MOST_SHOWN))
        for title, headings, found in grids
        if found
    ]


def _tension(work: FitWork, row: Row) -> Facts:
    assert work.tension and work.record
    unit, fit = work.material.units, work.tension
    keys = (
        "E",
        "yield_strength",
        "ultimate_strength",
        "reduction_of_area",
        "fracture_ductility",
        "fracture_strength",
    )
    remarks = {
        "E": ", from the record" if fit.slope == fit.E else ", as given",
        "yield_strength": ", at 0.2% offset",
        "ultimate_strength": f", at a strain of {figure(fit.uniform_strain)}" if fit.uniform_strain else "",
        "fracture_strength": f", from {figure(fit.breaking_stress)} {unit} at the break;\n"
        "not corrected for necking",
    }
    items = [
        (CONSTANTS[key].meaning, f"{figure(row[key])} {unit_of(key, unit)}".strip() + remarks.get(key, ""))
        for key in keys
        if row[key] is not None
    ]
    if fit.reduction_of_area is None and fit.end.kind == BREAK:
        items.append(("fracture properties", "give --reduction-of-area for them"))
    path, lines = work.record.source.path, work.record.lines
    if fit.end.last_strain < fit.end.last:
        items.append(("extensometer", f"came off after {line_name(path, lines[fit.end.last_strain])}"))
    items.append(("end of the record", f"{line_name(path, lines[fit.end.last])}: {ENDS[fit.end.kind]}"))
    return Facts(
        "Tension test", items + [("under cycling", row["cyclic_behaviour"])] * bool(row["cyclic_behaviour"])
    )


def _curve(result: Result[FitWork]) -> Grid:
    rows = [list(row.values()) for row in result.rows if row["true_stress"] is not None]
    unit = result.units["stress"]
    headings = [
        "sample",
        "strain",
        f"stress\n{unit}",
        "true\nstrain",
        f"true stress\n{unit}",
        "true plastic\nstrain",
    ]
    step = -(-len(rows) // MOST_SHOWN)
    return Grid("Up to necking", headings, rows[::-step][::-1], "--format csv gives every point.")
