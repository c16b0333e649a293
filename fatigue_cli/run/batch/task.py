"""One file of a batch: the work that a process or a cluster worker does."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fatigue_cli.base.checks import several
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.version import __version__
from fatigue_cli.base.warnings import Notice, as_notice
from fatigue_cli.core.damage.model import ERROR
from fatigue_cli.core.materials.material import Material
from fatigue_cli.files.source import MemoryFile, Source
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.histories import History, read_histories
from fatigue_cli.options.declared import Case, sweep_cases
from fatigue_cli.run.history_life import HistoryLife, sweep_life
from fatigue_cli.run.result import Result, Row


@dataclass(frozen=True)
class Job:
    """What is done to every file. It holds the materials themselves, so workers need no cards."""

    cases: tuple[Case, ...]
    columns: tuple[str, ...]
    missing: str
    reading: ReadOptions
    once: bool
    version: str = __version__

    @property
    def is_current(self) -> bool:
        """Whether this process has the version that made the job."""
        return self.version == __version__

    def life(
        self, path: str, loops: bool = False, views: Callable[[Result], Any] | None = None
    ) -> HistoryLife:
        """The cases differ only in their card, Kt and scale, so the file is read and conditioned once."""
        histories = read_histories(path, self.columns, self.missing, self.reading, self.cases[0][1])
        return self.sweep(histories, self.cases, loops, views)

    def sweep(
        self,
        histories: list[History],
        cases: Sequence[Case],
        loops: bool = False,
        views: Callable[[Result], Any] | None = None,
    ) -> HistoryLife:
        """The rows for histories that have been read. A job of another command gives its own."""
        return sweep_life(histories, cases, self.once, loops, views)

    def rehearsal(self) -> Result | None:
        """The result for a trial load, from a job whose loads are not histories to be counted."""
        return None


def make_job(
    materials: Material | Sequence[Material],
    *,
    column: str | int | Sequence[str | int] = (),
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    once: bool = False,
    **options: Any,
) -> Job:
    cases = sweep_cases(materials, **options)
    return Job(cases, tuple(map(str, several(column))), missing, reading or ReadOptions(), once)


class FileRows(NamedTuple):
    """What became of one file. It crosses a pipe, a network and a journal unchanged."""

    rows: list[Row]
    warnings: list[Notice]
    sha256: str | None  # None where the file could not be read
    scaled_units: Sequence[str] = ()  # as in `LifeWork`

    @property
    def failed(self) -> bool:
        return self.rows[0]["status"] == ERROR


def failure(path: str, message: str, sha256: str | None = None) -> FileRows:
    return FileRows([{"file": path, "status": ERROR, "message": message, "warnings": ""}], [], sha256)


def run_file(job: Job, path: str, folder: str = "") -> FileRows:
    """A bad file costs only its own row. A worker elsewhere finds a relative `path` under `folder`."""
    if not job.is_current:
        return failure(path, f"The worker has fatigue-cli {__version__}. Install {job.version} there.")
    real, sha256 = path if isinstance(path, MemoryFile) else os.path.join(folder, path), None
    try:
        # Hashed first: should the file change meanwhile, --resume will see that. A pipe reads only once.
        sha256 = Source(real).sha256() if os.path.isfile(real) else None
        result = job.life(real)
    except InputError as error:
        return failure(path, str(error).replace(real, path), sha256)
    except Exception as error:
        return failure(path, f"{path}: could not be computed: {error!r}. Run it alone, with --debug.", sha256)
    warnings = [
        Notice(each.code.replace(real, path), each.replace(real, path), each.place.replace(real, path))
        for each in map(as_notice, result.warnings)
    ]
    rows, units = [row | {"file": path} for row in result.rows], getattr(result.work, "scaled_units", ())
    return FileRows(rows, warnings, sha256 or result.sources[0].sha256(), units)
