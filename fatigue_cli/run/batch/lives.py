"""The life under many history files, for every card, Kt and scale given."""

import math
import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from operator import itemgetter
from typing import Any, cast

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import FAILS, Notice
from fatigue_cli.core.signals.timing import Timing
from fatigue_cli.files.finding import Paths, find_files
from fatigue_cli.files.histories.channels import HISTORY_SUFFIXES
from fatigue_cli.files.source import STANDARD_INPUT, Source
from fatigue_cli.loads.events import unlike_units
from fatigue_cli.loads.histories import at_rest
from fatigue_cli.run.batch.task import FileRows, Job, failure, run_file
from fatigue_cli.run.executors import Executor
from fatigue_cli.run.executors.work import Work
from fatigue_cli.run.history_life import HistoryLife
from fatigue_cli.run.life_result import LifeWork
from fatigue_cli.run.result import Result, Row, in_order, life_key

# Processes pay once the work takes about a second: this many bytes, with each file's fixed cost as bytes.
WORTH_PROCESSES = 60e6
BYTES_PER_FILE = 100e3
MULTIAXIAL_COST = 20  # times that of a uniaxial file


class Watcher:
    """Is told how a batch is going. This one ignores it."""

    def started(self, paths: list[str], finished: int, changed: int) -> None:
        """`finished` files come from the journal; `changed` more are in it, but must be done again."""

    def finished_one(self) -> None:
        """One more file has its rows."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a batch. `result` has the rows that were finished."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


@dataclass(frozen=True, eq=False, repr=False)
class BatchWork:
    """The job and the files behind a batch result, for its views."""

    job: Job
    files: int
    worst: Row | None  # the row with the shortest life

    @cached_property
    def shortest(self) -> Result[LifeWork] | None:
        """That row's file, run again for the working that workers do not send. None if it has changed."""
        if self.worst is None:
            return None
        try:
            again = self.job.life(self.worst["file"])
        except InputError:
            return None
        life = again.work.shortest.life.repeats
        # Another machine may round differently.
        return again if math.isclose(life, self.worst["repeats"], rel_tol=1e-6) else None


def run_batch(
    job: Job,
    names: Paths,
    views: Callable[[Result], Any],
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: str | None = None,
    resume: bool = False,
    watcher: Watcher | None = None,
    earlier_result: str | None = None,
) -> HistoryLife:
    from fatigue_cli.run.batch.journal import Journal

    left_out: list[str] = []
    paths = find_files(
        names, HISTORY_SUFFIXES, left_out, own=[path for path in (journal, earlier_result) if path]
    )
    if STANDARD_INPUT in paths:
        raise InputError(
            "Standard input must be the only history. To read a list of files, use --files-from -."
        )
    executor = Executor(jobs, scheduler)
    if resume and journal is None:
        raise InputError("--resume needs -o FILE, beside which the finished rows are kept.")
    pattern, watcher = job.rehearsal() or _rehearse(job), watcher or Watcher()
    log = Journal(journal, job) if journal else None
    distinct = list(dict.fromkeys(paths))
    outcomes, changed = log.finished(distinct) if log and resume else ({}, 0)
    watcher.started(distinct, len(outcomes), changed)
    due = [path for path in distinct if path not in outcomes]
    try:
        with closing(executor.outcomes(_FILES, job, due, _worthwhile_jobs(job, due))) as running:
            for path, outcome in running:
                if log:
                    log.add(path, outcome)
                outcomes[path] = outcome
                watcher.finished_one()
    except KeyboardInterrupt:
        raise Interrupted(
            _gather(job, [path for path in paths if path in outcomes], outcomes, pattern, views)
        ) from None
    result = _gather(job, paths, outcomes, pattern, views)
    return replace(result, warnings=(*left_out, *result.warnings))


def _rehearse(job: Job) -> Result:
    """Run the job on an empty history, so that a fault in a card or an option stops it once, at the start.

    The result has the columns that every row will have, whichever files fail.
    """
    faults, how = [], job.cases[0][1]
    signal = replace(at_rest(job.columns, how), timing=Timing(1.0, 1.0, lambda: None))
    # Where the option is not given, each file's header may say either.
    for input in ("strain",) if how.rosette else ("stress", "strain"):
        cases = [
            (card, replace(options, input=options.input or input, scale=1.0)) for card, options in job.cases
        ]
        try:
            return job.sweep([signal], cases)
        except InputError as fault:
            faults.append(fault)
    raise faults[0]


def _lost_file(path: str, cause: str) -> FileRows:
    return failure(path, f"{path}: {cause}")


_FILES = Work(run_file, _lost_file, " With -o, --resume continues from here.")


def _worthwhile_jobs(job: Job, paths: list[str]) -> int:
    size = sum(BYTES_PER_FILE + os.path.getsize(path) for path in paths if os.path.isfile(path))
    size *= MULTIAXIAL_COST if job.cases[0][1].components else 1
    return 1 + int(size / WORTH_PROCESSES)


def _gather(
    job: Job,
    paths: list[str],
    outcomes: dict[str, FileRows],
    pattern: Result,
    views: Callable[[Result], Any],
) -> HistoryLife:
    rows: list[Row] = [row for path in paths for row in outcomes[path].rows]
    lives = [row for row in rows if "repeats" in row]
    keys = dict.fromkeys(in_order(chain(pattern.columns, *lives)))
    if pattern.command == "life" and not any("hours" in row for row in lives):
        del keys["duration"], keys["hours"]
    return cast(type[HistoryLife], type(pattern))(
        pattern.command,
        {key: [row.get(key) for row in rows] for key in keys},
        {name: unit for name, unit in pattern.units.items() if name != "load"},
        _condensed({path: outcomes[path] for path in paths}),
        tuple(Source(path, outcomes[path].sha256) for path in paths if outcomes[path].sha256),
        failed=any(row.get("passed") is False for row in rows),
        work=BatchWork(job, len(paths), min(lives, key=itemgetter(life_key(lives)), default=None)),
        views=views,
    )


def _condensed(outcomes: dict[str, FileRows]) -> tuple[Notice, ...]:
    """Each kind of warning once, as the first file gave it, with how many others gave its like.

    A kind is a code at a place, and the same column of two files is one place.
    """
    kinds: dict[tuple[str, str], dict[str, Notice]] = {}
    for path, outcome in outcomes.items():
        for notice in outcome.warnings:
            code = notice.replace(path, "") if notice.code == notice else notice.code  # a plain string's
            place = notice.place.removeprefix(path) if _is_about(notice, path) else notice.place
            kinds.setdefault((code + FAILS * (FAILS in notice), place), {}).setdefault(path, notice)
    warnings = []
    for by_path in kinds.values():
        path, first = next(iter(by_path.items()))
        alike = sum(notice == first for notice in by_path.values())
        about_a_card = first.place and not _is_about(first, path)
        if alike == len(outcomes) or (about_a_card and alike == len(by_path)):
            warnings.append(first)
        else:
            more = len(by_path) - 1
            others = f" The same holds for {more:,} more file{'s' * (more > 1)}." if more else ""
            text = ("" if path in first else f"{path}: ") + first + others
            warnings.append(Notice(first.code, text, first.place))
    if all(each.code != "unlike-units" for each in warnings):
        warnings += unlike_units(unit for outcome in outcomes.values() for unit in outcome.scaled_units)
    if failed := [outcome.rows[0]["message"] for outcome in outcomes.values() if outcome.failed]:
        text = f"{len(failed):,} of {len(outcomes):,} files have an error. The first: {failed[0]}"
        warnings.append(Notice("failed-files", text))
    return tuple(warnings)


def _is_about(notice: Notice, path: str) -> bool:
    return notice.place == path or notice.place.startswith(f"{path}, ")
