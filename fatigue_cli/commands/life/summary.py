"""The summaries of `life`: at a constant amplitude, under one history, and under a batch of histories."""

from collections import Counter
from operator import itemgetter
from typing import TYPE_CHECKING

from fatigue_cli.base.figures import figure
from fatigue_cli.core.damage.model import ERROR
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.report.cases import case_name, varying
from fatigue_cli.report.sections import MEAN_STRESS, Facts, Grid, Items, Section
from fatigue_cli.report.summaries.accuracy import accuracy_items
from fatigue_cli.report.summaries.comparison import comparison
from fatigue_cli.report.summaries.life_facts import (
    ALL_ROWS,
    MOST_ROWS,
    damaging_loops,
    life_text,
    model_facts,
    requirement_items,
    requirement_text,
    rule_item,
    service_text,
    signal_items,
)
from fatigue_cli.report.text import count_text
from fatigue_cli.run.life_result import LifeWork
from fatigue_cli.run.result import Result, Row, life_key

if TYPE_CHECKING:  # a single life does not wait for it to be imported
    from fatigue_cli.run.batch.lives import BatchWork

COUNTING = {
    "repeating": "rainflow, closed loops of a repeating history",
    "once": "rainflow (ASTM E1049), one pass from rest with half cycles",
}
MOST_ERRORS = 5
# Keys of a batch's rows that are results, and so do not belong among its settings.
_SHOWN_APART = {"scale_factor", "passed", "min_life", "utilisation", "warnings"}
_SHOWN_APART |= {"hours", "service_life", "service_unit"}


def amplitude_sections(result: Result[LifeWork]) -> list[Section]:
    assessment, row = result.work.shortest.detail, result.work.shortest.row
    unit, differing = result.units["stress"], varying(result.rows)
    facts = model_facts("Life at constant amplitude", assessment, differing)
    loop = [
        ("Strain amplitude", figure(row["strain_amplitude"])),
        ("Stress amplitude", f"{figure(row['stress_amplitude'])} {unit}"),
        ("Mean stress", f"{figure(row['mean_stress'])} {unit}"),
    ]
    if assessment.load.is_multiaxial:
        from fatigue_cli.report.summaries import multiaxial

        assessment = multiaxial.tensor_assessment(assessment)
        facts = facts._replace(items=multiaxial.with_criterion(facts.items, assessment, differing))
        loop += [
            ("Shear strain amplitude", figure(row["shear_strain_amplitude"])),
            ("Shear stress amplitude", f"{figure(row['shear_stress_amplitude'])} {unit}"),
            *multiaxial.outcome_items(assessment, with_plane=len(result) == 1),
        ]
    if len(result) == 1:
        accuracy = accuracy_items(assessment, "cycles")
        return [facts, Facts("", [*loop, *cycle_outcome(assessment, row), *accuracy])]
    lives = plane_columns(result) | {"cycles": "cycles", "reversals": "reversals"}
    if set(differing) <= {"criterion", "mean_model", "rule"}:
        return [Facts(facts.title, [*facts.items, *loop]), comparison(result, result.rows, lives)]
    columns = {"strain_amplitude": "strain\namplitude", "stress_amplitude": f"stress\namplitude\n{unit}"}
    return [
        facts,
        comparison(result, result.rows, columns | {"mean_stress": f"mean\nstress\n{unit}"} | lives),
    ]


def history_sections(result: Result[LifeWork]) -> list[Section]:
    assessment, row = result.work.shortest.detail, result.work.shortest.row
    differing, signal = varying(result.rows), result.work.shortest.load.history
    assert signal is not None
    most = MOST_ROWS if result.work.lists_loops else 5
    title = "Life" if row["file"] is None else f"Life under {row['file']}"
    title += "" if row["column"] is None or "column" in differing else f", {row['column']}"
    more = [rule_item(assessment), ("Counting", COUNTING[row["counting"]])]
    more += [] if "column" in differing else signal_items(signal)
    facts, outcome = model_facts(title, assessment, differing, more), []
    which = f", for the shortest life ({case_name(row, differing)})" * (len(result) > 1)
    loops = damaging_loops(assessment, f"Most damaging loops{which}", most, signal.timing)
    if assessment.load.is_multiaxial:
        from fatigue_cli.report.summaries import multiaxial

        assessment = multiaxial.tensor_assessment(assessment)
        outcome = multiaxial.outcome_items(assessment, with_plane=len(result) == 1)
        shape = outcome if differing == ["criterion"] else []
        facts = facts._replace(items=multiaxial.with_criterion(facts.items, assessment, differing) + shape)
        loops = [multiaxial.as_equivalent(grid, assessment) for grid in loops]
    if len(result) > 1:
        return [facts, _ranking(result, result.rows, MOST_ROWS), *loops]
    one = "repeat" if row["counting"] == "repeating" else "pass"
    outcome += [
        ("Cycles", f"{count_text(row['cycles_per_repeat'])} in one {one}"),
        ("Damage", f"{figure(row['damage'])} in one {one}"),
        ("Life", life_text(row, f"{figure(row['repeats'])} repeats{service_text(row)}")),
        *requirement_items(row, assessment.setup, "repeats"),
        *accuracy_items(assessment, "repeats"),
    ]
    return [facts, Facts("", outcome), *loops]


def plane_columns(result: Result) -> dict[str, str]:
    """The headings of the critical plane's angles, by key. A uniaxial result has none."""
    headings = {"plane_angle": "plane\nangle, °", "plane_tilt": "plane\ntilt, °"}
    return headings if "criterion" in result.columns else {}


def _ranking(result: Result, rows: list[Row], most: int, with_file: bool = False) -> Grid:
    ranked = sorted(rows, key=itemgetter(life_key(rows)))[:most]
    columns = plane_columns(result) | {"damage": "damage in\none repeat", "repeats": "life\nrepeats"}
    if "service_life" in result.columns:
        columns["service_life"] = f"life\n{rows[0]['service_unit']}"
    elif "hours" in result.columns:
        columns["hours"] = "life\nhours"
    if with_file and "file" not in varying(rows):
        columns = {"file": "file"} | columns
    note = f"The {most} shortest of {len(rows):,}. {ALL_ROWS}" if len(rows) > most else ""
    return comparison(result, ranked, columns, "Shortest lives first", note)


def batch_sections(result: "Result[BatchWork]", most: int = MOST_ROWS) -> list[Section]:
    """The batch's settings, its `most` shortest lives, and its errors."""
    rows = [row for row in result.rows if row["status"] != ERROR]
    errors = [row for row in result.rows if row["status"] == ERROR]
    tally = ", ".join(f"{count:,} {status}" for status, count in Counter(result.columns["status"]).items())
    items = [("Rows", tally)]
    if rows:
        labels = {"material": "Material", "input": "Load", "scale": "Scale", "kt": "Kt", "kf": "Kf"}
        labels |= {
            "notch_rule": "Notch rule",
            "method": "Method",
            "mean_model": MEAN_STRESS,
            "rule": "Damage rule",
        }
        applied = list(result.columns)[list(result.columns).index("message") + 1 :]
        labels |= {key: key.replace("_", " ").capitalize() for key in applied if key not in _SHOWN_APART}
        for key, label in labels.items():
            if len(values := {row[key] for row in rows}) == 1 and values != {None}:
                value = rows[0][key]
                text = f"{100 * value:g}%" if key.endswith(("survival", "confidence")) else figure(value)
                items += [] if (key, value) == ("scale", 1) else [(label, text)]
        if any(row["input"] != "strain" or row.get("residual_stress") for row in rows):
            items.append(("Stresses", f"in {result.units['stress']}, after any scale"))
        items.append(("Counting", COUNTING[rows[0]["counting"]]))
        if "passed" in result.columns:
            short, wanted = (
                sum(not row["passed"] for row in rows),
                requirement_text(rows[0]["min_life"], "repeats"),
            )
            items.append(("Required life", f"{wanted}: {short:,} of {len(rows):,} rows fail"))
    found: list[Section] = [Facts(f"Life under {result.work.files:,} histories", items)]
    if rows:
        found.append(_ranking(result, rows, most, with_file=True))
    if errors:
        shown = max(MOST_ERRORS, most // 4)
        note = f"And {len(errors) - shown:,} more. {ALL_ROWS}" if len(errors) > shown else ""
        found.append(Grid("Errors", ["message"], [[row["message"]] for row in errors[:shown]], note))
    return found


def cycle_outcome(assessment: Assessment, row: Row) -> Items:
    """The life at a constant amplitude, and whether it meets a target or a requirement."""
    life = life_text(
        row, f"{figure(row['cycles'])} cycles = {figure(row['reversals'])} reversals{service_text(row)}"
    )
    return [("Life", life), *requirement_items(row, assessment.setup, "cycles")]
