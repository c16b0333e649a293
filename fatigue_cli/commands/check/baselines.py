"""Comparing stored results (baselines) with new runs of the same commands."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from fatigue_cli.base.checks import several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.version import __version__
from fatigue_cli.commands.check.drift import Comparison, compare_rows
from fatigue_cli.commands.check.views import CheckViews
from fatigue_cli.commands.check.work import PASSING, BaselineOutcome, Checked
from fatigue_cli.files.cards.library import is_in_library
from fatigue_cli.files.finding import Paths, find_files
from fatigue_cli.files.results import StoredResult, is_remote, read_result
from fatigue_cli.files.source import Source
from fatigue_cli.files.writing import whole_file
from fatigue_cli.options.declared import ALL
from fatigue_cli.run.result import Result, by_column

PINNED = 1e-9  # what is derived from a constant may differ in its last digits on another machine


class Rerun(NamedTuple):
    """A new run of a baseline's command."""

    result: Result
    inputs: dict[str, str]  # as in StoredResult
    sources: tuple[Source, ...]  # the same files, as seen from the working folder
    text: Callable[[], Iterable[str]]  # the JSON that would replace the baseline


# Refuses a stored result that must not be run; otherwise gives the function that runs it.
Runner = Callable[[StoredResult], Callable[[], Rerun]]


class BaselineCheck(Result[Checked]):
    baseline: str
    row: str | None
    key: str | None
    stored: float | str | bool | None
    current: float | str | bool | None
    change: float | None
    status: str
    message: str | None


def check_results(baselines: Paths, runner: Runner, tolerance: float, update: bool) -> BaselineCheck:
    """Run each baseline with `runner` and compare, with a row for each value. `tolerance` is a fraction."""
    if not 0 <= tolerance < 1:
        raise InputError(f"--tolerance is {tolerance:g}, but must be from 0 to under 1. Write 1% or 0.01.")
    stored = [read_result(path) for path in dict.fromkeys(find_files(baselines, (".json",)))]
    runs = [runner(baseline) for baseline in stored]  # so that a refusal comes before any work or update
    outcomes, sources = [], [baseline.source for baseline in stored]
    for baseline, run in zip(stored, runs, strict=True):
        try:
            rerun = run()
        except InputError as error:
            made_by = _other_version(baseline) if _files_are_unchanged(baseline) else None
            outcomes.append(
                BaselineOutcome(baseline.source.path, baseline.command, error=str(error), made_by=made_by)
            )
            continue
        outcome = _compare(baseline, rerun, tolerance)
        if update and not outcome.error and (outcome.moved or outcome.new or outcome.changed_inputs):
            with whole_file(outcome.path) as file:
                file.writelines(piece.encode() for piece in rerun.text())
            outcome = replace(outcome, updated=True)
        outcomes.append(replace(outcome, warnings=rerun.result.warnings))
        sources += rerun.sources
    rows = [row for outcome in outcomes for row in _rows(outcome)]
    about = [
        {"baseline": each.path, "status": each.status, "changed_inputs": dict(each.changed_inputs)}
        for each in outcomes
    ]
    return BaselineCheck(
        "check",
        by_column(rows),
        sources=tuple(sources),
        failed=any(outcome.status in ("drift", "error") for outcome in outcomes),
        details={"baselines": about},
        work=Checked(tuple(outcomes), tolerance),
        views=CheckViews,
    )


def _compare(baseline: StoredResult, rerun: Rerun, tolerance: float) -> BaselineOutcome:
    """Compare a baseline's values, units and input files with those of its new run."""
    rows = rerun.result.rows
    units = [
        Comparison("units", key, unit, now, None, "drift")
        for key, unit in baseline.units.items()
        if (now := rerun.result.units.get(key, unit)) != unit
    ]
    changes = [(path, "no longer read") for path in baseline.inputs if path not in rerun.inputs]
    for path, sha256 in rerun.inputs.items():
        if sha256 != baseline.inputs.get(path):
            changes.append((path, "changed" if path in baseline.inputs else "new"))
    edited = {path for path, _ in changes} - baseline.bundled
    # A card that gains a constant can give `all` a further row too, and that is a change to review.
    same_cards = edited.isdisjoint(several(baseline.options.get("material")))
    may_grow = same_cards or _other_version(baseline)
    growing = [key for key, value in baseline.options.items() if value == ALL and may_grow]
    growing += ["card"] * (baseline.command == "material list")  # the library gains cards
    gains_keys = baseline.command == "material show" and not edited  # as a bundled card may
    if _pins_cards(baseline):
        tolerance = min(tolerance, PINNED)
    count = Comparison("all", "rows", 0, 0, 0.0, "ok")  # a result with no rows still has that to compare
    comparisons = (*units, *compare_rows(baseline.rows, rows, tolerance, growing, gains_keys)) or (count,)
    # A batch goes on past a file that it cannot read. That must never be accepted as the new answer.
    then, now = ([row for row in each if row.get("status") == "error"] for each in (baseline.rows, rows))
    error = str(now[0].get("message") or "A row has an error.") if len(now) > len(then) else None
    made_by = None if edited else _other_version(baseline)
    return BaselineOutcome(
        baseline.source.path, baseline.command, comparisons, tuple(changes), error, made_by=made_by
    )


def _pins_cards(baseline: StoredResult) -> bool:
    """Whether the baseline shows a folder of cards. No constant of those may move, however little."""
    cards = [*several(baseline.options.get("material")), *several(baseline.options.get("others"))]
    folder = os.path.dirname(baseline.source.path)
    return baseline.command == "material show" and any(
        not is_in_library(card) and os.path.isdir(os.path.join(folder, card)) for card in cards
    )


def _other_version(baseline: StoredResult) -> str | None:
    return None if baseline.version == __version__ else baseline.version[:40]


def _files_are_unchanged(baseline: StoredResult) -> bool:
    """Whether the input files still have the hashes that the baseline stored."""
    folder = os.path.dirname(baseline.source.path)
    try:
        return all(
            not is_remote(path)
            and os.path.isfile(full := os.path.join(folder, path))
            and Source(full).sha256() == sha256
            for path, sha256 in baseline.inputs.items()
            if path not in baseline.bundled
        )
    except InputError:
        return False


def _rows(outcome: BaselineOutcome) -> list[dict[str, object]]:
    note = outcome.upgrade_note
    rows = [
        {"baseline": outcome.path, **each._asdict(), "message": None if each.status in PASSING else note}
        for each in outcome.comparisons
    ]
    if outcome.error:
        blank = dict.fromkeys(Comparison._fields)
        message = f"{outcome.error} {note}" if note else outcome.error
        rows.append({"baseline": outcome.path, **blank, "status": "error", "message": message})
    return rows
