"""The result of any command that gives lives: its keys, and the working that its views show."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from fatigue_cli.base.warnings import grouped
from fatigue_cli.files.source import Source
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.options.declared import Case
from fatigue_cli.run.pipeline import Outcome
from fatigue_cli.run.result import OptionKeys, Result, Row, Work, by_column


class LifeResult(Result[Work], OptionKeys):
    """The keys that every life has. An option that is given is a key too."""

    material: str
    status: str
    message: str | None
    size_factor: float
    life_factor: float
    scale_factor: float | None
    passed: bool
    infinite_life: bool
    utilisation: float
    failure_probability: float
    thickness_factor: float
    relaxation_exponent: float
    creep_damage: float  # this and the next are for one cycle
    fatigue_damage: float
    principal_direction: int
    duration: float
    hours: float
    service_life: float
    service_unit: str
    fitted_m: float | None
    included_survival: float | None
    p_ram: float
    p_ram_limit: float
    under_limit: bool
    plane_angle: float | None  # this and the next four are keys of a multiaxial load
    plane_tilt: float | None
    counted_strain: str | None
    nonproportionality: float
    kfs: float


Kind = TypeVar("Kind", bound=LifeResult)


@dataclass(frozen=True, eq=False, repr=False)
class LifeWork:
    """The outcomes behind a life result, for its views."""

    outcomes: list[Outcome[Assessment]]  # for a history, only the shortest life, as a sweep may be large
    cases: Sequence[Case]
    lists_loops: bool = False
    scaled_units: Sequence[str] = ()  # for each history, any units that only a factor converts, such as kN

    @property
    def shortest(self) -> Outcome[Assessment]:
        return min(self.outcomes, key=lambda outcome: outcome.life.repeats)

    @property
    def load(self) -> Loading:
        """The load of the shortest life."""
        return self.shortest.load

    @property
    def step_names(self) -> tuple[str, ...]:
        return self.load.step_names


def life_result(
    kind: type[Kind],
    command: str,
    views: Callable[[Result], Any] | None,
    outcomes: Iterable[Outcome[Assessment]],
    cases: Sequence[Case],
    keep_all: bool = True,
) -> Kind:
    """A row for each outcome. Without `keep_all`, only the working of the shortest life stays in memory."""
    rows: list[Row] = []
    warnings: list[str] = []
    work, sources = LifeWork([], cases), dict[Source, None]()
    for outcome in outcomes:
        rows.append(outcome.final_row)
        warnings += outcome.warnings
        sources |= dict.fromkeys(outcome.load.sources)
        work.outcomes.append(outcome)
        if not keep_all:
            work.outcomes[:] = [work.shortest]
    units, failed = work.shortest.detail.setup.units, any(row.get("passed") is False for row in rows)
    return kind(
        command, by_column(rows), units, grouped(warnings), tuple(sources), failed, work=work, views=views
    )


def status_keys(assessment: Assessment, place: Callable[[int, int], str] | None = None) -> Row:
    """`place` names the loop that breaks the part, from the sample or step of each of its turning points."""
    failure = assessment.failure
    message = failure and failure.cause
    if failure and place and (at := failure.loop) is not None:
        message = f"{place(failure.lives.loops.start[at], failure.lives.loops.end[at])}: {message}"
    return {"status": assessment.status, "message": message}
