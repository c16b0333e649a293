"""What has moved since the baselines were stored."""

import math

from fatigue_cli.base.figures import figure
from fatigue_cli.commands.check.drift import Comparison
from fatigue_cli.commands.check.work import BaselineOutcome, Checked
from fatigue_cli.report.sections import Facts, Grid, Section
from fatigue_cli.run.result import Result

MOST_SHOWN = 12


def sections(result: Result[Checked]) -> list[Section]:
    checked = result.work
    parts: list[Section] = []
    for outcome in checked.verdicts:
        parts += _about(outcome)
    rows = [
        [each.path, each.command, len(each.comparisons), len(each.moved), _largest(each), each.status]
        for each in checked.verdicts
    ]
    title = (
        f"{'Failed' if result.failed else 'Passed'}, with a tolerance of {figure(100.0 * checked.tolerance)}%"
    )
    drifted = any(outcome.status == "drift" for outcome in checked.verdicts)
    note = "If the change is intended, accept it with --update." if drifted else ""
    return [
        *parts,
        Grid(title, ["baseline", "command", "values", "changed", "largest\nchange", "status"], rows, note),
    ]


def causes(outcome: BaselineOutcome) -> list[tuple[str, str]]:
    """Labelled lines that say why a baseline may have changed, or gained rows."""
    found = [("input", f"{path}: {what}") for path, what in outcome.changed_inputs]
    if outcome.error:
        found.insert(0, ("error", outcome.error))
    elif outcome.moved and not found:
        found.append(("input", "no input file has changed, so the change comes from this version of fatigue"))
    if outcome.upgrade_note:
        found.append(("version", outcome.upgrade_note))
    if outcome.new:
        count = f"{len(outcome.new):,} {'row' if len(outcome.new) == 1 else 'rows'}"
        found.append(
            (
                "new",
                f"{count}, as this version has more models, cards or constants. --update stores such rows.",
            )
        )
    return found


def change_text(comparison: Comparison) -> str:
    """The change as a signed percentage, or a word if it has no size."""
    if comparison.change is None:
        return "changed" if comparison.status == "drift" else comparison.status
    return f"{'+' if comparison.change > 0 else ''}{figure(100 * comparison.change, 3)}%"


def _about(outcome: BaselineOutcome) -> list[Section]:
    if not causes(outcome):
        return []
    # What has no size, such as a new status, comes first; then the largest changes.
    moved = sorted(outcome.moved, key=lambda each: -math.inf if each.change is None else -abs(each.change))
    listed = [*moved, *outcome.new]
    rows = [
        [each.row, each.key, each.stored, each.current, change_text(each)] for each in listed[:MOST_SHOWN]
    ]
    more = len(listed) - len(rows)
    note = f"And {more:,} more: --format csv gives them all." if more else ""
    headings = ["row", "value", "stored", "today", "change"]
    table = [Grid("", headings, rows, note, keeps_empty_columns=True)] if rows else []
    return [Facts(outcome.path, causes(outcome)), *table]


def _largest(outcome: BaselineOutcome) -> str | None:
    sized = [each for each in outcome.moved or outcome.comparisons if each.change is not None]
    return change_text(max(sized, key=lambda each: abs(each.change or 0))) if sized else None
