"""The summary of `limit`: the allowable stress amplitude at each mean stress."""

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.limit.constant_life import ConstantLifeWork
from fatigue_cli.commands.limit.work import LimitWork
from fatigue_cli.core.materials.material import Material
from fatigue_cli.report.method_names import proper
from fatigue_cli.report.sections import Facts, Grid, Items, Section, Verdict, grid_of
from fatigue_cli.report.summaries.life_facts import part_items
from fatigue_cli.run.result import Result, Row

MARKS = {"fatigue": " ", "local-yield": "L", "net-yield": "N"}
MARKS |= {"past-yield": "Y", "past-ultimate": "U", "static-failure": "S"}
KEY = {
    "local-yield": "L: the amplitude is set by yielding at the notch root.",
    "net-yield": "N: the amplitude is set by yielding of the net section, Sa + |Sm| = Sy.",
    "past-yield": "Y: the peak stress, Sa + |Sm|, is above the yield strength.",
    "past-ultimate": "U: the peak stress, Sa + |Sm|, is above the ultimate strength.",
    "static-failure": "S: the mean stress alone breaks the part.",
}


def title_of(work: LimitWork | ConstantLifeWork) -> str:
    if isinstance(work, LimitWork):
        return "Fatigue limit under a mean stress"
    return f"Amplitude for a life of {figure(float(work.first.cycles))} cycles"


def sections(result: Result[LimitWork | ConstantLifeWork]) -> list[Section]:
    work = result.work
    items, title = part_items(work.part), title_of(work)
    items += _limit_items(work) if isinstance(work, LimitWork) else _life_items(work)
    methods, unit = list(dict.fromkeys(result.columns["method"])), result.units["stress"]
    if work.amplitude is None and len(methods) > 1:
        return [Facts(title, items), _side_by_side(result, methods, unit)]
    headings = {"mean_stress": f"mean\nstress\n{unit}", "method": "method"}
    headings["allowable_amplitude"] = f"allowable\namplitude\n{unit}"
    headings |= {"regime": "regime"} if set(result.columns["regime"]) != {"fatigue"} else {}
    if work.amplitude is not None:
        items.append(("Amplitude", f"{figure(work.amplitude)} {unit}"))
        headings["safety_factor"] = "safety factor\non amplitude"
        headings["proportional_safety_factor"] = "safety factor\non amplitude\nand mean"
    return [Facts(title, items), grid_of("", headings, result.rows)]


def _strengths(material: Material, **more: float | None) -> Items:
    strengths = more | {"Sy": material.yield_strength, "Su": material.ultimate_strength}
    said = ", ".join(f"{name} {figure(value)} {material.units}" for name, value in strengths.items() if value)
    return [("Strengths", said)] if said else []


def _limit_items(work: LimitWork) -> Items:
    material = work.part.material
    items = [*_strengths(material, Sn=material.fatigue_limit), ("Stresses", f"nominal, in {material.units}")]
    if (little := work.diagrams.get("little")) and little.kt > 1:
        items.append(("Local yield", f"when Kt·(Sa + Sm) reaches {figure(little.local_yield)}·Sy"))
    return items


def _life_items(work: ConstantLifeWork) -> Items:
    setup = work.first.setup
    stresses = f"{'nominal' if setup.input == 'stress' else 'true'}, in {setup.material.units}"
    stresses += ", with Neuber's rule at the notch" * bool(work.part.notch and not setup.method.elastic)
    share = f"{100 * setup.included_survival:g}% survival" if setup.included_survival else "the median life"
    return [
        *_strengths(setup.material),
        ("Stresses", stresses),
        ("Curve", f"{setup.method.name}, for {share}"),
    ]


def _side_by_side(result: Result, methods: list[str], unit: str) -> Grid:
    cells = [f"{figure(row['allowable_amplitude'])} {MARKS[row['regime']]}" for row in result.rows]
    width, means = len(methods), result.columns["mean_stress"]
    rows = [[means[at], *cells[at : at + width]] for at in range(0, len(cells), width)]
    key = "\n".join(text for regime, text in KEY.items() if regime in result.columns["regime"])
    headings = ["mean\nstress", *(name.replace("-", "-\n") for name in methods)]
    return Grid(f"Allowable stress amplitude, in {unit}", headings, rows, key)


def verdict(rows: list[Row], unit: str) -> Verdict:
    """Whether the amplitude is allowable, judged by the row with the lowest safety factor."""
    row = min(rows, key=lambda row: row["safety_factor"])
    met = row["safety_factor"] >= 1
    both = min(rows, key=lambda row: row["proportional_safety_factor"] or 0.0)
    return Verdict(
        f"The amplitude of {figure(row['stress_amplitude'])} {unit} is {'within' if met else 'NOT within'} "
        f"the allowable {figure(row['allowable_amplitude'])} {unit}, at a mean stress of "
        f"{figure(row['mean_stress'])} {unit}. The lowest safety factor is {figure(row['safety_factor'])}, "
        f"by {proper(row['method'])}, on the amplitude alone. On the amplitude and the mean together it is "
        f"{figure(both['proportional_safety_factor'] or 'not known')}, by {proper(both['method'])}.",
        met,
    )
