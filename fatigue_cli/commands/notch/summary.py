"""The summary of `notch`: the stress and strain at the notch root, and the life."""

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.life.summary import cycle_outcome
from fatigue_cli.report.cases import varying
from fatigue_cli.report.sections import Facts, Grid, Section
from fatigue_cli.report.summaries.accuracy import accuracy_items
from fatigue_cli.report.summaries.comparison import comparison
from fatigue_cli.report.summaries.life_facts import model_facts
from fatigue_cli.run.life_result import LifeWork
from fatigue_cli.run.result import Result


def sections(result: Result[LifeWork]) -> list[Section]:
    assessment, row = result.work.shortest.detail, result.work.shortest.row
    unit, setup = result.units["stress"], assessment.setup
    load_unit = "" if setup.input == "strain" else f" {unit}"
    cycle = ("Nominal cycle", f"{figure(row['nominal_min'])} to {figure(row['nominal_max'])}{load_unit}")
    facts = model_facts("Life at a notch", assessment, varying(result.rows), [cycle])
    labels = {
        "max_stress": f"max stress, {unit}",
        "min_stress": f"min stress, {unit}",
        "mean_stress": f"mean stress, {unit}",
        "stress_amplitude": f"stress amplitude, {unit}",
        "max_strain": "max strain",
        "strain_amplitude": "strain amplitude",
        "unloaded_residual_stress": f"stress after unloading, {unit}",
    }
    shown = [each for each in result.rows if each["material"] == row["material"]]
    by_rule = {each["notch_rule"] or "elastic": each for each in shown}
    root = Grid(
        f"For {row['material']}, which has the shortest life" if len(shown) < len(result) else "",
        ["at the notch root", *by_rule],
        [[label, *(each[key] for each in by_rule.values())] for key, label in labels.items()],
    )
    if len(result) > 1:
        return [facts, root, comparison(result, result.rows, {"cycles": "cycles", "reversals": "reversals"})]
    return [facts, root, Facts("", cycle_outcome(assessment, row) + accuracy_items(assessment, "cycles"))]
