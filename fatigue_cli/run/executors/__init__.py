"""Running items of work in this process, in worker processes, or on a Dask cluster."""

import os
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

from fatigue_cli.base.checks import check_range
from fatigue_cli.base.errors import InputError
from fatigue_cli.run.executors.work import Work


@dataclass(eq=False, repr=False)
class Executor:
    """Where the work is done, as --jobs and --scheduler say. An item's outcome is the same everywhere."""

    jobs: int | None = None  # the number of processes, or None to choose it by the amount of work
    scheduler: str | None = None  # the address of a Dask scheduler

    def __post_init__(self) -> None:
        if (jobs := self.jobs) is not None:
            check_range("jobs", jobs, lambda n: isinstance(jobs, int) and n >= 1, "a whole number, 1 or more")
            if self.scheduler is not None:
                raise InputError(
                    "--jobs and --scheduler contradict each other. Leave --jobs out on a cluster."
                )

    def processes(self, worthwhile: int) -> int:
        """The number of processes: `jobs`, or else the `worthwhile` number, up to the number of cores."""
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return self.jobs or min(cores, worthwhile)

    def outcomes(self, work: Work, job: Any, items: list[Any], worthwhile: int) -> Generator[tuple[Any, Any]]:
        """Yield (item, outcome) as each item finishes. Closing the generator stops the workers.

        `worthwhile` is the number of processes that this much work would repay the cost of starting.
        """
        if self.scheduler is not None:
            from fatigue_cli.run.executors.cluster import run_on_cluster

            return run_on_cluster(work, job, items, self.scheduler)
        if (processes := self.processes(min(len(items), worthwhile))) > 1:
            from fatigue_cli.run.executors.processes import run_in_processes

            return run_in_processes(work, job, items, processes)
        return ((item, work.run(job, item, "")) for item in items)
