"""The summary of a life under vibration."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.vibration.work import excitation_items, time_words
from fatigue_cli.core.damage.model import ERROR, OK
from fatigue_cli.core.spectral.moments import SPECTRAL_METHODS
from fatigue_cli.methods.spectral import SpectralAssessment
from fatigue_cli.report.cases import varying
from fatigue_cli.report.sections import Facts, Grid, Items, Section
from fatigue_cli.report.summaries.comparison import comparison
from fatigue_cli.report.summaries.life_facts import (
    ALL_ROWS,
    MOST_ROWS,
    life_text,
    model_facts,
    requirement_items,
    service_lives,
)
from fatigue_cli.run.life_result import LifeWork
from fatigue_cli.run.pipeline import Outcome
from fatigue_cli.run.result import Result, Row


def setting_facts(found: SpectralAssessment, differing: Sequence[str] = ()) -> Facts:
    """The load and the models. What differs between rows is left to the table."""
    excitation, options, name = found.vibration.excitation, found.setup.options, found.evaluator.name
    more = [] if "column" in differing else excitation_items(excitation, options)
    more += [("Spectral method", name)] if name and "spectral_method" not in differing else []
    if (mean := float(found.loops.mean_stress[0])) and not differing:
        more.append(("Mean stress", f"{figure(mean)} {found.setup.material.units} (local stress)"))
    return model_facts(f"Life under {excitation.place if name else 'a sine'}", found, differing, more)


def outcome_items(outcome: Outcome[Any]) -> Items:
    """The stress at a site, its life, and how far to trust that."""
    found: SpectralAssessment = outcome.detail
    row, unit, options = outcome.row, found.setup.material.units, found.setup.options
    if moments := found.vibration.moments:
        local = f", and {figure(found.rms)} {unit} at the notch" * (found.setup.part.kf != 1)
        crossings, peaks = figure(moments.zero_crossing_rate), figure(moments.peak_rate)
        items = [
            ("RMS stress", f"{figure(row['rms'])} {unit}{local}"),
            ("Rates", f"{crossings} upward zero crossings and {peaks} peaks per second"),
            ("Irregularity", f"{figure(moments.irregularity)}, where a narrow band has 1"),
        ]
    else:
        items = [("Largest amplitude", f"{figure(found.loops.stress_amplitude.max())} {unit} (local stress)")]
    if options.duration:
        spent = ", so the part does not last" * (row["repeats"] < 1)
        items.append(("Damage", f"{figure(row['damage'])} in {time_words(row['duration'])}{spent}"))
    items.append(("Life", life_text(row, " = ".join(service_lives(row).values()))))
    counted = f"repeats of {time_words(row['duration'])}" if options.duration else "hours"
    items += requirement_items(row, found.setup, counted)
    if moments and row["status"] == OK:
        others = (name for name in SPECTRAL_METHODS if name != found.evaluator.name)
        lives = (f"{name} gives {figure(found.evaluator.hours_by(name, outcome.life))}" for name in others)
        items.append(("Other methods", " and ".join(f"{life} hours" for life in lives)))
    return items


def sections(result: Result[LifeWork]) -> list[Section]:
    outcome: Outcome[Any] = result.work.shortest
    facts = setting_facts(outcome.detail, varying(result.rows))
    return [
        facts,
        _ranking(result, result.rows, MOST_ROWS) if len(result) > 1 else Facts("", outcome_items(outcome)),
    ]


def _ranking(result: Result, rows: list[Row], most: int) -> Grid:
    columns = {"rms": f"RMS\n{result.units['stress']}", "damage": "damage", "hours": "life\nhours"}
    note = f"The {most} shortest of {len(rows):,}. {ALL_ROWS}" if len(rows) > most else ""
    shown = {key: heading for key, heading in columns.items() if key in result.columns}
    return comparison(
        result, sorted(rows, key=itemgetter("hours"))[:most], shown, "Shortest lives first", note
    )


def batch_sections(result: Result[Any], most: int) -> list[Section]:
    rows, errors = ([row for row in result.rows if (row["status"] == ERROR) == bad] for bad in (False, True))
    found: list[Section] = [Facts(f"Life under {result.work.files:,} files", [])]
    if worst := result.work.shortest:
        facts = setting_facts(worst.work.shortest.detail, [*varying(rows), "column"])
        found = [facts._replace(title=found[0].title), _ranking(result, rows, most)]
    note = f"And {len(errors) - most:,} more. {ALL_ROWS}" if len(errors) > most else ""
    return found + [Grid("Errors", ["message"], [[row["message"]] for row in errors[:most]], note)] * bool(
        errors
    )
